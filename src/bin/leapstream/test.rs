//! `leapstream test`.

use anyhow::Result;
use leapstream::internal::report_text;
use leapstream::quality::{Battery, Level};

use crate::options::{Threads, count};
use crate::report::{self, Outcome};
use crate::source_options::SourceOptions;

#[derive(Clone, Copy, clap::ValueEnum)]
enum LevelName {
    Quick,
    Thorough,
}

#[derive(clap::Args)]
pub struct Args {
    /// quick tests 2^24 values; thorough tests 2^28, and adds linear complexity and two simulations
    #[arg(long, value_enum, default_value = "quick", ignore_case = true)]
    level: LevelName,

    #[arg(long, value_name = "LIST", value_delimiter = ',', help = format!("Run only these: {}", Battery::TESTS.join(", ")))]
    tests: Vec<String>,

    /// The most values to test, over all streams [default: the level's]
    #[arg(short = 'n', long, value_name = "N", value_parser = count::<u64>)]
    count: Option<u64>,

    /// The cells of the chi-square test [default: up to 4096, as the data allows]
    #[arg(long, value_name = "B", value_parser = count::<usize>)]
    bins: Option<usize>,

    /// The lags of the autocorrelation, and further ones between streams [default: 1,2,3,4,8,64,1024]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = count::<usize>)]
    lags: Option<Vec<usize>>,

    /// The dimensions of the serial test [default: 2,3,5]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = count::<usize>)]
    dimensions: Option<Vec<usize>>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    source: SourceOptions,
}

pub fn run(args: Args) -> Result<Outcome> {
    args.threads.apply();
    let mut battery = Battery::default();
    battery.level = match args.level {
        LevelName::Quick => Level::Quick,
        LevelName::Thorough => Level::Thorough,
    };
    (battery.tests, battery.samples, battery.bins) = (args.tests, args.count, args.bins);
    battery.lags = args.lags.unwrap_or(battery.lags);
    battery.dimensions = args.dimensions.unwrap_or(battery.dimensions);
    let report = battery.run(args.source.open(None)?)?;
    report::print(args.json, &report, report_text)?;
    Ok(Outcome::passed_if(report.passed))
}
