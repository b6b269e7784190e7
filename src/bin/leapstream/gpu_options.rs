//! The choice of a GPU, in builds with and without the backend.

use anyhow::Result;
use leapstream::Backend;

#[derive(clap::Args)]
pub struct GpuOptions {
    /// The GPU adapter: its number in `info`, or a part of its name [default: the most capable]
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,

    /// Compute everything on the GPU in 32-bit integers, whatever the probe admits
    #[arg(long)]
    integer_floats: bool,
}

impl GpuOptions {
    pub fn is_given(&self) -> bool {
        self.adapter.is_some() || self.integer_floats
    }
}

#[cfg(feature = "gpu")]
impl GpuOptions {
    fn open_adapter(&self, choice: &str) -> Result<Backend> {
        let gpu = leapstream::Gpu::with_adapter(choice)?;
        Ok(Backend::Gpu(if self.integer_floats { gpu.with_integer_floats() } else { gpu }))
    }

    /// The chosen adapter, or else the most capable.
    pub fn open(&self) -> Result<Backend> {
        self.open_adapter(self.adapter.as_deref().unwrap_or("0"))
    }

    /// The chosen adapter, or else all that there are.
    pub fn open_all(&self) -> Result<Vec<Backend>> {
        if self.adapter.is_some() {
            return Ok(vec![self.open()?]);
        }
        (0..leapstream::Gpu::adapters().len()).map(|index| self.open_adapter(&index.to_string())).collect()
    }
}

#[cfg(not(feature = "gpu"))]
impl GpuOptions {
    pub fn open(&self) -> Result<Backend> {
        crate::report::refuse!("this build has no GPU backend; install with the feature `gpu`")
    }

    pub fn open_all(&self) -> Result<Vec<Backend>> {
        if self.is_given() { Ok(vec![self.open()?]) } else { Ok(Vec::new()) }
    }
}
