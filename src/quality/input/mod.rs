//! Samples from files: raw, npy, text and CSV.

mod binary;
mod dialect;
mod lines;
mod resolution;
mod text;

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use super::samples::{Feed, MOST_STREAMS, Rows, Samples};
use super::scale::Number;
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};
use crate::registry::any_distribution::AnyDistribution;

/// Bytes from which a file's format is told, and values from which its resolution is.
const SNIFFED_BYTES: u64 = 4096;
const SURVEYED_VALUES: usize = 1 << 18;

/// The layout of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// Little-endian values with no header.
    Raw,
    /// NumPy's array file, of one dimension or with a column for each stream.
    Npy,
    /// One value on each line, or a column for each stream as in CSV.
    Text,
}

/// What is known of the input. Whatever is left out is worked out from its start, and noted in the report.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InputOptions {
    /// The layout.
    pub format: Option<InputFormat>,
    /// The type of a raw file's values.
    pub dtype: Option<DType>,
    /// The law that the values should follow; otherwise they should be uniform.
    pub distribution: Option<AnyDistribution>,
    /// The values that whole numbers should be uniform on.
    pub range: Option<RangeInclusive<i128>>,
    /// How many bits fractions have, from 1 to 32.
    pub bits: Option<u32>,
}

/// One file's rows.
trait Table: Send {
    /// A name for each column; an empty one if it has none.
    fn columns(&self) -> Vec<String>;

    /// Appends the next row and returns its number, or returns `None` at the end.
    fn next_row(&mut self, out: &mut Vec<Number>) -> Result<Option<u64>>;

    /// What rows are called in an error.
    fn row_word(&self) -> &'static str {
        "value"
    }
}

struct File {
    name: String,
    table: Box<dyn Table>,
    columns: usize,
    /// The row number of each row that is waiting, and of each in the last batch.
    waiting_rows: VecDeque<u64>,
    batch_rows: Vec<u64>,
}

/// Files side by side, read until the shortest ends.
struct Files {
    files: Vec<File>,
    /// Values that were read for the survey and have not been handed out.
    waiting: VecDeque<Number>,
    has_ended: bool,
    notes: Vec<String>,
}

impl Files {
    /// Reads one more row of every file into `waiting`.
    fn fetch(&mut self, row: &mut Vec<Number>) -> Result<bool> {
        row.clear();
        let mut ended = Vec::new();
        for file in self.files.iter_mut().filter(|_| !self.has_ended) {
            match file.table.next_row(row).map_err(|error| Error::Data(format!("{}: {error}", file.name)))? {
                Some(number) => file.waiting_rows.push_back(number),
                None => ended.push(file.name.clone()),
            }
        }
        if !ended.is_empty() && ended.len() < self.files.len() {
            self.notes.push(format!("The files differ in length; all were cut to that of {}.", ended[0]));
        }
        self.has_ended |= !ended.is_empty();
        self.waiting.extend(row.iter().filter(|_| !self.has_ended));
        Ok(!self.has_ended)
    }
}

impl Rows for Files {
    fn read(&mut self, rows: usize, out: &mut Vec<Number>) -> Result<()> {
        let (columns, mut row) = (self.files.iter().map(|file| file.columns).sum::<usize>(), Vec::new());
        while self.waiting.len() < rows * columns && self.fetch(&mut row)? {}
        let rows = rows.min(self.waiting.len() / columns);
        out.extend(self.waiting.drain(..rows * columns));
        self.files.iter_mut().for_each(|file| file.batch_rows = file.waiting_rows.drain(..rows).collect());
        Ok(())
    }

    fn place(&self, row: usize, column: usize) -> String {
        let owners = self.files.iter().flat_map(|file| std::iter::repeat_n(file, file.columns));
        let place =
            |file: &File| format!("{}: {} {}", file.name, file.table.row_word(), file.batch_rows[row]);
        owners.map(place).nth(column).unwrap_or_default()
    }

    fn notes(&mut self, count: u64, is_cut: bool) -> Vec<String> {
        if is_cut && (!self.waiting.is_empty() || self.fetch(&mut Vec::new()).unwrap_or(true)) {
            self.notes.push(format!(
                "Only the first {count} values were read; raise the sample count to test more."
            ));
        }
        std::mem::take(&mut self.notes)
    }
}

fn read_failure(error: std::io::Error) -> Error {
    Error::Data(format!("cannot be read: {error}"))
}

fn open_table(
    mut reader: Box<dyn Read + Send>,
    options: &InputOptions,
    notes: &mut Vec<String>,
) -> Result<Box<dyn Table>> {
    let mut start = Vec::new();
    reader.by_ref().take(SNIFFED_BYTES).read_to_end(&mut start).map_err(read_failure)?;
    ensure!(!start.is_empty(), Data, "it is empty");
    let archives: [(&[u8], &str); 3] = [
        (b"PK\x03\x04", "a zip archive, such as xlsx or npz"),
        (b"\x1F\x8B\x08", "gzip"),
        (b"\xD0\xCF\x11\xE0", "an Excel workbook"),
    ];
    if let Some((_, kind)) =
        archives.iter().find(|(magic, _)| options.format.is_none() && start.starts_with(magic))
    {
        return Err(Error::Data(format!("it is {kind}; unpack it, or save it as CSV or npy")));
    }
    let encoding = lines::Encoding::detect(&start);
    let found = if start.starts_with(binary::NPY_MAGIC) {
        InputFormat::Npy
    } else {
        encoding.map_or(InputFormat::Raw, |_| InputFormat::Text)
    };
    let whole: Box<dyn BufRead + Send> =
        Box::new(BufReader::with_capacity(1 << 16, Cursor::new(start.clone()).chain(reader)));
    Ok(match options.format.unwrap_or(found) {
        InputFormat::Npy => Box::new(binary::Binary::npy(whole)?),
        InputFormat::Raw => Box::new(binary::Binary::raw(whole, &start, options, notes)),
        InputFormat::Text => {
            Box::new(text::Text::new(lines::Lines::new(whole, encoding.unwrap_or_default()), notes)?)
        }
    })
}

impl Samples {
    /// The values of files. Several files, or several columns, are parallel streams.
    ///
    /// The path `-` is standard input.
    pub fn of_files(paths: &[impl AsRef<Path>], options: &InputOptions) -> Result<Self> {
        let open = |path: &Path| -> Result<(String, Box<dyn Read + Send>)> {
            if path.as_os_str() == "-" {
                return Ok(("standard input".into(), Box::new(std::io::stdin())));
            }
            let file = std::fs::File::open(path)
                .map_err(|error| Error::Data(format!("{}: {}", path.display(), read_failure(error))))?;
            Ok((path.display().to_string(), Box::new(file)))
        };
        Self::of_readers(paths.iter().map(|path| open(path.as_ref())).collect::<Result<_>>()?, options)
    }

    /// Like [`Samples::of_files`], for readers with their names.
    ///
    /// ```
    /// use leapstream::quality::{Battery, InputOptions, Samples};
    ///
    /// let evenly_spaced: String = (0..1000).map(|i| format!("0,{:03}\r\n", i * 617 % 1000)).collect();
    /// let reader = Box::new(std::io::Cursor::new(evenly_spaced));
    /// let samples = Samples::of_readers(vec![("grid".into(), reader)], &InputOptions::default())?;
    /// assert!(!Battery::default().run(samples)?.passed); // too even to be random
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn of_readers(readers: Vec<(String, Box<dyn Read + Send>)>, options: &InputOptions) -> Result<Self> {
        ensure!(!readers.is_empty(), InvalidParameter, "there is no input to test");
        let mut all =
            Files { files: Vec::new(), waiting: VecDeque::new(), has_ended: false, notes: Vec::new() };
        let (mut names, is_alone) = (Vec::new(), readers.len() == 1);
        for (name, reader) in readers {
            let mut notes = Vec::new();
            let table = open_table(reader, options, &mut notes)
                .map_err(|error| Error::Data(format!("{name}: {error}")))?;
            let columns = table.columns();
            names.extend(columns.iter().enumerate().map(|(index, column)| {
                match (is_alone, columns.len(), column.is_empty()) {
                    (_, 1, _) => name.clone(),
                    (true, _, false) => column.clone(),
                    (true, _, true) => format!("column {}", index + 1),
                    (false, ..) => format!("{name} column {}", index + 1),
                }
            }));
            ensure!(
                names.len() <= MOST_STREAMS,
                Data,
                "{name}: there are over {MOST_STREAMS} streams; each needs a column, not a row"
            );
            all.notes.extend(notes.into_iter().map(|note| format!("{name}: {note}.")));
            all.files.push(File {
                name,
                table,
                columns: columns.len(),
                waiting_rows: VecDeque::new(),
                batch_rows: Vec::new(),
            });
        }
        let mut row = Vec::new();
        while all.waiting.len() < SURVEYED_VALUES && all.fetch(&mut row)? {}
        let description = all.files.iter().map(|file| file.name.as_str()).collect::<Vec<_>>().join(", ");
        ensure!(!all.waiting.is_empty(), Data, "{description}: there are no values");

        let mut scales = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let column: Vec<Number> = all.waiting.iter().copied().skip(index).step_by(names.len()).collect();
            let (scale, note) = resolution::infer(&column, options).map_err(|error| match error {
                Error::Data(reason) => Error::Data(format!("{name}: {reason}")),
                other => other,
            })?;
            all.notes.extend(note.filter(|note| !all.notes.contains(note)));
            scales.push(scale);
        }
        Ok(Self::new(description, names, Feed::Values(Box::new(all), scales)))
    }
}
