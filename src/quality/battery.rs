//! Runs the tests over a source, a segment at a time.

use rayon::prelude::*;

use super::empirical::{self, Shape};
use super::report::{Entry, Report, judge};
use super::samples::Samples;
use super::settings::{Battery, Level};
use super::{cross, spacing};
use crate::error::{Result, ensure};

/// Values held at once. Tests run side by side on each segment, and each is sequential within
/// itself, so the thread count never shows.
const SEGMENT: usize = 1 << 23;

const LINEARITY_NOTE: &str = "Some bits obey a linear recurrence over GF(2), as those of every Mersenne Twister and shift \
    register do. If nothing else failed, ordinary floating-point simulations are unlikely to notice. Work on the bits \
    themselves, such as ranks of binary matrices, coding or hashing, needs another generator.";

impl Battery {
    /// Tests the samples, in bounded memory and on the current rayon pool.
    ///
    /// It is an error if the samples cannot be read, or are too few for any chosen test.
    pub fn run(&self, mut samples: Samples) -> Result<Report> {
        let chosen = self.check()?;
        let streams = samples.names.len();
        let wanted = self.samples.unwrap_or(if self.level == Level::Quick { 1 << 24 } else { 1 << 28 });
        let mut rows_left = wanted / streams as u64;
        let mut next_segment = |samples: &mut Samples| -> Result<Vec<u32>> {
            let segment = samples.next_words(rows_left.min((SEGMENT / streams) as u64) as usize)?;
            rows_left -= (segment.len() / streams) as u64;
            Ok(segment)
        };
        let mut segment = next_segment(&mut samples)?;
        let shape = Shape { length: segment.len(), bits: samples.bits, has_low_bits: samples.has_low_bits };
        let mut tests = empirical::plan(self, shape);
        tests.retain(|test| test.names().iter().any(|name| chosen.contains(name)));
        let across = cross::run(&samples, &segment, shape, &self.lags, &chosen);

        let mut count = 0;
        while !segment.is_empty() {
            tests.par_iter_mut().with_max_len(1).for_each(|test| test.update(&segment));
            count += segment.len() as u64;
            drop(segment);
            segment = next_segment(&mut samples)?;
        }
        let mut entries: Vec<Entry> =
            tests.into_iter().flat_map(|test| test.finish()).chain(across.entries).collect();
        entries
            .extend(samples.spacing.as_ref().map(|spacing| spacing::check(spacing, count / streams as u64)));
        entries.retain(|entry| chosen.contains(&entry.test));
        entries.sort_by_key(|entry| Self::TESTS.iter().position(|&name| name == entry.test));
        if !entries.iter().any(|entry| entry.outcome.is_ok()) {
            let reason = entries.iter().find_map(|entry| {
                entry.outcome.as_ref().err().map(|needs| format!("{} {needs}", entry.test))
            });
            let reason = reason.unwrap_or("the chosen tests need several streams".into());
            ensure!(
                false,
                Data,
                "no test could run on the {count} values of {}: {reason}",
                samples.description
            );
        }

        let (threshold, tests) = judge(entries);
        let mut notes = samples.final_notes(count, count + streams as u64 > wanted);
        if tests.iter().any(|result| {
            result.verdict.is_failure() && ["linear-complexity", "binary-rank"].contains(&result.test)
        }) {
            notes.push(LINEARITY_NOTE.into());
        }
        Ok(Report {
            source: samples.description,
            samples: count,
            streams,
            resolution_bits: samples.bits,
            passed: !tests.iter().any(|result| result.verdict.is_failure()),
            threshold,
            worst_pair: across.worst_pair,
            overlap_distance: samples.spacing.map(|spacing| spacing.distance.to_string()),
            notes,
            tests,
        })
    }
}
