//! Times the backends in turn over fills of growing size, and checks the bits of what it timed.

use std::time::Instant;

use anyhow::Result;
use leapstream::{AnyDistribution, Backend, DType, Sample, SimdLevel, Stream};
use serde::Serialize;

use super::curve::{Crossing, Point, best_of};
use super::runner::{OnHost, Runner};

/// Sizes grow by this factor, from `SMALLEST`, until one fill takes `SLOW_SECONDS`.
const GROWTH: usize = 4;
const SMALLEST: usize = 1 << 6;
const SLOW_SECONDS: f64 = 0.02;
const WARMED_UP_TO: usize = 1 << 16;
/// A size gets the most rounds, or the fewest once they have taken `SLOW_SECONDS`.
const ROUNDS: std::ops::RangeInclusive<usize> = 3..=21;

pub const ON_DEVICE: &str = "gpu, on the device";
pub const READ_BACK: &str = "gpu, with read-back";

#[derive(Serialize)]
pub struct Case {
    generator: String,
    distribution: String,
    dtype: DType,
    pub timings: Vec<Timing>,
    pub fastest: Fastest,
}

/// The backend with the highest rate, among those that had the reference's bits and fill the host's memory.
#[derive(Serialize)]
pub struct Fastest {
    pub backend: &'static str,
    /// The size from which it clearly beat all the others, unless it did not at the largest that they share.
    pub from: Option<usize>,
    /// The fastest of the others at the size before that, if there is one.
    pub before: Option<&'static str>,
}

impl Case {
    pub fn title(&self) -> String {
        format!("{} {} {}", self.generator, self.distribution, self.dtype)
    }

    pub fn timing(&self, backend: &str) -> Option<&Timing> {
        self.timings.iter().find(|timing| timing.backend == backend)
    }

    /// The curve of the best CPU backend at each size, and then those of the GPU.
    pub fn curves(&self) -> Vec<(&'static str, Vec<Point>)> {
        let on_gpu = self
            .timings
            .iter()
            .filter(|timing| timing.is_gpu())
            .map(|timing| (timing.backend, timing.curve.clone()));
        [("cpu, at its best", best_on_cpu(&self.timings))].into_iter().chain(on_gpu).collect()
    }
}

#[derive(Serialize)]
pub struct Timing {
    pub backend: &'static str,
    /// The largest fill timed, at which the rates and the spread hold.
    pub samples: usize,
    pub samples_per_second: f64,
    pub gigabytes_per_second: f64,
    /// The distance between the quartiles of its times, as a part of their median.
    pub spread: f64,
    /// The time of the smallest fill.
    pub latency_seconds: f64,
    /// How much longer the first fill took than later ones: tables, compilation and checks.
    pub setup_seconds: f64,
    pub bits_match: bool,
    /// For the GPU, how it stands to the best CPU backend.
    #[serde(flatten)]
    pub crossing: Crossing,
    pub curve: Vec<Point>,
}

impl Timing {
    pub fn is_gpu(&self) -> bool {
        [ON_DEVICE, READ_BACK].contains(&self.backend)
    }
}

fn best_on_cpu(timings: &[Timing]) -> Vec<Point> {
    best_of(timings.iter().filter(|timing| !timing.is_gpu()).map(|timing| &timing.curve[..]))
}

pub struct Contenders {
    pub simd: Option<SimdLevel>,
    pub gpu: Option<Backend>,
}

impl Contenders {
    pub fn time<T: Sample>(
        &self,
        origin: &Stream,
        distribution: &AnyDistribution,
        largest: usize,
    ) -> Result<Case> {
        let on = |backend: Backend| origin.clone().with_backend(backend);
        let expected: Vec<T> = on(Backend::Reference)?.take(distribution, largest)?;
        let on_host = |backend, stream| Entrant::new(backend, stream, Box::new(OnHost));
        let mut entrants = vec![on_host("reference", on(Backend::Reference)?)];
        if let Some(level) = self.simd {
            entrants.push(on_host("simd, one thread", on(Backend::Simd(level))?.with_max_threads(1)));
            entrants.push(on_host("simd, all threads", on(Backend::Simd(level))?));
        }
        if let Some(backend) = &self.gpu
            && on(backend.clone())?.take::<T>(distribution, 0).is_ok()
        {
            #[cfg(feature = "gpu")]
            if let Backend::Gpu(gpu) = backend {
                entrants.push(Entrant::new(
                    ON_DEVICE,
                    origin.clone(),
                    Box::new(super::device::OnDevice::new(gpu)),
                ));
            }
            entrants.push(on_host(READ_BACK, on(backend.clone())?));
        }
        let mut timings = race(entrants, distribution, &expected)?;
        let cpu = best_on_cpu(&timings);
        for timing in timings.iter_mut().filter(|timing| timing.is_gpu()) {
            timing.crossing = Crossing::of(&timing.curve, &cpu);
        }
        let (generator, distribution) = (origin.generator().to_string(), distribution.to_string());
        Ok(Case { generator, distribution, dtype: T::DTYPE, fastest: fastest(&timings), timings })
    }
}

/// The first timing is the reference's.
fn fastest(timings: &[Timing]) -> Fastest {
    let entrants = timings.iter().filter(|timing| timing.bits_match && timing.backend != ON_DEVICE);
    let best = entrants
        .clone()
        .max_by(|a, b| a.samples_per_second.total_cmp(&b.samples_per_second))
        .unwrap_or(&timings[0]);
    let rivals = entrants.filter(|timing| timing.backend != best.backend);
    let others = best_of(rivals.clone().map(|timing| &timing.curve[..]));
    let from = if others.is_empty() {
        Some(best.curve[0].samples)
    } else {
        Crossing::of(&best.curve, &others).wins_from
    };
    let below = others.iter().rfind(|point| Some(point.samples) < from);
    let is_it = |timing: &&Timing| {
        timing.curve.iter().any(|point| Some(point.median) == below.map(|below| below.median))
    };
    Fastest { backend: best.backend, from, before: rivals.clone().find(is_it).map(|timing| timing.backend) }
}

struct Entrant<'a, T> {
    backend: &'static str,
    origin: Stream,
    runner: Box<dyn Runner<T> + 'a>,
    bits_match: bool,
    curve: Vec<Point>,
    /// Those at the current size.
    seconds: Vec<f64>,
}

impl<'a, T: Sample> Entrant<'a, T> {
    fn new(backend: &'static str, origin: Stream, runner: Box<dyn Runner<T> + 'a>) -> Self {
        Self { backend, origin, runner, bits_match: true, curve: Vec::new(), seconds: Vec::new() }
    }

    /// The seconds of one fill, and those with all that comes before it.
    fn once(
        &mut self,
        distribution: &AnyDistribution,
        expected: &[T],
        host: &mut Vec<T>,
    ) -> Result<(f64, f64)> {
        let (mut stream, before) = (self.origin.clone(), Instant::now());
        self.runner.prepare(&stream, distribution, expected.len(), host)?;
        let start = Instant::now();
        self.runner.fill(&mut stream, distribution, host)?;
        let seconds = (start.elapsed().as_secs_f64().max(1e-9), before.elapsed().as_secs_f64());
        self.runner.fetch(host)?;
        self.bits_match &= bytemuck::cast_slice::<T, u8>(host) == bytemuck::cast_slice::<T, u8>(expected);
        Ok(seconds)
    }

    fn wants_more(&self, size: usize) -> bool {
        let is_out =
            self.curve.last().is_some_and(|point| point.median > SLOW_SECONDS) || !self.runner.holds(size);
        let rounds =
            if self.seconds.iter().sum::<f64>() > SLOW_SECONDS { ROUNDS.start() } else { ROUNDS.end() };
        !is_out && self.seconds.len() < *rounds
    }
}

/// The entrants take turns within each size, so that a busy moment slows them alike.
fn race<T: Sample>(
    mut entrants: Vec<Entrant<'_, T>>,
    distribution: &AnyDistribution,
    expected: &[T],
) -> Result<Vec<Timing>> {
    let (largest, mut host) = (expected.len(), Vec::new());
    let smallest = SMALLEST.min(largest);
    let first = entrants
        .iter_mut()
        .map(|entrant| Ok(entrant.once(distribution, &expected[..smallest], &mut host)?.1));
    let first: Vec<f64> = first.collect::<Result<_>>()?;
    for size in
        std::iter::successors(Some(smallest), |&size| (size < largest).then(|| (size * GROWTH).min(largest)))
    {
        for _ in 0..*ROUNDS.end() {
            for entrant in entrants.iter_mut().filter(|entrant| entrant.wants_more(size)) {
                // The entrant before it has left the caches cold, which would outweigh a small fill.
                if size <= WARMED_UP_TO {
                    entrant.once(distribution, &expected[..size], &mut host)?;
                }
                let (seconds, _) = entrant.once(distribution, &expected[..size], &mut host)?;
                entrant.seconds.push(seconds);
            }
        }
        for entrant in entrants.iter_mut().filter(|entrant| !entrant.seconds.is_empty()) {
            entrant.curve.push(Point::of(size, std::mem::take(&mut entrant.seconds)));
        }
    }
    let timing = |(Entrant { backend, bits_match, curve, .. }, first): (Entrant<'_, T>, f64)| {
        let last = curve[curve.len() - 1];
        Timing {
            backend,
            samples: last.samples,
            samples_per_second: last.rate(),
            gigabytes_per_second: last.rate() * size_of::<T>() as f64 / 1e9,
            spread: last.spread(),
            latency_seconds: curve[0].median,
            setup_seconds: (first - curve[0].median).max(0.0),
            bits_match,
            crossing: Crossing::default(),
            curve,
        }
    };
    Ok(entrants.into_iter().zip(first).map(timing).collect())
}

#[cfg(test)]
mod tests {
    use super::super::curve::tests::curve;
    use super::*;

    fn trial(expected: &[u32]) -> Timing {
        let origin = Stream::new(leapstream::Generator::PHILOX4X32, 43).unwrap();
        race(vec![Entrant::new("any", origin, Box::new(OnHost))], &"bits".parse().unwrap(), expected)
            .unwrap()
            .remove(0)
    }

    #[test]
    fn wrong_bits_are_noticed() {
        assert!(trial(&[528199404, 1223656311]).bits_match);
        assert!(!trial(&[528199404, 1223656312]).bits_match);
    }

    #[test]
    fn the_fastest_is_right_and_fills_the_host() {
        let timing = |backend, seconds: [f64; 3]| Timing {
            backend,
            samples_per_second: 16.0 / seconds[2],
            curve: curve(&seconds),
            ..trial(&[528199404])
        };
        let wrong = Timing { bits_match: false, ..timing("wrong", [0.1; 3]) };
        let timings = [
            timing("one", [1.0, 4.0, 16.0]),
            timing("all", [3.0, 5.0, 9.0]),
            timing(ON_DEVICE, [0.1; 3]),
            wrong,
        ];
        let Fastest { backend, from, before } = fastest(&timings);
        assert_eq!((backend, from, before), ("all", Some(16), Some("one")));
    }
}
