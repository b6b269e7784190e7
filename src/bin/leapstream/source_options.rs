//! What `test` and `plot` look at: a generator's streams, or files.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::Result;
use leapstream::quality::{InputFormat, InputOptions, Samples, ShortDType};
use leapstream::{AnyDistribution, Bits, DType};

use crate::options::count;
use crate::report::{note, refuse};
use crate::stream_options::StreamOptions;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Raw,
    Npy,
    #[value(alias = "csv")]
    Text,
}

#[derive(Clone, Copy)]
enum ValueType {
    Sample(DType),
    Short(ShortDType),
}

#[derive(clap::Args)]
pub struct SourceOptions {
    #[command(flatten)]
    stream: StreamOptions,

    /// Words to pass over first
    #[arg(long, value_name = "N", value_parser = count::<u128>)]
    skip: Option<u128>,

    /// Take this many parallel streams, from 2 to 2^20
    #[arg(long, value_name = "N", value_parser = count::<usize>)]
    streams: Option<usize>,

    /// Take this many items of philox4x32 or ars5, from 2 to 2^20: along items, along steps and as a grid
    #[arg(long, value_name = "N", value_parser = count::<usize>, conflicts_with_all = ["streams", "stride", "skip"])]
    items: Option<usize>,

    /// Space the streams this many outputs apart, in place of the generator's stride
    #[arg(long, value_name = "D", value_parser = count::<u128>)]
    stride: Option<u128>,

    /// The distribution to draw, or that a file's values should follow [default: uniform words]
    #[arg(short, long, value_name = "DIST", value_parser = crate::options::distribution, help_heading = "Values")]
    distribution: Option<AnyDistribution>,

    /// The sample type to draw, or that a raw file holds; a file can also hold u8, i8, u16 or i16
    #[arg(long, value_name = "T", value_parser = value_type, help_heading = "Values")]
    dtype: Option<ValueType>,

    /// Read raw, npy, text or CSV files, or - for standard input; several files or columns are parallel streams
    #[arg(short, long, value_name = "FILE", num_args = 1.., help_heading = "Files",
          conflicts_with_all = ["generator", "seed", "state", "stream", "substream", "skip", "streams", "items", "stride"])]
    input: Vec<PathBuf>,

    /// The files' layout [default: told from their contents]
    #[arg(long, value_enum, ignore_case = true, requires = "input", help_heading = "Files")]
    format: Option<Format>,

    /// The columns to take: names, numbers from 1, or spans such as 2-5 [default: all but labels and row numbers]
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "input", help_heading = "Files")]
    columns: Vec<String>,

    /// The least and greatest value that whole numbers can have, such as 1,6 [default: told from the values]
    #[arg(long, value_name = "MIN,MAX", value_parser = range, requires = "input", conflicts_with_all = ["distribution", "bits"],
          allow_hyphen_values = true, help_heading = "Files")]
    range: Option<RangeInclusive<i128>>,

    /// The bits of resolution that fractions have [default: told from the values]
    #[arg(
        long,
        value_name = "B",
        requires = "input",
        conflicts_with = "distribution",
        help_heading = "Files"
    )]
    bits: Option<u32>,
}

fn value_type(text: &str) -> leapstream::Result<ValueType> {
    text.parse().map(ValueType::Short).or_else(|_| text.parse().map(ValueType::Sample))
}

fn range(text: &str) -> Result<RangeInclusive<i128>, String> {
    let bound = |text: &str| {
        text.trim()
            .strip_prefix('-')
            .map_or_else(|| count::<i128>(text), |rest| count::<i128>(rest).map(|size| -size))
    };
    let (least, most) = text.split_once(',').ok_or("write the least and the greatest value, such as 1,6")?;
    Ok(bound(least)?..=bound(most)?)
}

impl SourceOptions {
    /// `default_streams` applies to a generator when `--streams` is not given.
    pub fn open(&self, default_streams: Option<usize>) -> Result<Samples> {
        // Words are what is tested by default.
        let distribution = self
            .distribution
            .clone()
            .filter(|distribution| !["bits", "raw"].contains(&distribution.info().name));
        let (dtype, short_dtype) = match self.dtype {
            Some(ValueType::Sample(dtype)) => (Some(dtype), None),
            Some(ValueType::Short(_)) if self.input.is_empty() => {
                refuse!("types of 8 and 16 bits are for --input")
            }
            Some(ValueType::Short(dtype)) => (None, Some(dtype)),
            None => (None, None),
        };
        if !self.input.is_empty() {
            let mut options = InputOptions::default();
            options.format = self.format.map(|format| match format {
                Format::Raw => InputFormat::Raw,
                Format::Npy => InputFormat::Npy,
                Format::Text => InputFormat::Text,
            });
            let standard: AnyDistribution = "uniform".parse()?;
            options.distribution = distribution.filter(|distribution| *distribution != standard);
            (options.dtype, options.short_dtype, options.columns) =
                (dtype, short_dtype, self.columns.clone());
            (options.range, options.bits) = (self.range.clone(), self.bits);
            return Ok(Samples::of_files(&self.input, &options)?);
        }
        if !self.columns.is_empty() {
            refuse!("--columns needs --input");
        }
        if self.format.is_some() || self.range.is_some() || self.bits.is_some() {
            note!("warning: --format, --range and --bits describe files, and do nothing without --input");
        }
        let (mut stream, seed) = self.stream.open()?;
        stream.skip::<u32>(Bits, self.skip.unwrap_or(0))?;
        let samples = match (self.items, self.streams.or(default_streams)) {
            (Some(count), _) => Samples::of_items(&stream, count)?,
            (None, None) if self.stride.is_some() => refuse!("--stride needs --streams"),
            (None, None) => Samples::of_stream(&stream),
            (None, Some(count)) => Samples::of_streams(&stream, count, self.stride)?
                .with_adjacent_seeds(stream.generator(), seed.unwrap_or(1))?,
        };
        Ok(match (distribution, dtype) {
            (Some(distribution), Some(dtype)) => samples.with_distribution(&distribution, dtype)?,
            (Some(distribution), None) => {
                samples.with_distribution(&distribution, distribution.dtypes(stream.generator())?[0])?
            }
            (None, Some(dtype @ (DType::F32 | DType::F64))) => {
                samples.with_distribution(&"uniform".parse()?, dtype)?
            }
            (None, _) => samples,
        })
    }
}
