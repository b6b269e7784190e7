//! `leapstream bench`.

mod chart;
mod curve;
#[cfg(feature = "gpu")]
mod device;
mod measure;
mod runner;
mod summary;
mod svg;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use leapstream::internal::threads;
use leapstream::{AnyDistribution, Backend, DType, Generator, SimdLevel, with_sample_type};
use serde::Serialize;

use crate::options::{BackendName, BackendOptions, any_seed, count_up_to};
use crate::report::{self, Outcome, note, refuse, table};
use crate::sink::Sink;
use measure::{Case, Contenders, Timing};

const DEFAULT_WORK: [(&str, DType); 5] = [
    ("bits", DType::U32),
    ("uniform", DType::F64),
    ("normal", DType::F32),
    ("normal", DType::F64),
    ("exponential", DType::F32),
];

#[derive(clap::Args)]
pub struct Args {
    /// A generator to time; repeat it for several [default: philox4x32, mt19937, mrg32k3a, minstd]
    #[arg(short, long, value_name = "GEN")]
    generator: Vec<Generator>,

    /// A distribution to time; repeat it for several [default: bits, uniform, normal, exponential]
    #[arg(short, long, value_name = "DIST", value_parser = crate::options::distribution)]
    distribution: Vec<AnyDistribution>,

    /// Time this sample type only
    #[arg(long, value_name = "T")]
    dtype: Option<DType>,

    /// The largest fill to time; a slow backend stops at a smaller one
    #[arg(short = 'n', long, value_name = "N", default_value = "2^24", value_parser = count_up_to::<{ 1 << 30 }>)]
    count: usize,

    /// Also write a chart of the curves to this SVG file
    #[arg(short = 'o', long, visible_alias = "svg", value_name = "FILE")]
    chart: Option<PathBuf>,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    backend: BackendOptions,
}

#[derive(Serialize)]
struct Report {
    simd: &'static str,
    threads: usize,
    gpu: Option<GpuReport>,
    /// Whether every timed fill had the reference's bits.
    passed: bool,
    cases: Vec<Case>,
}

#[derive(Serialize)]
struct GpuReport {
    adapter: String,
    api: String,
    driver: String,
    admitted_forms: Vec<&'static str>,
    /// If so, the "GPU" figures are those of a CPU emulating one.
    software: bool,
    /// Opening the device and probing its floats.
    open_seconds: f64,
}

pub fn run(args: Args) -> Result<Outcome> {
    if args
        .chart
        .as_ref()
        .is_some_and(|path| path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("svg")))
    {
        refuse!("the chart is SVG, so its name must end in .svg");
    }
    args.backend.threads.apply();
    let (level, name) = (args.backend.simd.0.unwrap_or_else(SimdLevel::best), args.backend.backend);
    let start = Instant::now();
    let gpu = match name {
        BackendName::Auto if !args.backend.gpu.is_given() => {
            args.backend.gpu.open().inspect_err(|error| note!("note: {error}")).ok()
        }
        BackendName::Auto | BackendName::Gpu => Some(args.backend.gpu.open()?),
        BackendName::Reference | BackendName::Simd => None,
    };
    let gpu_report = gpu.as_ref().and_then(|gpu| describe(gpu, start.elapsed().as_secs_f64()));
    let contenders = Contenders { simd: (name != BackendName::Reference).then_some(level), gpu };

    let defaults = [Generator::PHILOX4X32, Generator::MT19937, Generator::MRG32K3A, Generator::MINSTD];
    let mut cases = Vec::new();
    for generator in if args.generator.is_empty() { &defaults[..] } else { &args.generator } {
        for (distribution, dtype) in work(&args, generator)? {
            cases.push(with_sample_type!(dtype, T => contenders.time::<T>(&any_seed(generator, 43)?, &distribution, args.count)?));
        }
    }
    let passed = cases.iter().flat_map(|case| &case.timings).all(|timing| timing.bits_match);
    let report = Report {
        simd: level.name(),
        threads: threads::available(usize::MAX),
        gpu: gpu_report,
        passed,
        cases,
    };
    report::print(args.json, &report, text)?;
    if let Some(path) = &args.chart {
        Sink::write_whole(path, chart::svg(&report).as_bytes())?;
    }
    Ok(Outcome::passed_if(passed))
}

#[cfg_attr(not(feature = "gpu"), allow(unused_variables))]
fn describe(backend: &Backend, open_seconds: f64) -> Option<GpuReport> {
    match backend {
        #[cfg(feature = "gpu")]
        Backend::Gpu(gpu) => Some(GpuReport {
            adapter: gpu.adapter().name.clone(),
            api: gpu.adapter().api.clone(),
            driver: gpu.adapter().driver.clone(),
            admitted_forms: gpu.admitted_forms(),
            software: gpu.adapter().software,
            open_seconds,
        }),
        _ => None,
    }
}

fn work(args: &Args, generator: &Generator) -> Result<Vec<(AnyDistribution, DType)>> {
    let mut work: Vec<(AnyDistribution, DType)> = Vec::new();
    for distribution in &args.distribution {
        let dtypes = args.dtype.map_or_else(|| distribution.dtypes(generator), |only| Ok(vec![only]))?;
        work.extend(dtypes.into_iter().map(|dtype| (distribution.clone(), dtype)));
    }
    if args.distribution.is_empty() {
        let mut defaults = DEFAULT_WORK.map(|(name, dtype)| (name, args.dtype.unwrap_or(dtype))).to_vec();
        defaults.dedup();
        for (name, dtype) in defaults {
            let distribution: AnyDistribution = name.parse()?;
            if distribution.dtypes(generator).is_ok_and(|dtypes| dtypes.contains(&dtype)) {
                work.push((distribution, dtype));
            }
        }
    }
    if work.is_empty() {
        refuse!("no default distribution has that dtype; choose one with -d");
    }
    Ok(work)
}

impl Report {
    fn label(&self, backend: &str) -> String {
        let is_emulated = backend.starts_with("gpu") && self.gpu.as_ref().is_some_and(|gpu| gpu.software);
        format!("{backend}{}", if is_emulated { " (software)" } else { "" })
    }

    fn hardware(&self) -> String {
        let gpu = self.gpu.as_ref().map_or("no GPU".to_owned(), |gpu| {
            format!(
                "{}{}",
                gpu.adapter,
                if gpu.software { ", a software adapter: its speed is not a GPU's" } else { "" }
            )
        });
        format!("{}, {} threads; {gpu}", self.simd, self.threads)
    }
}

fn text(report: &Report) -> String {
    let row = |case: &Case, timing: &Timing| {
        vec![
            case.title(),
            report.label(timing.backend),
            format!("{:9}", timing.samples),
            format!("{:9.3e}", timing.samples_per_second),
            format!("{:6.2}", timing.gigabytes_per_second),
            format!("{:5.0}%", timing.spread * 100.0),
            format!("{:10.1}", timing.latency_seconds * 1e6),
            format!("{:9.2}", timing.setup_seconds * 1e3),
            if timing.bits_match { "ok" } else { "DIFFER" }.to_owned(),
        ]
    };
    let rows = report.cases.iter().flat_map(|case| case.timings.iter().map(move |timing| row(case, timing)));
    let header =
        ["WORK", "BACKEND", "FILL", "SAMPLES/S", "GB/S", "SPREAD", "LATENCY US", "SET-UP MS", "BITS"];
    [table(&header, rows), curves(report), summary::verdict(report), summary::for_pasting(report)].join("\n")
}

fn curves(report: &Report) -> String {
    let all =
        || report.cases.iter().flat_map(|case| case.curves().into_iter().map(move |curve| (case, curve)));
    let longest = all().map(|(_, (_, curve))| curve).max_by_key(Vec::len).unwrap_or_default();
    let size = |samples: usize| {
        if samples.is_power_of_two() { format!("2^{}", samples.ilog2()) } else { samples.to_string() }
    };
    let sizes: Vec<String> = longest.iter().map(|point| format!("{:>6}", size(point.samples))).collect();
    let header: Vec<&str> = ["WORK", "BACKEND"].into_iter().chain(sizes.iter().map(String::as_str)).collect();
    let rows = all().map(|(case, (backend, curve))| {
        let millions = curve.iter().map(|point| point.rate() / 1e6);
        let cells = millions.map(|rate| format!("{rate:6.*}", if rate < 10.0 { 2 } else { 0 }));
        [case.title(), report.label(backend)].into_iter().chain(cells).collect()
    });
    format!("Millions of samples a second, by the size of the fill\n{}", table(&header, rows))
}
