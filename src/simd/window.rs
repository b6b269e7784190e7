//! A few successive samples of a standard distribution, from any key and counter.
//!
//! One sample is a long chain of dependent instructions, and in lanes sixteen take little longer. A bulk
//! kernel would be slower here, since its packs are wider than that and it takes time to start.

use std::cell::Cell;

use bytemuck::{cast, cast_mut, cast_slice, cast_slice_mut};

use super::distribution::variates::FloatPack;
use super::generator::ars5::ShortRun;
use super::generator::philox;
use super::isa::Isa;
use super::level::{Target, dispatch};
use super::machine::aes::with_aes;
use super::math::uniform_f64;
use super::pack::{Pack, U32, U64};
use crate::distribution::Standard;
use crate::distribution::formula::Basis;
use crate::generator::counter::CipherName;

pub const WINDOW_BLOCKS: usize = 8;

/// The bits of the samples that so many blocks give.
pub type Window = [u64; 2 * WINDOW_BLOCKS];

/// Which samples a window holds.
#[derive(Clone, Copy)]
pub struct Contents {
    pub standard: Standard,
    /// Whether a sample has 64 bits.
    pub is_wide: bool,
    pub cipher: CipherName,
    pub key: u64,
    /// A multiple of the blocks in a window.
    pub counter: u128,
}

impl Contents {
    pub fn write(&self, target: Target, out: &Cell<Window>) {
        let mut window: Window = [0; _];
        if self.cipher == CipherName::Ars5 {
            let out: &mut [u32; 4 * WINDOW_BLOCKS] = cast_mut(&mut window);
            with_aes(target, ShortRun { key: cast(self.key), counter: self.counter, out });
        }
        dispatch!(target, simd, K = [1, 2] => out.set(self.samples::<_, K>(simd, &window)));
    }

    /// Philox's words are made here, and any other cipher's are given.
    #[inline(always)]
    fn samples<S: Isa, const K: usize>(&self, simd: S, given: &Window) -> Window {
        let (mut window, length): (Window, _) = ([0; _], 2 * U64::<S, K>::LEN);
        let mut philox = philox::packs::<S, K>(simd, cast(self.key), self.counter);
        for (part, given) in window.chunks_exact_mut(length).zip(given.chunks_exact(length)) {
            let words = if self.cipher == CipherName::Philox {
                philox()
            } else {
                Pack::load(simd, cast_slice(given))
            };
            self.transform(words).store(cast_slice_mut(part));
        }
        window
    }

    #[inline(always)]
    fn transform<S: Isa, const K: usize>(
        &self,
        (early, late): (U32<S, K>, U32<S, K>),
    ) -> (U32<S, K>, U32<S, K>) {
        if self.standard == Standard::Bits {
            return (early, late);
        }
        if !self.is_wide {
            let (early, late) = self.variates::<S, _>((early.as_float(), late.as_float()));
            return (early.to_bits(), late.to_bits());
        }
        let (early, late) =
            self.variates((uniform_f64(early.as_u64(), None), uniform_f64(late.as_u64(), None)));
        (early.to_bits().as_u32(), late.to_bits().as_u32())
    }

    #[inline(always)]
    fn variates<S: Isa, P: FloatPack<S>>(&self, (early, late): (P, P)) -> (P, P) {
        match self.standard {
            Standard::Normal => P::normals((early, late)),
            Standard::Exponential => (early.variate(Basis::Exponential), late.variate(Basis::Exponential)),
            _ => (early.variate(Basis::Unit), late.variate(Basis::Unit)),
        }
    }
}
