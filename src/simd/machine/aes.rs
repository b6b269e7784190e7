//! Rounds of AES on each 128 bits of a vector. Only AVX-512 implies the instructions, so the other
//! sets look for them separately.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fearless_simd::Fallback;
use fearless_simd::prelude::*;

use crate::generator::ars5;
use crate::simd::isa::Isa;
use crate::simd::level::Target;

/// A value of such a type proves that this processor can run its rounds. A key is the same in each 128 bits.
pub trait Aes<S: Isa>: Copy {
    fn round(self, state: S::u32s, key: S::u32s) -> S::u32s;

    fn last_round(self, state: S::u32s, key: S::u32s) -> S::u32s;
}

/// Work that is written once for all forms of AES. Its `run` must be `#[inline(always)]`.
pub trait AesWork {
    fn run<S: Isa>(self, simd: S, aes: impl Aes<S>);
}

static AVOIDS_VAES: AtomicBool = AtomicBool::new(false);

/// Makes AVX2 run as on a processor that has AES but no VAES, or stop doing so. It is for benchmarks and tests.
pub fn avoid_vaes(avoids: bool) {
    AVOIDS_VAES.store(avoids, Relaxed);
}

/// Runs the work with the widest AES instructions that the target's vectors have room for.
pub fn with_aes(target: Target, work: impl AesWork) {
    if let Err(work) = hardware::try_run(target, work) {
        work.run(Fallback::new(), Portable);
    }
}

#[derive(Clone, Copy)]
struct Portable;

type Block = <Fallback as Simd>::u32s;

impl Aes<Fallback> for Portable {
    #[inline]
    fn round(self, state: Block, key: Block) -> Block {
        ars5::round(state.into(), key.into()).simd_into(state.simd)
    }

    #[inline]
    fn last_round(self, state: Block, key: Block) -> Block {
        ars5::last_round(state.into(), key.into()).simd_into(state.simd)
    }
}

/// Defines the proof of some features, and the function that runs work with them.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! instructions {
    ($proof:ident, $enter:ident, $token:ty, $features:literal, $round:expr, $last_round:expr) => {
        #[derive(Clone, Copy)]
        struct $proof;

        #[target_feature(enable = $features)]
        fn $enter(simd: $token, work: impl AesWork) {
            work.run(simd, $proof);
        }

        impl Aes<$token> for $proof {
            instructions!(@method round, $token, $round);
            instructions!(@method last_round, $token, $last_round);
        }
    };
    (@method $name:ident, $token:ty, $intrinsic:expr) => {
        #[inline(always)]
        fn $name(self, state: <$token as Simd>::u32s, key: <$token as Simd>::u32s) -> <$token as Simd>::u32s {
            // SAFETY: the proof is made only inside a function that has the intrinsic's features.
            unsafe { $intrinsic(state.into(), key.into()) }.simd_into(state.simd)
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod hardware {
    use core::arch::x86_64::*;

    use fearless_simd::{Avx2, Avx512, Sse4_2};

    use super::*;

    #[derive(Clone, Copy)]
    struct Vaes512;

    impl Aes<Avx512> for Vaes512 {
        instructions!(@method round, Avx512, _mm512_aesenc_epi128);
        instructions!(@method last_round, Avx512, _mm512_aesenclast_epi128);
    }

    instructions!(
        Vaes256,
        with_vaes,
        Avx2,
        "aes,vaes,avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,lzcnt,movbe,popcnt,xsave",
        _mm256_aesenc_epi128,
        _mm256_aesenclast_epi128
    );
    instructions!(
        AesInHalves,
        with_aes_in_halves,
        Avx2,
        "aes,avx2,bmi1,bmi2,cmpxchg16b,f16c,fma,lzcnt,movbe,popcnt,xsave",
        in_halves::<true>,
        in_halves::<false>
    );
    instructions!(
        AesNi,
        with_aes_ni,
        Sse4_2,
        "aes,sse4.2,cmpxchg16b,popcnt",
        _mm_aesenc_si128,
        _mm_aesenclast_si128
    );

    /// The compiler keeps the halves apart from one round to the next, and what follows them has whole vectors.
    #[inline]
    #[target_feature(enable = "aes,avx2")]
    fn in_halves<const MIXES: bool>(state: __m256i, key: __m256i) -> __m256i {
        let key = _mm256_castsi256_si128(key);
        let round = |half| if MIXES { _mm_aesenc_si128(half, key) } else { _mm_aesenclast_si128(half, key) };
        _mm256_set_m128i(round(_mm256_extracti128_si256::<1>(state)), round(_mm256_castsi256_si128(state)))
    }

    pub fn try_run<W: AesWork>(target: Target, work: W) -> Result<(), W> {
        let has_aes = is_x86_feature_detected!("aes");
        let has_vaes = has_aes && is_x86_feature_detected!("vaes") && !AVOIDS_VAES.load(Relaxed);
        match target {
            // This token's features include VAES.
            Target::Avx512(simd) => simd.vectorize(
                #[inline(always)]
                || work.run(simd, Vaes512),
            ),
            // SAFETY: AES and VAES are detected above, and the token proves the other features.
            Target::Avx2(simd) if has_vaes => unsafe { with_vaes(simd, work) },
            // SAFETY: AES is detected above, and the token proves the other features.
            Target::Avx2(simd) if has_aes => unsafe { with_aes_in_halves(simd, work) },
            // SAFETY: the same.
            Target::Sse42(simd) if has_aes => unsafe { with_aes_ni(simd, work) },
            _ => return Err(work),
        }
        Ok(())
    }
}

#[cfg(target_arch = "aarch64")]
mod hardware {
    use core::arch::aarch64::*;

    use fearless_simd::Neon;

    use super::*;

    /// ARM's instruction adds its key first, so it gets zero, and the compiler moves each key there.
    #[inline]
    #[target_feature(enable = "aes")]
    fn arm_round<const MIXES: bool>(state: uint32x4_t, key: uint32x4_t) -> uint32x4_t {
        let substituted = vaeseq_u8(vreinterpretq_u8_u32(state), vdupq_n_u8(0));
        veorq_u32(vreinterpretq_u32_u8(if MIXES { vaesmcq_u8(substituted) } else { substituted }), key)
    }

    instructions!(ArmAes, with_arm_aes, Neon, "neon,aes", arm_round::<true>, arm_round::<false>);

    pub fn try_run<W: AesWork>(target: Target, work: W) -> Result<(), W> {
        match target {
            // SAFETY: AES is detected here, and the token proves NEON.
            Target::Neon(simd) if std::arch::is_aarch64_feature_detected!("aes") => unsafe {
                with_arm_aes(simd, work)
            },
            _ => return Err(work),
        }
        Ok(())
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod hardware {
    pub fn try_run<W>(_: super::Target, work: W) -> Result<(), W> {
        Err(work)
    }
}
