//! The standard variates that formulas start from, and their scalar definitions.
//!
//! They are made from the bits of words and uniforms, so lanes and shaders each have a tuned form of their own.

use super::ziggurat::{self, Ziggurat};
use crate::distribution::inputs::{Input, Share};
use crate::distribution::math::quantile::{LEAST_TAIL, normal_quantile_f32, normal_quantile_f64};
use crate::distribution::math::{self, midpoint_f32};

/// In `f32` an input is a word, and u is (word + ½) / 2^32. In `f64` it is a uniform u.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    /// A uniform in [0, 1): in `f32`, the top 24 bits of the word.
    Unit,
    /// −ln u in `f32`, and −ln(1 − u) in `f64`.
    Exponential,
    /// Box and Muller's pair of normals from two inputs. The formula is applied to each.
    Normal,
    /// The normal quantile of u.
    Quantile,
    /// u, 1 − u and 2u − 1, each rounded once, so that a quantile function can be accurate in both tails and at
    /// the median. A uniform is taken as at least 2^-54.
    Tails,
    /// A normal by the [`ziggurat`], from one word in `f32` and two in `f64`.
    LayeredNormal,
    /// An exponential in the same way.
    LayeredExponential,
    /// So many `f64` uniforms, whatever the sample type.
    Uniforms(usize),
}

impl Basis {
    /// The numbers that a formula gets.
    pub const fn variates(self) -> usize {
        match self {
            Self::Tails => 3,
            Self::Uniforms(count) => count,
            _ => 1,
        }
    }

    /// Whether a formula on these computes in `f32` for `f32` samples.
    pub fn has_single(self) -> bool {
        !matches!(self, Self::Uniforms(_))
    }

    pub const fn ziggurat(self) -> Option<&'static Ziggurat> {
        match self {
            Self::LayeredNormal => Some(&ziggurat::NORMAL),
            Self::LayeredExponential => Some(&ziggurat::EXPONENTIAL),
            _ => None,
        }
    }

    /// What a draw takes, if it gives so many samples.
    #[inline]
    pub fn share(self, is_single: bool, samples: usize) -> Share {
        match self {
            Self::Uniforms(count) => Share { input: Input::Uniforms, count, samples },
            Self::LayeredNormal | Self::LayeredExponential => {
                Share::single(Input::Words, 2 - usize::from(is_single))
            }
            _ => Share {
                input: if is_single { Input::Words } else { Input::Uniforms },
                count: samples,
                samples,
            },
        }
    }

    /// The `f32` variates of a word, or of two for a pair of normals.
    pub fn of_words(self, [word, next]: [u32; 2]) -> [f32; 3] {
        match self {
            Self::Unit => [(word >> 8) as f32 * math::UNIT_24; 3],
            Self::Exponential => [math::neg_ln_f32(midpoint_f32(word)); 3],
            Self::Normal => {
                let radius = (2.0 * math::neg_ln_f32(midpoint_f32(word))).sqrt();
                let (cos, sin) = math::cos_sin_f32(next);
                // Adding zero turns −0.0 into 0.0, as scaling by mean 0 and sd 1 would.
                [radius * cos + 0.0, radius * sin + 0.0, 0.0]
            }
            Self::Quantile => [normal_quantile_f32(word); 3],
            Self::Tails => {
                let distance = 2.0 * midpoint_f32(0x7FFF_FFFF - word.min(!word));
                [midpoint_f32(word), midpoint_f32(!word), if word < 1 << 31 { -distance } else { distance }]
            }
            _ => unreachable!("a draw that can be retried needs its position"),
        }
    }

    /// The `f64` variates of a uniform, or of two for a pair of normals.
    pub fn of_uniforms(self, [u, next]: [f64; 2]) -> [f64; 3] {
        match self {
            Self::Unit => [u; 3],
            Self::Exponential => [math::neg_ln_f64(1.0 - u); 3],
            Self::Normal => {
                let (radius, (cos, sin)) =
                    ((2.0 * math::neg_ln_f64(1.0 - u)).sqrt(), math::cos_sin_f64(next));
                [radius * cos + 0.0, radius * sin + 0.0, 0.0]
            }
            Self::Quantile => [normal_quantile_f64(u); 3],
            Self::Tails => {
                let u = u.max(LEAST_TAIL);
                [u, 1.0 - u, u + u - 1.0]
            }
            _ => unreachable!("a draw that can be retried needs its position"),
        }
    }
}
