//! The answers of a run with several outputs, and how they vary together.

use std::ops::Index;

use super::estimate::{Estimate, Sampling, Tally, effective_count};
use super::joint::Joint;
use super::moments::{Moments, scaled};
use super::tails::Tails;
use crate::error::{Result, ensure};

/// An [`Estimate`] of each output of one run, found by its index, and their covariances.
///
/// Like indexing, the methods panic for an output that the run does not have.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimates {
    outputs: Vec<Estimate>,
    /// One for each scrambling.
    replicates: Vec<Joint>,
    sampling: Sampling,
    /// If the points or their sums were `f32` on a GPU: how many coordinates a point has.
    single_coordinates: Option<usize>,
}

impl Estimates {
    pub(super) fn new(replicates: Vec<Joint>, sampling: Sampling, single_coordinates: Option<usize>) -> Self {
        let (count, mut estimates) = (
            replicates[0].outputs.len(),
            Self { outputs: Vec::new(), replicates, sampling, single_coordinates },
        );
        estimates.outputs =
            (0..count).map(|output| estimates.estimate_of(|joint| joint.outputs[output])).collect();
        estimates
    }

    fn estimate_of(&self, moments: impl Fn(&Joint) -> Moments) -> Estimate {
        let tally = Tally::new(self.replicates.iter().map(moments).collect(), self.sampling);
        let Some(coordinates) = self.single_coordinates else { return tally.estimate() };
        let mut estimate = tally.estimate_to(f32::EPSILON.into());
        // Each coordinate is cut to an f32, and each sum rounded to one, in every scrambling alike.
        if estimate.variance > 0.0 {
            let reach = estimate.mean.abs() + (estimate.variance * coordinates as f64).sqrt();
            estimate.raise_error_to(f64::from(f32::EPSILON) * reach);
        }
        estimate
    }

    /// The squared relative error of the first output's variance.
    pub(super) fn doubt(&self) -> f64 {
        let parts = self.replicates.iter().map(|joint| (joint.tails, joint.outputs[0]));
        let whole = parts.clone().map(|(_, moments)| moments).reduce(Moments::merged).unwrap_or_default();
        Tails::merged(parts, whole).doubt(whole.count)
    }

    /// The estimate of each output. It has the bits of a run with that output alone.
    pub fn outputs(&self) -> &[Estimate] {
        &self.outputs
    }

    /// The covariance of two outputs' values, with the divisor count − 1.
    pub fn covariance(&self, first: usize, second: usize) -> f64 {
        covariance(self.replicates.iter().map(|joint| joint.pair(first, second)), 1.0)
    }

    /// The covariance of the errors of two outputs' means. For quasi-random points it comes from the
    /// scramblings' means, and can be quite unlike that of the values.
    pub fn covariance_of_means(&self, first: usize, second: usize) -> f64 {
        let pairs = self.replicates.iter().map(|joint| joint.pair(first, second));
        if self.sampling.is_quasi {
            return covariance(pairs.map(|pair| pair.means()), self.replicates.len() as f64);
        }
        covariance(pairs, effective_count(self.outputs[first].count, self.sampling.fresh_points))
    }

    /// The estimate of a weighted sum of the outputs, with a finite weight for each: a difference, or
    /// an output less a multiple of its control variate.
    pub fn combination(&self, weights: &[f64]) -> Result<Estimate> {
        let (given, outputs) = (weights.len(), self.outputs.len());
        ensure!(given == outputs, InvalidParameter, "there are {given} weights for {outputs} outputs");
        for (index, weight) in weights.iter().enumerate() {
            ensure!(weight.is_finite(), InvalidParameter, "weight {index} must be finite, not {weight}");
        }
        let epsilon = self.single_coordinates.map_or(f64::EPSILON, |_| f32::EPSILON.into());
        Ok(self.estimate_of(|joint| joint.combined(weights, epsilon)))
    }
}

/// The covariance of a pair over all its parts, divided by `divisor`.
fn covariance(parts: impl Iterator<Item = Joint>, divisor: f64) -> f64 {
    parts.reduce(|all, part| all.merged(&part)).map_or(f64::NAN, |all| {
        let unit = all.outputs[0].exponent + all.outputs[1].exponent;
        scaled(all.product(0, 1, unit) / (all.outputs[0].count as f64 - 1.0) / divisor, unit)
    })
}

impl Index<usize> for Estimates {
    type Output = Estimate;

    fn index(&self, output: usize) -> &Estimate {
        &self.outputs[output]
    }
}
