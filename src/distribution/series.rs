//! Poisson and binomial counts with a small mean, by inversion.
//!
//! Each chance is the one before times a simple ratio. The sums of the chances are *thresholds*, and the
//! sample is the number of them at or below a uniform. They end where chances stop adding to the sum,
//! so even the largest uniform gets a value at once.

use super::counting::SeriesRoom;
use super::formula::{Attempt, Doubles, List};

/// No series with a mean below 10 has more thresholds.
pub const MOST_THRESHOLDS: usize = 48;

#[derive(Clone, Copy)]
pub struct Series<F> {
    chance_of_zero: F,
    /// A Poisson's mean, or the odds of a binomial's success.
    factor: F,
    trials: Option<F>,
}

impl<F: Doubles> Series<F> {
    pub fn poisson(mean: F) -> Self {
        Self { chance_of_zero: (-mean).exp(), factor: mean, trials: None }
    }

    /// For p up to ½.
    pub fn binomial(trials: F, p: F) -> Self {
        Self {
            chance_of_zero: (-trials * p.neg_ln_of_rest()).exp(),
            factor: p / (-p + 1.0),
            trials: Some(trials),
        }
    }

    pub fn constants(&self) -> List<F> {
        [self.chance_of_zero, self.factor].into_iter().chain(self.trials).collect()
    }

    /// The chance of a count, over that of the one before.
    #[inline(always)]
    fn ratio_at(&self, count: F) -> F {
        match self.trials {
            None => self.factor / count,
            Some(trials) => (trials + 1.0 - count) / count * self.factor,
        }
    }

    /// The number of thresholds at or below `u`.
    #[inline(always)]
    fn count(&self, u: F) -> F {
        let [count, ..] = F::repeat(
            [u.constant(0.0), self.chance_of_zero, self.chance_of_zero],
            MOST_THRESHOLDS as u8,
            #[inline(always)]
            |[count, chance, sum], step| {
                let chance = chance * self.ratio_at(step);
                let next = sum + chance;
                [u.if_below(sum, count, sum.if_below(next, step, count)), chance, next]
            },
            #[inline(always)]
            |[_, _, sum]| u - sum,
        );
        count
    }
}

pub struct PoissonSeries;

impl Attempt<2, 1> for PoissonSeries {
    const REJECTS: bool = false;

    #[inline(always)]
    fn attempt<F: Doubles>([chance_of_zero, factor]: [F; 2], [u]: [F; 1]) -> [F; 1] {
        [Series { chance_of_zero, factor, trials: None }.count(u)]
    }
}

/// The last two constants take the count to the sample.
pub struct BinomialSeries;

impl Attempt<5, 1> for BinomialSeries {
    const REJECTS: bool = false;

    #[inline(always)]
    fn attempt<F: Doubles>([chance_of_zero, factor, trials, sign, offset]: [F; 5], [u]: [F; 1]) -> [F; 1] {
        [Series { chance_of_zero, factor, trials: Some(trials) }.count(u).loose_mul_add(sign, offset)]
    }
}

impl Series<f64> {
    /// The thresholds, written to the start of `room`.
    pub fn thresholds<'a>(&self, room: &'a mut SeriesRoom) -> &'a [f64] {
        let (mut chance, mut sum, mut length) = (self.chance_of_zero, self.chance_of_zero, 0);
        for (slot, count) in room.iter_mut().zip(1u8..) {
            chance *= self.ratio_at(count.into());
            if sum + chance == sum {
                break;
            }
            (*slot, sum, length) = (sum, sum + chance, length + 1);
        }
        &room[..length]
    }
}
