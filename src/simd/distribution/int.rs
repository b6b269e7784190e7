//! Uniform whole numbers. Rejections are rare, so a pack is made without them and then mended.

use crate::distribution::Transform;
use crate::distribution::int::Int;
use crate::distribution::sample::Whole;
use crate::simd::feed::BLOCK_INPUTS;
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::loops::map_into;
use crate::simd::machine::out::Out;
use crate::simd::pack::{Pack, U32};
use crate::simd::{Feed, Kernel};

/// The lanes of the widest pack.
const MOST_LANES: usize = 64;

impl<T: Whole> Kernel<T> for Int {
    fn effort(&self) -> u64 {
        2
    }

    fn fill(&self, mut feed: Feed<'_>, out: Out<'_, T>) {
        let words_each = self.bits as usize / 32;
        let (target, places) = (feed.target, feed.places(Transform::<T>::share(self)));
        for (first, block) in (0..).step_by(BLOCK_INPUTS).zip(out.blocks(BLOCK_INPUTS)) {
            let (count, position_of) = (block.len(), &|draw| places.of(first + draw));
            let words = feed.next::<u32>(count * words_each);
            if words_each == 2 {
                let shares = (0..).zip(bytemuck::cast_slice::<_, u64>(words));
                for (sample, (draw, &share)) in block.into_slice().iter_mut().zip(shares) {
                    *sample = T::from_low_bits(self.sample_at(share, || position_of(draw)));
                }
            } else {
                WordDraws { int: *self, words, count, position_of }.fill(
                    target,
                    size_of::<T>() == 8,
                    block.cast(),
                );
            }
        }
    }
}

/// A block of draws that take one word each.
struct WordDraws<'a> {
    int: Int,
    words: &'a [u32],
    count: usize,
    position_of: &'a dyn Fn(usize) -> u64,
}

impl WordDraws<'_> {
    fn fill(&self, target: Target, is_wide: bool, out: Out<'_, u32>) {
        let (int, mut done) = (self.int, 0);
        if is_wide {
            dispatch!(target, simd, K = [4, 4] => map_into(simd, self.words, out.cast(), #[inline(always)] move |words: U32<_, K>| {
                let (early, late) = self.offsets(&int, words, &mut done).widen();
                (early + int.low as u64, late + int.low as u64)
            }));
        } else {
            dispatch!(target, simd, K = [4, 4] => map_into(simd, self.words, out, #[inline(always)] move |words: U32<_, K>| {
                self.offsets(&int, words, &mut done) + int.low as u32
            }));
        }
    }

    /// The next pack of samples, less the lower bound.
    #[inline(always)]
    fn offsets<S: Isa, const K: usize>(&self, int: &Int, words: U32<S, K>, done: &mut usize) -> U32<S, K> {
        let ((remainders, offsets), first) = (words.widening_mul(int.count as u32), *done);
        *done += U32::<S, K>::LEN;
        if !remainders.any_below(int.threshold as u32) {
            return offsets;
        }
        let mut mended = [0; MOST_LANES];
        offsets.store(&mut mended);
        self.mend(first, &mut mended[..U32::<S, K>::LEN]);
        U32::load(words.simd(), &mended)
    }

    #[cold]
    fn mend(&self, first: usize, offsets: &mut [u32]) {
        let Self { int, words, count, position_of } = *self;
        for (draw, offset) in (first..count).zip(offsets) {
            if words[draw].wrapping_mul(int.count as u32) < int.threshold as u32 {
                *offset =
                    int.sample(words[draw].into(), position_of(draw)).wrapping_sub(int.low as u64) as u32;
            }
        }
    }
}
