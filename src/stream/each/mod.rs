//! Fills in which each element has its own parameters.

mod integers;
mod parameters;

use std::ops::Range;

use bytemuck::cast_slice_mut;
pub use parameters::{Each, Values};
use parameters::{Family, Table};

use super::Stream;
use super::parallel::map_tasks;
use super::pieces::{Cutting, PIECE_DRAWS, Piece};
use crate::distribution::Transform;
use crate::distribution::counting::whole_count;
use crate::distribution::sample::{DType, Sample};
use crate::distribution::varying::{Betas, Counts, Gammas, Geometrics, StudentTs};
use crate::error::Result;
use crate::registry::distribution::Distribution;
use crate::registry::distribution_catalogue::types::*;
use crate::simd::varying::{CountDraws, InLanes, Lanes};

/// Scaling is shared among threads in runs of this many elements.
const SCALED_RUN: usize = 1 << 18;

impl Stream {
    /// Fills `out` with samples that each have their own parameters. A parameter is one number, or a slice
    /// as long as `out`. A bad element is an error that names it, and leaves `out` and the stream alone.
    ///
    /// The values are those of drawing the elements one by one, except that normals still come in pairs:
    /// element *i* is sample *i* of a fill with its parameters. It needs a CPU backend.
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
        self.fill_from_table(&each.0, T::DTYPE, cast_slice_mut(out))
    }

    fn fill_from_table(&mut self, table: &Table<'_>, dtype: DType, out: &mut [u8]) -> Result<()> {
        let (lanes, count, format) =
            (self.lanes("parameters per element")?, out.len() / dtype.size(), self.format());
        table.expect_length(count)?;
        for elements in pieces_of(0..count) {
            lanes.run(
                #[inline(always)]
                || table.check(elements, dtype, &format),
            )?;
        }
        match table.family {
            Family::Int => self.fill_integers(table, dtype, out),
            family if !family.is_scaled() => {
                let uniforms_in =
                    &|elements| pieces_of(elements).map(|piece| uniforms_in(table, lanes, piece)).sum();
                let cutting = Cutting {
                    lanes,
                    element_bytes: dtype.size(),
                    elements_per_piece: PIECE_DRAWS,
                    uniforms_in,
                };
                self.fill_in_pieces(cutting, out, &|piece, out| {
                    store(&samples_of(table, lanes, piece), dtype, out)
                });
                Ok(())
            }
            _ if dtype == DType::F32 => self.fill_scaled::<f32>(table, lanes, cast_slice_mut(out)),
            _ => self.fill_scaled::<f64>(table, lanes, cast_slice_mut(out)),
        }
    }

    /// Fills with the family's standard samples, and then gives each its parameters.
    fn fill_scaled<T: InLanes>(&mut self, table: &Table<'_>, lanes: Lanes, out: &mut [T]) -> Result<()>
    where
        Uniform: Distribution<T>,
        Normal: Distribution<T>,
        NormalIcdf: Distribution<T>,
        Exponential: Distribution<T>,
    {
        let standard: &dyn Distribution<T> = match table.family {
            Family::Uniform => &Uniform::standard(),
            Family::Exponential | Family::Weibull => &Exponential::standard(),
            Family::NormalIcdf => &NormalIcdf::standard(),
            _ => &Normal::standard(),
        };
        self.fill(standard, out)?;
        let scale_run = |(run, first): (&mut [T], usize)| {
            for (elements, samples) in pieces_of(first..first + run.len()).zip(run.chunks_mut(PIECE_DRAWS)) {
                if table.family == Family::Weibull {
                    raise_to_weibulls(table, lanes, elements, samples);
                    continue;
                }
                scale(table, lanes, elements, samples);
                if table.family == Family::LogNormal {
                    T::exp_of_all(lanes, samples);
                }
            }
        };
        if out.len() < 2 * SCALED_RUN || lanes.0.is_none() {
            scale_run((out, 0));
        } else {
            map_tasks(self.threads(), out.chunks_mut(SCALED_RUN).zip((0..).step_by(SCALED_RUN)), scale_run);
        }
        Ok(())
    }
}

fn pieces_of(elements: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    elements.clone().step_by(PIECE_DRAWS).map(move |first| first..elements.end.min(first + PIECE_DRAWS))
}

fn scale<T: InLanes>(table: &Table<'_>, lanes: Lanes, elements: Range<usize>, samples: &mut [T]) {
    let (firsts, seconds) = table.part::<f64, f64>(elements);
    let parameters = firsts.iter().zip(&*seconds);
    match table.family {
        Family::Uniform => lanes.run(
            #[inline(always)]
            || {
                for (u, (&low, &high)) in samples.iter_mut().zip(parameters) {
                    *u = Uniform { low, high }.stretch().apply(*u);
                }
            },
        ),
        Family::Exponential => lanes.run(
            #[inline(always)]
            || {
                for (standard, (&scale, _)) in samples.iter_mut().zip(parameters) {
                    *standard = Exponential { scale }.rescale(*standard);
                }
            },
        ),
        _ => T::scale_all(lanes, samples, &firsts, &seconds),
    }
}

/// The steps of [`Weibull`]'s transform, each for all the standard exponentials in turn.
fn raise_to_weibulls<T: InLanes>(table: &Table<'_>, lanes: Lanes, elements: Range<usize>, samples: &mut [T]) {
    let (shapes, scales) = table.part::<f64, f64>(elements);
    let constants: Vec<[T; 3]> =
        shapes.iter().zip(&*scales).map(|(&shape, &scale)| Weibull { shape, scale }.constants()).collect();
    samples.iter_mut().zip(&constants).for_each(|(x, &[floor, ..])| *x = x.max(floor));
    T::neg_ln_of_all(lanes, samples);
    samples.iter_mut().zip(&constants).for_each(|(x, &[_, factor, _])| *x = *x * factor);
    T::exp_of_all(lanes, samples);
    samples.iter_mut().zip(&constants).for_each(|(root, &[.., scale])| *root = *root * scale * *root);
}

/// Hands `work` the sampler of a Poisson or binomial family, and the parameters that it takes.
fn with_counts<R>(
    table: &Table<'_>,
    elements: Range<usize>,
    work: impl FnOnce(Counts, [&[f64]; 2]) -> R,
) -> R {
    let (trials, chances) = table.part::<i64, f64>(elements);
    if table.family == Family::Poisson {
        return work(Counts { is_binomial: false }, [&chances, &chances]);
    }
    let trials: Vec<f64> = trials.iter().map(|&n| n as f64).collect();
    let rarer: Vec<f64> = chances.iter().map(|&p| if p > 0.5 { 1.0 - p } else { p }).collect();
    work(Counts { is_binomial: true }, [&trials, &rarer])
}

fn uniforms_in(table: &Table<'_>, lanes: Lanes, elements: Range<usize>) -> usize {
    match table.family {
        Family::Bernoulli | Family::Geometric => elements.len(),
        Family::Gamma | Family::StudentT => 2 * elements.len(),
        Family::Beta => 4 * elements.len(),
        _ => elements.len() + with_counts(table, elements, |sampler, own| lanes.hats_among(&sampler, own)),
    }
}

fn samples_of(table: &Table<'_>, lanes: Lanes, piece: Piece<'_>) -> Vec<f64> {
    let Piece { elements, uniforms, positions } = piece;
    let (firsts, seconds) = table.part::<f64, f64>(elements.clone());
    let own = [&*firsts, &*seconds];
    match table.family {
        Family::Bernoulli => uniforms.iter().zip(own[0]).map(|(u, p)| f64::from(u < p)).collect(),
        Family::Gamma => lanes.accepted(&Gammas::for_shapes(own[0]), uniforms, own, positions),
        Family::Beta => lanes.accepted(&Betas, uniforms, own, positions),
        Family::StudentT => lanes.accepted(&StudentTs, uniforms, own, positions),
        Family::Geometric => lanes.accepted(&Geometrics, uniforms, own, positions),
        family => with_counts(table, elements, |sampler, own| {
            let mut counts = lanes.counts(CountDraws { sampler, own, uniforms, stride: None, positions });
            if family == Family::Binomial {
                for (count, (&n, &p)) in counts.iter_mut().zip(own[0].iter().zip(&*seconds)) {
                    *count = if p > 0.5 { n - *count } else { *count };
                }
            }
            counts
        }),
    }
}

fn store(samples: &[f64], dtype: DType, out: &mut [u8]) {
    #[inline(always)]
    fn convert<T: Sample>(samples: &[f64], out: &mut [u8], convert: impl Fn(f64) -> T) {
        cast_slice_mut(out).iter_mut().zip(samples).for_each(|(slot, &sample)| *slot = convert(sample));
    }
    match dtype {
        DType::F64 => convert(samples, out, |sample| sample),
        DType::F32 => convert(samples, out, |sample| sample as f32),
        DType::U64 | DType::I64 => convert(samples, out, whole_count),
        DType::U32 | DType::I32 => convert(samples, out, |sample| whole_count(sample) as u32),
    }
}
