//! Counter-based generators in lanes: each lane enciphers its own counter.
//!
//! Runs end where the counter's low word would carry, so within one the other three are constant.

use crate::generator::Engine;
use crate::generator::counter::{Cipher, Counter};
use crate::generator::format::UNIT_53;
use crate::simd::isa::Isa;
use crate::simd::level::Target;
use crate::simd::loops::put_what_fits;
use crate::simd::machine::out::Out;
use crate::simd::pack::{U32, U64};
use crate::simd::product::Product;
use crate::simd::{BulkEngine, convert};

pub trait CipherLanes: Cipher {
    /// Below this many blocks, a whole pack of them costs more than stepping.
    const FEWEST_BLOCKS: usize;

    fn encipher(target: Target, run: &mut Run<'_>);
}

/// What becomes of the words.
#[derive(Clone, Copy)]
enum Task {
    Make(Product),
    /// 1 for each two words whose number is below the bound, and 0 for the others.
    Compare {
        bound: u64,
        is_wide: bool,
    },
}

/// Whole blocks of four words, whose counters differ only in their low word.
pub struct Run<'a> {
    pub key: [u32; 2],
    pub counter: u128,
    pub blocks: usize,
    task: Task,
    out: Out<'a, u32>,
}

impl Run<'_> {
    pub fn is_done(&self) -> bool {
        self.out.is_empty()
    }

    /// The loop of a cipher's kernel, given the words of its successive pairs of packs.
    #[inline(always)]
    pub fn fill<S: Isa, const K: usize>(&mut self, mut next: impl FnMut() -> (U32<S, K>, U32<S, K>)) {
        let (task, mut out) = (self.task, self.out.take(usize::MAX));
        // Seeing the 1, the compiler would widen each mask and shift it, in place of one selection.
        let hit = std::hint::black_box(1);
        while !out.is_empty() {
            let (early, late) = next();
            let samples = match task {
                Task::Make(product) => (product.of_words(early, None), product.of_words(late, None)),
                Task::Compare { bound, is_wide } => {
                    let (early, late) = (hits(early.as_u64(), bound, hit), hits(late.as_u64(), bound, hit));
                    if !is_wide {
                        put_what_fits(early.low_halves(late), &mut out);
                        continue;
                    }
                    (early.as_u32(), late.as_u32())
                }
            };
            put_what_fits(samples, &mut out);
        }
    }
}

#[inline(always)]
fn hits<S: Isa, const K: usize>(numbers: U64<S, K>, bound: u64, hit: u64) -> U64<S, K> {
    numbers.if_below(numbers.constant(bound), numbers.constant(hit), numbers.constant(0))
}

impl<C: CipherLanes> Counter<C> {
    /// Fills all but the end of `out` with whole blocks, each of which gives `words` words of it.
    #[inline(always)]
    fn run_blocks(&mut self, target: Target, task: Task, words: usize, out: &mut Out<'_, u32>) {
        while self.offset == 0 && out.len() >= words * C::FEWEST_BLOCKS {
            let (key, counter) = (self.key, self.counter);
            let before_carry = (1 << 32) - u64::from(counter as u32);
            let blocks = before_carry.min((out.len() / words) as u64) as usize;
            C::encipher(target, &mut Run { key, counter, blocks, task, out: out.take(words * blocks) });
            self.counter = counter.wrapping_add(blocks as u128);
        }
    }
}

impl<C: CipherLanes> BulkEngine for Counter<C> {
    fn narrow_outputs(&mut self, target: Target, out: &mut [u32]) {
        self.make(target, &Product::Words, Out::plain(out));
    }

    fn make(&mut self, target: Target, product: &Product, mut out: Out<'_, u32>) {
        if product.is_split_after(self.offset) {
            return convert::make(self, target, product, out);
        }
        if self.offset != 0 {
            product.step(self, out.take(4 - self.offset).into_slice());
        }
        self.run_blocks(target, Task::Make(*product), 4, &mut out);
        if !out.is_empty() {
            product.step(self, out.into_slice());
        }
    }

    fn compare(&mut self, target: Target, p: f64, is_wide: bool, out: &mut Out<'_, u32>) {
        let words_each = 1 + usize::from(is_wide);
        if self.offset == 2 && !out.is_empty() {
            let is_hit = self.format().uniform(|| self.next_output()) < p;
            out.take(words_each).into_slice().copy_from_slice(&[is_hit.into(), 0][..words_each]);
        }
        // A uniform is the top 53 bits of its number. For p = 1 the bound does not fit.
        if let Some(bound) = ((p / UNIT_53).ceil() as u64).checked_mul(1 << 11) {
            self.run_blocks(target, Task::Compare { bound, is_wide }, 2 * words_each, out);
        }
    }
}
