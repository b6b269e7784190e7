//! Twisted feedback shift registers: the Mersenne Twister and its relatives.
//!
//! x[k+N] = x[k+M] ⊕ twist(upper bits of x[k], lower bits of x[k+1]), and output k is x[k],
//! tempered. Matsumoto and Nishimura, "Mersenne Twister" (1998).

use std::marker::PhantomData;
use std::sync::OnceLock;

use num_bigint::BigUint;
use num_traits::{AsPrimitive, PrimInt};

use super::format::{Format, UniformRule};
use super::streams::Streams;
use super::{Engine, expect_below, expect_words};
use crate::algebra::gf2::{Modulus, Polynomial, WINDOW_SLACK};
use crate::error::{Result, ensure};

/// The constants of one twister, named as in the paper.
pub trait Variant: Clone + Send + Sync + 'static {
    type Word: PrimInt + bytemuck::Pod + AsPrimitive<u64>;
    const BITS: u32 = 8 * size_of::<Self::Word>() as u32;
    const N: usize;
    const M: usize;
    /// How many lower bits come from x[k+1].
    const R: u32;
    const A: u64;
    /// Tempering: (shift, mask) right, left, left, then a last shift right.
    const U: (u32, u64);
    const S: (u32, u64);
    const T: (u32, u64);
    const L: u32;
    const UNIFORM: UniformRule;

    /// Where this variant's characteristic polynomial is kept once computed.
    fn polynomial_cell() -> &'static OnceLock<Modulus>;

    /// The low bits of `value`.
    fn word(value: u64) -> Self::Word;
}

/// Room for the largest state, and for the one pack after it that lane kernels use.
#[derive(Clone, Debug)]
#[repr(align(64))]
struct Storage([u64; 336]);

/// Holds the next N values of x in a ring, the next one at `index`.
#[derive(Clone, Debug)]
pub struct Twister<V> {
    storage: Storage,
    pub index: usize,
    variant: PhantomData<V>,
}

impl<V: Variant> Twister<V> {
    /// Takes N words and optionally how many are used up, as C++, NumPy and CPython store them.
    pub fn from_state(words: &[u64]) -> Result<Self> {
        let layout = format!("{} words and optionally a position among them", V::N);
        expect_words(words, words.len().clamp(V::N, V::N + 1), &layout)?;
        let (words, used) = words.split_at(V::N);
        expect_below(words, 1 << V::BITS)?;
        expect_below(used, V::N as u128 + 1)?;
        let live = words[0] >> V::R != 0 || words[1..].iter().any(|&word| word != 0);
        ensure!(live, InvalidState, "all the bits that feed the recurrence are zero, and would stay so");
        let mut engine = Self { storage: Storage([0; _]), index: 0, variant: PhantomData };
        for (slot, &word) in engine.ring_mut().iter_mut().zip(words) {
            *slot = V::word(word);
        }
        for _ in 0..used.first().map_or(V::N, |&used| used as usize) {
            engine.next_output();
        }
        Ok(engine)
    }

    /// The ring, and spare words after it.
    #[inline(always)]
    pub fn ring_mut(&mut self) -> &mut [V::Word] {
        bytemuck::cast_slice_mut(&mut self.storage.0)
    }

    /// Turns the ring so that the next value is its first.
    pub fn realign(&mut self) {
        let index = std::mem::take(&mut self.index);
        self.ring_mut()[..V::N].rotate_left(index);
    }

    /// The next N values of x, in order.
    pub fn window(&self) -> Vec<V::Word> {
        let ring: &[V::Word] = bytemuck::cast_slice(&self.storage.0);
        [&ring[self.index..V::N], &ring[..self.index]].concat()
    }

    /// x[k+N] from x[k], x[k+1] and x[k+M].
    #[inline(always)]
    fn recur(first: V::Word, second: V::Word, tap: V::Word) -> V::Word {
        let lower = V::word((1 << V::R) - 1);
        let joined = first & !lower | second & lower;
        let is_odd = joined & V::word(1) == V::word(1);
        tap ^ joined.unsigned_shr(1) ^ V::word(if is_odd { V::A } else { 0 })
    }

    #[inline(always)]
    fn temper(mut y: V::Word) -> V::Word {
        y = y ^ y.unsigned_shr(V::U.0) & V::word(V::U.1);
        y = y ^ y.unsigned_shl(V::S.0) & V::word(V::S.1);
        y = y ^ y.unsigned_shl(V::T.0) & V::word(V::T.1);
        y ^ y.unsigned_shr(V::L)
    }

    /// The polynomial that annihilates the sequence x.
    ///
    /// It is the paper's characteristic polynomial (appendix A), a Horner sum over the bits of A.
    /// An extra factor x covers the first word's lower bits, which are output but never fed back.
    pub fn polynomial() -> &'static Modulus {
        V::polynomial_cell().get_or_init(|| {
            let mut sum = Polynomial::from_exponents([0]);
            for bit in 0..V::BITS {
                let lag = usize::from(bit < V::R);
                sum = sum.times_sparse(&[V::N - lag, V::M - lag]);
                if V::A >> bit & 1 == 1 {
                    sum = sum.plus(&Polynomial::from_exponents([0]));
                }
            }
            Modulus::new(&sum.times_sparse(&[usize::from(V::R > 0)]))
        })
    }
}

impl<V: Variant> Engine for Twister<V> {
    #[inline]
    fn next_output(&mut self) -> u64 {
        let index = self.index;
        let ring = self.ring_mut();
        let x = ring[index];
        ring[index] = Self::recur(x, ring[(index + 1) % V::N], ring[(index + V::M) % V::N]);
        self.index = (index + 1) % V::N;
        Self::temper(x).as_()
    }

    fn jump(&mut self, distance: &BigUint) {
        let modulus = Self::polynomial();
        let reach = usize::try_from(distance).unwrap_or(usize::MAX).min(modulus.degree());
        let mut x = self.window();
        x.resize(reach + V::N + WINDOW_SLACK, V::word(0));
        // Runs of N − M values do not depend on each other, which lets the compiler vectorise them.
        for start in (0..reach).step_by(V::N - V::M) {
            let (known, fresh) = x[start..].split_at_mut(V::N);
            let inputs = known.iter().zip(&known[1..]).zip(&known[V::M..]);
            for (slot, ((&first, &second), &tap)) in fresh.iter_mut().zip(inputs) {
                *slot = Self::recur(first, second, tap);
            }
        }
        modulus.power_of_x(distance).combine_windows(&x, &mut self.ring_mut()[..V::N]);
        self.index = 0;
    }

    fn jump_cost(&self) -> u64 {
        6 * (V::N * V::N) as u64
    }

    fn format(&self) -> Format {
        Format::new(1 << V::BITS, V::UNIFORM)
    }

    fn state(&self) -> Vec<u64> {
        self.window().into_iter().map(AsPrimitive::as_).chain([0]).collect()
    }

    fn period(&self) -> Option<BigUint> {
        Some((BigUint::from(1u8) << (V::N * V::BITS as usize - V::R as usize)) - 1u8)
    }

    fn streams(&self) -> Option<Streams> {
        Some(Streams::spaced(BigUint::from(1u8) << 128, &self.period()?))
    }
}
