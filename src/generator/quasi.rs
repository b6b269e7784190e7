//! What the quasi-random sequences share. Their outputs are coordinates, point after point.

use super::{Start, expect_below, expect_words, hashed_word, seed_within};
use crate::error::Result;
use crate::syntax::Parameters;

/// The extent of Joe and Kuo's table.
pub const MOST_DIMENSIONS: usize = 21201;

pub fn parse_dimensions(parameters: &Parameters) -> Result<usize> {
    parameters.integer_within("dim", 1..=MOST_DIMENSIONS)
}

/// A seed, and which of its independent scramblings.
#[derive(Clone, Copy, Debug)]
pub struct Scrambling(pub [u64; 2]);

impl Scrambling {
    /// Random bits for one use, `index`, in one dimension.
    pub fn bits(self, dimension: usize, index: u32) -> u64 {
        let [seed, number] = self.0;
        hashed_word(
            hashed_word(hashed_word(seed, 0), number % u64::MAX),
            (dimension as u64) << 32 | u64::from(index),
        )
    }
}

/// The seed that a seed's scrambling of this number has in its state. [`Scrambling::bits`] reads the last
/// number as 0, which saved states rely on, so that scrambling takes another seed.
pub fn seed_for(seed: u64, number: u64) -> u64 {
    if number == u64::MAX { hashed_word(seed, 1) } else { seed }
}

/// The point, the dimension within it, and the scrambling if there is one.
pub fn parse_start(
    start: Start<'_>,
    dimensions: usize,
    points: u128,
) -> Result<(u64, usize, Option<Scrambling>)> {
    let words = match start {
        Start::Seed(seed) => return Ok((0, 0, Some(Scrambling([seed_within(seed, 0, u64::MAX)?, 0])))),
        Start::State(words) => words,
    };
    expect_words(
        words,
        if words.len() > 2 { 4 } else { 2 },
        "a point and a dimension, then if scrambled a seed and a stream",
    )?;
    expect_below(&words[..1], points)?;
    expect_below(&words[1..2], dimensions as u128)?;
    Ok((words[0], words[1] as usize, words[2..].try_into().ok().map(Scrambling)))
}

pub fn state(point: u64, dimension: usize, scrambling: Option<Scrambling>) -> Vec<u64> {
    [point, dimension as u64]
        .into_iter()
        .chain(scrambling.into_iter().flat_map(|scrambling| scrambling.0))
        .collect()
}
