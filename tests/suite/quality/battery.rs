//! Each test can fail, and none fails a good source.

use leapstream::quality::{Level, Verdict};
use leapstream::{Generator, Uniform};

use super::*;
use crate::support::*;
use crate::sweep::sweep;

const GOOD: [Generator; 5] =
    [Generator::PCG32, Generator::PCG64, Generator::PHILOX4X32, Generator::MRG32K3A, Generator::MT19937];

/// Good words, spoilt in place.
fn spoilt(count: usize, spoil: impl FnOnce(&mut [u32])) -> Samples {
    let mut words = words(count);
    spoil(&mut words);
    of_words(&words, 32)
}

#[test]
fn every_test_has_a_source_that_fails_it() {
    type Spoil = fn(&mut [u32]);
    let biased: Spoil = |words| words.iter_mut().step_by(10).for_each(|word| *word /= 2);
    let echoes: Spoil = |words| words.chunks_exact_mut(7).for_each(|run| run[1] = run[0] ^ 1 << 16);
    let xor_of_earlier: Spoil =
        |words| (250..words.len()).for_each(|i| words[i] = words[i - 250] ^ words[i - 147]);
    let sources: [(&str, usize, Spoil); 11] = [
        ("chi-square kolmogorov-smirnov anderson-darling cramer-von-mises pi bit-frequency", 1 << 18, biased),
        ("tails", 1 << 18, |words| {
            words.iter_mut().filter(|word| **word < 1 << 20).for_each(|word| *word += 1 << 31)
        }),
        ("serial gap poker coupon-collector collision autocorrelation hamming-weight", 1 << 18, echoes),
        ("runs-up permutation", 1 << 18, |words| words.chunks_exact_mut(11).for_each(|run| run[..3].sort())),
        ("autocorrelation repeats overlap", 1 << 18, |words| {
            words.chunks_exact_mut(8192).for_each(|run| run.copy_within(..1024, 1024))
        }),
        ("birthday-spacings", 1 << 18, |words| {
            (1..words.len()).for_each(|i| words[i] = words[i - 1].wrapping_mul(69069) + 2)
        }),
        ("binary-rank", 1 << 18, |words| {
            words.iter_mut().for_each(|word| *word ^= (word.count_ones() & 1) << 16)
        }),
        ("binary-rank linear-complexity", 1 << 23, xor_of_earlier),
        ("lagged-sum", 1 << 12, |words| {
            (100..words.len()).for_each(|i| words[i] = words[i - 100].wrapping_sub(words[i - 37]))
        }),
        ("ising", 1 << 22, echoes),
        (
            "chi-square gap runs-up coupon-collector poker permutation serial tails long-gap",
            1 << 16,
            |words| words.fill(u32::MAX),
        ),
    ];
    let mut covered =
        vec!["cross-correlation", "stream-balance", "seed-balance", "pair-dependence", "support"];
    for (tests, count, spoil) in sources {
        let report = battery(tests, count as u64).run(spoilt(count, spoil)).unwrap();
        tests.split(' ').for_each(|test| assert!(fails(&report, test), "{test}: {report:#?}"));
        covered.extend(tests.split(' '));
    }
    let alike = Samples::of_streams(&seeded(&Generator::NR32), 64, Some(1 << 24)).unwrap();
    let report = battery("", 1 << 18).run(alike.with_adjacent_seeds(&Generator::NR32, 1).unwrap()).unwrap();
    assert!(["cross-correlation", "stream-balance", "seed-balance"].iter().all(|test| fails(&report, test)));
    let report = battery("", 1 << 18).run(Samples::of_streams(&philox(1), 64, Some(1)).unwrap()).unwrap();
    assert!(["cross-correlation", "pair-dependence", "overlap"].iter().all(|test| fails(&report, test)));
    assert_eq!(report.overlap_distance.as_deref(), Some("1"));
    assert!(fails(&report_under("exponential", "-1\n"), "support"));
    assert!(Battery::TESTS.iter().all(|test| covered.contains(test)));
}

#[test]
fn too_good_a_fit_is_flagged() {
    let evenly_spread = spoilt(1 << 16, |words| {
        (0..).zip(words).for_each(|(i, word)| *word = 0x9E37_79B9u32.wrapping_mul(i))
    });
    let report = battery("chi-square ks ad cvm", 1 << 16).run(evenly_spread).unwrap();
    assert!(
        !report.passed && report.tests.iter().all(|result| result.verdict == Verdict::TooGood),
        "{report:#?}"
    );
}

#[test]
fn quick_tells_good_generators_from_bad() {
    for generator in sweep(GOOD, 5) {
        let report = Battery::default().run(Samples::of_stream(&seeded(&generator))).unwrap();
        assert!(
            report.passed && report.tests.iter().all(|result| result.verdict != Verdict::NotRun),
            "{report:#?}"
        );
        let streams = Samples::of_streams(&seeded(&generator), 64, None)
            .unwrap()
            .with_adjacent_seeds(&generator, 43)
            .unwrap();
        let report = Battery::default().run(streams).unwrap();
        assert!(report.passed && report.worst_pair.is_some(), "{report:#?}");
    }
    for generator in sweep([Generator::RANDU, Generator::MINSTD, Generator::NR32, Generator::JAVA], 4) {
        let report = Battery::default().run(Samples::of_stream(&seeded(&generator))).unwrap();
        assert!(fails(&report, "birthday-spacings"), "{generator}");
    }
}

#[test]
fn linear_complexity_finds_the_twisters_order() {
    let report =
        battery("linear-complexity", 1 << 17).run(Samples::of_stream(&seeded(&Generator::MT19937))).unwrap();
    assert!(failures(&report).len() == 3 && report.tests[0].detail.contains("order 1993"), "{report:#?}");
    assert!(report.notes[0].contains("simulations"));
}

#[test]
fn shift_registers_are_found_out() {
    assert!(fails(
        &Battery::default().run(Samples::of_stream(&seeded(&Generator::R250))).unwrap(),
        "binary-rank"
    ));
    for generator in [Generator::TT800, Generator::LFSR113] {
        let mut thorough = battery("", 1 << 16);
        thorough.level = Level::Thorough;
        assert!(fails(&thorough.run(Samples::of_stream(&seeded(&generator))).unwrap(), "linear-complexity"));
    }
}

#[test]
fn a_short_range_raises_no_false_alarm() {
    for generator in [Generator::MINSTD, Generator::MRG32K3A] {
        let report = battery("chi-square tails ks poker gap binary-rank", 1 << 20)
            .run(Samples::of_stream(&seeded(&generator)))
            .unwrap();
        assert!(report.passed, "{report:#?}");
    }
}

#[test]
fn the_report_does_not_depend_on_the_thread_count() {
    let on_threads = |threads| {
        let samples = Samples::of_streams(&seeded(&Generator::MRG32K3A), 5, None).unwrap();
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| battery("", 300_000).run(samples))
    };
    assert_eq!(on_threads(1).unwrap(), on_threads(7).unwrap());
}

/// From SciPy 1.17 on RandomState(43).random_sample(n): kstest, cramervonmises, chisquare on 20
/// bins, and goodness_of_fit, whose p-value is simulated to about 0.003.
#[test]
fn statistics_and_p_values_equal_scipy() {
    let expected = [
        (1000, "chi-square", 11.72, 0.8972423468485171, 1e-9),
        (1000, "ks", 0.026182620211767538, 0.4912159886468491, 1e-4),
        (1000, "cvm", 0.18358178608855577, 0.3016999269821079, 2e-4),
        (1000, "ad", 1.0166643077820936, 0.34621634459138523, 6e-3),
        (100_000, "chi-square", 28.89, 0.06773517511568287, 1e-9),
        (100_000, "ks", 0.006180842445973667, 0.000957117895025739, 1e-7),
        (100_000, "cvm", 0.792957241415271, 0.007605003114963482, 1e-6),
    ];
    for (count, test, statistic, p_value, tolerance) in expected {
        let values: Vec<f64> = seeded(&Generator::MT19937).take(Uniform::standard(), count).unwrap();
        let mut battery = battery(test, count as u64);
        battery.bins = Some(20);
        let result = &battery.run(read(bytemuck::cast_slice(&values)).unwrap()).unwrap().tests[0];
        assert!((result.statistic.unwrap() / statistic - 1.0).abs() < 1e-6, "{result:?}");
        assert!((result.p_value.unwrap() - p_value).abs() < tolerance, "{result:?}");
    }
}

#[test]
fn a_distribution_is_held_to_its_own_law() {
    let normals = Draw::of("normal:mean=1,sd=2 f32").bytes(&mut philox(1), 200_000);
    for (law, passes) in
        [("normal:mean=1,sd=2", true), ("normal:mean=1,sd=2.1", false), ("exponential", false)]
    {
        let mut options = InputOptions::default();
        options.distribution = Some(law.parse().unwrap());
        assert_eq!(
            Battery::default().run(read_with(&normals[..], &options).unwrap()).unwrap().passed,
            passes,
            "{law}"
        );
    }
}
