//! Files side by side, read until the shortest ends.

use super::columns::Column;
use crate::error::{Error, Result};
use crate::quality::samples::{Name, RowReader};
use crate::quality::scale::Number;

/// Rows of one file.
#[derive(Default)]
pub struct Batch {
    pub values: Vec<Number>,
    /// The line of each row, where lines say more than a count of rows.
    pub lines: Vec<u64>,
}

/// One file's contents.
pub trait TableFile: Send {
    /// The columns that hold samples.
    fn columns(&self) -> &[Column];

    /// Appends rows until `batch` has at least `rows`, or the file ends.
    fn fill(&mut self, rows: usize, batch: &mut Batch) -> Result<()>;

    /// What was left out at the file's end, once that is reached.
    fn leftover(&self) -> Option<String> {
        None
    }

    /// How many whole numbers from 0 the values can be, if their notation says so.
    fn known_count(&self) -> Option<u32> {
        None
    }
}

/// The first values of a stream.
pub struct Surveyed {
    pub values: Vec<Number>,
    pub known_count: Option<u32>,
}

pub struct File {
    name: String,
    table: Box<dyn TableFile>,
    width: usize,
    /// Rows that were read and have not been handed out.
    ahead: Batch,
    /// The lines of the rows that were last handed out.
    last_lines: Vec<u64>,
}

impl File {
    pub fn new(name: String, table: Box<dyn TableFile>) -> Self {
        Self { name, width: table.columns().len(), table, ahead: Batch::default(), last_lines: Vec::new() }
    }

    fn rows_ahead(&self) -> usize {
        self.ahead.values.len() / self.width
    }
}

#[derive(Default)]
pub struct Files {
    files: Vec<File>,
    /// The rows handed out before the last `read`, and after it.
    rows: [u64; 2],
    pub ends_with_survey: bool,
    pub notes: Vec<String>,
}

impl Files {
    pub fn add(&mut self, file: File, notes: Vec<String>) {
        self.notes.extend(notes.into_iter().map(|note| format!("{}: {note}.", file.name)));
        self.files.push(file);
    }

    pub fn streams(&self) -> usize {
        self.files.iter().map(|file| file.width).sum()
    }

    pub fn description(&self) -> String {
        self.files.iter().map(|file| file.name.as_str()).collect::<Vec<_>>().join(", ")
    }

    fn columns(&self) -> impl Iterator<Item = (&File, &Column)> {
        self.files.iter().flat_map(|file| file.table.columns().iter().map(move |column| (file, column)))
    }

    pub fn names(&self) -> Vec<Name> {
        let name = |(file, column): (&File, &Column)| match self.files.len() {
            1 if file.width > 1 || column.position > 0 || !column.name.is_empty() => Name {
                plain: if column.name.is_empty() { column.to_string() } else { column.name.clone() },
                phrase: column.to_string(),
            },
            _ if file.width > 1 => Name::new(format!("{} column {}", file.name, column.position + 1)),
            _ => Name::new(file.name.clone()),
        };
        self.columns().map(name).collect()
    }

    /// Reads ahead, and returns how many of these rows every file has.
    fn look_ahead(&mut self, rows: usize) -> Result<usize> {
        for file in &mut self.files {
            file.table
                .fill(rows, &mut file.ahead)
                .map_err(|error| Error::Data(format!("{}: {error}", file.name)))?;
        }
        Ok(self.ahead(rows))
    }

    fn ahead(&self, most_rows: usize) -> usize {
        self.files.iter().map(File::rows_ahead).fold(most_rows, usize::min)
    }

    /// Up to `rows` values of each stream, which are read again later.
    pub fn survey(&mut self, rows: usize) -> Result<Vec<Surveyed>> {
        let rows = self.look_ahead(rows)?;
        let column = |(file, index): (&File, usize)| Surveyed {
            values: file.ahead.values.iter().skip(index).step_by(file.width).take(rows).copied().collect(),
            known_count: file.table.known_count(),
        };
        Ok(self
            .files
            .iter()
            .flat_map(|file| (0..file.width).map(move |index| (file, index)))
            .map(column)
            .collect())
    }
}

impl RowReader for Files {
    fn read(&mut self, rows: usize, out: &mut Vec<Number>) -> Result<()> {
        let rows = if self.ends_with_survey { self.ahead(rows) } else { self.look_ahead(rows)? };
        // One file's rows are already in order.
        let together = if self.files.len() == 1 { rows.max(1) } else { 1 };
        for row in (0..rows).step_by(together) {
            for file in &self.files {
                out.extend_from_slice(&file.ahead.values[row * file.width..][..together * file.width]);
            }
        }
        for File { ahead, last_lines, width, .. } in &mut self.files {
            ahead.values.drain(..rows * *width);
            *last_lines = ahead.lines.drain(..rows.min(ahead.lines.len())).collect();
        }
        self.rows = [self.rows[1], self.rows[1] + rows as u64];
        Ok(())
    }

    fn place(&self, row: usize, column: usize) -> String {
        let place = |(file, column): (&File, &Column)| {
            let column = if file.width > 1 { format!(", {column}") } else { String::new() };
            match file.last_lines.get(row) {
                Some(line) => format!("{}{column}: line {line}", file.name),
                None => format!("{}{column}: value {}", file.name, self.rows[0] + row as u64 + 1),
            }
        };
        self.columns().nth(column).map(place).unwrap_or_default()
    }

    fn notes(&mut self, count: Option<u64>) -> Vec<String> {
        let Some(count) = count else { return std::mem::take(&mut self.notes) };
        if self.look_ahead(1).map_or(true, |rows| rows > 0) {
            let remedy = if self.ends_with_survey { "give the range" } else { "raise the sample count" };
            self.notes.push(format!("Only the first {count} values were read; {remedy} to test more."));
        } else if self.files.iter().any(|file| file.rows_ahead() > 0) {
            let shortest = self.files.iter().filter(|file| file.rows_ahead() == 0).take(1);
            self.notes.extend(
                shortest.map(|file| {
                    format!("The files differ in length; all were cut to that of {}.", file.name)
                }),
            );
        }
        let leftovers =
            self.files.iter().filter_map(|file| Some(format!("{}: {}.", file.name, file.table.leftover()?)));
        self.notes.drain(..).chain(leftovers).collect()
    }
}
