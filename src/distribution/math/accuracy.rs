//! The error bounds of the transforms. Run with `--nocapture` to see the measured maxima.

use rayon::prelude::*;

use super::*;
use crate::generator::hashed_words;
use crate::sweep::long_step;

fn ulp_f32(value: f64) -> f64 {
    2f64.powi(value.log2().floor() as i32 - 23)
}

fn ulp_f64(value: f64) -> f64 {
    value.next_up() - value
}

/// The largest of each error over a range, in parallel. Only the longest run takes every value.
fn largest<const N: usize>(
    range: std::ops::RangeInclusive<u32>,
    errors: impl Fn(u32) -> [f64; N] + Sync,
) -> [f64; N] {
    let larger = |a: [f64; N], b: [f64; N]| {
        std::array::from_fn(|i| if b[i] > a[i] || b[i].is_nan() { b[i] } else { a[i] })
    };
    let (first, step) = (*range.start(), long_step(101, 7) as u32);
    (0..=(range.end() - first) / step)
        .into_par_iter()
        .map(|index| errors(first + step * index))
        .reduce(|| [0.0; N], larger)
}

/// Every u that a word can give lies from 2^-33 to 1, and every f32 there is tried. The angle
/// depends on its word through the folded word and two sign bits, so the first quadrant holds all
/// the magnitudes. Together the two sweeps bound the error of all 2^64 pairs.
#[test]
fn f32_errors_are_bounded_over_all_inputs() {
    let [trig] = largest(0..=1 << 30, |word| {
        let (sin, cos) = (f64::from(word) * (std::f64::consts::TAU / 4294967296.0)).sin_cos();
        let (own_cos, own_sin) = cos_sin_f32(word);
        [(f64::from(own_cos) - cos).abs().max((f64::from(own_sin) - sin).abs())]
    });
    let [log, normal] = largest(midpoint_f32(0).to_bits()..=1f32.to_bits() - 1, |bits| {
        let u = f32::from_bits(bits);
        let (exact, own) = (-f64::from(u).ln(), neg_ln_f32(u));
        let (radius, own_radius) = ((2.0 * exact).sqrt(), f64::from((2.0 * own).sqrt()));
        let before_rounding = (own_radius - radius).abs() + own_radius * trig;
        let rounding = ulp_f32(own_radius * (1.0 + trig)) / 2.0;
        [(f64::from(own) - exact).abs() / ulp_f32(exact), (before_rounding + rounding) / ulp_f32(radius)]
    });
    println!("f32: log {log:.3} ulp; sine and cosine {trig:.3e}; normal at most {normal:.3} ulp of r");
    assert!(log < 4.0 && normal < 4.0);
}

#[test]
fn f32_quadrants_mirror_the_first_exactly() {
    let [mismatches] = largest(1..=(1 << 30) / 61, |index| {
        let word = 61 * index;
        let (cos, sin) = cos_sin_f32(word);
        let mirrors = [
            ((1 << 31) - word, (-cos, sin)),
            ((1 << 31) + word, (-cos, -sin)),
            (word.wrapping_neg(), (cos, -sin)),
        ];
        [f64::from(u8::from(mirrors.iter().any(|&(word, expected)| cos_sin_f32(word) != expected)))]
    });
    assert_eq!(mismatches, 0.0);
    for (word, (cos, sin)) in [(1 << 31, (-1.0, 0.0)), (3 << 30, (0.0, -1.0))] {
        let own = cos_sin_f32(word);
        assert!((own.0 - cos).abs() < 1e-7 && (own.1 - sin).abs() < 1e-7);
    }
}

#[test]
fn f64_errors_are_bounded_against_mpmath() {
    let (mut log, mut trig, mut rows) = (0f64, 0f64, 0);
    for line in include_str!("../../../tests/data/math_f64.txt").lines().filter(|line| !line.starts_with('#'))
    {
        let row: Vec<f64> = line.split(' ').map(|cell| cell.parse().unwrap()).collect();
        let error = |own: f64, column: usize| (own - row[column] - row[column + 1]).abs();
        let (cos, sin) = cos_sin_f64(row[0]);
        log = log.max(error(neg_ln_f64(row[0]), 1) / ulp_f64(row[1]));
        trig = trig.max(error(cos, 3).max(error(sin, 5)) / (f64::EPSILON / 2.0));
        rows += 1;
    }
    println!("f64, {rows} points: log {log:.3} ulp; sine and cosine {trig:.3} × 2^-53");
    assert!(rows > 600 && log < 2.0 && trig < 1.5);
}

/// The platform's logarithm is within an ulp, so 3 from it is within 4 of the truth.
#[test]
fn f64_log_is_close_to_the_platform_over_many_points() {
    for (word, scale) in hashed_words(1).zip((0..12).cycle()).take(2_000_000) {
        let u = 1.0 - (word >> (11 + scale)) as f64 * (f64::EPSILON / 2.0);
        assert!((neg_ln_f64(u) + u.ln()).abs() <= 3.0 * ulp_f64(-u.ln()), "{u}");
    }
}

#[test]
fn the_logarithm_of_one_is_positive_zero() {
    assert_eq!((neg_ln_f32(1.0).to_bits(), neg_ln_f64(1.0).to_bits()), (0, 0));
}

#[test]
fn the_exponential_is_close_to_the_platform() {
    for word in hashed_words(2).take(1_000_000) {
        let x = (word as i64) as f64 / 2f64.powi(63) * 708.0;
        assert!((exp::exp_f64(x) - x.exp()).abs() <= 2.0 * ulp_f64(x.exp()), "{x}");
        let (x, exact) = (x as f32 / 8.2, f64::from(x as f32 / 8.2).exp());
        assert!((f64::from(exp::exp_f32(x)) - exact).abs() <= 2.0 * ulp_f32(exact), "{x}");
    }
    assert_eq!([-1e300, -745.2, -745.0, 710.0].map(exp::exp_f64), [0.0, 0.0, 5e-324, f64::INFINITY]);
}

/// The f64 quantiles are from mpmath at 300 bits; the f32 function is held to the f64 one.
#[test]
fn normal_quantiles_are_within_5_ulp() {
    let exact: [(f64, f64); 10] = [
        (5.551115123125783e-17, -8.292361075813595),
        (1e-12, -7.034483825301132),
        (1e-05, -4.264890793922825),
        (0.00048, -3.3019943613003306),
        (0.00049, -3.296206365092308),
        (0.025, -1.9599639845400543),
        (0.3, -0.5244005127080408),
        (0.4999999, -2.5066282747031063e-07),
        (0.975, 1.9599639845400538),
        (0.9999999999999999, 8.209536151601387),
    ];
    for (u, z) in exact {
        assert!((quantile::normal_quantile_f64(u) - z).abs() <= 5.0 * ulp_f64(z.abs()), "{u}");
    }
    for word in hashed_words(3)
        .take(2_000_000)
        .map(|bits| (bits as u32) >> (bits >> 59))
        .flat_map(|word| [word, !word, word ^ 1 << 31])
    {
        let z = quantile::normal_quantile_f64((f64::from(word) + 0.5) / 2f64.powi(32));
        assert!(
            (f64::from(quantile::normal_quantile_f32(word)) - z).abs() <= 5.0 * ulp_f32(z.abs()),
            "{word}"
        );
    }
}
