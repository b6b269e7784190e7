//! The multinomial distribution: each category takes a binomial part of the trials that are left.

use super::rows::{Multivariate, RowMaker};
use crate::distribution::binomial::Binomial;
use crate::distribution::categorical::expect_weights;
use crate::distribution::definition::Declared;
use crate::distribution::expect_pseudo_random;
use crate::distribution::inputs::Places;
use crate::distribution::sample::from_f64;
use crate::distribution::{Transform, resolution};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::memory;
use crate::simd::elements::{Columns, Draws, Given, Lanes};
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
    splits: Vec<Split>,
}

/// How the trials that are left divide between a category and all later ones.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Split {
    /// The chance of the less likely side, which a chance near 1 could not tell.
    rarer: f64,
    is_own_side: bool,
}

impl Multinomial {
    /// Up to 10^15 trials, and a weight for each category. Weights are finite, not negative and not all zero,
    /// and need not add up to 1.
    pub fn new(n: u64, weights: &[f64]) -> Result<Self> {
        ensure!(n <= 10u64.pow(15), InvalidParameter, "multinomial: n must be from 0 to 1e15");
        expect_weights("multinomial", weights)?;
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        ensure!(heaviest > 0.0, InvalidParameter, "multinomial: there must be a weight above zero");
        let (mut later, mut splits) = (0.0, memory::reserved(weights.len(), "the categories")?);
        for own in weights.iter().rev().map(|weight| weight / heaviest) {
            let least = own.min(later);
            splits.push(Split {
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

impl Multivariate<u64> for Multinomial {
    fn dimensions(&self) -> usize {
        self.splits.len() + 1
    }
}

impl RowMaker<u64> for Multinomial {
    fn uniforms_per_row(&self) -> usize {
        2 * self.splits.len()
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, "multinomial", "rejection")?;
        if resolution::serves_all_but_ranges(format) {
            return Ok(());
        }
        let admit =
            |split: &Split| Transform::<u64>::admit(&Binomial::new(self.n, split.rarer)?, format).map(drop);
        self.splits.iter().try_for_each(admit)
    }

    /// Each row has a lane.
    fn make(&self, lanes: Lanes, Piece { elements, uniforms, positions }: Piece<'_>, out: &mut [u64]) {
        let (size, mut left) = (self.dimensions(), vec![self.n as f64; elements.len()]);
        let mut counts = vec![0.0; left.len()];
        for (category, split) in self.splits.iter().enumerate() {
            lanes.attempt_all(
                Draws {
                    recipe: Binomial::recipe(),
                    parameters: &Columns::new(
                        left.len(),
                        [Given::Own(left[..].into()), Given::Same(split.rarer)],
                    ),
                    uniforms: &uniforms[2 * category..],
                    stride: Some(self.uniforms_per_row()),
                    places: Places::InOrder(positions.after(2 * category as u64)),
                },
                &mut counts,
            );
            for ((&count, left), row) in counts.iter().zip(&mut left).zip(out.chunks_mut(size)) {
                let own = if split.is_own_side { count } else { *left - count };
                (row[category], *left) = (from_f64(own), *left - own);
            }
        }
        out.chunks_mut(size).zip(left).for_each(|(row, left)| row[size - 1] = from_f64(left));
    }
}
