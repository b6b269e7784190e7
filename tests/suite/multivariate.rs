//! Rows, and sampling without replacement, against their closed-form laws.

use std::collections::HashMap;

use leapstream::multivariate::{
    BrownianPath, Dirichlet, Multinomial, Multivariate, MultivariateHypergeometric, MultivariateNormal,
};
use leapstream::quality::Battery;
use leapstream::{Error, Generator, NormalIcdf, Sample, Stream, Uniform};

use crate::support::*;

const ROWS: usize = 200_000;
const TIMES: [f64; 6] = [0.1, 0.15, 1.0, 1.5, 4.0, 4.001];

fn philox() -> Stream {
    seeded(&Generator::PHILOX4X32)
}

pub fn rows<T: Sample>(stream: &mut Stream, distribution: &impl Multivariate<T>, count: usize) -> Vec<T> {
    let mut out = vec![T::zeroed(); count * distribution.dimensions()];
    stream.fill_rows(distribution, &mut out).unwrap();
    out
}

#[track_caller]
fn assert_fits(law: &str, values: impl Iterator<Item = f64>) {
    let mut battery = Battery::default();
    battery.tests = ["chi-square", "tails", "serial"].map(String::from).into();
    let report = battery.run(with_law(law, values)).unwrap();
    assert!(report.passed, "{law}: {report:#?}");
}

/// A law is normal with this covariance if all its projections are. These pin every entry.
fn assert_normal(rows: &[f64], mean: &[f64], covariance: impl Fn(usize, usize) -> f64) {
    for (a, b) in (0..mean.len()).flat_map(|a| (0..=a).map(move |b| (a, b))) {
        let sd = (covariance(a, a) + covariance(a, b) + covariance(b, b) / 4.0).sqrt();
        let law = format!("normal:mean={},sd={sd}", mean[a] + mean[b] / 2.0);
        assert_fits(&law, rows.chunks(mean.len()).map(|row| row[a] + row[b] / 2.0));
    }
}

#[test]
fn correlated_normals_fit_their_law() {
    let (mean, covariance) = ([1.0, -2.0, 0.0], [4.0, -1.2, 0.6e-9, -1.2, 1.0, 0.0, 0.6e-9, 0.0, 1e-18]);
    let found = rows(&mut philox(), &MultivariateNormal::new(&mean, &covariance).unwrap(), ROWS);
    assert_normal(&found, &mean, |a, b| covariance[3 * a + b]);
    let correlation =
        found.chunks(3).map(|row| (row[0] - 1.0) / 2.0 * row[2] / 1e-9).sum::<f64>() / ROWS as f64;
    assert!((correlation - 0.3).abs() < 0.012, "{correlation}");
}

#[test]
fn a_singular_covariance_keeps_its_constraints() {
    // The variables are x, a constant, x + y, and y.
    let loadings = [[0.3, 0.0], [0.0, 0.0], [1.0, 0.1], [0.7, 0.1]];
    let entry = |a: usize, b: usize| loadings[a][0] * loadings[b][0] + loadings[a][1] * loadings[b][1];
    let covariance: Vec<f64> = (0..16).map(|index| entry(index / 4, index % 4)).collect();
    let found =
        rows(&mut philox(), &MultivariateNormal::new(&[0.0, 5.0, 0.0, 0.0], &covariance).unwrap(), ROWS);
    assert!(found.chunks(4).all(|row| row[1] == 5.0 && (row[0] + row[3] - row[2]).abs() < 1e-13));
    let ends: Vec<f64> = found.chunks(4).flat_map(|row| [row[0], row[3]]).collect();
    assert_normal(&ends, &[0.0; 2], |a, b| entry(3 * a, 3 * b));

    // Sixty variables that five factors explain.
    let factors: Vec<f64> = philox().take(NormalIcdf::standard(), 300).unwrap();
    let entry = |a: usize, b: usize| (0..5).map(|k| factors[5 * a + k] * factors[5 * b + k]).sum::<f64>();
    let covariance: Vec<f64> = (0..3600).map(|index| entry(index / 60, index % 60)).collect();
    let identity: Vec<f64> = (0..3600).map(|index| f64::from(index % 61 == 0)).collect();
    let mut root = vec![0.0; 3600];
    MultivariateNormal::new(&[0.0; 60], &covariance).unwrap().transform(&identity, &mut root).unwrap();
    for (index, expected) in covariance.iter().enumerate() {
        let product: f64 = root.chunks(60).map(|column| column[index / 60] * column[index % 60]).sum();
        assert!((product - expected).abs() < 1e-12, "{index}");
    }
}

#[test]
fn brownian_paths_have_the_earlier_time_as_their_covariance() {
    assert_normal(&rows(&mut philox(), &BrownianPath::new(&TIMES).unwrap(), ROWS), &[0.0; 6], |a, b| {
        TIMES[a.min(b)]
    });
    for size in 1..40 {
        let times: Vec<f64> = (1..=size).map(|step| (step * step) as f64).collect();
        let identity: Vec<f64> = (0..size * size).map(|index| f64::from(index % (size + 1) == 0)).collect();
        let mut root = identity.clone();
        BrownianPath::new(&times).unwrap().transform(&identity, &mut root).unwrap();
        for (a, b) in (0..size * size).map(|index| (index / size, index % size)) {
            let product: f64 = root.chunks(size).map(|path| path[a] * path[b]).sum();
            assert!((product / times[a.min(b)] - 1.0).abs() < 1e-14, "{size} {a} {b}");
        }
    }
}

/// A share is a beta, and so is a later share's part of what the first leaves.
#[test]
fn dirichlet_shares_fit_their_laws() {
    for [a, b, c] in [[2.0, 1.0, 700.0], [0.3, 0.5, 4.0], [0.05, 1.5, 2.0]] {
        let shares = rows(&mut philox(), &Dirichlet::new(&[a, b, c]).unwrap(), ROWS);
        assert!(shares.chunks(3).all(|row| (row.iter().sum::<f64>() - 1.0).abs() < 1e-15));
        assert_fits(&format!("beta:a={a},b={}", b + c), shares.iter().copied().step_by(3));
        assert_fits(&format!("beta:a={b},b={c}"), shares.chunks(3).map(|row| row[1] / (row[1] + row[2])));
    }
    // With tiny shapes one share takes all, with a chance in proportion to its shape.
    let corners = rows(&mut philox(), &Dirichlet::new(&[1e-100, 3e-100]).unwrap(), ROWS);
    assert!(corners.chunks(2).all(|row| row == [0.0, 1.0] || row == [1.0, 0.0]));
    assert_fits("bernoulli:p=0.25", corners.into_iter().step_by(2));
}

/// The count of any set of categories is a binomial.
#[test]
fn multinomial_counts_fit_their_laws() {
    for (n, weights) in
        [(5, [1.0, 0.0, 6.0, 3.0]), (60, [2.0, 7.0, 1.0, 0.0]), (10u64.pow(15), [1.0, 1e-15, 2e-15, 0.0])]
    {
        let counts = rows(&mut philox(), &Multinomial::new(n, &weights).unwrap(), ROWS);
        assert!(counts.chunks(4).all(|row| row.iter().sum::<u64>() == n));
        for set in [&[1][..], &[2], &[3], &[1, 2], &[2, 3]] {
            let p = set.iter().map(|&category| weights[category]).sum::<f64>() / weights.iter().sum::<f64>();
            let mut totals =
                counts.chunks(4).map(|row| set.iter().map(|&category| row[category] as f64).sum());
            if p == 0.0 {
                assert!(totals.all(|total| total == 0.0));
            } else {
                assert_fits(&format!("binomial:n={n},p={p}"), totals);
            }
        }
    }
}

/// The count of any set of kinds is a hypergeometric.
#[test]
fn counts_without_replacement_fit_their_laws() {
    for (items, draws) in [([4, 1, 6, 3], 9), ([900, 40, 300, 70], 400)] {
        let counts = rows(&mut philox(), &MultivariateHypergeometric::new(&items, draws).unwrap(), ROWS);
        assert!(counts.chunks(4).all(|row| row.iter().sum::<u64>() == draws));
        for set in [&[2][..], &[3], &[1, 3]] {
            let of = |row: &[u64]| set.iter().map(|&kind| row[kind]).sum::<u64>();
            let (good, bad) = (of(&items), items.iter().sum::<u64>() - of(&items));
            let law = format!("hypergeometric:good={good},bad={bad},draws={draws}");
            assert_fits(&law, counts.chunks(4).map(|row| of(row) as f64));
        }
    }
}

fn check_laws<T: Sample>(distribution: &impl Multivariate<T>, uniforms_per_row: u128) {
    for origin in [Generator::PHILOX4X32, Generator::PCG64, Generator::MRG32K3A].iter().map(seeded) {
        let mut after = reference(&origin);
        let expected = rows(&mut after, distribution, 1200);
        for backend in simd_backends() {
            let mut stream = on(&origin, &backend);
            let parts = [0, 1, 2, 20, 33, 1144].map(|count| rows(&mut stream, distribution, count));
            assert!(parts.concat() == expected && stream == after, "{origin:?} {backend}");
        }
        let mut skipped = origin;
        skipped.skip::<f64>(Uniform::standard(), 1199 * uniforms_per_row).unwrap();
        assert!(expected.ends_with(&rows(&mut skipped, distribution, 1)));
    }
    let many = || rows(&mut philox(), distribution, 100_001);
    assert!(on_threads(1, many) == on_threads(7, many));
}

#[test]
fn a_row_depends_on_its_index_alone() {
    check_laws(&MultivariateNormal::new(&[1.0, 2.0], &[1.0, -0.5, -0.5, 2.0]).unwrap(), 2);
    check_laws(&BrownianPath::new(&TIMES).unwrap(), 6);
    for alpha in [[1.0, 2.0, 3.0], [0.5, 2.0, 3.0], [0.01, 2.0, 3.0]] {
        check_laws(&Dirichlet::new(&alpha).unwrap(), 6);
    }
    check_laws(&Multinomial::new(70, &[1.0, 5.0, 2.0, 2.0]).unwrap(), 6);
    check_laws(&Multinomial::new(70, &[1.0]).unwrap(), 0);
    check_laws(&MultivariateHypergeometric::new(&[90, 3, 50, 40], 70).unwrap(), 6);
}

#[test]
fn bad_parameters_are_named() {
    fn reason<T: std::fmt::Debug>(result: leapstream::Result<T>) -> String {
        let Err(Error::InvalidParameter(reason)) = result else { panic!("{result:?}") };
        reason
    }
    let normal = |covariance: &[f64]| {
        reason(MultivariateNormal::new(&vec![0.0; covariance.len().isqrt()], covariance))
    };
    assert!(normal(&[1.0, 0.5, 0.4, 1.0]).contains("(1, 0) differs"));
    assert!(normal(&[1.0, 0.0, 0.0, -1.0]).contains("(1, 1) is negative"));
    assert!(normal(&[1.0, f64::NAN, 0.0, 1.0]).contains("(0, 1) must be finite"));
    assert!(normal(&[0.0, 1e-30, 1e-30, 1.0]).contains("(1, 0) is larger"));
    assert!(normal(&[1.0, 0.9, -0.9, 0.9, 1.0, 0.9, -0.9, 0.9, 1.0]).contains("semi-definite"));
    assert!(normal(&[1.0; 5]).contains("2 × 2") && normal(&[]).contains("from 1"));
    assert!(reason(BrownianPath::new(&[1.0, 2.0, 2.0])).contains("time 2"));
    assert!(reason(Dirichlet::new(&[1.0, 0.0])).contains("alpha 1"));
    assert!(reason(Multinomial::new(3, &[1.0, -1.0])).contains("weight 1"));
    assert!(reason(MultivariateHypergeometric::new(&[1, 2], 4)).contains("at most the 3 items"));
    assert!(reason(MultivariateHypergeometric::new(&[u64::MAX, 2], 1)).contains("1e15"));
    assert!(reason(philox().choose(3, 4)).contains("4 different"));
    assert!(reason(philox().choose_weighted(&[1.0, 0.0], 2)).contains("1 weights"));
    assert!(reason(philox().choose_weighted(&[1.0, f64::NAN], 1)).contains("weight 1"));

    let (path, mut points) = (BrownianPath::new(&TIMES).unwrap(), seeded(&Generator::sobol(6).unwrap()));
    assert!(reason(philox().fill_rows(&path, &mut [0.0; 7])).contains("rows of 6"));
    assert!(reason(path.transform(&[0.0; 6], &mut [0.0; 5])).contains("6 normals"));
    assert!(reason(seeded(&Generator::sobol(5).unwrap()).fill_rows(&path, &mut [])).contains("5 dimensions"));
    assert!(points.fill_rows(&Dirichlet::new(&[1.0; 3]).unwrap(), &mut []).is_err());
    points.fill_rows(&path, &mut [0.0; 6]).unwrap();
    points.jump(1).unwrap();
    assert!(points.fill_rows(&path, &mut [0.0; 6]).is_err());
}

/// Each ordered pair comes within five standard errors of its chance.
fn assert_pairs(
    mut choose: impl FnMut() -> Vec<usize>,
    population: usize,
    chance: impl Fn(usize, usize) -> f64,
) {
    let mut counts = HashMap::new();
    (0..100_000).for_each(|_| *counts.entry(choose()).or_insert(0.0) += 1.0);
    for (a, b) in (0..population * population).map(|index| (index / population, index % population)) {
        let expected = if a == b { 0.0 } else { 1e5 * chance(a, b) };
        let found: f64 = counts.remove(&vec![a, b]).unwrap_or(0.0);
        assert!((found - expected).abs() <= 5.0 * expected.sqrt(), "({a}, {b}): {found} for {expected}");
    }
    assert!(counts.is_empty());
}

#[test]
fn choices_without_replacement_have_their_chances() {
    let mut stream = philox();
    for population in [4, 30] {
        assert_pairs(
            || stream.choose(population, 2).unwrap(),
            population,
            |_, _| 1.0 / (population * (population - 1)) as f64,
        );
    }
    let weights = [1.0, 0.0, 2.0, 6.0, 1.0, 6.0];
    for unit in [1.0, 5e-324, 1e307] {
        let scaled = weights.map(|weight| weight * unit);
        assert_pairs(
            || stream.choose_weighted(&scaled, 2).unwrap(),
            6,
            |a, b| weights[a] / 16.0 * weights[b] / (16.0 - weights[a]),
        );
    }
}

#[test]
fn a_shorter_choice_is_the_start_of_a_longer_one() {
    let weights: Vec<f64> = philox().take(Uniform::standard(), 5000).unwrap();
    let choices: [&dyn Fn(usize) -> Vec<usize>; 2] =
        [&|count| philox().choose(5000, count).unwrap(), &|count| {
            philox().choose_weighted(&weights, count).unwrap()
        }];
    for choose in choices {
        let mut all = choose(5000);
        assert!([0, 1, 10, 600, 700].into_iter().all(|count| choose(count) == all[..count]));
        all.sort();
        assert!(all.into_iter().eq(0..5000));
    }
    assert!(philox().choose(usize::MAX, 9).unwrap().iter().all(|&index| index > usize::MAX >> 24));
}

/// The covariance of a distribution's factor, read from its images of the unit vectors.
fn covariance_of(normal: &MultivariateNormal) -> Vec<f64> {
    let size = normal.dimensions();
    let units: Vec<f64> = (0..size * size).map(|at| f64::from(at / size == at % size)).collect();
    let mut images = units.clone();
    normal.transform(&units, &mut images).unwrap();
    (0..size * size)
        .map(|at| images.chunks(size).map(|image| image[at / size] * image[at % size]).sum())
        .collect()
}

#[test]
fn a_rounded_covariance_is_replaced_by_one_nearby_at_any_scale() {
    for seed in 0..20 {
        let a: Vec<f64> =
            Stream::new(Generator::ARS5, seed).unwrap().take(NormalIcdf::standard(), 36).unwrap();
        let product = |scale: fn(usize) -> f64| -> Vec<f64> {
            let entry = |i: usize, j: usize| {
                (0..3).map(|k| a[3 * i + k] * a[3 * j + k]).sum::<f64>() * scale(i) * scale(j)
            };
            (0..144).map(|at| entry(at / 12, at % 12)).collect()
        };
        let nearby = |given: &[f64]| {
            assert!(MultivariateNormal::new(&[0.0; 12], given).is_err());
            let (normal, change) = MultivariateNormal::nearby(&[0.0; 12], given).unwrap();
            (covariance_of(&normal), change)
        };
        let exact = product(|i| 10f64.powf(8.0 * i as f64 / 11.0 - 4.0));
        let (made, change) = nearby(&exact.iter().map(|&entry| f64::from(entry as f32)).collect::<Vec<_>>());
        let sds = |at: usize| (exact[13 * (at / 12)] * exact[13 * (at % 12)]).sqrt();
        assert!(
            change < 1e-5 && (0..144).all(|at| (made[at] - exact[at]).abs() < 1e-5 * sds(at)),
            "{seed}: {change}"
        );

        // The first variable has hardly a digit left.
        let exact = product(|i| if i == 0 { 1e-3 } else { 1.0 });
        let (made, _) = nearby(&exact.iter().map(|entry| (entry * 1e6).round() / 1e6).collect::<Vec<_>>());
        assert!((13..144).filter(|at| at % 12 > 0).all(|at| (made[at] - exact[at]).abs() < 1e-4), "{seed}");
    }
    let widest = [[1e308, 0.0, 1.0], [0.0, 5e-324, 0.0], [1.0, 0.0, -1e300]].concat();
    assert_eq!(MultivariateNormal::nearby(&[0.0; 3], &widest).unwrap().1, f64::INFINITY);
    for scale in [1e-300, 1e-10, 1.0, 1e300] {
        let change = |given: [f64; 4]| {
            MultivariateNormal::nearby(&[0.0; 2], &given.map(|entry| entry * scale)).unwrap().1
        };
        assert!((change([1.0, 2.0, 2.0, 1.0]) - 1.0).abs() < 1e-12 && change([1.0; 4]) == 0.0);
        assert_eq!([change([1.0, 0.0, 0.0, -1.0]), change([1.0, 1.0, 1.0, 0.0])], [f64::INFINITY; 2]);
    }
}

/// The whole is shuffled in a list, and a small part by a filter and a map.
#[test]
fn a_smaller_choice_is_the_start_of_a_larger_one() {
    let whole = philox().choose(40_000, 40_000).unwrap();
    for count in [0, 1, 300, 9_999] {
        assert_eq!(philox().choose(40_000, count).unwrap(), whole[..count]);
    }
}
