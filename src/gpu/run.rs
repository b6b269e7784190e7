//! Submits dispatches, and reads their results back.
//!
//! Every workgroup counts itself as finished, and the count is read back with each result. A device
//! that drops work, as a destroyed or reset one does, therefore gives an error and never zeros.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, channel};

use wgpu::{Buffer, BufferSlice, BufferUsages as Usage};

use super::errors::PATIENCE;
use super::job::Job;
use super::plan::Pieces;
use super::scratch::{COUNT_BYTES, Scratch, grow};
use super::wgsl::shader;
use super::{Gpu, locked};
use crate::error::Result;

pub struct Dispatch<'a> {
    pub pipeline: &'a wgpu::ComputePipeline,
    pub workgroups: u32,
    pub job: Job,
    pub quads: Option<BufferSlice<'a>>,
    pub edge: Option<BufferSlice<'a>>,
}

/// A submission whose results have not been read.
struct Pending {
    index: wgpu::SubmissionIndex,
    staging: Buffer,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
    workgroups: u32,
    pieces: Pieces,
}

/// A series of dispatches. Two are in flight, so one is read back while the next runs.
///
/// It has its scratch buffers to itself, so runs need no lock, and one may start inside another's callback.
/// It hands them on only if it finishes, since a failure leaves them in an unknown state.
pub struct Run<'a> {
    gpu: &'a Gpu,
    scratch: Scratch,
    pending: VecDeque<Pending>,
    out: &'a mut [u8],
}

impl<'a> Run<'a> {
    /// `out` has what is read back once the run is finished.
    pub fn new(gpu: &'a Gpu, out: &'a mut [u8]) -> Result<Self> {
        let idle = locked(&gpu.shared.idle_scratch).take();
        let scratch = idle.map_or_else(|| gpu.guarded(|| Scratch::new(gpu.device())), Ok)?;
        Ok(Self { gpu, scratch, pending: VecDeque::new(), out })
    }

    pub fn write_table(&mut self, words: &[u32]) -> Result<()> {
        self.gpu.write(&mut self.scratch.table, 0, words, 1)
    }

    /// Makes room for `count` twister states, and sets the first.
    pub fn write_first_state(&mut self, state: &[u32], count: u32) -> Result<()> {
        self.gpu.write(&mut self.scratch.work, COUNT_BYTES, state, count)
    }

    /// The buffer from whose start [`Run::submit`] reads back.
    pub fn samples(&mut self, bytes: u64) -> Result<Buffer> {
        self.gpu.guarded(|| grow(self.gpu.device(), &mut self.scratch.samples, bytes))?;
        Ok(self.scratch.samples.clone())
    }

    pub fn submit(&mut self, dispatch: Dispatch<'_>, pieces: Pieces) -> Result<()> {
        if self.pending.len() == 2 {
            self.collect_oldest()?;
        }
        let (gpu, workgroups) = (self.gpu, dispatch.workgroups);
        let is_mappable = (dispatch.quads.iter().chain(&dispatch.edge))
            .any(|slice| slice.buffer().usage().intersects(Usage::MAP_READ | Usage::MAP_WRITE));
        self.scratch.staging.reverse();
        let index = gpu.submit(gpu.guarded(|| self.record(dispatch, pieces.bytes))?, is_mappable)?;

        let (staging, (sender, mapped)) = (self.scratch.staging[0].clone(), channel());
        let report = move |result| drop(sender.send(result));
        gpu.guarded(|| staging.map_async(wgpu::MapMode::Read, ..COUNT_BYTES + pieces.bytes, report))?;
        self.pending.push_back(Pending { index, staging, mapped, workgroups, pieces });
        Ok(())
    }

    fn record(&mut self, dispatch: Dispatch<'_>, bytes_read: u64) -> wgpu::CommandBuffer {
        let (device, scratch) = (self.gpu.device(), &mut self.scratch);
        grow(device, &mut scratch.staging[0], COUNT_BYTES + bytes_read);
        self.gpu.queue().write_buffer(&scratch.job, 0, bytemuck::bytes_of(&dispatch.job));
        let slices = [
            scratch.job.slice(..),
            scratch.table.slice(..),
            dispatch.quads.unwrap_or(scratch.unused[0].slice(..)),
            dispatch.edge.unwrap_or(scratch.unused[1].slice(..)),
            scratch.work.slice(..),
        ];
        let entries: Vec<_> = (0..)
            .zip(&slices)
            .map(|(binding, slice)| wgpu::BindGroupEntry { binding, resource: binding_of(slice) })
            .collect();
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: self.gpu.bindings(),
            entries: &entries,
        });

        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.clear_buffer(&scratch.work, 0, Some(4));
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(dispatch.pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(dispatch.workgroups, 1, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&scratch.work, 0, &scratch.staging[0], 0, 4);
        encoder.copy_buffer_to_buffer(&scratch.samples, 0, &scratch.staging[0], COUNT_BYTES, bytes_read);
        encoder.finish()
    }

    pub fn finish(mut self) -> Result<()> {
        while !self.pending.is_empty() {
            self.collect_oldest()?;
        }
        *locked(&self.gpu.shared.idle_scratch) = Some(self.scratch);
        Ok(())
    }

    fn collect_oldest(&mut self) -> Result<()> {
        let Some(Pending { index, staging, mapped, workgroups, pieces }) = self.pending.pop_front() else {
            return Ok(());
        };
        let gpu = self.gpu;
        gpu.wait_for(Some(index))?;
        if !mapped.recv_timeout(PATIENCE).is_ok_and(|result| result.is_ok()) {
            return Err(gpu.lost());
        }
        let view =
            staging.get_mapped_range(..COUNT_BYTES + pieces.bytes).map_err(|error| gpu.failure(error))?;
        if view[..4] != workgroups.to_le_bytes() {
            return Err(gpu.failure("the driver cut a shader short"));
        }
        for (piece, index) in view[COUNT_BYTES as usize..].chunks(pieces.length.max(1) as usize).zip(0..) {
            self.out[(pieces.first + index * pieces.stride) as usize..][..piece.len()].copy_from_slice(piece);
        }
        drop(view);
        gpu.guarded(|| staging.unmap())
    }
}

fn binding_of<'a>(slice: &BufferSlice<'a>) -> wgpu::BindingResource<'a> {
    let size = wgpu::BufferSize::new(slice.size());
    wgpu::BindingResource::Buffer(wgpu::BufferBinding {
        buffer: slice.buffer(),
        offset: slice.offset(),
        size,
    })
}

impl Gpu {
    /// Writes `words` at `offset`, with room for `copies` of them.
    fn write(&self, buffer: &mut Buffer, offset: u64, words: &[u32], copies: u32) -> Result<()> {
        self.guarded(|| {
            grow(self.device(), buffer, offset + size_of_val(words) as u64 * u64::from(copies));
            self.queue().write_buffer(buffer, offset, bytemuck::cast_slice(words));
        })
    }

    /// Runs one dispatch on a table. `bind` gives it the buffer that is read back into `out`.
    pub(super) fn run_once(
        &self,
        table: &[u32],
        out: &mut [u8],
        dispatch: Dispatch<'_>,
        bind: impl for<'b> FnOnce(Dispatch<'b>, Option<BufferSlice<'b>>) -> Dispatch<'b>,
    ) -> Result<()> {
        let bytes = out.len() as u64;
        let mut run = Run::new(self, out)?;
        run.write_table(table)?;
        let samples = run.samples(bytes)?;
        run.submit(bind(dispatch, Some(samples.slice(..bytes))), Pieces::whole(0, bytes))?;
        run.finish()
    }

    /// The bytes that one workgroup stores in `edge`.
    pub(super) fn echo(
        &self,
        pipeline: &wgpu::ComputePipeline,
        job: Job,
        table: &[u32],
        bytes: usize,
    ) -> Result<Vec<u8>> {
        let (mut found, dispatch) =
            (vec![0; bytes], Dispatch { pipeline, workgroups: 1, job, quads: None, edge: None });
        self.run_once(table, &mut found, dispatch, |dispatch, edge| Dispatch { edge, ..dispatch })?;
        Ok(found)
    }

    /// Runs a kernel of 64-invocation workgroups on a table, and returns the words of `quads`.
    pub(super) fn evaluate(
        &self,
        source: &str,
        table: &[u32],
        invocations: usize,
        words_each: usize,
    ) -> Result<Vec<u32>> {
        let pipeline = &self.pipeline(&[shader!("kernel/bindings"), source].concat())?;
        let mut results = vec![0u32; invocations * words_each];
        let job = Job { end_word: results.len() as u32, ..Job::default() };
        let dispatch =
            Dispatch { pipeline, workgroups: invocations.div_ceil(64) as u32, job, quads: None, edge: None };
        self.run_once(table, bytemuck::cast_slice_mut(&mut results), dispatch, |dispatch, quads| Dispatch {
            quads,
            ..dispatch
        })?;
        Ok(results)
    }
}
