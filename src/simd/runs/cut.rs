//! Parts of short rows, laid end to end.

use fearless_simd::prelude::*;

use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::pack::{Pack, U32, each};

/// Fills `out` with the first `length` words of each row of `width`.
pub fn keep_starts(target: Target, rows: &[u32], width: usize, length: usize, out: &mut [u32]) {
    let done = dispatch!(target, simd => match (width, length) {
        (2, 1) => in_lanes::<_, 2, 1>(simd, 1, rows, out),
        (4, 1) => in_lanes::<_, 4, 1>(simd, 1, rows, out),
        (4, 2) => in_lanes::<_, 2, 1>(simd, 2, rows, out),
        (4, 3) => in_lanes::<_, 4, 3>(simd, 1, rows, out),
        (8, 6) => in_lanes::<_, 4, 3>(simd, 2, rows, out),
        _ => 0,
    });
    if let count @ 1.. = out.len() / length - done {
        let rest = &rows[done * width..][..count * width];
        cut_from_each(rest, std::iter::repeat_n(0, count), &mut out[done * length..]);
    }
}

/// Keeps the first `K` of every `WIDTH` units of so many words, in as many rows as fill whole vectors. It returns their
/// number.
#[inline(always)]
fn in_lanes<S: Isa, const WIDTH: usize, const K: usize>(
    simd: S,
    unit: usize,
    rows: &[u32],
    out: &mut [u32],
) -> usize {
    let groups = rows.chunks_exact(WIDTH * S::LANES).zip(out.chunks_exact_mut(K * S::LANES));
    let done = groups.len() * S::LANES / unit;
    for (rows, out) in groups {
        let rows = U32::<S, WIDTH>::load(simd, rows);
        U32::<S, K>(each!(k => gather(rows, #[inline(always)] |lane| {
            let word = k * S::LANES + lane;
            word / (K * unit) * WIDTH * unit + word % (K * unit)
        })))
        .store(out);
    }
    done
}

/// A vector of words from anywhere in a pack. Their places are constants, so the compiler finds a shuffle or two for them.
#[inline(always)]
fn gather<S: Isa, const K: usize>(pack: U32<S, K>, place_of: impl Fn(usize) -> usize) -> S::u32s {
    let parts: [S::u32s; K] = each!(k => {
        let bytes = S::u32s::from_fn(pack.simd(), #[inline(always)] |lane| match place_of(lane).wrapping_sub(k * S::LANES) {
            place if place < S::LANES => 0x0302_0100 + 0x0404_0404 * place as u32,
            _ => u32::MAX,
        });
        pack.0[k].swizzle_dyn_precise(bytes.to_bytes())
    });
    parts.into_iter().fold(
        pack.constant(0).0[0],
        #[inline(always)]
        |all, part| all | part,
    )
}

/// Both slices are a row for each offset. Each row of `out` gets as much of its own as fits, from that offset.
pub fn cut_from_each<V: Copy>(rows: &[V], offsets: impl ExactSizeIterator<Item = usize>, out: &mut [V]) {
    let (width, length) = (rows.len() / offsets.len(), out.len() / offsets.len());
    let rows = rows.chunks_exact(width).zip(offsets);
    // A copy of known length is a move or two, and any other is a call.
    macro_rules! copy {
        ($length:expr) => {
            for (part, (row, offset)) in out.chunks_exact_mut($length).zip(rows) {
                part.copy_from_slice(&row[offset..][..$length]);
            }
        };
    }
    match length {
        1 => copy!(1),
        2 => copy!(2),
        3 => copy!(3),
        4 => copy!(4),
        6 => copy!(6),
        8 => copy!(8),
        _ => copy!(length),
    }
}
