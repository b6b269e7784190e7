//! Whether a generator's outputs are fine enough for a distribution.
//!
//! Outputs are steps of 1/m apart. A request that needs values or chances between the steps is refused.
//! A coarser one is only slightly off, which shows once there are enough samples.

use super::inputs::Input;
use crate::error::{Result, ensure};
use crate::generator::format::{Format, UniformRule};

/// The finest thing that a distribution asks of its inputs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Detail {
    /// Nothing: it passes on what the generator has.
    Unchanged,
    /// The same, cut down to the sample type's grid and scaled.
    Grid,
    /// Tails or slopes, which go wrong about once in m samples.
    Tails,
    /// This many equally likely values.
    Values(u128),
    /// A bell of counts, about this wide.
    Counts(f64),
    /// A table whose least chance, among those that were asked for, is this.
    Chance(f64),
}

impl Detail {
    pub fn of_chances(chances: impl IntoIterator<Item = f64>) -> Self {
        // `f64::min` would take several times as long, to allow for NaN.
        let lesser = |least: f64, chance: f64| if chance < least { chance } else { least };
        let least =
            chances.into_iter().map(|chance| if chance > 0.0 { chance } else { 1.0 }).fold(1.0, lesser);
        if least < 1.0 { Self::Chance(least) } else { Self::Unchanged }
    }
}

/// With more steps than this, a chance below one step is wrong too seldom to refuse a short run.
const COARSE_STEPS: u128 = 1 << 30;
/// With fewer steps than this, more than one word in a hundred never occurs.
const NEARLY_ALL_WORDS: u128 = (1 << 32) / 100 * 99;

/// How many values an input can take, unless it is as fine as its type.
fn steps(input: Input, format: &Format) -> Option<u128> {
    let is_coarse = match (input, format.uniform) {
        (Input::Outputs, _) | (_, UniformRule::FloatBits) => false,
        (Input::Words, _) => !format.modulus.is_multiple_of(1 << 32),
        (Input::Uniforms, UniformRule::Top53 | UniformRule::Concatenated { .. }) => false,
        (Input::Uniforms, _) => format.modulus < 1 << 53,
    };
    is_coarse.then_some(format.modulus)
}

/// Refuses a request for values that could never occur, or for a chance far below one step.
pub fn check(detail: Detail, input: Input, format: &Format) -> Result<()> {
    let Some(steps) = steps(input, format) else { return Ok(()) };
    let is_served = match detail {
        Detail::Values(count) => count <= steps || steps >= NEARLY_ALL_WORDS,
        Detail::Counts(width) => width <= steps as f64,
        Detail::Chance(chance) => chance * steps as f64 >= 1.0 || steps >= COARSE_STEPS,
        Detail::Unchanged | Detail::Grid | Detail::Tails => true,
    };
    ensure!(
        is_served,
        Unsupported,
        "the request is finer than the generator's resolution, which is 1 in {steps}, so some values would \
         never come or far too often; use a generator with more bits, such as philox4x32"
    );
    Ok(())
}

/// Whether it suits every pseudo-random sampler, whatever the parameters, apart from a wide range of integers.
pub fn serves_all_but_ranges(format: &Format) -> bool {
    format.dimensions.is_none() && format.modulus >= COARSE_STEPS
}

/// The most equally likely values that words can choose among.
pub fn widest_range(format: &Format) -> u64 {
    steps(Input::Words, format)
        .filter(|&steps| steps < NEARLY_ALL_WORDS)
        .map_or(u64::MAX, |steps| steps as u64)
}

/// How many samples there can be before the frequency of some event is off by its standard error.
pub fn sound_samples(detail: Detail, input: Input, format: &Format) -> f64 {
    // Quasi-random points fall on each step equally often, and estimates allow for the steps.
    let Some(steps) = steps(input, format).filter(|_| format.dimensions.is_none()) else {
        return f64::INFINITY;
    };
    let m = steps as f64;
    match detail {
        Detail::Unchanged | Detail::Grid => f64::INFINITY,
        // An f32 sample is defined on a word, so it has no finer tails to lose.
        Detail::Tails if input == Input::Words && steps >= NEARLY_ALL_WORDS => f64::INFINITY,
        Detail::Tails => m,
        Detail::Values(count) => {
            // Two words serve a range finer than one, as unevenly as each word is spread.
            let cells = count.min(1 << 32);
            let (cells, extra) = (cells as f64, (steps % cells) as f64);
            (m * cells / (extra * (cells - extra))).powi(2)
        }
        Detail::Counts(width) => m.min((4.0 * m / width).powi(2)),
        Detail::Chance(chance) => m * (chance * m).max(1.0),
    }
}
