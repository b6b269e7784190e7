//! MRG32k3a in lanes: each lane jumps to its own segment of the block and steps through it.
//!
//! - The arithmetic is exact in f64. A step is p = ax − bx′ + offset, then p − m · round(p / m).
//! - That leaves residues in (−m/2, m/2). Both components are stored less a centre, which makes
//!   the second one's residue the published one, so one conditional addition finishes the output.
//! - Lanes start from a table of matrix powers, with the state split in 16-bit halves to keep the
//!   products exact.
//! - Each lane stores 16 bytes at a time to its segment. They pass through memory, a round late, so
//!   that putting them in order takes load and store units rather than the busy arithmetic ones.

use std::sync::LazyLock;

use crate::algebra::matrix::Matrix;
use crate::distribution::math::ROUNDER;
use crate::generator::Engine;
use crate::generator::mrg32k3a::{A12, A13, A21, A23, FIRST_SQUARES, M1, M2, Mrg32k3a, NORM, SECOND_SQUARES};
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::machine::out::Out;
use crate::simd::pack::{F64, Pack, U64};
use crate::simd::product::Product;
use crate::simd::{BulkEngine, convert};

const K: usize = 2;
const MOST_LANES: usize = 16;
/// The first centre is 1 larger, so that the difference of the components is the output less 1.
const CENTRES: [u64; 2] = [M2 / 2 + 1, M2 / 2];
/// Segment lengths. Longer ones pay for the lanes' start better, but past 128 the lanes' stores
/// crowd into too few cache sets. Shorter ones fit what is left.
const SEGMENTS: [usize; 3] = [128, 64, 16];

/// For each component, row and column: the entry of every lane's jump matrix.
type Starts = [[[[f64; MOST_LANES]; 3]; 3]; 2];
static STARTS: LazyLock<[Starts; 3]> = LazyLock::new(|| {
    let starts = |bits: usize| [lane_matrices(&FIRST_SQUARES[bits]), lane_matrices(&SECOND_SQUARES[bits])];
    SEGMENTS.map(|length| starts(length.ilog2() as usize))
});

fn lane_matrices<const M: u64>(segment: &Matrix<M>) -> [[[f64; MOST_LANES]; 3]; 3] {
    let mut powers = [Matrix::IDENTITY; MOST_LANES];
    for lane in 1..MOST_LANES {
        powers[lane] = powers[lane - 1].times(segment);
    }
    std::array::from_fn(|row| std::array::from_fn(|column| powers.map(|power| power.0[row][column] as f64)))
}

impl BulkEngine for Mrg32k3a {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        let rest = dispatch!(target, simd => fill::<_, Integers<false>>(simd, self, out));
        out[rest..].fill_with(|| self.next_output() as u32);
    }

    fn make(&mut self, target: Target, product: &Product, out: Out<'_, u32>) {
        match *product {
            Product::Words => convert::in_blocks(target, out, &mut |out| {
                let rest = dispatch!(target, simd => fill::<_, Integers<true>>(simd, self, out));
                out[rest..].fill_with(|| ((self.next_output() << 32) / (M1 + 1)) as u32);
            }),
            Product::Uniforms(None) => convert::in_blocks(target, out, &mut |out| {
                let out = bytemuck::cast_slice_mut(out);
                let rest = dispatch!(target, simd => fill::<_, Uniforms>(simd, self, out));
                out[rest..].fill_with(|| self.next_output() as f64 * NORM);
            }),
            _ => convert::make(self, target, product, out),
        }
    }
}

/// What each lane makes of its outputs, 64 bits at a time.
trait Yield {
    type Element: bytemuck::Pod;

    fn next<S: Isa>(state: &mut State<S>) -> U64<S, K>;
}

struct Uniforms;

impl Yield for Uniforms {
    type Element = f64;

    #[inline(always)]
    fn next<S: Isa>(state: &mut State<S>) -> U64<S, K> {
        let below = state.step();
        if S::FUSED {
            below.mul_add(below.constant(NORM), below.constant(NORM))
        } else {
            (below + 1.0) * NORM
        }
        .to_bits()
    }
}

/// Two outputs, or two words if `SCALED`.
struct Integers<const SCALED: bool>;

impl<const SCALED: bool> Integers<SCALED> {
    /// The integer is in the low half of each lane.
    #[inline(always)]
    fn one<S: Isa>(state: &mut State<S>) -> U64<S, K> {
        // A word is z + ⌊z · EXCESS⌋. The fractions are multiples of about 2^-28, so rounding to
        // nearest gives the floor once a little less than ½ is taken off.
        const EXCESS: f64 = 208.0 / (M1 + 1) as f64;
        const NEARLY_HALF: f64 = (0.5 - 1.0 / (1u64 << 30) as f64) / EXCESS;
        let below = state.step();
        let integer = below + (ROUNDER + 1.0);
        if SCALED { rounded_product(below - (NEARLY_HALF - 1.0), EXCESS, integer) } else { integer }.to_bits()
    }
}

impl<const SCALED: bool> Yield for Integers<SCALED> {
    type Element = u32;

    #[inline(always)]
    fn next<S: Isa>(state: &mut State<S>) -> U64<S, K> {
        Self::one(state) & 0xFFFF_FFFF | Self::one(state) << 32
    }
}

/// x · factor + integer, where the sum's rounding swamps the product's.
#[inline(always)]
fn rounded_product<S: Isa>(x: F64<S, K>, factor: f64, integer: F64<S, K>) -> F64<S, K> {
    x.exact_mul_add(factor, integer)
}

/// The residue of an integer p nearest to zero, for |p| ≤ (A12 + A13) · 2^31.
///
/// The rounded 1/m misplaces p/m by less than 1/(2m) for both moduli, so a fused quotient is
/// always the nearest one. Without fusing it can be one off, at the very ends of the range.
#[inline(always)]
fn reduce<S: Isa>(p: F64<S, K>, modulus: u64) -> F64<S, K> {
    let m = modulus as f64;
    let quotient = rounded_product(p, 1.0 / m, p.constant(ROUNDER)) - ROUNDER;
    let residue = quotient.exact_mul_add(-m, p);
    if S::FUSED {
        return residue;
    }
    let raised = residue.if_below(p.constant(-m / 2.0), residue + m, residue);
    raised.if_below(p.constant(m / 2.0), raised, raised - m)
}

/// The last three values of both components, oldest first, less their centres.
struct State<S: Isa> {
    first: [F64<S, K>; 3],
    second: [F64<S, K>; 3],
}

impl<S: Isa> State<S> {
    /// It runs once for each block, so all the loops share one copy.
    #[inline(never)]
    fn new(simd: S, engine: &Mrg32k3a, starts: &Starts) -> Self {
        simd.vectorize(
            #[inline(always)]
            || Self::of_lanes(simd, engine, starts),
        )
    }

    #[inline(always)]
    fn of_lanes(simd: S, engine: &Mrg32k3a, starts: &Starts) -> Self {
        let mut state = Self { first: [F64::splat(simd, 0.0); 3], second: [F64::splat(simd, 0.0); 3] };
        for (row, (first, second)) in starts[0].iter().zip(&starts[1]).enumerate() {
            state.first[row] = Self::start(simd, first, engine.first, M1, CENTRES[0]);
            state.second[row] = Self::start(simd, second, engine.second, M2, CENTRES[1]);
        }
        state
    }

    /// One row of every lane's matrix, times the state.
    #[inline(always)]
    fn start(simd: S, row: &[[f64; MOST_LANES]; 3], state: [u64; 3], modulus: u64, centre: u64) -> F64<S, K> {
        let (mut high, mut low) = (F64::splat(simd, 0.0), F64::splat(simd, -(centre as f64)));
        for (entries, value) in row.iter().zip(state) {
            let entries = F64::load(simd, entries);
            high = entries.exact_mul_add(f64::from((value >> 16) as u16), high);
            low = entries.exact_mul_add(f64::from(value as u16), low);
        }
        reduce(reduce(high, modulus).exact_mul_add(65536.0, low), modulus)
    }

    /// The next output of each lane, less 1.
    #[inline(always)]
    fn step(&mut self) -> F64<S, K> {
        /// What storing values less the centre adds to ax − bx′.
        const fn offset(a: u64, b: u64, m: u64, centre: u64) -> f64 {
            let half = (m / 2) as i64;
            (((a as i64 - b as i64 - 1) * centre as i64 + half).rem_euclid(m as i64) - half) as f64
        }
        let ([x3, x2, x1], [y3, y2, y1]) = (self.first, self.second);
        let older = x3.exact_mul_add(-(A13 as f64), x3.constant(offset(A12, A13, M1, CENTRES[0])));
        let x = reduce(x2.exact_mul_add(A12 as f64, older), M1);
        let older = y3.exact_mul_add(-(A23 as f64), y3.constant(offset(A21, A23, M2, CENTRES[1])));
        let y = reduce(y1.exact_mul_add(A21 as f64, older), M2);
        (self.first, self.second) = ([x2, x1, x], [y2, y1, y]);
        (x - y).plus_if_negative(M1 as f64)
    }

    /// The last lane, whose segment ends the block.
    #[inline(always)]
    fn end(&self) -> Mrg32k3a {
        let mut engine = Mrg32k3a { first: [0; 3], second: [0; 3] };
        for age in 0..3 {
            let last = S::LANES / 2 - 1;
            engine.first[age] =
                (self.first[age].0[K - 1][last] as i64 + (CENTRES[0] + M1) as i64) as u64 % M1;
            engine.second[age] = (self.second[age].0[K - 1][last] as i64 + CENTRES[1] as i64) as u64;
        }
        engine
    }
}

/// Fills as much of `out` as whole segments cover, and returns that length.
#[inline(always)]
fn fill<S: Isa, P: Yield>(simd: S, engine: &mut Mrg32k3a, out: &mut [P::Element]) -> usize {
    let [long, medium, short] = &*STARTS;
    let mut done = fill_blocks::<S, P, { SEGMENTS[0] }>(simd, engine, long, out);
    // Below AVX2 the rest is stepped, which is about as fast and saves compiling two more loops.
    if const { !S::FUSED } {
        return done;
    }
    done += fill_blocks::<S, P, { SEGMENTS[1] }>(simd, engine, medium, &mut out[done..]);
    done + fill_blocks::<S, P, { SEGMENTS[2] }>(simd, engine, short, &mut out[done..])
}

#[inline(always)]
fn fill_blocks<S: Isa, P: Yield, const SEGMENT: usize>(
    simd: S,
    engine: &mut Mrg32k3a,
    starts: &Starts,
    out: &mut [P::Element],
) -> usize {
    let (lanes, columns) = (F64::<S, K>::LEN, SEGMENT * size_of::<P::Element>() / 16);
    for block in out.chunks_exact_mut(lanes * SEGMENT) {
        let block: &mut [[u32; 4]] = &mut bytemuck::cast_slice_mut(block)[..lanes * columns];
        // The call's own result has an address, so the loop would keep it in memory. A copy stays in registers.
        let start = State::new(simd, engine, starts);
        let mut state = State { first: start.first, second: start.second };
        let mut waiting = Waiting([[0; 2 * MOST_LANES]; 2]);
        for column in 0..columns {
            let (even, odd) = P::next(&mut state).zip(P::next(&mut state));
            // In the first round this writes zeros, which the second overwrites.
            waiting.scatter(lanes, columns, column.saturating_sub(1), block);
            even.as_u32().store(&mut waiting.0[0]);
            odd.as_u32().store(&mut waiting.0[1]);
            std::hint::black_box(&mut waiting);
        }
        waiting.scatter(lanes, columns, columns - 1, block);
        *engine = state.end();
    }
    out.len() - out.len() % (lanes * SEGMENT)
}

/// 16 bytes for each even lane, and for each odd lane.
#[repr(align(64))]
struct Waiting([[u32; 2 * MOST_LANES]; 2]);

impl Waiting {
    #[inline(always)]
    fn scatter(&self, lanes: usize, columns: usize, column: usize, block: &mut [[u32; 4]]) {
        for lane in 0..lanes {
            block[lane * columns + column % columns] = self.0[lane % 2].as_chunks().0[lane / 2];
        }
    }
}
