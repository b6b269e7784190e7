//! A user's WGSL integrand, evaluated and reduced on the device.

use wgpu::naga;

use super::Gpu;
use super::scratch::{Dispatch, Job, Run};
use super::wgsl::{self, constants, shader};
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};

/// A point is an array in an invocation's own memory.
const MOST_DIMENSIONS: usize = 1024;
/// An invocation takes points until it has read about this many samples.
const SAMPLES_PER_INVOCATION: usize = 64;

pub struct Integrand {
    gpu: Gpu,
    source: String,
    dimensions: usize,
    /// Holds a chunk's samples, which never leave the device.
    pub samples: wgpu::Buffer,
}

/// Checks the whole module. The user's text comes first in it, so its line numbers are theirs.
fn validate(source: &str, own_length: usize) -> Result<()> {
    let explain = |place: Option<naga::SourceLocation>, report: String| {
        Error::InvalidParameter(match place.filter(|place| (place.offset as usize) < own_length) {
            Some(place) => format!("the integrand has a mistake in line {}:\n{report}", place.line_number),
            None => "the WGSL must be complete, and define `fn integrand(x: Point) -> f32`".into(),
        })
    };
    let module = naga::front::wgsl::parse_str(source)
        .map_err(|error| explain(error.location(source), error.emit_to_string(source)))?;
    let mut validator =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
    let innermost = |error: &naga::WithSpan<_>| error.spans().last().map(|(span, _)| span.location(source));
    validator
        .validate(&module)
        .map(drop)
        .map_err(|error| explain(innermost(&error), error.emit_to_string(source)))
}

impl Integrand {
    pub fn new(gpu: &Gpu, own_source: &str, dtype: DType, dimensions: usize, points: u64) -> Result<Self> {
        ensure!(dtype.size() == 4, Unsupported, "a GPU integrand takes f32, u32 or i32 samples, not {dtype}");
        ensure!(
            dimensions <= MOST_DIMENSIONS,
            Unsupported,
            "a GPU integrand takes at most {MOST_DIMENSIONS} dimensions"
        );
        let shared = constants! { DIMENSIONS = dimensions as u32 }
            + &format!("alias Point = array<{dtype}, DIMENSIONS>;\n");
        // The kernel's names get a prefix, so that the user is free to use any.
        let kernel = format!(
            "alias Coordinate = {dtype};\n{}{}",
            shader!("kernel/bindings"),
            shader!("kernel/integrate")
        );
        let source = format!("{own_source}\n{shared}{}", wgsl::prefixed(&kernel, "leapstream"));
        validate(&source, own_source.len())?;
        let point_bytes = 4 * dimensions as u64;
        let size = (gpu.geometry.submission_bytes / point_bytes).min(points) * point_bytes;
        let descriptor = wgpu::BufferDescriptor {
            label: Some("leapstream"),
            size,
            usage: wgpu::BufferUsages::STORAGE,
            mapped_at_creation: false,
        };
        let samples = gpu.session(|_| Ok(gpu.device().create_buffer(&descriptor)))?;
        Ok(Self { gpu: gpu.clone(), source, dimensions, samples })
    }

    /// For each workgroup's share of the first `points` points: the count, the mean and the squared deviations,
    /// and the power of two that is their unit.
    pub fn moments(&self, points: usize) -> Result<Vec<[f32; 4]>> {
        let rounds = SAMPLES_PER_INVOCATION.div_ceil(self.dimensions);
        let mut totals = vec![[0.0; 4]; points.div_ceil(64 * rounds)];
        self.gpu.session(|resources| {
            let pipeline = resources.pipelines.get(&self.source);
            let mut run = Run::new(&self.gpu, resources);
            let (workgroups, bytes) = (totals.len() as u32, size_of_val(&totals[..]) as u64);
            let results = run.samples(bytes);
            let job =
                Job { rounds: rounds as u32, end_word: (points * self.dimensions) as u32, ..Job::default() };
            let dispatch = Dispatch {
                pipeline: &pipeline,
                workgroups,
                job,
                quads: Some(results.slice(..bytes)),
                edge: Some(self.samples.slice(..)),
            };
            run.submit(dispatch, bytemuck::cast_slice_mut(&mut totals))?;
            run.finish()
        })?;
        Ok(totals)
    }
}
