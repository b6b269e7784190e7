//! What a user can say about the input.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::distribution::sample::DType;
use crate::error::{Error, Result};
use crate::registry::any_distribution::AnyDistribution;
use crate::syntax::find_by_name;

/// The layout of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// Little-endian values with no header.
    Raw,
    /// NumPy's array file, of one dimension or with a column for each stream.
    Npy,
    /// One value on each line, a column for each stream as in CSV, one long line, or lines of digits.
    Text,
}

/// A type that a raw file can hold, but that is too short for a stream to fill.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum ShortDType {
    U8,
    I8,
    U16,
    I16,
}

impl ShortDType {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::U8 => "u8",
            Self::I8 => "i8",
            Self::U16 => "u16",
            Self::I16 => "i16",
        }
    }
}

impl FromStr for ShortDType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let short = text.to_lowercase().replace("uint", "u").replace("int", "i");
        find_by_name("dtype", &short, &[Self::U8, Self::I8, Self::U16, Self::I16], Self::name)
    }
}

/// What is known of the input. Whatever is left out is worked out from its start, and noted in the report.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InputOptions {
    /// The layout.
    pub format: Option<InputFormat>,
    /// The type of a raw file's values.
    pub dtype: Option<DType>,
    /// The type of a raw file's values, in place of `dtype`, if they have 8 or 16 bits.
    pub short_dtype: Option<ShortDType>,
    /// The columns to take from each file: names, numbers from 1, or spans such as `2-5`. A name comes
    /// before a number. By default, all but labels and row numbers.
    pub columns: Vec<String>,
    /// The law that the values should follow; otherwise they should be uniform.
    pub distribution: Option<AnyDistribution>,
    /// The values that whole numbers should be uniform on.
    pub range: Option<RangeInclusive<i128>>,
    /// How many bits fractions have, from 1 to 53.
    pub bits: Option<u32>,
    /// Whether the values are a distribution's list, where no wrong guess would show.
    pub(super) is_list: bool,
}
