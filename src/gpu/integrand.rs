//! What a user's WGSL integrand takes and gives, found by reading it.

use wgpu::naga::{self, AddressSpace, ArraySize, Scalar, StorageAccess, TypeInner};

use super::text::forms::ENABLE_F64;
use super::text::wgsl::constants;
use super::{Gpu, WIDE_TYPES};
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};

/// A point is an array in an invocation's own memory, as are the sums for each pair of outputs.
const MOST_DIMENSIONS: usize = 1024;
const MOST_OUTPUTS: usize = 16;
/// Those of `kernel/bindings.wgsl`.
const OUR_STORAGE_BUFFERS: usize = 4;

/// A module for items, as the integrand gets it.
pub struct IntegrandItems<'a> {
    pub source: String,
    pub prefix: &'a str,
    pub key: [u32; 4],
}

pub struct Integrand<'a> {
    /// The user's text, and then what it may use of ours.
    pub(super) source: String,
    own_length: usize,
    pub(super) dtype: DType,
    pub(super) dimensions: usize,
    pub(super) items: Option<IntegrandItems<'a>>,
    /// The type of its outputs, and how many they are unless it gives a plain number.
    pub real: DType,
    pub(super) outputs: Option<usize>,
    pub(super) own_group: Vec<wgpu::BindGroupLayoutEntry>,
    features: wgpu::Features,
}

impl<'a> Integrand<'a> {
    pub fn new(
        gpu: &Gpu,
        own: &str,
        dtype: DType,
        dimensions: usize,
        items: Option<IntegrandItems<'a>>,
    ) -> Result<Self> {
        if dtype.size() == 8 {
            gpu.expect_wide_types(&format!("an integrand of {dtype} samples"))?;
        }
        let integrand = Self::read(gpu.device().features(), own, dtype, dimensions, items)?;
        let is_storage = |entry: &&wgpu::BindGroupLayoutEntry| {
            !matches!(entry.ty, wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, .. })
        };
        let (needed, most) = (
            OUR_STORAGE_BUFFERS + integrand.own_group.iter().filter(is_storage).count(),
            gpu.device().limits().max_storage_buffers_per_shader_stage as usize,
        );
        ensure!(
            needed <= most,
            Unsupported,
            "the integrand and its kernel need {needed} storage buffers, and the device allows {most}; request higher limits"
        );
        Ok(integrand)
    }

    pub(super) fn read(
        features: wgpu::Features,
        own: &str,
        dtype: DType,
        dimensions: usize,
        items: Option<IntegrandItems<'a>>,
    ) -> Result<Self> {
        ensure!(
            dimensions <= MOST_DIMENSIONS,
            Unsupported,
            "a GPU integrand takes at most {MOST_DIMENSIONS} dimensions"
        );
        // It shares the first line, so that line numbers stay the user's.
        let own = [if features.contains(WIDE_TYPES) { ENABLE_F64 } else { "" }, own].concat();
        let source = format!(
            "{own}\n{}alias Point = array<{dtype}, DIMENSIONS>;\n{}",
            constants! { DIMENSIONS = dimensions as u32 },
            items.as_ref().map_or("", |items| items.source.trim_start_matches(ENABLE_F64))
        );
        let (own_length, own_group) = (own.len(), Vec::new());
        let mut integrand = Self {
            source,
            own_length,
            dtype,
            dimensions,
            items,
            real: DType::F32,
            outputs: None,
            own_group,
            features,
        };
        let (module, info) = integrand.validate(&integrand.source)?;
        let mut functions = module.functions.iter();
        let (handle, function) = functions
            .find(|(_, function)| function.name.as_deref() == Some("integrand"))
            .ok_or_else(|| integrand.incomplete())?;
        let result = function.result.as_ref().map(|result| &module.types[result.ty].inner);
        let (element, outputs) = match result.ok_or_else(|| integrand.incomplete())? {
            TypeInner::Vector { size, scalar } => (Some(*scalar), Some(*size as usize)),
            TypeInner::Array { base, size: ArraySize::Constant(size), .. } => {
                (module.types[*base].inner.scalar(), Some(size.get() as usize))
            }
            other => (other.scalar(), None),
        };
        ensure!(
            outputs <= Some(MOST_OUTPUTS),
            Unsupported,
            "a GPU integrand has at most {MOST_OUTPUTS} outputs"
        );
        (integrand.real, integrand.outputs) = match element {
            Some(Scalar::F32) => (DType::F32, outputs),
            Some(Scalar::F64) => (DType::F64, outputs),
            _ => return Err(integrand.incomplete()),
        };
        for (_, variable) in
            module.global_variables.iter().filter(|&(global, _)| !info[handle][global].is_empty())
        {
            integrand
                .own_group
                .extend(variable.binding.map(|place| layout_entry(variable, place)).transpose()?);
        }
        Ok(integrand)
    }

    pub fn output_count(&self) -> usize {
        self.outputs.unwrap_or(1)
    }

    fn incomplete(&self) -> Error {
        let item = self.items.as_ref().map(|items| format!(", item: ptr<function, {}_Item>", items.prefix));
        Error::InvalidParameter(format!(
            "the WGSL must be complete, and define `fn integrand(x: Point{}) -> f32`, or one that gives an f64, or a vector or an \
             array of either",
            item.unwrap_or_default()
        ))
    }

    /// Checks a module. The user's text comes first in it, so its line numbers are theirs.
    pub(super) fn validate(&self, source: &str) -> Result<(naga::Module, naga::valid::ModuleInfo)> {
        let explain = |place: Option<naga::SourceLocation>, report: String| {
            let place = place.filter(|place| (place.offset as usize) < self.own_length);
            let mistake = place
                .map(|place| format!("the integrand has a mistake in line {}:\n{report}", place.line_number));
            let lacks_table = self
                .items
                .as_ref()
                .map(|items| format!("{}_table", items.prefix))
                .filter(|name| report.contains(&format!("`{name}`")));
            let advice = lacks_table.map(|name| {
                format!("the integrand must declare `{name}` in group 1, for the module's table")
            });
            mistake.or(advice).map_or_else(|| self.incomplete(), Error::InvalidParameter)
        };
        let module = naga::front::wgsl::parse_str(source)
            .map_err(|error| explain(error.location(source), error.emit_to_string(source)))?;
        let mut capabilities = naga::valid::Capabilities::empty();
        capabilities.set(
            naga::valid::Capabilities::SHADER_INT64,
            self.features.contains(wgpu::Features::SHADER_INT64),
        );
        capabilities.set(naga::valid::Capabilities::FLOAT64, self.features.contains(WIDE_TYPES));
        let innermost =
            |error: &naga::WithSpan<_>| error.spans().last().map(|(span, _)| span.location(source));
        let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), capabilities)
            .validate(&module)
            .map_err(|error| explain(innermost(&error), error.emit_to_string(source)))?;
        Ok((module, info))
    }
}

/// For a resource that the integrand uses.
fn layout_entry(
    variable: &naga::GlobalVariable,
    place: naga::ResourceBinding,
) -> Result<wgpu::BindGroupLayoutEntry> {
    let (name, naga::ResourceBinding { group, binding }) =
        (variable.name.as_deref().unwrap_or_default(), place);
    ensure!(
        group == 1,
        InvalidParameter,
        "the integrand has `{name}` in group {group}, but its own buffers must be in group 1; group 0 is leapstream's"
    );
    let ty = match variable.space {
        AddressSpace::Uniform => wgpu::BufferBindingType::Uniform,
        AddressSpace::Storage { access } => {
            wgpu::BufferBindingType::Storage { read_only: !access.contains(StorageAccess::STORE) }
        }
        _ => {
            return Err(Error::Unsupported(format!(
                "`{name}` is not a buffer, and an integrand can bind only those"
            )));
        }
    };
    let ty = wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None };
    Ok(wgpu::BindGroupLayoutEntry { binding, visibility: wgpu::ShaderStages::COMPUTE, ty, count: None })
}
