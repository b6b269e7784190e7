//! Extreme inputs, sizes and parameters.

use leapstream::{
    AnyDistribution, Error, Exponential, Generator, Normal, Raw, Stream, Uniform, with_sample_type,
};

use crate::support::*;

#[test]
fn odd_and_empty_fills_stay_between_their_guards() {
    for (origin, draw) in every_case() {
        for (count, backend) in [0, 1, 3, 17, 257]
            .into_iter()
            .flat_map(|count| simd_backends().into_iter().map(move |b| (count, b)))
        {
            with_sample_type!(draw.dtype, T => {
                let guard = 123_456 as T;
                let mut buffer = vec![guard; count + 67];
                on(&origin, &backend).fill(&draw.distribution, &mut buffer[3..3 + count]).unwrap();
                assert_eq!(buffer[3..3 + count], reference(&origin).take::<T>(&draw.distribution, count).unwrap());
                assert!(buffer[..3].iter().chain(&buffer[3 + count..]).all(|&value| value == guard));
            });
        }
    }
}

/// Every try lies in the tail or in a wedge, so the lanes judge many batches of misses.
#[test]
fn a_ziggurat_whose_tries_all_miss_gives_the_same_bits_at_every_level() {
    let words: Vec<u32> =
        (0..622).map(|index| (index % 7 * 341 % 2048) << 21 | (0x1F_FFFF - index)).collect();
    let stream = stream_of_words(&words);
    for draw in Draw::all(&Generator::MT19937)
        .iter()
        .filter(|draw| draw.distribution.info().name.ends_with("ziggurat"))
    {
        for backend in simd_backends() {
            assert_same(
                &draw.bytes(&mut on(&stream, &backend), 622),
                &draw.bytes(&mut reference(&stream), 622),
                (draw, backend),
            );
        }
    }
}

#[test]
fn crafted_words_come_out_as_given() {
    assert_eq!(stream_of_words(&EXTREME_WORDS).take::<u32>(Raw, 10).unwrap(), EXTREME_WORDS);
}

#[test]
fn extreme_words_give_the_same_bits_at_every_level() {
    let (stream, count) = extreme_stream();
    for draw in Draw::all(&Generator::MT19937) {
        for backend in simd_backends() {
            assert_same(
                &draw.bytes(&mut on(&stream, &backend), count),
                &draw.bytes(&mut reference(&stream), count),
                (&draw, &backend),
            );
        }
    }
}

macro_rules! real_edges {
    ($($name:ident: $type:ty),*) => {$(
        #[test]
        fn $name() {
            let (origin, count) = extreme_stream();
            for backend in cpu_backends() {
                let stream = || on(&origin, &backend);
                assert!(stream().take::<$type>(Normal::standard(), count).unwrap().iter().all(|x| x.is_finite()));
                assert!(stream().take::<$type>(Normal::new(2.5, 0.0).unwrap(), count).unwrap().iter().all(|&x| x == 2.5));
                let waits = stream().take::<$type>(Exponential::standard(), count).unwrap();
                assert!(waits.iter().all(|x| x.is_finite() && x.is_sign_positive()) && waits.contains(&0.0));
                let (one, most, least) = (1.0 as $type, <$type>::MAX, (0.0 as $type).next_up());
                for (low, high) in [(0.0, one), (one, one.next_up()), (-most, most), (0.0, most), (-one, 0.0), (0.0, least), (1e6, 1e6 + one)] {
                    let samples = stream().take::<$type>(Uniform::new(low.into(), high.into()).unwrap(), count).unwrap();
                    assert!(samples.iter().all(|x| (low..high).contains(x)) && samples.contains(&low), "{low}..{high} on {backend}");
                }
            }
        }
    )*};
}
real_edges!(f32_samples_stay_in_range: f32, f64_samples_stay_in_range: f64);

#[test]
fn the_largest_output_of_an_lcg_gives_a_uniform_below_one() {
    for m in [1 << 64, (1 << 64) - 59, 1 << 53, (1 << 31) - 1] {
        let stream = Stream::new(Generator::lcg(1, 1, m).unwrap(), (m - 2) as u64).unwrap();
        for backend in cpu_backends() {
            assert!(
                (0.999..1.0)
                    .contains(&on(&stream, &backend).take::<f64>(Uniform::standard(), 64).unwrap()[0])
            );
        }
    }
}

/// With multiplier a and state x, the first output is the wide product a·x + c, reduced.
#[test]
fn wide_products_equal_u64_arithmetic() {
    for m in [(1 << 31) - 1, (1 << 32) - 5, 1 << 32, 1 << 48, 1u128 << 64] {
        let factors = [0, 1, 0xFFFF, 0x10000, 1 << 31, (m - 1) as u64, (1 << 32) - 1]
            .into_iter()
            .filter(|&x| u128::from(x) < m);
        for (a, x) in factors.clone().skip(1).flat_map(|a| factors.clone().map(move |x| (a, x))) {
            let expected = ((u128::from(a) * u128::from(x) + 7) % m) as u64;
            let stream = Stream::new(Generator::lcg(a, 7, m).unwrap(), x).unwrap();
            for backend in cpu_backends() {
                assert_eq!(on(&stream, &backend).take::<u64>(Raw, 64).unwrap()[0], expected);
            }
        }
    }
}

#[test]
fn mrg32k3a_lanes_handle_residues_at_the_ends_of_their_range() {
    let (m1, m2) = (4_294_967_087u64, 4_294_944_443u64);
    // 527612 y1 = 1370589 y3 makes the next second component 0, and its negation nearly as large.
    let seconds =
        [[m2 - 1; 3], [0, 0, 1], [527_612, 0, 1_370_589], [m2 - 1, 0, 0], [0, 0, m2 - 1], [m2 / 2; 3]];
    for first in [[m1 - 1; 3], [0, 0, 1], [1_403_580, 810_728, 0], [m1 - 1, 0, 0], [0, m1 - 1, 0]] {
        for second in seconds {
            let stream = Stream::from_state(Generator::MRG32K3A, &[first, second].concat()).unwrap();
            for (draw, backend) in ["raw u32", "bits u32", "uniform f64"]
                .into_iter()
                .flat_map(|d| simd_backends().into_iter().map(move |b| (Draw::of(d), b)))
            {
                assert_same(
                    &draw.bytes(&mut on(&stream, &backend), 512),
                    &draw.bytes(&mut reference(&stream), 512),
                    (first, second),
                );
            }
        }
    }
}

#[test]
fn bad_parameters_are_errors_that_name_the_cause() {
    let distributions = [
        ("normal:sd=-1", "sd"),
        ("normal:mean=nan", "mean must be finite"),
        ("normal:sd=inf", "sd must be finite"),
        ("normal:maen=1", "did you mean 'mean'"),
        ("normal:1,2", "normal:mean=…,sd=…"),
        ("normal:sd=1,sd=2", "twice"),
        ("uniform:low=1,high=1", "below high"),
        ("exponential:rate=0", "positive"),
        ("exponential:rate=1,scale=1", "one of"),
        ("bits:n=1", "takes no parameters"),
        ("nromal", "did you mean 'normal'"),
    ];
    for (text, cause) in distributions {
        let message = text.parse::<AnyDistribution>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let generators = [
        ("lcg:a=5", "m="),
        ("lcg:a=5,m=2^64+1", "2^64"),
        ("lcg:a=16,m=16", "a must"),
        ("lcg:a=1,m=9", "no state"),
        ("mt1993", "'mt19937'"),
    ];
    for (text, cause) in generators {
        let message = text.parse::<Generator>().unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let overflowing = seeded(&Generator::PHILOX4X32).take::<f32>(Normal::new(0.0, 1e38).unwrap(), 1);
    assert!(matches!(overflowing, Err(Error::InvalidParameter(_))));
}
