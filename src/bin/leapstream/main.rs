//! The `leapstream` command.

mod analyze;
mod bench;
mod generate;
mod gpu_options;
mod info;
mod interrupt;
mod list;
mod options;
mod plot;
mod progress;
mod report;
mod sink;
mod source_options;
mod stream_options;
mod test;
mod verify;

use std::io::Write;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use leapstream::internal::printable;

use report::{Outcome, Usage, is_closed_pipe, note};

/// Random samples in bulk, with the same bits on every backend.
#[derive(Parser)]
#[command(version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Example:
  leapstream gen -g mt19937 --seed 42 -d normal --dtype f32 -n 1e9 -o normals.npy

Exit status: 0 done, 1 a check failed or the run broke, 2 bad usage.";

#[derive(Subcommand)]
enum Command {
    /// Generate samples
    Gen(generate::Args),
    /// Compare every backend with the reference, bit for bit
    Verify(verify::Args),
    /// Time the reference, SIMD and GPU backends
    Bench(bench::Args),
    /// Test a generator, parallel streams or a file of numbers
    Test(test::Args),
    /// Work out a generator's period and spectral test
    Analyze(analyze::Args),
    /// Draw samples as SVG or PNG
    Plot(plot::Args),
    /// List the generators and distributions
    List(list::Args),
    /// Show what this machine can run
    Info(info::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let result = match parse().command {
        Command::Gen(args) => generate::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Test(args) => test::run(args),
        Command::Analyze(args) => analyze::run(args),
        Command::Plot(args) => plot::run(args),
        Command::List(args) => list::run(args),
        Command::Info(args) => info::run(args),
        Command::Completions { shell } => completions(shell),
    };
    match result {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::CheckFailed) => ExitCode::FAILURE,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            note!("error: {error:#}");
            ExitCode::from(if is_bad_usage(&error) { 2 } else { 1 })
        }
    }
}

/// clap quotes a bad argument as it is, and a glob can make one of any file's name.
fn parse() -> Cli {
    Cli::try_parse().unwrap_or_else(|_| {
        let escaped = std::env::args_os().map(|argument| printable(&argument.to_string_lossy()));
        Cli::try_parse_from(escaped)
            .err()
            .unwrap_or_else(|| {
                Cli::command()
                    .error(ErrorKind::InvalidValue, "an argument has a character that it may not have")
            })
            .exit()
    })
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<Outcome> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "leapstream", &mut script);
    std::io::stdout().write_all(&script)?;
    Ok(Outcome::Done)
}

fn is_bad_usage(error: &anyhow::Error) -> bool {
    match error.downcast_ref::<leapstream::Error>() {
        Some(leapstream::Error::Entropy(_) | leapstream::Error::Gpu(_)) => false,
        Some(error) => !error.is_out_of_memory(),
        None => error.is::<Usage>(),
    }
}
