//! The GPU backend: WGSL shaders, composed from a generator's file and a distribution's.

mod adapter;
mod errors;
mod export;
mod fill;
#[cfg(feature = "unstable-inspect")]
pub mod inspect;
mod integrand;
mod integrate;
mod job;
mod jumps;
mod pipelines;
mod plan;
mod probe;
mod program;
mod recording;
mod run;
mod scratch;
mod stage;
mod status;
mod task;
#[cfg(test)]
pub mod tests;
mod text;
mod trial;

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub use adapter::GpuAdapter;
pub use fill::{CHECKED_BYTES, Destination};
pub use integrand::{Integrand, IntegrandItems};
pub use integrate::{Integration, PairTotals};
pub use job::{KeptInt, SpareBits};
pub use program::Program;
pub use recording::Recording;
pub use stage::{Stage, StageColumn};
pub use task::{ItemDraws, Task};
pub use text::forms::Forms;
pub use text::generators::GeneratorShader;
pub use text::items::{ItemText, key_mark};
pub use text::library::expect_name;
pub use trial::{ItemCalls, Trial};

use crate::error::{Error, Result};
use pipelines::Pipelines;
use plan::Geometry;
use scratch::Scratch;

/// The optional features for 64-bit numbers. An `f64` is made from its bits through a `u64`.
const WIDE_TYPES: wgpu::Features = wgpu::Features::SHADER_INT64.union(wgpu::Features::SHADER_F64);

/// A device that gives the CPU's bits. Clones share its pipelines and buffers.
///
/// ```no_run
/// use leapstream::{Backend, Generator, Gpu, Normal, Stream};
///
/// let mut on_cpu = Stream::new(Generator::PHILOX4X32, 42)?;
/// let mut on_gpu = on_cpu.clone().with_backend(Backend::Gpu(Gpu::new()?))?;
/// assert_eq!(on_gpu.take::<f32>(Normal::standard(), 1000)?, on_cpu.take(Normal::standard(), 1000)?);
/// # Ok::<(), leapstream::Error>(())
/// ```
#[derive(Clone)]
pub struct Gpu {
    shared: Arc<Shared>,
    forms: Forms,
    geometry: Geometry,
}

struct Shared {
    device: wgpu::Device,
    queue: wgpu::Queue,
    adapter: GpuAdapter,
    bindings: OnceLock<wgpu::BindGroupLayout>,
    pipelines: Mutex<Pipelines>,
    /// Left by the last run for the next.
    idle_scratch: Mutex<Option<Scratch>>,
}

/// What these locks guard is whole between any two statements, so a panic elsewhere does not spoil it.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Gpu {
    /// Runs on the caller's own device, so that their buffers can be filled in place.
    ///
    /// It needs no optional feature, and limits no higher than `wgpu::Limits::downlevel_defaults`.
    /// `SHADER_INT64` makes most generators faster, `SHADER_F64` with it all that is computed in `f64`, and larger
    /// bindings the Mersenne Twisters.
    ///
    /// Fills submit and poll, so the device's other callbacks can run during one. They may fill too.
    pub fn adopt(device: wgpu::Device, queue: wgpu::Queue) -> Result<Self> {
        let adapter = GpuAdapter::describe(&device.adapter_info());
        let geometry = Geometry::new(&device.limits(), adapter.software).ok_or_else(|| {
            Error::Gpu(format!(
                "{adapter} cannot bind 1 MiB of storage; request higher limits, or use the CPU"
            ))
        })?;
        let (bindings, pipelines, idle_scratch) = Default::default();
        let shared = Arc::new(Shared { device, queue, adapter, bindings, pipelines, idle_scratch });
        let gpu = Self { shared, forms: Forms::INTEGER, geometry };
        Ok(Self { forms: gpu.probe()?, ..gpu })
    }

    /// Uses 32-bit integers for everything, whatever the probe admitted.
    pub fn with_integer_floats(self) -> Self {
        Self { forms: Forms::INTEGER, ..self }
    }

    /// The f32 operations that run in hardware because they proved exact, out of `fma`, `mul`, `add`,
    /// `sqrt` and `convert`. The others are built from these, or from integers.
    pub fn hardware_floats(&self) -> Vec<&'static str> {
        self.forms
            .floats()
            .into_iter()
            .filter_map(|(name, in_hardware)| in_hardware.then_some(name))
            .collect()
    }

    /// Everything that the probe admitted, for a report: the [hardware floats](Gpu::hardware_floats),
    /// `split fma` where `fma` is built from `mul` and `add`, `u64`, and `f64`, which is `guarded f64` where the adapter
    /// flushes subnormal numbers. Later releases may add names.
    pub fn admitted_forms(&self) -> Vec<&'static str> {
        self.forms.names()
    }

    /// Frees the buffers that are kept between fills, up to about 256 MiB. The next fill makes them again.
    pub fn release_buffers(&self) {
        locked(&self.shared.idle_scratch).take();
    }

    /// The adapter that the device is on.
    pub fn adapter(&self) -> &GpuAdapter {
        &self.shared.adapter
    }

    /// The device, on which to create buffers for [`Gpu::fill_buffer`].
    pub fn device(&self) -> &wgpu::Device {
        &self.shared.device
    }

    /// The device's queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.shared.queue
    }
}

impl fmt::Debug for Gpu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gpu")
            .field("adapter", &self.adapter().name)
            .field("hardware_floats", &self.hardware_floats())
            .finish()
    }
}
