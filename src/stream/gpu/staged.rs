//! Fills in two stages: attempts, and parameters for each element.

use wgpu::util::DeviceExt;

use crate::distribution::definition::Recipe;
use crate::distribution::definition::each::Column;
use crate::distribution::definition::parameter::{Argument, Parameter};
use crate::distribution::formula::Basis;
use crate::distribution::resolution;
use crate::distribution::sample::{DType, Sample};
use crate::error::{Error, Result, ensure};
use crate::generator::counter::FORMAT;
use crate::gpu::{CHECKED_BYTES, Destination, Gpu, KeptInt, Program, Stage, StageColumn, Task};
use crate::registry::distribution_catalogue::Parsed;
use crate::simd::elements::Lanes;
use crate::stream::each::{self, standard_of};
use crate::stream::{Request, Spare, Stream};
use crate::{Bits, Generator, with_sample_type};

/// A check has so many elements, which is more than a few workgroups.
const CHECKED_ELEMENTS: usize = 600;

#[derive(Clone)]
pub struct Staged {
    pub stage: Stage,
    /// What the first stage makes.
    inputs: Parsed,
    input_dtype: DType,
    dtype: DType,
}

impl Staged {
    /// For a program that needs a second stage.
    pub fn of_attempts<T: Sample>(
        gpu: &Gpu,
        stream: &Stream,
        request: Request<'_, T>,
        program: &Program,
    ) -> Result<Option<Self>> {
        if !program.is_staged() {
            return Ok(None);
        }
        let staged = Self::new(
            Stage::fixed(program, request.sampler.share().count),
            Some(Basis::Uniforms(1)),
            T::DTYPE,
        );
        staged
            .checked(gpu, |staged| {
                let mut found = vec![0; CHECKED_BYTES];
                staged.fill(gpu, stream, Destination::Host(&mut found))?;
                Ok(found == stream.reference_bytes(request, CHECKED_BYTES))
            })
            .map(Some)
    }

    /// For so many elements with their own parameters, which it checks but does not [take](Self::with_columns) yet. `int` has no
    /// recipe.
    pub fn of_elements(
        gpu: &Gpu,
        stream: &Stream,
        recipe: Option<&'static Recipe>,
        columns: &[Column<'_>],
        count: usize,
        dtype: DType,
    ) -> Result<Self> {
        let format = stream.format();
        if columns.iter().any(|column| matches!(column, Column::OnDevice(..))) {
            // What a formula asks of a generator does not depend on its parameters.
            let is_served = resolution::serves_all_but_ranges(&format)
                || recipe.is_some_and(|recipe| recipe.methods[0].basis.has_single());
            ensure!(
                is_served,
                Unsupported,
                "{} serves only some parameters of this distribution, and those in a buffer cannot be checked for that; use a \
                 generator such as philox4x32",
                stream.generator
            );
        } else {
            each::check(Lanes(Some(stream.target)), recipe, columns, count, dtype, &format)?;
        }
        let staged = match recipe {
            Some(recipe) => Self::new(Stage::each(recipe, dtype), Some(recipe.methods[0].basis), dtype),
            None => Self::new(Stage::integers(dtype, &format), None, dtype),
        };
        staged.with_task(stream, |_| Ok(()))?;
        // Only ranges depend on how a generator makes its words.
        let like = if recipe.is_none() && format.splits_outputs() {
            Generator::PCG64
        } else {
            Generator::PHILOX4X32
        };
        staged.checked(gpu, |staged| {
            staged.gives_the_cpus_elements(gpu, recipe, Stream::new(like.clone(), 43)?)
        })
    }

    /// The inputs are the standard samples of a basis, or else words.
    fn new(stage: Stage, basis: Option<Basis>, dtype: DType) -> Self {
        let input_dtype = if basis.is_some_and(Basis::has_single) { dtype } else { DType::F64 };
        match basis.and_then(|basis| standard_of(basis, input_dtype)) {
            Some(inputs) => Self { stage, inputs, input_dtype, dtype },
            None => Self { stage, inputs: Parsed::Bits(Bits), input_dtype: DType::U32, dtype },
        }
    }

    fn checked(self, gpu: &Gpu, check: impl Fn(&Self) -> Result<bool>) -> Result<Self> {
        let stage = gpu.checked_stage(self.stage.clone(), |stage| {
            check(&Self { stage: stage.clone(), ..self.clone() })
        })?;
        Ok(Self { stage, ..self })
    }

    pub fn with_columns(
        &self,
        gpu: &Gpu,
        recipe: Option<&Recipe>,
        columns: &[Column<'_>],
        count: usize,
    ) -> Result<Self> {
        let on_device = |(index, &column): (usize, &Column<'_>)| {
            let dtype = recipe.map_or(DType::I64, |recipe| {
                if recipe.parameters[index].is_whole { DType::U64 } else { DType::F64 }
            });
            match column {
                Column::Same(bits) if dtype == DType::U64 => Ok(StageColumn::Same((bits as f64).to_bits())),
                Column::Same(bits) => Ok(StageColumn::Same(bits)),
                Column::Own(values) => {
                    each::expect_length(&[column], count)?;
                    let (contents, usage) = (bytemuck::cast_slice(values), wgpu::BufferUsages::STORAGE);
                    let descriptor = wgpu::util::BufferInitDescriptor { label: None, contents, usage };
                    Ok(StageColumn::Own(gpu.guarded(|| gpu.device().create_buffer_init(&descriptor))?, dtype))
                }
                Column::OnDevice(buffer, own) => {
                    let buffer: &wgpu::Buffer = buffer.downcast_ref().expect("`Values::in_buffer` made it");
                    expect_values(buffer, own, dtype, count)?;
                    gpu.check_buffer(buffer).map(|()| StageColumn::Own(buffer.clone(), own))
                }
            }
        };
        let columns = columns.iter().enumerate().map(on_device).collect::<Result<_>>()?;
        Ok(Self { stage: self.stage.with_columns(columns), ..self.clone() })
    }

    /// The user's parameters may be known only on the device, so this takes short runs of the distribution's examples.
    fn gives_the_cpus_elements(
        &self,
        gpu: &Gpu,
        recipe: Option<&'static Recipe>,
        mut stream: Stream,
    ) -> Result<bool> {
        let (dtype, examples) = (self.dtype, example_bits(recipe, self.dtype));
        let of_parameter = |index: usize| {
            (0..CHECKED_ELEMENTS).map(|element| examples[element * 2 / 5 % examples.len()][index]).collect()
        };
        let values: Vec<Vec<u64>> = (0..examples[0].len()).map(of_parameter).collect();
        let columns: Vec<_> = values.iter().map(|values| Column::Own(values)).collect();
        let [mut found, mut expected] = [(); 2].map(|()| vec![0u64; CHECKED_ELEMENTS * dtype.size() / 8]);
        let staged = self.with_columns(gpu, recipe, &columns, CHECKED_ELEMENTS)?;
        let outcome = staged.fill(gpu, &stream, Destination::Host(bytemuck::cast_slice_mut(&mut found)));
        stream.fill_elements(recipe, &columns, dtype, bytemuck::cast_slice_mut(&mut expected))?;
        match outcome {
            Err(Error::InvalidParameter(_)) => Ok(false),
            outcome => Ok(outcome? == stream && found == expected),
        }
    }

    /// Lends the stream's next inputs to the GPU.
    pub fn with_task<R>(&self, stream: &Stream, work: impl FnOnce(&Task<'_>) -> Result<R>) -> Result<R> {
        match self.input_dtype {
            DType::F32 => stream.with_task::<f32, R>(&self.inputs, work),
            DType::F64 => stream.with_task::<f64, R>(&self.inputs, work),
            _ if self.stage.has_ranges => {
                let mut stream = stream.clone();
                let spare = stream.spare.take().filter(|spare| spare.dtype == self.dtype);
                let kept =
                    |Spare { fingerprint, bits, .. }| KeptInt { count: 1, fingerprint, bits, padding: 0 };
                let kept = spare.map(kept).unwrap_or_default();
                stream.with_task::<u32, R>(&self.inputs, |task| work(&Task { kept, ..*task }))
            }
            _ => stream.with_task::<u32, R>(&self.inputs, work),
        }
    }

    /// Gives the stream after the inputs that were taken.
    pub fn fill(&self, gpu: &Gpu, stream: &Stream, mut destination: Destination<'_>) -> Result<Stream> {
        let mut stream = stream.clone();
        for chunk in gpu.chunks(&self.stage, &destination) {
            let status = self.with_task(&stream, |task| gpu.fill_chunk(task, &chunk, &mut destination))?;
            stream.spare.take_if(|_| self.stage.has_ranges);
            with_sample_type!(self.input_dtype, T => stream.skip::<T>(&self.inputs, status.inputs_used.into()))?;
            stream.keep(status.kept, self.dtype);
        }
        Ok(stream)
    }
}

impl Stream {
    pub(super) fn keep(&mut self, KeptInt { count, fingerprint, bits, .. }: KeptInt, dtype: DType) {
        if count > 0 {
            self.spare = Some(Spare { fingerprint, dtype, bits: bits & u64::MAX >> (64 - 8 * dtype.size()) });
        }
    }
}

/// Refuses a buffer of another type than a parameter can take, or with too few values.
fn expect_values(buffer: &wgpu::Buffer, own: DType, wanted: DType, count: usize) -> Result<()> {
    let is_float = |dtype| matches!(dtype, DType::F32 | DType::F64);
    let suits = is_float(wanted) || !is_float(own) && (own, wanted) != (DType::U64, DType::I64);
    ensure!(suits, InvalidParameter, "a parameter of type {wanted} cannot come from a buffer of {own}");
    let given = buffer.size() / own.size() as u64;
    ensure!(
        given >= count as u64,
        InvalidParameter,
        "a parameter's buffer has {given} values, for {count} elements"
    );
    Ok(())
}

/// Parameters that reach each method, as a column holds them.
fn example_bits(recipe: Option<&Recipe>, dtype: DType) -> Vec<Vec<u64>> {
    let bits = |argument| match argument {
        Argument::Real(real) => f64::to_bits(real),
        Argument::Whole(whole) => whole as u64,
    };
    examples(recipe, dtype).into_iter().map(|example| example.into_iter().map(bits).collect()).collect()
}

/// Parameters that reach each method, and that both the sample type and arguments of its size can hold.
pub fn examples(recipe: Option<&Recipe>, dtype: DType) -> Vec<Vec<Argument>> {
    let Some(recipe) = recipe else {
        // Both rejection and two words, in a range that every generator with 30 bits serves.
        return [[5, 16_700_000], [0, 1_000_000_007]].map(|bounds| bounds.map(Argument::Whole).into()).into();
    };
    let held = |real: f64| if dtype.size() == 4 { f64::from(real as f32) } else { real };
    let is_admitted = |numbers: &Vec<f64>| {
        let columns: Vec<&[f64]> = numbers.iter().map(std::slice::from_ref).collect();
        (recipe.admit)(&columns, dtype, &FORMAT, 1.0).is_ok()
    };
    let argument = |(number, parameter): (f64, &Parameter)| {
        if parameter.is_whole { Argument::Whole(number as i128) } else { Argument::Real(number) }
    };
    let examples = (recipe.examples)().into_iter().map(|numbers| numbers.into_iter().map(held).collect());
    examples
        .filter(is_admitted)
        .map(|numbers| numbers.into_iter().zip(recipe.parameters).map(argument).collect())
        .collect()
}
