//! Options that several commands share.

use anyhow::Result;
use leapstream::internal::{distribution_with_files, threads};
use leapstream::{AnyDistribution, Backend, Generator, SimdLevel, Stream, parse_count};

use crate::gpu_options::GpuOptions;
use crate::report::{note, refuse};

const MOST_THREADS: usize = 1024;

/// Reads a count that must fit the type `N`.
pub fn count<N: TryFrom<u128>>(text: &str) -> Result<N, String> {
    let count = parse_count(text).map_err(|error| error.to_string())?;
    N::try_from(count).map_err(|_| format!("'{text}' is above the limit of 2^{} - 1", 8 * size_of::<N>()))
}

/// Reads a count from 1 to `MOST`.
pub fn count_up_to<const MOST: usize>(text: &str) -> Result<usize, String> {
    let count: u128 = count(text)?;
    let in_range = usize::try_from(count).ok().filter(|count| (1..=MOST).contains(count));
    in_range.ok_or_else(|| format!("it must be from 1 to {MOST}"))
}

/// Reads a distribution, and any files that hold its lists.
pub fn distribution(text: &str) -> leapstream::Result<AnyDistribution> {
    let (distribution, notes) = distribution_with_files(text)?;
    notes.iter().for_each(|note| note!("note: {note}"));
    Ok(distribution)
}

/// A stream for commands to which the seed does not matter.
pub fn any_seed(generator: &Generator, preferred: u64) -> leapstream::Result<Stream> {
    [1, 0, 2, 3].into_iter().fold(Stream::new(generator.clone(), preferred), |stream, seed| {
        stream.or_else(|_| Stream::new(generator.clone(), seed))
    })
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum BackendName {
    /// SIMD for gen; all that the machine has for verify and bench
    Auto,
    /// Plain scalar code on one thread
    Reference,
    /// Lane kernels on all threads
    Simd,
    /// Shaders, through wgpu
    Gpu,
}

/// A SIMD level, or `auto`.
#[derive(Clone, Copy)]
pub struct LevelChoice(pub Option<SimdLevel>);

fn level_choice(text: &str) -> Result<LevelChoice, leapstream::Error> {
    Ok(LevelChoice(if text.eq_ignore_ascii_case("auto") { None } else { Some(text.parse()?) }))
}

#[derive(clap::Args)]
pub struct Threads {
    /// How many threads to use [default: all cores, shared among a node's MPI or Slurm ranks]
    #[arg(long, value_name = "T", value_parser = count_up_to::<MOST_THREADS>, allow_negative_numbers = true)]
    threads: Option<usize>,
}

impl Threads {
    /// Caps the threads. They start when there is work for them.
    pub fn apply(&self) {
        threads::use_own(self.threads.or_else(threads::share_of_node));
    }
}

/// Where to compute.
#[derive(clap::Args)]
#[command(next_help_heading = "Backend (never changes the samples)")]
pub struct BackendOptions {
    /// Where samples are computed
    #[arg(long, value_enum, default_value = "auto", ignore_case = true)]
    pub backend: BackendName,

    /// The instruction set: auto, avx512, avx2, sse4.2, neon or scalar
    #[arg(long, value_name = "LEVEL", default_value = "auto", value_parser = level_choice)]
    pub simd: LevelChoice,

    #[command(flatten)]
    pub threads: Threads,

    #[command(flatten)]
    pub gpu: GpuOptions,
}

impl BackendOptions {
    /// Caps the threads and returns the backend.
    pub fn start(&self) -> Result<Backend> {
        self.threads.apply();
        if self.gpu.is_given() && self.backend != BackendName::Gpu {
            refuse!("--adapter and --integer-floats need --backend gpu");
        }
        Ok(match (self.backend, self.simd.0) {
            (BackendName::Auto | BackendName::Simd, level) => {
                Backend::Simd(level.unwrap_or_else(SimdLevel::best))
            }
            (_, Some(level)) => refuse!("--simd {level} needs --backend simd or auto"),
            (BackendName::Reference, None) => Backend::Reference,
            (BackendName::Gpu, None) => self.gpu.open()?,
        })
    }
}
