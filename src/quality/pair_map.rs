//! A p-value for each pair of streams, from all the tests of pairs.

use std::ops::Range;

use rayon::prelude::*;

use super::empirical::Shape;
use super::examination::SEGMENT;
use super::overlap::Overlap;
use super::pairs::Pairs;
use super::probability::smallest_of;
use super::report::FALSE_ALARM;
use super::samples::Samples;
use super::settings::Battery;
use crate::error::{Result, ensure};

pub struct PairMap {
    /// A symmetric matrix, by rows.
    p_values: Vec<f64>,
    streams: usize,
    /// The values of each stream that were read.
    pub rows: usize,
}

impl PairMap {
    pub fn of(samples: &mut Samples, most_rows: usize) -> Result<Self> {
        let streams = samples.names.len();
        let segment = samples.next_segment(most_rows.min(SEGMENT / streams))?;
        let (length, mut least, mut tests) = (segment.words.len(), vec![1f64; streams * streams], 0);
        for (words, half) in segment.halves() {
            let pairs = Pairs { words, shape: Shape::of(samples, length, half) };
            pairs.compare(&Battery::default().lags, Battery::TESTS, |(_, _, comparison)| {
                let Ok(comparison) = comparison else { return };
                let cells = least.par_iter_mut().enumerate();
                cells.for_each(|(at, least)| {
                    *least = least.min(comparison.p_value([at / streams, at % streams]))
                });
                tests += 1;
            });
        }
        let rows = length / streams;
        ensure!(
            tests > 0,
            Data,
            "this plot needs 96 values in each stream, and {} has {rows}",
            samples.description
        );
        let mut p_values: Vec<f64> = least.into_iter().map(|p| smallest_of(tests, p)).collect();
        let mut overlap = Overlap::new(samples, &segment, length as u64);
        overlap.update(&segment);
        for [a, b] in overlap.findings(&samples.names).1 {
            (p_values[a * streams + b], p_values[b * streams + a]) = (0.0, 0.0);
        }
        Ok(Self { p_values, streams, rows })
    }

    /// Each pair once, with its p-value.
    pub fn pairs(&self) -> impl Iterator<Item = ([usize; 2], f64)> {
        (0..self.streams)
            .flat_map(move |b| (0..b).map(move |a| ([a, b], self.p_values[a * self.streams + b])))
    }

    /// The p-value below which a pair fails, among so many.
    pub fn threshold(&self) -> f64 {
        FALSE_ALARM / self.pairs().count() as f64
    }

    /// The least p-value between two groups that are equal or apart, and the chance of one so small.
    pub fn among(&self, first: Range<usize>, second: Range<usize>) -> Option<(f64, f64)> {
        let pairs = first
            .clone()
            .flat_map(|a| second.clone().map(move |b| (a, b)))
            .filter(|(a, b)| first != second || a < b);
        let least = pairs.clone().map(|(a, b)| self.p_values[a * self.streams + b]).reduce(f64::min)?;
        Some((least, smallest_of(pairs.count(), least)))
    }
}
