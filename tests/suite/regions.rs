//! A block of an array equals that part of one fill.

use std::ops::Range;

use leapstream::{AnyDistribution, Error, Generator, Int, Normal, Sample, Stream, Uniform, with_sample_type};

use crate::items::COUNTERS;
use crate::support::{Draw, cpu_backends, on, seeded};

const SHAPE: [u64; 3] = [3, 21, 301];

fn check_regions<T: Sample>(start: &Stream, distribution: &AnyDistribution) {
    let whole: Vec<T> = start.clone().take(distribution, SHAPE.iter().product::<u64>() as usize).unwrap();
    let regions = [
        [0..3, 0..21, 0..1],
        [1..3, 2..21, 7..9],
        [0..3, 0..21, 298..301],
        [0..2, 5..6, 10..23],
        [0..3, 1..20, 1..300],
        [1..3, 3..5, 0..301],
        [2..3, 0..21, 0..301],
        [0..3, 4..4, 0..301],
    ];
    for region in regions {
        let is_inside = |index: u64| {
            let place = [index / SHAPE[2] / SHAPE[1], index / SHAPE[2] % SHAPE[1], index % SHAPE[2]];
            region.iter().zip(place).all(|(range, at)| range.contains(&at))
        };
        let expected: Vec<T> =
            (0..).zip(&whole).filter(|(index, _)| is_inside(*index)).map(|(_, &x)| x).collect();
        let mut found = vec![T::zeroed(); expected.len()];
        start.fill_region(distribution, &SHAPE, &region, &mut found).unwrap();
        assert!(found == expected, "{start:?} {distribution} {} {region:?}", T::DTYPE);
    }
}

#[test]
fn every_distribution_gives_its_part_of_the_whole_from_any_place() {
    for generator in [Generator::PHILOX4X32, Generator::ARS5, Generator::PCG64, Generator::MT19937] {
        let is_counter = COUNTERS.contains(&generator);
        let backends = if is_counter { cpu_backends() } else { cpu_backends()[..1].into() };
        for (index, draw) in Draw::all(&generator).into_iter().enumerate() {
            for offset in 0..if generator == Generator::PHILOX4X32 { 4 } else { 1 } {
                let mut start = on(&seeded(&generator), &backends[(index + offset) % backends.len()]);
                start.jump(offset as u128).unwrap();
                // An odd count leaves half of a pair waiting.
                draw.bytes(&mut start, 2 * offset + (index + offset / 2) % 2);
                with_sample_type!(draw.dtype, T => check_regions::<T>(&start, &draw.distribution));
            }
        }
    }
}

#[test]
fn a_column_crosses_the_counters_carry() {
    for (generator, high) in COUNTERS.into_iter().zip([0, 0xFFFF_FFFF]) {
        let start = Stream::from_state(generator, &[43, 0, 0xFFFF_FF00, 0xFFFF_FFFF, high, high]).unwrap();
        for (backend, text) in
            cpu_backends().iter().flat_map(|own| [(own, "uniform"), (own, "gamma:shape=1")])
        {
            check_regions::<f64>(&on(&start, backend), &text.parse().unwrap());
        }
    }
}

#[test]
fn a_corner_of_a_vast_array_is_reached_by_jumping() {
    let (start, side, mut corner) = (seeded(&Generator::PHILOX4X32), 1 << 30, [0.0f64; 2]);
    start
        .fill_region(Normal::standard(), &[side, side], &[side - 2..side, side - 1..side], &mut corner)
        .unwrap();
    for (found, index) in corner.into_iter().zip([side * side - side - 1, side * side - 1]) {
        let mut there = start.clone();
        there.skip::<f64>(Normal::standard(), index.into()).unwrap();
        assert_eq!([found], *there.take::<f64>(Normal::standard(), 1).unwrap());
    }
}

#[test]
fn a_region_that_does_not_fit_is_refused() {
    let start = seeded(&Generator::PHILOX4X32);
    let fill = |shape: &[u64], region: &[Range<u64>]| {
        start.fill_region(Uniform::standard(), shape, region, &mut [0.0f32; 4])
    };
    assert_eq!(fill(&[4, 4], &[0..2, 2..4]), Ok(()));
    let cases = [
        (fill(&[4, 4], &[0..2, 3..5]), "does not lie"),
        (fill(&[4, 4, 4], &[0..2, 0..2]), "does not lie"),
        (fill(&[4, 4], &[0..2, 0..3]), "has 6 samples"),
        (fill(&[1 << 32, 1 << 32], &[0..2, 0..2]), "2^64"),
        (start.fill_region(Int::new(0, 1 << 40).unwrap(), &[], &[], &mut [0u32]), "u32"),
    ];
    for (result, cause) in cases {
        assert!(result.as_ref().is_err_and(|error: &Error| error.to_string().contains(cause)), "{result:?}");
    }
}
