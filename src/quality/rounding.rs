//! How far a stored value can be from the real number that it stands for.

/// With fewer different values, their digits say little of how they were rounded.
pub const LEAST_DISTINCT: usize = 10;
/// Arithmetic on rounded values, as in 7 × 0.01, disturbs the digits past these.
const TRUSTED_DIGITS: usize = 14;

/// A value's cell is the widest that any of these gives it, and never narrower than its float's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rounding {
    /// A fixed step, as that of a number of decimals, or 0.
    pub step: f64,
    /// A number of significant digits.
    pub digits: Option<i32>,
    pub is_single: bool,
}

/// The most significant digits that any of these numbers has, and the least power of ten of a last digit.
fn digits_of(scientific: impl Iterator<Item = String>) -> (i32, i32) {
    scientific.fold((0, i32::MAX), |(most, least), text| {
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        let digits = mantissa.trim_end_matches('0').bytes().filter(u8::is_ascii_digit).count() as i32;
        (most.max(digits), least.min(exponent.parse().unwrap_or(0) + 1 - digits))
    })
}

fn power_of_ten(exponent: i32) -> f64 {
    format!("1e{exponent}").parse().unwrap_or(0.0)
}

impl Rounding {
    /// Judges by the values alone, so it does not matter how they were then printed or stored.
    /// `distinct` holds each of them once, in order.
    pub fn of(distinct: &[f64]) -> Self {
        let values = || distinct.iter().copied().filter(|value| value.is_normal());
        if distinct.len() < 2 || values().next().is_none() {
            return Self::default();
        }
        let mut found = digits_of(values().map(|value| format!("{value:e}")));
        let shortened = digits_of(values().map(|value| format!("{value:.*e}", TRUSTED_DIGITS - 1)));
        // Values that are all alike in their first digits would pass this for another reason.
        let alike = distinct.windows(2).filter(|pair| pair[1] - pair[0] < 1e-13 * pair[1].abs()).count();
        if shortened.0 < TRUSTED_DIGITS as i32 - 2 && 2 * alike < distinct.len() - 1 {
            found = shortened;
        }
        let printed = Self::from_digits(found, false);
        let is_single = values().all(|value| {
            let single = value as f32;
            (f64::from(single) - value).abs() <= printed.width(value.abs())
                || single.to_string().parse() == Ok(value)
        });
        if is_single {
            let singles = digits_of(values().map(|value| format!("{:e}", value as f32)));
            found = (found.0.min(singles.0), found.1.max(singles.1));
        }
        let rounding = Self::from_digits(found, is_single);
        if distinct.len() < LEAST_DISTINCT {
            return Self { step: rounding.step.min(1.0), digits: None, is_single: false };
        }
        rounding
    }

    fn from_digits((digits, last_place): (i32, i32), is_single: bool) -> Self {
        Self { step: power_of_ten(last_place), digits: (digits <= 15).then_some(digits), is_single }
    }

    pub fn epsilon(&self) -> f64 {
        if self.is_single { f32::EPSILON.into() } else { f64::EPSILON }
    }

    /// The width that the decimal digits give the cells of values of this size.
    pub fn decimal_width(&self, size: f64) -> f64 {
        let of_digits = |digits: i32| 10f64.powf(size.log10().floor() + f64::from(1 - digits));
        self.digits.map_or(0.0, of_digits).max(self.step)
    }

    fn width(&self, size: f64) -> f64 {
        self.decimal_width(size).max(size.next_up() - size)
    }

    /// The middle of a value's cell, and how far the cell reaches below and above it.
    pub fn cell(&self, value: f64) -> (f64, [f64; 2]) {
        // Samplers underflow in different ways, so all that is too small for full precision is one cell.
        let tiny = if self.is_single { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE };
        let size = value.abs();
        if size < tiny {
            return (0.0, [tiny.max(self.step / 2.0); 2]);
        }
        // At a power of ten or of two, the cell reaches less far towards zero.
        let nudge = self.digits.map_or(0.0, |digits| 0.3 * 0.1f64.powi(digits));
        let mut widths = [self.width((size * (1.0 - nudge)).next_down()), self.width(size * (1.0 + nudge))];
        let (single, mut middle) = (size as f32, size);
        let single_widths = [single - single.next_down(), single.next_up() - single].map(f64::from);
        if self.is_single && single_widths[1].is_finite() && single_widths[1] > widths[1] {
            (middle, widths) = (single.into(), single_widths);
        }
        if value < 0.0 {
            widths.reverse();
        }
        (middle.copysign(value), widths.map(|width| width / 2.0))
    }

    /// The rounding in words, if it is coarser than a float's, for values that are mostly below this size.
    pub fn describe(self, size: f64) -> Option<String> {
        let has_fixed_step = self.decimal_width(size) < 1.5 * self.step;
        match self.digits? {
            digits if digits > if self.is_single { 7 } else { 14 } => None,
            _ if has_fixed_step && self.step < 1e-4 => Some(format!("rounded to steps of {:e}", self.step)),
            _ if has_fixed_step => Some(format!("rounded to steps of {}", self.step)),
            digits => Some(format!("rounded to {digits} significant digits")),
        }
    }
}
