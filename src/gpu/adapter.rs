//! Finding and opening adapters.

use std::fmt;

use super::{Gpu, WIDE_TYPES};
use crate::error::{Error, Result};

/// What is known of an adapter.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct GpuAdapter {
    /// The name that the driver gives it.
    pub name: String,
    /// `vulkan`, `metal` or `dx12`.
    pub api: String,
    /// The driver and its version.
    pub driver: String,
    /// Whether it only emulates a GPU on the CPU.
    pub software: bool,
}

impl GpuAdapter {
    pub(super) fn describe(info: &wgpu::AdapterInfo) -> Self {
        Self {
            name: info.name.clone(),
            api: info.backend.to_string(),
            driver: format!("{} {}", info.driver, info.driver_info).trim().to_owned(),
            software: info.device_type == wgpu::DeviceType::Cpu,
        }
    }
}

impl fmt::Display for GpuAdapter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name, if self.software { " (software)" } else { "" })
    }
}

/// Discrete GPUs first and software last.
fn ranked_adapters() -> Vec<wgpu::Adapter> {
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other, VirtualGpu};
    if wgpu::Instance::enabled_backend_features().is_empty() {
        return Vec::new();
    }
    let descriptor = wgpu::InstanceDescriptor {
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    };
    let instance = wgpu::Instance::new(descriptor.with_env());
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    let order = [DiscreteGpu, IntegratedGpu, VirtualGpu, Other, Cpu];
    adapters
        .sort_by_cached_key(|adapter| order.iter().position(|&kind| kind == adapter.get_info().device_type));
    adapters
}

impl Gpu {
    /// This machine's adapters, the most capable first.
    pub fn adapters() -> Vec<GpuAdapter> {
        ranked_adapters().iter().map(|adapter| GpuAdapter::describe(&adapter.get_info())).collect()
    }

    /// Opens the most capable adapter, which is a software one if there is no other.
    pub fn new() -> Result<Self> {
        Self::with_adapter("0")
    }

    /// Opens an adapter by its index in [`Gpu::adapters`], or by a part of its name in any case.
    pub fn with_adapter(choice: &str) -> Result<Self> {
        let adapters = ranked_adapters();
        if adapters.is_empty() {
            let advice =
                "install a Vulkan, Metal or DirectX 12 driver, or use the CPU, which gives the same samples";
            return Err(Error::Gpu(format!("no GPU adapter was found; {advice}")));
        }
        let names: Vec<String> = adapters.iter().map(|adapter| adapter.get_info().name).collect();
        let by_name = || names.iter().position(|name| name.to_lowercase().contains(&choice.to_lowercase()));
        let index = choice
            .parse()
            .ok()
            .filter(|&index: &usize| index < names.len() || choice.len() < 3)
            .or_else(by_name);
        let Some(adapter) = index.and_then(|index| adapters.get(index)) else {
            let listed: Vec<String> =
                names.iter().enumerate().map(|(index, name)| format!("{index}: {name}")).collect();
            return Err(Error::UnknownName(format!(
                "no GPU adapter matches '{choice}'; there is {}",
                listed.join(", ")
            )));
        };
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & WIDE_TYPES,
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).map_err(|error| {
            Error::Gpu(format!(
                "cannot open {}: {error}; choose another adapter, or use the CPU",
                adapter.get_info().name
            ))
        })?;
        Self::adopt(device, queue)
    }
}
