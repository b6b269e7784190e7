//! The types that samples come in.

use std::fmt;
use std::str::FromStr;

use num_traits::Float;

use super::inputs::{Input, Inputs};
use super::math;
use crate::error::{Error, Result, ensure};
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

/// The building blocks of the real distributions: f32 takes a word for each, f64 a uniform.
pub trait Real: Sample + Float + math::Fused {
    const INPUT: Input;
    /// An upper bound on [`Real::exponential`].
    const LARGEST_EXPONENTIAL: f64;

    fn from_f64(value: f64) -> Self;

    /// The next value towards −∞.
    fn predecessor(self) -> Self;

    /// A uniform in [0, 1).
    fn unit(inputs: &mut Inputs<'_>) -> Self;

    /// −ln u, for a uniform u in (0, 1].
    fn exponential(inputs: &mut Inputs<'_>) -> Self;

    /// The cosine and sine of a uniform angle.
    fn direction(inputs: &mut Inputs<'_>) -> (Self, Self);

    /// A standard normal, by inversion.
    fn normal_quantile(inputs: &mut Inputs<'_>) -> Self;

    /// e^self, by the project's own polynomial.
    fn own_exp(self) -> Self;

    /// −ln self, likewise, for a positive normal number.
    fn own_neg_ln(self) -> Self;
}

/// The sample types of the discrete distributions.
pub trait Whole: Sample + TryFrom<i128> {
    fn from_low_bits(bits: u64) -> Self;

    fn expect_to_hold(owner: &str, least: i128, most: i128) -> Result<()> {
        let fits = Self::try_from(least).is_ok() && Self::try_from(most).is_ok();
        ensure!(fits, Unsupported, "{owner}: samples from {least} to {most} do not fit {}", Self::DTYPE);
        Ok(())
    }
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
    const INPUT: Input = Input::Words;
    const LARGEST_EXPONENTIAL: f64 = 22.9;

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value as f32
    }

    fn predecessor(self) -> Self {
        self.next_down()
    }

    fn unit(inputs: &mut Inputs<'_>) -> Self {
        (inputs.word() >> 8) as f32 * math::UNIT_24
    }

    fn exponential(inputs: &mut Inputs<'_>) -> Self {
        math::neg_ln_f32(math::midpoint_f32(inputs.word()))
    }

    fn direction(inputs: &mut Inputs<'_>) -> (Self, Self) {
        math::cos_sin_f32(inputs.word())
    }

    fn normal_quantile(inputs: &mut Inputs<'_>) -> Self {
        math::quantile::normal_quantile_f32(inputs.word())
    }

    fn own_exp(self) -> Self {
        math::exp::exp_f32(self)
    }

    fn own_neg_ln(self) -> Self {
        math::neg_ln_f32(self)
    }
}

impl Real for f64 {
    const INPUT: Input = Input::Uniforms;
    const LARGEST_EXPONENTIAL: f64 = 36.8;

    #[inline(always)]
    fn from_f64(value: f64) -> Self {
        value
    }

    fn predecessor(self) -> Self {
        self.next_down()
    }

    fn unit(inputs: &mut Inputs<'_>) -> Self {
        inputs.uniform()
    }

    fn exponential(inputs: &mut Inputs<'_>) -> Self {
        math::neg_ln_f64(1.0 - inputs.uniform())
    }

    fn direction(inputs: &mut Inputs<'_>) -> (Self, Self) {
        math::cos_sin_f64(inputs.uniform())
    }

    fn normal_quantile(inputs: &mut Inputs<'_>) -> Self {
        math::quantile::normal_quantile_f64(inputs.uniform())
    }

    fn own_exp(self) -> Self {
        math::exp::exp_f64(self)
    }

    fn own_neg_ln(self) -> Self {
        math::neg_ln_f64(self)
    }
}
