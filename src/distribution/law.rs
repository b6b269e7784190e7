//! A distribution function, and what the battery must know about its samplers' rounding.

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc;

use crate::error::{Result, ensure};

/// Past this, a table of counts would be too long, and the normal law with a correction for skew is accurate to
/// about 10^-7.
const LARGEST_TABULATED_SD: f64 = 1e4;

pub struct Law {
    /// P(X − origin ≤ d). Measured from a narrow law's own place, the gaps between floats can be split.
    pub from_origin: Box<dyn Fn(f64) -> f64 + Send + Sync>,
    pub origin: f64,
    /// The bounds of a continuous law, on which a sampler can land by rounding.
    pub ends: [f64; 2],
    /// Values from here up to the end form one cell.
    pub blurred_from: f64,
    /// Whether that cell takes in the float below the end. Some samplers give that in the end's place.
    pub avoids_end: bool,
    /// For a law whose samplers round more than once: their relative error in epsilons, and X's relative spread.
    pub roughness: Option<(f64, f64)>,
    /// Whether X takes whole values only.
    pub is_discrete: bool,
    /// Whether equal neighbours in the distribution function mean no chance at all, rather than rounding.
    pub has_exact_steps: bool,
}

pub fn standard_normal(z: f64) -> f64 {
    erfc(-z / SQRT_2) / 2.0
}

pub fn normal_density(z: f64) -> f64 {
    (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt()
}

/// The normal's mass above z over its density there. Far out it is Laplace's continued fraction.
pub fn mills_ratio(z: f64) -> f64 {
    match z {
        ..4.0 => standard_normal(-z) / normal_density(z),
        _ => 1.0 / (1..=40).rev().fold(z, |rest, term| z + f64::from(term) / rest),
    }
}

/// The first term of Edgeworth's series.
pub fn skewed_normal(z: f64, skewness: f64) -> f64 {
    let z = z.clamp(-40.0, 40.0);
    (standard_normal(z) - skewness / 6.0 * (z * z - 1.0) * normal_density(z)).clamp(0.0, 1.0)
}

/// ln(x / scale). Far from the scale the ratio can leave the range of f64, and near it two logarithms would cancel.
pub fn log_ratio(x: f64, scale: f64) -> f64 {
    match (x - scale) / scale {
        excess @ -0.001..0.001 => excess.ln_1p(),
        _ => x.max(0.0).ln() - scale.ln(),
    }
}

pub fn expect_spread(sd: f64) -> Result<()> {
    ensure!(sd > 0.0, Unsupported, "with sd=0 every sample is the mean, so there is nothing to test");
    Ok(())
}

impl Law {
    pub fn continuous(cdf: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            from_origin: Box::new(cdf),
            origin: 0.0,
            ends: [f64::NEG_INFINITY, f64::INFINITY],
            blurred_from: f64::INFINITY,
            avoids_end: false,
            roughness: None,
            is_discrete: false,
            has_exact_steps: false,
        }
    }

    /// From the distribution function for location 0 and scale 1.
    pub fn located(location: f64, scale: f64, cdf: fn(f64) -> f64) -> Self {
        Self { origin: location, ..Self::continuous(move |d| cdf(d / scale)) }
    }

    pub fn normal(mean: f64, sd: f64) -> Result<Self> {
        expect_spread(sd).map(|()| Self::located(mean, sd, standard_normal))
    }

    pub fn positive(cdf: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { ends: [0.0, f64::INFINITY], ..Self::continuous(cdf) }
    }

    pub fn discrete(cdf: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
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

    /// From the distribution function at `first`, `first + 1`, …
    pub fn tabulated(first: f64, sums: Vec<f64>) -> Self {
        let cdf =
            move |x| if x < first { 0.0 } else { sums.get((x - first) as usize).copied().unwrap_or(1.0) };
        Self { has_exact_steps: true, ..Self::discrete(cdf) }
    }

    /// A count up to `largest`, from its moments and the ratio of each chance to the one before.
    pub fn counting(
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

    /// A count from 1 to `largest`, whose chances are in proportion to a smooth weight. Far out, sums are integrals.
    pub fn long_tailed(weight: impl Fn(f64) -> f64 + Copy + Send + Sync + 'static, largest: f64) -> Self {
        const SUMMED: usize = 1 << 12;
        let mut sums = vec![0.0];
        (1..=SUMMED).for_each(|count| sums.push(sums[count - 1] + weight(count as f64)));
        let by_logarithm = move |log: f64| weight(log.exp()) * log.exp();
        let tail = Integral::new(by_logarithm, (SUMMED as f64 + 0.5).ln(), largest.ln());
        let total = sums[SUMMED] + tail.total();
        Self::discrete(move |x| {
            sums.get(x as usize).copied().unwrap_or_else(|| sums[SUMMED] + tail.to((x + 0.5).ln())) / total
        })
    }
}

/// The integral of a smooth function from a start to any point, by Simpson's rule.
pub struct Integral<F> {
    function: F,
    start: f64,
    step: f64,
    /// Up to the start of each panel, and then in all.
    sums: Vec<f64>,
}

impl<F: Fn(f64) -> f64> Integral<F> {
    const PANELS: usize = 1 << 12;

    pub fn new(function: F, start: f64, end: f64) -> Self {
        let mut integral =
            Self { function, start, step: (end - start) / Self::PANELS as f64, sums: vec![0.0] };
        for panel in 0..Self::PANELS {
            integral.sums.push(integral.up_to(panel, 1.0));
        }
        integral
    }

    pub fn total(&self) -> f64 {
        self.sums[Self::PANELS]
    }

    pub fn to(&self, x: f64) -> f64 {
        let place = ((x - self.start) / self.step).clamp(0.0, Self::PANELS as f64);
        self.up_to(place as usize, place.fract())
    }

    fn up_to(&self, panel: usize, part: f64) -> f64 {
        let at = |share: f64| (self.function)(self.start + (panel as f64 + share * part) * self.step);
        self.sums[panel] + (at(0.0) + 4.0 * at(0.5) + at(1.0)) * part * self.step / 6.0
    }
}

/// Laws whose shape is a least one plus a Poisson count.
pub struct PoissonMixture {
    first_shape: f64,
    /// The chance of each shape or a smaller one, up to where that is 1.
    sums: Vec<f64>,
}

impl PoissonMixture {
    pub fn new(least_shape: f64, mean: f64) -> Self {
        let poisson = Law::counting(mean, mean, mean, f64::MAX, |count| mean / count).from_origin;
        let sums = (0u32..).map(|count| poisson(count.into())).take_while(|&sum| sum < 1.0);
        let (negligible, sums): (Vec<_>, _) = sums.partition(|&sum| sum < 1e-20);
        Self { first_shape: least_shape + negligible.len() as f64, sums }
    }

    /// The distribution function at a point, from that of each shape there, from how much it drops at the next shape, and
    /// from the next drop's ratio to that.
    pub fn cdf(
        &self,
        cdf_at: impl Fn(f64) -> f64,
        drop_at: impl Fn(f64) -> f64,
        ratio_at: impl Fn(f64) -> f64,
    ) -> f64 {
        let (mut shape, mut drop, mut total) = (self.first_shape, drop_at(self.first_shape), 0.0);
        for sum in &self.sums {
            (total, drop, shape) = (total + drop * sum, drop * ratio_at(shape), shape + 1.0);
        }
        (total + cdf_at(shape)).min(1.0)
    }
}
