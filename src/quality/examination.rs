//! All the tests of one source, which it feeds a segment at a time.

use super::balance;
use super::empirical::{Shape, WholeRepeats};
use super::neighbours::Neighbours;
use super::overlap::Overlap;
use super::pairs::Pairs;
use super::probability::Outcome;
use super::report::Entry;
use super::samples::{Half, Impossible, MOST_PAIRED, Name, Samples, Segment};
use super::settings::Battery;
use super::tracks::Tracks;
use crate::error::Result;

/// Values held at once.
pub const SEGMENT: usize = 1 << 23;
/// The 64-bit values whose halves are compared.
const MOST_HALVES: usize = 1 << 21;

/// Entries, and the pair of streams that any of them finds least likely to be independent.
#[derive(Clone, Default)]
pub struct Findings {
    pub entries: Vec<Entry>,
    pub worst_pair: Option<(f64, [String; 2])>,
}

impl Findings {
    fn accuse(&mut self, p_value: f64, pair: [String; 2]) {
        if self.worst_pair.as_ref().is_none_or(|(least, _)| p_value < *least) {
            self.worst_pair = Some((p_value, pair));
        }
    }

    fn add_of_pair(&mut self, entry: Entry, pair: [usize; 2], names: &[Name]) {
        if let Ok(outcome) = &entry.outcome {
            self.accuse(outcome.p_value, pair.map(|stream| names[stream].plain.clone()));
        }
        self.entries.push(entry);
    }

    pub fn add(&mut self, other: Self) {
        self.entries.extend(other.entries);
        other.worst_pair.into_iter().for_each(|(p_value, pair)| self.accuse(p_value, pair));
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

pub struct Examination<'a> {
    pub samples: Samples,
    /// The values that have been tested.
    pub count: u64,
    chosen: &'a [&'static str],
    /// It is read while the one before it is tested.
    next: Segment,
    rows_left: u64,
    of_first_segment: Findings,
    halves: Vec<(Tracks, Vec<Neighbours>, Half)>,
    overlap: Option<Overlap>,
    repeats: Option<WholeRepeats>,
}

/// An even number keeps the halves of 64-bit outputs together.
fn rows_of_segment(samples: &Samples) -> usize {
    SEGMENT / samples.names.len() / 2 * 2
}

fn read(samples: &mut Samples, rows_left: &mut u64) -> Result<Segment> {
    let segment = samples.next_segment((*rows_left).min(rows_of_segment(samples) as u64) as usize)?;
    *rows_left -= (segment.words.len() / samples.names.len()) as u64;
    Ok(segment)
}

impl<'a> Examination<'a> {
    /// Reads the first segment of up to `wanted` values, by which the tests choose their sizes.
    pub fn start(
        battery: &Battery,
        chosen: &'a [&'static str],
        mut samples: Samples,
        wanted: u64,
    ) -> Result<Self> {
        let streams = samples.names.len();
        let mut rows_left = wanted / streams as u64;
        let next = read(&mut samples, &mut rows_left)?;
        let length = next.words.len();
        let total = if length < rows_of_segment(&samples) * streams { length as u64 } else { wanted };
        let has_neighbours = streams > MOST_PAIRED
            && ["cross-correlation", "pair-dependence"].iter().any(|test| chosen.contains(test));
        let of_half = |(_, half)| {
            let neighbours =
                has_neighbours.then(|| Neighbours::of_each_end(Shape::of(&samples, length, half)));
            (Tracks::new(battery, chosen, &samples, length, half), neighbours.unwrap_or_default(), half)
        };
        Ok(Self {
            of_first_segment: compare(battery, &samples, chosen, &next),
            halves: next.halves().map(of_half).collect(),
            overlap: chosen.contains(&"overlap").then(|| Overlap::new(&samples, &next, total)),
            repeats: (samples.bits > 32 && chosen.contains(&"repeats")).then(|| WholeRepeats::new(&samples)),
            samples,
            count: 0,
            chosen,
            next,
            rows_left,
        })
    }

    pub fn is_over(&self) -> bool {
        self.next.words.is_empty()
    }

    /// What has been read will still be tested.
    pub fn stop_reading(&mut self) {
        self.rows_left = 0;
    }

    /// Tests one segment.
    pub fn advance(&mut self) -> Result<()> {
        let (segment, mut next) = (std::mem::take(&mut self.next), Ok(Segment::default()));
        rayon::scope(|scope| {
            scope.spawn(|_| next = read(&mut self.samples, &mut self.rows_left));
            scope.spawn(|_| self.overlap.iter_mut().for_each(|overlap| overlap.update(&segment)));
            scope.spawn(|_| self.repeats.iter_mut().for_each(|repeats| repeats.update(&segment)));
            for ((tracks, neighbours, _), (words, _)) in self.halves.iter_mut().zip(segment.halves()) {
                tracks.update(words);
                neighbours.iter_mut().for_each(|neighbours| neighbours.update(words));
            }
        });
        self.count += segment.words.len() as u64;
        next.map(|next| self.next = next)
    }

    /// What the chosen tests have found so far.
    pub fn findings(&mut self) -> Findings {
        let (samples, names, mut found) = (&self.samples, &self.samples.names, Findings::default());
        for (tracks, neighbours, half) in &mut self.halves {
            found.entries.extend(tracks.entries(names).into_iter().map(|entry| in_half(entry, *half)));
            let of_pairs = neighbours.iter().flat_map(|neighbours| neighbours.entries(names));
            for (entry, pair) in of_pairs.filter(|(entry, _)| self.chosen.contains(&entry.test)) {
                found.add_of_pair(in_half(entry, *half), pair, names);
            }
        }
        found.entries.extend(self.repeats.as_ref().map(WholeRepeats::entry));
        let mut overlapping = Vec::new();
        if let Some((spacing, origin)) =
            samples.spacing.as_ref().zip(samples.origin()).filter(|_| self.overlap.is_some())
        {
            let (entry, pair) = spacing.check(origin.first());
            found.entries.push(entry);
            overlapping.extend(pair);
        }
        if let Some((entries, pairs)) = self.overlap.as_mut().map(|overlap| overlap.findings(names)) {
            found.entries.extend(entries);
            overlapping.splice(..0, pairs);
        }
        // Shared values outweigh any statistic.
        overlapping
            .into_iter()
            .take(1)
            .for_each(|pair| found.accuse(-1.0, pair.map(|stream| names[stream].plain.clone())));
        found.add(self.of_first_segment.clone());
        found.entries.retain(|entry| self.chosen.contains(&entry.test));
        // A value that cannot be is reported whichever tests were chosen.
        let impossible =
            samples.impossible.as_ref().filter(|found| found.count > 0 || self.chosen.contains(&"support"));
        found.entries.extend(impossible.map(support));
        if let Some(order) = samples.origin().and_then(|origin| origin.order()) {
            found.entries = found.entries.into_iter().map(|entry| qualified(entry, order.label())).collect();
        }
        found
    }
}

/// Compares the streams with each other, and the halves of 64-bit values.
fn compare(battery: &Battery, samples: &Samples, chosen: &[&str], segment: &Segment) -> Findings {
    let shape = |half| Shape::of(samples, segment.words.len(), half);
    let (mut findings, streams) = (Findings::default(), samples.names.len());
    if streams > 1 {
        findings.entries = balance::run(samples, &segment.words, shape(Half::High));
    }
    for (words, half) in segment.halves().filter(|_| (2..=MOST_PAIRED).contains(&streams)) {
        Pairs { words, shape: shape(half) }.compare(&battery.lags, chosen, |(test, variant, comparison)| {
            let worst = comparison.map(|comparison| comparison.worst(&samples.names));
            let pair = worst.as_ref().map_or([0, 1], |(pair, _)| *pair);
            let entry = Entry::new(test, variant, worst.map(|(_, outcome)| outcome));
            findings.add_of_pair(in_half(entry, half), pair, &samples.names);
        });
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

fn support(&Impossible { count, ref first }: &Impossible) -> Entry {
    let detail = match count {
        0 => "every value is possible".into(),
        1 => format!("{first} is impossible"),
        _ => format!("{first} is the first of {count} impossible values"),
    };
    let outcome = Outcome::exact(count as f64, count == 0).with_detail(detail);
    Entry::new("support", "", Ok(outcome))
}
