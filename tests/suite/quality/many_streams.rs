//! More streams than can all be compared, and items.

use leapstream::internal::samples_of_streams;
use leapstream::quality::Verdict;
use leapstream::{AnyDistribution, DType};

use super::*;
use crate::support::*;
use crate::sweep::is_exhaustive;

fn many() -> usize {
    if is_exhaustive() { 100_000 } else { 1500 }
}

fn named(pair: [usize; 2]) -> Option<[String; 2]> {
    Some(pair.map(|stream| format!("stream {stream}")))
}

#[test]
fn good_streams_pass_and_the_report_says_what_was_left_out() {
    let report = battery("", 1100 * 256).run(Samples::of_streams(&philox(1), 1100, None).unwrap()).unwrap();
    // Eleven distances, from 1 to 1,024, give 11 × 1,100 − 2,047 of the 604,450 pairs.
    assert!(report.passed && report.notes.concat().contains("10053 pairs"), "{report:#?}");
    assert!(report.notes.concat().contains("594397 pairs"));
    for test in ["cross-correlation", "pair-dependence", "overlap", "stream-balance", "chi-square"] {
        assert!(
            report.tests.iter().any(|result| result.test == test && result.verdict != Verdict::NotRun),
            "{test}"
        );
    }
}

#[test]
fn one_stream_that_starts_within_another_is_named() {
    let (count, rows) = (many(), 256);
    let mut streams: Vec<Stream> = (0..count as u64).map(|number| philox(1).split(number).unwrap()).collect();
    streams[count - 7] = streams[123].clone();
    streams[count - 7].jump(rows - 10).unwrap();
    let report =
        battery("overlap", count as u64 * rows as u64).run(samples_of_streams(streams).unwrap()).unwrap();
    assert!(flaw(&report, "overlap").contains("at offset 246"), "{report:#?}");
    assert_eq!(report.worst_pair, named([count - 7, 123]));
}

#[test]
fn one_pair_of_neighbours_that_mirror_each_other_is_named() {
    let mut streams: Vec<Stream> =
        (0..1500).map(|number| seeded(&Generator::MINSTD).split(number).unwrap()).collect();
    streams[1364] = Stream::new(Generator::MINSTD, (1 << 31) - 1 - streams[1300].state()[0]).unwrap();
    let report = battery("cross-correlation", 1500 * 200).run(samples_of_streams(streams).unwrap()).unwrap();
    assert!(!report.passed && report.worst_pair == named([1300, 1364]), "{report:#?}");
}

#[test]
fn streams_of_an_lcg_that_are_a_power_of_two_apart_fail() {
    for (generator, stride) in [(Generator::JAVA, 1 << 30), (Generator::NR32, 1 << 14)] {
        let streams = Samples::of_streams(&seeded(&generator), many(), Some(stride)).unwrap();
        let report = battery("pair-dependence", 64 * many() as u64).run(streams).unwrap();
        assert!(flaw(&report, "pair-dependence").contains("apart, as stream 0 and"), "{report:#?}");
    }
}

#[test]
fn items_pass_in_each_of_their_orders() {
    for (generator, count) in [(Generator::PHILOX4X32, 16), (Generator::ARS5, 1100)] {
        let items = Samples::of_items(&seeded(&generator), count).unwrap();
        let report = battery("", 3 * 1100 * 256).run(items).unwrap();
        assert!(report.passed && (report.streams, report.samples) == (count, 3 * 1100 * 256), "{report:#?}");
        for order in ["along items", "along steps", "as a grid"] {
            let is_run = |result: &TestResult| result.variant.ends_with(order) && result.p_value.is_some();
            assert!(report.tests.iter().any(|result| result.test == "cross-correlation" && is_run(result)));
        }
    }
}

#[test]
fn the_items_that_are_tested_are_those_that_users_draw() {
    let (stream, law, chosen) = (philox(1), "exponential", battery("ks", 3 * 4 * 500));
    let exponential: AnyDistribution = law.parse().unwrap();
    let items = Samples::of_items(&stream, 4).unwrap().with_distribution(&exponential, DType::F64);
    let report = chosen.run(items.unwrap()).unwrap();
    type Place = fn(u32, u32) -> (u32, u32, u32);
    let orders: [(&str, Place); 3] = [
        ("along items", |row, column| (column, 0, row)),
        ("along steps", |row, column| (0, column, row)),
        ("as a grid", |row, column| (column, row, 0)),
    ];
    for (order, place) in orders {
        let values = (0..2000).map(|index| {
            let (number, step, before) = place(index / 4, index % 4);
            let mut item = stream.item(number.into(), step).unwrap();
            (0..=before).map(|_| item.sample::<f64>(&exponential).unwrap()).last().unwrap()
        });
        let expected = chosen.run(with_law(law, values)).unwrap().tests[0].statistic.unwrap();
        let found = report.tests.iter().find(|result| result.variant == order).unwrap();
        assert!((found.statistic.unwrap() - expected).abs() < 1e-8, "{found:?} is not {expected}");
    }
}

#[test]
fn counts_past_the_limits_are_refused() {
    let error = |samples: Result<Samples>| samples.err().unwrap().to_string();
    assert!(error(Samples::of_streams(&philox(1), (1 << 20) + 1, None)).contains("1048576"));
    assert!(error(Samples::of_items(&philox(1), 1)).contains("number of items"));
    assert!(error(Samples::of_items(&seeded(&Generator::PCG32), 8)).contains("philox4x32"));
}
