//! Array parameters for the families that scale a standard sample. Products and sums are rounded apart, as in
//! `_elementwise.fill_scaled`, which serves all other types and shapes.

use leapstream::{
    Distribution, Exponential, ExponentialZiggurat, Normal, NormalIcdf, NormalZiggurat, Uniform,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::families::Column;
use crate::stream::Stream;

/// Gives nothing for any other family. Each column has one value, or one for each element.
pub fn fill_scaled(
    py: Python<'_>,
    stream: &Stream,
    name: &str,
    columns: &[Column<'_>],
    out: &mut [f64],
) -> Option<PyResult<()>> {
    let (&Column::Real(firsts), &Column::Real(lasts)) = (columns.first()?, columns.last()?) else {
        return None;
    };
    let columns = [firsts, lasts];
    let fill = Scaled { py, stream, columns, out };
    let (has_sd, shifted) = (|_, sd| sd >= 0.0, |z, mean, sd| mean + sd * z);
    let (has_scale, scaled) = (|scale, _| scale >= 0.0, |e, scale, _| 0.0 + scale * e);
    Some(match name {
        "normal" => fill.with(&Normal::standard(), has_sd, shifted),
        "normal-icdf" => fill.with(&NormalIcdf::standard(), has_sd, shifted),
        "normal-ziggurat" => fill.with(&NormalZiggurat::standard(), has_sd, shifted),
        "exponential" => fill.with(&Exponential::standard(), has_scale, scaled),
        "exponential-ziggurat" => fill.with(&ExponentialZiggurat::standard(), has_scale, scaled),
        "uniform" => fill.with(
            &Uniform::standard(),
            |low, high| low < high && (high - low).is_finite(),
            |u, low, high| {
                Some(low + (high - low) * u).filter(|&x| x < high).unwrap_or_else(|| high.next_down())
            },
        ),
        _ => return None,
    })
}

struct Scaled<'a, 'py> {
    py: Python<'py>,
    stream: &'a Stream,
    columns: [&'a [f64]; 2],
    out: &'a mut [f64],
}

impl Scaled<'_, '_> {
    fn with(
        self,
        standard: &dyn Distribution<f64>,
        is_usual: impl Fn(f64, f64) -> bool,
        scale: impl Fn(f64, f64, f64) -> f64 + Sync,
    ) -> PyResult<()> {
        let Self { py, stream, columns, out } = self;
        let own = |element: usize| columns.map(|column| column[element.min(column.len() - 1)]);
        if !(0..out.len()).map(own).all(|[first, second]| is_usual(first, second)) {
            return Err(PyValueError::new_err("a parameter is unusual"));
        }
        stream.transact(py, |call| {
            call.warn_of_overrun(standard, out.len() as u128)?;
            call.in_steps((out.len(), 1), &mut |inner, elements| {
                inner.fill(standard, &mut out[elements.clone()])?;
                for (sample, [first, second]) in out[elements.clone()].iter_mut().zip(elements.map(own)) {
                    *sample = scale(*sample, first, second);
                }
                Ok(())
            })
        })
    }
}
