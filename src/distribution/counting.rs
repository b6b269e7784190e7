//! What the discrete distributions share: inversion by a table, or rejection under a hat.

use std::sync::Arc;

use super::hat::Hat;
use super::inputs::{Input, Inputs, Share};
use super::rejection::{Rejection, expect_pseudo_random};
use super::resolution::Detail;
use super::sample::Whole;
use super::{Named, Transform, fingerprint};
use crate::error::Result;
use crate::generator::format::Format;

/// Hats are valid from this mean; below it a table is short.
pub const LEAST_HAT_MEAN: f64 = 10.0;
/// A table up to this long is searched by comparing with every entry, in lanes.
pub const SHORT_TABLE: usize = 48;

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

    /// From the chance of 0, and the ratio of each chance to the one before. The table ends where
    /// chances stop adding to the sum, so even the largest uniform gets a value at once.
    pub fn of_chances(first: f64, largest: u64, ratio_at: impl Fn(f64) -> f64) -> Self {
        let (mut thresholds, mut chance, mut sum) = (Vec::new(), first, first);
        for value in 1..=largest {
            chance *= ratio_at(value as f64);
            if sum + chance == sum {
                break;
            }
            thresholds.push(sum);
            sum += chance;
        }
        Self::new(thresholds)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Method {
    Table(Table),
    Hat(Hat),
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
            Method::Table(_) if mean == 0.0 => Detail::Unchanged,
            Method::Table(_) if mean < 1e-3 => Detail::Chance(mean),
            Method::Table(_) => Detail::Tails,
        };
        Self { method, largest, is_mirrored, detail }
    }

    #[inline(always)]
    pub fn finish<T: Whole>(&self, count: f64) -> T {
        // Counts are below 2^52, so this sum holds them in its low bits.
        let count = (count + (1u64 << 52) as f64).to_bits() & ((1 << 52) - 1);
        T::from_low_bits(if self.is_mirrored { self.largest.wrapping_sub(count) } else { count })
    }
}

/// A distribution that is drawn by a [`Counting`].
pub trait Counted: Named + Send + Sync + 'static {
    fn counting(&self) -> &Counting;
}

impl<T: Whole, D: Counted> Transform<T> for D {
    fn share(&self) -> Share {
        match self.counting().method {
            Method::Table(_) => Share::single(Input::Uniforms, 1),
            Method::Hat(_) => Hat::SHARE,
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
            Method::Table(table) => {
                let uniform = inputs.uniform();
                table.thresholds.partition_point(|&threshold| threshold <= uniform) as f64
            }
            Method::Hat(hat) => hat.first_accepted(inputs)[0],
        });
    }

    fn fingerprint(&self) -> u64 {
        let Counting { method, largest, is_mirrored, .. } = self.counting();
        let shape = match method {
            Method::Table(table) => &table.thresholds[..],
            Method::Hat(hat) => &[hat.mean],
        };
        fingerprint(D::NAME, shape) ^ fingerprint("", &[*largest as f64, f64::from(*is_mirrored)])
    }
}
