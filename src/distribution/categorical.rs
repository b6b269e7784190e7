//! A choice among categories by weight.

use std::sync::Arc;

use super::counting::{self, CountTable, SeriesRoom, guide_to};
use super::inputs::{Input, Inputs, Share};
use super::law::Law;
use super::resolution::Detail;
use super::sample::Whole;
use super::series::MOST_THRESHOLDS;
use super::{Named, Transform};
use crate::error::{Error, Result, ensure};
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
    /// As in [`CountTable`].
    thresholds: Arc<[f64]>,
    guide: Arc<[u32]>,
    detail: Detail,
}

/// Refuses a weight that is negative or not finite, and gives the heaviest.
pub fn expect_weights(owner: &str, weights: &[f64]) -> Result<f64> {
    // Such numbers have the order of their bits, which are quicker to compare, and all others have greater bits.
    let most = f64::from_bits(weights.iter().map(|weight| (weight + 0.0).to_bits()).max().unwrap_or(0));
    let is_valid = |weight: &f64| weight.is_finite() && *weight >= 0.0;
    match (!is_valid(&most)).then(|| weights.iter().position(|weight| !is_valid(weight))).flatten() {
        Some(index) => Err(Error::InvalidParameter(format!(
            "{owner}: weight {index} must be finite and not negative, but is {}",
            weights[index]
        ))),
        None => Ok(most),
    }
}

impl Categorical {
    /// Up to 2^22 finite weights that are not negative, and not all zero.
    pub fn new(weights: &[f64]) -> Result<Self> {
        ensure!(
            (1..=MOST_CATEGORIES).contains(&weights.len()),
            InvalidParameter,
            "categorical: there must be from 1 to 2^22 weights"
        );
        let heaviest = expect_weights(Self::NAME, weights)?;
        ensure!(heaviest > 0.0, InvalidParameter, "categorical: all the weights are zero");
        memory::expect::<[f64; 4]>(weights.len(), "the table of categories")?;
        let (mut sums, mut total) = (Vec::from_iter(weights.iter().map(|weight| weight / heaviest)), 0.0);
        for sum in &mut sums {
            total += *sum;
            *sum = total;
        }
        sums.pop();
        let detail = Detail::of_chances(weights.iter().map(|weight| weight / heaviest / total));
        sums.iter_mut().for_each(|sum| *sum /= total);
        let guide = if sums.len() > MOST_THRESHOLDS { guide_to(&sums) } else { Arc::default() };
        Ok(Self { guide, thresholds: sums.into(), detail })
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

    /// From the weights as they were given, since the sampler's table is what is being tested.
    fn law_given(&self, parameters: &Parameters) -> Result<Law> {
        let mut sums = parameters.reals("weights")?;
        let (heaviest, mut total) = (sums.iter().copied().fold(0.0, f64::max), 0.0);
        for sum in &mut sums {
            total += *sum / heaviest;
            *sum = total;
        }
        Ok(Law::tabulated(0.0, sums.into_iter().map(|sum| sum / total).collect()))
    }
}

impl<T: Whole> Transform<T> for Categorical {
    fn share(&self) -> Share {
        Share::single(Input::Uniforms, 1)
    }

    fn detail(&self) -> Detail {
        self.detail
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        let table = CountTable::short(&self.thresholds);
        samples.fill_with(|| T::from_low_bits(table.count(inputs.uniform()) as u64));
    }

    fn table<'a>(&'a self, _: &'a mut SeriesRoom) -> Option<CountTable<'a>> {
        Some(CountTable { guide: &self.guide, ..CountTable::short(&self.thresholds) })
    }

    fn fingerprint(&self) -> u64 {
        counting::fingerprint(Self::NAME, &self.thresholds, self.thresholds.len() as f64, false)
    }
}
