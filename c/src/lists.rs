//! Lists of numbers that stand for the question marks in a distribution's text.

use std::borrow::Cow;
use std::fmt::Write;

use leapstream::internal::{Argument, Column, Entry, Gap, Parameter};
use leapstream::{AnyDistribution, Error};

use crate::pointers::Given;
use crate::status::{Failure, Result};

#[repr(C)]
pub struct List {
    values: Given<f64>,
    count: usize,
}

/// The numbers of each list, if there is one for each question mark.
pub fn numbers_of<'a>(text: &str, lists: &'a [List]) -> Result<Vec<&'a [f64]>> {
    let (marks, given) = (text.matches('?').count(), lists.len());
    if marks != given {
        return Err(Failure::bad_argument(format!(
            "the distribution has {marks} question marks, but there are {given} lists"
        )));
    }
    lists.iter().map(|list| list.values.array("a list", list.count)).collect()
}

/// The distribution with the lists spelled out.
pub fn parsed(text: &str, lists: &[&[f64]]) -> Result<AnyDistribution> {
    let mut spelled = String::new();
    for (part, list) in text.split('?').zip(lists.iter().chain([&&[][..]])) {
        spelled += part;
        for (index, number) in list.iter().enumerate() {
            // Whole parameters take no decimal point.
            let slash = if index == 0 { "" } else { "/" };
            _ = if number.fract() == 0.0 && number.abs() < 1e20 {
                write!(spelled, "{slash}{number}")
            } else {
                write!(spelled, "{slash}{number:e}")
            };
        }
    }
    Ok(spelled.parse()?)
}

/// A distribution with the bits of each parameter: one value for all elements, or one for each.
pub struct PerElement<'a> {
    pub entry: Entry,
    parameters: Vec<Cow<'a, [u64]>>,
}

impl<'a> PerElement<'a> {
    pub fn new(text: &str, lists: &[&'a [f64]]) -> Result<Self> {
        let (entry, gaps) = Entry::with_gaps(text)?;
        let bits_of = |(gap, known): (Gap, &Parameter)| {
            let whole = |number: Argument| {
                let too_large = || {
                    Error::InvalidParameter(format!(
                        "{}: {} must fit int64_t here",
                        entry.0.name, known.keys[0]
                    ))
                };
                Ok::<_, Error>(i64::try_from(number.whole()?).map_err(|_| too_large())? as u64)
            };
            Ok(match (gap, known.is_whole) {
                (Gap::Filled(number), true) => vec![whole(number)?].into(),
                (Gap::Filled(number), false) => vec![number.real().to_bits()].into(),
                (Gap::Open(list), true) => lists[list]
                    .iter()
                    .map(|&real| whole(Argument::Real(real)))
                    .collect::<leapstream::Result<_>>()?,
                (Gap::Open(list), false) => bytemuck::cast_slice(lists[list]).into(),
            })
        };
        Ok(Self {
            entry,
            parameters: gaps.into_iter().zip(entry.parameters()).map(bits_of).collect::<Result<_>>()?,
        })
    }

    pub fn columns(&self) -> Vec<Column<'_>> {
        self.parameters
            .iter()
            .map(|bits| if let [same] = **bits { Column::Same(same) } else { Column::Own(bits) })
            .collect()
    }
}
