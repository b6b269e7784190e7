//! Scrambled points, moved off the grid that all scramblings share.
//!
//! Sobol coordinates are multiples of 2^-32, and f32 uniforms of 2^-24. Each is half a step too low on
//! average, in every scrambling alike, so their spread cannot show it. Adding a random part of a step
//! to each dimension takes that bias away, and what is left of it differs between scramblings.

use std::sync::Arc;

use num_bigint::BigUint;

use super::source::Source;
use crate::generator::Engine;
use crate::generator::format::{BELOW_ONE, Format, UNIT_53, UniformRule};
use crate::generator::quasi::Scrambling;
use crate::simd::BulkEngine;
use crate::simd::level::{Target, dispatch};
use crate::simd::machine::out::Out;
use crate::simd::product::Product;

/// Offsets are repeated for at least this many values, so that they can be added in lanes.
const LEAST_RUN: usize = 256;
/// No scrambling uses these bits of a dimension.
const OFFSET_INDEX: u32 = 1 << 31;

/// The grid that the samples would lie on.
#[derive(Clone, Copy, PartialEq)]
pub enum Grid {
    /// That of 32-bit outputs, within an f64 uniform.
    Outputs,
    /// That of an f32 uniform, within a word.
    Units,
}

#[derive(Clone)]
pub struct Dithered {
    points: Box<dyn Source>,
    grid: Grid,
    /// Random bits for each dimension, over a whole number of points.
    offsets: Arc<[u32]>,
    next: usize,
}

impl Dithered {
    /// `points` is a scrambled sequence whose state is `state`.
    pub fn new(points: Box<dyn Source>, [_, dimension, seed, number]: [u64; 4], grid: Grid) -> Self {
        let dimensions = points.format().dimensions.unwrap_or(1);
        let offset = |index: usize| Scrambling([seed, number]).bits(index % dimensions, OFFSET_INDEX) as u32;
        let offsets = (0..LEAST_RUN.next_multiple_of(dimensions)).map(offset).collect();
        Self { points, grid, offsets, next: dimension as usize }
    }

    #[inline(always)]
    fn add<T: Copy>(&mut self, mut values: &mut [T], moved: impl Fn(T, u32) -> T) {
        while !values.is_empty() {
            let offsets = &self.offsets[self.next..];
            let (run, rest) = values.split_at_mut(offsets.len().min(values.len()));
            run.iter_mut().zip(offsets).for_each(|(value, &offset)| *value = moved(*value, offset));
            (self.next, values) = ((self.next + run.len()) % self.offsets.len(), rest);
        }
    }
}

#[inline(always)]
fn moved_word(word: u32, offset: u32) -> u32 {
    word.saturating_add(offset >> 24)
}

/// The offset fills the 21 bits that the uniform has below its output's.
#[inline(always)]
fn moved_uniform(uniform: f64, offset: u32) -> f64 {
    (uniform + f64::from((offset >> 11) as i32) * UNIT_53).min(BELOW_ONE)
}

impl Engine for Dithered {
    fn next_output(&mut self) -> u64 {
        let (format, offset) = (self.points.format(), self.offsets[self.next]);
        self.next = (self.next + 1) % self.offsets.len();
        match self.grid {
            Grid::Outputs => moved_uniform(format.uniform(|| self.points.next_output()), offset).to_bits(),
            Grid::Units => moved_word(format.word(self.points.next_output()), offset).into(),
        }
    }

    fn jump(&mut self, distance: &BigUint) {
        self.points.jump(distance);
        self.next = ((distance + self.next) % self.offsets.len()).try_into().unwrap_or(0);
    }

    fn format(&self) -> Format {
        let format = match self.grid {
            Grid::Outputs => Format::new(1f64.to_bits().into(), UniformRule::FloatBits),
            Grid::Units => Format::ratio(1 << 32),
        };
        Format { dimensions: self.points.format().dimensions, ..format }
    }

    fn state(&self) -> Vec<u64> {
        self.points.state()
    }
}

impl BulkEngine for Dithered {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        self.points.make(target, &Product::Words, Out::plain(out));
        dispatch!(target, simd => self.add(out, moved_word));
    }

    fn wide_outputs(&mut self, target: Target, out: &mut [u64]) {
        self.points.make(target, &Product::Uniforms(None), Out::plain(out).cast());
        dispatch!(target, simd => self.add(bytemuck::cast_slice_mut(out), moved_uniform));
    }
}

#[cfg(feature = "gpu")]
impl crate::gpu::GeneratorShader for Dithered {}
