//! A law that is given by a table, drawn by inversion with straight lines between the table's points.

use std::sync::Arc;

use super::categorical::expect_weights;
use super::counting::{CountTable, guide_to};
use super::formula::{Floats, first};
use super::inputs::{Input, Inputs, Share};
use super::law::Law;
use super::sample::{Real, from_f64};
use super::{Named, Transform, expect_in_range, fingerprint};
use crate::error::{Error, Result, ensure};
use crate::generator::format::Format;
use crate::memory;
use crate::syntax::Parameters;

const MOST_POINTS: usize = 1 << 22;
/// How far the ends of a distribution function can be from 0 and 1, as they are once it has been summed or printed.
const SLACK: f64 = 1e-6;

/// A continuous law from your own numbers: points of a distribution function, a histogram, or data.
///
/// A sample is the quantile of one `f64` uniform, so it suits quasi-random points. Between two neighbouring values the
/// density is constant, and no sample lies outside the table. For a law with only the listed values, use
/// [`Categorical`](crate::Categorical) to pick among them.
///
/// ```
/// use leapstream::{Generator, Stream, Tabulated};
///
/// let spectrum = Tabulated::from_histogram(&[0.0, 1.0, 10.0], &[3.0, 1.0])?;
/// let energies: Vec<f64> = Stream::new(Generator::PHILOX4X32, 1)?.take(&spectrum, 100_000)?;
/// assert!(energies.iter().filter(|&&energy| energy < 0.5).count().abs_diff(37_500) < 800);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Tabulated {
    pub(crate) values: Arc<[f64]>,
    /// The distribution function at each value, from 0 to 1.
    pub(crate) chances: Arc<[f64]>,
    guide: Arc<[u32]>,
    fingerprint: u64,
}

fn expect_finite(key: &str, numbers: &[f64]) -> Result<()> {
    let count = numbers.len();
    ensure!(
        (2..=MOST_POINTS).contains(&count),
        InvalidParameter,
        "tabulated: {key} must have from 2 to 2^22 numbers, not {count}"
    );
    memory::expect::<[f64; 6]>(count, "the table")?;
    numbers.iter().position(|number| !number.is_finite()).map_or(Ok(()), |index| {
        Err(Error::InvalidParameter(format!(
            "tabulated: {key} {index} must be finite, not {}",
            numbers[index]
        )))
    })
}

fn expect_rising(key: &str, numbers: &[f64]) -> Result<()> {
    expect_finite(key, numbers)?;
    for (index, pair) in (1..).zip(numbers.windows(2)) {
        let (before, own) = (pair[0], pair[1]);
        ensure!(
            before <= own,
            InvalidParameter,
            "tabulated: {key} {index} must not be below the one before, but is {own} after {before}"
        );
    }
    Ok(())
}

impl Tabulated {
    /// From 2 to 2^22 values, and the chance of a sample at or below each. Neither list may fall, and the chances go from
    /// 0 to 1, within 10^-6. A value that is listed twice takes the step between its chances for itself.
    pub fn from_cdf(values: &[f64], cdf: &[f64]) -> Result<Self> {
        expect_rising("values", values)?;
        expect_rising("cdf", cdf)?;
        let (count, first, last) = (values.len(), cdf[0], cdf[cdf.len() - 1]);
        ensure!(
            cdf.len() == count,
            InvalidParameter,
            "tabulated: cdf must have {count} numbers, as values has"
        );
        ensure!(
            first.abs() <= SLACK && (last - 1.0).abs() <= SLACK,
            InvalidParameter,
            "tabulated: cdf must go from 0 to 1, not from {first} to {last}; add a point for each end of the law"
        );
        Self::of(values.into(), cdf.iter().map(|chance| chance - first).collect())
    }

    /// The rising edges of a histogram's bins, and each bin's count or chance, which need not add up to 1. If you have
    /// densities, multiply them by the bins' widths.
    pub fn from_histogram(edges: &[f64], weights: &[f64]) -> Result<Self> {
        expect_rising("edges", edges)?;
        let (bins, given) = (edges.len() - 1, weights.len());
        ensure!(
            given == bins,
            InvalidParameter,
            "tabulated: weights must have a number for each of the {bins} bins between the edges, not {given}"
        );
        let heaviest = expect_weights(Self::NAME, weights)?;
        ensure!(heaviest > 0.0, InvalidParameter, "tabulated: weights must not all be zero");
        let mut sums = vec![0.0];
        weights.iter().for_each(|weight| sums.push(sums[sums.len() - 1] + weight / heaviest));
        Self::of(edges.into(), sums)
    }

    /// From 2 to 2^22 observations in any order. Each gap between neighbours is equally likely, so the quantiles are those
    /// of NumPy's `quantile` and R's, with their default method.
    pub fn from_data(data: &[f64]) -> Result<Self> {
        expect_finite("data", data)?;
        let mut values = data.to_vec();
        values.sort_unstable_by(f64::total_cmp);
        Self::of(values.into(), (0..data.len()).map(|rank| rank as f64).collect())
    }

    /// The sums rise from 0, to any total.
    fn of(values: Arc<[f64]>, mut sums: Vec<f64>) -> Result<Self> {
        let last = values.len() - 1;
        ensure!(
            (values[last] - values[0]).is_finite(),
            InvalidParameter,
            "tabulated: the values are too far apart for f64"
        );
        let total = sums[last];
        sums.iter_mut().for_each(|sum| *sum /= total);
        let fingerprint = fingerprint(Self::NAME, &values) ^ fingerprint("", &sums);
        Ok(Self { values, guide: guide_to(&sums[1..last]), chances: sums.into(), fingerprint })
    }

    /// The table whose count is the segment in which a uniform lies.
    pub(crate) fn segments(&self) -> CountTable<'_> {
        CountTable { guide: &self.guide, ..CountTable::short(&self.chances[1..self.chances.len() - 1]) }
    }

    /// shaders/distribution/table.wgsl repeats this.
    #[inline(always)]
    pub(crate) fn sample_in(&self, segment: usize, u: f64) -> f64 {
        let ([start, end], [low, high]) = (first(&self.chances[segment..]), first(&self.values[segment..]));
        ((u - start) / (end - start) * (high - low) + low).at_most(high)
    }
}

impl Named for Tabulated {
    const NAME: &'static str = "tabulated";
    const KEYS: &'static [&'static str] = &["values", "cdf", "edges", "weights", "data"];
    const SUMMARY: &'static str = "your own law, from values and cdf, from edges and weights, or from data";
    const EXAMPLES: &'static [&'static str] = &["tabulated:values=-1/0/0/2/5/9,cdf=0/0.2/0.3/0.3/0.99/1"];

    fn from_parameters(given: &Parameters) -> Result<Self> {
        let has_any = |keys: &[&str]| keys.iter().any(|key| given.has(key));
        match [has_any(&["values", "cdf"]), has_any(&["edges", "weights"]), given.has("data")] {
            [true, false, false] => Self::from_cdf(&given.reals("values")?, &given.reals("cdf")?),
            [false, true, false] => Self::from_histogram(&given.reals("edges")?, &given.reals("weights")?),
            [false, false, true] => Self::from_data(&given.reals("data")?),
            _ => Err(Error::InvalidParameter(
                "tabulated takes either values and cdf, or edges and weights, or data".into(),
            )),
        }
    }

    fn law_given(&self, _: &Parameters) -> Result<Law> {
        let Self { values, chances, .. } = self.clone();
        let ends = [values[0], values[values.len() - 1]];
        let cdf = move |x: f64| match values.partition_point(|&value| value <= x) {
            0 => 0.0,
            next if next == values.len() => 1.0,
            next => {
                let part = (x - values[next - 1]) / (values[next] - values[next - 1]);
                chances[next - 1] + part * (chances[next] - chances[next - 1])
            }
        };
        Ok(Law { ends, ..Law::continuous(cdf) })
    }
}

impl<T: Real> Transform<T> for Tabulated {
    fn share(&self) -> Share {
        Share::single(Input::Uniforms, 1)
    }

    fn check(&self, _: &Format) -> Result<()> {
        let extreme = self.values[self.values.len() - 1].max(-self.values[0]);
        expect_in_range(Self::NAME, extreme, T::DTYPE)
    }

    fn draw(&self, inputs: &mut Inputs<'_>, samples: &mut [T]) {
        samples.fill_with(|| {
            let u = inputs.uniform();
            from_f64(self.sample_in(self.segments().count(u), u))
        });
    }

    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }
}
