//! The gamma distribution, by rejection from a cubed normal.
//!
//! For a shape of at least 1, let d = shape − ⅓ and c = 1 / √(9d). An attempt takes a standard normal x,
//! and proposes d · (1 + cx)³. It is kept if a standard exponential exceeds the *cost*
//! d (cube − 1 − ln cube) − x² / 2, which is small, so at least 95% are. A smaller shape is drawn as
//! shape + 1, and then shrunk by a random factor.
//!
//! Marsaglia and Tsang, "A simple method for generating gamma variables" (2000). Here the normal comes by
//! inversion, so that an attempt takes exactly two uniforms.

use statrs::function::gamma::{gamma_lr, ln_gamma};

use super::definition::parameter::Rule;
use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, Floats, List, Squeeze};
use super::law::{Law, skewed_normal};
use super::math::quantile::{LEAST_TAIL, QUANTILE_BODY_REACH};
use crate::error::Result;

/// Above this, rounding would show in the acceptance test.
const LARGEST_TESTED_SHAPE: f64 = 1e12;
/// The least d of a shape above 1.
const LEAST_CUBED: f64 = (1.0f64 - 1.0 / 3.0).next_up();
pub const SHAPES: Rule = Rule::Within(1e-100, LARGEST_TESTED_SHAPE);
/// Candidates lie from e^-112 to e^28, so with a factor up to e^± this they stay normal numbers.
pub const SAFE_EXPONENT: f64 = 590.0;
/// Past this the law's series converges too slowly. The normal law, corrected for skew, is accurate to about 10^-7.
pub const LARGEST_EXACT_SHAPE: f64 = 1e5;

declare! {
    /// The gamma distribution, by Marsaglia and Tsang's method (2000), computed in `f64`.
    ///
    /// ```
    /// use leapstream::{Gamma, Generator, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Gamma::new(2.0, 3.0)?, 100_000)?;
    /// assert!((samples.iter().sum::<f64>() / 1e5 - 6.0).abs() < 0.1);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Gamma {
        shape: f64 = SHAPES;
        scale: f64 = Positive, default 1.0;
    }
    /// A shape from 10^-100 to 10^12, and a positive scale. The mean is their product.
    fn new;
    fn each;
    drawn by attempt Small, Large;
}

/// The constants for scale 1. A shape below 1 is drawn as shape + 1, times e^(−E/shape) for an exponential E.
#[derive(Clone, Copy)]
pub struct UnitGamma<F> {
    /// The paper's constants, as at the top of this file.
    pub d: F,
    pub c: F,
    /// 1/shape if the shape is below 1, and otherwise 0.
    pub shrinkage: F,
}

impl<F: Doubles> UnitGamma<F> {
    /// With `is_large`, the shape is known to be at least 1.
    pub fn of(shape: F, is_large: bool) -> Self {
        let (zero, one) = (shape.constant(0.0), shape.constant(1.0));
        let d = if is_large { shape } else { shape.if_below(one, shape + 1.0, shape) } - 1.0 / 3.0;
        let shrinkage = if is_large { zero } else { shape.if_below(one, shape.inverse(), zero) };
        Self { d, c: (d * 9.0).sqrt().inverse(), shrinkage }
    }

    #[inline(always)]
    pub fn large(d: F, c: F) -> Self {
        Self { d, c, shrinkage: d.constant(0.0) }
    }

    /// The candidate or NaN, and minus the logarithm of the factor that it still needs.
    ///
    /// The test compares an exponential with a cost. Exponentials have no memory, so what is left
    /// after paying is a fresh one, and a small shape needs no third uniform.
    #[inline(always)]
    pub fn attempt(&self, u: F, v: F) -> (F, F) {
        let [x, root, cube] = self.propose(u);
        let left = (-v + 1.0).neg_ln() - self.cost(x, cube, cube.neg_ln());
        (root.accept(left).accept(cube * self.d), left * self.shrinkage)
    }

    /// The same for a shape of any size. A shape of 1 is simply an exponential, and above 10^12 the cost is left out, since
    /// it is below 10^-10.
    #[inline(always)]
    pub fn attempt_at_any_size(&self, u: F, v: F) -> (F, F) {
        let (zero, least) = (u.constant(0.0), u.constant(LEAST_CUBED));
        // Tiny shapes have the d of shape 1 too.
        let (size, level) = (self.d + self.shrinkage, u.at_least(u.constant(LEAST_TAIL)));
        let [x, cube, exponential] = size.unless_below(
            LEAST_CUBED,
            [zero, level, u.constant(1.0)],
            #[inline(always)]
            || {
                let [x, root, cube] = self.propose(u);
                let exponential = root.accept((-v + 1.0).neg_ln());
                [
                    size.if_below(least, zero, x),
                    size.if_below(least, level, cube),
                    size.if_below(least, u.constant(1.0), exponential),
                ]
            },
        );
        let neg_ln = cube.neg_ln();
        let cost = self.d.if_below(u.constant(LARGEST_TESTED_SHAPE), self.cost(x, cube, neg_ln), zero);
        let left = exponential - cost;
        (size.if_below(least, neg_ln, left.accept(cube * self.d)), left * self.shrinkage)
    }

    /// Whether [`Self::squeeze`] gives the candidates of [`Self::attempt_at_any_size`].
    pub fn is_cubed(d: F) -> bool {
        !d.all_below(LEAST_CUBED)
    }

    /// The normal, 1 + cx and its cube.
    #[inline(always)]
    fn propose(&self, u: F) -> [F; 3] {
        let x = u.normal_quantile();
        let root = x * self.c + 1.0;
        [x, root, root * root * root]
    }

    #[inline(always)]
    fn cost(&self, x: F, cube: F, neg_ln_cube: F) -> F {
        (cube - 1.0 + neg_ln_cube) * self.d - x * x * 0.5
    }

    /// The candidate where two bounds show that `attempt` accepts it, and otherwise NaN.
    ///
    /// The exponential is at least v. With t = root − 1, the cost is 3d ∫ s³ / (1 + s) ds from 0 to t.
    /// Under the chord of 1 / (1 + s), that is at most ¾ d t⁴ (1 + t/5) / root.
    #[inline(always)]
    pub fn squeeze(&self, u: F, v: F) -> F {
        // Rounding moves the attempt's cost by less than 10^-7, even for the largest shape.
        const MARGIN: f64 = 1e-5;
        let (x, is_central) = u.central_normal_quantile();
        let t = x * self.c;
        let (root, factor) = (t + 1.0, self.d * 0.75 * (self.c * (QUANTILE_BODY_REACH / 5.0) + 1.0));
        let bound = (t * t * factor).loose_mul_add(t * t, u.constant(MARGIN));
        let candidate = bound.if_below(v * root, root * root * root * self.d, u.constant(f64::NAN));
        is_central.accept(candidate)
    }
}

/// A bound on the samples for scale 1, which rises with the shape.
pub fn largest_gamma<F: Floats>(shape: F) -> F {
    shape + shape.sqrt() * 9.0 + 57.0
}

/// A bound on the shape over such a sample, if no exponential exceeds `depth`. The cost is above d (−ln cube − 5.5).
pub fn largest_inverse_gamma(shape: f64, depth: f64) -> f64 {
    (6.0 + depth / shape.min(shape.max(1.0) - 1.0 / 3.0)).exp()
}

/// Attempts for a shape of at least 1.
pub struct Large;

impl Attempt<3, 2> for Large {
    #[inline(always)]
    fn attempt<F: Doubles>([d, c, scale]: [F; 3], [u, v]: [F; 2]) -> [F; 1] {
        [UnitGamma::large(d, c).attempt(u, v).0 * scale]
    }
}

impl Squeeze<3, 2> for Large {
    #[inline(always)]
    fn squeeze<F: Doubles>([d, c, scale]: [F; 3], [u, v]: [F; 2]) -> [F; 1] {
        [UnitGamma::large(d, c).squeeze(u, v) * scale]
    }
}

/// Attempts for a smaller one.
pub struct Small;

impl Attempt<4, 2> for Small {
    #[inline(always)]
    fn attempt<F: Doubles>([d, c, scale, shrinkage]: [F; 4], [u, v]: [F; 2]) -> [F; 1] {
        let (candidate, shrink) = UnitGamma { d, c, shrinkage }.attempt(u, v);
        let unit = candidate * (-shrink).exp();
        // Where the unit sample has underflowed, a large scale can bring it back.
        shrink.unless_below(
            SAFE_EXPONENT,
            [unit * scale],
            #[inline(always)]
            || {
                let tiny = (-shrink - candidate.neg_ln() - scale.neg_ln()).exp();
                [unit.if_below((-scale).step(-1.0, f64::MIN_POSITIVE, 0.0), tiny, unit * scale)]
            },
        )
    }
}

impl Definition for Gamma {
    const NAME: &'static str = "gamma";
    const SUMMARY: &'static str = "with a shape from 1e-100 to 1e12, and scale (1)";
    const EXAMPLES: &'static [&'static str] = &["gamma:shape=2,scale=3", "gamma:shape=0.3"];
    const FIRST_SERVES_ALL: bool = true;

    fn regime<F: Doubles>([shape, _]: [F; 2]) -> F {
        shape.step(1.0, 0.0, 1.0)
    }

    fn prepare<F: Doubles>([shape, scale]: [F; 2], regime: usize) -> List<F> {
        let UnitGamma { d, c, shrinkage } = UnitGamma::of(shape, regime == 1);
        [d, c, scale, shrinkage].into_iter().take(4 - regime).collect()
    }

    fn reach(&self, _: f64) -> f64 {
        let UnitGamma { d, c, .. } = UnitGamma::of(self.shape, false);
        d * (1.0 + 8.3 * c).powi(3) * self.scale
    }

    fn law(&self) -> Result<Law> {
        let Self { shape, scale } = *self;
        Ok(Law::positive(move |x| gamma_cdf(shape, scale, x)))
    }
}

/// Near zero the first term of the series is enough, and statrs would give 0.
pub fn gamma_cdf(shape: f64, scale: f64, value: f64) -> f64 {
    match value / scale {
        x if shape > LARGEST_EXACT_SHAPE => skewed_normal((x - shape) / shape.sqrt(), 2.0 / shape.sqrt()),
        ..1e-12 => (shape * (value.max(0.0).ln() - scale.ln()) - ln_gamma(shape + 1.0)).exp(),
        x @ ..1e9 => gamma_lr(shape.max(1e-14), x),
        _ => 1.0,
    }
}
