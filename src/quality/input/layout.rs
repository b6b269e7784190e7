//! Tables in text: finds where the data starts and which columns hold samples.

use std::collections::VecDeque;

use super::columns::{self, Column};
use super::dialect::Dialect;
use super::lines::Line;
use super::notation::{Base, starts_as_number};
use super::{InputOptions, excerpt};
use crate::error::{Error, Result, ensure};
use crate::quality::scale::Number;

pub struct Layout {
    pub dialect: Dialect,
    /// The base of each of a row's fields.
    pub bases: Vec<Base>,
    pub columns: Vec<Column>,
    /// The index of the first line with values.
    pub first: usize,
}

/// The first lines, in fields. The later half is surely data.
struct Survey<'a> {
    rows: Vec<Vec<&'a str>>,
    bases: Vec<Base>,
}

impl<'a> Survey<'a> {
    fn new(rows: Vec<Vec<&'a str>>) -> Self {
        let mut widths: Vec<usize> = rows[rows.len() / 2..].iter().map(Vec::len).collect();
        widths.sort_unstable();
        let mut survey = Self { rows, bases: Vec::new() };
        // In a short dump of bytes or words, a column alone may have no letter to show that it is hex.
        let all = survey.rows[survey.rows.len() / 2..].concat();
        let is_dump = Base::detect(&all) == Base::Hex && all.iter().all(|field| field.len() == all[0].len());
        let base = |position| {
            if is_dump { Base::Hex } else { Base::detect(&survey.later(position).collect::<Vec<_>>()) }
        };
        survey.bases = (0..widths[widths.len() / 2]).map(base).collect();
        survey
    }

    fn later(&self, position: usize) -> impl Iterator<Item = &'a str> {
        self.rows[self.rows.len() / 2..].iter().map(move |row| row.get(position).copied().unwrap_or(""))
    }

    fn values(&self, first: usize, position: usize) -> impl Iterator<Item = Option<Number>> {
        self.rows[first..].iter().map(move |row| self.bases[position].parse(row.get(position)?))
    }

    fn has_fractions(&self, first: usize, position: usize) -> bool {
        self.values(first, position).flatten().any(|value| value.whole().is_none())
    }

    fn holds_numbers(&self, position: usize) -> bool {
        2 * self.values(self.rows.len() / 2, position).flatten().count() > self.later(position).count()
    }

    fn numbers_rows(&self, position: usize) -> bool {
        let wholes = self.values(0, position).flatten().map(Number::whole);
        columns::numbers_rows(&wholes.collect::<Vec<_>>())
    }

    /// Whether a field belongs with those below it, sound or not.
    fn is_value(&self, field: &str, position: usize) -> bool {
        // A short word such as `a` is a name, although it is hex too.
        let is_hex =
            || Base::Hex.spells(field) && self.later(position).any(|later| later.len() <= field.len());
        starts_as_number(field) || self.bases[position] == Base::Hex && is_hex()
    }

    /// Whether a row is pandas' names 0, 1, 2, …, where those cannot well be values.
    fn is_numbered_header(&self, index: usize, positions: &[usize]) -> bool {
        let names: Vec<_> = positions.iter().map(|&at| self.values(index, at).next().flatten()).collect();
        let counts_from = |first: i128| {
            names.iter().zip(first..).all(|(name, count)| name.and_then(Number::whole) == Some(count))
        };
        let is_out_of_place = |(&at, name): (&usize, &Number)| {
            let below = || self.values(index + 1, at).flatten().map(Number::value);
            if self.has_fractions(index + 1, at) {
                return matches!(name, Number::Integer(_));
            }
            (below().all(|x| x > name.value()) || below().all(|x| x < name.value())) && !self.numbers_rows(at)
        };
        (counts_from(0) || positions.len() > 1 && counts_from(1))
            && index + 1 < self.rows.len()
            && (positions.len() >= 4 || positions.iter().zip(names.iter().flatten()).any(is_out_of_place))
    }

    /// The index of the first row of values.
    fn first(&self, numeric: &[usize], is_list: bool, notes: &mut Vec<String>) -> usize {
        let numberings: Vec<usize> = numeric.iter().copied().filter(|&at| self.numbers_rows(at)).collect();
        let is_data = |&index: &usize| {
            let row = &self.rows[index];
            let is_value = |&at: &usize| self.is_value(row[at], at);
            let starts_the_count = |&at: &usize| {
                let mut numbers = self.values(index, at).map(|number| number?.whole());
                numbers.next().flatten().is_some_and(|number| numbers.next() == Some(number.checked_add(1)))
            };
            row.len() == self.bases.len() && numeric.iter().any(is_value) && numberings.iter().all(is_value)
                || numberings.iter().any(starts_the_count) && row.len() < self.bases.len()
        };
        let first = (0..self.rows.len()).find(is_data).unwrap_or(0);
        // The index of a shuffled or filtered frame does not count up, but it has no name either.
        let named =
            numeric.strip_prefix(&[0]).filter(|_| self.rows[first].first() == Some(&"")).unwrap_or(numeric);
        let is_header = !named.is_empty() && self.is_numbered_header(first, named);
        // Edges and chances often start with 0, so in a list only an index's empty name shows a header.
        if is_header && is_list && named.len() == numeric.len() {
            notes.push("the first row was read as values, not as pandas' numbers for the columns".into());
            return first;
        }
        first + usize::from(is_header)
    }

    /// Every column, with its name in the row above `first` if that is a header.
    fn columns(&self, first: usize) -> Vec<Column> {
        let (width, above) =
            (self.bases.len(), first.checked_sub(1).map_or(&[][..], |above| &self.rows[above]));
        // R leaves out the name of its row names.
        let is_short = above.len() + 1 == width && (self.numbers_rows(0) || !self.holds_numbers(0));
        let name = |position: usize| match above.len() {
            length if length == width => Some(above[position]),
            _ => above.get(position.checked_sub(1).filter(|_| is_short)?).copied(),
        };
        (0..width).map(|position| Column { position, name: excerpt(name(position).unwrap_or("")) }).collect()
    }
}

impl Layout {
    pub fn detect(lines: &VecDeque<Line>, options: &InputOptions, notes: &mut Vec<String>) -> Result<Self> {
        let texts: Vec<&str> = lines.iter().map(|line| line.text.as_str()).collect();
        let dialect = Dialect::detect(&texts);
        let survey = Survey::new(texts.iter().map(|line| dialect.fields(line)).collect());
        let mut numeric: Vec<usize> =
            (0..survey.bases.len()).filter(|&at| survey.holds_numbers(at)).collect();
        // Beside fractions, hex digits are identifiers.
        if numeric.iter().any(|&at| survey.has_fractions(lines.len() / 2, at)) {
            numeric.retain(|&at| survey.bases[at] != Base::Hex);
        }
        let Line { number, text, .. } = &lines[lines.len() / 2];
        let has_digits = |field: &&&str| field.chars().take(3).any(|c| c.is_ascii_digit());
        if let Some(field) =
            survey.rows[lines.len() / 2].iter().find(has_digits).filter(|_| numeric.is_empty())
        {
            return Err(Error::Data(format!(
                "line {number}: '{}' is not written as a plain number; save the values without units, currency signs or brackets, as in -1234.5",
                excerpt(field)
            )));
        }
        ensure!(
            !numeric.is_empty(),
            Data,
            "line {number}: found no column of numbers in '{}'",
            excerpt(text)
        );

        let first = survey.first(&numeric, options.is_list, notes);
        let all = survey.columns(first);
        if !options.columns.is_empty() {
            return Ok(Self {
                dialect,
                columns: columns::choose(&all, &options.columns)?,
                bases: survey.bases,
                first,
            });
        }
        let has_unnamed_index =
            all.len() > 1 && all[0].name.is_empty() && all[1..].iter().all(|c| !c.name.is_empty());
        let (numbers, labels): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|c| numeric.binary_search(&c.position).is_ok());
        let labels =
            labels.into_iter().filter(|column| survey.later(column.position).any(|field| !field.is_empty()));
        notes.extend(labels.map(|column| format!("{column} is not numbers, and was left out")));
        let is_numbering = |&Column { position, .. }: &Column| {
            survey.numbers_rows(position)
                || position == 0 && has_unnamed_index && !survey.has_fractions(first, 0)
        };
        let columns = columns::without_row_numbers(numbers, is_numbering, notes);
        if let [only] = &columns[..]
            && survey.bases.len() > 1
        {
            notes.push(format!("the values are those of {only}"));
        }
        Ok(Self { dialect, columns, bases: survey.bases, first })
    }
}
