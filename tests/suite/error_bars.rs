//! Estimates claim no more than they have.

use std::f64::consts::E;

use leapstream::simulation::{Estimate, Partial, Shard, Simulation, Tally};
use leapstream::{Distribution, Gamma, Generator, Normal, Overrun, Sample, Stream, Uniform};
use rayon::prelude::*;

use crate::support::*;
use crate::sweep::sweep;

type Integrand = fn(f64) -> f64;

fn estimate<T: Sample>(stream: Stream, points: u64, integrand: impl Fn(T) -> f64 + Sync) -> Estimate
where
    Uniform: Distribution<T>,
{
    Simulation::new(stream, Uniform::standard(), 1, points).unwrap().estimate(|x| integrand(x[0])).unwrap()
}

fn through_json(part: Partial<Tally>) -> Partial<Tally> {
    serde_json::from_str(&serde_json::to_string(&part).unwrap()).unwrap()
}

/// 2.13 is Student's quantile for 16 scramblings. Of 100 honest intervals, fewer than 85 cover once in 25,000 runs.
#[test]
fn intervals_from_scrambled_points_cover_at_every_size() {
    let sizes = [
        ("sobol:dim=1", false, 4),
        ("sobol:dim=1", false, 11),
        ("sobol:dim=1", false, 15),
        ("sobol:dim=1", false, 18),
        ("sobol:dim=1", true, 12),
        ("sobol:dim=1", true, 16),
        ("halton:dim=1,scramble=permutation", true, 10),
    ];
    for (generator, is_f32, bits) in sweep(sizes, 2) {
        let covers = |seed: &u64| {
            let stream = Stream::new(generator.parse().unwrap(), *seed).unwrap();
            let run = if is_f32 {
                estimate(stream, 1 << bits, |x: f32| f64::from(x).exp())
            } else {
                estimate(stream, 1 << bits, f64::exp)
            };
            (run.mean - (E - 1.0)).abs() < 2.13 * run.standard_error
        };
        let covered = (0..100u64).into_par_iter().filter(covers).count();
        assert!(covered >= 85, "{generator} at 2^{bits}: {covered}");
    }
}

/// With 256 points, about two seeds in three put exactly 192 below the step in every scrambling.
#[test]
fn scramblings_that_agree_by_luck_claim_no_more_than_one_point_could_change() {
    let steps: [(&str, Integrand, f64, f64); 4] = [
        ("sobol:dim=1", |x| f64::from(x < 0.7501), 0.7501, 1.0),
        ("sobol:dim=1", |x| f64::from(x < 0.004), 0.004, 1.0),
        ("sobol:dim=1", |x| if x < 0.7501 { 100.1 } else { 100.4 }, 100.174_97, 0.3),
        ("halton:dim=1", |x| 1e-200 * f64::from(x < 0.7501), 0.7501e-200, 1e-200),
    ];
    for ((generator, integrand, truth, height), seed) in
        steps.into_iter().flat_map(|step| (0..8).map(move |seed| (step, seed)))
    {
        let stream = Stream::new(generator.parse().unwrap(), seed).unwrap();
        let simulation = |points| Simulation::new(stream.clone(), Uniform::standard(), 1, points).unwrap();
        let run = simulation(256).estimate(|x| integrand(x[0])).unwrap();
        assert!(run.standard_error > 0.999 * height / 4096.0, "{generator} {seed}: {run:?}");
        let both = simulation(256).estimate_many(|x| [integrand(x[0]), x[0]]).unwrap();
        assert!(
            both[0] == run
                && both.combination(&[-2.0, 0.0]).unwrap().standard_error > 1.99 * run.standard_error
        );
        let part = simulation(256).estimate_shard(Shard::new(0, 1).unwrap(), |x| integrand(x[0])).unwrap();
        assert_eq!(Estimate::from_parts([through_json(part)]), Ok(run));

        let until = simulation(1 << 30).with_target_error(2e-5 * height).unwrap();
        let run = until.estimate(|x| integrand(x[0])).unwrap();
        assert!((run.mean - truth).abs() < 4.0 * run.standard_error, "{generator} {seed}: {run:?}");
    }
}

/// The last two agree to the last bit: one is rounded more coarsely than its means differ, and the other is periodic.
#[test]
fn smooth_integrands_keep_their_small_errors() {
    let smooth: [(&str, Integrand); 3] = [
        ("sobol:dim=1", |x| x),
        ("sobol:dim=1", |x| 1e6 + x),
        ("halton:dim=1", |x| (std::f64::consts::TAU * x).cos()),
    ];
    for (generator, integrand) in smooth {
        let run = estimate(seeded(&generator.parse().unwrap()), 1 << 12, integrand);
        assert!(run.standard_error < 1e-8, "{generator}: {run:?}");
    }
}

/// Of honest runs 0.27% are 3 errors out. The mean of 300 runs is itself uncertain by about 0.5%.
#[test]
fn a_target_error_does_not_stop_on_the_first_few_events() {
    let run = |seed| {
        let points =
            Simulation::new(Stream::new(Generator::ARS5, seed).unwrap(), Uniform::standard(), 1, 1 << 40);
        points.unwrap().with_target_error(5e-4).unwrap().estimate(|x: &[f32]| f64::from(x[0] < 1e-3)).unwrap()
    };
    let runs: Vec<Estimate> = (0..300).into_par_iter().map(run).collect();
    let mean = runs.iter().map(|run| run.mean).sum::<f64>() / 300.0;
    let far_out = runs.iter().filter(|run| (run.mean - 1e-3).abs() > 3.0 * run.standard_error).count();
    assert!((mean / 1e-3 - 1.0).abs() < 0.02 && far_out < 6, "{mean} {far_out}");
}

#[test]
fn an_estimate_says_when_nothing_varied() {
    for generator in [Generator::PHILOX4X32, Generator::sobol(1).unwrap()] {
        let never = estimate(seeded(&generator), 10_000, |x: f64| f64::from(x < 1e-12));
        assert!(never.all_values_equal && serde_json::to_value(never).unwrap()["all_values_equal"] == true);
        // Its variance underflows.
        let tiny = estimate(seeded(&generator), 10_000, |x: f64| x * 1e-200);
        assert!(tiny.variance == 0.0 && !tiny.all_values_equal);
    }
}

#[test]
fn scramblings_of_relatives_are_all_different() {
    let parent = seeded(&Generator::sobol(1).unwrap()).child(0).unwrap().child(0).unwrap();
    let first_points = |stream: Stream| {
        let seen = std::sync::Mutex::new(Vec::new());
        estimate(stream, 1, |x: f64| (seen.lock().unwrap().push(x.to_bits()), x).1);
        seen.into_inner().unwrap()
    };
    let relatives = (0..12).chain([2046]).map(|k| parent.child(k).unwrap()).chain([parent.clone()]);
    let points: std::collections::HashSet<u64> = relatives.flat_map(first_points).collect();
    assert_eq!(points.len(), 14 * 16);
}

#[test]
fn points_that_repeat_do_not_shrink_the_error() {
    // The period is 2^18, as RANDU's is 2^29.
    let stream = || Stream::new(Generator::lcg(65539, 0, 1 << 20).unwrap(), 1).unwrap();
    let (once, often) = (estimate(stream(), 1 << 18, f64::sqrt), estimate(stream(), 1 << 22, f64::sqrt));
    assert!((often.standard_error / once.standard_error - 1.0).abs() < 1e-4, "{often:?} {once:?}");
    assert_eq!((once.overrun, often.overrun), (Some(Overrun::NextStream), Some(Overrun::Period)));
    assert_eq!(estimate(stream(), 1000, f64::sqrt).overrun, None);

    let simulation = Simulation::new(stream(), Uniform::standard(), 1, 1 << 22).unwrap();
    let part = |index| simulation.estimate_shard(Shard::new(index, 32).unwrap(), |x: &[f64]| x[0].sqrt());
    assert_eq!(Estimate::from_parts((0..32).map(|index| through_json(part(index).unwrap()))), Ok(often));
}

/// Scaling by a power of two is exact, so the expected values are those of the plain integrand, scaled.
#[test]
fn moments_hold_over_the_whole_range() {
    let integrands: [Integrand; 3] = [|x| x, |x| 2.0 * x - 1.0, |x| f64::from(x < 1e-4)];
    for generator in [Generator::PHILOX4X32, Generator::sobol(1).unwrap()] {
        let simulation = Simulation::new(seeded(&generator), Uniform::standard(), 1, 50_001).unwrap();
        for (integrand, exponent) in
            integrands.iter().flat_map(|f| [-950, -658, -500, 505, 700, 1023].map(|e| (f, e)))
        {
            let (plain, factor) = (simulation.estimate(|x| integrand(x[0])).unwrap(), 2f64.powi(exponent));
            let part = |index| {
                simulation.estimate_shard(Shard::new(index, 3).unwrap(), |x| integrand(x[0]) * factor)
            };
            let scaled =
                Estimate::from_parts((0..3).map(|index| through_json(part(index).unwrap()))).unwrap();
            assert!(plain.standard_error > 0.0);
            assert_eq!(
                [scaled.mean, scaled.standard_error, scaled.variance],
                [plain.mean * factor, plain.standard_error * factor, plain.variance * factor * factor],
                "{generator} at 2^{exponent}"
            );
        }
    }
    let run = |integrand: fn(f64) -> f64| estimate(seeded(&Generator::PHILOX4X32), 50_001, integrand);
    assert_eq!((run(|_| f64::MAX).mean, run(|_| f64::MAX).standard_error), (f64::MAX, 0.0));
    assert_eq!((run(|_| 5e-324).mean, run(|_| 0.0).standard_error), (5e-324, 0.0));
    assert_eq!(run(|_| f64::INFINITY).mean, f64::INFINITY);
    let rarely_infinite = run(|x| if x < 1e-4 { f64::NEG_INFINITY } else { x });
    assert!(rarely_infinite.mean == f64::NEG_INFINITY && rarely_infinite.standard_error.is_nan());
    assert!(run(|x| (x - 0.5) * f64::INFINITY).mean.is_nan() && run(|x| (x - 1e-4).ln()).mean.is_nan());
}

#[test]
fn shards_of_runs_with_other_samples_do_not_merge() {
    fn merges(distribution: impl Distribution<f64>, streams: [Stream; 2]) -> bool {
        let part = |(index, stream)| {
            let simulation = Simulation::new(stream, &distribution, 1, 10_000).unwrap();
            simulation.estimate_shard(Shard::new(index, 2).unwrap(), |x| x[0]).unwrap()
        };
        Estimate::from_parts((0..).zip(streams).map(part)).is_ok()
    }
    let after = |normals| {
        let mut stream = seeded(&Generator::PHILOX4X32);
        stream.skip::<f64>(Normal::standard(), normals).unwrap();
        stream
    };
    assert!(merges(Normal::standard(), [after(1), after(1)]));
    assert!(!merges(Normal::standard(), [after(1), after(2)]));
    let restarted = || Stream::from_state(Generator::PHILOX4X32, &after(2).state()).unwrap();
    assert!(merges(Normal::standard(), [after(2), restarted()]));
    assert!(!merges(Gamma::new(1.0, 1.0).unwrap(), [after(2), restarted()]));
    let spelled = ["sobol:dim=1", "sobol:dim=1e0"].map(|text| seeded(&text.parse().unwrap()));
    assert!(merges(Uniform::standard(), spelled));
}

#[cfg(feature = "gpu")]
#[test]
fn gpu_moments_hold_over_the_range_of_f32() {
    for gpu in crate::adapters::gpus("gpu_moments_hold_over_the_range_of_f32") {
        let run = |generator: &Generator, value: &str| {
            let simulation =
                Simulation::<f32, _>::new(seeded(generator), Uniform::standard(), 1, 1 << 14).unwrap();
            simulation
                .estimate_on_gpu(gpu, &format!("fn integrand(x: Point) -> f32 {{ return {value}; }}"))
                .unwrap()
        };
        let plain = run(&Generator::PHILOX4X32, "x[0]");
        for factor in [1e-28, 1e38] {
            let scaled = run(&Generator::PHILOX4X32, &format!("x[0] * {factor:e}"));
            for ratio in [scaled.mean / plain.mean, scaled.standard_error / plain.standard_error] {
                assert!((ratio / factor - 1.0).abs() < 1e-5, "{scaled:?}");
            }
        }
        let rarely_infinite = "bitcast<f32>(select(0u, 0x7F800000u, x[0] < 0.001))";
        assert_eq!(run(&Generator::PHILOX4X32, rarely_infinite).mean, f64::INFINITY);
        let even = run(&Generator::sobol(1).unwrap(), "x[0]");
        assert!(
            (even.mean - 0.5).abs() < 2.0 * even.standard_error && even.standard_error < 2e-7,
            "{even:?}"
        );
        // No point lies between 0.75 and the step.
        let step = run(&Generator::sobol(1).unwrap(), "select(-1.0, 99.0, x[0] < 0.7500001)");
        assert_eq!(step.standard_error, 200.0 / f64::from(16 << 14), "{step:?}");
        assert!(run(&Generator::PHILOX4X32, "0.1").all_values_equal && !plain.all_values_equal);
    }
}
