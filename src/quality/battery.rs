//! A run of the battery: how long it goes on, and its report.

use std::ops::ControlFlow;

use super::examination::{Examination, Findings};
use super::neighbours;
use super::probability::Outcome;
use super::report::{Entry, Report, TestResult, Verdict, judge};
use super::samples::{MOST_PAIRED, Samples};
use super::settings::{Battery, Level};
use crate::clock::Deadline;
use crate::error::{Error, Result};
use crate::simd::machine::threads;

/// A pass of fewer values is weak, however many tests ran.
const LEAST_FOR_STRENGTH: u64 = 1000;
/// An endless run is judged after 1, 2, 4, … segments, and at its end. It cannot have enough values for more verdicts than these.
const MOST_VERDICTS: usize = 24;

const LINEARITY_NOTE: &str = "Only tests of linearity failed: some bits obey a linear recurrence over GF(2), as those of \
    every Mersenne Twister and shift register do. Ordinary floating-point simulations are unlikely to notice. Work on the \
    bits themselves, such as ranks of binary matrices, coding or hashing, needs another generator.";
const ENDLESS_NOTE: &str = "The threshold allows for a verdict at every doubling, so a good source fails at most 1 such run in \
    10,000, however long it goes on.";

/// How far a run has got. See [`Battery::run_with_progress`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The values that have been tested.
    pub done: u64,
    /// About how many there will be at the next report, unless the input ends first.
    pub next_report: u64,
    /// In an endless run that has just passed at a doubling, the report so far.
    pub report: Option<&'a Report>,
}

/// The examinations of a source: one, or one for each order of its items.
struct Run<'a> {
    battery: &'a Battery,
    chosen: &'a [&'static str],
    parts: Vec<Examination<'a>>,
    most_threads: usize,
}

impl Battery {
    /// Tests the samples, in bounded memory and on the current rayon pool.
    ///
    /// It is an error if the samples cannot be read, are too few for any chosen test, or pass only on
    /// a range that had to be guessed and is no usual one.
    pub fn run(&self, samples: Samples) -> Result<Report> {
        self.run_with_progress(samples, |_| ControlFlow::Continue(()))
    }

    /// Like [`Battery::run`], but it calls `watch` on this thread after every 2^23 values or so. If that returns `Break`, the run
    /// tests what it has already read, and gives its report.
    ///
    /// ```
    /// use leapstream::quality::{Battery, Level, Samples};
    /// use leapstream::{Generator, Stream};
    /// use std::ops::ControlFlow;
    ///
    /// let mut battery = Battery::default();
    /// (battery.level, battery.tests) = (Level::Endless, vec!["gap".into()]);
    /// let samples = Samples::of_stream(&Stream::new(Generator::ARS5, 1)?);
    /// let report = battery.run_with_progress(samples, |progress| match progress.report {
    ///     Some(so_far) if so_far.samples >= 1 << 25 => ControlFlow::Break(()),
    ///     _ => ControlFlow::Continue(()),
    /// })?;
    /// assert!(report.passed && report.samples >= 1 << 25);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn run_with_progress(
        &self,
        samples: Samples,
        mut watch: impl FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Report> {
        self.watched(samples, &mut watch)
    }

    fn watched(
        &self,
        mut samples: Samples,
        watch: &mut dyn FnMut(Progress<'_>) -> ControlFlow<()>,
    ) -> Result<Report> {
        let (chosen, deadline) = (&self.check()?[..], Deadline::after(self.time_limit));
        let (most_threads, others) = (samples.most_threads(), std::mem::take(&mut samples.other_orders));
        let (orders, streams) = (1 + others.len() as u64, samples.names.len());
        let wanted = self.values_wanted(streams, orders);
        let start = |mut samples: Samples| {
            samples.deadline = deadline;
            threads::install(most_threads, || Examination::start(self, chosen, samples, wanted))
        };
        let parts = [samples].into_iter().chain(others).map(start).collect::<Result<_>>()?;
        let (mut run, mut stop, mut segments) =
            (Run { battery: self, chosen, parts, most_threads }, None, 0u64);
        while !run.is_over() {
            run.advance()?;
            segments += 1;
            let (done, is_endless) = (run.count(), self.level == Level::Endless);
            let is_due = is_endless && segments.is_power_of_two() && stop.is_none() && !run.is_over();
            let so_far = is_due.then(|| run.report()).transpose()?;
            if let Some(failed) = so_far.as_ref().filter(|report| !report.passed) {
                return Ok(run.with_final_notes(failed.clone(), Some("The run ended at its first failure.")));
            }
            let doubling =
                if is_endless { done / segments * (segments + 1).next_power_of_two() } else { u64::MAX };
            let progress =
                Progress { done, next_report: doubling.min(orders * wanted), report: so_far.as_ref() };
            let reason = match watch(progress) {
                ControlFlow::Break(()) => Some("The run was stopped."),
                ControlFlow::Continue(()) => {
                    deadline.has_passed().then_some("The run ended at its time limit.")
                }
            };
            if reason.is_some() && done + streams as u64 * orders <= orders * wanted {
                stop = stop.or(reason);
                run.parts.iter_mut().for_each(Examination::stop_reading);
            }
        }
        let report = run.report()?;
        match run.parts[0].samples.doubt.take().filter(|_| report.passed) {
            Some(doubt) => Err(Error::Data(doubt)),
            None => Ok(run.with_final_notes(report, stop)),
        }
    }
}

impl Run<'_> {
    fn is_over(&self) -> bool {
        self.parts.iter().all(Examination::is_over)
    }

    fn count(&self) -> u64 {
        self.parts.iter().map(|part| part.count).sum()
    }

    fn advance(&mut self) -> Result<()> {
        threads::install(self.most_threads, || {
            self.parts.iter_mut().filter(|part| !part.is_over()).try_for_each(Examination::advance)
        })
    }

    fn report(&mut self) -> Result<Report> {
        let mut all = Findings::default();
        threads::install(self.most_threads, || {
            self.parts.iter_mut().for_each(|part| all.add(part.findings()))
        });
        let (Findings { mut entries, worst_pair }, samples, count) =
            (all, &self.parts[0].samples, self.count());
        for &test in self.chosen.iter().filter(|_| !self.battery.tests.is_empty()) {
            if !entries.iter().any(|entry| entry.test == test) {
                entries.push(Entry::new(test, "", Err(Battery::prerequisite(test).into())));
            }
        }
        entries.sort_by_key(|entry| Battery::TESTS.iter().position(|&name| name == entry.test));
        expect_results(&entries, self.chosen).map_err(|reason| {
            Error::Data(format!(
                "no test could run on the {count} values of {}: {reason}",
                samples.description
            ))
        })?;

        let (is_endless, streams) = (self.battery.level == Level::Endless, samples.names.len());
        let (threshold, tests) = judge(entries, if is_endless { MOST_VERDICTS } else { 1 });
        let failures = || tests.iter().filter(|result| result.verdict.is_failure());
        let passed = failures().next().is_none();
        let is_linear = |result: &TestResult| ["linear-complexity", "binary-rank"].contains(&result.test);
        let notes = [
            (streams > MOST_PAIRED).then(|| neighbours::note(streams)),
            is_endless.then(|| ENDLESS_NOTE.into()),
            (!passed && failures().all(is_linear)).then(|| LINEARITY_NOTE.into()),
        ];
        let not_run = tests.iter().filter(|result| result.verdict == Verdict::NotRun).count();
        Ok(Report {
            law: samples.law(),
            source: samples.description.clone(),
            samples: count,
            streams,
            resolution_bits: samples.bits,
            passed,
            weak: passed && (count < LEAST_FOR_STRENGTH || 2 * not_run > tests.len()),
            threshold,
            worst_pair: worst_pair.map(|(_, pair)| pair),
            overlap_distance: samples.spacing.as_ref().map(|spacing| spacing.distance.to_string()),
            notes: notes.into_iter().flatten().collect(),
            tests,
        })
    }

    /// `stop` says why the run ended before its input or its count did.
    fn with_final_notes(&mut self, mut report: Report, stop: Option<&str>) -> Report {
        let of_source = self.parts[0].samples.final_notes(stop.is_none().then_some(report.samples));
        report.notes.splice(..0, of_source.into_iter().chain(stop.map(String::from)));
        report
    }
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
