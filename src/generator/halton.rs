//! Halton points (1960): coordinate d of point n is n's digits in the d-th prime base, reflected
//! about the point.
//!
//! A seed maps each digit place by its own random permutation, an affine one or any. An output is the
//! bits of the coordinate as an f64, since it has no exact binary fraction.

use std::sync::Arc;

use num_bigint::BigUint;

use super::format::{BELOW_ONE, Format, UniformRule};
use super::permutation::Permutation;
use super::quasi::{self, Scrambling};
use super::streams::Streams;
use super::{Engine, Start};
use crate::algebra::primes::is_prime;
use crate::error::{Result, ensure};
use crate::syntax::{Parameters, find_by_name};

/// One digit place of one dimension.
#[derive(Clone, Debug)]
struct Place {
    weight: f64,
    permutation: Permutation,
    shift: u64,
    /// What this place and the later ones add if all their digits are zero.
    zeros_from_here: f64,
}

impl Place {
    fn term(&self, digit: u64, base: u64) -> f64 {
        ((self.permutation.apply(digit, base) + self.shift) % base) as f64 * self.weight
    }
}

#[derive(Clone, Debug)]
pub struct Halton {
    point: u64,
    dimension: usize,
    /// For each dimension, its base and the places of a 64-bit index.
    axes: Arc<[(u64, Vec<Place>)]>,
    scrambling: Option<Scrambling>,
}

fn places(base: u64, dimension: usize, scrambling: Option<Scrambling>, is_affine: bool) -> Vec<Place> {
    let weights = std::iter::successors(Some(1.0 / base as f64), |weight| Some(weight / base as f64));
    let place = |(index, weight)| {
        let (permutation, shift) = scrambling.map_or((Permutation::Multiple(1), 0), |scrambling| {
            let key = scrambling.bits(dimension, 2 * index);
            (
                if is_affine {
                    Permutation::Multiple(1 + key % (base - 1))
                } else {
                    Permutation::random(base, key)
                },
                scrambling.bits(dimension, 2 * index + 1) % base,
            )
        });
        Place { weight, permutation, shift, zeros_from_here: 0.0 }
    };
    let mut places: Vec<Place> = (0..=u64::MAX.ilog(base)).zip(weights).map(place).collect();
    let mut sum = 0.0;
    for place in places.iter_mut().rev() {
        sum += place.term(0, base);
        place.zeros_from_here = sum;
    }
    places
}

impl Halton {
    pub fn parse(parameters: &Parameters, start: Start<'_>) -> Result<Self> {
        let dimensions = quasi::parse_dimensions(parameters)?;
        let kind = if parameters.has("scramble") { parameters.text("scramble")? } else { "affine" };
        let is_affine = find_by_name("scramble", kind, &["affine", "permutation"], |name| name)? == "affine";
        let (point, dimension, scrambling) = quasi::parse_start(start, dimensions, 1 << 64)?;
        ensure!(is_affine || scrambling.is_some(), InvalidSeed, "scrambling needs a seed");
        let bases = (2..).filter(|&n| is_prime(n));
        let axes = bases
            .take(dimensions)
            .enumerate()
            .map(|(own, base)| (base, places(base, own, scrambling, is_affine)))
            .collect();
        Ok(Self { point, dimension, axes, scrambling })
    }
}

impl Engine for Halton {
    fn next_output(&mut self) -> u64 {
        let ((base, places), mut rest, mut value) = (&self.axes[self.dimension], self.point, 0.0);
        for place in places {
            if rest == 0 {
                value += place.zeros_from_here;
                break;
            }
            value += place.term(rest % base, *base);
            rest /= base;
        }
        self.dimension = (self.dimension + 1) % self.axes.len();
        self.point = self.point.wrapping_add(u64::from(self.dimension == 0));
        value.min(BELOW_ONE).to_bits()
    }

    fn jump(&mut self, distance: &BigUint) {
        let total = distance + self.dimension;
        self.point =
            self.point.wrapping_add((&total / self.axes.len()).iter_u64_digits().next().unwrap_or(0));
        self.dimension = (total % self.axes.len()).try_into().unwrap_or(0);
    }

    fn format(&self) -> Format {
        Format {
            dimensions: Some(self.axes.len()),
            ..Format::new(1f64.to_bits().into(), UniformRule::FloatBits)
        }
    }

    fn state(&self) -> Vec<u64> {
        quasi::state(self.point, self.dimension, self.scrambling)
    }

    fn period(&self) -> Option<BigUint> {
        Some(BigUint::from(self.axes.len()) << 64)
    }

    fn streams(&self) -> Option<Streams> {
        None
    }
}
