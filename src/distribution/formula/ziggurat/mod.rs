//! Normal and exponential variates from a stack of 1,024 layers of equal area, which covers the density.
//!
//! A try picks a layer and a point along it. Nearly always the layer above is wider than that, so the point is under the
//! curve. Otherwise it has *missed*: it lies in the layer's wedge, or beyond the base in the tail, and needs a height
//! to compare with the curve. That height, and a new try if the point is above the curve, come from one
//! [retry](super::retries), so they never move the stream.
//!
//! Marsaglia and Tsang, "The ziggurat method for generating random variables" (2000). Layer, sign and size have separate
//! bits, as Doornik advises (2005).

use super::{Floats, Single, retries};
use crate::distribution::math::coefficients::*;
use crate::distribution::resolution::Detail;

/// A share's top bits are its layer, and the next one is its sign.
pub const LAYER_BITS: u32 = 10;
pub const LAYERS: usize = 1 << LAYER_BITS;
/// With coarser words than these, the sizes would have too few bits.
pub const DETAIL: Detail = Detail::Values(1 << 30);

pub struct Ziggurat {
    /// Otherwise it is the exponential's, whose variates have no sign.
    pub is_normal: bool,
    /// The width of each layer, and then 0. The base is wider than its rectangle by the area over the tail.
    pub edges: [f64; LAYERS + 1],
    pub single_edges: [f32; LAYERS + 1],
    /// Where each layer starts, and where the last ends.
    pub heights: [f64; LAYERS + 1],
}

pub static NORMAL: Ziggurat = Ziggurat::new(true, &NORMAL_EDGES, NORMAL_LAYER_AREA);
pub static EXPONENTIAL: Ziggurat = Ziggurat::new(false, &EXPONENTIAL_EDGES, EXPONENTIAL_LAYER_AREA);

/// A try's bits: a word for `f32`, and two for `f64`, the low one first.
#[derive(Clone, Copy)]
pub struct Try {
    pub bits: u64,
    pub is_single: bool,
}

/// How many of a try's lowest bits are its size.
pub const fn size_bits(is_single: bool) -> u32 {
    if is_single { 31 - LAYER_BITS } else { 52 }
}

impl Try {
    #[inline(always)]
    fn layer_and_sign(self) -> usize {
        (self.bits >> (if self.is_single { 31 } else { 63 } - LAYER_BITS)) as usize % (2 * LAYERS)
    }

    #[inline(always)]
    fn layer(self) -> usize {
        self.layer_and_sign() / 2
    }

    /// The middle of a step between 0 and 1, which the sample type holds exactly.
    #[inline(always)]
    fn size(self) -> f64 {
        let steps = 1u64 << size_bits(self.is_single);
        ((self.bits % steps) as i64 as f64 + 0.5) / steps as f64
    }

    /// A uniform for the height of a miss, and the next try, from the two halves of a retry's block.
    #[inline(always)]
    pub fn of_retry([first, second]: [u64; 2], is_single: bool) -> (f64, Self) {
        let digits = if is_single { 24 } else { 53 };
        let bits = if is_single { second >> 32 } else { second };
        ((first >> (64 - digits)) as i64 as f64 / (1u64 << digits) as f64, Self { bits, is_single })
    }
}

impl Ziggurat {
    const fn new(is_normal: bool, edges: &[f64; LAYERS + 1], area: f64) -> Self {
        let (mut single_edges, mut heights, mut layer) = ([0.0; _], [0.0; _], 0);
        while layer < LAYERS {
            single_edges[layer] = edges[layer] as f32;
            heights[layer + 1] = heights[layer] + area / edges[layer];
            layer += 1;
        }
        Self { is_normal, edges: *edges, single_edges, heights }
    }

    /// The mean of the exponential that covers the tail.
    fn tail_scale(&self) -> f64 {
        if self.is_normal { 1.0 / self.edges[1] } else { 1.0 }
    }

    /// A bound on the variates, if no standard exponential exceeds `depth`.
    pub fn reach(&self, depth: f64) -> f64 {
        self.edges[1] + depth * self.tail_scale()
    }

    /// The try's point without its sign, and whether it is sure to be under the curve.
    #[inline(always)]
    pub fn point(&self, this: Try) -> (f64, bool) {
        let (layer, size) = (this.layer(), this.size());
        if this.is_single {
            let x = size as f32 * self.single_edges[layer];
            return (x.into(), x < self.single_edges[layer + 1]);
        }
        let x = size * self.edges[layer];
        (x, x < self.edges[layer + 1])
    }

    #[inline(always)]
    pub fn signed(&self, this: Try, x: f64) -> f64 {
        f64::from_bits(x.to_bits() | u64::from(self.is_normal & (this.layer_and_sign() % 2 == 1)) << 63)
    }

    /// What [`Self::judge`] needs to know of a miss, beside its uniform.
    #[inline(always)]
    pub fn miss(&self, this: Try) -> [f64; 4] {
        let layer = this.layer();
        [this.size(), self.edges[layer], self.heights[layer], self.heights[layer + 1]]
    }

    /// The point of a miss if the uniform puts it under the curve, and otherwise NaN.
    #[inline(always)]
    pub fn judge<F: Floats>(&self, [size, edge, bottom, top]: [F; 4], uniform: F) -> F {
        let (x, y) = (size * edge, (top - bottom) * uniform + bottom);
        // Only the base starts at height 0. What is left of it beyond the point, as a part of its piece for the tail,
        // is a uniform. That is inverted, and is then also the height of the tail's cover.
        let [x, y] = (-bottom).unless_below(
            0.0,
            [x, y],
            #[inline(always)]
            || {
                let (zero, rest) = (x.constant(0.0), (-size + 1.0) * (self.edges[0] / self.tail_scale()));
                let beyond = rest.neg_ln() * self.tail_scale() + self.edges[1];
                [zero.if_below(bottom, x, beyond), zero.if_below(bottom, y, y * rest)]
            },
        );
        let logarithm = if self.is_normal { x * x * -0.5 } else { -x };
        y.if_below(logarithm.exp(), x, x.constant(f64::NAN))
    }

    /// The definition of the variate of a draw with this share and position.
    pub fn variate(&self, share: Try, position: u64) -> f64 {
        let (mut this, mut retry) = (share, 0);
        loop {
            if let (x, true) = self.point(this) {
                return self.signed(this, x);
            }
            let block = bytemuck::cast(retries::words(share.bits, position, retry, 0));
            let ((uniform, next), miss) = (Try::of_retry(block, share.is_single), self.miss(this));
            let x = match share.is_single {
                true => self.judge(miss.map(|x| Single(x as f32)), Single(uniform as f32)).0.into(),
                false => self.judge(miss, uniform),
            };
            if !x.is_nan() {
                return self.signed(this, x);
            }
            (this, retry) = (next, retry + 1);
        }
    }
}

#[cfg(test)]
mod tests;
