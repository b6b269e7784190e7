//! The distributions that are made by inversion. All backends share their formulas, so outside values check those.

use leapstream::{AnyDistribution, DType, Generator, Stream, with_sample_type};

use crate::support::*;

fn samples(origin: &Stream, draw: &Draw, count: usize) -> leapstream::Result<Vec<f64>> {
    Ok(match draw.dtype {
        DType::F32 => {
            origin.clone().take::<f32>(&draw.distribution, count)?.into_iter().map(f64::from).collect()
        }
        _ => origin.clone().take(&draw.distribution, count)?,
    })
}

/// The numerators of the table's uniforms, and each of its draws with the exact samples and their sizes.
fn table() -> (Vec<u64>, Vec<(Draw, Vec<f64>)>) {
    let mut lines = include_str!("../data/quantiles.txt").lines().filter(|line| !line.starts_with('#'));
    let numerators = lines.next().unwrap().split(' ').map(|cell| cell.parse().unwrap()).collect();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split(' ').collect();
        (Draw::of(&cells[..2].join(" ")), cells[2..].iter().map(|cell| cell.parse().unwrap()).collect())
    };
    (numerators, lines.map(row).collect())
}

/// Run with `--nocapture` to see the largest errors.
#[test]
fn samples_are_within_4_epsilons_of_mpmath_in_both_tails_and_the_middle() {
    let (numerators, rows) = table();
    let words = stream_of_words(&numerators.iter().map(|k| (k >> 21) as u32).collect::<Vec<_>>());
    // A twister's uniform has the top 27 bits of one word and the top 26 of the next.
    let pairs: Vec<u32> = numerators.iter().flat_map(|k| [(k >> 26 << 5) as u32, (k << 6) as u32]).collect();
    for (draw, exact) in rows {
        let (origin, epsilon) = match draw.dtype {
            DType::F32 => (words.clone(), f32::EPSILON.into()),
            _ => (stream_of_words(&pairs), f64::EPSILON),
        };
        for backend in cpu_backends() {
            let found = samples(&on(&origin, &backend), &draw, numerators.len()).unwrap();
            let errors = found
                .iter()
                .zip(exact.chunks(2))
                .map(|(x, cell)| (x - cell[0]).abs() / cell[1].max(1e-300) / epsilon);
            let largest = errors.max_by(f64::total_cmp).unwrap();
            println!("{} {} on {backend}: {largest:.2}", draw.distribution, draw.dtype);
            assert!(largest <= 4.0, "{draw:?} {found:?}");
        }
    }
}

#[test]
fn samples_rise_with_the_coordinates_of_sobol_points() {
    let points = Stream::new(Generator::sobol(1).unwrap(), 7).unwrap();
    // Weibull's f32 samples fall, as the exponential's do.
    for (draw, _) in table().1.into_iter().filter(|(draw, _)| draw.distribution.info().name != "weibull") {
        let uniforms = samples(&points, &Draw::of("uniform f64"), 256).unwrap();
        let mut pairs: Vec<_> = uniforms.into_iter().zip(samples(&points, &draw, 256).unwrap()).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert!(pairs.is_sorted_by(|a, b| a.1 < b.1), "{draw:?}");
    }
}

#[test]
fn the_largest_parameter_that_is_admitted_gives_finite_samples_near_the_limit() {
    let (origin, count) = extreme_stream();
    let templates = [
        "laplace:scale=_",
        "logistic:scale=_",
        "cauchy:scale=_",
        "gumbel:location=_,scale=_",
        "pareto:shape=1,scale=_",
        "lomax:shape=0.5,scale=_",
        "rayleigh:scale=_",
        "triangular:low=-_,mode=1,high=_",
        "lognormal-icdf:mean=_",
        "weibull:shape=0.5,scale=_",
    ];
    for (template, (dtype, most)) in templates
        .into_iter()
        .flat_map(|template| [("f32", f32::MAX.into()), ("f64", f64::MAX)].map(|kind| (template, kind)))
    {
        let draw = |bits: u64| {
            Draw::of(&format!("{} {dtype}", template.replace('_', &format!("{:e}", f64::from_bits(bits)))))
        };
        let (mut admitted, mut refused) = (1f64.to_bits(), f64::MAX.to_bits());
        while refused - admitted > 1 {
            let middle = admitted.midpoint(refused);
            *if samples(&origin, &draw(middle), 0).is_ok() { &mut admitted } else { &mut refused } = middle;
        }
        let sizes = samples(&origin, &draw(admitted), count / 2).unwrap().into_iter().map(f64::abs);
        assert!((most / 10.0..=most).contains(&sizes.max_by(f64::total_cmp).unwrap()), "{template} {dtype}");
    }
}

#[test]
fn a_scale_that_would_lose_its_digits_and_a_mode_outside_the_bounds_are_refused() {
    for (text, dtype, key) in [
        ("cauchy:scale=1e-46", DType::F32, "scale"),
        ("pareto:shape=1,scale=1e-320", DType::F64, "scale"),
        ("triangular:low=0,mode=2,high=1", DType::F64, "mode"),
        ("triangular:low=1,mode=1,high=1", DType::F64, "low"),
    ] {
        let fill = |distribution| with_sample_type!(dtype, T => seeded(&Generator::PCG64).fill::<T>(&distribution, &mut []));
        assert_eq!(
            text.parse::<AnyDistribution>().and_then(fill).unwrap_err().parameter(),
            Some(key),
            "{text}"
        );
    }
}
