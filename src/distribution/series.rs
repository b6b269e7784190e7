//! Poisson and binomial counts with a small mean, by inversion.
//!
//! Each chance is the one before times a simple ratio. The sums of the chances are *thresholds*, and the
//! sample is the number of them at or below a uniform. They end where chances stop adding to the sum,
//! so even the largest uniform gets a value at once.

use super::floats::Floats;

/// No series with a mean below 10 has more thresholds.
pub const MOST_THRESHOLDS: usize = 48;

/// Each lane can have its own parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Series<F = f64> {
    chance_of_zero: F,
    /// A Poisson's mean, or the odds of a binomial's success.
    factor: F,
    pub trials: Option<F>,
}

impl<F: Floats> Series<F> {
    #[inline(always)]
    pub fn poisson(mean: F) -> Self {
        Self { chance_of_zero: (-mean).exp(), factor: mean, trials: None }
    }

    /// For p up to ½.
    #[inline(always)]
    pub fn binomial(trials: F, p: F) -> Self {
        Self {
            chance_of_zero: (-trials * p.neg_ln_of_rest()).exp(),
            factor: p / (-p + 1.0),
            trials: Some(trials),
        }
    }

    /// The chance of a count, over that of the one before.
    #[inline(always)]
    fn ratio_at(&self, count: F) -> F {
        match self.trials {
            None => self.factor / count,
            Some(trials) => (trials - count + 1.0) / count * self.factor,
        }
    }

    /// The number of thresholds at or below `u`. All lanes walk on until the last has stopped.
    #[inline(always)]
    pub fn count(&self, u: F) -> F {
        let (zero, mut walks) = (u.constant(0.0), u.constant(1.0));
        let (mut count, mut step, mut chance, mut sum) =
            (zero, zero, self.chance_of_zero, self.chance_of_zero);
        while !walks.all_below(1.0) {
            step = step + 1.0;
            chance = chance * self.ratio_at(step);
            walks = sum.if_below(sum + chance, u.if_below(sum, zero, walks), zero);
            (count, sum) = (count + walks, sum + chance);
        }
        count
    }
}

impl Series {
    /// The thresholds, written to the start of `room`.
    pub fn thresholds<'a>(&self, room: &'a mut [f64; MOST_THRESHOLDS]) -> &'a [f64] {
        let (mut length, mut chance, mut sum) = (0, self.chance_of_zero, self.chance_of_zero);
        loop {
            chance *= self.ratio_at(length as f64 + 1.0);
            if sum + chance == sum {
                return &room[..length];
            }
            room[length] = sum;
            (length, sum) = (length + 1, sum + chance);
        }
    }
}
