//! Turns values of any resolution and law into bits that should be exactly uniform.
//!
//! A value only says which cell a real number fell in. Placing it at a pseudo-random point of its
//! cell restores a continuous law, so coarse data raises no false alarm. The points are seeded by
//! the first values, so results repeat.

use std::fmt;
use std::sync::Arc;

use super::laws::Law;
use super::rounding::Rounding;
use crate::AnyDistribution;
use crate::error::{Result, ensure};
use crate::generator::format::UNIT_53;
use crate::generator::hashed_word;
use crate::registry::distribution_catalogue::Parsed;

/// The bits credited to a sample of a law. Only its high bits are tested.
const LAW_BITS: u32 = 20;
/// Moves a value that sits on a cell's edge, give or take rounding, into one of the two cells.
const NUDGE: f64 = 1e-4;

/// A value as it was stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i128),
    Real(f64),
}

impl Number {
    pub fn value(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Real(value) => value,
        }
    }

    pub fn whole(self) -> Option<i128> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Real(value) => (value.fract() == 0.0).then_some(value as i128),
        }
    }

    /// A hash that equal values share, however they were written.
    pub fn key(self) -> u32 {
        let bits = match self {
            Self::Integer(integer) => integer as u64,
            Self::Real(value) if value as i64 as f64 == value => value as i64 as u64,
            Self::Real(value) => value.to_bits(),
        };
        hashed_word(bits, 0) as u32
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(value) if value == 0.0 || (1e-5..1e16).contains(&value.abs()) => write!(f, "{value}"),
            Self::Real(value) => write!(f, "{value:e}"),
        }
    }
}

macro_rules! numbers {
    ($variant:ident: $($type:ty),*) => {$(
        impl From<$type> for Number {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
numbers!(Integer: u8, u16, u32, u64, i8, i16, i32, i64);
numbers!(Real: f32, f64);

/// Equally likely cells for fractions in [0, 1].
#[derive(Clone, Copy, Debug)]
pub struct Grid {
    /// The steps from 0 to 1.
    pub steps: u64,
    /// `steps`, where 1 joins 0, or one more.
    pub cells: u64,
    /// A value belongs to cell ⌊x · steps + offset⌋.
    pub offset: f64,
    /// The top bits that can be held to be uniform.
    pub bits: u32,
}

impl Grid {
    /// The first `bits` binary digits.
    pub fn truncated(bits: u32) -> Self {
        Self { steps: 1 << bits, cells: 1 << bits, offset: 0.0, bits }
    }

    /// The nearest multiple of 1 / `steps`.
    pub fn nearest(steps: u64) -> Self {
        Self { steps, cells: steps, offset: 0.5, bits: bits_of(steps.into()) }
    }

    /// The same steps, with a whole cell for each of 0 and 1.
    pub fn with_both_ends(self) -> Self {
        Self { cells: self.steps + 1, bits: self.bits.max((self.steps + 1).trailing_zeros()), ..self }
    }

    fn cell(&self, value: f64, dither: u64) -> u64 {
        let scaled = value * self.steps as f64;
        let whole = scaled as u64;
        // A value with more digits than the grid can be halfway, and must then go either way.
        let nudge = if self.offset == 0.5 && dither & 1 == 0 { -NUDGE } else { NUDGE };
        let cell = whole + u64::from(scaled - whole as f64 + self.offset + nudge >= 1.0);
        if cell >= self.cells { 0 } else { cell }
    }
}

/// A count just short of a power of two has all its bits.
fn bits_of(count: u128) -> u32 {
    (count + (count >> 20)).ilog2().max(1)
}

#[derive(Clone)]
pub enum Scale {
    /// Whole numbers from `low`, `count` of them, equally likely.
    Integers {
        low: i128,
        count: u128,
        is_guessed: bool,
    },
    /// −1 and 1, equally likely.
    Signs,
    Fractions(Grid),
    Law(Arc<Law>, Rounding),
}

/// A value's place in [0, 1), in units of 2^-64.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub fraction: u64,
    pub fit: Fit,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Fit {
    Possible,
    /// The law or range that was named cannot give the value.
    Impossible,
    /// What was assumed of the input does not hold for the value, so nothing can be said of it.
    #[default]
    Unexpected,
}

/// The point `dither` / 2^64 of the way through one of several equal cells.
fn within(cell: u64, cells: u128, dither: u64) -> u64 {
    let scaled = u128::from(cell) << 64 | u128::from(dither);
    (if cells.is_power_of_two() { scaled >> cells.trailing_zeros() } else { scaled / cells }) as u64
}

/// The reach of one of a narrow law's wide cells, unless the value's own digits give it a wide one.
fn widened(law: &Law, rounding: &Rounding, x: f64, dither: u64) -> Option<[f64; 2]> {
    let (width, digits) = (law.wide_cell(rounding.epsilon())? * x, rounding.decimal_width(x.abs()));
    let below = (hashed_word(dither, 0) >> 11) as f64 * UNIT_53 * width;
    (x > 0.0 && digits < width).then_some([below, width - below])
}

impl Scale {
    pub fn of_law(distribution: &AnyDistribution, rounding: Rounding) -> Result<Self> {
        if let Parsed::Int(int) = distribution.parsed() {
            return Ok(Self::Integers { low: int.low, count: int.count, is_guessed: false });
        }
        let law = Law::of(distribution, rounding.is_single)?;
        let zero = law.cell(0.0, rounding.cell(0.0).1);
        ensure!(
            law.is_discrete || zero.end - zero.start < 0.9999,
            Unsupported,
            "nearly every sample of {distribution} rounds to zero here, so there is nothing to test"
        );
        Ok(Self::Law(Arc::new(law), rounding))
    }

    /// How many of a place's top bits come from the value.
    pub fn bits(&self) -> u32 {
        match self {
            Self::Integers { count, .. } => bits_of(*count),
            Self::Signs => 1,
            Self::Fractions(grid) => grid.bits,
            Self::Law(..) => LAW_BITS,
        }
    }

    /// Whether the user has said which values can come.
    pub fn is_named(&self) -> bool {
        matches!(self, Self::Law(..) | Self::Integers { is_guessed: false, .. })
    }

    /// The place of a value, given random bits.
    #[inline(always)]
    pub fn place(&self, number: Number, dither: u64) -> Place {
        let possible = |fraction| Place { fraction, fit: Fit::Possible };
        match self {
            &Self::Integers { low, count, is_guessed } => {
                let cell = number.whole().and_then(|whole| u128::try_from(whole.checked_sub(low)?).ok());
                match cell.filter(|&cell| cell < count) {
                    Some(cell) => possible(within(cell as u64, count, dither)),
                    // The first values cannot tell a large range that starts at 1 from one that starts at 0.
                    None if is_guessed && cell == Some(count) && count > 1 << 14 => {
                        possible(within(0, count, dither))
                    }
                    None if is_guessed || !number.value().is_finite() => Place::default(),
                    None => Place { fraction: dither, fit: Fit::Impossible },
                }
            }
            Self::Signs if number.value().abs() == 1.0 => {
                possible(within((number.value() > 0.0).into(), 2, dither))
            }
            Self::Fractions(grid) if (0.0..=1.0).contains(&number.value()) => {
                possible(within(grid.cell(number.value(), dither), grid.cells.into(), dither))
            }
            Self::Law(law, rounding) if number.value().is_finite() => {
                let x = number.value();
                let (x, reach) = if law.is_discrete { (x, [0.5; 2]) } else { rounding.cell(x) };
                let cell = law.cell(x, widened(law, rounding, x, dither).unwrap_or(reach));
                let u = cell.start + (dither >> 11) as f64 * UNIT_53 * (cell.end - cell.start);
                let fit = if cell.is_possible { Fit::Possible } else { Fit::Impossible };
                Place { fraction: (u * 2f64.powi(64)) as u64, fit }
            }
            _ => Place::default(),
        }
    }

    /// What an unexpected value is not, and the remedy.
    pub fn expectation(&self) -> String {
        match self {
            Self::Integers { low, count, is_guessed: true } => format!(
                "a whole number from {low} to {}, as the values before it are; give --range",
                low + *count as i128 - 1
            ),
            Self::Signs => "-1 or 1, as the values before it are; give --range".into(),
            Self::Fractions(_) => {
                "in [0, 1]; if the values should follow another distribution, name it".into()
            }
            _ => "finite".into(),
        }
    }
}
