//! Poisson and binomial counts by transformed rejection: the methods PTRS and BTRS.
//!
//! Plain rejection draws a count under a *hat*, a curve that lies above the chances, and keeps it with
//! probability chance / hat. Here one uniform u, centred on 0, proposes the count
//! ⌊(2a / (½ − |u|) + b) u + centre⌋. The inverse slope of that map is the hat, and it fits the bell so
//! closely that most proposals are kept. A second uniform decides, in logarithms.
//!
//! Two things differ from the papers:
//!
//! - A binomial's chances are proportional to a product of two Poisson chances, of the successes and of
//!   the failures, so one test serves both.
//! - Chances come from *deviances*, y ln(y / mean) − (y − mean), which stay accurate where the
//!   logarithms of the factorials would cancel.
//!
//! Hörmann, "The transformed rejection method for generating Poisson random variables" and "The generation
//! of binomial random variates" (1993). Loader, "Fast and accurate computation of binomial probabilities" (2000).

use super::formula::{Attempt, Doubles, List, Squeeze, first, retries};

/// The area under a Poisson's hat is largest at a mean of 10, and there just below this.
pub const LARGEST_POISSON_AREA: f64 = 1.33;

#[derive(Clone, Copy)]
pub struct Hat<F> {
    /// The transformation's constants, as in the papers.
    a: F,
    b: F,
    /// Its centre, split so that a large mean does not swallow the fraction.
    whole: F,
    fraction: F,
    /// The hat's height, in the units of `weigh`.
    height: F,
    mean: F,
    pub largest: F,
    /// For a binomial, whose largest count is its number of trials.
    mean_failures: Option<F>,
}

/// −ln of the Poisson chance of y − 1, apart from the factor √y / (mean √2π).
///
/// That is the deviance of y, plus the error of Stirling's formula at y.
#[inline(always)]
fn neg_log_chance<F: Doubles>(y: F, mean: F) -> F {
    const ATANH_SERIES: [f64; 7] =
        [1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0, 1.0 / 9.0, 1.0 / 11.0, 1.0 / 13.0, 1.0 / 15.0];
    let (excess, inverse) = (y - mean, y.inverse());
    let v = excess / (y + mean);
    // Near the mean the deviance's two terms cancel, so it is summed as a series in v instead.
    let near = excess * v + y * 2.0 * v * (v * v) * (v * v).polynomial(&ATANH_SERIES);
    let deviance = v.abs().if_below(v.constant(0.1), near, y * (inverse * mean).neg_ln() - excess);
    deviance + stirling_error(y)
}

/// The error of Stirling's formula at a whole number. It comes from a table up to 16, and from its own series beyond.
#[inline(always)]
pub fn stirling_error<F: Doubles>(y: F) -> F {
    const SERIES: [f64; 4] = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0];
    let inverse = y.inverse();
    y.if_below(y.constant(17.0), y.stirling_entry(), inverse * (inverse * inverse).polynomial(&SERIES))
}

impl<F: Doubles> Hat<F> {
    #[inline(always)]
    pub fn poisson(mean: F) -> Self {
        let (sd, whole) = (mean.sqrt(), mean.floor());
        let b = sd * 2.53 + 0.931;
        Self {
            a: b * 0.02483 - 0.059,
            b,
            whole,
            fraction: mean - whole + 0.43,
            height: (b.constant(1.1328) / (b - 3.4) + 1.1239) * mean * std::f64::consts::TAU.sqrt(),
            mean,
            mean_failures: None,
            // Forty standard deviations out, no uniform is small enough to accept.
            largest: -(-(mean + sd * 40.0)).floor(),
        }
    }

    /// One that keeps the same share of its proposals for every mean.
    #[inline(always)]
    pub fn poisson_of_largest_area(mean: F) -> Self {
        Self { height: mean * (LARGEST_POISSON_AREA * std::f64::consts::TAU.sqrt()), ..Self::poisson(mean) }
    }

    /// The [width](Hat::width) for a binomial or a hypergeometric with this standard deviation.
    pub fn width_for(sd: F) -> F {
        sd * 2.53 + 1.15
    }

    pub fn binomial_sd(trials: F, p: F) -> F {
        (trials * p * (-p + 1.0)).sqrt()
    }

    /// For p up to ½.
    #[inline(always)]
    pub fn binomial(trials: F, p: F) -> Self {
        let sd = Self::binomial_sd(trials, p);
        let hat = Self::bounded(trials * p, trials, sd, p);
        let (neg_log, square) = hat.weigh(((trials + 1.0) * p).floor());
        Self { height: (sd.constant(5.1) / hat.b + 2.83) * sd * square.sqrt() * (-neg_log).exp(), ..hat }
    }

    /// The shape of the hat for a count up to `largest`. It has no height yet.
    #[inline(always)]
    pub fn bounded(mean: F, largest: F, sd: F, p: F) -> Self {
        let (b, whole) = (Self::width_for(sd), mean.floor());
        Self {
            a: b * 0.0248 - 0.0873 + p * 0.01,
            b,
            whole,
            fraction: mean - whole + 0.5,
            height: p.constant(0.0),
            mean,
            mean_failures: Some(largest - mean),
            largest,
        }
    }

    /// About how many counts share the middle of the bell.
    pub fn width(&self) -> F {
        self.b
    }

    /// For a binomial.
    pub fn constants(&self) -> List<F> {
        let Self { a, b, whole, fraction, height, mean, largest, mean_failures } = *self;
        [a, b, whole, fraction, height, mean, largest].into_iter().chain(mean_failures).collect()
    }

    #[inline(always)]
    fn of([a, b, whole, fraction, height, mean, largest, failures]: [F; 8]) -> Self {
        Self { a, b, whole, fraction, height, mean, largest, mean_failures: Some(failures) }
    }

    /// The count's chance is proportional to √square · e^−neg_log.
    #[inline(always)]
    fn weigh(&self, count: F) -> (F, F) {
        let (successes, of_successes) = (count + 1.0, neg_log_chance(count + 1.0, self.mean));
        let Some(mean_failures) = self.mean_failures else { return (of_successes, successes) };
        let failures = -count + (self.largest + 1.0);
        (of_successes + neg_log_chance(failures, mean_failures), successes * failures)
    }

    /// The count that a uniform proposes, the transformation's slope there, and a number that is
    /// positive if that count can occur.
    #[inline(always)]
    pub fn propose(&self, u: F) -> (F, F, F) {
        let u = u - 0.5;
        let inverse = (-u.abs() + 0.5).inverse();
        let count = ((inverse * (self.a * 2.0) + self.b) * u + self.fraction).floor() + self.whole;
        (count, inverse * inverse * self.a + self.b, (count + 1.0) * (-count + (self.largest + 1.0)))
    }

    /// The count of one attempt, or NaN.
    #[inline(always)]
    pub fn count(&self, u: F, v: F) -> F {
        let (count, slope, is_possible) = self.propose(u);
        let (neg_log, square) = self.weigh(count);
        // A uniform level under the hat at this count. The count is kept if its chance is above that.
        let level = (-v + 1.0) * self.height / (slope * square.sqrt());
        is_possible.accept(level.neg_ln() - neg_log).accept(count)
    }

    /// The same test with two divisions and no root: plain deviances, and 1 / 12y as an upper bound on
    /// the error of Stirling's formula. What depends on the constants alone is computed once for a loop.
    #[inline(always)]
    fn squeezed_count(&self, u: F, v: F) -> F {
        const MARGIN: f64 = 2e-4;
        let (count, slope, is_possible) = self.propose(u);
        let (mut log_chance, mut square) = (plain_log_chance(count + 1.0, self.mean), count + 1.0);
        // Stirling's bounds add up to `twelfths` / 12 square.
        let (mut means, mut twelfths) = (self.mean, u.constant(1.0));
        if let Some(mean_failures) = self.mean_failures {
            let failures = -count + (self.largest + 1.0);
            (log_chance, square) =
                (log_chance + plain_log_chance(failures, mean_failures), square * failures);
            (means, twelfths) = (means * mean_failures, self.largest + 2.0);
        }
        let inverse = (slope * square).inverse();
        let level = (-v + 1.0) * (self.height / means.sqrt()) * (inverse * square);
        let stirling = inverse * slope * (twelfths * (1.0 / 12.0));
        is_possible.accept(level.neg_ln() + log_chance - stirling - MARGIN).accept(count)
    }
}

impl Hat<f64> {
    /// One binomial's count, from its share and position. Most attempts lie in a box that the paper shows to be under the
    /// chances, and need no height.
    #[inline(always)]
    pub fn one_binomial(trials: f64, p: f64, share: [f64; 2], position: u64) -> f64 {
        let shape = Self::bounded(trials * p, trials, Self::binomial_sd(trials, p), p);
        retries::first_accepted(
            share,
            position,
            #[inline(always)]
            |[u, v]| match (u - 0.5).abs() < 0.43 && (v - 0.081) * shape.b > 4.2 {
                true => shape.propose(u).0,
                false => Self::binomial(trials, p).count(u, v),
            },
        )
    }
}

/// ½ ln(y / mean) less the deviance, in the plain form that cancels when the mean is large.
#[inline(always)]
fn plain_log_chance<F: Doubles>(y: F, mean: F) -> F {
    (y - 0.5) * (y * mean.inverse()).neg_ln() + (y - mean)
}

/// Up to this count, cancellation costs the squeeze less than 10^-5.
const LARGEST_SQUEEZED: f64 = 4e9;

/// A Poisson's hat is quick to work out, so its one constant is the mean.
pub struct PoissonHat;

impl Attempt<1, 2> for PoissonHat {
    const MIXING: Option<&str> = Some("rejection from a mean of 10");

    #[inline(always)]
    fn attempt<F: Doubles>([mean]: [F; 1], [u, v]: [F; 2]) -> [F; 1] {
        [Hat::poisson(mean).count(u, v)]
    }
}

impl Squeeze<1, 2> for PoissonHat {
    fn can_squeeze(constants: &[f64]) -> bool {
        Hat::poisson(constants[0]).largest <= LARGEST_SQUEEZED
    }

    #[inline(always)]
    fn squeeze<F: Doubles>([mean]: [F; 1], [u, v]: [F; 2]) -> [F; 1] {
        [Hat::poisson(mean).squeezed_count(u, v)]
    }
}

/// The last two constants take the count to the sample.
pub struct BinomialHat;

impl Attempt<10, 2> for BinomialHat {
    const MIXING: Option<&str> = PoissonHat::MIXING;

    #[inline(always)]
    fn attempt<F: Doubles>([hat @ .., sign, offset]: [F; 10], [u, v]: [F; 2]) -> [F; 1] {
        [Hat::of(hat).count(u, v).loose_mul_add(sign, offset)]
    }
}

impl Squeeze<10, 2> for BinomialHat {
    fn can_squeeze(constants: &[f64]) -> bool {
        Hat::of(first(constants)).largest <= LARGEST_SQUEEZED
    }

    #[inline(always)]
    fn squeeze<F: Doubles>([hat @ .., sign, offset]: [F; 10], [u, v]: [F; 2]) -> [F; 1] {
        [Hat::of(hat).squeezed_count(u, v).loose_mul_add(sign, offset)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_box_of_quick_binomials_lies_under_the_chances() {
        let means = (0..60)
            .map(|step| 10.0 + f64::from(step) / 7.0)
            .chain((0..50).map(|power| 19.0 * 1.8f64.powi(power)));
        for (mean, p) in means.flat_map(|mean| [0.5, 0.37, 0.2, 0.03, 1e-9].map(|p| (mean, p))) {
            let trials = (mean / p).ceil();
            let hat = Hat::binomial(trials, p);
            for u in (1..860).map(|step| 0.07 + f64::from(step) / 1000.0).filter(|_| trials <= 1e15) {
                let v = 0.081_000_1 + 4.2 / hat.b;
                assert_eq!(Hat::one_binomial(trials, p, [u, v], 0), hat.count(u, v), "{trials} {p} {u}");
            }
        }
    }

    #[test]
    fn no_poisson_hat_has_a_larger_area() {
        assert!(Hat::poisson(10.0).height < Hat::poisson_of_largest_area(10.0).height);
    }
}
