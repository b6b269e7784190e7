//! Requests for more than a generator, an f64 or the memory has.

use leapstream::{AnyDistribution, Beta, Bits, Gamma, Generator, Overrun, Stream, Uniform, with_sample_type};

use crate::support::*;

#[test]
fn a_request_finer_than_the_generator_is_refused() {
    for (generator, draw) in [
        ("ranlux24-base", "int:high=2^25 i64"),
        ("ranlux24-base", "bernoulli:p=1e-12 i64"),
        ("ranlux24-base", "bernoulli:p=0.999999999999 u32"),
        ("ranlux24-base", "categorical:weights=1e-9/1/1 i64"),
        ("ranlux24-base", "poisson:lambda=1e-10 i64"),
        ("ranlux24-base", "binomial:n=10,p=1e-11 i64"),
        ("ranlux24-base", "poisson:lambda=1e15 i64"),
        ("minstd", "int:high=2^32 u32"),
        ("bays-durham:of=lcg:a=5,c=1,m=16", "int:high=100 i32"),
    ] {
        let error = Draw::of(draw).try_bytes(&mut Stream::new(generator.parse().unwrap(), 1).unwrap(), 1);
        assert!(error.unwrap_err().to_string().contains("resolution"), "{generator} {draw}");
    }
    let mut tiny = Stream::new(Generator::lcg(5, 1, 16).unwrap(), 1).unwrap();
    assert!(tiny.shuffle(&mut [0; 52]).unwrap_err().to_string().contains("resolution"));
}

#[test]
fn a_request_past_the_memory_is_an_error_that_moves_nothing() {
    let mut stream = seeded(&Generator::PHILOX4X32);
    let errors = [
        stream.take::<f64>(Uniform::standard(), usize::MAX).unwrap_err(),
        stream.choose(usize::MAX, usize::MAX / 8).unwrap_err(),
        stream.choose(usize::MAX, usize::MAX / 2).unwrap_err(),
    ];
    assert!(errors.iter().all(|error| error.is_out_of_memory()) && stream.position() == 0, "{errors:?}");
    assert!(!stream.choose(1, 2).unwrap_err().is_out_of_memory());
}

#[test]
fn a_run_long_enough_to_show_the_resolution_says_so() {
    for (generator, draw, sound, unsound) in [
        (Generator::RANLUX24_BASE, "int:high=1e7 i64", 10, 1_000),
        (Generator::RANLUX24_BASE, "int:high=1000 i64", 1 << 24, 1 << 40),
        (Generator::RANLUX24_BASE, "normal f32", 1 << 20, 1 << 25),
        (Generator::RANLUX24_BASE, "bernoulli:p=1e-7 i64", 1 << 20, 1 << 26),
        (Generator::MRG32K3A, "bernoulli:p=1e-12 i64", 1 << 30, 1 << 33),
        (Generator::MRG32K3A, "exponential f64", 1 << 30, 1 << 33),
        (Generator::MRG32K3A, "int:high=2^40 i64", 1 << 40, 1 << 60),
    ] {
        assert_eq!(overrun(&generator, draw, sound), None, "{generator} {draw}");
        assert_eq!(overrun(&generator, draw, unsound), Some(Overrun::Resolution), "{generator} {draw}");
    }
    for (generator, draw) in [
        (Generator::RANLUX24_BASE, "int:high=2^24 i64"),
        (Generator::RANLUX24_BASE, "uniform f64"),
        (Generator::MRG32K3A, "normal f32"),
        (Generator::PHILOX4X32, "bernoulli:p=1e-20 i64"),
        (Generator::MT19937, "int:high=1e18 i64"),
    ] {
        assert_eq!(overrun(&generator, draw, 1 << 50), None, "{generator} {draw}");
    }
}

fn overrun(generator: &Generator, draw: &str, samples: u128) -> Option<Overrun> {
    let Draw { distribution, dtype } = Draw::of(draw);
    with_sample_type!(dtype, T => seeded(generator).overrun::<T>(&distribution, samples).unwrap())
}

#[test]
fn generators_with_no_known_period_say_when_they_repeat() {
    for generator in [
        "midsquare:digits=4",
        "quadratic:a=2,b=3,c=1,m=64",
        "mrg:a=2/3,m=100",
        "fibonacci:p=4,q=2,op=xor",
        "tausworthe:p=8,q=4,bits=5",
    ] {
        let origin = seeded(&generator.parse().unwrap());
        let (mut walker, mut states) = (origin.clone(), Vec::new());
        while !states.contains(&walker.state()) {
            states.push(walker.state());
            walker.jump(1).unwrap();
        }
        let overrun = |outputs: usize| origin.overrun::<u32>(Bits, outputs as u128).unwrap();
        assert_eq!(
            [overrun(states.len()), overrun(states.len() + 1)],
            [None, Some(Overrun::Period)],
            "{generator}"
        );
    }
    assert_eq!(overrun(&Generator::KNUTH_B, "bits u32", 1 << 31), Some(Overrun::Period));
}

/// The chances that a sample rounds to zero, which is below 2^-1075, are mpmath's `betainc` and `gammainc`.
#[test]
fn only_rounding_makes_a_sample_zero() {
    const COUNT: usize = 1_000_000;
    let beta: AnyDistribution = "beta:a=0.01,b=1.01".parse().unwrap();
    for (distribution, chance) in
        [(beta, 5.807e-4), ("gamma:shape=0.01,scale=1e100".parse().unwrap(), 5.839e-5)]
    {
        let origin = seeded(&Generator::PHILOX4X32);
        let samples: Vec<f64> = origin.clone().take(&distribution, COUNT).unwrap();
        let (zeros, expected) = (samples.iter().filter(|&&x| x == 0.0).count() as f64, chance * COUNT as f64);
        assert!((zeros - expected).abs() < 4.0 * expected.sqrt(), "{distribution}: {zeros}");
        let agreement = origin.verify::<f64>(&distribution, 50_000, &simd_backends()).unwrap();
        assert!(agreement.iter().all(Option::is_none), "{agreement:?}");
    }
    let mut stream = seeded(&Generator::PHILOX4X32);
    assert!(
        stream
            .take::<f64>(Beta::new(1e-100, 1e-100).unwrap(), 999)
            .unwrap()
            .iter()
            .all(|x| [0.0, 1.0].contains(x))
    );
    assert_eq!(stream.take::<f64>(Gamma::new(1e-100, 1e300).unwrap(), 99).unwrap(), [0.0; 99]);
}

/// SciPy's scrambled Halton points reach 0.12 here, and independent points about the same.
#[test]
fn permuted_halton_dimensions_are_not_correlated() {
    let worst = |specification: &str, seed, dimensions: usize, from: usize| {
        let mut stream = Stream::new(specification.parse().unwrap(), seed).unwrap();
        let points: Vec<f64> = stream.take(Uniform::standard(), 1024 * dimensions).unwrap();
        let correlation = |a: usize, b: usize| {
            points.chunks(dimensions).map(|point| (point[a] - 0.5) * (point[b] - 0.5)).sum::<f64>() * 12.0
                / 1024.0
        };
        (from..dimensions).flat_map(|a| (from..a).map(move |b| correlation(a, b).abs())).fold(0.0, f64::max)
    };
    for seed in 0..3 {
        assert!(worst("halton:dim=100,scramble=permutation", seed, 100, 0) < 0.17);
        assert!(worst("halton:dim=300,scramble=permutation", seed, 300, 200) < 0.17);
        assert!(worst("halton:dim=100", seed, 100, 0) > 0.3);
    }
    let unseeded = Stream::unscrambled("halton:dim=2,scramble=permutation".parse().unwrap());
    assert!(unseeded.unwrap_err().to_string().contains("seed"));
}
