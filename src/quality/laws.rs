//! The distribution function of each distribution, from code independent of its sampler.

use std::f64::consts::SQRT_2;

use statrs::function::beta::{beta_reg, ln_beta};
use statrs::function::erf::erfc;
use statrs::function::gamma::{gamma_lr, ln_gamma};

use crate::AnyDistribution;
use crate::error::{Error, Result, ensure};
use crate::registry::distribution_catalogue::Parsed;
use crate::registry::distribution_catalogue::types::*;

/// Past these, series converge too slowly, and the normal law with a correction for skew is
/// accurate to about 10^-7.
const LARGEST_EXACT_SHAPE: f64 = 1e5;
const LARGEST_TABULATED_SD: f64 = 1e4;
/// The continued fraction of the incomplete beta function converges up to here.
const LARGEST_BETA_SHAPE: f64 = 1e4;
/// With one shape above this, that fraction loses digits, and the beta law is a gamma's to about 10^-7.
const GAMMA_LIKE_BETA_SHAPE: f64 = 1e8;
/// Beta samplers divide by a sum, which loses the last digits of a value this close to 1.
const BETA_BLURRED_FROM: f64 = 1.0 - 1.0 / (1u64 << 37) as f64;
/// A tail this thin holds no sample. The upper one ends where 1 − F rounds to zero.
const NEGLIGIBLE: f64 = 1.0 / (1u64 << 60) as f64;
/// In units of a sampler's error: the least spread of a law in which that error does not show, and the cells of the others.
const NARROWEST_PLAIN: f64 = 1.6e7;
const WIDE_CELL: f64 = 64.0;

pub struct Law {
    /// P(X − origin ≤ d). Measured from a narrow law's own place, the gaps between floats can be split.
    from_origin: Box<dyn Fn(f64) -> f64 + Send + Sync>,
    origin: f64,
    /// The bounds of a continuous law, on which a sampler can land by rounding.
    ends: [f64; 2],
    /// Values from here up to the end form one cell.
    blurred_from: f64,
    /// For a law whose samplers round more than once: their relative error in epsilons, and X's relative spread.
    roughness: Option<(f64, f64)>,
    /// Whether X takes whole values only.
    pub is_discrete: bool,
    /// Whether equal neighbours in the distribution function mean no chance at all, rather than rounding.
    has_exact_steps: bool,
}

/// The part of [0, 1] that belongs to a value.
pub struct Cell {
    pub start: f64,
    pub end: f64,
    pub is_possible: bool,
}

fn standard_normal(z: f64) -> f64 {
    erfc(-z / SQRT_2) / 2.0
}

/// The first term of Edgeworth's series.
fn skewed_normal(z: f64, skewness: f64) -> f64 {
    let z = z.clamp(-40.0, 40.0);
    (standard_normal(z) - skewness / 6.0 * (z * z - 1.0) * normal_density(z)).clamp(0.0, 1.0)
}

/// Near zero the first term of the series is enough, and statrs would give 0.
fn gamma_cdf(shape: f64, scale: f64, value: f64) -> f64 {
    match value / scale {
        x if shape > LARGEST_EXACT_SHAPE => skewed_normal((x - shape) / shape.sqrt(), 2.0 / shape.sqrt()),
        ..1e-12 => (shape * (value.max(0.0).ln() - scale.ln()) - ln_gamma(shape + 1.0)).exp(),
        x @ ..1e9 => gamma_lr(shape.max(1e-14), x),
        _ => 1.0,
    }
}

fn beta_cdf(a: f64, b: f64, x: f64) -> f64 {
    match x {
        _ if x.is_nan() || x >= 1.0 => 1.0,
        _ if x > 0.5 => 1.0 - beta_cdf(b, a, 1.0 - x),
        _ if b > GAMMA_LIKE_BETA_SHAPE => gamma_cdf(a, 1.0 / (b + (a - 1.0) / 2.0), -(-x).ln_1p()),
        _ if x * b.max(1.0) < 1e-12 => (a * x.max(0.0).ln() - a.ln() - ln_beta(a, b)).exp(),
        _ => beta_reg(a, b, x),
    }
}

fn student_cdf(df: f64, x: f64) -> f64 {
    let root = x.abs() / df.sqrt();
    let tail = if df > 2.0 * LARGEST_BETA_SHAPE {
        // Fisher's series in 1 / df, to its first term.
        let size = x.abs().min(40.0);
        standard_normal(-size) + normal_density(size) * (size.powi(3) + size) / (4.0 * df)
    } else if root > 1e8 {
        // The square of x could overflow.
        (-df * root.ln() - ln_beta(df / 2.0, 0.5)).exp() / df
    } else if root > 0.01 {
        beta_reg(df / 2.0, 0.5, 1.0 / (1.0 + root * root)) / 2.0
    } else {
        0.5 - beta_cdf(0.5, df / 2.0, root * root / (1.0 + root * root)) / 2.0
    };
    if x < 0.0 { tail } else { 1.0 - tail }
}

fn normal_density(z: f64) -> f64 {
    (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt()
}

/// The normal's mass from `start`, which is not negative, over `width`, divided by its density at `start`.
fn relative_mass(start: f64, width: f64) -> f64 {
    // Mills's ratio, far out by Laplace's continued fraction.
    let mills = |z: f64| match z {
        ..4.0 => standard_normal(-z) / normal_density(z),
        _ => 1.0 / (1..=40).rev().fold(z, |rest, term| z + f64::from(term) / rest),
    };
    let density = |distance: f64| (-distance * (start + distance / 2.0)).exp();
    if width * (start + 1.0) < 0.01 {
        // The ratios would cancel, and Simpson's rule is accurate.
        width * (1.0 + 4.0 * density(width / 2.0) + density(width)) / 6.0
    } else {
        mills(start) - density(width) * mills(start + width)
    }
}

impl Law {
    /// P(X ≤ x).
    #[cfg(feature = "plot")]
    pub fn cdf(&self, x: f64) -> f64 {
        (self.from_origin)(x - self.origin)
    }

    /// A sampler that rounds more than once never gives some floats, and in a narrow law those would be missed. Such a
    /// law has wider cells, of this relative width. They must have random edges, so that the roundings cancel.
    pub fn wide_cell(&self, epsilon: f64) -> Option<f64> {
        let (error, spread) = self.roughness?;
        (spread < NARROWEST_PLAIN * error * epsilon).then_some(WIDE_CELL * error * epsilon)
    }

    /// Whether even wide cells cannot hide a sampler's rounding.
    pub fn is_within_rounding(&self, epsilon: f64) -> bool {
        self.roughness.is_some_and(|(error, spread)| spread < WIDE_CELL * error * epsilon)
    }

    /// The cell of the real numbers from `below` under x to `above` over it.
    pub fn cell(&self, x: f64, [below, above]: [f64; 2]) -> Cell {
        let (cdf, distance) = (&self.from_origin, x - self.origin);
        let is_in_reach = |start: f64, end: f64| end > NEGLIGIBLE && start < 1.0;
        if self.is_discrete {
            let (start, end) = (cdf(distance - 1.0), cdf(distance));
            let has_chance = start < end || !self.has_exact_steps;
            return Cell {
                start,
                end,
                is_possible: x.fract() == 0.0 && is_in_reach(start, end) && has_chance,
            };
        }
        let (start, end) = if (self.blurred_from..=self.ends[1]).contains(&x) {
            (cdf(self.blurred_from - self.origin - below).min(cdf(distance - below)), 1.0)
        } else if below.min(above) >= distance.abs().next_up() - distance.abs() {
            (cdf(distance - below), cdf(distance + above))
        } else {
            // The edges are not floats, so they are interpolated between the neighbours.
            let (before, after) = (cdf(distance.next_down()), cdf(distance.next_up()));
            (before + (after - before) / 4.0, after - (after - before) / 4.0)
        };
        let is_at_end = self.ends.iter().any(|end| (-below..=above).contains(&(end - x)));
        Cell { start, end, is_possible: is_in_reach(start, end) || is_at_end }
    }

    fn continuous(cdf: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            from_origin: Box::new(cdf),
            origin: 0.0,
            ends: [f64::NEG_INFINITY, f64::INFINITY],
            blurred_from: f64::INFINITY,
            roughness: None,
            is_discrete: false,
            has_exact_steps: false,
        }
    }

    fn positive(cdf: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { ends: [0.0, f64::INFINITY], ..Self::continuous(cdf) }
    }

    fn discrete(cdf: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { is_discrete: true, ..Self::continuous(move |x| cdf(x.floor())) }
    }

    pub fn uniform(low: f64, high: f64) -> Self {
        let origin = low / 2.0 + high / 2.0;
        let cdf = move |d: f64| ((d / 2.0 - (low - origin) / 2.0) / (high / 2.0 - low / 2.0)).clamp(0.0, 1.0);
        Self { origin, ends: [low, high], ..Self::continuous(cdf) }
    }

    /// `count` whole numbers from `low`, equally likely.
    pub fn whole_numbers(low: f64, count: f64) -> Self {
        Self::discrete(move |x| ((x - low + 1.0) / count).clamp(0.0, 1.0))
    }

    #[cfg(feature = "plot")]
    pub fn signs() -> Self {
        Self::tabulated(-1.0, vec![0.5, 0.5])
    }

    fn truncated(&TruncatedNormal { mean, sd, low, high, .. }: &TruncatedNormal) -> Self {
        // Masses are signed, and measured from the likeliest point.
        let origin = mean.clamp(low, high);
        let mass_to = move |d: f64| relative_mass((origin - mean).abs() / sd, d.abs() / sd).copysign(d);
        let (first, last) = (mass_to(low - origin), mass_to(high - origin));
        let cdf = move |d: f64| {
            ((mass_to(d.clamp(low - origin, high - origin)) - first) / (last - first)).clamp(0.0, 1.0)
        };
        Self { origin, ends: [low, high], ..Self::continuous(cdf) }
    }

    /// From the distribution function at `first`, `first + 1`, …
    fn tabulated(first: f64, sums: Vec<f64>) -> Self {
        let cdf =
            move |x| if x < first { 0.0 } else { sums.get((x - first) as usize).copied().unwrap_or(1.0) };
        Self { has_exact_steps: true, ..Self::discrete(cdf) }
    }

    /// A count up to `largest`, from its moments and the ratio of each chance to the one before.
    fn counting(
        mean: f64,
        variance: f64,
        third_moment: f64,
        largest: f64,
        ratio_at: impl Fn(f64) -> f64,
    ) -> Self {
        let sd = variance.sqrt();
        if sd == 0.0 {
            return Self::tabulated(mean, Vec::new());
        }
        if sd > LARGEST_TABULATED_SD {
            return Self::discrete(move |x| skewed_normal((x - mean + 0.5) / sd, third_moment / sd.powi(3)));
        }
        let (first, last) =
            ((mean - 10.0 * sd - 20.0).max(0.0).floor(), (mean + 10.0 * sd + 20.0).min(largest));
        let mut logs = vec![0.0];
        (1..=(last - first) as usize)
            .for_each(|index| logs.push(logs[index - 1] + ratio_at(first + index as f64).ln()));
        let (peak, mut sum) = (logs.iter().copied().fold(f64::MIN, f64::max), 0.0);
        for log in &mut logs {
            sum += (*log - peak).exp();
            *log = sum;
        }
        Self::tabulated(first, logs.into_iter().map(|partial| partial / sum).collect())
    }

    pub fn of(distribution: &AnyDistribution, is_single: bool) -> Result<Self> {
        let none = || {
            Err(Error::Unsupported(format!(
                "{distribution} has no distribution function; leave it out to test the generator's words"
            )))
        };
        let expect_spread = |sd: f64| {
            ensure!(sd > 0.0, Unsupported, "with sd=0 every sample is the mean, so there is nothing to test");
            Ok(())
        };
        Ok(match *distribution.parsed() {
            Parsed::Raw(_) | Parsed::Bits(_) => return none(),
            Parsed::Uniform(Uniform { low, high }) => {
                // Some samplers give `high` by rounding, and others the float below it in its place.
                let blurred_from =
                    if is_single { (high as f32).next_down().into() } else { high.next_down() };
                Self { blurred_from, ..Self::uniform(low, high) }
            }
            Parsed::Normal(Normal { mean, sd })
            | Parsed::NormalIcdf(NormalIcdf(Normal { mean, sd }))
            | Parsed::NormalPolar(NormalPolar(Normal { mean, sd })) => {
                expect_spread(sd)?;
                Self { origin: mean, ..Self::continuous(move |d| standard_normal(d / sd)) }
            }
            Parsed::LogNormal(LogNormal(Normal { mean, sd })) => {
                expect_spread(sd)?;
                let roughness = Some((mean.abs().max(1.0), sd));
                Self { roughness, ..Self::positive(move |x| standard_normal((x.max(0.0).ln() - mean) / sd)) }
            }
            Parsed::Exponential(Exponential { scale }) => {
                Self::positive(move |x| -(-x.max(0.0) / scale).exp_m1())
            }
            Parsed::Gamma(Gamma { unit, scale }) => Self::positive(move |x| gamma_cdf(unit.shape, scale, x)),
            Parsed::Beta(Beta { a, b }) => {
                let is_small = a.shape.min(b.shape) <= LARGEST_BETA_SHAPE;
                ensure!(is_small, Unsupported, "beta's law is available only with a shape up to 1e4");
                Self {
                    ends: [0.0, 1.0],
                    roughness: (b.shape >= 1.0 && a.shape > 1e3 * b.shape)
                        .then(|| (1.0, b.shape.sqrt() / a.shape)),
                    blurred_from: if b.shape < 1.0 { BETA_BLURRED_FROM } else { f64::INFINITY },
                    ..Self::continuous(move |x| beta_cdf(a.shape, b.shape, x))
                }
            }
            Parsed::Weibull(Weibull { shape, scale }) => {
                // Far from the scale, x / scale can leave the range of f64. Near it, two logarithms would cancel.
                let log_ratio = move |x: f64| match (x - scale) / scale {
                    excess @ -0.001..0.001 => excess.ln_1p(),
                    _ => x.max(0.0).ln() - scale.ln(),
                };
                let cdf = move |x| -(-(shape * log_ratio(x)).exp()).exp_m1();
                Self { roughness: Some((1.0, 1.0 / shape)), ..Self::positive(cdf) }
            }
            Parsed::ChiSquare(ChiSquare(gamma)) => {
                Self::positive(move |x| gamma_cdf(gamma.unit.shape, 2.0, x))
            }
            Parsed::StudentT(StudentT { df }) => Self::continuous(move |x| student_cdf(df, x)),
            Parsed::TruncatedNormal(truncated) => Self::truncated(&truncated),
            Parsed::Geometric(Geometric { p, .. }) => {
                Self::discrete(move |x| if x < 1.0 { 0.0 } else { -(x * (-p).ln_1p()).exp_m1() })
            }
            Parsed::Int(Int { low, count, .. }) => Self::whole_numbers(low as f64, count as f64),
            Parsed::Bernoulli(Bernoulli { p, .. }) => Self::tabulated(0.0, vec![1.0 - p]),
            Parsed::Categorical(_) => {
                // From the weights as they were given, since the sampler's table is what is being tested.
                let mut sums = distribution.parameters()?.reals("weights")?;
                let (heaviest, mut total) = (sums.iter().copied().fold(0.0, f64::max), 0.0);
                for sum in &mut sums {
                    total += *sum / heaviest;
                    *sum = total;
                }
                Self::tabulated(0.0, sums.into_iter().map(|sum| sum / total).collect())
            }
            Parsed::Poisson(Poisson { lambda, .. }) => {
                Self::counting(lambda, lambda, lambda, f64::MAX, |count| lambda / count)
            }
            Parsed::Binomial(Binomial { n, p, .. }) => {
                let (n, q) = (n as f64, 1.0 - p);
                Self::counting(n * p, n * p * q, n * p * q * (q - p), n, |count| {
                    (n - count + 1.0) / count * (p / q)
                })
            }
        })
    }
}
