//! One of several contiguous parts of a job.

use std::ops::Range;
use std::str::FromStr;

use crate::error::{Error, Result, ensure};
use crate::syntax::parse_count;

/// Part `index` of `count`, counted from 0. It parses from `I/N`.
///
/// ```
/// use leapstream::simulation::Shard;
///
/// assert_eq!("1/3".parse::<Shard>()?.of(10), 3..6);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(super) index: u64,
    pub(super) count: u64,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 0, count: 1 };

    /// The index must be below the count.
    pub fn new(index: u64, count: u64) -> Result<Self> {
        ensure!(
            index < count,
            InvalidParameter,
            "there is no shard {index} of {count}; they are counted from 0"
        );
        Ok(Self { index, count })
    }

    /// Which part this is, from 0.
    pub fn index(self) -> u64 {
        self.index
    }

    /// How many parts there are.
    pub fn count(self) -> u64 {
        self.count
    }

    /// This shard's part of `total` items: from ⌊total · index / count⌋ to the next shard's start.
    pub fn of(self, total: u64) -> Range<u64> {
        let start = |index: u64| (u128::from(total) * u128::from(index) / u128::from(self.count)) as u64;
        start(self.index)..start(self.index + 1)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| u64::try_from(parse_count(text).ok()?).ok();
        let parts = text.split_once('/').and_then(|(index, count)| number(index).zip(number(count)));
        let (index, count) = parts
            .ok_or_else(|| Error::InvalidParameter(format!("'{text}' is not a shard; write it like 0/4")))?;
        Self::new(index, count)
    }
}
