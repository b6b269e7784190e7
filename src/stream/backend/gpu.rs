//! Streams on the GPU: filling with read-back, filling in place, and exporting WGSL.

use super::cpu;
use crate::distribution::sample::{Sample, to_bits};
use crate::error::{Error, Result, ensure};
use crate::generator::item::Item;
use crate::gpu::{GeneratorShader, Gpu, Program, SpareBits, Task};
use crate::registry::distribution::Distribution;
use crate::stream::items::sequence::Sequence;
use crate::stream::{Request, Stream};

impl Stream {
    /// WGSL with which the caller's own shader draws any sample of this stream, counted from here.
    ///
    /// The text has no bindings, gives the CPU's bits on any adapter, and starts all its names with
    /// `prefix_`. A sample is an `f32`, `u32` or `i32`; a 64-bit one is its bits in a `vec2u`.
    /// It computes floats in integers; [`Gpu::wgsl`] gives much faster text for one device.
    ///
    /// | function | gives |
    /// |---|---|
    /// | `prefix_sample(index: u32)` | one sample, by a jump |
    /// | `prefix_seek(index: vec2u)` | nothing; it jumps to a 64-bit index, low word first |
    /// | `prefix_item(number: vec2u, step: u32, draws: u32)` | what [`Stream::item`] draws after `draws` others of this kind, below 2^31 |
    /// | `prefix_next()` | the sample after the last of any of these, without a jump |
    ///
    /// The stream does not move; [`skip`](Stream::skip) the samples that the shader uses. The
    /// Mersenne Twisters are refused, since their state is too large for one invocation, and so are
    /// tables past WGSL's limit of 2,047 words, which many Sobol dimensions or weights need.
    ///
    /// ```
    /// use leapstream::{Generator, Normal, Stream};
    ///
    /// let library = Stream::new(Generator::PHILOX4X32, 42)?.wgsl::<f32>(Normal::standard(), "noise")?;
    /// assert!(library.contains("fn noise_sample(index: u32)"));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn wgsl<T: Sample>(&self, distribution: impl Distribution<T>, prefix: &str) -> Result<String> {
        self.with_task(&distribution, |task| task.export(prefix))
    }

    pub(in crate::stream) fn program<T: Sample>(&self, request: Request<'_, T>) -> Result<Program> {
        Program::new(&*self.source, request.sampler, request.position)
    }

    /// Lends the stream's next samples to the GPU. The stream does not move.
    fn as_task<T: Sample, R>(
        &self,
        request: Request<'_, T>,
        work: impl FnOnce(&Task<'_>) -> Result<R>,
    ) -> Result<R> {
        let reference = |bytes: usize| {
            let mut samples = vec![T::zeroed(); bytes / size_of::<T>()];
            cpu::fill_by_reference(&mut *self.source.clone(), request, &mut samples);
            bytemuck::cast_slice(&samples).to_vec()
        };
        let spare = self
            .spare_for(request)
            .map(|sample| SpareBits { bits: to_bits(sample), bytes: size_of::<T>() as u64 });
        work(&Task {
            program: &self.program(request)?,
            fork: &|| self.source.clone() as Box<dyn GeneratorShader>,
            reference: &reference,
            spare: spare.unwrap_or_default(),
            item_key: self.source.counter_state().map(|state| {
                Item::new(state, self.position, 0, 0).key_for(
                    request.sampler.tag(),
                    Sequence::of(request.sampler).words(),
                    0,
                )
            }),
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

    pub(in crate::stream) fn fill_by_gpu<T: Sample>(
        &mut self,
        gpu: &Gpu,
        request: Request<'_, T>,
        out: &mut [T],
    ) -> Result<()> {
        if !out.is_empty() {
            self.as_task(request, |task| gpu.fill_host(task, bytemuck::cast_slice_mut(out)))?;
            self.source.jump(&request.group.outputs_for(out.len()).into());
        }
        Ok(())
    }
}

impl Gpu {
    /// Like [`Stream::wgsl`], in the forms that this device has admitted, which are many times faster.
    ///
    /// The text is run here and compared with the CPU before it is returned. **It is for this device
    /// alone**: on another it could give other bits, or need a feature that is missing. Do not store it.
    ///
    /// ```no_run
    /// use leapstream::{Generator, Gpu, Normal, Stream};
    ///
    /// let stream = Stream::new(Generator::PHILOX4X32, 42)?;
    /// let library = Gpu::new()?.wgsl::<f32>(&stream, Normal::standard(), "noise")?;
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn wgsl<T: Sample>(
        &self,
        stream: &Stream,
        distribution: impl Distribution<T>,
        prefix: &str,
    ) -> Result<String> {
        stream.with_task(&distribution, |task| self.export(task, prefix))
    }

    /// Fills a storage buffer of this device with the stream's next samples, which stay there.
    ///
    /// The buffer can have any size that is a whole number of samples. The call returns when the
    /// device has finished; on an error the stream stays where it was.
    ///
    /// ```no_run
    /// use leapstream::{Generator, Gpu, Normal, Stream, wgpu};
    ///
    /// let gpu = Gpu::new()?;
    /// let buffer = gpu.device().create_buffer(&wgpu::BufferDescriptor {
    ///     label: None,
    ///     size: 4 << 20,
    ///     usage: wgpu::BufferUsages::STORAGE,
    ///     mapped_at_creation: false,
    /// });
    /// let mut stream = Stream::new(Generator::MT19937, 42)?;
    /// gpu.fill_buffer::<f32>(&mut stream, Normal::standard(), &buffer)?;
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn fill_buffer<T: Sample>(
        &self,
        stream: &mut Stream,
        distribution: impl Distribution<T>,
        buffer: &wgpu::Buffer,
    ) -> Result<()> {
        self.fill_buffer_range(stream, distribution, buffer, 0..buffer.size())
    }

    /// Like [`Gpu::fill_buffer`], for a range of the buffer's bytes.
    ///
    /// Stores are fastest when the range starts at a multiple of 16 and the stream is between pairs.
    pub fn fill_buffer_range<T: Sample>(
        &self,
        stream: &mut Stream,
        distribution: impl Distribution<T>,
        buffer: &wgpu::Buffer,
        bytes: std::ops::Range<u64>,
    ) -> Result<()> {
        let (request, size) = (stream.request(&distribution)?, size_of::<T>() as u64);
        let is_storage = buffer.usage().contains(wgpu::BufferUsages::STORAGE);
        ensure!(is_storage, InvalidParameter, "the buffer needs the usage STORAGE");
        let length = bytes.end.checked_sub(bytes.start).filter(|_| bytes.end <= buffer.size());
        let length = length.ok_or_else(|| {
            Error::InvalidParameter(format!("{bytes:?} is not within the buffer's {} bytes", buffer.size()))
        })?;
        let is_whole = bytes.start.is_multiple_of(size) && length.is_multiple_of(size);
        ensure!(
            is_whole,
            InvalidParameter,
            "the bytes {bytes:?} are not a whole number of {} samples",
            T::DTYPE
        );
        if length > 0 {
            stream.as_task(request, |task| self.fill_device(task, buffer, bytes))?;
        }
        stream.skip(&distribution, (length / size).into())
    }
}

#[cfg(feature = "unstable-inspect")]
impl crate::gpu::inspect::Setup {
    /// What filling a buffer with the stream's next samples would dispatch.
    pub fn dispatches<T: Sample>(
        self,
        stream: &Stream,
        distribution: impl Distribution<T>,
    ) -> Result<Vec<crate::gpu::inspect::Dispatch>> {
        stream.with_task(&distribution, |task| self.planned(task))
    }
}
