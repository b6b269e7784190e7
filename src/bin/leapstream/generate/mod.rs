//! `leapstream gen`.

mod checkpoint;
mod encode;
mod ordered;
mod positioned;
mod shape;
mod sharding;

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use leapstream::{AnyDistribution, Backend, DType, Overrun, Stream, with_sample_type};

use crate::options::{BackendOptions, count};
use crate::progress::Progress;
use crate::report::{Outcome, is_closed_pipe, note, refuse};
use crate::sink::Sink;
use crate::stream_options::StreamOptions;
use encode::{Format, Printable, npy_header, separator_for};
use shape::{Length, Shape, length};
use sharding::{Sharding, own_path, path_to_read, protect_parts};

#[derive(clap::Args)]
pub struct Args {
    /// How many samples: 1000000, 1_000_000, 1e9, 2^40, or inf to run until the reader leaves
    #[arg(short = 'n', long, value_name = "N", value_parser = length, allow_negative_numbers = true, required_unless_present = "shape")]
    count: Option<Length>,

    /// In place of -n, a table such as 1000,52. Give only the rows for one point of sobol or halton in each
    #[arg(long, value_name = "ROWS[,COLUMNS]", value_parser = shape::parse, conflicts_with = "count")]
    shape: Option<Shape>,

    /// The distribution, such as normal or normal:mean=2,sd=0.5; `list` shows all. A list can be @FILE or @FILE#COLUMN [default: uniform]
    #[arg(short, long, value_name = "DIST", value_parser = crate::options::distribution)]
    distribution: Option<AnyDistribution>,

    /// The sample type: f32, f64, u32, u64, i32 or i64 [default: the first that `list` shows]
    #[arg(long, value_name = "T")]
    dtype: Option<DType>,

    /// Samples to pass over first
    #[arg(long, value_name = "N", default_value = "0", value_parser = count::<u128>, allow_negative_numbers = true)]
    skip: u128,

    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// [default: npy for .npy; text for .txt, .csv, .tsv and standard output; otherwise raw]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<Format>,

    /// Write only part I of N, from 0; auto takes it from mpirun, srun or a Slurm array. In a file name {shard} stands for I, and {shard:4} pads it to 4 digits
    #[arg(long, value_name = "I/N|auto", value_parser = sharding::parse)]
    shard: Option<Sharding>,

    /// Save the stream's state after the whole request
    #[arg(long, value_name = "FILE")]
    save_state: Option<PathBuf>,

    /// Go on from a saved state, by default with its distribution and dtype
    #[arg(long, value_name = "FILE", conflicts_with_all = ["seed", "state", "stream", "substream"])]
    resume: Option<PathBuf>,

    #[command(flatten)]
    stream: StreamOptions,

    #[command(flatten)]
    backend: BackendOptions,
}

/// A run, ready to be written.
struct Job<'a> {
    stream: Stream,
    distribution: &'a AnyDistribution,
    shape: Shape,
    format: Format,
    /// What stands between the values of a row of text.
    separator: u8,
    progress: Progress,
}

pub fn run(args: Args) -> Result<Outcome> {
    let backend = args.backend.start()?;
    let (stream, saved) = open(&args)?;
    let distribution = match (&args.distribution, &saved) {
        (Some(distribution), _) => distribution.clone(),
        (None, Some(saved)) => saved.parse_distribution()?,
        (None, None) => "uniform".parse()?,
    };
    let saved_dtype = saved
        .filter(|saved| {
            args.distribution.is_none() || saved.parse_distribution().is_ok_and(|saved| saved == distribution)
        })
        .map(|saved| saved.dtype);
    let dtype = match args.dtype.or(saved_dtype) {
        Some(dtype) => dtype,
        None => distribution.dtypes(stream.generator())?[0],
    };
    with_sample_type!(dtype, T => generate::<T>(&args, stream.with_backend(backend.clone())?, &backend, &distribution))?;
    Ok(Outcome::Done)
}

/// Every rank may read one file.
fn resumed_path(args: &Args) -> Result<Option<PathBuf>> {
    args.resume.as_deref().map(|path| path_to_read(path, args.shard)).transpose()
}

/// One name for a file that may not exist yet, however the path leads there.
fn resolved(path: &Path) -> Option<PathBuf> {
    let absolute = std::path::absolute(path).ok()?;
    absolute
        .canonicalize()
        .ok()
        .or_else(|| Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?)))
}

fn open(args: &Args) -> Result<(Stream, Option<checkpoint::Request>)> {
    let Some(path) = resumed_path(args)? else {
        let is_unscrambled =
            args.stream.generator.as_ref().is_some_and(|generator| generator.dimensions().is_some());
        if args.shard.is_some()
            && args.stream.seed.is_none()
            && args.stream.state.is_none()
            && !is_unscrambled
        {
            refuse!("--shard needs --seed, so that all the shards are parts of one stream");
        }
        return Ok((args.stream.open()?.0, None));
    };
    let (stream, request) = checkpoint::read(&path)?;
    if let Some(other) = args.stream.generator.as_ref().filter(|&generator| generator != stream.generator()) {
        refuse!("the saved state is of {}, not {other}", stream.generator());
    }
    Ok((stream, request))
}

fn generate<T: Printable>(
    args: &Args,
    mut stream: Stream,
    backend: &Backend,
    distribution: &AnyDistribution,
) -> Result<()> {
    let own = |path: &Option<PathBuf>| {
        path.as_deref()
            .filter(|path| path.as_os_str() != "-")
            .map(|path| own_path(path, args.shard))
            .transpose()
    };
    let (path, state_path) = (own(&args.output)?, own(&args.save_state)?);
    args.output.iter().try_for_each(|output| protect_parts(output, args.shard))?;
    if args.save_state.is_some() && state_path.is_none() {
        refuse!("--save-state needs a file, since the samples may go to standard output");
    }
    if let Some(file) = path.as_deref().and_then(resolved)
        && [&state_path, &resumed_path(args)?]
            .into_iter()
            .flatten()
            .any(|other| resolved(other).as_ref() == Some(&file))
    {
        refuse!("the samples and the state need different files");
    }
    // An empty fill refuses what the backend cannot do, before anything is written.
    stream.fill::<T>(distribution, &mut [])?;
    stream.skip::<T>(distribution, args.skip)?;
    let whole = match args.shape {
        Some(shape) => shape.fitted_to(&stream)?,
        None => Shape { rows: args.count.and_then(|count| count.0), columns: None },
    };
    let own_rows = match (whole.rows, args.shard) {
        (Some(rows), sharding) => Some(sharding.map_or(0..rows, |sharding| sharding.shard.of(rows))),
        (None, None) if state_path.is_none() => None,
        (None, _) => refuse!("-n inf has no end, so it cannot be sharded or have its state saved"),
    };
    let shape = Shape { rows: own_rows.as_ref().map(|rows| rows.end - rows.start), ..whole };
    let part = own_rows.map(|rows| rows.start * whole.width()..rows.end * whole.width());
    let total = u128::from(whole.samples().unwrap_or(0));
    // Nobody knows how far an endless run will get, but a day's worth can pass a short period.
    let overrun = match whole.rows {
        Some(_) => stream.overrun::<T>(distribution, total)?,
        None => stream.overrun::<T>(distribution, 1 << 48)?.filter(|&overrun| overrun == Overrun::Period),
    };
    if let Some(overrun) = overrun {
        note!("warning: {}: {overrun}", stream.generator());
    }
    // Opening the file now refuses a bad name in time. A staged one puts off signals, so it is not kept.
    let state_sink = state_path
        .as_deref()
        .map(|path| Sink::open(Some(path)))
        .transpose()?
        .filter(|sink| !sink.is_staged());

    let mut first = stream;
    first.skip::<T>(distribution, part.as_ref().map_or(0, |part| part.start.into()))?;
    let format = args.format.unwrap_or_else(|| Format::of_destination(path.as_deref()));
    let written = write::<T>(
        first.clone(),
        distribution,
        shape,
        format,
        path.as_deref(),
        matches!(backend, Backend::Simd(_)),
    );
    let Some((state_path, part)) = state_path.zip(part) else { return written.map(drop) };
    let (mut last, reached) = match written {
        // The reader has had some of the samples, which the next run must not repeat.
        Err(error) if is_closed_pipe(&error) => (first, part.start),
        written => (written?, part.end),
    };
    last.skip::<T>(distribution, total - u128::from(reached)).context("the state cannot be saved")?;
    let mut sink = state_sink.map_or_else(|| Sink::open(Some(&state_path)), Ok)?;
    let state = checkpoint::encode(&last, distribution, T::DTYPE)?;
    // Unlike the samples' reader, the state's may not leave early.
    sink.write_all(state.as_bytes()).map_err(|error| anyhow!("cannot write {sink}: {error}"))?;
    sink.finish()
}

/// Returns the stream after the samples.
fn write<T: Printable>(
    stream: Stream,
    distribution: &AnyDistribution,
    shape: Shape,
    format: Format,
    path: Option<&Path>,
    is_simd: bool,
) -> Result<Stream> {
    let count = shape.samples();
    let header = match (format, shape.rows) {
        (Format::Npy, Some(rows)) => npy_header(T::DTYPE, rows, shape.columns),
        (Format::Npy, None) => {
            refuse!("an npy file states its length first, so -n inf needs --format raw or text")
        }
        _ => Vec::new(),
    };
    let mut sink = Sink::open(path)?;
    if count.is_none() && sink.is_staged() {
        refuse!("-n inf would fill the disk and never finish {sink}; write to a pipe, or give a count");
    }
    if format != Format::Text && sink.is_terminal() {
        refuse!("binary output would garble the terminal; redirect it, or use -o FILE");
    }
    let any_order =
        sink.takes_any_order() && format != Format::Text && is_simd && stream.generator().can_jump();
    let (separator, progress) = (separator_for(path), Progress::new(count, !sink.is_terminal()));
    let mut job = Job { stream, distribution, shape, format, separator, progress };
    sink.write_all(&header).with_context(|| format!("cannot write {sink}"))?;
    let last = match count {
        Some(count) if any_order => {
            positioned::write::<T>(&job, count, header.len() as u64, &mut sink)?;
            job.stream.skip::<T>(distribution, count.into())?;
            job.stream
        }
        _ => ordered::write::<T>(&job, &mut sink)?,
    };
    sink.finish()?;
    Ok(last)
}
