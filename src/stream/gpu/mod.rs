//! Streams on the GPU: fills with read-back, in place and prepared, and WGSL for the user's own shaders.

mod buffers;
pub mod export;
#[cfg(feature = "unstable-inspect")]
mod inspect;
mod item_check;
pub mod item_module;
pub mod prepared;
mod staged;

use super::backend::cpu;
use super::items::one::by_definition;
use super::{Request, Stream, each};
use crate::distribution::definition::Recipe;
use crate::distribution::definition::each::Column;
use crate::distribution::sample::{DType, Sample, to_bits};
use crate::error::Result;
use crate::generator::item::Item;
use crate::gpu::{Destination, GeneratorShader, Gpu, ItemDraws, KeptInt, Program, SpareBits, Task};
use crate::registry::distribution::Distribution;
use staged::Staged;

/// Parameters on the host go to the device for so many elements at a time.
const UPLOADED_ELEMENTS: usize = 1 << 22;

impl Stream {
    pub(super) fn program<T: Sample>(&self, request: Request<'_, T>) -> Result<Program> {
        Program::new(&*self.source, request.sampler, request.position)
    }

    /// So many bytes of the samples after the spare. The stream does not move.
    fn reference_bytes<T: Sample>(&self, request: Request<'_, T>, bytes: usize) -> Vec<u8> {
        let mut samples = vec![T::zeroed(); bytes / size_of::<T>()];
        cpu::fill_by_reference(&mut *self.source.clone(), request, &mut samples);
        bytemuck::cast_slice(&samples).to_vec()
    }

    fn spare_bits<T: Sample>(&self, request: Request<'_, T>) -> SpareBits {
        let spare = self.spare_for(request);
        spare
            .map(|sample| SpareBits { bits: to_bits(sample), bytes: size_of::<T>() as u64 })
            .unwrap_or_default()
    }

    /// Lends the stream's next samples to the GPU. The stream does not move.
    fn as_task<T: Sample, R>(
        &self,
        request: Request<'_, T>,
        work: impl FnOnce(&Task<'_>) -> Result<R>,
    ) -> Result<R> {
        let (sampler, first) =
            (request.sampler, self.source.counter_state().map(|state| Item::new(state, self.position, 0, 0)));
        let of_item = |number, step, draws| {
            first.map_or(0, |item| to_bits(by_definition(Item { number, step, ..item }, sampler, draws)))
        };
        let key = first.map(|item| item.key_for(sampler.tag(), sampler.share().words(), 0));
        work(&Task {
            program: &self.program(request)?,
            fork: &|| self.source.clone() as Box<dyn GeneratorShader>,
            reference: &|bytes| self.reference_bytes(request, bytes),
            spare: self.spare_bits(request),
            kept: KeptInt::default(),
            items: key.map(|key| ItemDraws { key, reference: &of_item }),
        })
    }

    /// The same, for callers that have a distribution and no request.
    pub(crate) fn with_task<T: Sample, R>(
        &self,
        distribution: &impl Distribution<T>,
        work: impl FnOnce(&Task<'_>) -> Result<R>,
    ) -> Result<R> {
        self.as_task(self.request(distribution)?, work)
    }

    /// The stream does not move.
    fn make_on_gpu<T: Sample>(
        &self,
        gpu: &Gpu,
        request: Request<'_, T>,
        destination: Destination<'_>,
    ) -> Result<()> {
        self.as_task(request, |task| match Staged::of_attempts(gpu, self, request, task.program)? {
            Some(staged) => staged.fill(gpu, self, destination).map(drop),
            None => gpu.fill(task, destination),
        })
    }

    pub(super) fn fill_by_gpu<T: Sample>(
        &mut self,
        gpu: &Gpu,
        request: Request<'_, T>,
        out: &mut [T],
    ) -> Result<()> {
        if !out.is_empty() {
            self.make_on_gpu(gpu, request, Destination::Host(bytemuck::cast_slice_mut(out)))?;
            self.source.jump(&request.group.outputs_for(out.len()).into());
        }
        Ok(())
    }

    pub(super) fn fill_elements_by_gpu(
        &mut self,
        gpu: &Gpu,
        recipe: Option<&'static Recipe>,
        columns: &[Column<'_>],
        dtype: DType,
        out: &mut [u8],
    ) -> Result<()> {
        each::expect_length(columns, out.len() / dtype.size())?;
        let staged = Staged::of_elements(gpu, self, recipe, columns, out.len() / dtype.size(), dtype)?;
        let mut moved = self.clone();
        for (out, first) in
            out.chunks_mut(UPLOADED_ELEMENTS * dtype.size()).zip((0..).step_by(UPLOADED_ELEMENTS))
        {
            let count = out.len() / dtype.size();
            let columns: Vec<_> = columns.iter().map(|column| column.part(first..first + count)).collect();
            moved = staged.with_columns(gpu, recipe, &columns, count)?.fill(
                gpu,
                &moved,
                Destination::Host(out),
            )?;
        }
        *self = moved;
        Ok(())
    }
}
