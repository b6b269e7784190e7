//! One stream as WGSL, and the check that the command makes of such text.

use super::item_module::ItemModule;
use crate::AnyDistribution;
use crate::distribution::sample::{Sample, from_bits};
use crate::error::{Error, Result};
use crate::gpu::{Gpu, Trial};
use crate::registry::distribution::Distribution;
use crate::stream::Stream;
use crate::verify::Mismatch;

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
    /// | `prefix_failed()` | whether a sample ran out of retries, after which all are NaN or all ones |
    ///
    /// **Two exports of one stream read the same random numbers, so their samples are dependent**, whatever their
    /// distributions. Export each from a [child](Stream::child) of its own, or use one [`ItemModule`](crate::ItemModule)
    /// for them all. For the same reason, [`skip`](Stream::skip) the samples that the shader uses, as the stream does not move.
    ///
    /// The Mersenne Twisters are refused, since their state is too large for one invocation, and so are
    /// tables past WGSL's limit of 2,047 words, which the ziggurats and many Sobol dimensions or weights need.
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
}

impl Gpu {
    /// Like [`Stream::wgsl`], in the forms that this device has admitted, which are many times faster.
    ///
    /// The text is run here and compared with the CPU before it is returned. **It is for this device
    /// alone**: on another it could give other bits, or need a feature that is missing. Do not store it.
    /// It computes `f64` in integers on every device, which an [`ItemModule`](crate::ItemModule) need not.
    /// As there, **two exports of one stream give dependent samples**.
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
}

/// One kind of text for the user's shaders, and how its samples compared with the CPU's.
#[allow(missing_docs)]
pub struct TextCheck {
    pub kind: &'static str,
    pub samples: usize,
    pub mismatch: Option<Mismatch>,
}

/// Runs the export and the module for items of a distribution, where the stream can have them.
pub fn verify_text<T: Sample>(
    gpu: &Gpu,
    stream: &Stream,
    distribution: &AnyDistribution,
) -> Result<Vec<TextCheck>> {
    let of_items = || {
        let module = ItemModule::new(stream.generator(), "own")?;
        let module = match distribution.info().has_arguments() {
            true => module.with::<T>(distribution.info().name),
            false => module.with_fixed::<T>("fixed", distribution.clone()),
        };
        module?.trial(gpu, stream)
    };
    let compared = |(kind, trial): (_, Result<Trial>)| match trial {
        Err(Error::Unsupported(_)) => None,
        trial => Some(trial.map(|Trial { expected, found, .. }| {
            let sample = |bytes: &[u8]| {
                from_bits::<T>(bytes.iter().rfold(0, |high, &byte| high << 8 | u64::from(byte)))
            };
            let [expected, found] =
                [expected, found].map(|bytes| bytes.chunks(size_of::<T>()).map(sample).collect::<Vec<_>>());
            TextCheck { kind, samples: expected.len(), mismatch: Mismatch::first(&expected, &found, 0) }
        })),
    };
    let export = stream.with_task::<T, _>(distribution, |task| gpu.try_export(task));
    [("export", export), ("item module", of_items())].into_iter().filter_map(compared).collect()
}
