//! Samples from files: raw, npy, text and CSV.

mod binary;
mod columns;
mod containers;
mod dialect;
mod files;
mod grid;
mod layout;
mod lines;
mod lists;
mod literal;
mod notation;
mod npy;
mod options;
mod range;
mod record;
mod scales;
mod sequence;
mod text;

use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::Path;

pub use lists::{distribution_with_files, fingerprint_of_files};
pub use options::{InputFormat, InputOptions, ShortDType};

use self::files::{File, Files, TableFile};
use super::samples::{Feed, MOST_PAIRED, Samples};
use crate::error::{Error, Result, ensure};
use crate::simd::machine::threads;

/// Bytes from which a file's format is told, and values from which its resolution is.
const SNIFFED_BYTES: u64 = 4096;
const SURVEYED_VALUES: usize = 1 << 18;

type Reader = Box<dyn BufRead + Send>;

struct Source {
    name: String,
    reader: Box<dyn Read + Send>,
    /// The same bytes, if they can be read in any order.
    seekable: Option<std::fs::File>,
}

fn read_failure(error: std::io::Error) -> Error {
    Error::Data(format!("cannot be read: {error}"))
}

/// The start of a user's text, without characters that a terminal would act on.
fn excerpt(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).take(60).collect()
}

impl Source {
    fn of_path(path: &Path) -> Result<Self> {
        if path.as_os_str() == "-" {
            return Ok(Self {
                name: "standard input".into(),
                reader: Box::new(std::io::stdin()),
                seekable: None,
            });
        }
        let name = path.display().to_string();
        let file = std::fs::File::open(path)
            .map_err(|error| Error::Data(format!("{name}: {}", read_failure(error))))?;
        Ok(Self { name, seekable: file.try_clone().ok().filter(|_| path.is_file()), reader: Box::new(file) })
    }

    fn open(mut self, options: &InputOptions, notes: &mut Vec<String>) -> Result<Box<dyn TableFile>> {
        let mut start = Vec::new();
        self.reader.by_ref().take(SNIFFED_BYTES).read_to_end(&mut start).map_err(read_failure)?;
        ensure!(!start.is_empty(), Data, "it is empty");
        let encoding = lines::Encoding::detect(&start);
        let found = match encoding {
            _ if start.starts_with(npy::MAGIC) => InputFormat::Npy,
            Some(_) => InputFormat::Text,
            None => containers::refuse(&self.name, &start, options.format).map(|()| InputFormat::Raw)?,
        };
        ensure!(!options.is_list || found != InputFormat::Raw, Data, "it is neither text nor a .npy file");
        let whole =
            Box::new(BufReader::with_capacity(1 << 16, Cursor::new(start.clone()).chain(self.reader)));
        Ok(match options.format.unwrap_or(found) {
            InputFormat::Npy => Box::new(npy::open(whole, self.seekable, options, notes)?),
            InputFormat::Raw => Box::new(binary::Binary::raw(whole, &start, options, notes)?),
            InputFormat::Text => {
                text::open(lines::Lines::new(whole, encoding.unwrap_or_default())?, options, notes)?
            }
        })
    }
}

impl Samples {
    /// The values of files. Several files, or several columns, are parallel streams.
    ///
    /// The path `-` is standard input.
    pub fn of_files(paths: &[impl AsRef<Path>], options: &InputOptions) -> Result<Self> {
        Self::of_sources(paths.iter().map(|path| Source::of_path(path.as_ref())), options)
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
        Self::of_sources(
            readers.into_iter().map(|(name, reader)| Ok(Source { name, reader, seekable: None })),
            options,
        )
    }

    fn of_sources(sources: impl Iterator<Item = Result<Source>>, options: &InputOptions) -> Result<Self> {
        let mut files = Files::default();
        for source in sources {
            let (source, mut notes) = (source?, Vec::new());
            let name = source.name.clone();
            let table =
                source.open(options, &mut notes).map_err(|error| Error::Data(format!("{name}: {error}")))?;
            files.add(File::new(name.clone(), table), notes);
            ensure!(
                files.streams() <= MOST_PAIRED,
                Data,
                "{name}: there are over {MOST_PAIRED} streams; each needs a column, not a row, and --columns picks some"
            );
        }
        ensure!(files.streams() > 0, InvalidParameter, "there is no input to test");
        let (description, names) = (files.description(), files.names());
        let columns = files.survey(SURVEYED_VALUES / names.len())?;
        ensure!(!columns[0].values.is_empty(), Data, "{description}: there are no values");

        let (mut laws, mut scales, mut doubt) = (Vec::new(), Vec::new(), None);
        let inferred = threads::install(usize::MAX, || scales::infer(&columns, options))?;
        for (inferred, name) in inferred.into_iter().zip(&names) {
            let inferred = inferred.map_err(|reason| Error::Data(format!("{}: {reason}", name.phrase)))?;
            doubt = doubt.or(inferred.doubt.map(|doubt| format!("{}: {doubt}", name.phrase)));
            files.notes.extend(inferred.note.filter(|_| !laws.contains(&inferred.law)));
            laws.push(inferred.law);
            scales.push(inferred.scale);
        }
        let mut rising = columns.iter().zip(&names).filter(|(column, _)| columns::rises(&column.values));
        if let Some((_, name)) = rising.next().filter(|_| names.len() > 1 && options.columns.is_empty()) {
            files.notes.push(format!(
                "The values of {} rise from row to row, as times do; if they are no samples, pick the others with --columns.",
                name.phrase
            ));
        }
        // Only a failure could come of reading on, and the next value might not even fit the guess.
        files.ends_with_survey = doubt.is_some();
        let mut samples = Self::new(description, laws, names, Feed::Values(Box::new(files), scales));
        samples.doubt = doubt;
        Ok(samples)
    }
}
