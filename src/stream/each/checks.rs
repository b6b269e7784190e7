//! Refuses the first element that a fill with its parameters would.
//!
//! Building each element's distribution can take longer than drawing from it. But what a distribution takes is convex
//! along each parameter, so if it takes the corners of the box round some elements, it takes them all.

use std::borrow::Cow;
use std::ops::Range;

use super::Elements;
use crate::distribution::definition::each::Column;
use crate::distribution::formula::List;
use crate::distribution::resolution;
use crate::distribution::sample::DType;
use crate::error::{Result, ensure};
use crate::generator::format::Format;
use crate::simd::elements::Given;
use crate::simd::level::Target;

/// The corners must reach only an eighth as far as the type allows, since a reach can have a step between regimes.
const MARGIN: f64 = 8.0;

pub fn expect_length(columns: &[Column<'_>], length: usize) -> Result<()> {
    for column in columns {
        ensure!(
            !matches!(column, Column::OnDevice(..)),
            Unsupported,
            "parameters in a GPU's buffer need `Gpu::fill_buffer` or `Gpu::prepare_fill`"
        );
        if let Column::Own(values) = column {
            let given = values.len();
            ensure!(
                given == length,
                InvalidParameter,
                "a parameter has {given} values, for {length} elements"
            );
        }
    }
    Ok(())
}

impl Elements<'_> {
    pub fn check(&self, piece: Range<usize>, dtype: DType, format: &Format) -> Result<()> {
        let numbers: List<Given<'_>> =
            (0..self.columns.len()).map(|parameter| self.numbers(parameter, piece.clone())).collect();
        let admit = |columns: List<Cow<'_, [f64]>>, margin| {
            (self.recipe.admit)(
                &columns.iter().map(|column| &**column).collect::<List<_>>(),
                dtype,
                format,
                margin,
            )
        };
        let corners = 1 << numbers.len();
        // What a coarse generator can serve is not convex.
        if piece.len() > corners && resolution::serves_all_but_ranges(format) {
            let of_corners = |(parameter, numbers): (usize, _)| {
                let ends = Given::ends(numbers, self.lanes.0.unwrap_or(Target::PORTABLE));
                (0..corners).map(|corner: usize| ends[corner >> parameter & 1]).collect()
            };
            if admit((0..numbers.len()).zip(&numbers).map(of_corners).collect(), MARGIN).is_ok() {
                return Ok(());
            }
        }
        let columns = numbers.into_iter().map(|numbers| match numbers {
            Given::Same(value) => vec![value; piece.len()].into(),
            Given::Own(values) => values,
        });
        admit(columns.collect(), 1.0).map_err(|(element, error)| error.of_element(piece.start + element))
    }
}
