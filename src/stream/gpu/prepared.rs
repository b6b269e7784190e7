//! A fill that is recorded into the user's own command encoders.

use std::fmt;

use super::staged::Staged;
use crate::distribution::sample::{DType, Sample};
use crate::error::{Result, ensure};
use crate::gpu::{Gpu, Recording, Task};
use crate::registry::distribution::{Drawn, ForItems, OfKernel};
use crate::stream::Stream;

/// A fill of one buffer, which can be recorded any number of times. [`Gpu::prepare_fill`] makes one.
///
/// The stream's position is kept on the device. So each recorded fill gives the next samples when it runs, and one that is
/// never submitted takes none.
///
/// ```no_run
/// use leapstream::{Generator, Gpu, Normal, Stream, wgpu};
///
/// # fn steps(gpu: &Gpu, kicks: &wgpu::Buffer) -> leapstream::Result<()> {
/// let fill = gpu.prepare_fill::<f32>(Stream::new(Generator::PHILOX4X32, 42)?, Normal::standard(), kicks)?;
/// let mut encoder = gpu.device().create_command_encoder(&Default::default());
/// for _ in 0..100 {
///     fill.record(&mut encoder);
///     // Your own pass reads `kicks` here.
/// }
/// gpu.queue().submit([encoder.finish()]);
/// assert_eq!(fill.finished()?, 100);
/// # Ok(())
/// # }
/// ```
pub struct PreparedFill {
    recording: Recording,
    start: Stream,
    dtype: DType,
}

impl Gpu {
    /// Prepares a fill of a whole storage buffer from this stream, for the caller to record. All compiling, checking and
    /// allocating is done now. Preparing it again, such as for another seed, compiles nothing.
    ///
    /// It takes the stream, so that nothing else draws the same numbers; [`PreparedFill::stream`] gives it back. The
    /// distribution can be an [`Each`](crate::Each), whose [buffers](crate::Values::in_buffer) are read whenever the fill runs.
    /// Where samples come in pairs, as normals do, the buffer must hold whole pairs.
    pub fn prepare_fill<T: Sample>(
        &self,
        stream: Stream,
        distribution: impl ForItems<T>,
        buffer: &wgpu::Buffer,
    ) -> Result<PreparedFill> {
        Ok(PreparedFill {
            recording: self.recording_of(&stream, distribution.for_items()?, buffer)?,
            start: stream,
            dtype: T::DTYPE,
        })
    }

    fn recording_of<T: Sample>(
        &self,
        stream: &Stream,
        drawn: Drawn<'_, T>,
        buffer: &wgpu::Buffer,
    ) -> Result<Recording> {
        let count = self.samples_in(&drawn, buffer, &(0..buffer.size()))?;
        ensure!(count > 0, InvalidParameter, "the buffer is empty");
        let expect_whole_pairs = |task: &Task<'_>| {
            ensure!(
                task.spare.bytes == 0,
                InvalidParameter,
                "the stream has kept half of a pair of these samples; skip one first"
            );
            ensure!(
                count.is_multiple_of(task.program.samples_per_group()),
                InvalidParameter,
                "these samples come in pairs, and the buffer holds {count}; make it one sample longer"
            );
            Ok(())
        };
        let in_stages = |staged: Staged| {
            staged.with_task(stream, |task| {
                if !staged.stage.has_ranges {
                    expect_whole_pairs(task)?;
                }
                self.prepare(task, Some(&staged.stage), buffer)
            })
        };
        match drawn {
            Drawn::Own(recipe, columns) => {
                let staged = Staged::of_elements(self, stream, recipe, columns, count, T::DTYPE)?;
                in_stages(staged.with_columns(self, recipe, columns, count)?)
            }
            Drawn::Same(kernel) => {
                let distribution = OfKernel(kernel);
                let request = stream.request(&distribution)?;
                stream.as_task(request, |task| {
                    expect_whole_pairs(task)?;
                    Staged::of_attempts(self, stream, request, task.program)?
                        .map_or_else(|| self.prepare(task, None, buffer), in_stages)
                })
            }
        }
    }
}

impl PreparedFill {
    /// Adds one compute pass that fills the buffer. It does not submit, wait, read back or allocate on the device.
    ///
    /// The caller decides how much work goes into a submission, and should keep it well below the system's watchdog.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        self.recording.record(encoder);
    }

    /// Waits for all that has been submitted, and tells how many times the fill has run.
    ///
    /// It is an error if any of those was not whole: if the device was lost or dropped some of the work, or if an element
    /// had bad parameters. Ask before you trust what was computed from the samples.
    pub fn finished(&self) -> Result<u64> {
        Ok(self.recording.status()?.fills)
    }

    /// Waits like [`PreparedFill::finished`], and gives the stream after the fills that have run.
    pub fn stream(&self) -> Result<Stream> {
        let (mut stream, status) = (self.start.clone(), self.recording.status()?);
        if status.fills > 0 {
            stream.advance(&status.outputs_used.into())?;
            stream.keep(status.kept, self.dtype);
        }
        Ok(stream)
    }
}

impl fmt::Debug for PreparedFill {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PreparedFill").field("start", &self.start).finish_non_exhaustive()
    }
}
