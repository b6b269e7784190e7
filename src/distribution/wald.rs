//! The Wald distribution, or inverse Gaussian, as one of the two roots of a quadratic.
//!
//! For a sample x, shape · (x − mean)² / (mean² x) is the square of a standard normal z. Its roots are mean / r² and
//! mean · r², where r = t + √(1 + t²) and t = |z| √(mean / 4 shape). The larger is taken with the chance 1 / (1 + r²).
//! Written so, neither root cancels. The paper's form of the smaller one is negative once the mean is 10^7 shapes.
//!
//! Michael, Schucany and Haas, "Generating random variates using transformations with multiple roots" (1976).

use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, List};
use super::law::{Law, mills_ratio, normal_density, standard_normal};
use crate::error::Result;

declare! {
    /// The Wald distribution, or inverse Gaussian: the time at which a Brownian motion with drift first reaches a level.
    /// It is computed in `f64`.
    ///
    /// ```
    /// use leapstream::{Generator, Stream, Wald};
    ///
    /// let times: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(Wald::new(3.0, 2.0)?, 100_000)?;
    /// assert!((times.iter().sum::<f64>() / 1e5 - 3.0).abs() < 0.06);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Wald {
        mean: f64 = Within(1e-100, 1e100);
        shape: f64 = Within(1e-100, 1e100);
    }
    /// A mean and a shape from 10^-100 to 10^100. The variance is mean³ / shape.
    fn new;
    fn each;
    drawn by attempt Wald;
}

impl Attempt<2, 2> for Wald {
    const REJECTS: bool = false;
    const MIXING: Option<&str> = Some("a random choice between two roots");

    #[inline(always)]
    fn attempt<F: Doubles>([mean, spread]: [F; 2], [u, v]: [F; 2]) -> [F; 1] {
        let t = u.normal_quantile().abs() * spread;
        let r = t + (t * t + 1.0).sqrt();
        let square = r * r;
        [((-v + 1.0) * (square + 1.0)).if_below(u.constant(1.0), mean * square, mean / square)]
    }
}

impl Definition for Wald {
    const NAME: &'static str = "wald";
    const SUMMARY: &'static str = "the inverse Gaussian, with a mean and a shape from 1e-100 to 1e100";
    const EXAMPLES: &'static [&'static str] = &["wald:mean=3,shape=2"];

    fn prepare<F: Doubles>([mean, shape]: [F; 2], _: usize) -> List<F> {
        List::from_iter([mean, (mean / shape).sqrt() * 0.5])
    }

    /// No uniform is close enough to 1 to pick a root that is rarer than e^−depth.
    fn reach(&self, depth: f64) -> f64 {
        self.mean * (1.0 + 8.3 * (self.mean / self.shape).sqrt()).powi(2).min(depth.exp())
    }

    fn law(&self) -> Result<Law> {
        let Self { mean, shape } = *self;
        let cdf = move |x: f64| {
            let x = x.clamp(1e-200, 1e200);
            let [below, above] = [x - mean, x + mean].map(|sum| (shape / x).sqrt() * (sum / mean));
            // The second term is e^(2 shape / mean) Φ(−above), whose factors would overflow and underflow.
            standard_normal(below) + normal_density(below) * mills_ratio(above)
        };
        let spread = (mean / shape).sqrt();
        Ok(Law { roughness: (spread < 1e-3).then_some((4.0, spread)), ..Law::positive(cdf) })
    }
}
