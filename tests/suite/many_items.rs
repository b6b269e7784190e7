//! The first draws of many items at once, against those of each item alone.

use leapstream::*;

use crate::items::{COUNTERS, item_bytes};
use crate::support::*;
use crate::sweep::sweep;

const STEP: u32 = 0xFFFF_FFFE;

/// Far apart, out of order, and with repeats.
fn scattered(count: usize) -> Vec<u64> {
    (1..=count as u64).map(|index| (index % 601).wrapping_mul(0xD1B5_4A32_D192_ED03)).collect()
}

fn one_by_one(stream: &Stream, draw: &Draw, numbers: impl IntoIterator<Item = u64>, each: usize) -> Vec<u8> {
    let row = |number| {
        let mut item = stream.item(number, STEP).unwrap();
        (0..each).flat_map(move |_| item_bytes(&mut item, draw))
    };
    numbers.into_iter().flat_map(row).collect()
}

/// The destination is not aligned, and has a guard at each end.
fn together<'a>(
    stream: &Stream,
    draw: &Draw,
    numbers: impl Into<ItemNumbers<'a>>,
    samples: usize,
) -> Vec<u8> {
    with_sample_type!(draw.dtype, T => {
        let mut out = vec![7 as T; samples + 2];
        stream.fill_items(&draw.distribution, numbers, STEP, &mut out[1..=samples]).unwrap();
        assert!(out[0] == 7 as T && out[samples + 1] == 7 as T);
        bytemuck::cast_slice(&out[1..=samples]).to_vec()
    })
}

#[test]
fn every_distribution_gives_each_items_own_draws() {
    let shapes = [(1, 1), (2, 1), (700, 1), (67, 2), (1100, 3), (5, 4), (33, 7), (3, 601)];
    for generator in COUNTERS {
        let (stream, draws) = (seeded(&generator).child(2).unwrap(), Draw::all(&generator));
        let cases = draws.iter().flat_map(|draw| shapes.map(|shape| (draw, shape)));
        for (draw, (count, each)) in sweep(cases, 5) {
            let (listed, range) = (scattered(count), u64::MAX - count as u64..u64::MAX);
            let expected = [
                one_by_one(&stream, draw, listed.clone(), each),
                one_by_one(&stream, draw, range.clone(), each),
            ];
            for backend in cpu_backends() {
                let (stream, context) = (on(&stream, &backend), (&generator, draw, count, each, &backend));
                assert_same(&together(&stream, draw, &listed, count * each), &expected[0], context);
                assert_same(&together(&stream, draw, range.clone(), count * each), &expected[1], context);
            }
        }
    }
}

#[test]
fn long_rows_and_many_items_are_the_same_on_threads() {
    let stream = seeded(&Generator::ARS5);
    for (text, count, each) in [("normal f32", 2, 300_001), ("exponential-ziggurat f64", 180_001, 3)] {
        let draw = Draw::of(text);
        let found = on_threads(3, || together(&stream, &draw, 5..5 + count as u64, count * each));
        assert_same(&found, &one_by_one(&stream, &draw, 5..5 + count as u64, each), text);
    }
}

/// The parameters of the items go round those that are given.
macro_rules! check_own {
    ($family:ident :: $new:ident($($name:ident = $values:expr),+): $($type:ty),+) => {
        for (generator, (count, each)) in COUNTERS.iter().cycle().zip([(1500, 1), (400, 3), (3, 2051), (1, 1), (9, 2)]) {
            let (stream, numbers) = (seeded(generator), scattered(count));
            $(let $name: Vec<_> = $values.into_iter().cycle().take(count).collect();)+
            let of = |index: usize| $family::$new($($name[index].into()),+).unwrap();
            let each_of = $family::each($(&$name),+);
            check_own!(@types stream, numbers, each, of, each_of, $($type),+);
        }
    };
    (@types $stream:ident, $numbers:ident, $each:ident, $of:ident, $each_of:ident, $($type:ty),+) => {
        $(check_rows::<$type, _>(&$stream, &$numbers, $each, &$of, &$each_of);)+
    };
}

fn check_rows<T: Sample, D: Distribution<T>>(
    stream: &Stream,
    numbers: &[u64],
    each: usize,
    of: &dyn Fn(usize) -> D,
    own: &Each<'_, D>,
) {
    let row = |(index, &number): (usize, &u64)| {
        let (mut item, distribution) = (stream.item(number, STEP).unwrap(), of(index));
        (0..each).map(move |_| item.sample(&distribution).unwrap())
    };
    let expected: Vec<T> = numbers.iter().enumerate().flat_map(row).collect();
    for backend in cpu_backends() {
        let mut found = vec![T::zeroed(); expected.len()];
        on(stream, &backend).fill_items(own, numbers, STEP, &mut found).unwrap();
        let context = (std::any::type_name::<D>(), T::DTYPE, numbers.len(), each, backend);
        assert_same(bytemuck::cast_slice(&found), bytemuck::cast_slice(&expected), context);
    }
}

#[test]
fn each_item_can_have_its_own_parameters() {
    check_own!(Normal::new(means = [0.0, -3.0], sds = [1.0, 0.0, 2.5]): f32, f64);
    check_own!(Uniform::new(lows = [0.0, -3.0], highs = [1.0, 7.0, 2.5]): f32, f64);
    check_own!(ExponentialZiggurat::with_scale(scales = [1.0, 0.3]): f32, f64);
    check_own!(Laplace::new(locations = [0.0, 5.0], scales = [1.0, 0.1, 9.0]): f32, f64);
    check_own!(Gamma::new(shapes = [0.3, 1.0, 40.0], scales = [1.0, 2.0]): f32, f64);
    check_own!(Beta::new(a = [0.3, 2.0, 2.0], b = [5.0, 1.0]): f64);
    check_own!(Poisson::new(means = [0.0, 3.0, 10.0, 9.9, 1e4]): u32, i64);
    check_own!(Binomial::new(trials = [0u64, 12, 5000], chances = [0.5, 0.99]): i32);
    check_own!(Int::new(lows = [0i64, 5], highs = [11_184_811i64, 6, 3_000_000_000]): u32, i64);
}

#[test]
fn a_refusal_names_its_cause_and_writes_nothing() {
    let (stream, mut out) = (seeded(&Generator::PHILOX4X32), [7.0f32; 6]);
    let refusals = [
        (
            stream.fill_items(Normal::standard(), 0..4, 0, &mut out),
            "6 samples cannot be shared equally among 4 items",
        ),
        (stream.fill_items(Normal::standard(), 3..3, 0, &mut out), "among 0 items"),
        (stream.fill_items(Normal::new(0.0, 1e38).unwrap(), 0..3, 0, &mut out), "overflow f32"),
        (stream.fill_items(Normal::each(&[0.0; 6], 1.0), 0..3, 0, &mut out), "6 values, for 3"),
        (stream.fill_items(Normal::each(0.0, &[1.0, 1.0, -1.0]), &[9, 8, 7], 0, &mut out), "element 2"),
        (
            seeded(&Generator::PCG64).fill_items(Normal::standard(), 0..3, 0, &mut out),
            "use philox4x32 or ars5",
        ),
    ];
    for (result, cause) in refusals {
        assert!(
            result.as_ref().is_err_and(|error| error.to_string().contains(cause)),
            "{result:?} lacks {cause}"
        );
    }
    assert_eq!(out, [7.0; 6]);
    for numbers in [0..0, 0..u64::MAX] {
        stream.fill_items(Normal::standard(), numbers, 0, &mut out[..0]).unwrap();
    }
}

/// Other tests may run meanwhile with the narrower instructions, which changes none of their samples.
#[test]
fn aes_without_its_wide_instructions_gives_the_same_bits() {
    let stream = seeded(&Generator::ARS5);
    internal::avoid_vaes(true);
    for (draw, backend) in ["bits u32", "uniform f64", "bernoulli i32"]
        .map(Draw::of)
        .iter()
        .flat_map(|draw| simd_backends().into_iter().map(move |backend| (draw, backend)))
    {
        let all = |stream: Stream| {
            [
                together(&stream, draw, 0..99, 297),
                one_by_one(&stream, draw, 0..2, 40),
                draw.bytes(&mut stream.clone(), 5001),
            ]
            .concat()
        };
        assert_same(&all(on(&stream, &backend)), &all(reference(&stream)), (draw, &backend));
    }
    internal::avoid_vaes(false);
}
