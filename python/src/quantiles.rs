//! Quantiles of the laws that the engine draws by rejection, for quasi-random points.
//!
//! Only `libm` and plain arithmetic are used, so they have the same bits on every machine.

use libm::{exp, lgamma, log, log1p};

/// Past this shape, or these degrees of freedom, Cornish and Fisher's series is right to about 10^-11.
const NEARLY_NORMAL: f64 = 1e4;
/// Below e to this power, the first term of a distribution function's series is all of it.
const FAR_TAIL: f64 = -40.0;

/// A uniform, and its standard normal quantile.
#[derive(Clone, Copy)]
pub struct Level {
    pub u: f64,
    pub z: f64,
}

/// At some point: the logarithms of the density, and of the chance on one side.
struct Tail {
    density: f64,
    chance: f64,
    is_lower: bool,
}

/// The point y with this chance on one side, by Newton's method on that chance's logarithm. That is concave for both laws
/// here, so the steps close in from one side.
fn solve(mut y: f64, chance: f64, is_lower: bool, tail_at: impl Fn(f64) -> Tail) -> f64 {
    for _ in 0..60 {
        let tail = tail_at(y);
        let own = if tail.is_lower == is_lower {
            tail.chance
        } else {
            log1p(-exp(tail.chance).min(1.0 - f64::EPSILON / 2.0))
        };
        let step = (own - log(chance)) * exp(own - tail.density);
        let most = 1.0 + y.abs() / 2.0;
        y -= if is_lower { step } else { -step }.clamp(-most, most);
        if step.abs() < 1e-10 {
            break;
        }
    }
    y
}

/// 1 / (first + a₁ / (b₁ + a₂ / (b₂ + …))), by Lentz's method.
fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let (mut above, mut below, mut value) = (first, 0.0, first);
    for (a, b) in (1..10_000).map(|index| term(index.into())) {
        (above, below) = (b + a / above, 1.0 / (b + a * below));
        value *= above * below;
        if (above * below - 1.0).abs() < 3e-16 {
            break;
        }
    }
    1.0 / value
}

fn series_in(x: f64, terms: &[f64]) -> f64 {
    terms.iter().rfold(0.0, |sum, term| sum * x + term)
}

/// For a shape above 0 and the scale 1.
pub fn gamma(shape: f64, Level { u, z }: Level) -> f64 {
    let (square, root) = (z * z, shape.sqrt());
    let terms = [
        z,
        (square - 1.0) / 3.0,
        z * (square - 7.0) / 36.0,
        series_in(square, &[16.0, -7.0, -3.0]) / 810.0,
        z * series_in(square, &[-433.0, 256.0, 9.0]) / 38_880.0,
        series_in(square, &[1472.0, -923.0, -243.0, 12.0]) / 204_120.0,
    ];
    let nearly = shape + root * series_in(1.0 / root, &terms);
    if shape > NEARLY_NORMAL {
        return if shape.is_finite() { nearly } else { shape };
    }
    let ln_factorial = lgamma(shape + 1.0);
    let least = (log(u) + ln_factorial) / shape;
    if least < FAR_TAIL || least.is_nan() {
        return exp(least);
    }
    // This is the law of the sample's logarithm.
    let tail_at = |y: f64| {
        let x = exp(y);
        let front = shape * y - x - ln_factorial;
        let density = front + log(shape);
        if x > shape + 1.0 {
            let fraction =
                continued_fraction(x + 1.0 - shape, |k| (k * (shape - k), x + 2.0 * k + 1.0 - shape));
            return Tail { density, chance: density + log(fraction), is_lower: false };
        }
        let terms = std::iter::successors(Some((1.0, shape + 1.0)), |&(term, next)| {
            Some((term * x / next, next + 1.0))
        });
        let rest: f64 = terms.map(|(term, _)| term).skip(1).take_while(|&term| term > 1e-18).sum();
        Tail { density, chance: front + log1p(rest), is_lower: true }
    };
    let start =
        if shape >= 1.0 { least.max(log(nearly)) } else { least.max(log(-log1p(-u) + log(shape) - 1.0)) };
    exp(solve(start, u.min(1.0 - u), u <= 0.5, tail_at))
}

/// For degrees of freedom above 0.
pub fn student(df: f64, Level { u, z }: Level) -> f64 {
    let square = z * z;
    let terms = [
        1.0,
        (square + 1.0) / 4.0,
        series_in(square, &[3.0, 16.0, 5.0]) / 96.0,
        series_in(square, &[-15.0, 17.0, 19.0, 3.0]) / 384.0,
    ];
    if df > NEARLY_NORMAL || u == 0.5 || df.is_nan() {
        return if u == 0.5 && df > 0.0 { 0.0 } else { z * series_in(1.0 / df, &terms) };
    }
    // The unknown is the logarithm of t² / df, which is the odds of a beta variable.
    let (half, outside) = (df / 2.0, 2.0 * u.min(1.0 - u));
    let ln_beta = lgamma(0.5) + lgamma(half) - lgamma(half + 0.5);
    let tail_at = |y: f64| {
        let softened = log1p(exp(-y.abs()));
        let (ln_share, ln_rest) = (y.min(0.0) - softened, (-y).min(0.0) - softened);
        let (density, is_lower) =
            (0.5 * ln_share + half * ln_rest - ln_beta, exp(ln_share) < 1.5 / (half + 2.5));
        let (a, b, x) = if is_lower { (0.5, half, exp(ln_share)) } else { (half, 0.5, exp(ln_rest)) };
        let fraction = continued_fraction(1.0, |k| {
            let m = (k / 2.0).floor();
            let above = if k == 2.0 * m { m * (b - m) } else { -(a + m) * (a + b + m) };
            (above * x / ((a + (k - 1.0)) * (a + k)), 1.0)
        });
        Tail { density, chance: density + log(fraction / a), is_lower }
    };
    let most = -(log(outside) + log(half) + ln_beta) / half;
    let y = match most {
        _ if most > -FAR_TAIL => most,
        _ => solve(
            if most > 0.0 { most } else { log(square / df) },
            outside.min(1.0 - outside),
            outside > 0.5,
            tail_at,
        ),
    };
    exp((y + log(df)) / 2.0).copysign(z)
}

/// A binomial count with a standard deviation above 2, or with p = 0 a Poisson count.
pub fn count(mean: f64, trials: f64, p: f64, Level { u, z }: Level) -> f64 {
    let (q, square, whole) = (1.0 - p, z * z, mean.floor());
    let sd = (mean * q).sqrt();
    // Cornish and Fisher's series, with the corrections for whole numbers, and a bound on what it leaves out.
    let second = -z * ((1.0 + 2.0 * p * q) * square + 2.0 - 14.0 * p * q) / 72.0;
    let offset = (mean - whole) + 0.5 + sd * z + (q - p) * (square - 1.0) / 6.0 + second / sd;
    let doubt = (1.0 + square * square) / (20.0 * sd * sd);
    if (offset - offset.round()).abs() > doubt {
        return whole + offset.floor();
    }
    // Close to a step, the chances are summed. Each comes from its neighbour, so none needs a factorial.
    let ratio_at = |k: f64| if p > 0.0 { (trials - k + 1.0) / k * (p / q) } else { mean / k };
    let (mut first, mut weight) = (whole, 1.0);
    while first > 0.0 && weight > 1e-22 {
        (first, weight) = (first - 1.0, weight / ratio_at(first));
    }
    let weights = || {
        let all = std::iter::successors(Some((first, weight)), |&(k, weight)| {
            Some((k + 1.0, weight * ratio_at(k + 1.0)))
        });
        all.take_while(|&(k, weight)| k <= whole || weight > 1e-22)
    };
    let (level, mut sum) = (u * weights().map(|(_, weight)| weight).sum::<f64>(), 0.0);
    let is_past = |&(_, weight): &(f64, f64)| {
        sum += weight;
        sum > level
    };
    weights().find(is_past).or_else(|| weights().last()).map_or(whole, |(k, _)| k)
}
