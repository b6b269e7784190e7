//! Outputs to words and uniforms, in lanes: the rules of `generator::format`.

use bytemuck::cast_slice_mut;

use super::isa::Isa;
use super::level::{Target, dispatch};
use super::loops::{map_into, map_lanes};
use super::machine::out::Out;
use super::math::{uniform_f64, unit_f32};
use super::pack::{F64, U32, U64};
use super::product::{Product, stretched};
use super::{BLOCK_BYTES, BulkEngine};
use crate::distribution::uniform::Stretch;
use crate::generator::format::{BELOW_ONE, UniformRule};

/// Outputs that change width pass through a buffer of this many.
const STAGE: usize = 256;

pub const MERSENNE_31: u32 = (1 << 31) - 1;

/// ⌊2^32 x / (2^31 − 1)⌋, which is 2x with x's top bit repeated below.
#[inline(always)]
pub fn mersenne_word<S: Isa, const K: usize>(x: U32<S, K>) -> U32<S, K> {
    (x + x) | x >> 30
}

/// The product in passes over one block at a time, for a generator whose own loop cannot make it.
pub fn make<E: BulkEngine + ?Sized>(engine: &mut E, target: Target, product: &Product, out: Out<'_, u32>) {
    in_blocks(target, out, &mut |block| match *product {
        Product::Words => words(engine, target, block),
        Product::Units(range) => {
            engine.make(target, &Product::Words, Out::plain(block));
            words_to_units(target, range, block);
        }
        Product::Uniforms(None) => uniforms(engine, target, cast_slice_mut(block)),
        Product::Uniforms(range) => {
            engine.make(target, &Product::Uniforms(None), Out::plain(block));
            stretch_uniforms(target, range, cast_slice_mut(block));
        }
    });
}

fn words_to_units(target: Target, range: Option<Stretch<f32>>, words: &mut [u32]) {
    map_lanes!(target, words, K = [4, 4], |words: U32<_, K>| stretched!(unit_f32(words), range).to_bits());
}

fn stretch_uniforms(target: Target, range: Option<Stretch<f64>>, uniforms: &mut [f64]) {
    map_lanes!(target, uniforms, K = [4, 4], |u: F64<_, K>| stretched!(u, range));
}

/// Fills `out` by a function that needs a block in L1: one that reads it back, or writes it out of order.
pub fn in_blocks(target: Target, out: Out<'_, u32>, fill: &mut dyn FnMut(&mut [u32])) {
    const BLOCK_WORDS: usize = BLOCK_BYTES / 4;
    #[repr(align(64))]
    struct Stage([u32; BLOCK_WORDS]);

    if !out.is_streaming() {
        return out.into_slice().chunks_mut(BLOCK_WORDS).for_each(fill);
    }
    let mut stage = Stage([0; BLOCK_WORDS]);
    for block in out.blocks(BLOCK_WORDS) {
        fill(&mut stage.0[..block.len()]);
        copy(target, &stage.0, block);
    }
}

pub fn copy(target: Target, words: &[u32], out: Out<'_, u32>) {
    dispatch!(target, simd, K = [4, 4] => map_into(simd, words, out, #[inline(always)] |words: U32<_, K>| words));
}

fn words<E: BulkEngine + ?Sized>(engine: &mut E, target: Target, out: &mut [u32]) {
    let format = engine.format();
    if !format.is_wide() {
        engine.narrow_outputs(target, out);
        return scale_to_words(target, format.modulus, out);
    }
    if format.splits_outputs()
        && let Ok(outputs) = bytemuck::try_cast_slice_mut(out)
    {
        return engine.wide_outputs(target, outputs);
    }
    let mut stage = [0; STAGE];
    for chunk in out.chunks_mut(STAGE) {
        if format.splits_outputs() {
            engine.wide_outputs(target, &mut stage[..chunk.len() / 2]);
            chunk.copy_from_slice(&cast_slice_mut(&mut stage)[..chunk.len()]);
        } else {
            engine.wide_outputs(target, &mut stage[..chunk.len()]);
            chunk.iter_mut().zip(stage).for_each(|(word, output)| *word = format.word(output));
        }
    }
}

fn scale_to_words(target: Target, modulus: u128, outputs: &mut [u32]) {
    if modulus.is_power_of_two() {
        let shift = 32 - modulus.ilog2();
        if shift > 0 {
            map_lanes!(target, outputs, K = [2, 2], |x: U32<_, K>| x << shift);
        }
    } else if modulus == MERSENNE_31.into() {
        map_lanes!(target, outputs, K = [2, 2], |x: U32<_, K>| mersenne_word(x));
    } else if modulus < 1 << 31 {
        // A product with ⌊2^64 / m⌋ falls short by at most one, which the remainder shows.
        let (m, reciprocal) = (modulus as u32, u64::MAX / modulus as u64);
        map_lanes!(target, outputs, K = [2, 2], |x: U32<_, K>| {
            let estimate = x * (reciprocal >> 32) as u32 + x.widening_mul(reciprocal as u32).1;
            (estimate * m.wrapping_neg()).if_below(x.constant(m), estimate, estimate + 1)
        });
    } else {
        outputs.iter_mut().for_each(|x| *x = ((u64::from(*x) << 32) / modulus as u64) as u32);
    }
}

/// Outputs of either width, as u64.
pub fn outputs<E: BulkEngine + ?Sized>(engine: &mut E, target: Target, out: &mut [u64]) {
    if engine.format().is_wide() {
        return engine.wide_outputs(target, out);
    }
    let mut stage = [0; 4 * STAGE];
    for chunk in out.chunks_mut(stage.len()) {
        engine.narrow_outputs(target, &mut stage[..chunk.len()]);
        widen(target, &stage, chunk);
    }
}

fn widen(target: Target, narrow: &[u32], wide: &mut [u64]) {
    dispatch!(target, simd => {
        for (wide, &narrow) in wide.iter_mut().zip(narrow) {
            *wide = narrow.into();
        }
    });
}

fn uniforms<E: BulkEngine + ?Sized>(engine: &mut E, target: Target, out: &mut [f64]) {
    let format = engine.format();
    if format.outputs_per_uniform() == 2 {
        engine.narrow_outputs(target, cast_slice_mut(out));
    } else {
        outputs(engine, target, cast_slice_mut(out));
    }
    if format.uniform == UniformRule::Ratio && format.modulus > 1 << 53 && !format.modulus.is_power_of_two() {
        return out.iter_mut().for_each(|slot| *slot = format.uniform(|| slot.to_bits()));
    }
    apply_rule(target, format.uniform, format.modulus, out);
}

/// Each element holds the one or two outputs of its uniform.
fn apply_rule(target: Target, rule: UniformRule, modulus: u128, out: &mut [f64]) {
    match rule {
        UniformRule::Top53 => map_lanes!(target, out, K = [2, 2], |x: U64<_, K>| uniform_f64(x, None)),
        UniformRule::Concatenated { first_bits } => {
            map_lanes!(target, out, K = [2, 2], |x: U64<_, K>| uniform_f64(x, Some(first_bits)));
        }
        UniformRule::FloatBits => {}
        UniformRule::Scaled(scale) => {
            map_lanes!(target, out, K = [2, 2], |x: U64<_, K>| x.to_float() * scale)
        }
        UniformRule::Ratio if modulus.is_power_of_two() => {
            let scale = 1.0 / modulus as f64;
            map_lanes!(target, out, K = [2, 2], |x: U64<_, K>| {
                let ratio = x.to_float() * scale;
                ratio.if_below(ratio.constant(1.0), ratio, ratio.constant(BELOW_ONE))
            });
        }
        UniformRule::Ratio => {
            let modulus = modulus as f64;
            map_lanes!(target, out, K = [2, 2], |x: U64<_, K>| x.to_float() / modulus);
        }
    }
}
