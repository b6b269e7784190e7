//! The ziggurat's variates in lanes.
//!
//! One loop makes the first try of every draw of a block, and marks the few that miss. Those are then judged together,
//! which fills a vector or two. The next try of a rejected one needs no lanes, and if that misses too, the draw is left
//! to the scalar definition.

use bytemuck::{cast, cast_slice};
use fearless_simd::prelude::*;

use super::retry_queue::retry_blocks;
use super::variates::InLanes;
use crate::distribution::formula::ziggurat::{LAYER_BITS, Try, Ziggurat, size_bits};
use crate::distribution::inputs::Places;
use crate::distribution::sample::{from_f64, to_bits};
use crate::simd::BLOCK_BYTES;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::loops::put_what_fits;
use crate::simd::machine::out::Out;
use crate::simd::pack::{F32, F64, Pack, U32, U64, each};

/// The draws that share a word of marks.
const RUN: usize = 64;
/// The most misses that are judged together. A block has about a dozen.
const BATCH: usize = 32;

/// Fills `out`, which is at most a block, from the bits of as many shares. Those must hold the last run whole. The draws
/// are a fill's from the `first` on. This stores to some elements twice, so it never streams.
pub fn fill<T: InLanes>(
    target: Target,
    ziggurat: &Ziggurat,
    shares: &[T],
    (places, first): (Places<'_>, usize),
    mut out: Out<'_, T>,
) {
    let (mut misses, tries) = (Misses { marks: [0; _], marked_runs: 0 }, out.cached());
    dispatch!(target, simd, K = [4, 2] => match ziggurat.is_normal {
        true => first_tries::<_, T::Pack<_, K>, true>(simd, ziggurat, shares, tries, &mut misses),
        false => first_tries::<_, T::Pack<_, K>, false>(simd, ziggurat, shares, tries, &mut misses),
    });
    let (out, mut draws) = (out.into_slice(), [0; BATCH]);
    while misses.marked_runs != 0 {
        let count = draws.iter_mut().zip(&mut misses).map(|(slot, draw)| *slot = draw).count();
        settle(target, ziggurat, shares, &draws[..count], |draw| places.of(first + draw), out);
    }
}

/// The draws of a block whose first try missed.
struct Misses {
    marks: [u64; BLOCK_BYTES / size_of::<f32>() / RUN],
    /// A bit for each run that has any, so that listing them takes no branch that could be mispredicted.
    marked_runs: u64,
}

impl Iterator for Misses {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let run = self.marked_runs.trailing_zeros() as usize;
        let marks = self.marks.get_mut(run)?;
        let draw = run * RUN + marks.trailing_zeros() as usize;
        *marks &= *marks - 1;
        self.marked_runs ^= u64::from(*marks == 0) << run;
        Some(draw)
    }
}

#[inline(always)]
fn first_tries<S: Isa, P: Layered<S>, const IS_SIGNED: bool>(
    simd: S,
    ziggurat: &Ziggurat,
    shares: &[P::Element],
    mut out: Out<'_, P::Element>,
    misses: &mut Misses,
) {
    for (run, shares) in shares.as_chunks::<RUN>().0[..out.len().div_ceil(RUN)].iter().enumerate() {
        let (mut marks, wanted) = (0, u64::MAX >> RUN.saturating_sub(out.len()));
        for (index, shares) in shares.chunks_exact(P::LEN).enumerate() {
            let (points, missed) = P::points::<IS_SIGNED>(simd, ziggurat, shares);
            put_what_fits(points, &mut out);
            marks |= missed << (index * P::LEN);
        }
        misses.marks[run] = marks & wanted;
        misses.marked_runs |= u64::from(marks & wanted != 0) << run;
    }
}

/// Replaces the points of these draws by their variates.
#[inline(always)]
fn settle<T: InLanes>(
    target: Target,
    ziggurat: &Ziggurat,
    shares: &[T],
    draws: &[usize],
    position_of: impl Fn(usize) -> u64,
    out: &mut [T],
) {
    let (is_single, [mut keys, mut positions], mut blocks) =
        (size_of::<T>() == 4, [[0; BATCH]; 2], [[0; 2]; BATCH]);
    // The slots that are not used lie in no tail.
    let (mut columns, mut uniforms) = ([[from_f64::<T>(0.5); BATCH]; 4], [T::zeroed(); BATCH]);
    for (slot, &draw) in (0..BATCH).zip(draws) {
        (keys[slot], positions[slot]) = (to_bits(shares[draw]), position_of(draw));
        let miss = ziggurat.miss(Try { bits: keys[slot], is_single });
        columns.iter_mut().zip(miss).for_each(|(column, value)| column[slot] = from_f64(value));
    }
    retry_blocks(target, &keys, &positions, 0, draws.len(), &mut blocks);
    for (uniform, &block) in uniforms.iter_mut().zip(&blocks[..draws.len()]) {
        *uniform = from_f64(Try::of_retry(block, is_single).0);
    }
    let mut points = uniforms;
    dispatch!(target, simd, K = [2, 2] => {
        for first in (0..draws.len()).step_by(T::Pack::<_, K>::splat(simd, T::zeroed()).lanes()) {
            let [size, edge, bottom, top] = &columns;
            let miss = [
                T::Pack::<_, K>::load(simd, &size[first..]),
                Pack::load(simd, &edge[first..]),
                Pack::load(simd, &bottom[first..]),
                Pack::load(simd, &top[first..]),
            ];
            ziggurat.judge(miss, Pack::load(simd, &uniforms[first..])).store(&mut points[first..]);
        }
    });
    for (slot, &draw) in (0..BATCH).zip(draws) {
        let (share, next) = (Try { bits: keys[slot], is_single }, Try::of_retry(blocks[slot], is_single).1);
        let (point, (next_point, is_sure)): (f64, _) = (points[slot].into(), ziggurat.point(next));
        // Half are rejected, so this must not be a branch.
        let (this, x) = std::hint::select_unpredictable(point.is_nan(), (next, next_point), (share, point));
        let is_open = point.is_nan() & !is_sure;
        out[draw] = from_f64(if is_open {
            ziggurat.variate(share, positions[slot])
        } else {
            ziggurat.signed(this, x)
        });
    }
}

pub trait Layered<S: Isa>: Pack<S> {
    /// [`Ziggurat::point`] of a pack of tries, with a bit for each that missed.
    ///
    /// The layers are read from memory one by one, since they are addresses. A size goes into the mantissa of a power of
    /// two, which is taken off again with all but half a step.
    fn points<const IS_SIGNED: bool>(simd: S, ziggurat: &Ziggurat, tries: &[Self::Element]) -> (Self, u64);
}

impl<S: Isa, const K: usize> Layered<S> for F64<S, K> {
    #[inline(always)]
    fn points<const IS_SIGNED: bool>(simd: S, ziggurat: &Ziggurat, tries: &[f64]) -> (Self, u64) {
        let (tries, lanes): (&[u64], _) = (cast_slice(&tries[..Self::LEN]), Self::LEN / K);
        let pairs = each!(k => simd.gather_pairs(#[inline(always)] |lane| {
            let layer = (tries[k * lanes + lane] >> (64 - LAYER_BITS)) as usize;
            *ziggurat.edges[layer..].first_chunk().expect("a layer has one above it")
        }));
        let (bits, steps) = (U64::<S, K>::load(simd, tries), 1u64 << size_bits(false));
        let size = (bits & (steps - 1) | 1f64.to_bits()).as_float() - (1.0 - 0.5 / steps as f64);
        let x = size * Self(each!(k => pairs[k].0));
        (
            if IS_SIGNED { x.flip_signs(bits << LAYER_BITS) } else { x },
            x.not_below(Self(each!(k => pairs[k].1))),
        )
    }
}

impl<S: Isa, const K: usize> Layered<S> for F32<S, K> {
    #[inline(always)]
    fn points<const IS_SIGNED: bool>(simd: S, ziggurat: &Ziggurat, tries: &[f32]) -> (Self, u64) {
        let tries: &[u32] = cast_slice(&tries[..Self::LEN]);
        macro_rules! pairs_from {
            // The first or the last two lanes of each block.
            ($start:literal) => {
                U64::<S, K>(each!(k => S::u64s::from_fn(simd, #[inline(always)] |pair| {
                    let layer = (tries[k * S::LANES + pair / 2 * 4 + pair % 2 + $start] >> (32 - LAYER_BITS)) as usize;
                    cast::<[f32; 2], _>(*ziggurat.single_edges[layer..].first_chunk().expect("a layer has one above it"))
                })))
            };
        }
        let (edges, bounds) = pairs_from!(0).as_u32().unzip(pairs_from!(2).as_u32());
        let (bits, steps) = (U32::<S, K>::load(simd, tries), 1u32 << size_bits(true));
        let size = (bits & (steps - 1) | 4f32.to_bits()).as_float() - (4.0 - 0.5 / steps as f32);
        let x = size * edges.as_float();
        (if IS_SIGNED { x.flip_signs(bits << LAYER_BITS) } else { x }, x.not_below(bounds.as_float()))
    }
}
