//! The von Mises distribution, by rejection from a logistic curve.
//!
//! Round the mean, the density is e^(−2κ sin²(θ/2)). The hat 1 / cosh²(βθ) covers it on the whole circle, and is drawn by
//! inversion. At least 77% of attempts are kept.
//!
//! The usual method, Best and Fisher's, takes an arc cosine. That loses the angle's digits when κ is large, and its
//! constants cancel when κ is small, so it needs other methods at both ends. This one serves every κ.

use std::f64::consts::{PI, TAU};

use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, List};
use super::law::{Integral, Law};
use super::math::coefficients::SIN_F64;
use crate::error::Result;

/// What 2π has beyond its nearest `f64`.
const TAU_REST: f64 = 2.449_293_598_294_706_4e-16;

declare! {
    /// The von Mises distribution: an angle from −π to π, with a density in proportion to e^(κ cos(θ − mean)). It is computed
    /// in `f64`.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, VonMises};
    ///
    /// let angles: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(VonMises::new(3.0, 400.0)?, 1000)?;
    /// assert!(angles.iter().all(|angle| (angle - 3.0).cos() > 0.95) && angles.iter().any(|&angle| angle < 0.0));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct VonMises {
        mean: f64 = Within(-1e15, 1e15), default 0.0;
        kappa: f64 = Within(0.0, 1e300);
    }
    /// A mean in radians, up to 10^15 in size, and a concentration from 0, which gives a uniform angle, to 10^300.
    fn new;
    fn each;
    drawn by attempt VonMises;
}

/// The hat's β. A large κ needs β² ≤ κ / 2, and a small one β² ≤ 2κ / π². Below 10^-10 the hat is flat to rounding.
fn steepness<F: Doubles>(kappa: F) -> F {
    (kappa * 0.5 * ((kappa + 1.4) / (kappa + 3.5))).sqrt().at_least(kappa.constant(1e-10))
}

impl Attempt<4, 2> for VonMises {
    #[inline(always)]
    fn attempt<F: Doubles>([mean, kappa, scale, end]: [F; 4], [u, v]: [F; 2]) -> [F; 1] {
        // This is tanh βθ. The half step makes it symmetric, and keeps it above −1.
        let y = (u * 2.0 - 1.0 + f64::EPSILON / 2.0) * end;
        let (of_fall, of_rise) = ((-y + 1.0).neg_ln_given(y), (y + 1.0).neg_ln_given(-y));
        let angle = (of_fall - of_rise) * scale;
        let turns = angle * (1.0 / TAU);
        let quarter_sine = turns * (turns * turns).polynomial(&SIN_F64);
        let square = quarter_sine * quarter_sine;
        let cost = kappa * 8.0 * square * (-square + 1.0) - (of_fall + of_rise);
        let (sum, pi) = (angle + mean, u.constant(PI));
        let wrapped = pi.if_below(sum, sum - TAU, sum.if_below(-pi, sum + TAU, sum));
        [((-v + 1.0).neg_ln() - cost).accept(wrapped)]
    }
}

impl Definition for VonMises {
    const NAME: &'static str = "von-mises";
    const SUMMARY: &'static str = "an angle from -pi to pi, round a mean (0), with concentration kappa";
    const EXAMPLES: &'static [&'static str] = &["von-mises:mean=2,kappa=1.5"];

    fn prepare<F: Doubles>([mean, kappa]: [F; 2], _: usize) -> List<F> {
        let turns = (mean * (1.0 / TAU) + 0.5).floor();
        let wrapped = turns.mul_add(mean.constant(-TAU), mean) - turns * TAU_REST;
        let steepness = steepness(kappa);
        let excess = (steepness * TAU).at_most(kappa.constant(80.0)).exp_m1();
        List::from_iter([wrapped, kappa, (steepness * 2.0).inverse(), excess / (excess + 2.0)])
    }

    fn reach(&self, _: f64) -> f64 {
        PI
    }

    fn law(&self) -> Result<Law> {
        let (origin, kappa) = (self.mean.sin().atan2(self.mean.cos()), self.kappa);
        let density = move |d: f64| (-2.0 * kappa * (d / 2.0).sin().powi(2)).exp();
        let half = Integral::new(density, 0.0, PI.min(20.0 / kappa.sqrt()));
        // The mass from the mean to a distance, which goes on growing round the circle.
        let mass_to = move |d: f64| {
            let turns = (d / TAU).round();
            turns + (half.to((d - turns * TAU).abs()) / half.total() / 2.0).copysign(d - turns * TAU)
        };
        let first = mass_to(-PI - origin);
        let cdf = move |d: f64| (mass_to(d.clamp(-PI - origin, PI - origin)) - first).clamp(0.0, 1.0);
        Ok(Law { origin, ends: [-PI, PI], ..Law::continuous(cdf) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hat_covers_the_density_at_every_concentration() {
        for kappa in (-600..600).map(|step| 1.02f64.powi(step)) {
            for angle in (1..=500).map(|step| f64::from(step) / 500.0 * PI.min(30.0 / kappa.sqrt())) {
                let ln_cosh = (2.0 * (steepness(kappa) * angle / 2.0).sinh().powi(2)).ln_1p();
                assert!(ln_cosh <= kappa * (angle / 2.0).sin().powi(2), "{kappa} {angle}");
            }
        }
    }
}
