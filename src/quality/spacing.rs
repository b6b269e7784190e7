//! How far equally spaced streams can run before two of them overlap.

use num_bigint::BigUint;

use super::probability::Outcome;
use super::report::Entry;
use crate::stream::Stream;

pub struct Spacing {
    /// The fewest outputs from one stream's start to another's.
    pub distance: BigUint,
    /// By how much the numbers of those two differ.
    apart: usize,
    /// The first stream's position at its start.
    start: u128,
}

impl Spacing {
    /// Finds the least gap around the cycle between the starts 0, stride, 2·stride, … of some streams.
    pub fn new(first: &Stream, stride: &BigUint, streams: usize) -> Self {
        let (mut distance, mut apart) = (stride.clone(), 1);
        // Streams that do not come round to the first one again are closest to their neighbours.
        if let Some(period) = first.period().filter(|period| stride * streams > *period) {
            let gap = |apart: usize| {
                let forwards = stride * apart % &period;
                ((&period - &forwards).min(forwards), apart)
            };
            (distance, apart) = (1..streams).map(gap).min().unwrap_or_default();
        }
        Self { distance, apart, start: first.position() }
    }

    /// Fails if the streams overlapped within the outputs that brought the first to where it now stands, and then gives such a pair.
    pub fn check(&self, first: &Stream) -> (Entry, Option<[usize; 2]>) {
        let used = first.position().wrapping_sub(self.start);
        let log2 = num_traits::ToPrimitive::to_f64(&self.distance).unwrap_or(f64::MAX).max(1.0).log2();
        let distance = if log2 < 40.0 { self.distance.to_string() } else { format!("2^{log2:.1}") };
        let overlaps = self.distance < used.into();
        let verdict = match overlaps {
            true => format!("so they overlap, as streams 0 and {} do", self.apart),
            false => "so they do not meet".into(),
        };
        let detail =
            format!("the closest streams start {distance} outputs apart and each used {used}, {verdict}");
        let outcome = Outcome::exact(log2, !overlaps).with_detail(detail);
        (Entry::new("overlap", "log2 of the distance", Ok(outcome)), overlaps.then_some([0, self.apart]))
    }
}
