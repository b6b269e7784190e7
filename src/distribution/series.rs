//! Poisson, binomial and hypergeometric counts with a small mean, by inversion.
//!
//! Each chance is the one before times a simple ratio. The sums of the chances are *thresholds*, and the
//! sample is the number of them at or below a uniform. They end where chances stop adding to the sum,
//! so even the largest uniform gets a value at once.

use super::counting::SeriesRoom;
use super::formula::{Attempt, Doubles, List};
use super::hat::stirling_error;
use super::hypergeometric::Urn;

/// No series with a mean below 10 has more thresholds.
pub const MOST_THRESHOLDS: usize = 48;

#[derive(Clone, Copy)]
pub struct Series<F> {
    chance_of_zero: F,
    ratios: Ratios<F>,
}

#[derive(Clone, Copy)]
enum Ratios<F> {
    Poisson { mean: F },
    Binomial { odds: F, trials: F },
    Urn { shorter: F, longer: F, outside: F },
}

impl<F: Doubles> Series<F> {
    #[inline(always)]
    pub fn poisson(mean: F) -> Self {
        Self { chance_of_zero: (-mean).exp(), ratios: Ratios::Poisson { mean } }
    }

    /// For p up to ½.
    #[inline(always)]
    pub fn binomial(trials: F, p: F) -> Self {
        let ratios = Ratios::Binomial { odds: p / (-p + 1.0), trials };
        Self { chance_of_zero: (-trials * p.neg_ln_of_rest()).exp(), ratios }
    }

    /// The chance of 0 is Γ(a) Γ(b) / Γ(c) Γ(d). In Stirling's formula their large terms pair up, so that none cancels.
    #[inline(always)]
    pub fn urn(urn @ Urn { shorter, longer, total, .. }: Urn<F>) -> Self {
        let (c, d) = (total + 1.0, urn.outside() + 1.0);
        let (a, b, inverse) = (c - shorter, c - longer, c.inverse());
        let neg_ln_rest = |part: F| (-part + 1.0).neg_ln_given(part);
        let leading = (d - 0.5) * neg_ln_rest(-(shorter * longer * inverse / d))
            + longer * neg_ln_rest(shorter * inverse)
            + shorter * neg_ln_rest(longer * inverse);
        let errors = stirling_error(a) + stirling_error(b) - stirling_error(c) - stirling_error(d);
        let ratios = Ratios::Urn { shorter, longer, outside: urn.outside() };
        Self { chance_of_zero: (errors - leading).exp(), ratios }
    }

    pub fn constants(&self) -> List<F> {
        match self.ratios {
            Ratios::Poisson { mean } => List::from_iter([self.chance_of_zero, mean]),
            Ratios::Binomial { odds, trials } => List::from_iter([self.chance_of_zero, odds, trials]),
            Ratios::Urn { shorter, longer, outside } => {
                List::from_iter([self.chance_of_zero, shorter, longer, outside])
            }
        }
    }

    /// The chance of a count, over that of the one before.
    #[inline(always)]
    fn ratio_at(&self, count: F) -> F {
        match self.ratios {
            Ratios::Poisson { mean } => mean / count,
            Ratios::Binomial { odds, trials } => (trials + 1.0 - count) / count * odds,
            Ratios::Urn { shorter, longer, outside } => {
                (shorter + 1.0 - count) * (longer + 1.0 - count) / ((outside + count) * count)
            }
        }
    }

    /// The number of thresholds at or below `u`.
    #[inline(always)]
    pub fn count(&self, u: F) -> F {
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
    fn attempt<F: Doubles>([chance_of_zero, mean]: [F; 2], [u]: [F; 1]) -> [F; 1] {
        [Series { chance_of_zero, ratios: Ratios::Poisson { mean } }.count(u)]
    }
}

/// The last two constants take the count to the sample.
pub struct BinomialSeries;

impl Attempt<5, 1> for BinomialSeries {
    const REJECTS: bool = false;

    #[inline(always)]
    fn attempt<F: Doubles>([chance_of_zero, odds, trials, sign, offset]: [F; 5], [u]: [F; 1]) -> [F; 1] {
        [Series { chance_of_zero, ratios: Ratios::Binomial { odds, trials } }
            .count(u)
            .loose_mul_add(sign, offset)]
    }
}

pub struct UrnSeries;

impl Attempt<6, 1> for UrnSeries {
    const REJECTS: bool = false;

    #[inline(always)]
    fn attempt<F: Doubles>(
        [chance_of_zero, shorter, longer, outside, sign, offset]: [F; 6],
        [u]: [F; 1],
    ) -> [F; 1] {
        let series = Series { chance_of_zero, ratios: Ratios::Urn { shorter, longer, outside } };
        [series.count(u).loose_mul_add(sign, offset)]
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
