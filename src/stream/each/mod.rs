//! Fills in which each element has its own parameters.

mod checks;
pub mod integers;

use std::ops::Range;

use bytemuck::cast_slice_mut;

pub use checks::expect_length;

use super::Stream;
use super::backend::parallel::map_tasks;
use super::backend::pieces::{Cutting, PIECE_DRAWS};
use crate::distribution::Named;
use crate::distribution::definition::Recipe;
use crate::distribution::definition::each::{Column, Each};
use crate::distribution::formula::Basis;
use crate::distribution::inputs::Places;
use crate::distribution::sample::{DType, Sample};
use crate::error::Result;
use crate::generator::format::Format;
use crate::registry::distribution::Distribution;
use crate::registry::distribution_catalogue::Parsed;
use crate::simd::elements::{Columns, Draws, Given, InLanes, Lanes};
use crate::{Bits, Exponential, ExponentialZiggurat, Normal, NormalIcdf, NormalZiggurat, Uniform};

/// Formulas are shared among threads in runs of this many elements.
const FORMULA_RUN: usize = 1 << 18;

/// What an element takes from the stream: so many samples of a distribution with no parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct StandIn {
    pub distribution: &'static str,
    pub dtype: DType,
    pub samples: usize,
}

impl StandIn {
    fn of(basis: Basis, dtype: DType) -> Self {
        match (basis, standard_of(basis, dtype)) {
            (Basis::Uniforms(samples), _) => Self { distribution: Uniform::NAME, dtype: DType::F64, samples },
            (_, Some(standard)) => Self { distribution: standard.name(), dtype, samples: 1 },
            (_, None) => Self { distribution: Bits::NAME, dtype: DType::U32, samples: 1 },
        }
    }
}

/// The distribution whose samples a formula on this basis can be applied to, unless it needs whole words.
pub fn standard_of(basis: Basis, dtype: DType) -> Option<Parsed> {
    Some(match basis {
        Basis::Tails if dtype == DType::F32 => return None,
        Basis::Unit | Basis::Tails | Basis::Uniforms(_) => Parsed::Uniform(Uniform::standard()),
        Basis::Exponential => Parsed::Exponential(Exponential::standard()),
        Basis::Normal => Parsed::Normal(Normal::standard()),
        Basis::Quantile => Parsed::NormalIcdf(NormalIcdf::standard()),
        Basis::LayeredNormal => Parsed::NormalZiggurat(NormalZiggurat::standard()),
        Basis::LayeredExponential => Parsed::ExponentialZiggurat(ExponentialZiggurat::standard()),
    })
}

/// Refuses columns of another length than `count`, and the first element that a fill would.
pub fn check(
    lanes: Lanes,
    recipe: Option<&Recipe>,
    columns: &[Column<'_>],
    count: usize,
    dtype: DType,
    format: &Format,
) -> Result<()> {
    expect_length(columns, count)?;
    pieces_of(0..count).try_for_each(|piece| match recipe {
        Some(recipe) => Elements { lanes, recipe, columns }.check(piece, dtype, format),
        None => integers::check(lanes, columns, piece, dtype, format),
    })
}

impl Stream {
    /// Fills `out` with samples that each have their own parameters. A parameter is one number, or a slice
    /// as long as `out`. A bad element is an error that names it, and leaves `out` and the stream alone.
    ///
    /// The values are those of drawing the elements one by one, except that normals still come in pairs:
    /// element *i* is sample *i* of a fill with its parameters.
    ///
    /// ```
    /// use leapstream::{Generator, Normal, Poisson, Stream};
    ///
    /// let (mut stream, means) = (Stream::new(Generator::PHILOX4X32, 1)?, [0.0, 3.5, 1e6]);
    /// let (mut counts, mut readings) = ([0u32; 3], [0.0f64; 3]);
    /// stream.fill_each(Poisson::each(&means), &mut counts)?;
    /// stream.fill_each(Normal::each(&means, 0.1), &mut readings)?;
    /// assert!(counts[0] == 0 && (readings[2] - 1e6).abs() < 1.0);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn fill_each<T: Sample>(
        &mut self,
        each: Each<'_, impl Distribution<T>>,
        out: &mut [T],
    ) -> Result<()> {
        self.fill_elements(each.recipe, each.columns(), T::DTYPE, cast_slice_mut(out))
    }

    pub(super) fn fill_elements(
        &mut self,
        recipe: Option<&'static Recipe>,
        columns: &[Column<'_>],
        dtype: DType,
        out: &mut [u8],
    ) -> Result<()> {
        #[cfg(feature = "gpu")]
        if let crate::Backend::Gpu(gpu) = &self.backend {
            return self.fill_elements_by_gpu(&gpu.clone(), recipe, columns, dtype, out);
        }
        let (lanes, count) = (self.lanes("parameters per element")?, out.len() / dtype.size());
        check(lanes, recipe, columns, count, dtype, &self.format())?;
        let Some(recipe) = recipe else { return self.fill_integers(columns, dtype, out) };
        let elements = Elements { lanes, recipe, columns };
        match (recipe.methods[0].basis, dtype) {
            (Basis::Uniforms(_), _) => self.fill_by_attempts(elements, dtype, out),
            (_, DType::F32) => self.fill_by_formula::<f32>(elements, cast_slice_mut(out))?,
            _ => self.fill_by_formula::<f64>(elements, cast_slice_mut(out))?,
        }
        Ok(())
    }

    fn fill_by_attempts(&mut self, elements: Elements<'_>, dtype: DType, out: &mut [u8]) {
        let Elements { lanes, recipe, .. } = elements;
        let uniforms_in = &|range| elements.shares_in(range).map(|(share, count)| share * count).sum();
        let cutting =
            Cutting { lanes, element_bytes: dtype.size(), elements_per_piece: PIECE_DRAWS, uniforms_in };
        self.fill_in_pieces(cutting, out, &|piece, out| {
            let parameters = &elements.parameters(piece.elements);
            let (uniforms, places) = (piece.uniforms, Places::InOrder(piece.positions));
            lanes.attempt_all_as(dtype, Draws { recipe, parameters, uniforms, stride: None, places }, out);
        });
    }

    /// Fills with the basis's standard samples, and then applies the formula to each.
    fn fill_by_formula<T: InLanes>(&mut self, elements: Elements<'_>, out: &mut [T]) -> Result<()> {
        let Elements { lanes, recipe, .. } = elements;
        match standard_of(recipe.methods[0].basis, T::DTYPE) {
            Some(standard) => self.fill(standard, out),
            None => self.fill::<u32>(Bits, cast_slice_mut(out)),
        }?;
        let apply = |(run, first): (&mut [T], usize)| {
            for (piece, values) in pieces_of(first..first + run.len()).zip(run.chunks_mut(PIECE_DRAWS)) {
                lanes.apply_formula(recipe, &elements.parameters(piece), values);
            }
        };
        if out.len() < 2 * FORMULA_RUN || lanes.0.is_none() {
            apply((out, 0));
        } else {
            map_tasks(self.threads(), out.chunks_mut(FORMULA_RUN).zip((0..).step_by(FORMULA_RUN)), apply);
        }
        Ok(())
    }

    /// What each of so many elements would take from the stream, if they would all take the same.
    pub(crate) fn stand_in<D>(&self, each: &Each<'_, D>, count: usize, dtype: DType) -> Option<StandIn> {
        let Some(recipe) = each.recipe else {
            return integers::stand_in(each.columns(), count, &self.format());
        };
        let elements = Elements { lanes: Lanes(Some(self.target)), recipe, columns: each.columns() };
        let mut shares = elements.shares_in(0..count).filter(|&(_, count)| count > 0).map(|(share, _)| share);
        let first = shares.next()?;
        let basis = if recipe.methods[0].basis.has_single() {
            recipe.methods[0].basis
        } else {
            Basis::Uniforms(first)
        };
        shares.all(|share| share == first).then(|| StandIn::of(basis, dtype))
    }
}

fn pieces_of(elements: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    elements.clone().step_by(PIECE_DRAWS).map(move |first| first..elements.end.min(first + PIECE_DRAWS))
}

/// The parameters of all the elements of a fill.
#[derive(Clone, Copy)]
pub struct Elements<'a> {
    pub lanes: Lanes,
    pub recipe: &'a Recipe,
    pub columns: &'a [Column<'a>],
}

impl Elements<'_> {
    fn numbers(&self, parameter: usize, piece: Range<usize>) -> Given<'_> {
        match (self.columns[parameter].part(piece), self.recipe.parameters[parameter].is_whole) {
            (Column::Same(bits), true) => Given::Same(bits as f64),
            (Column::Same(bits), false) => Given::Same(f64::from_bits(bits)),
            (Column::Own(bits), true) => Given::Own(bits.iter().map(|&bits| bits as f64).collect()),
            (Column::Own(bits), false) => Given::Own(bytemuck::cast_slice(bits).into()),
            (Column::OnDevice(..), _) => unreachable!("the checks refuse it"),
        }
    }

    pub fn parameters(&self, piece: Range<usize>) -> Columns<'_> {
        Columns::new(
            piece.len(),
            (0..self.columns.len()).map(|parameter| self.numbers(parameter, piece.clone())),
        )
    }

    /// Numbers of variates, each with how many of some elements take that many.
    fn shares_in(&self, range: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let shares = self.recipe.methods.iter().map(|method| method.basis.variates());
        pieces_of(range).flat_map(move |piece| {
            let counts = match self.recipe.has_one_share() {
                true => [piece.len()].into_iter().collect(),
                false => self.lanes.regimes(self.recipe, &self.parameters(piece)).0,
            };
            shares.clone().zip(counts)
        })
    }
}
