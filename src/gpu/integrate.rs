//! A user's WGSL integrand, evaluated and reduced on the device.

use std::cell::OnceCell;

use wgpu::naga;

use super::Gpu;
use super::forms::Forms;
use super::generators::Reach;
use super::job::Job;
use super::run::Dispatch;
use super::scratch::buffer;
use super::task::Task;
use super::wgsl::{self, constants, shader};
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};

/// A point is an array in an invocation's own memory.
const MOST_DIMENSIONS: usize = 1024;
/// An invocation takes points until it has read about this many samples.
const SAMPLES_PER_INVOCATION: usize = 64;

pub struct Integrand<'a> {
    own_source: &'a str,
    dtype: DType,
    dimensions: usize,
    /// Holds a chunk's samples, where the kernel cannot draw them itself. They never leave the device.
    samples: OnceCell<wgpu::Buffer>,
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

impl<'a> Integrand<'a> {
    pub fn new(own_source: &'a str, dtype: DType, dimensions: usize) -> Result<Self> {
        ensure!(dtype.size() == 4, Unsupported, "a GPU integrand takes f32, u32 or i32 samples, not {dtype}");
        ensure!(
            dimensions <= MOST_DIMENSIONS,
            Unsupported,
            "a GPU integrand takes at most {MOST_DIMENSIONS} dimensions"
        );
        let integrand = Self { own_source, dtype, dimensions, samples: OnceCell::new() };
        validate(&integrand.stored_source(), own_source.len())?;
        Ok(integrand)
    }

    /// The most points in a chunk.
    pub fn capacity(&self, gpu: &Gpu) -> u64 {
        gpu.geometry.submission_bytes / (4 * self.dimensions as u64)
    }

    fn source(&self, points: &str) -> String {
        let Self { own_source, dtype, .. } = self;
        let shared = constants! { DIMENSIONS = self.dimensions as u32 }
            + &format!("alias Point = array<{dtype}, DIMENSIONS>;\n");
        let kernel = [shader!("kernel/bindings"), points, shader!("kernel/integrate")].concat();
        // The kernel's names get a prefix, so that the user is free to use any.
        let kernel = wgsl::prefixed(&format!("alias Coordinate = {dtype};\n{kernel}"), "leapstream");
        format!("{own_source}\n{shared}{kernel}")
    }

    pub(super) fn stored_source(&self) -> String {
        self.source(shader!("kernel/points_stored"))
    }

    pub(super) fn drawing_source(&self, task: &Task<'_>, forms: Forms) -> Result<String> {
        Ok(self.source(&(task.program.cursor_source(forms)? + shader!("kernel/points_drawn"))))
    }

    fn job(&self, task: &Task<'_>, points: usize) -> Job {
        let rounds = SAMPLES_PER_INVOCATION.div_ceil(self.dimensions) as u32;
        Job { rounds, end_word: (points * self.dimensions) as u32, ..Job::default() }.with_spare(task.spare)
    }

    /// A kernel that draws its own samples, for a generator whose seeks are free.
    ///
    /// Its samples are checked like a fill's. It can also fail because the user's text hides a built-in
    /// function that it needs, or leaves it too few loop iterations. The stored samples serve then.
    pub(super) fn drawing_pipeline(&self, gpu: &Gpu, task: &Task<'_>) -> Option<wgpu::ComputePipeline> {
        let Reach::Counter = task.program.generator.reach else { return None };
        let check = |pipeline: &_, _| {
            let job =
                Job { echoes: 1, ..self.job(task, 64 * SAMPLES_PER_INVOCATION.div_ceil(self.dimensions)) };
            let expected = task.expected(4 * job.end_word as usize);
            Ok(gpu.echo(pipeline, job, &task.table(), expected.len()).is_ok_and(|found| found == expected))
        };
        gpu.pipeline_that_passes(&self.drawing_source(task, gpu.forms).ok()?, task.settings(), check).ok()?
    }

    /// For each workgroup's share of the next `points`: the count, the mean and the squared deviations, the
    /// power of two that is their unit, and the least and the greatest value. No chunk is larger than the first.
    pub fn moments(&self, gpu: &Gpu, task: &Task<'_>, points: usize) -> Result<Vec<[f32; 8]>> {
        let job = self.job(task, points);
        let (pipeline, edge) = match self.drawing_pipeline(gpu, task) {
            Some(pipeline) => (pipeline, None),
            None => (
                gpu.pipeline(&self.stored_source())?,
                Some(self.store(gpu, task, 4 * u64::from(job.end_word))?),
            ),
        };
        let mut totals = vec![[0.0; 8]; points.div_ceil(64 * job.rounds as usize)];
        let dispatch =
            Dispatch { pipeline: &pipeline, workgroups: totals.len() as u32, job, quads: None, edge };
        let out = bytemuck::cast_slice_mut(&mut totals);
        gpu.run_once(&task.table(), out, dispatch, |dispatch, quads| Dispatch { quads, ..dispatch })?;
        Ok(totals)
    }

    fn store(&self, gpu: &Gpu, task: &Task<'_>, bytes: u64) -> Result<wgpu::BufferSlice<'_>> {
        let create = || buffer(gpu.device(), bytes, wgpu::BufferUsages::STORAGE);
        let samples = gpu.guarded(|| self.samples.get_or_init(create))?;
        gpu.fill_device(task, samples, 0..bytes)?;
        Ok(samples.slice(..))
    }
}
