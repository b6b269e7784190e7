//! WGSL to AMD assembly, by the way that wgpu takes: naga, then Mesa's RADV.
//!
//! With `RADV_FORCE_FAMILY` set, RADV offers a device that compiles but cannot run. wgpu cannot open it, so
//! this speaks Vulkan itself.
#![allow(unsafe_code)]

use anyhow::{Context, Result, anyhow, ensure};
use ash::khr::pipeline_executable_properties as executables;
use ash::vk;
use naga::back::spv;
use naga::proc::{BoundsCheckPolicies, BoundsCheckPolicy};
use naga::valid::{Capabilities, ValidationFlags, Validator};

/// With the options of wgpu's Vulkan back end, on a device that has robust buffer access. The workgroup's
/// size comes with it.
fn spir_v(source: &str) -> Result<(Vec<u32>, usize)> {
    let module =
        naga::front::wgsl::parse_str(source).map_err(|error| anyhow!(error.emit_to_string(source)))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::SHADER_INT64 | Capabilities::FLOAT64)
        .validate(&module)?;
    let entry = Some((naga::ShaderStage::Compute, "main"));
    let (module, info) =
        naga::back::pipeline_constants::process_overrides(&module, &info, entry, &Default::default())?;
    let options = spv::Options {
        lang_version: (1, 6),
        flags: spv::WriterFlags::empty(),
        fake_missing_bindings: true,
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        zero_initialize_workgroup_memory: spv::ZeroInitializeWorkgroupMemoryMode::Native,
        force_loop_bounding: true,
        emit_int_div_checks: true,
        ..Default::default()
    };
    Ok((spv::write_vec(&module, &info, &options, None)?, module.entry_points[0].workgroup_size[0] as usize))
}

/// What a compiled shader takes of the chip.
#[derive(Clone, Copy, Default)]
pub struct Resources {
    /// Those of a workgroup.
    pub invocations: usize,
    /// Vector registers for each invocation.
    pub registers: u64,
    /// The waves that a SIMD can hold at once, which hide each other's waits.
    pub waves: u64,
}

/// Its Vulkan objects are never destroyed: the process is short.
pub struct Compiler {
    _library: ash::Entry,
    device: ash::Device,
    executables: executables::Device,
    layout: vk::PipelineLayout,
}

impl Compiler {
    pub fn open() -> Result<Self> {
        let advice = "RADV's navi21 was not found; start this through tools/gpu-cost/run";
        // SAFETY: the library is the system's Vulkan loader, and is kept loaded for as long as its functions.
        // Each call gets live handles, and structures that borrow their arrays for the call.
        unsafe {
            let library = ash::Entry::load()?;
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
            let instance = library
                .create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)
                .context(advice)?;
            let physical = *instance.enumerate_physical_devices().context(advice)?.first().context(advice)?;
            let name = instance
                .get_physical_device_properties(physical)
                .device_name_as_c_str()?
                .to_string_lossy()
                .to_lowercase();
            ensure!(name.contains("navi21"), "{advice}, as the device is {name}");

            let features = vk::PhysicalDeviceFeatures::default()
                .robust_buffer_access(true)
                .shader_int64(true)
                .shader_float64(true);
            let mut robust = vk::PhysicalDeviceRobustness2FeaturesEXT::default().robust_buffer_access2(true);
            let mut zeroed =
                vk::PhysicalDeviceVulkan13Features::default().shader_zero_initialize_workgroup_memory(true);
            let mut listed = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
                .pipeline_executable_info(true);
            let extensions = [ash::ext::robustness2::NAME.as_ptr(), executables::NAME.as_ptr()];
            let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
            let wanted = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_features(&features)
                .enabled_extension_names(&extensions)
                .push_next(&mut robust)
                .push_next(&mut zeroed)
                .push_next(&mut listed);
            let device = instance.create_device(physical, &wanted, None)?;

            let bindings = [0, 1, 2, 3, 4].map(|binding| {
                let kind = if binding == 0 {
                    vk::DescriptorType::UNIFORM_BUFFER
                } else {
                    vk::DescriptorType::STORAGE_BUFFER
                };
                vk::DescriptorSetLayoutBinding::default()
                    .binding(binding)
                    .descriptor_type(kind)
                    .descriptor_count(1)
                    .stage_flags(vk::ShaderStageFlags::COMPUTE)
            });
            let sets = [device.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                None,
            )?];
            let layout = device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&sets), None)?;
            Ok(Self {
                executables: executables::Device::new(&instance, &device),
                _library: library,
                device,
                layout,
            })
        }
    }

    /// Gives the assembly.
    pub fn compile(&self, source: &str) -> Result<(String, Resources)> {
        let (code, invocations) = spir_v(source)?;
        // SAFETY: naga has validated the code, whose bindings are those of the layout, and the pipeline keeps its
        // representations. The first query gives their sizes, and the second gets buffers of those sizes. RADV's
        // statistics are all 64-bit integers.
        unsafe {
            let module =
                self.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)?;
            let stage = vk::PipelineShaderStageCreateInfo::default()
                .stage(vk::ShaderStageFlags::COMPUTE)
                .module(module)
                .name(c"main");
            let flags = vk::PipelineCreateFlags::CAPTURE_INTERNAL_REPRESENTATIONS_KHR
                | vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR;
            let wanted =
                vk::ComputePipelineCreateInfo::default().flags(flags).stage(stage).layout(self.layout);
            let pipelines = self
                .device
                .create_compute_pipelines(vk::PipelineCache::null(), &[wanted], None)
                .map_err(|(_, error)| error)?;

            let executable = vk::PipelineExecutableInfoKHR::default().pipeline(pipelines[0]);
            let mut kinds = self.executables.get_pipeline_executable_internal_representations(&executable)?;
            let mut texts: Vec<Vec<u8>> = kinds.iter().map(|kind| vec![0; kind.data_size]).collect();
            kinds.iter_mut().zip(&mut texts).for_each(|(kind, text)| kind.p_data = text.as_mut_ptr().cast());
            let query = self.executables.fp().get_pipeline_executable_internal_representations_khr;
            query(self.device.handle(), &executable, &mut (kinds.len() as u32), kinds.as_mut_ptr())
                .result()?;
            let index = kinds
                .iter()
                .position(|kind| kind.name_as_c_str() == Ok(c"Assembly"))
                .context("RADV gave no assembly")?;
            let statistics = self.executables.get_pipeline_executable_statistics(&executable)?;
            let statistic = |name| {
                let found = statistics.iter().find(|statistic| statistic.name_as_c_str() == Ok(name));
                found.map(|statistic| statistic.value.u64).with_context(|| format!("RADV gave no {name:?}"))
            };
            let resources = Resources {
                invocations,
                registers: statistic(c"VGPRs")?,
                waves: statistic(c"Subgroups per SIMD")?,
            };
            Ok((String::from_utf8_lossy(&texts[index]).trim_end_matches('\0').to_owned(), resources))
        }
    }
}
