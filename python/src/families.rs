//! The engine's catalogue, by Python's names: those of the engine, and `closed-int` for a range that includes its end.

use std::ops::Range;

use leapstream::internal::{self, Argument, Entry, Rule};
use leapstream::{AnyDistribution, DType, Distribution, Result, Sample, Stream};
use pyo3::prelude::*;

use crate::to_python;

/// A parameter, with one value for all elements or one for each.
#[derive(Clone, Copy)]
pub enum Column<'a> {
    Real(&'a [f64]),
    Signed(&'a [i64]),
    Unsigned(&'a [u64]),
}

impl<'a> Column<'a> {
    pub fn at(self, element: usize) -> Argument {
        fn at<P: Copy>(values: &[P], element: usize) -> P {
            values[if values.len() == 1 { 0 } else { element }]
        }
        match self {
            Self::Real(values) => Argument::Real(at(values, element)),
            Self::Signed(values) => Argument::Whole(at(values, element).into()),
            Self::Unsigned(values) => Argument::Whole(at(values, element).into()),
        }
    }

    /// Some of its elements, if it has the type that the engine reads for such a parameter.
    fn part(self, elements: Range<usize>, is_whole: bool) -> Option<internal::Column<'a>> {
        let bits: &[u64] = match (self, is_whole) {
            (Self::Real(values), false) => bytemuck::cast_slice(values),
            (Self::Signed(values), true) => bytemuck::cast_slice(values),
            _ => return None,
        };
        Some(if let [same] = *bits {
            internal::Column::Same(same)
        } else {
            internal::Column::Own(&bits[elements])
        })
    }
}

#[derive(Clone, Copy)]
pub struct Family {
    pub entry: Entry,
    pub is_closed: bool,
}

impl Family {
    #[inline]
    pub fn named(name: &str) -> PyResult<Self> {
        let open = name.strip_prefix("closed-");
        Ok(Self { entry: Entry::named(open.unwrap_or(name)).map_err(to_python)?, is_closed: open.is_some() })
    }

    pub fn is_discrete(self) -> bool {
        !self.entry.0.dtypes.contains(&DType::F64)
    }

    pub fn is_range(self) -> bool {
        self.entry.0.name == "int"
    }

    #[inline]
    pub fn distribution<T: Sample>(self, numbers: &[Argument]) -> Result<impl Distribution<T> + use<T>> {
        match *numbers {
            [low, last] if self.is_closed => {
                self.entry.with_numbers(&[low, Argument::Whole(last.whole()?.saturating_add(1))])
            }
            _ => self.entry.with_numbers(numbers),
        }
    }

    pub fn of_element<T: Sample>(
        self,
        columns: &[Column<'_>],
        element: usize,
    ) -> Result<impl Distribution<T> + use<T>> {
        self.distribution(&columns.iter().map(|column| column.at(element)).collect::<Vec<_>>())
    }

    /// The engine's columns for some elements, unless their ranges are too wide for those.
    pub fn parts<'a>(
        self,
        columns: &[Column<'a>],
        elements: Range<usize>,
    ) -> Option<Vec<internal::Column<'a>>> {
        let pairs = columns.iter().zip(self.entry.parameters());
        pairs
            .map(|(column, parameter)| {
                column.part(elements.clone(), parameter.is_whole).filter(|_| !self.is_closed)
            })
            .collect()
    }

    /// What each of so many elements would take from the stream, if they would all take the same.
    pub fn stand_in(
        self,
        stream: &Stream,
        columns: &[Column<'_>],
        count: usize,
        dtype: DType,
    ) -> Result<Option<internal::StandIn>> {
        if let Some(parts) = self.parts(columns, 0..count) {
            return self.entry.stand_in(stream, &parts, count, dtype);
        }
        // Only the width of a range counts.
        let width = |element| {
            Ok((columns[1].at(element).whole()? - columns[0].at(element).whole()? + 1).min(1 << 62) as u64)
        };
        let widths = (0..count).map(width).collect::<Result<Vec<u64>>>()?;
        self.entry.stand_in(
            stream,
            &[internal::Column::Same(0), internal::Column::Own(&widths)],
            count,
            dtype,
        )
    }
}

/// A parameter's key, whether it is whole, its default, and its least and greatest value if it has such limits.
type Described = (&'static str, bool, Option<f64>, Option<(f64, f64)>);

/// For each distribution: its name, its parameters, whether it is discrete, whether every element takes the same share of
/// the stream, whether items count its draws apart, and some parameters that it takes.
#[pyfunction]
#[allow(clippy::type_complexity, reason = "Python unpacks it")]
pub fn catalogue() -> PyResult<Vec<(&'static str, Vec<Described>, bool, bool, bool, Vec<f64>)>> {
    let describe = |info: &'static leapstream::DistributionInfo| {
        let family @ Family { entry, .. } = Family::named(info.name)?;
        let parameters = entry.parameters().iter().map(|parameter| {
            let limits =
                if let Rule::Within(least, most) = parameter.rule { Some((least, most)) } else { None };
            (parameter.keys[0], parameter.is_whole, parameter.default, limits)
        });
        Ok((
            info.name,
            parameters.collect(),
            family.is_discrete(),
            entry.has_one_share(),
            entry.has_own_count(),
            entry.example().map_err(to_python)?,
        ))
    };
    AnyDistribution::catalogue().iter().map(describe).collect()
}
