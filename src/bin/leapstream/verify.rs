//! `leapstream verify`.

use std::collections::HashSet;

use anyhow::Result;
use leapstream::internal::threads;
use leapstream::{AnyDistribution, Backend, DType, Generator, Mismatch, SimdLevel, Stream, with_sample_type};
use rayon::prelude::*;
use serde::Serialize;

use crate::options::{BackendName, BackendOptions, any_seed, count, count_up_to};
use crate::report::{self, Outcome, table};
use crate::stream_options::StreamPath;

const LONG_COUNT: usize = 100_003;
/// Enough for whole packs, a last part and a split among threads.
const SHORT_COUNT: usize = 1_003;

#[derive(clap::Args)]
pub struct Args {
    /// Check this generator only [default: all]
    #[arg(short, long, value_name = "GEN")]
    generator: Vec<Generator>,

    /// Check this distribution only [default: all]
    #[arg(short, long, value_name = "DIST", value_parser = crate::options::distribution)]
    distribution: Vec<AnyDistribution>,

    /// Check this sample type only [default: all]
    #[arg(long, value_name = "T")]
    dtype: Option<DType>,

    /// The seed [default: 43, or 1 for a generator that cannot hold 43]
    #[arg(long, value_name = "S", value_parser = count::<u64>)]
    seed: Option<u64>,

    /// The number of the stream, or a path of children such as 0/3/7
    #[arg(long, value_name = "K[/K...]", default_value = "0")]
    stream: StreamPath,

    /// Samples to pass over first
    #[arg(long, value_name = "N", default_value = "0", value_parser = count::<u128>)]
    skip: u128,

    /// Samples to compare in each case [default: 100003; without -g, -d or --every-pair, 1003 for most pairs]
    #[arg(short = 'n', long, value_name = "N", value_parser = count_up_to::<{ usize::MAX }>)]
    count: Option<usize>,

    /// Check every pair on the GPU too, as -g and -d do; it compiles a shader for each, which takes minutes
    /// [default: each generator and each distribution at least once]
    #[arg(long)]
    every_pair: bool,

    /// Print JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    backend: BackendOptions,
}

impl Args {
    /// Whether every pair that it names is checked in full.
    fn is_whole(&self) -> bool {
        self.every_pair || !self.generator.is_empty() || !self.distribution.is_empty()
    }
}

#[derive(Serialize)]
struct Case {
    generator: String,
    distribution: String,
    dtype: DType,
    backend: String,
    /// `fill`, or on a GPU also `export` and `item module`, which are text for the user's shaders.
    way: &'static str,
    samples: usize,
    mismatch: Option<Mismatch>,
}

#[derive(Serialize)]
struct Report {
    passed: bool,
    /// Those of the longest fill.
    samples: usize,
    /// If not, the GPUs checked only enough pairs to reach each generator and each distribution.
    every_pair: bool,
    backends: Vec<String>,
    /// The software adapters that checked only the distributions which they compile quickly.
    checked_briefly: Vec<String>,
    cases: Vec<Case>,
}

pub fn run(args: Args) -> Result<Outcome> {
    let backends = backends(&args.backend)?;
    let requests = requests(&args)?;
    let is_whole = args.is_whole();
    let chosen =
        backends.iter().find(|backend| is_gpu(backend) && !is_whole).map(|gpu| covering(&requests, gpu));
    let is_brief =
        |backend: &Backend| !is_whole && is_software(backend) && args.backend.backend != BackendName::Gpu;
    let backends_for = |index, request: &Request| {
        let is_chosen = chosen.as_ref().is_none_or(|chosen| chosen.contains(&index));
        let is_wanted = |backend: &&Backend| {
            !is_gpu(backend) || is_chosen && (!is_brief(backend) || compiles_quickly(&request.1))
        };
        backends.iter().filter(is_wanted).cloned().collect::<Vec<_>>()
    };
    let count_for = |index, request: &Request| {
        let is_on_gpu = chosen.as_ref().is_some_and(|chosen| chosen.contains(&index));
        let is_long = is_whole || is_on_gpu || is_basic(request);
        args.count.unwrap_or(if is_long { LONG_COUNT } else { SHORT_COUNT })
    };
    // The bar shows on a terminal only, and clears itself.
    let progress =
        indicatif::ProgressBar::new(requests.len() as u64).with_finish(indicatif::ProgressFinish::AndClear);
    let checks = requests
        .par_iter()
        .with_max_len(1)
        .enumerate()
        .map(|(index, request)| {
            check(&args, request, count_for(index, request), &backends_for(index, request))
        })
        .inspect(|_| progress.inc(1));
    let checked: Result<Vec<_>> = threads::install(usize::MAX, || checks.collect());
    drop(progress);
    let cases: Vec<Case> = checked?.into_iter().flatten().collect();
    if cases.is_empty() {
        report::refuse!("the GPU has no shaders for any of the chosen cases");
    }
    let report = Report {
        passed: cases.iter().all(|case| case.mismatch.is_none()),
        samples: lengths_of_fills(&cases).max().unwrap_or_default(),
        every_pair: chosen.is_none(),
        backends: backends.iter().map(Backend::to_string).collect(),
        checked_briefly: backends
            .iter()
            .filter(|backend| is_brief(backend))
            .map(Backend::to_string)
            .collect(),
        cases,
    };
    report::print(args.json, &report, text)?;
    Ok(Outcome::passed_if(report.passed))
}

fn lengths_of_fills(cases: &[Case]) -> impl Iterator<Item = usize> {
    cases.iter().filter(|case| case.way == "fill").map(|case| case.samples)
}

/// The backend that was named, or else all that this machine has.
fn backends(options: &BackendOptions) -> Result<Vec<Backend>> {
    let levels = SimdLevel::available().map(Backend::Simd);
    Ok(match (options.backend, options.simd.0) {
        (BackendName::Auto, None) => {
            options.threads.apply();
            levels.chain(options.gpu.open_all()?).collect()
        }
        (BackendName::Simd, None) => options.start().map(|_| levels.collect())?,
        _ => vec![options.start()?],
    })
}

type Request = (Generator, AnyDistribution, DType);

/// Every combination that exists. If there is none, the error says why the last was refused.
fn requests(args: &Args) -> Result<Vec<Request>> {
    let (mut generators, mut distributions) = (args.generator.clone(), args.distribution.clone());
    if generators.is_empty() {
        generators = Generator::catalogue().iter().flat_map(|info| info.examples()).collect();
    }
    if distributions.is_empty() {
        distributions = AnyDistribution::catalogue().iter().flat_map(|info| info.examples()).collect();
    }
    let (mut requests, mut refusal) = (Vec::new(), None);
    for generator in &generators {
        for distribution in &distributions {
            let dtypes =
                distribution.dtypes(generator).map_err(|error| refusal = Some(error)).unwrap_or_default();
            let wanted = dtypes.into_iter().filter(|&dtype| args.dtype.is_none_or(|only| only == dtype));
            requests.extend(wanted.map(|dtype| (generator.clone(), distribution.clone(), dtype)));
        }
    }
    match refusal {
        _ if !requests.is_empty() => Ok(requests),
        Some(error) if args.generator.len() == 1 => Err(error.into()),
        _ => report::refuse!("no chosen distribution has that dtype; `list` shows each one's"),
    }
}

/// Generators only make outputs, words and uniforms, and distributions only take those. So between them these
/// pairs reach nearly all the code of both.
fn is_basic((generator, distribution, _): &Request) -> bool {
    *generator == Generator::PHILOX4X32 || ["raw", "bits", "uniform"].contains(&distribution.info().name)
}

fn is_gpu(backend: &Backend) -> bool {
    !matches!(backend, Backend::Auto | Backend::Reference | Backend::Simd(_))
}

fn is_software(backend: &Backend) -> bool {
    match backend {
        #[cfg(feature = "gpu")]
        Backend::Gpu(gpu) => gpu.adapter().software,
        _ => false,
    }
}

/// A software driver takes up to ten seconds to compile a shader of the others.
fn compiles_quickly(distribution: &AnyDistribution) -> bool {
    ["raw", "bits", "uniform", "normal", "int"].contains(&distribution.info().name)
}

/// The indices of few requests that between them reach each generator's shader, and each distribution's for
/// both sizes of sample. Shaders are made of those two parts, and each pair is checked on its first use anyway.
fn covering(requests: &[Request], gpu: &Backend) -> HashSet<usize> {
    let has_shader = |(generator, distribution, dtype): &Request| {
        let attempt =
            |mut stream: Stream| with_sample_type!(dtype, T => stream.fill::<T>(distribution, &mut []));
        any_seed(generator, 43).and_then(|stream| stream.with_backend(gpu.clone())).and_then(attempt).is_ok()
    };
    let (mut generators, mut distributions, mut chosen) = (HashSet::new(), HashSet::new(), HashSet::new());
    // Philox comes first, so it takes each distribution, with its items. The others take their simplest.
    for (index, request @ (generator, distribution, dtype)) in requests.iter().enumerate() {
        let parts = (generator.to_string(), (distribution.info().name, dtype.size()));
        let is_new =
            !generators.contains(&parts.0) && parts.1.0 != "raw" || !distributions.contains(&parts.1);
        if is_new && has_shader(request) {
            generators.insert(parts.0);
            distributions.insert(parts.1);
            chosen.insert(index);
        }
    }
    chosen
}

fn check(
    args: &Args,
    (generator, distribution, dtype): &Request,
    samples: usize,
    backends: &[Backend],
) -> Result<Vec<Case>> {
    let origin =
        args.seed.map_or_else(|| any_seed(generator, 43), |seed| Stream::new(generator.clone(), seed))?;
    let mut stream = args.stream.follow(&origin)?;
    if backends.is_empty() {
        return Ok(Vec::new());
    }
    let (backends, mismatches) = with_sample_type!(dtype, T => {
        stream.skip::<T>(distribution, args.skip)?;
        // An empty fill shows whether a GPU has shaders for the case.
        let backends = supporting(backends, |backend| stream.clone().with_backend(backend.clone())?.fill::<T>(distribution, &mut []))?;
        let mismatches = stream.verify::<T>(distribution, samples as u64, &backends)?;
        (backends, mismatches)
    });
    let case = |(backend, mismatch): (&Backend, _)| Case {
        generator: generator.to_string(),
        distribution: distribution.to_string(),
        dtype: *dtype,
        backend: backend.to_string(),
        way: "fill",
        samples,
        mismatch,
    };
    #[cfg_attr(not(feature = "gpu"), allow(unused_mut))]
    let mut cases: Vec<Case> = backends.iter().zip(mismatches).map(case).collect();
    #[cfg(feature = "gpu")]
    for backend in &backends {
        let Backend::Gpu(gpu) = backend else { continue };
        if is_software(backend) && !args.is_whole() && !(dtype.size() == 4 && compiles_quickly(distribution))
        {
            continue;
        }
        let checks = with_sample_type!(dtype, T => leapstream::internal::verify_text::<T>(gpu, &stream, distribution)?);
        cases.extend(checks.into_iter().map(|check| Case {
            way: check.kind,
            samples: check.samples,
            ..case((backend, check.mismatch))
        }));
    }
    Ok(cases)
}

/// Leaves out a backend only if it does not support the attempt. Any other error is a fault to report.
fn supporting(
    backends: &[Backend],
    attempt: impl Fn(&Backend) -> leapstream::Result<()>,
) -> leapstream::Result<Vec<Backend>> {
    let outcome = |backend: &Backend| match attempt(backend) {
        Err(leapstream::Error::Unsupported(_)) => None,
        other => Some(other.map(|()| backend.clone())),
    };
    backends.iter().filter_map(outcome).collect()
}

fn text(report: &Report) -> String {
    let failures = |cases: &[Case]| cases.iter().filter(|case| case.mismatch.is_some()).count();
    let rows = report.cases.chunk_by(|a, b| a.generator == b.generator).map(|cases| {
        let verdict =
            if failures(cases) == 0 { "ok".to_owned() } else { format!("{} DIFFER", failures(cases)) };
        vec![cases[0].generator.clone(), cases.len().to_string(), verdict]
    });
    let mut text = table(&["GENERATOR", "CASES", "RESULT"], rows);
    for Case { generator, distribution, dtype, backend, way, mismatch, .. } in &report.cases {
        if let Some(Mismatch { index, expected, found, .. }) = mismatch {
            text += &format!(
                "{generator} {distribution} {dtype} on {backend}, {way}: sample {index} is {found}, but the reference has {expected}\n"
            );
        }
    }
    let (total, backends) = (report.cases.len(), report.backends.join(", "));
    let agreeing = total - failures(&report.cases);
    let scope = match (report.every_pair, &report.checked_briefly[..]) {
        (true, _) => "",
        (false, []) => {
            "\nOn a GPU that covers each generator and each distribution; --every-pair checks all their pairs."
        }
        (false, _) => {
            "\nOn a GPU that covers each generator and each distribution, but software adapters checked only a few distributions.\n\
             With --backend gpu, an adapter checks them all. On software that takes minutes."
        }
    };
    let fewest = lengths_of_fills(&report.cases).min().filter(|&fewest| fewest < report.samples);
    let samples =
        fewest.map_or(report.samples.to_string(), |fewest| format!("{fewest} or {}", report.samples));
    text + &format!(
        "\n{agreeing} of {total} cases equal the reference over {samples} samples, on {backends}.{scope}"
    )
}

#[cfg(test)]
mod tests {
    use leapstream::Error;

    use super::*;

    #[test]
    fn a_device_fault_is_not_taken_for_a_missing_shader() {
        let kept = |outcome: leapstream::Result<()>| {
            supporting(&[Backend::Auto], |_| outcome.clone()).map(|kept| kept.len())
        };
        assert_eq!(kept(Ok(())), Ok(1));
        assert_eq!(kept(Err(Error::Unsupported("no shader".into()))), Ok(0));
        assert_eq!(kept(Err(Error::Gpu("lost".into()))), Err(Error::Gpu("lost".into())));
    }
}
