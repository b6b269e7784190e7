//! LFSR113 in lanes: each lane jumps to its own segment of the block and steps through it.

use std::sync::LazyLock;

use crate::generator::Engine;
use crate::generator::lfsr113::{COMPONENTS, Component, Lfsr113};
use crate::simd::BulkEngine;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::pack::{Pack, U32};

const SEGMENT: usize = 64;
const MOST_LANES: usize = 16;

/// For each component, every lane's jump polynomial.
static POLYNOMIALS: LazyLock<[[u32; MOST_LANES]; 4]> = LazyLock::new(|| COMPONENTS.map(lane_polynomials));

/// Bit by bit, since a fill may not allocate.
fn lane_polynomials(Component { k, q, s }: Component) -> [u32; MOST_LANES] {
    let times_x =
        |power: u32, _| if power >> (k - 1) == 1 { power << 1 ^ 1 << k ^ 1 << q ^ 1 } else { power << 1 };
    let mut polynomials = [1; MOST_LANES];
    for lane in 1..MOST_LANES {
        polynomials[lane] = (0..s * SEGMENT as u32).fold(polynomials[lane - 1], times_x);
    }
    polynomials
}

impl BulkEngine for Lfsr113 {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        let done = dispatch!(target, simd => fill(simd, self, out));
        out[done..].fill_with(|| self.next_output() as u32);
    }
}

/// Fills as much of `out` as whole segments cover, and returns that length.
#[inline(always)]
fn fill<S: Isa>(simd: S, engine: &mut Lfsr113, out: &mut [u32]) -> usize {
    for block in out.chunks_exact_mut(S::LANES * SEGMENT) {
        let mut windows = [U32::<S, 1>::splat(simd, 0); 4];
        for (index, component) in COMPONENTS.into_iter().enumerate() {
            let (terms, mut window) = (U32::<S, 1>::load(simd, &POLYNOMIALS[index]), engine.windows[index]);
            for bit in 0..component.k {
                windows[index] = terms.if_bit(1 << bit, windows[index] ^ window, windows[index]);
                window = component.slide(window);
            }
        }
        let mut rows = [[0; MOST_LANES]; SEGMENT];
        for row in &mut rows {
            for (z, component @ Component { k, q, s }) in windows.iter_mut().zip(COMPONENTS) {
                *z = (*z & component.mask()) << s ^ (*z << q ^ *z) >> (k - s);
            }
            (windows[0] ^ windows[1] ^ windows[2] ^ windows[3]).store(row);
        }
        for (lane, segment) in block.as_chunks_mut::<SEGMENT>().0.iter_mut().enumerate().take(MOST_LANES) {
            segment.iter_mut().zip(&rows).for_each(|(output, row)| *output = row[lane]);
        }
        for (own, window) in engine.windows.iter_mut().zip(windows) {
            *own = window.0[0][S::LANES - 1];
        }
    }
    out.len() - out.len() % (S::LANES * SEGMENT)
}
