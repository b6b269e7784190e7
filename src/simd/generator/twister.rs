//! Twisters in lanes, along the one state.
//!
//! No value depends on the N − M before it, so a vector of neighbours takes one step together:
//! temper and output them, then replace them by their successors N places on.
//!
//! - A copy of the ring's first pack after its end lets every load be contiguous.
//! - A whole turn of the ring has constant bounds, and goes in packs of three vectors, which divide it.
//!   Only a fill's first and last turns are partial, and go a vector at a time.

use crate::generator::format::UniformRule;
use crate::generator::twister::{Twister, Variant};
use crate::generator::twister_variants::{Mt64, Mt19937};
use crate::simd::isa::Isa;
use crate::simd::level::{Target, dispatch};
use crate::simd::machine::out::Out;
use crate::simd::pack::{Pack, U32, U64};
use crate::simd::product::Product;
use crate::simd::{BulkEngine, convert};

/// From this many words, turning the ring to a vector boundary beats stepping to one, which would
/// leave every store unaligned.
const WORTH_REALIGNING: usize = 256;

macro_rules! kernel {
    ($variant:ty, $word:ty, $pack:ident, $method:ident, $as_words:path) => {
        const _: () = {
            type V = $variant;
            /// 32-bit words in an output.
            const WORDS: usize = size_of::<$word>() / 4;
            const FIRST_BITS: Option<u32> = match V::UNIFORM {
                UniformRule::Concatenated { first_bits } => Some(first_bits),
                _ => None,
            };

            impl BulkEngine for Twister<V> {
                fn $method(&mut self, target: Target, out: &mut [$word]) {
                    self.make(target, &Product::Words, Out::plain(out).cast());
                }

                fn make(&mut self, target: Target, product: &Product, mut out: Out<'_, u32>) {
                    let lanes = target.lanes() / WORDS;
                    if out.len() >= WORTH_REALIGNING && !self.index.is_multiple_of(lanes) {
                        self.realign();
                    }
                    let to_boundary = WORDS * (self.index.next_multiple_of(lanes) - self.index);
                    if product.is_split_after(to_boundary) {
                        return convert::make(self, target, product, out);
                    }
                    product.step(self, out.take(to_boundary).into_slice());
                    let vectors = out.take(out.len() - out.len() % target.lanes());
                    dispatch!(target, simd, K = [3, 3] => fill::<_, K>(simd, self, product, vectors));
                    product.step(self, out.into_slice());
                }
            }

            #[inline(always)]
            fn fill<S: Isa, const K: usize>(
                simd: S,
                engine: &mut Twister<V>,
                product: &Product,
                mut out: Out<'_, u32>,
            ) {
                while !out.is_empty() {
                    let start = engine.index;
                    let mut turn = out.take(WORDS * (V::N - start));
                    engine.index = (start + turn.len() / WORDS) % V::N;
                    if const { K > 1 } && turn.len() == WORDS * V::N {
                        advance::<S, K>(simd, engine.ring_mut(), 0, product, turn.take(WORDS * V::N));
                    } else {
                        advance::<S, 1>(simd, engine.ring_mut(), start, product, turn);
                    }
                }
            }

            /// Steps from the ring's index `start`, at most to its end.
            #[inline(always)]
            fn advance<S: Isa, const K: usize>(
                simd: S,
                ring: &mut [$word],
                start: usize,
                product: &Product,
                mut out: Out<'_, u32>,
            ) {
                let (lanes, end) = ($pack::<S, K>::LEN, start + out.len() / WORDS);
                // From here on, x[k+M] has wrapped round to the start of the ring.
                let wrapped = (V::N - V::M).next_multiple_of(lanes);
                // Seeing the mask, the compiler would split one bitwise selection into two operations.
                let lower = $pack::<S, K>::splat(simd, std::hint::black_box((1 << V::R) - 1));
                if start == 0 {
                    step(simd, ring, [0, V::M], lower, product).put(&mut out);
                }
                for at in (0..lanes).step_by(lanes / K) {
                    $pack::<S, 1>::load(simd, &ring[at..]).store(&mut ring[V::N + at..]);
                }
                for at in (start.max(lanes) / lanes..end.min(wrapped) / lanes).map(|index| index * lanes) {
                    step(simd, ring, [at, at + V::M], lower, product).put(&mut out);
                }
                for at in (start.max(wrapped) / lanes..end.min(V::N) / lanes).map(|index| index * lanes) {
                    step(simd, ring, [at, at + V::M - V::N], lower, product).put(&mut out);
                }
            }

            #[inline(always)]
            fn step<S: Isa, const K: usize>(
                simd: S,
                ring: &mut [$word],
                [at, tap]: [usize; 2],
                lower: $pack<S, K>,
                product: &Product,
            ) -> U32<S, K> {
                let (first, second) = ($pack::load(simd, &ring[at..]), $pack::load(simd, &ring[at + 1..]));
                let joined = first ^ (first ^ second) & lower;
                ($pack::load(simd, &ring[tap..]) ^ joined >> 1 ^ second.if_odd(V::A as $word))
                    .store(&mut ring[at..]);
                let y = first ^ first >> V::U.0 & V::U.1 as $word;
                let y = y ^ y << V::S.0 & V::S.1 as $word;
                let y = y ^ y << V::T.0 & V::T.1 as $word;
                product.of_words($as_words(y ^ y >> V::L), FIRST_BITS)
            }
        };
    };
}

kernel!(Mt19937, u32, U32, narrow_outputs, std::convert::identity);
kernel!(Mt64, u64, U64, wide_outputs, U64::as_u32);
