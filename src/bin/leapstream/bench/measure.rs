//! Times each backend over fills of growing size, and checks the bits of what it timed.

use std::time::Instant;

use anyhow::Result;
use leapstream::{AnyDistribution, Backend, DType, Sample, SimdLevel, Stream};
use serde::Serialize;

use super::runner::Runner;

/// Sizes grow by this factor, from `SMALLEST`, until one fill takes `SLOW_SECONDS`.
const GROWTH: usize = 4;
const SMALLEST: usize = 1 << 10;
const SLOW_SECONDS: f64 = 0.04;
const MOST_REPEATS: usize = 5;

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
    /// The size from which it beat all the others, unless it lost at the largest that they share.
    pub from: Option<usize>,
    /// The fastest at the size before that, if there is one.
    pub before: Option<&'static str>,
}

impl Case {
    pub fn title(&self) -> String {
        format!("{} {} {}", self.generator, self.distribution, self.dtype)
    }
}

#[derive(Serialize)]
pub struct Timing {
    pub backend: &'static str,
    /// The largest fill timed, at which the rates hold.
    pub samples: usize,
    pub samples_per_second: f64,
    pub gigabytes_per_second: f64,
    /// How much longer the first fill took than later ones: tables, compilation and checks.
    pub setup_seconds: f64,
    pub bits_match: bool,
    /// For the GPU, the size from which it beat every CPU backend.
    pub wins_from: Option<usize>,
    /// The median seconds at each size.
    #[serde(skip)]
    curve: Vec<(usize, f64)>,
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
        let trial = Trial { distribution, expected: &expected };
        let mut host = Vec::new();
        let mut timings = vec![trial.time("reference", &on(Backend::Reference)?, &mut host)?];
        if let Some(level) = self.simd {
            timings.push(trial.time(
                "simd, one thread",
                &on(Backend::Simd(level))?.with_max_threads(1),
                &mut host,
            )?);
            timings.push(trial.time("simd, all threads", &on(Backend::Simd(level))?, &mut host)?);
        }
        if let Some(backend) = &self.gpu
            && on(backend.clone())?.take::<T>(distribution, 0).is_ok()
        {
            let on_cpu = timings.len();
            #[cfg(feature = "gpu")]
            if let Backend::Gpu(gpu) = backend {
                let fitting = largest.min(gpu.device().limits().max_buffer_size as usize / size_of::<T>());
                let trial = Trial { expected: &expected[..fitting], ..trial };
                timings.push(trial.time(ON_DEVICE, origin, &mut super::device::OnDevice::new(gpu))?);
            }
            timings.push(trial.time(READ_BACK, &on(backend.clone())?, &mut host)?);
            let (cpu, gpu) = timings.split_at_mut(on_cpu);
            gpu.iter_mut().for_each(|timing| timing.wins_from = wins_from(timing, cpu.iter()));
        }
        Ok(Case {
            generator: origin.generator().to_string(),
            distribution: distribution.to_string(),
            dtype: T::DTYPE,
            fastest: fastest(&timings),
            timings,
        })
    }
}

/// The smallest size from which every timed fill was faster than the rivals' of that size.
fn wins_from<'a>(own: &Timing, rivals: impl Iterator<Item = &'a Timing> + Clone) -> Option<usize> {
    let points = || rivals.clone().flat_map(|timing| &timing.curve);
    let wins =
        |&&(size, seconds): &&(usize, f64)| points().all(|&(other, rival)| other != size || seconds < rival);
    own.curve.iter().rev().take_while(wins).last().map(|&(size, _)| size)
}

/// The first timing is the reference's.
fn fastest(timings: &[Timing]) -> Fastest {
    let entrants = timings.iter().filter(|timing| timing.bits_match && timing.backend != ON_DEVICE);
    let best = entrants
        .clone()
        .max_by(|a, b| a.samples_per_second.total_cmp(&b.samples_per_second))
        .unwrap_or(&timings[0]);
    let rivals = entrants.filter(|timing| timing.backend != best.backend);
    let from = wins_from(best, rivals.clone());
    let size_before = best.curve.iter().rev().map(|&(size, _)| size).find(|&size| Some(size) < from);
    let seconds_before = |timing: &Timing| {
        Some((timing.curve.iter().find(|&&(size, _)| Some(size) == size_before)?.1, timing.backend))
    };
    let before =
        rivals.filter_map(seconds_before).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, backend)| backend);
    Fastest { backend: best.backend, from, before }
}

#[derive(Clone, Copy)]
struct Trial<'a, T> {
    distribution: &'a AnyDistribution,
    expected: &'a [T],
}

impl<T: Sample> Trial<'_, T> {
    fn time(&self, backend: &'static str, origin: &Stream, runner: &mut impl Runner<T>) -> Result<Timing> {
        let mut bits_match = true;
        let mut once = |size: usize| -> Result<f64> {
            let mut stream = origin.clone();
            runner.prepare(size)?;
            let start = Instant::now();
            runner.fill(&mut stream, self.distribution)?;
            let seconds = start.elapsed().as_secs_f64().max(1e-9);
            bits_match &= runner.bytes()? == bytemuck::cast_slice::<T, u8>(&self.expected[..size]);
            Ok(seconds)
        };
        let (largest, mut curve) = (self.expected.len(), Vec::new());
        let mut size = SMALLEST.min(largest);
        let first = once(size)?;
        let seconds = loop {
            let mut repeats = Vec::new();
            while repeats.len() < MOST_REPEATS && repeats.iter().sum::<f64>() < SLOW_SECONDS {
                repeats.push(once(size)?);
            }
            repeats.sort_by(f64::total_cmp);
            let median = repeats[(repeats.len() - 1) / 2];
            curve.push((size, median));
            if size == largest || median > SLOW_SECONDS {
                break median;
            }
            size = (size * GROWTH).min(largest);
        };
        let samples_per_second = size as f64 / seconds;
        Ok(Timing {
            backend,
            samples: size,
            samples_per_second,
            gigabytes_per_second: samples_per_second * size_of::<T>() as f64 / 1e9,
            setup_seconds: (first - curve[0].1).max(0.0),
            bits_match,
            wins_from: None,
            curve,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trial(expected: &[u32]) -> Timing {
        let origin = Stream::new(leapstream::Generator::PHILOX4X32, 43).unwrap();
        Trial { distribution: &"bits".parse().unwrap(), expected }
            .time("any", &origin, &mut Vec::new())
            .unwrap()
    }

    #[test]
    fn wrong_bits_are_noticed() {
        assert!(trial(&[528199404, 1223656311]).bits_match);
        assert!(!trial(&[528199404, 1223656312]).bits_match);
    }

    #[test]
    fn the_gpu_wins_from_the_last_crossing() {
        let timing = |seconds: [f64; 4]| Timing {
            curve: [1, 4, 16, 64].into_iter().zip(seconds).collect(),
            ..trial(&[0])
        };
        let cpu = [timing([1.0, 4.0, 16.0, 64.0])];
        assert_eq!(wins_from(&timing([0.5, 9.0, 10.0, 11.0]), cpu.iter()), Some(16));
        assert_eq!(wins_from(&timing([0.5, 9.0, 10.0, 99.0]), cpu.iter()), None);
    }

    #[test]
    fn the_fastest_is_right_and_fills_the_host() {
        let timing = |backend, seconds: [f64; 3]| Timing {
            backend,
            samples_per_second: 16.0 / seconds[2],
            curve: [1, 4, 16].into_iter().zip(seconds).collect(),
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
