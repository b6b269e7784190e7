//! The types that samples come in.

use std::fmt;
use std::str::FromStr;

use num_traits::Float;

use super::formula::{Floats, Single};
use super::math;
use crate::error::{Error, Result};
use crate::syntax::find_by_name;

/// A sample type, named at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum DType {
    F32,
    F64,
    U32,
    U64,
    I32,
    I64,
}

impl DType {
    /// The name of the Rust type.
    pub fn name(self) -> &'static str {
        match self {
            Self::F32 => "f32",
            Self::F64 => "f64",
            Self::U32 => "u32",
            Self::U64 => "u64",
            Self::I32 => "i32",
            Self::I64 => "i64",
        }
    }

    /// The bytes in one sample.
    pub fn size(self) -> usize {
        if matches!(self, Self::F32 | Self::U32 | Self::I32) { 4 } else { 8 }
    }

    /// The values of an integer type.
    #[inline]
    pub(crate) fn wholes(self) -> std::ops::Range<i128> {
        let count = 1 << (8 * self.size());
        if matches!(self, Self::I32 | Self::I64) { -count / 2..count / 2 } else { 0..count }
    }
}

impl fmt::Display for DType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Takes Rust's names and NumPy's, such as `f32` and `float32`.
impl FromStr for DType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let short = text.to_lowercase().replace("float", "f").replace("uint", "u").replace("int", "i");
        let all = [Self::F32, Self::F64, Self::U32, Self::U64, Self::I32, Self::I64];
        find_by_name("dtype", &short, &all, Self::name)
    }
}

pub trait Sealed {}

/// A type that streams can fill: `f32`, `f64`, `u32`, `u64`, `i32` or `i64`.
pub trait Sample: Sealed + bytemuck::Pod + PartialOrd + fmt::Debug + Send + Sync {
    /// This type, as a value.
    const DTYPE: DType;
}

macro_rules! samples {
    ($($type:ty => $dtype:ident),*) => {$(
        impl Sealed for $type {}
        impl Sample for $type {
            const DTYPE: DType = DType::$dtype;
        }
    )*};
}
samples!(f32 => F32, f64 => F64, u32 => U32, u64 => U64, i32 => I32, i64 => I64);

/// Evaluates an expression with a type alias bound to the sample type that a [`DType`] names.
///
/// ```
/// use leapstream::{DType, with_sample_type};
///
/// assert_eq!(with_sample_type!(DType::F64, T => size_of::<T>()), 8);
/// ```
#[macro_export]
macro_rules! with_sample_type {
    ($dtype:expr, $alias:ident => $body:expr) => {
        match $dtype {
            $crate::DType::F32 => {
                type $alias = f32;
                $body
            }
            $crate::DType::F64 => {
                type $alias = f64;
                $body
            }
            $crate::DType::U32 => {
                type $alias = u32;
                $body
            }
            $crate::DType::U64 => {
                type $alias = u64;
                $body
            }
            $crate::DType::I32 => {
                type $alias = i32;
                $body
            }
            $crate::DType::I64 => {
                type $alias = i64;
                $body
            }
            #[allow(unreachable_patterns)]
            _ => unreachable!("this macro lists every sample type"),
        }
    };
}

/// A sample's bits, zero-extended.
pub fn to_bits<T: Sample>(sample: T) -> u64 {
    let mut bits = 0u64;
    bytemuck::bytes_of_mut(&mut bits)[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&sample));
    bits
}

#[inline]
pub fn from_bits<T: Sample>(bits: u64) -> T {
    bytemuck::pod_read_unaligned(&bits.to_le_bytes()[..size_of::<T>()])
}

/// A formula's result as a sample.
#[inline(always)]
pub fn from_f64<T: Sample>(value: f64) -> T {
    const HALF: f64 = (1u64 << 32) as f64;
    let rounded = |small: f64| (small + math::ROUNDER).to_bits().wrapping_sub(math::ROUNDER.to_bits());
    from_bits(match T::DTYPE {
        DType::F64 => value.to_bits(),
        DType::F32 => (value as f32).to_bits().into(),
        DType::U32 | DType::I32 => rounded(value),
        // AVX2 has no conversion to 64-bit integers, but can round a count's two halves.
        DType::U64 | DType::I64 => {
            let high = value * (1.0 / HALF) + math::ROUNDER - math::ROUNDER;
            (rounded(high) << 32).wrapping_add(rounded(value - high * HALF))
        }
    })
}

/// The sample types of the continuous distributions.
pub trait Real: Sample + Float + Into<f64> + math::Fused {
    /// An upper bound on its standard exponentials.
    const LARGEST_EXPONENTIAL: f64;
    /// The same type, as formulas take it.
    type Number: Floats;

    fn number(value: f64) -> Self::Number;

    fn value_of(number: Self::Number) -> Self;

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        from_f64(value)
    }
}

/// The sample types of the discrete distributions.
pub trait Whole: Sample {
    fn from_low_bits(bits: u64) -> Self;
}

macro_rules! wholes {
    ($($type:ty),*) => {$(
        impl Whole for $type {
            #[inline(always)]
            fn from_low_bits(bits: u64) -> Self {
                bits as Self
            }
        }
    )*};
}
wholes!(u32, u64, i32, i64);

impl Real for f32 {
    const LARGEST_EXPONENTIAL: f64 = 22.9;
    type Number = Single;

    #[inline]
    fn number(value: f64) -> Single {
        Single(value as f32)
    }

    #[inline]
    fn value_of(number: Single) -> Self {
        number.0
    }
}

impl Real for f64 {
    const LARGEST_EXPONENTIAL: f64 = 36.8;
    type Number = Self;

    #[inline]
    fn number(value: f64) -> Self {
        value
    }

    #[inline]
    fn value_of(number: Self) -> Self {
        number
    }
}
