//! A distribution's parameters: their keys, their defaults and the values that they allow.

use crate::error::{Error, Result};
use crate::syntax::Parameters;

/// The value of one parameter.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Argument {
    Real(f64),
    Whole(i128),
}

impl Argument {
    /// The nearest `f64`.
    #[inline]
    pub fn real(self) -> f64 {
        match self {
            Self::Real(real) => real,
            // The short conversion is one instruction.
            Self::Whole(whole) => i64::try_from(whole).map_or_else(|_| whole as f64, |short| short as f64),
        }
    }

    /// The exact value, which must be whole.
    pub fn whole(self) -> Result<i128> {
        match self {
            Self::Whole(whole) => Ok(whole),
            Self::Real(real) if real.fract() == 0.0 => Ok(real as i128),
            Self::Real(real) => Err(Error::InvalidParameter(format!("expected a whole number, not {real}"))),
        }
    }
}

/// The values that a parameter allows, whatever the others are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// The distribution checks it.
    Any,
    /// Neither infinite nor NaN.
    Finite,
    /// Finite, and 0 or more.
    NotNegative,
    /// Finite, and above 0.
    Positive,
    /// Positive, and large enough to keep all its digits in the sample type.
    Scale,
    /// From one bound to the other.
    Within(f64, f64),
}

impl Rule {
    /// Refuses a value that breaks the rule. `key` is the name that `owner` has for it.
    #[inline]
    pub fn check(self, owner: &str, key: &str, value: f64) -> Result<()> {
        let [least, most] = if self == Self::Scale { Self::Positive } else { self }.ends(false);
        let holds = self == Self::Any || (least..=most).contains(&value);
        if holds { Ok(()) } else { Err(self.refusal(owner, key, value)) }
    }

    /// The least and the greatest value that it allows, for samples in `f32` or else in `f64`.
    #[inline]
    pub(crate) fn ends(self, is_single: bool) -> [f64; 2] {
        match self {
            Self::Any => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Finite => [f64::MIN, f64::MAX],
            Self::NotNegative => [0.0, f64::MAX],
            Self::Positive => [0f64.next_up(), f64::MAX],
            Self::Scale => [if is_single { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE }, f64::MAX],
            Self::Within(least, most) => [least, most],
        }
    }

    /// The same for a parameter that is itself given as an `f32`, or else as an `f64`.
    #[cfg(any(feature = "gpu", feature = "unstable-device"))]
    pub(crate) fn ends_held(self, is_single: bool, is_given_single: bool) -> [f64; 2] {
        let [least, most] = self.ends(is_single);
        let (low, high) = (least as f32, most as f32);
        let low = if f64::from(low) < least { low.next_up() } else { low };
        let high = if f64::from(high) > most { high.next_down() } else { high };
        if is_given_single { [low.into(), high.into()] } else { [least, most] }
    }

    /// What a value must be.
    pub(crate) fn demand(self) -> String {
        let short =
            |x: f64| if x == 0.0 || (0.01..1e3).contains(&x) { format!("{x}") } else { format!("{x:e}") };
        match self {
            Self::Any => "a number".into(),
            Self::Finite => "finite".into(),
            Self::NotNegative => "finite and not negative".into(),
            Self::Positive | Self::Scale => "positive and finite".into(),
            Self::Within(least, most) => format!("from {} to {}", short(least), short(most)),
        }
    }

    #[cold]
    fn refusal(self, owner: &str, key: &str, value: f64) -> Error {
        let demand = match self {
            Self::NotNegative if value < 0.0 && value.is_finite() => "not be negative, but is".into(),
            Self::NotNegative => "be finite, not".into(),
            _ => format!("be {}, not", self.demand()),
        };
        Error::InvalidParameter(format!("{owner}: {key} must {demand} {value:?}"))
    }
}

/// One numeric parameter of a distribution.
#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    /// Its key, and then any other names for it.
    pub keys: &'static [&'static str],
    /// Whether it is a whole number, which text and columns give exactly.
    pub is_whole: bool,
    /// Its value where it is left out.
    pub default: Option<f64>,
    /// What it allows.
    pub rule: Rule,
}

impl Parameter {
    pub(crate) fn read(&self, given: &Parameters) -> Result<Argument> {
        let key = given.one_of(self.keys)?;
        match self.default {
            Some(default) if !given.has(key) => Ok(Argument::Real(default)),
            _ if self.is_whole => given.integer(key).map(Argument::Whole),
            _ => given.real(key).map(Argument::Real),
        }
    }
}

/// The type of a parameter's field.
pub trait Field: Copy {
    const IS_WHOLE: bool;

    fn of(number: Argument) -> Result<Self>;
}

impl Field for f64 {
    const IS_WHOLE: bool = false;

    #[inline]
    fn of(number: Argument) -> Result<Self> {
        Ok(number.real())
    }
}

impl Field for u64 {
    const IS_WHOLE: bool = true;

    fn of(number: Argument) -> Result<Self> {
        Ok(number.whole()?.try_into().unwrap_or(u64::MAX))
    }
}
