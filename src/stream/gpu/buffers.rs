//! Fills of the user's own buffers.

use std::marker::PhantomData;
use std::ops::Range;

use super::staged::Staged;
use crate::distribution::definition::each::{Column, Values};
use crate::distribution::sample::Sample;
use crate::error::{Error, Result, ensure};
use crate::gpu::{Destination, Gpu, SpareBits};
use crate::registry::distribution::{Drawn, ForItems, OfKernel};
use crate::stream::Stream;

impl<'a, P> Values<'a, P> {
    /// A value of type `V` for each element, from the start of a storage buffer. It is for [`Gpu::fill_buffer`] and
    /// [`Gpu::prepare_fill`], which give the samples that [`Stream::fill_each`] would for the same numbers.
    ///
    /// The device checks each element's parameters and sample. A bad one is an error that names it, but other
    /// samples have been written by then.
    ///
    /// ```no_run
    /// # use leapstream::{Generator, Gpu, Poisson, Stream, Values, wgpu};
    /// # fn births(gpu: &Gpu, stream: &mut Stream, rates: &wgpu::Buffer, counts: &wgpu::Buffer) -> leapstream::Result<()> {
    /// gpu.fill_buffer::<u32>(stream, Poisson::each(Values::in_buffer::<f32>(rates)), counts)
    /// # }
    /// ```
    pub fn in_buffer<V: Sample>(buffer: &'a wgpu::Buffer) -> Self {
        Self(Column::OnDevice(buffer, V::DTYPE), PhantomData)
    }
}

impl Gpu {
    /// Fills a storage buffer of this device with the stream's next samples, which stay there.
    ///
    /// The buffer can have any size that is a whole number of samples. The call returns when the
    /// device has finished; on an error the stream stays where it was. The distribution can also be an
    /// [`Each`](crate::Each), whose parameters can be [in buffers](Values::in_buffer). To fill the same buffer often, see
    /// [`Gpu::prepare_fill`].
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
        distribution: impl ForItems<T>,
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
        distribution: impl ForItems<T>,
        buffer: &wgpu::Buffer,
        bytes: Range<u64>,
    ) -> Result<()> {
        self.fill_range(stream, distribution.for_items()?, buffer, bytes)
    }

    fn fill_range<T: Sample>(
        &self,
        stream: &mut Stream,
        drawn: Drawn<'_, T>,
        buffer: &wgpu::Buffer,
        bytes: Range<u64>,
    ) -> Result<()> {
        let count = self.samples_in(&drawn, buffer, &bytes)?;
        match drawn {
            Drawn::Same(kernel) => {
                let distribution = OfKernel(kernel);
                let request = stream.request(&distribution)?;
                if count > 0 {
                    stream.make_on_gpu(
                        self,
                        request,
                        Destination::Device(buffer, bytes, stream.spare_bits(request)),
                    )?;
                }
                stream.skip(&distribution, count as u128)
            }
            Drawn::Own(..) if count == 0 => Ok(()),
            Drawn::Own(recipe, columns) => {
                let staged = Staged::of_elements(self, stream, recipe, columns, count, T::DTYPE)?
                    .with_columns(self, recipe, columns, count)?;
                *stream =
                    staged.fill(self, stream, Destination::Device(buffer, bytes, SpareBits::default()))?;
                Ok(())
            }
        }
    }

    /// How many samples some bytes of a buffer hold, if they can be filled.
    pub(super) fn samples_in<T: Sample>(
        &self,
        drawn: &Drawn<'_, T>,
        buffer: &wgpu::Buffer,
        bytes: &Range<u64>,
    ) -> Result<usize> {
        if !bytes.is_empty() {
            self.check_buffer(buffer)?;
        }
        let (size, length) = (
            size_of::<T>() as u64,
            bytes.end.checked_sub(bytes.start).filter(|_| bytes.end <= buffer.size()),
        );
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
        let would_be_overwritten = |column: &Column<'_>| matches!(*column, Column::OnDevice(own, dtype) if own.downcast_ref() == Some(buffer) && (bytes.start, size) != (0, dtype.size() as u64));
        ensure!(
            !matches!(drawn, Drawn::Own(_, columns) if columns.iter().any(would_be_overwritten)),
            InvalidParameter,
            "samples can share a buffer with their parameters only if each takes the place of its own"
        );
        Ok((length / size) as usize)
    }
}
