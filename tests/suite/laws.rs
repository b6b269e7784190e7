//! Laws that hold for every generator and distribution in the registries.

use std::sync::LazyLock;

use leapstream::{AnyDistribution, Backend, Bernoulli, Generator, Normal, Raw, Stream, Uniform};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use rayon::prelude::*;

use crate::support::*;
use crate::sweep::sweep;

static CASES: LazyLock<Vec<(Stream, Draw)>> = LazyLock::new(every_case);

#[derive(Clone, Debug)]
enum Step {
    Fill(usize, Backend),
    Skip(usize),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let length = || prop_oneof![0..6usize, 0..300usize, 0..5000usize];
    let fill = (length(), select(cpu_backends())).prop_map(|(length, backend)| Step::Fill(length, backend));
    prop::collection::vec(prop_oneof![3 => fill, 1 => length().prop_map(Step::Skip)], 1..8)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_split_by_call_level_or_skip_gives_the_reference(case: Index, steps in steps()) {
        let (origin, draw) = case.get(&CASES);
        let (mut plain, mut split) = (reference(origin), origin.clone());
        for step in steps {
            match step {
                Step::Fill(length, backend) => {
                    split = on(&split, &backend);
                    assert_same(&draw.bytes(&mut split, length), &draw.bytes(&mut plain, length), (origin, draw));
                }
                Step::Skip(length) => {
                    draw.skip(&mut split, length as u128);
                    draw.bytes(&mut plain, length);
                }
            }
            prop_assert_eq!(&split, &plain);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 150, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn jumps_add_up_and_commute_with_draws(generator in select(jumping_generators()), a: u128, b: u128, draws in 0..700usize) {
        let (a, b, draw) = (a >> (1 + a % 100), b >> 1, &Draw::all(&generator)[0]);
        let (mut twice, mut once) = (seeded(&generator), seeded(&generator));
        twice.jump(a).unwrap();
        draw.bytes(&mut twice, draws);
        twice.jump(b).unwrap();
        once.jump(a + b).unwrap();
        draw.bytes(&mut once, draws);
        prop_assert_eq!(twice, once);
    }

    #[test]
    fn any_lcg_agrees_with_its_reference(bits in 2..=64u32, power_of_two: bool, m: u64, a: u64, c: u64, multiplicative: bool) {
        let m = if power_of_two { 1 << bits } else { u128::from(m >> (64 - bits)).max(3) };
        let (a, c) = (2 + u128::from(a) % (m - 2), if multiplicative { 0 } else { u128::from(c) % m });
        let generator = Generator::lcg(a as u64, c as u64, m).unwrap();
        let Ok(stream) = Stream::new(generator.clone(), 1) else { return Ok(()) };
        for draw in ["raw u64", "bits u32", "uniform f32", "uniform f64"].map(Draw::of) {
            let expected = draw.bytes(&mut reference(&stream), 333);
            for backend in simd_backends() {
                assert_same(&draw.bytes(&mut on(&stream, &backend), 333), &expected, (&generator, &draw, &backend));
            }
        }
    }
}

#[test]
fn every_example_in_the_registries_parses() {
    assert_eq!(Generator::catalogue().iter().find(|info| info.name == "lcg").unwrap().examples().len(), 7);
    assert!(Generator::catalogue().iter().all(|info| !info.examples().is_empty()));
    assert!(AnyDistribution::catalogue().iter().all(|info| !info.examples().is_empty()));
}

#[test]
fn every_case_equals_the_reference_at_every_level() {
    CASES.par_iter().for_each(|(stream, draw)| {
        let expected = draw.bytes(&mut reference(stream), 10_001);
        for backend in simd_backends() {
            assert_same(&draw.bytes(&mut on(stream, &backend), 10_001), &expected, (stream, draw, &backend));
        }
    });
}

#[test]
fn two_fills_equal_one_for_all_small_sizes() {
    generators().par_iter().for_each(|generator| {
        let origin = seeded(generator);
        for draw in [Draw::of("bits u32"), Draw::of("uniform f64"), Draw::normal(generator)] {
            let mut whole: Vec<(Vec<u8>, Stream)> = Vec::new();
            for total in 0..=130 {
                let mut stream = reference(&origin);
                whole.push((draw.bytes(&mut stream, total), stream));
            }
            for (a, b) in (0..=65).flat_map(|a| (0..=65).map(move |b| (a, b))) {
                let mut stream = origin.clone();
                let bytes = [draw.bytes(&mut stream, a), draw.bytes(&mut stream, b)].concat();
                assert!((bytes, stream) == whole[a + b], "{generator} {draw:?} {a} + {b}");
            }
        }
    });
}

/// Whether these fills are split depends on the scheduler. A test beside `Stream::verify` forces it.
#[test]
fn the_pool_never_shows() {
    let pools =
        [1, 2, 3, 7].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for generator in sweep(jumping_generators(), 11) {
        // A twister only splits a fill that pays for its jumps.
        let long = if generator.to_string().starts_with("mt") { 14_000_001 } else { 2_500_001 };
        let (draw, count) = (Draw::normal(&generator), long);
        let mut plain = reference(&seeded(&generator));
        let expected = draw.bytes(&mut plain, count + 1);
        for pool in &pools {
            let mut stream = seeded(&generator);
            let bytes =
                pool.install(|| [draw.bytes(&mut stream, 1), draw.bytes(&mut stream, count)].concat());
            assert_same(&bytes, &expected, (&generator, &draw, pool.current_num_threads()));
            assert_eq!(stream, plain);
        }
    }
}

#[test]
fn retries_do_not_depend_on_the_split() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    for (draw, count) in [
        ("gamma:shape=1 f64", 400_001),
        ("poisson:lambda=10 i64", 400_001),
        ("int:high=16700000 u32", 17_000_001),
    ] {
        let (origin, draw) = (seeded(&Generator::PHILOX4X32), Draw::of(draw));
        assert_same(
            &pool.install(|| draw.bytes(&mut origin.clone(), count)),
            &draw.bytes(&mut reference(&origin), count),
            &draw,
        );
    }
}

#[test]
fn large_unaligned_fills_equal_small_ones() {
    const COUNT: usize = (64 << 20) / 4 + 77;
    let mut buffer = vec![0.0f32; COUNT + 16];
    for (generator, offset) in [
        (Generator::MT19937, 0),
        (Generator::MT19937, 6),
        (Generator::PHILOX4X32, 3),
        (Generator::JAVA, 2),
        (Generator::ARS5, 4),
    ] {
        let mut small = seeded(&generator);
        let expected: Vec<f32> = (0..COUNT)
            .step_by(9999)
            .flat_map(|done| small.take::<f32>(Normal::standard(), 9999.min(COUNT - done)).unwrap())
            .collect();
        for backend in simd_backends().iter().take(2) {
            let (mut large, out) = (on(&seeded(&generator), backend), &mut buffer[offset..][..COUNT]);
            out.fill(0.0);
            large.fill(Normal::standard(), out).unwrap();
            assert!(out == expected && large == small, "{generator} {backend} at {offset}");
        }
    }
}

#[test]
fn a_skip_is_a_slice_of_the_unskipped_run() {
    CASES.par_iter().for_each(|(origin, draw)| {
        let whole = draw.bytes(&mut reference(origin), 300);
        for skip in [1, 2, 3, 4, 5, 255, 257] {
            let mut stream = origin.clone();
            draw.skip(&mut stream, skip as u128);
            assert_same(
                &draw.bytes(&mut stream, 300 - skip),
                &whole[skip * draw.dtype.size()..],
                (origin, draw, skip),
            );
        }
    });
}

#[test]
fn jumps_equal_stepping_from_inside_a_block() {
    generators().par_iter().for_each(|generator| {
        for start in [0, 1, 623, 624, 625] {
            for distance in [0, 1, 623, 624, 19937, 19938, 1_000_000] {
                let mut stepped = reference(&seeded(generator));
                stepped.take::<u64>(Raw, start).unwrap();
                let mut jumped = stepped.clone();
                stepped.take::<u64>(Raw, distance).unwrap();
                jumped.jump(distance as u128).unwrap();
                assert_eq!(jumped, stepped, "from {start} by {distance}");
            }
        }
    });
}

#[test]
fn fills_cross_counter_carries() {
    for generator in jumping_generators() {
        for (boundary, draw) in [
            (31, "bits u32"),
            (32, "uniform f64"),
            (34, "exponential f32"),
            (33, "bernoulli:p=0.3 u32"),
            (42, "bits u32"),
            (66, "bits u32"),
            (98, "bits u32"),
        ] {
            let (mut before, draw) = (seeded(&generator), Draw::of(draw));
            let mut after = before.clone();
            draw.skip(&mut before, (1 << boundary) - 1001);
            draw.skip(&mut after, 1 << boundary);
            let expected =
                [draw.bytes(&mut reference(&before), 1001), draw.bytes(&mut reference(&after), 1000)]
                    .concat();
            for backend in cpu_backends() {
                assert_same(
                    &draw.bytes(&mut on(&before, &backend), 2001),
                    &expected,
                    (&generator, boundary, &backend),
                );
            }
        }
    }
}

/// The lanes keep a table for the thread, which holds for one key and 2^40 counters.
#[test]
fn ars5_streams_can_take_turns_on_a_thread() {
    let at = |seed, stream, outputs| {
        let mut stream = Stream::new(Generator::ARS5, seed).unwrap().split(stream).unwrap();
        stream.jump(outputs).unwrap();
        stream
    };
    let others = [at(2, 0, 0), at(1, 1, 0), at(1, 1 << 63, 0), at(1, 0, 1 << 42), at(1, 0, (1 << 41) + 1012)];
    let draw = Draw::of("bits u32");
    for backend in simd_backends() {
        for stream in others.iter().flat_map(|other| [at(1, 0, 0), other.clone()]) {
            for count in [200, 5000] {
                let expected = draw.bytes(&mut reference(&stream), count);
                assert_same(&draw.bytes(&mut on(&stream, &backend), count), &expected, (&stream, &backend));
            }
        }
    }
}

#[test]
fn a_bernoulli_hit_is_a_uniform_below_p() {
    for generator in [Generator::ARS5, Generator::PHILOX4X32, Generator::MT19937] {
        let uniforms: Vec<f64> = seeded(&generator).take(Uniform::standard(), 300).unwrap();
        let ties = uniforms[40..50].iter().flat_map(|u| [u.next_down(), *u, u.next_up()]);
        for p in ties.chain([0.0, 5e-324, 1f64.next_down(), 1.0]) {
            let expected: Vec<u32> = uniforms.iter().map(|&u| (u < p).into()).collect();
            for backend in simd_backends() {
                let hits = on(&seeded(&generator), &backend).take::<u32>(Bernoulli::new(p).unwrap(), 300);
                assert_eq!(hits.unwrap(), expected, "{generator} {p} {backend}");
            }
        }
    }
}

#[test]
fn a_state_restores() {
    for generator in generators() {
        let mut stream = seeded(&generator);
        stream.take::<u64>(Raw, 1001).unwrap();
        let mut restored = Stream::from_state(generator.clone(), &stream.state()).unwrap();
        assert_eq!(restored.take::<u64>(Raw, 2000), stream.take(Raw, 2000), "{generator}");
    }
}

#[test]
fn no_output_feeds_two_distributions() {
    let origin = seeded(&Generator::PHILOX4X32);
    let (words, normals) = (
        origin.clone().take::<u32>(Raw, 8).unwrap(),
        origin.clone().take::<f32>(Normal::standard(), 8).unwrap(),
    );
    let mut stream = origin.clone();
    assert_eq!(stream.take::<f32>(Normal::standard(), 1).unwrap(), normals[..1]);
    assert_eq!(stream.take::<u32>(Raw, 2).unwrap(), words[2..4]);
    assert_eq!(stream.take::<f32>(Normal::standard(), 1).unwrap(), normals[4..5]);
    assert_eq!(stream.take::<f32>(Normal::new(0.0, 2.0).unwrap(), 1).unwrap(), [2.0 * normals[6]]);
}

#[test]
fn a_failed_fill_leaves_the_stream_where_it_was() {
    let mut stream = seeded(&Generator::MT19937);
    stream.take::<f32>(Normal::standard(), 1).unwrap();
    let before = stream.clone();
    assert!(stream.take::<f32>(Uniform::new(0.0, 1e300).unwrap(), 5).is_err());
    assert!(stream.take::<u32>("normal".parse::<AnyDistribution>().unwrap(), 5).is_err());
    assert!(stream.take::<f32>(Normal::standard(), usize::MAX).is_err());
    assert_eq!(stream, before);
}
