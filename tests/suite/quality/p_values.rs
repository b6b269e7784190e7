//! A good source's p-values are uniform, or larger.

use std::collections::BTreeMap;

use leapstream::DType;
use leapstream::quality::Level;
use rayon::prelude::*;

use super::*;
use crate::sweep::is_exhaustive;

/// Gathers each test's p-values over many seeds, and holds them against the uniform law. A count's
/// p-value is lumpy, by about 0.05 at these sizes and twice that for the worst stream's; 2/√n is the
/// 1 in 1,500 point of the rest.
fn assert_uniform_p_values(seeds: u64, run: impl Fn(u64) -> Report + Sync) -> usize {
    let seeds = if is_exhaustive() { seeds } else { seeds / 10 };
    let mut p_values: BTreeMap<_, Vec<f64>> = BTreeMap::new();
    for report in (0..seeds).into_par_iter().map(&run).collect::<Vec<_>>() {
        assert!(report.passed, "{:#?}", failures(&report));
        for result in report.tests.into_iter().filter(|result| result.test != "overlap") {
            p_values.entry((result.test, result.variant)).or_default().extend(result.p_value);
        }
    }
    p_values.retain(|_, values| !values.is_empty());
    for (test, values) in &mut p_values {
        values.sort_by(f64::total_cmp);
        let n = values.len() as f64;
        // That test's p-value is only a bound, so it may be too large.
        let size = |shortfall: f64| if test.0 == "lagged-sum" { shortfall } else { shortfall.abs() };
        let distance =
            (0..).zip(&*values).map(|(rank, p)| size((f64::from(rank) + 0.5) / n - p)).fold(0.0, f64::max);
        let lumps = if ["birthday-spacings", "collision", "repeats"].contains(&test.0) { 0.05 } else { 0.0 };
        let lumps = if test.1 == "each stream alone" { 2.0 * lumps } else { lumps };
        assert!(distance < 2.0 / n.sqrt() + lumps, "{test:?}: {distance}");
    }
    p_values.len()
}

#[test]
fn p_values_are_uniform_over_seeds() {
    let mut thorough = battery("", 1 << 16);
    thorough.level = Level::Thorough;
    thorough.tests = Battery::TESTS
        .iter()
        .filter(|test| !["linear-complexity", "repeats"].contains(test))
        .map(|&test| test.into())
        .collect();
    let streams = |seed| {
        Samples::of_streams(&philox(seed), 8, None)
            .unwrap()
            .with_adjacent_seeds(&Generator::PHILOX4X32, seed << 20)
            .unwrap()
    };
    assert!(assert_uniform_p_values(500, |seed| thorough.run(streams(seed)).unwrap()) >= 80);
    let alone = |tests, count, seed| battery(tests, count).run(Samples::of_stream(&philox(seed))).unwrap();
    assert_eq!(assert_uniform_p_values(500, |seed| alone("linear-complexity", 10_000, seed)), 3);
    // With fewer values, so few repeats are expected that their count takes only a few values.
    let long_streams = |seed| Samples::of_streams(&philox(seed), 2, None).unwrap();
    let run = |seed| battery("repeats long-gap", 1 << 21).run(long_streams(seed)).unwrap();
    assert_eq!(assert_uniform_p_values(200, run), 5);
    assert_eq!(assert_uniform_p_values(60, |seed| alone("ising binary-rank", 6_600_000, seed)), 5);
}

/// Such values say little about their places, so the dither decides most of each statistic.
#[test]
fn p_values_are_uniform_for_coarse_values() {
    let (rare, tests) = ("bernoulli:p=0.01".parse().unwrap(), battery("chi-square ks autocorrelation", 8000));
    let run = |seed| {
        let streams = Samples::of_streams(&philox(seed), 4, None).unwrap();
        tests.run(streams.with_distribution(&rare, DType::U32).unwrap()).unwrap()
    };
    assert_eq!(assert_uniform_p_values(200, run), 13);
}

#[test]
fn the_worst_of_1024_short_streams_is_no_worse_than_chance() {
    let streams = |seed| Samples::of_streams(&philox(seed), 1024, None).unwrap();
    let battery = battery("autocorrelation hamming-weight", 1024 * 210);
    assert!(assert_uniform_p_values(60, |seed| battery.run(streams(seed)).unwrap()) >= 20);
}

/// Six counts a cell are the fewest, and put the likelihood ratio's tail furthest from the chi-square's.
#[test]
fn the_worst_of_many_thin_tables_is_no_worse_than_chance() {
    let streams = |seed| Samples::of_streams(&philox(seed), 64, None).unwrap();
    let battery = battery("pair-dependence", 64 * 104);
    assert_eq!(assert_uniform_p_values(1000, |seed| battery.run(streams(seed)).unwrap()), 4);
}

#[test]
fn p_values_are_uniform_for_lags_and_far_words() {
    let good = [Generator::PHILOX4X32, Generator::ARS5, Generator::PCG64, Generator::MRG32K3A];
    let stream = |seed: u64| Stream::new(good[seed as usize % good.len()].clone(), seed).unwrap();
    // Only a whole quick run has the short form of linear complexity.
    let run = |seed| {
        let mut report = battery("", 1 << 17).run(Samples::of_stream(&stream(seed))).unwrap();
        let forms = ["outer bits", "single words", "low bits, far apart"];
        report.tests.retain(|result| result.test == "lagged-sum" || forms.contains(&&*result.variant));
        report
    };
    assert_eq!(assert_uniform_p_values(if is_exhaustive() { 2000 } else { 200 }, run), 4);
}

#[test]
fn p_values_are_uniform_for_neighbours_among_many_streams() {
    let streams = |seed| Samples::of_streams(&philox(seed), 1100, None).unwrap();
    let battery = battery("cross-correlation pair-dependence", 1100 * 200);
    let seeds = if is_exhaustive() { 2000 } else { 200 };
    assert_eq!(assert_uniform_p_values(seeds, |seed| battery.run(streams(seed)).unwrap()), 4);
}
