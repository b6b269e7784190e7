//! What the counts share: inversion by a table of thresholds.

use super::resolution::Detail;
use super::series::MOST_THRESHOLDS;

/// Hats are valid from this mean; below it a series is short.
pub const LEAST_HAT_MEAN: f64 = 10.0;

/// Where a series writes its thresholds.
pub type SeriesRoom = [f64; MOST_THRESHOLDS];

/// The count is the number of thresholds at or below a uniform.
#[derive(Clone, Copy)]
pub struct CountTable<'a> {
    pub thresholds: &'a [f64],
    /// For a table longer than a series': the count at the start of each of 2^k equal slices of [0, 1).
    pub guide: &'a [u32],
    /// If there is one, the sample is this less the count.
    pub mirror: Option<u64>,
}

impl<'a> CountTable<'a> {
    pub fn short(thresholds: &'a [f64], mirror: Option<u64>) -> Self {
        Self { thresholds, guide: &[], mirror }
    }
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
