//! `leapstream test`.

use std::io::{Write, stderr, stdout};
use std::ops::ControlFlow;
use std::time::Duration;

use anyhow::Result;
use leapstream::internal::{report_line, report_text};
use leapstream::quality::{Battery, Level};

use crate::interrupt;
use crate::options::{Threads, count};
use crate::progress::Progress;
use crate::report::{self, Outcome};
use crate::source_options::SourceOptions;

#[derive(Clone, Copy, clap::ValueEnum)]
enum LevelName {
    Quick,
    Thorough,
    Endless,
}

#[derive(clap::Args)]
pub struct Args {
    /// quick tests 2^24 values; thorough tests 2^28, with more tests; endless reports at each doubling, until a test fails,
    /// the input ends, the time is up or you press Ctrl-C
    #[arg(long, value_enum, default_value = "quick", ignore_case = true)]
    level: LevelName,

    #[arg(long, value_name = "LIST", value_delimiter = ',', help = format!("Run only these: {}", Battery::TESTS.join(", ")))]
    tests: Vec<String>,

    /// The most values to test, over all streams [default: the level's]
    #[arg(short = 'n', long, value_name = "N", value_parser = count::<u64>)]
    count: Option<u64>,

    /// Stop reading after this long, and report: seconds, or a time such as 90s, 10m, 8h or 2d
    #[arg(long, value_name = "TIME", value_parser = duration, allow_negative_numbers = true)]
    time_limit: Option<Duration>,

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
        LevelName::Endless => Level::Endless,
    };
    (battery.tests, battery.samples, battery.bins) = (args.tests, args.count, args.bins);
    battery.lags = args.lags.unwrap_or(battery.lags);
    battery.dimensions = args.dimensions.unwrap_or(battery.dimensions);
    battery.time_limit = args.time_limit;
    let samples = args.source.open(None)?;
    if battery.level == Level::Endless {
        interrupt::hold_first()?;
    }
    let bar = Progress::new(Some(1), true);
    let report = battery.run_with_progress(samples, |progress| {
        bar.show(progress.done, progress.next_report);
        let is_read = progress.report.map(report_line).is_none_or(|line| {
            // Standard output holds one JSON document.
            bar.around(|| if args.json { writeln!(stderr(), "{line}") } else { writeln!(stdout(), "{line}") })
                .is_ok()
        });
        if is_read && interrupt::check().is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    drop(bar);
    report::print(args.json, &report, report_text)?;
    Ok(Outcome::passed_if(report.passed))
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0), ("", 1.0)];
    let seconds = units
        .into_iter()
        .find_map(|(unit, length)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * length));
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("give a time above 0, such as 90s, 10m, 8h or 2d")
}
