//! Runs the tests over a source, a segment at a time.

use super::balance;
use super::empirical::{Shape, WholeRepeats};
use super::overlap::Overlap;
use super::pairs::Pairs;
use super::probability::Outcome;
use super::report::{Entry, Report, TestResult, Verdict, judge};
use super::samples::{Half, Impossible, Name, Samples, Segment};
use super::settings::{Battery, Level};
use super::tracks::Tracks;
use crate::error::{Error, Result};
use crate::simd::machine::threads;

/// Values held at once.
pub const SEGMENT: usize = 1 << 23;
/// The 64-bit values whose halves are compared.
const MOST_HALVES: usize = 1 << 21;
/// A pass of fewer values is weak, however many tests ran.
const LEAST_FOR_STRENGTH: u64 = 1000;

const LINEARITY_NOTE: &str = "Only tests of linearity failed: some bits obey a linear recurrence over GF(2), as those of \
    every Mersenne Twister and shift register do. Ordinary floating-point simulations are unlikely to notice. Work on the \
    bits themselves, such as ranks of binary matrices, coding or hashing, needs another generator.";

/// Entries, and the pair of streams that any of them finds least likely to be independent.
#[derive(Default)]
struct Findings {
    entries: Vec<Entry>,
    worst_pair: Option<(f64, [usize; 2])>,
}

impl Findings {
    fn accuse(&mut self, p_value: f64, pair: [usize; 2]) {
        if self.worst_pair.is_none_or(|(least, _)| p_value < least) {
            self.worst_pair = Some((p_value, pair));
        }
    }
}

fn qualified(mut entry: Entry, words: &str) -> Entry {
    entry.variant += if entry.variant.is_empty() { "" } else { ", " };
    entry.variant += words;
    entry
}

fn in_half(entry: Entry, half: Half) -> Entry {
    if half == Half::Low { qualified(entry, "low half") } else { entry }
}

impl Battery {
    /// Tests the samples, in bounded memory and on the current rayon pool.
    ///
    /// It is an error if the samples cannot be read, are too few for any chosen test, or pass only on
    /// a range that had to be guessed and is no usual one.
    pub fn run(&self, mut samples: Samples) -> Result<Report> {
        let chosen = self.check()?;
        let streams = samples.names.len();
        let wanted = self.samples.unwrap_or(if self.level == Level::Quick { 1 << 24 } else { 1 << 28 });
        let (count, Findings { mut entries, worst_pair }) =
            threads::install(samples.most_threads(), || self.examine(&mut samples, &chosen, wanted))?;
        entries.retain(|entry| chosen.contains(&entry.test));
        // A value that cannot be is reported whichever tests were chosen.
        let impossible =
            samples.impossible.as_ref().filter(|found| found.count > 0 || chosen.contains(&"support"));
        entries.extend(impossible.map(support));
        for &test in chosen.iter().filter(|_| !self.tests.is_empty()) {
            if !entries.iter().any(|entry| entry.test == test) {
                entries.push(Entry::new(test, "", Err(Self::prerequisite(test).into())));
            }
        }
        entries.sort_by_key(|entry| Self::TESTS.iter().position(|&name| name == entry.test));
        expect_results(&entries, &chosen).map_err(|reason| {
            Error::Data(format!(
                "no test could run on the {count} values of {}: {reason}",
                samples.description
            ))
        })?;

        let (threshold, tests) = judge(entries);
        let failures = || tests.iter().filter(|result| result.verdict.is_failure());
        let passed = failures().next().is_none();
        if let Some(doubt) = samples.doubt.take().filter(|_| passed) {
            return Err(Error::Data(doubt));
        }
        let mut notes = samples.final_notes(count);
        let is_linear = |result: &TestResult| ["linear-complexity", "binary-rank"].contains(&result.test);
        if !passed && failures().all(is_linear) {
            notes.push(LINEARITY_NOTE.into());
        }
        let not_run = tests.iter().filter(|result| result.verdict == Verdict::NotRun).count();
        Ok(Report {
            law: samples.law(),
            source: samples.description,
            samples: count,
            streams,
            resolution_bits: samples.bits,
            passed,
            weak: passed && (count < LEAST_FOR_STRENGTH || 2 * not_run > tests.len()),
            threshold,
            worst_pair: worst_pair.map(|(_, pair)| pair.map(|stream| samples.names[stream].plain.clone())),
            overlap_distance: samples.spacing.map(|spacing| spacing.distance.to_string()),
            notes,
            tests,
        })
    }

    /// Compares the streams with each other, and the halves of 64-bit values, in the first segment.
    fn compare(&self, samples: &Samples, chosen: &[&str], segment: &Segment) -> Findings {
        let shape = |half| Shape::of(samples, segment.words.len(), half);
        let mut findings = Findings::default();
        if samples.names.len() > 1 {
            findings.entries = balance::run(samples, &segment.words, shape(Half::High));
            for (words, half) in segment.halves() {
                let pairs = Pairs { words, shape: shape(half) };
                pairs.compare(&self.lags, chosen, |(test, variant, comparison)| {
                    let worst = comparison.map(|comparison| comparison.worst(&samples.names));
                    worst.iter().for_each(|(pair, outcome)| findings.accuse(outcome.p_value, *pair));
                    let entry = Entry::new(test, variant, worst.map(|(_, outcome)| outcome));
                    findings.entries.push(in_half(entry, half));
                });
            }
        }
        if samples.bits == 64 {
            let words: Vec<u32> = segment.both_halves().take(2 * MOST_HALVES).collect();
            let names = ["the high half", "the low half"].map(|name| Name::new(name.into()));
            let pairs = Pairs { words: &words, shape: Shape { row: 2, ..shape(Half::High) } };
            pairs.compare(&[], chosen, |(test, variant, comparison)| {
                let outcome = comparison.map(|comparison| comparison.worst(&names).1);
                findings.entries.push(qualified(Entry::new(test, variant, outcome), "between halves"));
            });
        }
        findings
    }

    /// Reads up to `wanted` values, and returns their number with what the tests found.
    fn examine(&self, samples: &mut Samples, chosen: &[&str], wanted: u64) -> Result<(u64, Findings)> {
        let streams = samples.names.len();
        // An even number of rows keeps the halves of 64-bit outputs together.
        let (rows, mut rows_left) = (SEGMENT / streams / 2 * 2, wanted / streams as u64);
        let mut next_segment = |samples: &mut Samples| -> Result<Segment> {
            let segment = samples.next_segment(rows_left.min(rows as u64) as usize)?;
            rows_left -= (segment.words.len() / streams) as u64;
            Ok(segment)
        };
        let mut segment = next_segment(samples)?;
        let length = segment.words.len();
        let mut findings = self.compare(samples, chosen, &segment);
        let mut tracks: Vec<_> = segment
            .halves()
            .map(|(_, half)| (Tracks::new(self, chosen, samples, length, half), half))
            .collect();
        let total = if length < rows * streams { length as u64 } else { wanted };
        let mut overlap = chosen.contains(&"overlap").then(|| Overlap::new(samples, &segment, total));
        let mut repeats =
            (samples.bits > 32 && chosen.contains(&"repeats")).then(|| WholeRepeats::new(samples));

        let mut count = 0;
        while !segment.words.is_empty() {
            let mut next = Ok(Segment::default());
            rayon::scope(|scope| {
                scope.spawn(|_| next = next_segment(samples));
                scope.spawn(|_| overlap.iter_mut().for_each(|overlap| overlap.update(&segment)));
                scope.spawn(|_| repeats.iter_mut().for_each(|repeats| repeats.update(&segment)));
                tracks
                    .iter_mut()
                    .zip(segment.halves())
                    .for_each(|((tracks, _), (words, _))| tracks.update(words));
            });
            count += segment.words.len() as u64;
            segment = next?;
        }

        let mut entries = Vec::new();
        for (tracks, half) in tracks {
            entries.extend(tracks.finish(&samples.names).into_iter().map(|entry| in_half(entry, half)));
        }
        entries.extend(repeats.map(|repeats| repeats.finish()));
        let spacing = samples.spacing.as_ref().zip(samples.streams());
        entries.extend(spacing.map(|(spacing, streams)| spacing.check(&streams[0])));
        if let Some((found, pairs)) = overlap.map(|overlap| overlap.finish(&samples.names)) {
            // Shared values outweigh any statistic.
            pairs.into_iter().for_each(|pair| findings.accuse(-1.0, pair));
            entries.extend(found);
        }
        findings.entries.splice(..0, entries);
        Ok((count, findings))
    }
}

fn support(&Impossible { count, ref first }: &Impossible) -> Entry {
    let detail = match count {
        0 => "every value is possible".into(),
        1 => format!("{first} is impossible"),
        _ => format!("{first} is the first of {count} impossible values"),
    };
    let outcome = Outcome::exact(count as f64, count == 0).with_detail(detail);
    Entry::new("support", "", Ok(outcome))
}

/// Exact checks that find nothing say too little for a verdict, unless they are all that was asked for.
fn expect_results(entries: &[Entry], chosen: &[&str]) -> Result<(), String> {
    let is_exact = |test: &&str| ["support", "overlap"].contains(test);
    let tells = |entry: &Entry| {
        let has_weight =
            |outcome: &Outcome| outcome.worse == 0.0 || !is_exact(&entry.test) || chosen.iter().all(is_exact);
        entry.outcome.as_ref().is_ok_and(has_weight)
    };
    let reason = |entry: &Entry| Some(format!("{} {}", entry.test, entry.outcome.as_ref().err()?));
    if entries.iter().any(tells) { Ok(()) } else { Err(entries.iter().find_map(reason).unwrap_or_default()) }
}
