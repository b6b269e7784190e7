//! The gamma distribution, by rejection from a cubed normal.
//!
//! For a shape of at least 1, let d = shape − ⅓ and c = 1 / √(9d). An attempt takes a standard normal x,
//! and proposes d · (1 + cx)³. It is kept if a standard exponential exceeds the *cost*
//! d (cube − 1 − ln cube) − x² / 2, which is small, so at least 95% are. A smaller shape is drawn as
//! shape + 1, and then shrunk by a random factor.
//!
//! Marsaglia and Tsang, "A simple method for generating gamma variables" (2000). Here the normal comes by
//! inversion, so that an attempt takes exactly two uniforms.

use std::ops::RangeInclusive;

use super::floats::Floats;
use super::inputs::{Inputs, Share};
use super::math::quantile::QUANTILE_BODY_REACH;
use super::rejection::{Rejection, expect_pseudo_random};
use super::sample::Real;
use super::{Named, Transform, expect_in_range, expect_positive, fingerprint};
use crate::error::{Result, ensure};
use crate::generator::format::{BELOW_ONE, Format};
use crate::syntax::Parameters;

/// Candidates lie from e^-112 to e^28, so with a factor up to e^± this they stay normal numbers.
pub const SAFE_EXPONENT: f64 = 590.0;

/// The gamma distribution, by Marsaglia and Tsang's method (2000), computed in `f64`.
///
/// ```
/// use leapstream::{Gamma, Generator, Stream};
///
/// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Gamma::new(2.0, 3.0)?, 100_000)?;
/// assert!((samples.iter().sum::<f64>() / 1e5 - 6.0).abs() < 0.1);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gamma {
    pub(crate) unit: UnitGamma,
    pub(crate) scale: f64,
}

/// Scale 1. A shape below 1 is drawn as shape + 1, times e^(−E/shape) for an exponential E.
///
/// Each lane can have its own shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnitGamma<F = f64> {
    pub shape: F,
    /// The paper's constants, as at the top of this file.
    d: F,
    c: F,
    /// 1/shape if the shape is below 1, and otherwise 0.
    shrinkage: F,
    /// Whether any lane's shape is below 1.
    pub shrinks: bool,
}

/// Above these, rounding would show in the acceptance test.
pub const SHAPES: RangeInclusive<f64> = 1e-100..=1e12;

impl UnitGamma {
    pub fn new(owner: &str, name: &str, shape: f64) -> Result<Self> {
        ensure!(
            SHAPES.contains(&shape),
            InvalidParameter,
            "{owner}: {name} must be from 1e-100 to 1e12, not {shape:?}"
        );
        Ok(Self::of(shape))
    }

    /// The same shape in every lane.
    #[inline(always)]
    pub fn spread<F: Floats>(&self, lanes: F) -> UnitGamma<F> {
        UnitGamma {
            shape: lanes.constant(self.shape),
            d: lanes.constant(self.d),
            c: lanes.constant(self.c),
            shrinkage: lanes.constant(self.shrinkage),
            shrinks: self.shrinks,
        }
    }
}

impl<F: Floats> UnitGamma<F> {
    #[inline(always)]
    pub fn of(shape: F) -> Self {
        let (zero, one) = (shape.constant(0.0), shape.constant(1.0));
        let d = shape.if_below(one, shape + 1.0, shape) - 1.0 / 3.0;
        let shrinks = !(-shape).all_below(-BELOW_ONE);
        let shrinkage = if shrinks { shape.if_below(one, one / shape, zero) } else { zero };
        Self { shape, d, c: one / (d * 9.0).sqrt(), shrinkage, shrinks }
    }

    /// The candidate or NaN, and minus the logarithm of the factor that it still needs.
    ///
    /// The test compares an exponential with a cost. Exponentials have no memory, so what is left
    /// after paying is a fresh one, and a small shape needs no third uniform.
    #[inline(always)]
    pub fn attempt(&self, u: F, v: F) -> (F, F) {
        let x = u.normal_quantile();
        let root = x * self.c + 1.0;
        let cube = root * root * root;
        let cost = (cube - 1.0 + cube.neg_ln()) * self.d - x * x * 0.5;
        let left = (-v + 1.0).neg_ln() - cost;
        (root.accept(left).accept(cube * self.d), left * self.shrinkage)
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

    /// The sample of an attempt with this scale, or NaN, given what `attempt` returned.
    #[inline(always)]
    pub fn scaled(&self, (candidate, shrink): (F, F), scale: F) -> F {
        if !self.shrinks {
            return candidate * scale;
        }
        let unit = candidate * (-shrink).exp();
        if shrink.all_below(SAFE_EXPONENT) {
            return unit * scale;
        }
        // Where the unit sample has underflowed, a large scale can bring it back.
        let tiny = (-shrink - candidate.neg_ln() - scale.neg_ln()).exp();
        let least =
            scale.constant(1.0).if_below(scale, scale.constant(f64::MIN_POSITIVE), scale.constant(0.0));
        unit.if_below(least, tiny, unit * scale)
    }
}

impl Gamma {
    /// A shape from 10^-100 to 10^12, and a positive scale. The mean is their product.
    pub fn new(shape: f64, scale: f64) -> Result<Self> {
        expect_positive(Self::NAME, "scale", scale)?;
        Ok(Self { unit: UnitGamma::new(Self::NAME, "shape", shape)?, scale })
    }

    pub(super) fn check_as<T: Real>(&self, owner: &str, format: &Format) -> Result<()> {
        expect_pseudo_random(format, owner, "rejection")?;
        expect_in_range::<T>(owner, self.unit.d * (1.0 + 8.3 * self.unit.c).powi(3) * self.scale)
    }
}

impl Named for Gamma {
    const NAME: &'static str = "gamma";
    const KEYS: &'static [&'static str] = &["shape", "scale"];
    const SUMMARY: &'static str = "with a shape from 1e-100 to 1e12, and scale (1)";
    const EXAMPLES: &'static [&'static str] = &["gamma:shape=2,scale=3", "gamma:shape=0.3"];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(parameters.real("shape")?, parameters.real_or("scale", 1.0)?)
    }
}

impl Rejection<2, 1> for Gamma {
    #[inline(always)]
    fn attempt<F: Floats>(&self, [u, v]: [F; 2], []: [F; 0]) -> [F; 1] {
        let unit = self.unit.spread(u);
        [unit.scaled(unit.attempt(u, v), u.constant(self.scale))]
    }

    fn has_squeeze(&self) -> bool {
        !self.unit.shrinks
    }

    #[inline(always)]
    fn squeeze<F: Floats>(&self, [u, v]: [F; 2], []: [F; 0]) -> [F; 1] {
        [self.unit.spread(u).squeeze(u, v) * self.scale]
    }
}

impl<T: Real> Transform<T> for Gamma {
    fn share(&self) -> Share {
        Self::SHARE
    }

    fn check(&self, format: &Format) -> Result<()> {
        self.check_as::<T>(Self::NAME, format)
    }

    fn retries(&self) -> bool {
        true
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples[0] = T::from_f64(self.first_accepted(inputs)[0]);
    }

    fn fingerprint(&self) -> u64 {
        fingerprint(Self::NAME, &[self.unit.shape, self.scale])
    }
}
