//! The multivariate hypergeometric distribution: each kind takes a hypergeometric part of the draws that are left.

use super::rows::{Multivariate, RowMaker};
use super::splits::{self, SHARE, Split};
use crate::Hypergeometric;
use crate::distribution::definition::{Declared, Recipe};
use crate::distribution::formula::List;
use crate::distribution::hypergeometric::Urn;
use crate::distribution::{Transform, expect_pseudo_random, resolution};
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::memory;
use crate::simd::elements::{Given, Lanes};
use crate::stream::backend::pieces::Piece;

const NAME: &str = "multivariate-hypergeometric";

/// How many items of each kind are among some that are drawn without replacement. A row takes two uniforms for each kind
/// but the last.
///
/// ```
/// use leapstream::multivariate::MultivariateHypergeometric;
/// use leapstream::{Generator, Stream};
///
/// let (hand, mut suits) = (MultivariateHypergeometric::new(&[13; 4], 13)?, [0; 4]);
/// Stream::new(Generator::PHILOX4X32, 1)?.fill_rows(&hand, &mut suits)?;
/// assert_eq!(suits.iter().sum::<u64>(), 13);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct MultivariateHypergeometric {
    draws: u64,
    splits: Vec<Kind>,
}

/// The items of a kind, and those of all later kinds.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Kind {
    own: u64,
    later: u64,
}

impl MultivariateHypergeometric {
    /// The items of each kind, up to 10^15 in all, and how many of them are drawn.
    pub fn new(items: &[u64], draws: u64) -> Result<Self> {
        let mut later = items.iter().fold(0, |sum: u64, &count| sum.saturating_add(count));
        ensure!(!items.is_empty(), InvalidParameter, "{NAME}: items must have at least one kind");
        ensure!(
            later <= 10u64.pow(15),
            InvalidParameter,
            "{NAME}: items must be counts that add up to at most 1e15"
        );
        ensure!(
            draws <= later,
            InvalidParameter,
            "{NAME}: draws must be at most the {later} items, not {draws}"
        );
        let mut splits = memory::reserved(items.len(), "the kinds")?;
        for &own in &items[..items.len() - 1] {
            later -= own;
            splits.push(Kind { own, later });
        }
        Ok(Self { draws, splits })
    }
}

impl Split for Kind {
    fn recipe() -> &'static Recipe {
        Hypergeometric::recipe()
    }

    fn parameters<'a>(self, left: Given<'a>) -> List<Given<'a>> {
        List::from_iter([Given::Same(self.own as f64), Given::Same(self.later as f64), left])
    }

    #[inline(always)]
    fn one(self, left: f64, share: [f64; SHARE], position: u64) -> f64 {
        Urn::of([self.own as f64, self.later as f64, left]).one(share, position)
    }
}

impl Multivariate<u64> for MultivariateHypergeometric {
    fn dimensions(&self) -> usize {
        self.splits.len() + 1
    }
}

impl RowMaker<u64> for MultivariateHypergeometric {
    fn fewest_rows(&self) -> usize {
        splits::ROWS_AT_ONCE
    }

    fn uniforms_per_row(&self) -> usize {
        SHARE * self.splits.len()
    }

    fn check(&self, format: &Format) -> Result<()> {
        expect_pseudo_random(format, NAME, "rejection")?;
        let admit = |&Kind { own, later }: &Kind| {
            let widest = Hypergeometric::new(own, later, self.draws.min((own + later) / 2))?;
            Transform::<u64>::admit(&widest, format).map(drop)
        };
        if resolution::serves_all_but_ranges(format) {
            Ok(())
        } else {
            self.splits.iter().try_for_each(admit)
        }
    }

    fn make(&self, lanes: Lanes, piece: Piece<'_>, out: &mut [u64]) {
        splits::make(self.draws, &self.splits, lanes, piece, out);
    }
}
