//! Submits dispatches, and reads their results back.
//!
//! Every workgroup counts itself as finished, and the count is read back with each result. A device
//! that drops work, as a destroyed or reset one does, therefore gives an error and never zeros.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, channel};

use wgpu::{Buffer, BufferSlice, BufferUsages as Usage};

use super::errors::PATIENCE;
use super::job::Job;
use super::pipelines::Source;
use super::plan::Pieces;
use super::scratch::{Scratch, grow};
use super::status::{STATUS_BYTES, Status};
use super::{Gpu, locked};
use crate::error::Result;

pub struct Dispatch<'a> {
    pub pipeline: &'a wgpu::ComputePipeline,
    pub workgroups: u32,
    pub job: Job,
    pub quads: Option<BufferSlice<'a>>,
    pub edge: Option<BufferSlice<'a>>,
    /// The user's own bindings.
    pub own_group: Option<&'a wgpu::BindGroup>,
}

impl<'a> Dispatch<'a> {
    pub fn new(pipeline: &'a wgpu::ComputePipeline, workgroups: u32, job: Job) -> Self {
        Self { pipeline, workgroups, job, quads: None, edge: None, own_group: None }
    }
}

/// The start of a buffer that will be mapped once a submission is done.
pub struct Mapping {
    index: wgpu::SubmissionIndex,
    buffer: Buffer,
    bytes: u64,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
}

/// A submission whose results have not been read.
struct Pending {
    mapping: Mapping,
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
    /// That of the last submission that has been read.
    status: Status,
}

impl<'a> Run<'a> {
    /// `out` has what is read back once the run is finished.
    pub fn new(gpu: &'a Gpu, out: &'a mut [u8]) -> Result<Self> {
        let idle = locked(&gpu.shared.idle_scratch).take();
        let scratch = idle.map_or_else(|| gpu.guarded(|| Scratch::new(gpu.device())), Ok)?;
        Ok(Self { gpu, scratch, pending: VecDeque::new(), out, status: Status::default() })
    }

    pub fn write_table(&mut self, words: &[u32]) -> Result<()> {
        self.gpu.write(&mut self.scratch.table, 0, words, 1)
    }

    /// Makes room for `count` twister states, and sets the first.
    pub fn write_first_state(&mut self, state: &[u32], count: u32) -> Result<()> {
        self.gpu.write(&mut self.scratch.work, STATUS_BYTES, state, count)
    }

    /// The buffer from whose start [`Run::submit`] reads back.
    pub fn samples(&mut self, bytes: u64) -> Result<Buffer> {
        self.gpu.grown(&mut self.scratch.samples, bytes)
    }

    pub fn staged(&mut self, bytes: u64) -> Result<Buffer> {
        self.gpu.grown(&mut self.scratch.staged, bytes)
    }

    pub fn submit(&mut self, dispatch: Dispatch<'_>, pieces: Pieces) -> Result<()> {
        if self.pending.len() == 2 {
            self.collect_oldest()?;
        }
        let (gpu, workgroups) = (self.gpu, dispatch.workgroups);
        let is_mappable = (dispatch.quads.iter().chain(&dispatch.edge))
            .any(|slice| slice.buffer().usage().intersects(Usage::MAP_READ | Usage::MAP_WRITE));
        let is_mappable = is_mappable || dispatch.own_group.is_some();
        self.scratch.read_back.reverse();
        let index = gpu.submit(gpu.guarded(|| self.record(dispatch, pieces.bytes))?, is_mappable)?;
        let mapping = gpu.map(index, &self.scratch.read_back[0], STATUS_BYTES + pieces.bytes)?;
        self.pending.push_back(Pending { mapping, workgroups, pieces });
        Ok(())
    }

    fn record(&mut self, dispatch: Dispatch<'_>, bytes_read: u64) -> wgpu::CommandBuffer {
        let (device, scratch) = (self.gpu.device(), &mut self.scratch);
        grow(device, &mut scratch.read_back[0], STATUS_BYTES + bytes_read);
        self.gpu.queue().write_buffer(&scratch.job, 0, bytemuck::bytes_of(&dispatch.job));
        let group = self.gpu.bind([
            scratch.job.slice(..),
            scratch.table.slice(..),
            dispatch.quads.unwrap_or(scratch.unused[0].slice(..)),
            dispatch.edge.unwrap_or(scratch.unused[1].slice(..)),
            scratch.work.slice(..),
        ]);

        let mut encoder = device.create_command_encoder(&Default::default());
        encoder.clear_buffer(&scratch.work, 0, Some(STATUS_BYTES));
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(dispatch.pipeline);
        pass.set_bind_group(0, &group, &[]);
        dispatch.own_group.inspect(|&own| pass.set_bind_group(1, own, &[]));
        pass.dispatch_workgroups(dispatch.workgroups, 1, 1);
        drop(pass);
        encoder.copy_buffer_to_buffer(&scratch.work, 0, &scratch.read_back[0], 0, STATUS_BYTES);
        encoder.copy_buffer_to_buffer(&scratch.samples, 0, &scratch.read_back[0], STATUS_BYTES, bytes_read);
        encoder.finish()
    }

    pub fn finish(mut self) -> Result<Status> {
        while !self.pending.is_empty() {
            self.collect_oldest()?;
        }
        *locked(&self.gpu.shared.idle_scratch) = Some(self.scratch);
        Ok(self.status)
    }

    fn collect_oldest(&mut self) -> Result<()> {
        let Some(Pending { mapping, workgroups, pieces }) = self.pending.pop_front() else { return Ok(()) };
        self.status = self.gpu.read(mapping, |samples| {
            for (piece, index) in samples.chunks(pieces.length.max(1) as usize).zip(0..) {
                self.out[(pieces.first + index * pieces.stride) as usize..][..piece.len()]
                    .copy_from_slice(piece);
            }
        })?;
        if self.status.finished != workgroups { Err(self.gpu.cut_short()) } else { Ok(()) }
    }
}

impl Gpu {
    fn grown(&self, buffer: &mut Buffer, bytes: u64) -> Result<Buffer> {
        self.guarded(|| grow(self.device(), buffer, bytes)).map(|()| buffer.clone())
    }

    /// Writes `words` at `offset`, with room for `copies` of them.
    pub(super) fn write(&self, buffer: &mut Buffer, offset: u64, words: &[u32], copies: u32) -> Result<()> {
        self.guarded(|| {
            grow(self.device(), buffer, offset + size_of_val(words) as u64 * u64::from(copies));
            self.queue().write_buffer(buffer, offset, bytemuck::cast_slice(words));
        })
    }

    /// The group of `kernel/bindings.wgsl`.
    pub(super) fn bind(&self, slices: [BufferSlice<'_>; 5]) -> wgpu::BindGroup {
        let entries = (0..).zip(&slices).map(|(binding, slice)| {
            let (buffer, offset, size) =
                (slice.buffer(), slice.offset(), wgpu::BufferSize::new(slice.size()));
            let resource = wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset, size });
            wgpu::BindGroupEntry { binding, resource }
        });
        let entries = &entries.collect::<Vec<_>>();
        self.device().create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: self.bindings(),
            entries,
        })
    }

    pub(super) fn map(&self, index: wgpu::SubmissionIndex, buffer: &Buffer, bytes: u64) -> Result<Mapping> {
        let (sender, mapped) = channel();
        self.guarded(|| {
            buffer.map_async(wgpu::MapMode::Read, ..bytes, move |result| drop(sender.send(result)))
        })?;
        Ok(Mapping { index, buffer: buffer.clone(), bytes, mapped })
    }

    /// Waits for a status, and lends `take` the bytes that follow it. A fault that is not the parameters' is an error.
    pub(super) fn read(&self, mapping: Mapping, take: impl FnOnce(&[u8])) -> Result<Status> {
        let Mapping { index, buffer, bytes, mapped } = mapping;
        self.wait_for(Some(index))?;
        if !mapped.recv_timeout(PATIENCE).is_ok_and(|result| result.is_ok()) {
            return Err(self.lost());
        }
        let view = buffer.get_mapped_range(..bytes).map_err(|error| self.failure(error))?;
        let (status, rest) = view.split_at(STATUS_BYTES as usize);
        let status: Status = bytemuck::pod_read_unaligned(status);
        take(rest);
        drop(view);
        self.guarded(|| buffer.unmap())?;
        self.expect_sound(status)
    }

    /// Runs one dispatch on a table. `bind` gives it the buffer that is read back into `out`.
    pub(super) fn run_once(
        &self,
        table: &[u32],
        out: &mut [u8],
        dispatch: Dispatch<'_>,
        bind: impl for<'b> FnOnce(Dispatch<'b>, Option<BufferSlice<'b>>) -> Dispatch<'b>,
    ) -> Result<Status> {
        let bytes = out.len() as u64;
        let mut run = Run::new(self, out)?;
        run.write_table(table)?;
        let samples = run.samples(bytes)?;
        run.submit(bind(dispatch, Some(samples.slice(..bytes))), Pieces::whole(0, bytes))?;
        run.finish()
    }

    /// The bytes that a dispatch stores in `edge`.
    pub(super) fn echo(&self, dispatch: Dispatch<'_>, table: &[u32], bytes: usize) -> Result<Vec<u8>> {
        let mut found = vec![0; bytes];
        self.run_once(table, &mut found, dispatch, |dispatch, edge| Dispatch { edge, ..dispatch })?;
        Ok(found)
    }

    /// Runs a kernel of 64-invocation workgroups on a table, and returns the words of `quads`.
    pub(super) fn evaluate(
        &self,
        source: &Source,
        table: &[u32],
        invocations: usize,
        words_each: usize,
    ) -> Result<Vec<u32>> {
        let (pipeline, mut results) = (&self.pipeline(source)?, vec![0u32; invocations * words_each]);
        let job = Job { end_word: results.len() as u32, ..Job::default() };
        let dispatch = Dispatch::new(pipeline, invocations.div_ceil(64) as u32, job);
        self.run_once(table, bytemuck::cast_slice_mut(&mut results), dispatch, |dispatch, quads| Dispatch {
            quads,
            ..dispatch
        })?;
        Ok(results)
    }
}
