//! The Cauchy distribution, by inversion: the tangent of a uniform angle.

use super::definition::{Definition, declare};
use super::formula::{Basis, Floats, Formula};
use super::law::Law;
use super::math::coefficients::{QUARTER_WAVE_F32, QUARTER_WAVE_F64};
use super::math::widened;
use crate::error::Result;

declare! {
    /// The Cauchy or Lorentz distribution: location + scale · tan π(u − ½). It has no mean.
    ///
    /// ```
    /// use leapstream::{Cauchy, Generator, Stream};
    ///
    /// let samples: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Cauchy::new(5.0, 2.0)?, 100_000)?;
    /// // The quartiles are one scale from the location.
    /// assert!(samples.iter().filter(|&&x| x < 3.0).count().abs_diff(25_000) < 800);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Cauchy {
        location: f64 = Finite, default 0.0;
        scale: f64 = Scale, default 1.0;
    }
    /// A finite location, and a positive scale.
    fn new;
    fn each;
    drawn by formula Cauchy;
}

/// sin(πx/2), for |x| up to 1.
#[inline(always)]
fn quarter_wave<F: Floats>(x: F) -> F {
    x * (x * x).polynomial(if x.is_single() {
        &const { widened(QUARTER_WAVE_F32) }
    } else {
        &QUARTER_WAVE_F64
    })
}

/// The cosine is the sine of the angle that is left, which keeps its digits in the tails.
impl Formula<2, 3> for Cauchy {
    const BASIS: Basis = Basis::Tails;

    #[inline(always)]
    fn sample<F: Floats>([location, scale]: [F; 2], [u, rest, centred]: [F; 3]) -> F {
        (quarter_wave(centred) / quarter_wave(u.at_most(rest) * 2.0)).mul_add(scale, location)
    }
}

impl Definition for Cauchy {
    const NAME: &'static str = "cauchy";
    const SUMMARY: &'static str = "with location (0) and scale (1), and no mean";
    const EXAMPLES: &'static [&'static str] = &["cauchy:location=-1,scale=3"];

    fn reach(&self, depth: f64) -> f64 {
        self.location.abs() + self.scale * depth.exp()
    }

    fn law(&self) -> Result<Law> {
        Ok(Law::located(self.location, self.scale, |z| 1f64.atan2(-z) / std::f64::consts::PI))
    }
}
