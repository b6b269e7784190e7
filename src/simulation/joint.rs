//! The moments of several outputs, with the sums of their products.

use super::ends::Ends;
use super::moments::{Moments, exponent_of, scaled};
use super::tails::Tails;
use crate::Stream;

/// Products are summed in this many interleaved runs.
const RUNS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub struct Joint {
    pub outputs: Vec<Moments>,
    /// For each pair, the sum of the products of their deviations, in the product of their units.
    products: Vec<f64>,
    /// Those of the first output, which a target error is for.
    pub tails: Tails,
}

/// Each pair of different outputs, in the order of `products`.
fn pairs(outputs: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..outputs).flat_map(|later| (0..later).map(move |earlier| (later, earlier)))
}

impl Joint {
    /// `products` has the sum for each output with each earlier one.
    #[cfg(feature = "gpu")]
    pub fn from_sums(outputs: Vec<Moments>, products: Vec<f64>) -> Self {
        Self { outputs, products, tails: Tails::default() }
    }

    /// `values` has a row of `outputs` for each point.
    pub fn of(stream: &Stream, values: &[f64], outputs: usize, keeps_ends: bool) -> Self {
        let moments_of = |column: &[f64]| Moments::of(stream, column, 1, keeps_ends, &|value| value[0]);
        if outputs == 1 {
            let own = moments_of(values);
            return Self { outputs: vec![own], products: Vec::new(), tails: Tails::of(stream, values, own) };
        }
        let (mut moments, mut deviations, mut tails) = (Vec::new(), Vec::new(), Tails::default());
        for output in 0..outputs {
            let mut column = Vec::with_capacity(values.len() / outputs + RUNS);
            column.extend(values.chunks_exact(outputs).map(|row| row[output]));
            let own = moments_of(&column);
            if output == 0 {
                tails = Tails::of(stream, &column, own);
            }
            if own.exponent != 0 {
                column.iter_mut().for_each(|value| *value = scaled(*value, -own.exponent));
            }
            column.iter_mut().for_each(|value| *value -= own.mean);
            column.resize(column.len().next_multiple_of(RUNS), 0.0);
            moments.push(own);
            deviations.push(column);
        }
        let product = |(a, b): (usize, usize)| {
            let mut sums = [0.0; RUNS];
            for (a, b) in deviations[a].as_chunks::<RUNS>().0.iter().zip(deviations[b].as_chunks::<RUNS>().0)
            {
                (0..RUNS).for_each(|run| sums[run] += a[run] * b[run]);
            }
            sums.iter().sum()
        };
        Self { outputs: moments, products: pairs(outputs).map(product).collect(), tails }
    }

    /// The same for two of the outputs alone.
    pub fn pair(&self, a: usize, b: usize) -> Self {
        let outputs = vec![self.outputs[a], self.outputs[b]];
        let products = vec![self.product(a, b, outputs[0].exponent + outputs[1].exponent)];
        Self { outputs, products, tails: Tails::default() }
    }

    /// One point whose values are these means.
    pub fn means(&self) -> Self {
        let outputs = self.outputs.iter().map(|&moments| Moments { count: 1, squares: 0.0, ..moments });
        Self { outputs: outputs.collect(), products: vec![0.0; self.products.len()], tails: Tails::default() }
    }

    pub fn merged(self, other: &Self) -> Self {
        let both = self.outputs.iter().zip(&other.outputs);
        let outputs: Vec<Moments> = both.map(|(own, other)| own.merged(*other)).collect();
        let (own_count, other_count) = (self.outputs[0].count as f64, other.outputs[0].count as f64);
        let gap = |index: usize| {
            let [own, other] =
                [&self, other].map(|part| part.outputs[index].in_units(outputs[index].exponent));
            other.mean - own.mean
        };
        let product = |(a, b): (usize, usize)| {
            let unit = outputs[a].exponent + outputs[b].exponent;
            let between = gap(a) * (other_count / (own_count + other_count)) * gap(b) * own_count;
            self.product(a, b, unit) + other.product(a, b, unit) + between
        };
        let tails = Tails::merged([&self, other].map(|part| (part.tails, part.outputs[0])), outputs[0]);
        Self { products: pairs(outputs.len()).map(product).collect(), outputs, tails }
    }

    /// The sum of the products of two outputs' deviations, in units of 2^`unit`.
    pub fn product(&self, a: usize, b: usize, unit: i32) -> f64 {
        let (later, earlier) = (a.max(b), a.min(b));
        let (first, second) = (self.outputs[a], self.outputs[b]);
        if !(first.mean.is_finite() && second.mean.is_finite()) {
            return f64::NAN;
        }
        let sum = if a == b { first.squares } else { self.products[later * (later - 1) / 2 + earlier] };
        scaled(sum, first.exponent + second.exponent - unit)
    }

    /// The moments of a weighted sum of the outputs. `epsilon` is that of the type in which they were summed.
    pub fn combined(&self, weights: &[f64], epsilon: f64) -> Moments {
        // Each weight is split into a factor near 1 and a power of two, which joins that of its output.
        let terms: Vec<(usize, f64, i32)> = (0..weights.len())
            .filter_map(|index| {
                let power = exponent_of(weights[index].abs())?;
                Some((index, scaled(weights[index], -power), power))
            })
            .collect();
        let sizes =
            terms.iter().filter_map(|&(index, _, power)| Some(self.outputs[index].magnitude()? + power));
        let exponent = sizes.max().unwrap_or(0);
        let (mut mean, mut squares, mut reach) = (0.0, 0.0, 0.0);
        for &(a, factor, power) in &terms {
            let own = self.outputs[a].in_units(exponent - power);
            (mean, reach) = (mean + factor * own.mean, reach + factor.abs() * own.squares.sqrt());
            for &(b, other_factor, other_power) in &terms {
                squares += factor * other_factor * self.product(a, b, 2 * exponent - power - other_power);
            }
        }
        // Where the terms cancel, what is left is known only as well as the sums of their products.
        let rounding = 8.0 * epsilon * reach * reach;
        Moments {
            count: self.outputs[0].count,
            mean,
            squares: if squares < rounding { rounding } else { squares },
            exponent,
            ends: terms.iter().try_fold(Ends { least: 0.0, greatest: 0.0 }, |sum, &(index, ..)| {
                Some(sum.plus(weights[index], self.outputs[index].ends?))
            }),
        }
    }
}
