//! The steps from words to uniforms, which are too cheap for a pass of their own. A generator's loop
//! takes them just before it stores.

use bytemuck::cast_slice_mut;

use super::isa::Isa;
use super::math::{uniform_f64, unit_f32};
use super::pack::U32;
use crate::distribution::math::UNIT_24;
use crate::distribution::uniform::Stretch;
use crate::generator::Engine;

/// What a generator is asked for. Without a range, uniforms are in [0, 1).
#[derive(Clone, Copy)]
pub enum Product {
    Words,
    /// An f32 from the top 24 bits of each word.
    Units(Option<Stretch<f32>>),
    /// An f64 by the generator's own rule.
    Uniforms(Option<Stretch<f64>>),
}

/// [`Stretch::apply`] in lanes of either type.
macro_rules! stretched {
    ($u:expr, $range:expr) => {{
        let u = $u;
        match $range {
            None => u,
            Some(crate::distribution::uniform::Stretch { base, width, factor, top }) => {
                ((u * width + base) * factor).min(u.constant(top))
            }
        }
    }};
}
pub(super) use stretched;

impl Product {
    /// The product of a pack of words, for a generator whose uniform is made from two of them.
    ///
    /// `first_bits` is that of [`uniform_f64`]. The choice is the same for every pack of a fill, so
    /// it costs a predicted branch, and the generator's loop is compiled once.
    #[inline(always)]
    pub fn of_words<S: Isa, const K: usize>(&self, words: U32<S, K>, first_bits: Option<u32>) -> U32<S, K> {
        match *self {
            Self::Words => words,
            Self::Units(range) => stretched!(unit_f32(words), range).to_bits(),
            Self::Uniforms(range) => {
                stretched!(uniform_f64(words.as_u64(), first_bits), range).to_bits().as_u32()
            }
        }
    }

    /// Whether a run of lanes that starts this many words on would split a sample.
    pub fn is_split_after(&self, words: usize) -> bool {
        matches!(self, Self::Uniforms(_)) && words % 2 == 1
    }

    /// Steps an engine whose outputs are one or two whole words, for the ends of a run of lanes.
    pub fn step(&self, engine: &mut impl Engine, out: &mut [u32]) {
        let format = engine.format();
        if let Self::Uniforms(range) = self {
            return cast_slice_mut(out).fill_with(|| {
                let uniform = format.uniform(|| engine.next_output());
                range.map_or(uniform, |range| range.apply(uniform))
            });
        }
        if format.is_wide() {
            out.as_chunks_mut::<2>().0.fill_with(|| bytemuck::cast(engine.next_output()));
        } else {
            out.fill_with(|| engine.next_output() as u32);
        }
        if let Self::Units(range) = self {
            for word in out {
                let unit = (*word >> 8) as f32 * UNIT_24;
                *word = range.map_or(unit, |range| range.apply(unit)).to_bits();
            }
        }
    }
}
