//! Parameters per element.

use leapstream::*;

use crate::support::*;
use crate::sweep::sweep;

const COUNT: usize = 2600;

/// Picks from a list, in runs so that neighbours are sometimes equal, and with stretches of its start alone.
fn picks<P: Copy>(seed: u64, choices: &[P]) -> Vec<P> {
    let indices: Vec<u32> =
        Stream::new(Generator::PCG32, seed).unwrap().take(leapstream::Bits, COUNT).unwrap();
    let reach = |element: usize| if element < 1500 { choices.len().min(3) } else { choices.len() };
    (0..COUNT).map(|element| choices[indices[element - element % 5 % 3] as usize % reach(element)]).collect()
}

fn origins() -> Vec<Stream> {
    let generators = [Generator::PCG64, Generator::PHILOX4X32, Generator::MT19937, Generator::MRG32K3A];
    let moved = |mut stream: Stream| stream.jump(3).map(|()| stream).unwrap();
    generators.iter().map(seeded).map(moved).collect()
}

type Part = std::ops::Range<usize>;

/// Every backend gives `expected` and ends at `after`, in one call and in several.
fn check<T: Sample>(
    origin: &Stream,
    expected: &[T],
    after: &Stream,
    fill: impl Fn(&mut Stream, Part, &mut [T]),
) {
    for backend in cpu_backends() {
        for cuts in [&[0, COUNT][..], &[0, 0, 1, 2, 5, 40, 1501, COUNT]] {
            let (mut stream, mut found) = (on(origin, &backend), vec![T::zeroed(); COUNT]);
            cuts.windows(2).for_each(|cut| fill(&mut stream, cut[0]..cut[1], &mut found[cut[0]..cut[1]]));
            let context = (origin, &backend, T::DTYPE, cuts);
            assert_same(bytemuck::cast_slice(&found), bytemuck::cast_slice(expected), context);
            assert_eq!(stream, *after, "{context:?}");
        }
    }
}

fn check_one_by_one<T: Sample, D: Distribution<T>>(
    of: impl Fn(usize) -> D,
    fill: impl Fn(&mut Stream, Part, &mut [T]),
) {
    for origin in sweep(origins(), 2) {
        let mut after = reference(&origin);
        let expected: Vec<T> = (0..COUNT).flat_map(|element| after.take(of(element), 1).unwrap()).collect();
        check(&origin, &expected, &after, &fill);
    }
}

macro_rules! one_by_one {
    ($family:ident($($values:ident),+): $($type:ty),+) => {
        let of = |element: usize| $family::new($($values[element].into()),+).unwrap();
        one_by_one!(@types of, |part: Part| $family::each($(&$values[part.clone()]),+), $($type),+);
    };
    (@types $of:ident, $each:expr, $($type:ty),+) => {
        $(check_one_by_one::<$type, _>($of, |stream, part, out| stream.fill_each($each(part), out).unwrap());)+
    };
}

#[test]
fn shaped_elements_are_those_of_single_fills() {
    let shapes = picks(1, &[1.0, 2.5, 1e12, 0.3, 1e-3, 1e-100, 0.999]);
    let (scales, others) = (picks(2, &[1.0, 0.25, 3.0, 1e26]), picks(3, &[5.0, 1.0, 1e9, 0.5, 2e-3]));
    one_by_one!(Gamma(shapes, scales): f64, f32);
    let degrees = picks(19, &[3.0, 2e12, 0.5]);
    one_by_one!(ChiSquare(degrees): f64);
    one_by_one!(Beta(shapes, others): f64, f32);
    let (dfs, few_dfs) = (picks(13, &[4.0, 0.5, 1e100, 0.43]), picks(14, &[0.06, 3000.0]));
    one_by_one!(StudentT(dfs): f64, f32);
    one_by_one!(StudentT(few_dfs): f64);
    let noncentralities = picks(24, &[0.0, 3.0, 1e9]);
    one_by_one!(NoncentralF(others, degrees, noncentralities): f64);
    one_by_one!(VonMises(others, noncentralities): f32);
    let (lows, highs) = (picks(25, &[f64::NEG_INFINITY, -0.5, 0.9]), picks(26, &[1.0, f64::INFINITY, 3.0]));
    one_by_one!(TruncatedNormal(noncentralities, scales, lows, highs): f64);
}

#[test]
fn counted_elements_are_those_of_single_fills() {
    let means = picks(4, &[9.99, 10.0, 0.5, 0.0, 1e-9, 37.2, 1e4, 2e9]);
    let (trials, chances) =
        (picks(5, &[20u64, 1000, 7, 0, 1, 2_000_000_000]), picks(6, &[0.5, 0.97, 0.01, 0.0, 1.0, 1e-20]));
    let (huge_means, huge_trials) = (picks(7, &[1e15, 3.0]), picks(8, &[10u64.pow(15), 30]));
    one_by_one!(Poisson(means): i64, u32);
    one_by_one!(Poisson(huge_means): u64);
    one_by_one!(Binomial(trials, chances): u64, i32);
    one_by_one!(Binomial(huge_trials, chances): i64);
    one_by_one!(Bernoulli(chances): i64, u32);
    let (successes, rare) = (picks(15, &[0.5, 1.0, 1e-7, 0.9999]), picks(16, &[0.25, 1e-9]));
    one_by_one!(Geometric(successes): i64, i32);
    one_by_one!(Geometric(rare): u64);
    let (bad, draws) = (picks(27, &[900u64, 500, 10u64.pow(15)]), picks(28, &[500u64, 3, 0, 300]));
    one_by_one!(Hypergeometric(trials, bad, draws): i64);
    let (sizes, exponents) = (picks(29, &[0.5, 40.0, 1.0, 3.0]), picks(30, &[1.01, 2.0, 1000.0]));
    one_by_one!(NegativeBinomial(sizes, successes): i64);
    one_by_one!(Zipf(exponents): u64);
}

/// Lanes then prepare each value once.
#[test]
fn a_whole_parameter_in_a_short_range_gives_the_same_elements() {
    let trials: Vec<u64> = (0..COUNT as u64).map(|element| 3 + element * 37 % 190).collect();
    check_one_by_one::<u32, _>(
        |element| Binomial::new(trials[element], 0.8).unwrap(),
        |stream, part, out| stream.fill_each(Binomial::each(&trials[part], 0.8), out).unwrap(),
    );
    check_one_by_one::<i64, _>(
        |element| Hypergeometric::new(300, trials[element], 100).unwrap(),
        |stream, part, out| stream.fill_each(Hypergeometric::each(300, &trials[part], 100), out).unwrap(),
    );
}

/// With `pcg64`, neighbours share an output if they have the same small range.
#[test]
fn integer_elements_are_those_of_single_fills() {
    let (lows, highs) =
        (picks(9, &[-1i64, -1, 0, -(1 << 30)]), picks(10, &[6i64, 16_700_000, 1 << 24, 1, 2_000_000_000]));
    let (wide_lows, wide_highs) = (picks(11, &[i64::MIN, 0]), picks(12, &[i64::MAX / 3, i64::MAX, 9]));
    one_by_one!(Int(lows, highs): i64, i32);
    one_by_one!(Int(wide_lows, wide_highs): i64);
}

macro_rules! as_in_a_fill {
    ($family:ident::$new:ident($($values:ident),+)) => {
        as_in_a_fill!($family::$new($($values),+) from $family);
    };
    ($family:ident::$new:ident($($values:ident),+) from $standard:ident) => {
        as_in_a_fill!($family::$new($($values),+) from $standard: f32);
        as_in_a_fill!($family::$new($($values),+) from $standard: f64);
    };
    ($family:ident::$new:ident($($values:ident),+) from $standard:ident: $type:ty) => {
        for origin in sweep(origins(), 2) {
            let sample = |element: usize| {
                let (mut stream, own) = (reference(&origin), $family::$new($($values[element]),+).unwrap());
                stream.skip::<$type>(own, element as u128).unwrap();
                stream.take::<$type>(own, 1).unwrap()[0]
            };
            let (expected, mut after): (Vec<$type>, _) = ((0..COUNT).map(sample).collect(), origin.clone());
            after.skip::<$type>($standard::standard(), COUNT as u128).unwrap();
            check(&origin, &expected, &after, |stream, part, out| {
                stream.fill_each($family::each($(&$values[part.clone()]),+), out).unwrap()
            });
        }
    };
}

#[test]
fn a_scaled_element_is_that_of_a_fill_with_its_parameters() {
    let (shapes, lifetimes) = (picks(17, &[1.5, 0.2, 1e12, 0.05]), picks(18, &[1.0, 2.5, 1e-30]));
    as_in_a_fill!(Weibull::new(shapes, lifetimes) from Exponential);
    let (means, sds) = (picks(13, &[0.0, -3.5, 2.0, -1e30]), picks(14, &[1.0, 0.3, 0.0, 7.0]));
    let (highs, scales) = (picks(15, &[2.0000005, 7.0, 3e38]), picks(16, &[1.0, 0.3, 1e36]));
    as_in_a_fill!(Normal::new(means, sds));
    as_in_a_fill!(NormalIcdf::new(means, sds));
    as_in_a_fill!(LogNormal::new(means, sds));
    as_in_a_fill!(Uniform::new(means, highs));
    as_in_a_fill!(Exponential::with_scale(scales));
}

#[test]
fn an_inverted_element_is_that_of_a_fill_with_its_parameters() {
    let (places, scales) = (picks(20, &[0.0, -3.5, -1e25]), picks(21, &[1.0, 0.3, 7.0, 1e-20]));
    let (shapes, modes) = (picks(22, &[1.5, 0.3, 1e12]), picks(23, &[0.0, 1e-20]));
    as_in_a_fill!(Laplace::new(places, scales) from Uniform: f32);
    as_in_a_fill!(Logistic::new(places, scales) from Uniform: f64);
    as_in_a_fill!(Cauchy::new(places, scales) from Uniform: f32);
    as_in_a_fill!(Gumbel::new(places, scales) from Uniform: f64);
    as_in_a_fill!(Pareto::new(shapes, scales) from Uniform: f32);
    as_in_a_fill!(Lomax::new(shapes, scales) from Uniform: f64);
    as_in_a_fill!(Rayleigh::new(scales) from Uniform: f32);
    as_in_a_fill!(Power::new(shapes) from Uniform: f64);
    as_in_a_fill!(Triangular::new(places, modes, scales) from Uniform);
    as_in_a_fill!(LogNormalIcdf::new(places, scales) from NormalIcdf: f32);
}

#[test]
fn threads_never_show() {
    let means: Vec<f64> = picks(17, &[3.0, 40.0]).into_iter().cycle().take(700_001).collect();
    let run = |threads: usize| {
        let (mut stream, mut counts, mut normals) =
            (seeded(&Generator::PHILOX4X32), vec![0u32; 700_001], vec![0.0f32; 700_001]);
        on_threads(threads, || {
            stream.fill_each(Poisson::each(&means), &mut counts).unwrap();
            stream.fill_each(Normal::each(0.5, &means), &mut normals).unwrap();
        });
        (stream, counts, normals)
    };
    assert!(run(1) == run(7));
}

#[test]
fn a_bad_element_is_named_and_changes_nothing() {
    let origin = seeded(&Generator::PHILOX4X32);
    macro_rules! refused {
        ($type:ty, $good:expr, $bad:expr, |$values:ident| $each:expr) => {
            for bad in $bad {
                let (mut stream, mut $values, mut out) =
                    (origin.clone(), vec![$good; 3000], vec![7 as $type; 3000]);
                $values[2077] = bad;
                let error = stream.fill_each($each, &mut out).unwrap_err();
                assert!(matches!(error, Error::InvalidParameter(_) | Error::Unsupported(_)));
                assert!(
                    error.to_string().starts_with("element 2077: ") && error.element() == Some(2077),
                    "{error}"
                );
                assert!(stream == origin && out.iter().all(|&sample| sample == 7 as $type));
            }
        };
    }
    let (nan, inf) = (f64::NAN, f64::INFINITY);
    refused!(i32, 1.0, [nan, inf, -1.0, 3e9], |means| Poisson::each(&means));
    refused!(f32, 1.0, [nan, inf, -1.0, 1e38], |sds| Normal::each(0.0, &sds));
    refused!(f64, 1.0, [nan, -inf, 800.0], |means| LogNormal::each(&means, 1.0));
    refused!(f32, 2.0, [nan, inf, 1.0, 1.0 + 1e-9, 1e39], |highs| Uniform::each(1.0, &highs));
    refused!(f64, 1.0, [nan, inf, 0.0, 1e308], |scales| Exponential::each(&scales));
    refused!(f32, 1.0, [nan, 0.0, 1e13], |shapes| Gamma::each(&shapes, 1.0));
    refused!(f32, 1.0, [nan, 0.0, 1e27], |scales| Gamma::each(1e12, &scales));
    refused!(f64, 1.0, [nan, 0.0, inf], |shapes| Beta::each(1.0, &shapes));
    refused!(f64, 1.0, [nan, -nan, -0.1, 2.1], |modes| Triangular::each(0.0, &modes, 2.0));
    refused!(f32, 1.0, [nan, 0.0, 0.2], |shapes| Pareto::each(&shapes, 1.0));
    refused!(i64, 0.5, [nan, -0.1, 1.1], |chances| Bernoulli::each(&chances));
    refused!(i32, 9u64, [1 << 31, u64::MAX], |trials| Binomial::each(&trials, 0.5));
    refused!(u32, 0i64, [-1, 6, 7], |lows| Int::each(&lows, 6));
    refused!(i32, 6i64, [0, (1 << 31) + 1], |highs| Int::each(0, &highs));

    let message = |mut stream: Stream, means: &[f64]| {
        stream.fill_each(Poisson::each(means), &mut [0u64; 2]).unwrap_err().to_string()
    };
    assert!(message(origin, &[1.0; 3]).contains("3 values, for 2 elements"));
    assert!(message(seeded(&Generator::sobol(2).unwrap()), &[1.0, 20.0]).starts_with("element 1: "));
    assert!(
        message(Stream::new(Generator::lcg(5, 1, 16).unwrap(), 1).unwrap(), &[1.0, 1e6])
            .contains("resolution")
    );
}

/// The largest uniform can lie above the sum of all a series' chances.
#[test]
fn extreme_uniforms_give_the_counts_of_single_fills() {
    let (origin, words) = extreme_stream();
    for mean in [0.0, 1e-9, 0.3, 2.5, 7.1, 9.99] {
        let expected: Vec<u32> = reference(&origin).take(Poisson::new(mean).unwrap(), words / 2).unwrap();
        for backend in cpu_backends() {
            let mut found = vec![0; words / 2];
            on(&origin, &backend).fill_each(Poisson::each(mean), &mut found).unwrap();
            assert_eq!(found, expected, "{mean} {backend}");
        }
    }
}
