//! Fills that stay on the GPU. They are read back only to be checked, outside the timing.

use anyhow::{Context, Result};
use leapstream::wgpu::{self, BufferUsages as Usage};
use leapstream::{AnyDistribution, Error, Gpu, PreparedFill, Sample, Stream};

use super::runner::{OnHost, Runner};

pub struct OnDevice<'a> {
    gpu: &'a Gpu,
    buffer: Option<wgpu::Buffer>,
    /// An odd number of samples that come in pairs has none.
    prepared: Option<PreparedFill>,
}

impl<'a> OnDevice<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        Self { gpu, buffer: None, prepared: None }
    }

    fn create(&self, size: u64, usage: Usage) -> Result<wgpu::Buffer> {
        let scope = self.gpu.device().push_error_scope(wgpu::ErrorFilter::OutOfMemory);
        let buffer = self.gpu.device().create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        });
        anyhow::ensure!(
            pollster::block_on(scope.pop()).is_none(),
            "the GPU has no memory for {size} bytes; lower -n"
        );
        Ok(buffer)
    }

    fn finish(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> Result<()> {
        let mut encoder = self.gpu.device().create_command_encoder(&Default::default());
        record(&mut encoder);
        self.gpu.queue().submit([encoder.finish()]);
        self.gpu.device().poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }

    fn buffer(&self) -> Result<&wgpu::Buffer> {
        self.buffer.as_ref().context("no buffer was prepared")
    }
}

impl<T: Sample> Runner<T> for OnDevice<'_> {
    fn holds(&self, count: usize) -> bool {
        (count * size_of::<T>()) as u64 <= self.gpu.device().limits().max_buffer_size
    }

    fn prepare(
        &mut self,
        stream: &Stream,
        distribution: &AnyDistribution,
        count: usize,
        host: &mut Vec<T>,
    ) -> Result<()> {
        OnHost.prepare(stream, distribution, count, host)?;
        let buffer =
            self.create((count * size_of::<T>()) as u64, Usage::STORAGE | Usage::COPY_SRC | Usage::COPY_DST)?;
        self.prepared = match self.gpu.prepare_fill::<T>(stream.clone(), distribution, &buffer) {
            Err(Error::InvalidParameter(_)) => None,
            prepared => Some(prepared?),
        };
        self.finish(|encoder| encoder.clear_buffer(&buffer, 0, None))?;
        self.buffer = Some(buffer);
        Ok(())
    }

    fn fill(&mut self, stream: &mut Stream, distribution: &AnyDistribution, _: &mut [T]) -> Result<()> {
        match &self.prepared {
            Some(prepared) => self.finish(|encoder| prepared.record(encoder)),
            None => Ok(self.gpu.fill_buffer::<T>(stream, distribution, self.buffer()?)?),
        }
    }

    fn fetch(&mut self, host: &mut [T]) -> Result<()> {
        self.prepared.as_ref().map(PreparedFill::finished).transpose()?;
        let buffer = self.buffer()?;
        let staging = self.create(buffer.size(), Usage::MAP_READ | Usage::COPY_DST)?;
        self.finish(|encoder| {
            encoder.copy_buffer_to_buffer(buffer, 0, &staging, 0, None);
            encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., drop);
        })?;
        bytemuck::cast_slice_mut(host).copy_from_slice(&staging.get_mapped_range(..)?);
        Ok(())
    }
}
