//! What the counts share: inversion by a table of thresholds.

use std::sync::Arc;

use super::resolution::Detail;
use super::series::MOST_THRESHOLDS;

/// Hats are valid from this mean; below it a series is short.
pub const LEAST_HAT_MEAN: f64 = 10.0;

/// Where a series writes its thresholds.
pub type SeriesRoom = [f64; MOST_THRESHOLDS];

/// The largest `f64` that an `i64` holds.
pub const LARGEST_COUNT: f64 = (i64::MAX as f64).next_down();

/// The count is the number of thresholds at or below a uniform.
#[derive(Clone, Copy)]
pub struct CountTable<'a> {
    pub thresholds: &'a [f64],
    /// For a table longer than a series': the count at the start of each of 2^k equal slices of [0, 1).
    pub guide: &'a [u32],
    /// The sample is this plus the count, or less it.
    pub first: u64,
    pub is_falling: bool,
}

impl<'a> CountTable<'a> {
    pub fn short(thresholds: &'a [f64]) -> Self {
        Self { thresholds, guide: &[], first: 0, is_falling: false }
    }

    pub fn count(&self, u: f64) -> usize {
        self.thresholds.partition_point(|&threshold| threshold <= u)
    }

    /// The same, searched from where the guide points.
    #[inline(always)]
    pub fn guided_count(&self, u: f64) -> usize {
        let start = self.guide[(u * self.guide.len() as f64) as usize] as usize;
        start + self.thresholds[start..].iter().take_while(|&&threshold| threshold <= u).count()
    }
}

pub fn guide_to(thresholds: &[f64]) -> Arc<[u32]> {
    let slices = (2 * thresholds.len().next_power_of_two()).max(128);
    // Each threshold marks the first slice that starts at or above it. Walking both lists would mispredict at every step.
    let mut marks = vec![0; slices + 1];
    for (&threshold, count) in thresholds.iter().zip(1..) {
        let place = threshold * slices as f64;
        marks[(place as i32 + i32::from(f64::from(place as i32) < place)) as usize] = count;
    }
    let mut count = 0;
    let carried = |&mark: &u32| {
        count = mark.max(count);
        count
    };
    marks[..slices].iter().map(carried).collect()
}

/// For a series with this mean, which is rarely 1 if that is small.
pub fn detail_of_series(mean: f64) -> Detail {
    match mean {
        0.0 => Detail::Unchanged,
        ..1e-3 => Detail::Chance(mean),
        _ => Detail::Tails,
    }
}

/// A count is known by its thresholds or its hat's mean, and by its last value.
pub fn fingerprint(name: &str, shape: &[f64], last: f64, is_mirrored: bool) -> u64 {
    super::fingerprint(name, shape) ^ super::fingerprint("", &[last, f64::from(is_mirrored)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guide_counts_the_thresholds_at_or_below_each_slices_start() {
        let thresholds = [0.0, 0.0, 1e-300, 0.25f64.next_down(), 0.25, 0.25, 0.25f64.next_up(), 0.999, 1.0];
        let guide = guide_to(&thresholds);
        for (slice, &count) in guide.iter().enumerate() {
            assert_eq!(
                count as usize,
                CountTable::short(&thresholds).count(slice as f64 / guide.len() as f64)
            );
        }
    }
}
