//! LCGs in lanes: from one state x, lane j computes A[j] x + C[j], the state j + 1 steps on.
//!
//! - Lanes are in the published order and depend on x alone, which one scalar step advances by a
//!   whole pack.
//! - A power-of-two state is kept at the top of its lane, where overflow is the reduction.
//! - A modulus below 2^31 is reduced by Shoup's method: a stored quotient ⌊2^32 A / m⌋ estimates
//!   Ax / m to within one.
//! - Other moduli step one output at a time.

#![allow(clippy::redundant_closure, reason = "only a closure can be marked for inlining")]

use crate::algebra::affine::{Affine, PowerTable, TABLE_STEPS};
use crate::generator::Engine;
use crate::generator::lcg::Lcg;
use crate::simd::BulkEngine;
use crate::simd::convert::{self, MERSENNE_31, mersenne_word};
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::loops::fill_with;
use crate::simd::machine::out::Out;
use crate::simd::math::unit_f32;
use crate::simd::pack::{Pack, U32, U64};
use crate::simd::product::{Product, stretched};

// The widest pack, of four vectors, uses the whole table.
const _: () = assert!(TABLE_STEPS == 4 * 16);

impl BulkEngine for Lcg {
    fn is_vectorised(&self) -> bool {
        self.step.m.is_power_of_two() || self.step.m < 1 << 31
    }

    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        if self.step.m.is_power_of_two() {
            let shift = 32 - self.format().modulus.ilog2();
            dispatch!(target, simd, K = [4, 4] => top_words::<_, K, _>(simd, self, Out::plain(out), #[inline(always)] |words| words >> shift));
        } else if self.is_vectorised() {
            dispatch!(target, simd, K = [4, 4] => residues::<_, K, _>(simd, self, Out::plain(out), #[inline(always)] |x| x));
        } else {
            out.fill_with(|| self.next_output() as u32);
        }
    }

    fn wide_outputs(&mut self, target: Target, out: &mut [u64]) {
        if !self.is_vectorised() {
            return out.fill_with(|| self.next_output());
        }
        let shift = 64 - self.step.m.ilog2();
        dispatch!(target, simd, K = [4, 4] => {
            let mut states = WideStates::<_, K>::new(simd, self);
            fill_with(Out::plain(out), #[inline(always)] || states.next() >> shift);
        });
        self.x = out.last().copied().unwrap_or(self.x);
    }

    fn make(&mut self, target: Target, product: &Product, out: Out<'_, u32>) {
        match *product {
            Product::Words | Product::Units(_) if self.has_top_words() => {
                dispatch!(target, simd, K = [4, 4] => top_words::<_, K, _>(simd, self, out, #[inline(always)] move |words| match *product {
                    Product::Units(range) => stretched!(unit_f32(words), range).to_bits(),
                    _ => words,
                }));
            }
            Product::Words | Product::Units(_) if self.step.m == MERSENNE_31.into() => {
                dispatch!(target, simd, K = [4, 4] => residues::<_, K, _>(simd, self, out, #[inline(always)] move |x| match *product {
                    Product::Units(range) => stretched!(unit_f32(x + x), range).to_bits(),
                    _ => mersenne_word(x),
                }));
            }
            _ => convert::make(self, target, product, out),
        }
    }
}

impl Lcg {
    /// Whether a word is the top 32 bits of the state.
    fn has_top_words(&self) -> bool {
        self.step.m.is_power_of_two() && !self.format().splits_outputs()
    }

    /// Moves on by `count` outputs, given the state at which the last pack of `pack` began.
    fn settle(&mut self, last_start: u64, count: usize, pack: usize) {
        if let Some(last) = count.checked_sub(1) {
            let (a, c) = (self.powers.a[last % pack].into(), self.powers.c[last % pack].into());
            self.x = Affine { a, c, m: self.step.m }.apply(last_start.into()) as u64;
        }
    }
}

/// Successive packs of states modulo a power of two, at the top of 64-bit lanes.
struct WideStates<S: Isa, const K: usize> {
    a: U64<S, K>,
    c: U64<S, K>,
    leap: (u64, u64),
    x: u64,
}

impl<S: Isa, const K: usize> WideStates<S, K> {
    #[inline(always)]
    fn new(simd: S, engine: &Lcg) -> Self {
        let (PowerTable { a, c, .. }, shift) = (&*engine.powers, 64 - engine.step.m.ilog2());
        let last = U64::<S, K>::LEN - 1;
        Self {
            a: U64::load(simd, a),
            c: U64::load(simd, c) << shift,
            leap: (a[last], c[last] << shift),
            x: engine.x << shift,
        }
    }

    #[inline(always)]
    fn next(&mut self) -> U64<S, K> {
        let states = self.a * self.x + self.c;
        self.x = self.leap.0.wrapping_mul(self.x).wrapping_add(self.leap.1);
        states
    }
}

/// The top 32 bits of each state, for a power-of-two modulus.
#[inline(always)]
fn top_words<S: Isa, const K: usize, P: Pack<S>>(
    simd: S,
    engine: &mut Lcg,
    out: Out<'_, P::Element>,
    finish: impl Fn(U32<S, K>) -> P,
) {
    let (bits, count) = (engine.step.m.ilog2(), out.len());
    let mut last_start = 0;
    if bits > 32 {
        let mut states = WideStates::new(simd, engine);
        fill_with(
            out,
            #[inline(always)]
            || {
                last_start = states.x >> (64 - bits);
                finish((states.next() >> 32).low_halves(states.next() >> 32))
            },
        );
    } else {
        let (PowerTable { a32, c32, .. }, shift) = (&*engine.powers, 32 - bits);
        let (a, c) = (U32::<S, K>::load(simd, a32), U32::load(simd, c32) << shift);
        let leap = (a32[P::LEN - 1], c32[P::LEN - 1] << shift);
        let mut x = (engine.x as u32) << shift;
        fill_with(
            out,
            #[inline(always)]
            || {
                last_start = (x >> shift).into();
                let words = a * x + c;
                x = leap.0.wrapping_mul(x).wrapping_add(leap.1);
                finish(words)
            },
        );
    }
    engine.settle(last_start, count, P::LEN);
}

/// The states modulo a number below 2^31.
#[inline(always)]
fn residues<S: Isa, const K: usize, P: Pack<S>>(
    simd: S,
    engine: &mut Lcg,
    out: Out<'_, P::Element>,
    finish: impl Fn(U32<S, K>) -> P,
) {
    let PowerTable { a32, c32, quotient32, .. } = &*engine.powers;
    let (a, c, quotient) = (U32::<S, K>::load(simd, a32), U32::load(simd, c32), U32::load(simd, quotient32));
    let (leap_a, leap_c, leap_quotient) =
        (a32[P::LEN - 1], c32[P::LEN - 1], u64::from(quotient32[P::LEN - 1]));
    let (m, has_increment) = (engine.step.m as u32, engine.step.c != 0);
    let (mut x, mut last_start, count) = (engine.x as u32, 0, out.len());
    fill_with(
        out,
        #[inline(always)]
        || {
            last_start = x;
            let mut states = (a * x - quotient.widening_mul(x).1 * m).reduce_once(m);
            let estimate = ((leap_quotient * u64::from(x)) >> 32) as u32;
            x = leap_a.wrapping_mul(x).wrapping_sub(estimate.wrapping_mul(m));
            // Shoup's method takes any 32-bit x, so without an increment x need not be reduced.
            if has_increment {
                states = (states + c).reduce_once(m);
                x = x.min(x.wrapping_sub(m)) + leap_c;
            }
            finish(states)
        },
    );
    engine.settle(last_start.into(), count, P::LEN);
}
