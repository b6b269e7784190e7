//! Instruction sets: which this processor has, and how a kernel is entered with one.

use std::fmt;
use std::str::FromStr;

use fearless_simd::{Fallback, Level};

use crate::error::{Error, Result};
use crate::syntax::find_by_name;

/// An instruction set for the SIMD backend. All give the same samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SimdLevel {
    /// AVX-512 as on Ice Lake, Zen 4 and later.
    Avx512,
    /// AVX2 with FMA.
    Avx2,
    /// SSE4.2. It has no fused multiply-add, so normals and exponentials emulate one, slowly.
    Sse42,
    /// AArch64 NEON.
    Neon,
    /// The lane kernels in portable code, on any processor.
    Scalar,
}

impl SimdLevel {
    const FASTEST_FIRST: [Self; 5] = [Self::Avx512, Self::Avx2, Self::Sse42, Self::Neon, Self::Scalar];

    /// The levels that this processor can run, fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::FASTEST_FIRST.into_iter().filter(|level| level.detect().is_some())
    }

    /// The fastest level that this processor can run.
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Scalar)
    }

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Avx512 => "avx512",
            Self::Avx2 => "avx2",
            Self::Sse42 => "sse4.2",
            Self::Neon => "neon",
            Self::Scalar => "scalar",
        }
    }

    fn detect(self) -> Option<Target> {
        match (self, Level::new()) {
            #[cfg(target_arch = "x86_64")]
            (Self::Avx512, cpu) => cpu.as_avx512().map(Target::Avx512),
            #[cfg(target_arch = "x86_64")]
            (Self::Avx2, cpu) => cpu.as_avx2().map(Target::Avx2),
            #[cfg(target_arch = "x86_64")]
            (Self::Sse42, cpu) => cpu.as_sse4_2().map(Target::Sse42),
            #[cfg(target_arch = "aarch64")]
            (Self::Neon, cpu) => cpu.as_neon().map(Target::Neon),
            (Self::Scalar, _) => Some(Target::PORTABLE),
            _ => None,
        }
    }
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for SimdLevel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        find_by_name("SIMD level", text, &Self::FASTEST_FIRST, Self::name)
    }
}

/// Proof that this processor has an instruction set.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    #[cfg(target_arch = "x86_64")]
    Avx512(fearless_simd::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse42(fearless_simd::Sse4_2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
    Scalar(Fallback),
}

impl Target {
    pub const PORTABLE: Self = Self::Scalar(Fallback::new());

    pub fn new(level: SimdLevel) -> Result<Self> {
        level.detect().ok_or_else(|| {
            let available: Vec<_> = SimdLevel::available().map(SimdLevel::name).collect();
            Error::Unsupported(format!(
                "this processor cannot run {level}; it can run {}",
                available.join(", ")
            ))
        })
    }

    /// 32-bit lanes in a vector.
    pub fn lanes(self) -> usize {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => 16,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => 8,
            _ => 4,
        }
    }

    /// Whether it is one of those with [`Isa::FUSED`](super::isa::Isa::FUSED).
    pub fn fuses(self) -> bool {
        !matches!(self, Self::Scalar(_)) && (self.lanes() > 4 || cfg!(target_arch = "aarch64"))
    }

    pub fn best() -> Self {
        SimdLevel::best().detect().unwrap_or(Self::PORTABLE)
    }
}

/// Starts the calling function's frame on a cache line. The compiler otherwise spills vectors wherever
/// the stack happens to be, and a kernel's speed then varies with its caller.
#[inline(always)]
pub fn align_stack() {
    #[repr(align(64))]
    struct Line(#[allow(dead_code, reason = "it only takes room")] u8);
    std::hint::black_box(&mut Line(0));
}

/// Compiles the body once for each instruction set, and runs the one that `$target` names.
///
/// Whatever the body calls with vectors must be `#[inline(always)]`, or it is compiled without
/// the instruction set. With `K = [4, 2]`, the constant `K` is 4 on AVX-512, which has 32 vector
/// registers, and 2 on AVX2, which has 16. NEON has 32, but must keep its constants in them, so it follows
/// AVX2, up to 4. Below AVX2 it is always 1: those levels are rare and slow anyway, and wider packs for them
/// would take most of the crate's build time.
macro_rules! dispatch {
    ($target:expr, $simd:ident $(, $k:ident = [$roomy:literal, $cramped:literal])? => $body:expr) => {{
        use $crate::simd::level::{Target, dispatch};
        match $target {
            #[cfg(target_arch = "x86_64")]
            Target::Avx512($simd) => dispatch!(@enter $simd, $body $(, $k = $roomy)?),
            #[cfg(target_arch = "x86_64")]
            Target::Avx2($simd) => dispatch!(@enter $simd, $body $(, $k = $cramped)?),
            #[cfg(target_arch = "x86_64")]
            Target::Sse42($simd) => dispatch!(@enter $simd, $body $(, $k = 1)?),
            #[cfg(target_arch = "aarch64")]
            Target::Neon($simd) => dispatch!(@enter $simd, $body $(, $k = if $cramped > 4 { 4 } else { $cramped })?),
            Target::Scalar($simd) => dispatch!(@enter $simd, $body $(, $k = 1)?),
        }
    }};
    (@enter $simd:ident, $body:expr $(, $k:ident = $vectors:expr)?) => {{
        $(const $k: usize = $vectors;)?
        fearless_simd::Simd::vectorize($simd, #[inline(always)] || {
            $crate::simd::level::align_stack();
            $body
        })
    }};
}
pub(crate) use dispatch;

/// Runs plain loops, which are compiled for AVX2 as well. Whatever they call must be `#[inline(always)]`, or small.
#[inline(always)]
pub fn with_wide_vectors<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = Level::new().as_avx2() {
        return fearless_simd::Simd::vectorize(avx2, work);
    }
    work()
}

/// [`with_wide_vectors`] for an expression.
macro_rules! vectorised {
    ($work:expr) => {
        $crate::simd::level::with_wide_vectors(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use vectorised;
