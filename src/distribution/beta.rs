//! The beta distribution.

use statrs::function::beta::{beta_reg, ln_beta};

use super::definition::{Definition, declare};
use super::formula::{Attempt, Doubles, List, Squeeze};
use super::gamma::{SAFE_EXPONENT, SHAPES, UnitGamma, gamma_cdf};
use super::law::Law;
use crate::error::{Result, ensure};

/// The continued fraction of the incomplete beta function converges up to here.
pub const LARGEST_BETA_SHAPE: f64 = 1e4;
/// With one shape above this, that fraction loses digits, and the beta law is a gamma's to about 10^-7.
pub const GAMMA_LIKE_BETA_SHAPE: f64 = 1e8;
/// Beta samplers divide by a sum, which loses the last digits of a value this close to 1.
const BETA_BLURRED_FROM: f64 = 1.0 - 1.0 / (1u64 << 37) as f64;

declare! {
    /// The beta distribution: X / (X + Y) for two gamma variables, computed in `f64`.
    ///
    /// ```
    /// use leapstream::{Beta, Generator, Stream};
    ///
    /// let shares: Vec<f32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Beta::new(2.0, 5.0)?, 100)?;
    /// assert!(shares.iter().all(|share| (0.0..=1.0).contains(share)));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub struct Beta {
        a or alpha: f64 = SHAPES;
        b or beta: f64 = SHAPES;
    }
    /// Two shapes from 10^-100 to 10^12. The mean is a / (a + b).
    fn new;
    fn each;
    drawn by attempt Small, Large;
}

/// Attempts for two shapes of at least 1.
pub struct Large;

impl Attempt<4, 4> for Large {
    #[inline(always)]
    fn attempt<F: Doubles>([d_a, c_a, d_b, c_b]: [F; 4], [u, v, s, t]: [F; 4]) -> [F; 1] {
        let (x, y) = (UnitGamma::large(d_a, c_a).attempt(u, v).0, UnitGamma::large(d_b, c_b).attempt(s, t).0);
        [x / (x + y)]
    }
}

impl Squeeze<4, 4> for Large {
    #[inline(always)]
    fn squeeze<F: Doubles>([d_a, c_a, d_b, c_b]: [F; 4], [u, v, s, t]: [F; 4]) -> [F; 1] {
        let (x, y) = (UnitGamma::large(d_a, c_a).squeeze(u, v), UnitGamma::large(d_b, c_b).squeeze(s, t));
        [x / (x + y)]
    }
}

/// Attempts for any shapes. The small ones' factors are divided as logarithms, since both could underflow.
pub struct Small;

impl Attempt<6, 4> for Small {
    #[inline(always)]
    fn attempt<F: Doubles>([d_a, c_a, d_b, c_b, of_a, of_b]: [F; 6], [u, v, s, t]: [F; 4]) -> [F; 1] {
        let (x, x_shrink) = UnitGamma { d: d_a, c: c_a, shrinkage: of_a }.attempt(u, v);
        let (y, y_shrink) = UnitGamma { d: d_b, c: c_b, shrinkage: of_b }.attempt(s, t);
        let gap = x_shrink - y_shrink;
        let scaled_y = y * gap.exp();
        let share = x / (x + scaled_y);
        // Where y overflows, the share can still be above zero, and x no longer counts in the sum.
        gap.unless_below(
            SAFE_EXPONENT,
            [share],
            #[inline(always)]
            || [x.constant(f64::MAX).if_below(scaled_y, x.accept((-gap - (x / y).neg_ln()).exp()), share)],
        )
    }
}

impl Definition for Beta {
    const NAME: &'static str = "beta";
    const SUMMARY: &'static str = "with shapes a or alpha and b or beta, from 1e-100 to 1e12";
    const EXAMPLES: &'static [&'static str] = &["beta:a=2,b=5", "beta:a=0.4,b=0.7"];
    const FIRST_SERVES_ALL: bool = true;

    fn regime<F: Doubles>([a, b]: [F; 2]) -> F {
        a.at_most(b).step(1.0, 0.0, 1.0)
    }

    fn prepare<F: Doubles>(shapes: [F; 2], regime: usize) -> List<F> {
        let [a, b] = shapes.map(|shape| UnitGamma::of(shape, regime == 1));
        [a.d, a.c, b.d, b.c, a.shrinkage, b.shrinkage].into_iter().take(6 - 2 * regime).collect()
    }

    fn reach(&self, _: f64) -> f64 {
        1.0
    }

    fn law(&self) -> Result<Law> {
        let Self { a, b } = *self;
        ensure!(
            a.min(b) <= LARGEST_BETA_SHAPE,
            Unsupported,
            "beta's law is available only with a shape up to 1e4"
        );
        Ok(Law {
            ends: [0.0, 1.0],
            roughness: (b >= 1.0 && a > 1e3 * b).then(|| (1.0, b.sqrt() / a)),
            blurred_from: if b < 1.0 { BETA_BLURRED_FROM } else { f64::INFINITY },
            ..Law::continuous(move |x| beta_cdf(a, b, x))
        })
    }
}

pub fn beta_cdf(a: f64, b: f64, x: f64) -> f64 {
    match x {
        _ if x.is_nan() || x >= 1.0 => 1.0,
        _ if x > 0.5 => 1.0 - beta_cdf(b, a, 1.0 - x),
        _ if b > GAMMA_LIKE_BETA_SHAPE => gamma_cdf(a, 1.0 / (b + (a - 1.0) / 2.0), -(-x).ln_1p()),
        _ if x * b.max(1.0) < 1e-12 => (a * x.max(0.0).ln() - a.ln() - ln_beta(a, b)).exp(),
        _ => beta_reg(a, b, x),
    }
}
