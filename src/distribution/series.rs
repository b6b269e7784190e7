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

    /// The number of thresholds at or below `u`, or NaN where it is above the sum of all the chances, which is rare.
    /// All lanes walk on until the last has found a higher one.
    #[inline(always)]
    pub fn quick_count(&self, u: F) -> F {
        let (mut count, mut chance, mut sum) = (u.constant(0.0), self.chance_of_zero, self.chance_of_zero);
        for first in (1..=MOST_THRESHOLDS as u8).step_by(2) {
            for step in [first, first + 1] {
                let step = u.constant(step.into());
                (count, chance) = (u.if_below(sum, count, step), chance * self.ratio_at(step));
                sum = sum + chance;
            }
            if (u - sum).all_below(0.0) {
                break;
            }
        }
        (sum - u).accept(count)
    }
}

impl Series {
    /// The number of thresholds at or below `u`.
    pub fn count(&self, u: f64) -> f64 {
        self.sums().take_while(|&threshold| threshold <= u).count() as f64
    }

    /// The thresholds, written to the start of `room`.
    pub fn thresholds<'a>(&self, room: &'a mut [f64; MOST_THRESHOLDS]) -> &'a [f64] {
        let length = room.iter_mut().zip(self.sums()).map(|(slot, threshold)| *slot = threshold).count();
        &room[..length]
    }

    fn sums(&self) -> impl Iterator<Item = f64> {
        let (mut chance, mut sum) = (self.chance_of_zero, self.chance_of_zero);
        (1u32..).map_while(move |count| {
            let threshold = sum;
            chance *= self.ratio_at(count.into());
            sum += chance;
            (sum != threshold).then_some(threshold)
        })
    }
}
