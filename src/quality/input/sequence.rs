//! Text that is one sequence, however it is laid out: a single long line, or lines of digits.

use std::collections::VecDeque;

use super::columns::{self, Column};
use super::dialect::Dialect;
use super::files::{Batch, TableFile};
use super::lines::{Line, Lines};
use super::notation::{Base, parse_number, starts_as_number};
use super::{InputOptions, excerpt};
use crate::error::{Error, Result, ensure};
use crate::quality::scale::Number;

/// A line's base is told from this many of its fields.
const SURVEYED_FIELDS: usize = 400;

#[derive(Clone, Copy)]
pub enum Form {
    /// Each digit is a value, or in hex each two.
    Digits(Base),
    /// Fields, on the line of this number.
    OneLine(Dialect, Base, u64),
}

impl Form {
    /// The form, if the lines have one, and the index of the first with values.
    pub fn detect(lines: &VecDeque<Line>) -> Option<(Self, usize)> {
        Self::digits(lines).or_else(|| Self::one_line(lines))
    }

    /// Bits as NIST's suite writes them, or other digits in runs too long for 64-bit numbers.
    fn digits(lines: &VecDeque<Line>) -> Option<(Self, usize)> {
        let later = lines.iter().skip(lines.len() / 2).flat_map(|line| line.text.split_whitespace());
        let words: Vec<&str> = later.take(SURVEYED_FIELDS).collect();
        let is_in =
            |base: &Base| 10 * words.iter().filter(|word| base.spells(word)).count() > 9 * words.len();
        let base = [Base::Binary, Base::Decimal, Base::Hex].into_iter().find(is_in)?;
        let is_padded = |word: &&str| word.len() > 1 && word.starts_with('0');
        let are_bits = base == Base::Binary && Base::detect(&words) == base && words.iter().any(is_padded);
        let is_long = |word: &&&str| word.len() > base.most_digits() && !word.starts_with("0b");
        let are_long = 2 * words.iter().filter(is_long).count() >= words.len();
        let is_data = |line: &Line| {
            let is_header = line.text.len() == 1 && words[0].len() > 1;
            !is_header
                && line.text.split_whitespace().all(|word| base.spells(word) || word.starts_with(['0', '1']))
        };
        Some((Self::Digits(base), lines.iter().position(is_data).filter(|_| are_bits || are_long)?))
    }

    fn one_line(lines: &VecDeque<Line>) -> Option<(Self, usize)> {
        let number = lines.back()?.number;
        let first = lines.iter().position(|line| line.number == number)?;
        let dialect = Dialect::detect(&[&lines[first].text]);
        let mut fields = dialect.fields(&lines[first].text);
        fields.truncate(SURVEYED_FIELDS);
        let base = Base::detect(&fields);
        let has_values = |line: &Line| {
            let fields = Dialect::detect(&[&line.text]).fields(&line.text);
            2 * fields.iter().filter(|field| starts_as_number(field) || base.parse(field).is_some()).count()
                > fields.len()
        };
        // pandas names a lone column 0.
        let is_title =
            |line: &Line| !has_values(line) || parse_number(&line.text) == Some(Number::Integer(0));
        let is_alone = has_values(&lines[first]) && lines.iter().take(first).all(is_title);
        is_alone.then_some((Self::OneLine(dialect, base, number), first))
    }
}

pub struct Sequence {
    lines: Lines,
    form: Form,
    columns: [Column; 1],
    /// The first hex digit of a byte.
    half_byte: Option<u32>,
}

impl Sequence {
    pub fn new(lines: Lines, form: Form, options: &InputOptions, notes: &mut Vec<String>) -> Result<Self> {
        let reading = match form {
            Form::Digits(Base::Binary) => "each 0 or 1 was read as one bit",
            Form::Digits(Base::Hex) => "each two hex digits were read as one byte",
            Form::Digits(_) => "each digit was read as one value",
            Form::OneLine(..) => "its one line of values was read as one stream",
        };
        notes.push(reading.into());
        Ok(Self { lines, form, columns: columns::only(&options.columns)?, half_byte: None })
    }

    fn push_digits(&mut self, base: Base, Line { number, text, .. }: &Line, batch: &mut Batch) -> Result<()> {
        for c in text.chars().filter(|c| !c.is_whitespace()) {
            let digit = c.to_digit(base.radix()).ok_or_else(|| {
                Error::Data(format!(
                    "line {number}: '{}' is not a digit in base {}",
                    c.escape_debug(),
                    base.radix()
                ))
            })?;
            match self.half_byte.take() {
                None if base == Base::Hex => self.half_byte = Some(digit),
                high => batch.values.push((16 * high.unwrap_or(0) + digit).into()),
            }
        }
        batch.lines.resize(batch.values.len(), *number);
        Ok(())
    }
}

impl TableFile for Sequence {
    fn columns(&self) -> &[Column] {
        &self.columns
    }

    fn fill(&mut self, rows: usize, batch: &mut Batch) -> Result<()> {
        while batch.values.len() < rows
            && let Some(line) = self.lines.next()?
        {
            match self.form {
                Form::Digits(base) => self.push_digits(base, &line, batch)?,
                Form::OneLine(dialect, base, number) => {
                    ensure!(
                        line.number == number,
                        Data,
                        "line {number} is over 1 MiB long; put one row on each line"
                    );
                    for field in dialect.fields(&line.text) {
                        let damaged = || {
                            Error::Data(format!("line {number}: '{}' is not a finite number", excerpt(field)))
                        };
                        batch.values.push(base.parse(field).ok_or_else(damaged)?);
                    }
                }
            }
        }
        Ok(())
    }

    fn leftover(&self) -> Option<String> {
        self.half_byte.filter(|_| self.lines.has_ended()).map(|_| "1 hex digit was left over".into())
    }

    fn known_count(&self) -> Option<u32> {
        match self.form {
            Form::Digits(Base::Hex) => Some(256),
            Form::Digits(base) => Some(base.radix()),
            Form::OneLine(..) => None,
        }
    }
}
