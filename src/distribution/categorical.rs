//! A choice among categories by weight.

use super::Named;
use super::counting::{Counted, Counting, Method, Table};
use super::resolution::Detail;
use crate::error::{Result, ensure};
use crate::memory;
use crate::syntax::Parameters;

const MOST_CATEGORIES: usize = 1 << 22;

/// An index from 0, with a chance in proportion to its weight, by inversion of an `f64` uniform.
///
/// ```
/// use leapstream::{Categorical, Generator, Stream};
///
/// let choices: Vec<u32> = Stream::new(Generator::PHILOX4X32, 1)?.take(Categorical::new(&[1.0, 0.0, 3.0])?, 100)?;
/// assert!(choices.iter().all(|&choice| choice == 0 || choice == 2));
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Categorical {
    counting: Counting,
}

pub fn expect_weights(owner: &str, weights: &[f64]) -> Result<()> {
    for (index, weight) in weights.iter().enumerate() {
        ensure!(
            weight.is_finite() && *weight >= 0.0,
            InvalidParameter,
            "{owner}: weight {index} must be finite and not negative, but is {weight}"
        );
    }
    Ok(())
}

impl Categorical {
    /// Up to 2^22 finite weights that are not negative, and not all zero.
    pub fn new(weights: &[f64]) -> Result<Self> {
        ensure!(
            (1..=MOST_CATEGORIES).contains(&weights.len()),
            InvalidParameter,
            "categorical: there must be from 1 to 2^22 weights"
        );
        expect_weights(Self::NAME, weights)?;
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        ensure!(heaviest > 0.0, InvalidParameter, "categorical: all the weights are zero");
        memory::expect::<[f64; 4]>(weights.len(), "the table of categories")?;
        let add = |sum: &mut f64, weight: &f64| {
            *sum += weight / heaviest;
            Some(*sum)
        };
        let mut sums: Vec<f64> = weights.iter().scan(0.0, add).collect();
        let total = sums.pop().unwrap_or(1.0);
        let detail = Detail::of_chances(weights.iter().map(|weight| weight / heaviest / total));
        let method = Method::Table(Table::new(sums.into_iter().map(|sum| sum / total).collect()));
        Ok(Self {
            counting: Counting { method, largest: weights.len() as u64 - 1, is_mirrored: false, detail },
        })
    }
}

impl Counted for Categorical {
    fn counting(&self) -> &Counting {
        &self.counting
    }
}

impl Named for Categorical {
    const NAME: &'static str = "categorical";
    const KEYS: &'static [&'static str] = &["weights"];
    const SUMMARY: &'static str = "an index from 0, by weights such as 1/2/7";
    const EXAMPLES: &'static [&'static str] = &[
        "categorical:weights=1/0/2.5/7",
        "categorical:weights=0/9/1/1/1/1/1/1/1/1/2/2/2/2/2/2/2/2/2/2/3/3/3/3/3/3/3/3/3/3/0/0/0/0/0/1e-3/1e-3/4/4/4/5/5/5/5/5/6/6/6/70/1/0",
    ];

    fn from_parameters(parameters: &Parameters) -> Result<Self> {
        Self::new(&parameters.reals("weights")?)
    }
}
