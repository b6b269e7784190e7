//! How numbers are spelled.

use crate::quality::scale::Number;

/// The base of the digits in a column, where no prefix gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Binary,
    Decimal,
    /// Decimal, with this mark between thousands.
    Grouped(char),
    Hex,
}

const THOUSANDS_MARKS: [char; 8] = [',', '.', ' ', '\u{A0}', '\u{202F}', '\'', '’', '_'];

impl Base {
    pub fn detect(fields: &[&str]) -> Self {
        let share = |holds: &dyn Fn(&str) -> bool| {
            fields.iter().filter(|field| holds(field)).count() as f64 / fields.len() as f64
        };
        let ends_with =
            |is_wanted: fn(&u8) -> bool| share(&|field| field.as_bytes().last().is_some_and(is_wanted));
        // Labels such as `B12` or `a` do not end now in a letter and now in a digit.
        if share(&|field| Self::Hex.spells(field)) > 0.9
            && ends_with(u8::is_ascii_alphabetic) > 0.1
            && ends_with(u8::is_ascii_digit) > 0.1
        {
            Self::Hex
        } else if share(&|field| Self::Binary.spells(field)) > 0.9
            && share(&|field| field.len() > 4 || field.len() > 1 && field.starts_with('0')) > 0.2
        {
            Self::Binary
        } else {
            // 1,234 alone could have a decimal comma, and one field could be damaged.
            let is_used = |&mark: &char| {
                let telling = fields.iter().filter(|field| parse_number(field).is_none());
                telling.filter_map(|field| parse_grouped(field, mark)).count() > 1
                    && share(&|field| parse_grouped(field, mark).is_some()) > 0.9
            };
            THOUSANDS_MARKS.into_iter().find(is_used).map_or(Self::Decimal, Self::Grouped)
        }
    }

    pub fn radix(self) -> u32 {
        match self {
            Self::Binary => 2,
            Self::Decimal | Self::Grouped(_) => 10,
            Self::Hex => 16,
        }
    }

    /// Whether the field is nothing but digits of this base.
    pub fn spells(self, field: &str) -> bool {
        !field.is_empty() && field.chars().all(|c| c.is_digit(self.radix()))
    }

    /// The most digits of a 64-bit number.
    pub fn most_digits(self) -> usize {
        u64::MAX.ilog(self.radix().into()) as usize + 1
    }

    pub fn parse(self, field: &str) -> Option<Number> {
        match self {
            Self::Decimal => parse_number(field),
            Self::Grouped(mark) => parse_grouped(field, mark),
            _ if self.spells(field) => i128::from_str_radix(field, self.radix()).ok().map(Number::Integer),
            _ => parse_prefixed(field),
        }
    }
}

fn parse_prefixed(field: &str) -> Option<Number> {
    match field.split_at_checked(2)? {
        ("0x" | "0X", digits) if Base::Hex.spells(digits) => Base::Hex.parse(digits),
        ("0b" | "0B", digits) if Base::Binary.spells(digits) => Base::Binary.parse(digits),
        _ => None,
    }
}

/// Reads a float as C's `%a` writes it, such as `-0x1.8p-3`.
fn parse_hex_float(field: &str) -> Option<f64> {
    let (sign, size) =
        field.strip_prefix('-').map_or((1.0, field.trim_start_matches('+')), |size| (-1.0, size));
    let (digits, exponent) = size.strip_prefix("0x").or(size.strip_prefix("0X"))?.split_once(['p', 'P'])?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let digits = Some([whole, fraction].concat()).filter(|digits| Base::Hex.spells(digits))?;
    let exponent =
        exponent.parse::<i16>().ok().map(i32::from)? - 4 * i32::from(u16::try_from(fraction.len()).ok()?);
    Some(sign * libm::scalbn(u128::from_str_radix(&digits, 16).ok()? as f64, exponent))
}

/// Reads a number whose whole part has `mark` before each three digits, or in India before each two but the last three.
fn parse_grouped(field: &str, mark: char) -> Option<Number> {
    let start = field.trim_start_matches(['-', '−', '+']);
    let (whole, rest) =
        start.split_at(start.find(|c: char| c != mark && !c.is_ascii_digit()).unwrap_or(start.len()));
    let is_grouped = match whole.split(mark).map(str::len).collect::<Vec<_>>()[..] {
        [_] => true,
        [1..=3, ref inner @ .., 3] => {
            !whole.starts_with('0') && [2, 3].iter().any(|usual| inner.iter().all(|length| length == usual))
        }
        _ => false,
    };
    parse_number(&field.replace(mark, "")).filter(|_| is_grouped && !rest.contains(mark))
}

/// Reads a finite number with a decimal point or comma and perhaps its minus at the end, a hexadecimal float, or a whole
/// number after `0x` or `0b`.
pub fn parse_number(field: &str) -> Option<Number> {
    if let Ok(whole) = field.parse() {
        return Some(Number::Integer(whole));
    }
    if let Some(size) =
        field.strip_suffix(['-', '−']).filter(|size| size.ends_with(|c: char| c.is_ascii_digit()))
    {
        return parse_number(&format!("-{size}"));
    }
    let respelled = || field.replace(',', ".").replace('−', "-").replace(['D', 'd'], "e").parse().ok();
    match field.parse::<f64>().ok().or_else(respelled).or_else(|| parse_hex_float(field)) {
        Some(value) => value.is_finite().then_some(Number::Real(value)),
        None => parse_prefixed(field),
    }
}

/// Whether a field is meant as a value, so that a damaged first one is not taken for a title.
pub fn starts_as_number(field: &str) -> bool {
    field.trim_start_matches(['-', '−', '+', '.']).starts_with(|c: char| c.is_numeric() || c == '#')
        || ["nan", "inf", "-inf", "na", "n/a", "null", "none"].contains(&field.to_lowercase().as_str())
}
