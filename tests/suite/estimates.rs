//! Runs with several outputs, a target error, or a watcher.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use leapstream::simulation::{Shard, Simulation};
use leapstream::{Error, Generator, NormalIcdf, Stream, Uniform};

use crate::support::*;

fn normals(stream: Stream, points: u64) -> Simulation<f64, NormalIcdf> {
    Simulation::new(stream, NormalIcdf::standard(), 3, points).unwrap()
}

fn streams() -> [Stream; 2] {
    [Generator::PHILOX4X32, Generator::sobol(3).unwrap()].each_ref().map(seeded)
}

fn outputs(z: &[f64]) -> [f64; 3] {
    [z[0] + z[1], 1e6 + 2.0 * z[0], z[2] * z[2]]
}

#[test]
fn each_output_has_the_bits_of_its_own_run_on_any_threads() {
    for simulation in streams().map(|stream| normals(stream, 200_001)) {
        let all = on_threads(1, || simulation.estimate_many(outputs).unwrap());
        assert_eq!(all, on_threads(7, || simulation.estimate_many(outputs).unwrap()));
        for output in 0..3 {
            assert_eq!(all[output], simulation.estimate(|z| outputs(z)[output]).unwrap());
        }
        let by_blocks = simulation.estimate_blocks(3, |points, values| {
            values.chunks_mut(3).zip(points.chunks(3)).for_each(|(row, z)| row.copy_from_slice(&outputs(z)));
        });
        assert_eq!(by_blocks.unwrap(), all);
    }
}

#[test]
fn covariances_are_those_of_the_values_at_any_size() {
    let values: Vec<f64> = streams()[0].take(NormalIcdf::standard(), 3 * 50_001).unwrap();
    let rows: Vec<[f64; 3]> = values.chunks(3).map(outputs).collect();
    let mean = |a: usize| rows.iter().map(|row| row[a]).sum::<f64>() / 50_001.0;
    for units in [[1.0; 3], [1e200, 1e-200, 1e-100]] {
        let all = normals(streams()[0].clone(), 50_001)
            .estimate_many(|z| std::array::from_fn::<_, 3, _>(|a| outputs(z)[a] * units[a]));
        let all = all.unwrap();
        for (a, b) in [(0, 1), (1, 0), (2, 0), (2, 2)] {
            let means = [mean(a), mean(b)];
            let expected =
                rows.iter().map(|row| (row[a] - means[0]) * (row[b] - means[1])).sum::<f64>() / 50_000.0;
            let expected = expected * (units[a] * units[b]);
            assert!((all.covariance(a, b) / expected - 1.0).abs() < 1e-9, "{units:?} {a} {b}");
            assert!((all.covariance_of_means(a, b) * 50_001.0 / expected - 1.0).abs() < 1e-9);
        }
        // This leaves z[1] − 500,000.
        let rest = all.combination(&[1.0 / units[0], -0.5 / units[1], 0.0]).unwrap();
        assert!(
            (rest.variance - 1.0).abs() < 0.04 && (rest.mean + 5e5).abs() < 4.0 * rest.standard_error,
            "{rest:?}"
        );
    }
}

#[test]
fn a_combination_has_the_error_of_a_run_of_that_sum() {
    for simulation in streams().map(|stream| normals(stream, 1 << 13)) {
        let all = simulation.estimate_many(outputs).unwrap();
        let direct = simulation.estimate(|z| outputs(z)[0] - 3.0 * outputs(z)[2]).unwrap();
        let combined = all.combination(&[1.0, 0.0, -3.0]).unwrap();
        let of_means = |a, b| all.covariance_of_means(a, b);
        for error in
            [combined.standard_error, (of_means(0, 0) - 6.0 * of_means(0, 2) + 9.0 * of_means(2, 2)).sqrt()]
        {
            assert!((error / direct.standard_error - 1.0).abs() < 1e-6, "{error} {direct:?}");
        }
        assert!((combined.mean - direct.mean).abs() < 1e-13);
        assert!(all.combination(&[1.0]).is_err() && all.combination(&[1.0, 0.0, f64::NAN]).is_err());
    }
}

#[test]
fn one_bad_output_spoils_no_other() {
    let simulation = normals(streams()[0].clone(), 10_000);
    let all =
        simulation.estimate_many(|z| [z[0], if z[1] > 3.0 { f64::INFINITY } else { 0.0 }, 7.0]).unwrap();
    assert!(all[1].mean == f64::INFINITY && all.covariance(0, 1).is_nan() && all.covariance(0, 2) == 0.0);
    assert_eq!(all.combination(&[1.0, 0.0, 0.0]).unwrap(), all[0]);
    assert!(simulation.estimate_blocks(1, |_, values| values[1..].fill(0.0)).unwrap()[0].mean.is_nan());
    assert!(simulation.estimate_many(|_| []).is_err() && simulation.estimate_blocks(257, |_, _| {}).is_err());
}

#[test]
fn a_run_to_a_target_is_a_plain_run_of_the_points_that_it_took() {
    for (stream, target, scramblings) in streams()
        .into_iter()
        .zip([(2e-3, 1), (2e-5, 16)])
        .map(|(stream, (target, count))| (stream, target, count))
    {
        let until = normals(stream.clone(), 1 << 50).with_target_error(target).unwrap();
        let all = on_threads(1, || until.estimate_many(outputs).unwrap());
        assert_eq!(all, on_threads(7, || until.estimate_many(outputs).unwrap()));
        assert_eq!(all[0], until.estimate(|z| outputs(z)[0]).unwrap());
        assert_eq!(all, normals(stream, all[0].count / scramblings).estimate_many(outputs).unwrap());
        assert!((target / 4.0..=target).contains(&all[0].standard_error), "{:?}", all[0]);
        assert!(matches!(
            until.estimate_shard(Shard::new(0, 2).unwrap(), |_| 0.0),
            Err(Error::Unsupported(_))
        ));
    }
}

#[test]
fn a_run_to_a_target_neither_trusts_silence_nor_passes_its_points() {
    let until = |points, target| normals(streams()[0].clone(), points).with_target_error(target);
    // The chance of a normal above 4.265 is 10^-5.
    let rare = until(1 << 30, 1e-3).unwrap().estimate(|z| f64::from(z[0] > 4.265)).unwrap();
    assert!(rare.mean > 0.0 && rare.count > 4096, "{rare:?}");
    let short = until(10_000, 1e-9).unwrap().estimate(|z| z[0]).unwrap();
    assert!(short.count == 10_000 && short.standard_error > 1e-3);
    assert!(until(1 << 60, 1.0).unwrap().estimate(|_| f64::NAN).unwrap().mean.is_nan());
    assert!([0.0, -1.0, f64::NAN].into_iter().all(|target| until(9, target).is_err()));
    assert!(
        normals(Stream::unscrambled(Generator::sobol(3).unwrap()).unwrap(), 9)
            .with_target_error(1.0)
            .is_err()
    );
}

#[test]
fn progress_rises_to_the_total_and_changes_no_bit() {
    let (plain, reports) = (normals(streams()[0].clone(), 300_001), Arc::new(Mutex::new(Vec::new())));
    let log = reports.clone();
    let watched = plain.clone().with_progress(move |done, total| {
        log.lock().unwrap().push((done, total));
        ControlFlow::Continue(())
    });
    let expected = plain.estimate(|z| z[0]).unwrap();
    let runs: [&(dyn Fn() -> _ + Sync); 2] =
        [&|| watched.estimate(|z| z[0]).unwrap(), &|| watched.estimate_many(|z| [z[0]]).unwrap()[0]];
    for run in runs {
        assert_eq!(on_threads(3, run), expected);
        let reports = std::mem::take(&mut *reports.lock().unwrap());
        assert!(
            reports.len() > 1 && reports.is_sorted() && reports.ends_with(&[(300_001, 300_001)]),
            "{reports:?}"
        );
    }
}

#[test]
fn a_cancelled_run_stops_and_gives_no_answer() {
    let (stream, blocks) = (seeded(&Generator::PHILOX4X32), AtomicU64::new(0));
    let endless = Simulation::<f32, _>::new(stream, Uniform::standard(), 1, u64::MAX).unwrap();
    let cancelled = endless.with_progress(|_, _| ControlFlow::Break(()));
    let result = on_threads(4, || cancelled.reduce(|_, _| _ = blocks.fetch_add(1, Relaxed), |(), ()| ()));
    assert!(matches!(result, Err(Error::Cancelled(_))) && blocks.into_inner() <= 4);
    assert!(matches!(cancelled.estimate_many(|_| [0.0]), Err(Error::Cancelled(_))));
}
