//! The catalogue for callers that have a name and numbers, and no text: the Python package and the C library.

use super::distribution::Distribution;
use super::distribution_catalogue::{CATALOGUE, DistributionInfo};
use crate::distribution::definition::each::{Column, Each};
use crate::distribution::definition::parameter::{Argument, Parameter};
use crate::distribution::formula::Basis;
use crate::distribution::sample::{DType, Sample};
use crate::error::{Error, Result, ensure};
use crate::stream::{StandIn, Stream};
use crate::syntax::{Parameters, split_name};
use crate::{AnyDistribution, Int};

/// One distribution of the catalogue.
#[derive(Clone, Copy)]
pub struct Entry(pub &'static DistributionInfo);

/// A parameter of a text that has question marks.
#[derive(Clone, Copy)]
pub enum Gap {
    /// The text gives its value, or it has its default.
    Filled(Argument),
    /// It is the question mark with this index.
    Open(usize),
}

impl Entry {
    /// The entry and its parameters, from a text such as `gamma:shape=?,scale=2`.
    pub fn with_gaps(text: &str) -> Result<(Self, Vec<Gap>)> {
        let (name, given) = split_name(text);
        let (info, mut parts) = (DistributionInfo::named(name)?, given.split('?'));
        let start = parts.next().unwrap_or_default().to_owned();
        let numbered = parts.enumerate().fold(start, |text, (index, part)| format!("{text}?{index}?{part}"));
        // Another key can mean another number, as an exponential's rate does.
        let keys: Vec<_> = info.numbers.iter().map(|parameter| parameter.keys[0]).collect();
        ensure!(!keys.is_empty(), Unsupported, "{} takes no parameters per element", info.name);
        let given = Parameters::parse(info.name, &keys, &numbered)?;
        let gap = |parameter: &Parameter| {
            let index = |text: &str| text.strip_prefix('?')?.strip_suffix('?')?.parse().ok();
            match given.text(parameter.keys[0]).ok().and_then(index) {
                Some(index) => Ok(Gap::Open(index)),
                None => parameter.read(&given).map(Gap::Filled),
            }
        };
        Ok((Self(info), info.numbers.iter().map(gap).collect::<Result<_>>()?))
    }

    /// The entry with exactly this name.
    #[inline]
    pub fn named(name: &str) -> Result<Self> {
        // The first letter rules out most names without a call.
        let info = CATALOGUE
            .iter()
            .find(|info| info.name.bytes().next() == name.bytes().next() && info.name == name);
        info.map(Self).ok_or_else(|| Error::UnknownName(format!("unknown distribution '{name}'")))
    }

    /// Its parameters, in the order in which they are given.
    pub fn parameters(self) -> &'static [Parameter] {
        self.0.numbers
    }

    /// Some numbers that it takes.
    pub fn example(self) -> Result<Vec<f64>> {
        let example = self.0.examples().remove(0);
        self.parameters()
            .iter()
            .map(|parameter| parameter.read(example.parameters()).map(Argument::real))
            .collect()
    }

    /// Whether its elements each take the same share of the stream, whatever their parameters.
    pub fn has_one_share(self) -> bool {
        self.0.recipe.is_some_and(|recipe| recipe().has_each && recipe().has_one_share())
    }

    /// Whether an item counts its draws apart from those of all other distributions.
    pub fn has_own_count(self) -> bool {
        self.0.recipe.is_some_and(|recipe| recipe().standard.is_some())
    }

    /// The sample of a uniform, if these numbers, which it must take, select an attempt that inverts one.
    pub fn of_uniform(self, numbers: &[f64], uniform: f64) -> Option<f64> {
        let recipe = self.0.recipe?();
        let regime = (recipe.regime)(numbers);
        let method = Some(&recipe.methods[regime]).filter(|method| method.basis == Basis::Uniforms(1))?;
        Some(method.accepted(&(recipe.prepare)(numbers, regime), &[uniform], 0)[0])
    }

    /// The distribution with a number for each parameter.
    #[inline]
    pub fn with_numbers<T: Sample>(self, numbers: &[Argument]) -> Result<impl Distribution<T> + use<T>> {
        self.expect_count(numbers.len())?;
        (self.0.from_numbers)(numbers)
    }

    /// The same with a column for each.
    pub fn each<'a>(self, columns: &[Column<'a>], dtype: DType) -> Result<Each<'a, AnyDistribution>> {
        let name = self.0.name;
        self.expect_count(columns.len())?;
        self.0.expect_dtype(dtype)?;
        let has_each = self.0.recipe.is_some_and(|recipe| recipe().has_each)
            || name == <Int as crate::distribution::Named>::NAME;
        ensure!(has_each, Unsupported, "{name} takes no parameters per element");
        Ok(Each::new(self.0.recipe.map(|recipe| recipe()), columns))
    }

    /// What each of so many elements would take from the stream, if they would all take the same.
    pub fn stand_in(
        self,
        stream: &Stream,
        columns: &[Column<'_>],
        count: usize,
        dtype: DType,
    ) -> Result<Option<StandIn>> {
        Ok(stream.stand_in(&self.each(columns, dtype)?, count, dtype))
    }

    #[inline]
    fn expect_count(self, given: usize) -> Result<()> {
        let (name, count) = (self.0.name, self.0.numbers.len());
        ensure!(given == count, InvalidParameter, "{name} takes {count} parameters, not {given}");
        Ok(())
    }
}
