//! The multinomial distribution: each category takes a binomial part of the trials that are left.

use super::rows::{Multivariate, RowMaker};
use super::splits::{self, SHARE, Split};
use crate::distribution::binomial::Binomial;
use crate::distribution::categorical::expect_weights;
use crate::distribution::counting::LEAST_HAT_MEAN;
use crate::distribution::definition::{Declared, Recipe};
use crate::distribution::expect_pseudo_random;
use crate::distribution::formula::List;
use crate::distribution::hat::Hat;
use crate::distribution::series::Series;
use crate::distribution::{Transform, resolution};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::memory;
use crate::simd::elements::{Given, Lanes};
use crate::stream::backend::pieces::Piece;

/// How many of n trials fall in each category. A row takes two uniforms for each category but the last.
///
/// ```
/// use leapstream::multivariate::Multinomial;
/// use leapstream::{Generator, Stream};
///
/// let mut faces = [0; 6];
/// Stream::new(Generator::PHILOX4X32, 1)?.fill_rows(&Multinomial::new(600, &[1.0; 6])?, &mut faces)?;
/// assert_eq!(faces.iter().sum::<u64>(), 600);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Multinomial {
    n: u64,
    /// One for each category but the last.
    splits: Vec<Category>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Category {
    /// The chance of the less likely side, which a chance near 1 could not tell.
    rarer: f64,
    is_own_side: bool,
}

impl Multinomial {
    /// Up to 10^15 trials, and a weight for each category. Weights are finite, not negative and not all zero,
    /// and need not add up to 1.
    pub fn new(n: u64, weights: &[f64]) -> Result<Self> {
        ensure!(n <= 10u64.pow(15), InvalidParameter, "multinomial: n must be from 0 to 1e15");
        let heaviest = expect_weights("multinomial", weights)?;
        ensure!(heaviest > 0.0, InvalidParameter, "multinomial: there must be a weight above zero");
        let (mut later, mut splits) = (0.0, memory::reserved(weights.len(), "the categories")?);
        for own in weights.iter().rev().map(|weight| weight / heaviest) {
            let least = own.min(later);
            splits.push(Category {
                rarer: if least > 0.0 { least / (own + later) } else { 0.0 },
                is_own_side: own <= later,
            });
            later += own;
        }
        splits.reverse();
        splits.pop();
        Ok(Self { n, splits })
    }
}

impl Split for Category {
    fn recipe() -> &'static Recipe {
        Binomial::recipe()
    }

    fn parameters<'a>(self, left: Given<'a>) -> List<Given<'a>> {
        List::from_iter([left, Given::Same(self.rarer)])
    }

    #[inline(always)]
    fn own(self, left: f64, count: f64) -> f64 {
        if self.is_own_side { count } else { left - count }
    }

    #[inline(always)]
    fn one(self, left: f64, share @ [u, _]: [f64; SHARE], position: u64) -> f64 {
        match left * self.rarer {
            // The chance of 0 is at least 1 − mean.
            mean if u + mean < 1.0 - 1e-9 => 0.0,
            ..LEAST_HAT_MEAN => Series::binomial(left, self.rarer).count(u),
            _ => Hat::one_binomial(left, self.rarer, share, position),
        }
    }
}

impl Multivariate<u64> for Multinomial {
    fn dimensions(&self) -> usize {
        self.splits.len() + 1
    }
}

impl RowMaker<u64> for Multinomial {
    fn fewest_rows(&self) -> usize {
        splits::ROWS_AT_ONCE
    }

    fn uniforms_per_row(&self) -> usize {
        SHARE * self.splits.len()
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, "multinomial", "rejection")?;
        if resolution::serves_all_but_ranges(format) {
            return Ok(());
        }
        let admit = |split: &Category| {
            Transform::<u64>::admit(&Binomial::new(self.n, split.rarer)?, format).map(drop)
        };
        self.splits.iter().try_for_each(admit)
    }

    fn make(&self, lanes: Lanes, piece: Piece<'_>, out: &mut [u64]) {
        splits::make(self.n, &self.splits, lanes, piece, out);
    }
}
