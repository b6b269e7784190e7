//! Each distribution against its law, and the faults that other samplers have had.

use leapstream::multivariate::Dirichlet;
use leapstream::quality::{Battery, Samples};
use leapstream::{AnyDistribution, Binomial, Categorical, Error, Generator, Int, Poisson, Stream, Weibull};
use rayon::prelude::*;

use crate::support::*;
use crate::sweep::sweep;

fn philox() -> Stream {
    seeded(&Generator::PHILOX4X32)
}

fn mean_and_variance(samples: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
    let n = samples.clone().count() as f64;
    let mean = samples.clone().sum::<f64>() / n;
    (mean, samples.map(|x| (x - mean).powi(2)).sum::<f64>() / n)
}

pub fn regimes() -> impl Iterator<Item = Draw> {
    include_str!("../data/regimes.txt").lines().skip(1).map(Draw::of)
}

#[test]
fn every_regime_fits_its_law_at_ten_million_samples() {
    let long_table = Draw::all(&Generator::PHILOX4X32)
        .into_iter()
        .rfind(|draw| draw.distribution.info().name == "categorical");
    sweep(regimes().chain(long_table), 19).par_iter().for_each(|draw| {
        let mut battery = Battery::default();
        battery.samples = Some(10_000_000);
        battery.tests = ["chi-square", "tails", "serial"].map(String::from).into();
        let report = battery
            .run(Samples::of_stream(&philox()).with_distribution(&draw.distribution, draw.dtype).unwrap())
            .unwrap();
        assert!(report.passed, "{report:#?}");
    });
}

/// Five standard errors, from the closed-form moments.
#[test]
fn poisson_has_the_right_mean_and_variance() {
    for lambda in [0.0, 9.99, 10.0, 1e3, 1e7, 1e14, 1e15] {
        let counts: Vec<i64> = philox().take(Poisson::new(lambda).unwrap(), 1_000_000).unwrap();
        let (error, variance) = mean_and_variance(counts.iter().map(|&count| count as f64 - lambda));
        assert!(error.abs() <= 5e-3 * lambda.sqrt(), "{lambda}: {error}");
        assert!(
            (variance - lambda).abs() <= 5e-3 * (lambda + 2.0 * lambda * lambda).sqrt(),
            "{lambda}: {variance}"
        );
    }
    assert!(Poisson::new(1e16).unwrap_err().to_string().contains("1e15"));
}

#[test]
fn integers_are_unbiased() {
    let draw = |low, high| philox().take::<i64>(Int::new(low, high).unwrap(), 1_000_000).unwrap();
    let count = |samples: &[i64], wanted: &dyn Fn(i64) -> bool| {
        samples.iter().filter(|&&sample| wanted(sample)).count()
    };
    let wide = draw(0, 3_000_000_000);
    assert!((0..10).all(|bin| count(&wide, &|sample| sample / 300_000_000 == bin).abs_diff(100_000) < 1500));
    assert!(count(&draw(0, 1 << 25), &|sample| sample % 2 == 0).abs_diff(500_000) < 2500);
    assert!(draw(7, 8).iter().all(|&sample| sample == 7));
    let full = draw(i64::MIN.into(), 1 << 63);
    assert!((0..64).all(|bit| count(&full, &|sample| sample >> bit & 1 == 1).abs_diff(500_000) < 2500));
    // Without rejection, every other value of this range would be twice as likely as the rest.
    let awkward: Vec<u64> = philox().take(Int::new(0, (1 << 65) / 3).unwrap(), 1_000_000).unwrap();
    assert!(awkward.iter().filter(|&&sample| sample % 2 == 0).count().abs_diff(500_000) < 2500);
    assert!(matches!(philox().take::<i32>(Int::new(0, 1 << 32).unwrap(), 1), Err(Error::Unsupported(_))));
}

#[test]
fn extreme_uniforms_give_values_at_once() {
    let (origin, count) = extreme_stream();
    for backend in cpu_backends() {
        let stream = || on(&origin, &backend);
        let rare: Vec<i64> = stream().take(Binomial::new(16_000_000, 3.14e-10).unwrap(), count).unwrap();
        assert!(
            rare.iter().all(|successes| (0..10).contains(successes))
                && rare.iter().any(|&successes| successes > 3)
        );
        for (n, p, always) in [(0, 0.5, 0), (9, 0.0, 0), (9, 1.0, 9)] {
            assert!(
                stream()
                    .take::<i64>(Binomial::new(n, p).unwrap(), count)
                    .unwrap()
                    .iter()
                    .all(|&successes| successes == always)
            );
        }
        assert!(
            stream()
                .take::<u32>(Categorical::new(&[0.0, 1.0, 0.0]).unwrap(), count)
                .unwrap()
                .iter()
                .all(|&choice| choice == 1)
        );
        for text in [
            "normal-icdf",
            "normal-polar",
            "lognormal",
            "gamma:shape=1e-100",
            "gamma:shape=1e12",
            "beta:a=1e-100,b=1e-100",
            "student-t:df=0.06",
            "student-t:df=1e100",
            "truncated-normal:low=1e299",
            "f:df1=2e-100,df2=0.16",
            "f:df1=1e100,df2=0.11",
            "noncentral-chi-square:df=2e-100,noncentrality=1e100",
            "noncentral-f:df1=2e-100,df2=1,noncentrality=1e100",
            "wald:mean=1e100,shape=1e-100",
            "von-mises:kappa=1e300",
            "tabulated:values=-8e307/0/8e307,cdf=0/1e-320/1",
        ] {
            let samples: Vec<f64> = stream().take(text.parse::<AnyDistribution>().unwrap(), count).unwrap();
            assert!(samples.iter().all(|sample| sample.is_finite()), "{text}");
        }
    }
}

#[test]
fn an_error_says_which_parameter_of_any_distribution_was_wrong() {
    let mut asked = 0;
    for example in AnyDistribution::catalogue().iter().flat_map(|info| info.examples()) {
        let text = example.to_string();
        let Some((name, given)) = text.split_once(':') else { continue };
        for (key, value) in given.split(',').filter_map(|item| item.split_once('=')) {
            let with = |other: &str| {
                format!("{name}:{}", given.replacen(&format!("{key}={value}"), other, 1))
                    .parse::<AnyDistribution>()
            };
            let is_bound = name == "truncated-normal" && ["low", "high"].contains(&key);
            for bad in ["nan", "many"].into_iter().skip(is_bound.into()) {
                assert_eq!(with(&format!("{key}={bad}")).unwrap_err().parameter(), Some(key), "{text} {bad}");
            }
            assert!(with("").err().is_none_or(|error| error.parameter() == Some(key)), "{text}");
            asked += 1;
        }
    }
    assert!(asked > 50);
    let culprits = |error: Error| (error.parameter().map(String::from), error.element());
    assert_eq!(culprits(Categorical::new(&[1.0, 2.0, -1.0]).unwrap_err()), (Some("weights".into()), Some(2)));
    assert_eq!(culprits(Dirichlet::new(&[1.0, 0.0]).unwrap_err()), (Some("alpha".into()), Some(1)));
    assert_eq!(culprits(Categorical::new(&[]).unwrap_err()), (None, None));
    assert_eq!(
        culprits(philox().take::<f32>(Weibull::new(0.01, 1.0).unwrap(), 1).unwrap_err()),
        (None, None)
    );
}

#[test]
fn parameters_that_are_not_finite_are_errors() {
    let templates = [
        "gamma:shape=_",
        "gamma:shape=1,scale=_",
        "beta:a=1,b=_",
        "poisson:lambda=_",
        "binomial:n=5,p=_",
        "binomial:n=_,p=0.5",
        "bernoulli:p=_",
        "lognormal:sigma=_",
        "normal-polar:sd=_",
        "categorical:weights=1/_",
        "int:high=_",
        "chi-square:df=_",
        "student-t:df=_",
        "geometric:p=_",
        "truncated-normal:sd=_",
        "truncated-normal:low=0,high=1,sd=_",
    ];
    for (template, value) in
        templates.into_iter().flat_map(|template| ["nan", "inf", "-1"].map(|value| (template, value)))
    {
        assert!(
            matches!(
                template.replace('_', value).parse::<AnyDistribution>(),
                Err(Error::InvalidParameter(_))
            ),
            "{template} {value}"
        );
    }
}

/// p(x) = 3x² has mean 3/4 and variance 3/80.
#[test]
fn own_functions_are_sampled_alike_in_any_split() {
    type Fill = fn(&mut Stream, &mut [f64]);
    let fills: [Fill; 2] = [
        |stream, out| stream.fill_by_inversion(f64::cbrt, out).unwrap(),
        |stream, out| stream.fill_by_rejection(|x| 3.0 * x * x, 0.0..1.0, 3.0, out).unwrap(),
    ];
    for fill in fills {
        let (mut whole, mut parts, mut stream) = (vec![0.0; 1_000_000], vec![0.0; 1_000_000], philox());
        fill(&mut philox(), &mut whole);
        parts.chunks_mut(7777).for_each(|part| fill(&mut stream, part));
        let (mean, variance) = mean_and_variance(whole.iter().copied());
        assert!(whole == parts && (mean - 0.75).abs() < 1e-3 && (variance - 0.0375).abs() < 3e-4);
    }
    let (mut stream, out) = (philox(), &mut [0.0; 100]);
    assert!(
        stream
            .fill_by_rejection(|x| 3.0 * x * x, 0.0..1.0, 2.0, out)
            .unwrap_err()
            .to_string()
            .contains("bound")
    );
    assert!(
        stream.fill_by_rejection(|_| 0.0, 0.0..1.0, 1.0, out).unwrap_err().to_string().contains("rejected")
    );
    assert!(stream.fill_by_inversion(|u| (u - 0.5).sqrt(), out).is_err());
    assert_eq!(stream, philox());
}

#[test]
fn every_order_is_as_likely() {
    let (mut stream, mut counts) = (philox(), std::collections::HashMap::new());
    for _ in 0..240_000 {
        let mut items = [0, 1, 2, 3];
        stream.shuffle(&mut items).unwrap();
        *counts.entry(items).or_insert(0usize) += 1;
    }
    assert!(counts.len() == 24 && counts.values().all(|count| count.abs_diff(10_000) < 500));
}

#[test]
fn scrambled_points_keep_one_in_each_interval() {
    for (generator, points) in [(Generator::sobol(40), [256; 3]), (Generator::halton(3), [256, 243, 125])] {
        let origin = seeded(&generator.unwrap());
        let dimensions = origin.generator().dimensions().unwrap();
        let coordinates = |stream: &Stream| {
            stream.clone().take::<f64>(leapstream::Uniform::standard(), 256 * dimensions).unwrap()
        };
        assert_ne!(coordinates(&origin), coordinates(&origin.split(1).unwrap()));
        for (dimension, points) in [0, 1, dimensions - 1].into_iter().zip(points) {
            let column = coordinates(&origin).into_iter().skip(dimension).step_by(dimensions).take(points);
            assert_eq!(
                column.map(|x| (x * points as f64) as usize).collect::<std::collections::HashSet<_>>().len(),
                points
            );
        }
        for refused in ["normal f64", "lognormal f32", "gamma:shape=2 f64", "int:high=6 i64"] {
            assert!(
                Draw::of(refused)
                    .try_bytes(&mut origin.clone(), 1)
                    .unwrap_err()
                    .to_string()
                    .contains("normal-icdf")
            );
        }
    }
}

/// From NumPy 2: `2 * RandomState(43).weibull(1.5, 4)`, which raises the same exponentials with the platform's `pow`.
#[test]
fn weibull_equals_numpys_to_rounding_and_spans_its_type() {
    let numpy = [0.4925838797198635, 1.9181132243978172, 0.5473426691255606, 0.8462056470658152];
    let own: Vec<f64> = seeded(&Generator::MT19937).take(Weibull::new(1.5, 2.0).unwrap(), 4).unwrap();
    assert!(own.iter().zip(numpy).all(|(own, numpy)| (own / numpy - 1.0).abs() < 1e-15), "{own:?}");

    // The least exponential to the power 8 is far below f32, and the scale brings it back.
    let (mut extremes, count) = extreme_stream();
    let tiny: Vec<f32> = extremes.take(Weibull::new(0.125, 1e25).unwrap(), count).unwrap();
    assert!(tiny.iter().all(|sample| sample.is_normal()));
    assert!(
        extremes
            .take::<f32>(Weibull::new(0.03, 1.0).unwrap(), 1)
            .unwrap_err()
            .to_string()
            .contains("overflow")
    );
    assert!([0.0, -1.0, f64::NAN, 1e13].iter().all(|&shape| Weibull::new(shape, 1.0).is_err()));
}
