//! What the discrete distributions share: inversion by thresholds, or rejection under a hat.

use std::sync::Arc;

use super::hat::Hat;
use super::inputs::{Input, Inputs, Share};
use super::rejection::{Rejection, expect_pseudo_random};
use super::resolution::Detail;
use super::sample::Whole;
use super::series::{MOST_THRESHOLDS, Series};
use super::{Named, Transform, fingerprint};
use crate::error::Result;
use crate::generator::format::Format;

/// Hats are valid from this mean; below it a series is short.
pub const LEAST_HAT_MEAN: f64 = 10.0;
/// A table up to this long is searched by comparing with every entry, in lanes.
pub const SHORT_TABLE: usize = MOST_THRESHOLDS;

/// The sample is the number of thresholds at or below a uniform.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub thresholds: Arc<[f64]>,
    /// For a long table: the count at the start of each of 2^k equal slices of [0, 1).
    pub guide: Arc<[u32]>,
}

impl Table {
    pub fn new(thresholds: Vec<f64>) -> Self {
        let slices =
            if thresholds.len() > SHORT_TABLE { 2 * thresholds.len().next_power_of_two() } else { 0 };
        let mut count = 0;
        let at_start = |slice: usize| {
            count += thresholds[count..]
                .iter()
                .take_while(|&&threshold| threshold <= slice as f64 / slices as f64)
                .count();
            count as u32
        };
        Self { guide: (0..slices).map(at_start).collect(), thresholds: thresholds.into() }
    }
}

/// Only a table allocates, so a count can have new parameters for each draw.
#[derive(Clone, Debug, PartialEq)]
pub enum Method {
    /// A table of one threshold.
    Coin(f64),
    Table(Table),
    Series(Series),
    Hat(Hat),
}

impl Method {
    /// The thresholds, unless it is a hat. A series writes its own to `room`.
    pub fn thresholds<'a>(&'a self, room: &'a mut [f64; MOST_THRESHOLDS]) -> Option<&'a [f64]> {
        match self {
            Self::Coin(threshold) => Some(std::slice::from_ref(threshold)),
            Self::Table(table) => Some(&table.thresholds),
            Self::Series(series) => Some(series.thresholds(room)),
            Self::Hat(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Counting {
    pub method: Method,
    /// No sample exceeds this.
    pub largest: u64,
    /// Whether the sample is `largest` less the method's count.
    pub is_mirrored: bool,
    pub detail: Detail,
}

impl Counting {
    /// For a Poisson or binomial count with this mean, which is rarely 1 if that is small.
    pub fn of_mean(mean: f64, method: Method, largest: u64, is_mirrored: bool) -> Self {
        let detail = match &method {
            Method::Hat(hat) => Detail::Counts(hat.width()),
            _ if mean == 0.0 => Detail::Unchanged,
            _ if mean < 1e-3 => Detail::Chance(mean),
            _ => Detail::Tails,
        };
        Self { method, largest, is_mirrored, detail }
    }

    #[inline(always)]
    pub fn finish<T: Whole>(&self, count: f64) -> T {
        let count = whole_count(count);
        T::from_low_bits(if self.is_mirrored { self.largest.wrapping_sub(count) } else { count })
    }
}

/// Counts are below 2^52, so their sum with that holds them in its low bits.
#[inline(always)]
pub fn whole_count(count: f64) -> u64 {
    (count + (1u64 << 52) as f64).to_bits() & ((1 << 52) - 1)
}

/// A distribution that is drawn by a [`Counting`].
pub trait Counted: Named + Send + Sync + 'static {
    fn counting(&self) -> &Counting;
}

impl<T: Whole, D: Counted> Transform<T> for D {
    fn share(&self) -> Share {
        match self.counting().method {
            Method::Hat(_) => Hat::SHARE,
            _ => Share::single(Input::Uniforms, 1),
        }
    }

    fn check(&self, format: &Format) -> Result<()> {
        if let Method::Hat(_) = self.counting().method {
            expect_pseudo_random(format, D::NAME, "rejection from a mean of 10")?;
        }
        T::expect_to_hold(D::NAME, 0, self.counting().largest.into())
    }

    fn detail(&self) -> Detail {
        self.counting().detail
    }

    fn retries(&self) -> bool {
        matches!(self.counting().method, Method::Hat(_))
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = self.counting().finish(match &self.counting().method {
            Method::Coin(threshold) => f64::from(*threshold <= inputs.uniform()),
            Method::Series(series) => series.count(inputs.uniform()),
            Method::Table(table) => {
                let uniform = inputs.uniform();
                table.thresholds.partition_point(|&threshold| threshold <= uniform) as f64
            }
            Method::Hat(hat) => hat.first_accepted(inputs)[0],
        });
    }

    fn fingerprint(&self) -> u64 {
        let Counting { method, largest, is_mirrored, .. } = self.counting();
        let mut room = [0.0; _];
        let shape = match method {
            Method::Hat(hat) => &[hat.mean],
            _ => method.thresholds(&mut room).unwrap_or_default(),
        };
        // A Poisson series is known by its last count, of which `largest` is only a bound.
        let is_open_ended = matches!(method, Method::Series(Series { trials: None, .. }));
        let last = if is_open_ended { shape.len() as f64 } else { *largest as f64 };
        fingerprint(D::NAME, shape) ^ fingerprint("", &[last, f64::from(*is_mirrored)])
    }
}
