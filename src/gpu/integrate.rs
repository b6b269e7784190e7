//! Evaluates a user's integrand and reduces its values, on the device.

use std::cell::OnceCell;

use super::Gpu;
use super::errors::unusable;
use super::integrand::Integrand;
use super::job::Job;
use super::pipelines::Source;
use super::run::Dispatch;
use super::scratch::buffer;
use super::task::Task;
use super::text::forms::Forms;
use super::text::generators::Reach;
use super::text::library::{linked, prefixed};
use super::text::wgsl::{constants, halves, shader};
use crate::distribution::sample::DType;
use crate::error::{Error, Result, ensure};

/// An invocation takes points until it has read about this many samples.
const SAMPLES_PER_INVOCATION: usize = 64;
/// Has a check leave out the integrand, which would write to the user's buffers.
const ECHOES_ONLY: u32 = 2;

/// One workgroup's sums for a pair of outputs, as `kernel/integrate.wgsl` stores them.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct PairTotals {
    pub count: u32,
    unbounded: u32,
    /// The powers of two that are the outputs' units.
    pub units: [i32; 2],
    /// The bits of the first output's mean, of the sum of products, and of the first output's ends.
    reals: [u64; 4],
}

impl PairTotals {
    /// Those four numbers, which have this type.
    pub fn reals(&self, real: DType) -> [f64; 4] {
        let value = |bits: u64| {
            if real == DType::F32 { f32::from_bits((bits >> 32) as u32).into() } else { f64::from_bits(bits) }
        };
        let mut values = self.reals.map(value);
        values[0] = [values[0], f64::INFINITY, f64::NEG_INFINITY, f64::NAN][self.unbounded as usize];
        values
    }
}

impl Integrand<'_> {
    fn whole_source(&self, forms: Forms, points: &str) -> Source {
        let Self { dtype, real, .. } = *self;
        let bits = if dtype.size() == 4 { "bits.x" } else { "joined64(bits)" };
        let (start, item, end) = self.items.as_ref().map_or_else(Default::default, |items| {
            let prefix = items.prefix;
            (
                format!("var own = {prefix}_item({prefix}_Key(job.item_key), number, job.item_step);"),
                ", &own",
                format!("faults |= {prefix}_inner_faults;"),
            )
        });
        let each = |count| (0..count).map(|index| format!("result[{index}], ")).collect::<String>();
        let kernel = format!(
            "fn as_coordinate(bits: vec2u) -> {dtype} {{ return bitcast<{dtype}>({bits}); }}
fn outputs_at(x: Point, number: vec2u) -> array<Real, OUTPUTS> {{
    {start}
    let result = integrand(x{item});
    {end}
    return array<Real, OUTPUTS>({});
}}\n",
            self.outputs.map_or("result".into(), each)
        ) + &constants! { OUTPUTS = self.output_count() as u32, COORDINATE_WORDS = dtype.size() as u32 / 4, ECHOES_ONLY = ECHOES_ONLY }
            + if real == DType::F32 { shader!("kernel/real_f32") } else { shader!("kernel/real_f64") }
            + points
            + shader!("kernel/integrate");
        // The kernel's names get a prefix, so that the user is free to use any.
        let text = self.source.clone() + &prefixed(&linked(forms, &kernel), "leapstream");
        Source { text, forms: None, own_group: self.own_group.clone() }
    }

    pub(super) fn stored_source(&self) -> Source {
        self.whole_source(Forms::INTEGER, shader!("kernel/points_stored"))
    }

    pub(super) fn drawing_source(&self, task: &Task<'_>, forms: Forms) -> Result<Source> {
        Ok(self.whole_source(forms, &(task.program.cursor_source()? + shader!("kernel/points_drawn"))))
    }
}

/// Fills the start of a buffer with so many bytes of a chunk's samples.
type Store<'a> = &'a dyn Fn(&wgpu::Buffer, u64) -> Result<()>;

pub struct Integration<'a> {
    gpu: &'a Gpu,
    integrand: &'a Integrand<'a>,
    own_group: Option<wgpu::BindGroup>,
    /// Holds a chunk's samples, where the kernel cannot draw them itself. They never leave the device.
    samples: OnceCell<wgpu::Buffer>,
}

impl<'a> Integration<'a> {
    /// `buffers` are the user's, each with its binding.
    pub fn new(gpu: &'a Gpu, integrand: &'a Integrand<'a>, buffers: &[(u32, wgpu::Buffer)]) -> Result<Self> {
        integrand.validate(&integrand.stored_source().text)?;
        let entry = |&wgpu::BindGroupLayoutEntry { binding, .. }: &_| {
            let given = buffers.iter().rfind(|(own, _)| *own == binding);
            let missing = || {
                Error::InvalidParameter(format!(
                    "the integrand uses binding {binding} of group 1, which has no buffer"
                ))
            };
            Ok(wgpu::BindGroupEntry { binding, resource: given.ok_or_else(missing)?.1.as_entire_binding() })
        };
        let entries = &integrand.own_group.iter().map(entry).collect::<Result<Vec<_>>>()?;
        let bind = || {
            let descriptor = wgpu::BindGroupLayoutDescriptor { label: None, entries: &integrand.own_group };
            let layout = &gpu.device().create_bind_group_layout(&descriptor);
            gpu.device().create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries })
        };
        match gpu
            .guarded(|| gpu.scoped(&[wgpu::ErrorFilter::Validation], || (!entries.is_empty()).then(bind)))?
        {
            (_, Some(error)) => Err(unusable(&error)),
            (own_group, None) => Ok(Self { gpu, integrand, own_group, samples: OnceCell::new() }),
        }
    }

    /// The most points in a chunk. Attempts are far more work than other samples.
    pub fn capacity(&self, task: &Task<'_>) -> u64 {
        let bytes = self.gpu.geometry.submission_bytes / if task.program.is_staged() { 16 } else { 1 };
        (bytes / (self.integrand.dtype.size() * self.integrand.dimensions) as u64).max(1)
    }

    fn dispatch<'b>(
        &'b self,
        pipeline: &'b wgpu::ComputePipeline,
        task: &Task<'_>,
        points: usize,
    ) -> Dispatch<'b> {
        let rounds = SAMPLES_PER_INVOCATION.div_ceil(self.integrand.dimensions);
        let item_key = self.integrand.items.as_ref().map_or([0; 4], |items| items.key);
        let job = Job { rounds: rounds as u32, elements: points as u32, item_key, ..Job::default() }
            .with_spare(task.spare);
        Dispatch {
            own_group: self.own_group.as_ref(),
            ..Dispatch::new(pipeline, points.div_ceil(64 * rounds) as u32, job)
        }
    }

    /// A kernel that draws its own samples, for a generator whose seeks are free.
    ///
    /// Its samples are checked like a fill's. It can also fail because the user's text hides a built-in
    /// function that it needs, or leaves it too few loop iterations. The stored samples serve then.
    pub(super) fn drawing_pipeline(&self, task: &Task<'_>) -> Option<wgpu::ComputePipeline> {
        let (Self { gpu, integrand, .. }, Reach::Counter) = (self, &task.program.generator.reach) else {
            return None;
        };
        let check = |pipeline: &_, _| {
            let points = 64 * SAMPLES_PER_INVOCATION.div_ceil(integrand.dimensions);
            let mut dispatch = self.dispatch(pipeline, task, points);
            dispatch.job.echoes = if self.own_group.is_some() { ECHOES_ONLY } else { 1 };
            let expected = task.expected(points * integrand.dimensions * integrand.dtype.size());
            Ok(gpu.echo(dispatch, &task.table(), expected.len()).is_ok_and(|found| found == expected))
        };
        gpu.pipeline_that_passes(&integrand.drawing_source(task, gpu.forms).ok()?, task.settings(), check)
            .ok()?
    }

    /// For each workgroup's share of some points, the totals of each output with each one up to itself. A point's item has
    /// its number, and this step. No chunk is larger than the first.
    pub fn totals(
        &self,
        task: &Task<'_>,
        points: std::ops::Range<u64>,
        step: u32,
        store: Store<'_>,
    ) -> Result<Vec<PairTotals>> {
        let (Self { gpu, integrand, .. }, count) = (self, (points.end - points.start) as usize);
        let (pipeline, edge) = match self.drawing_pipeline(task) {
            Some(pipeline) => (pipeline, None),
            None => {
                let bytes = (count * integrand.dimensions * integrand.dtype.size()) as u64;
                let create = || buffer(gpu.device(), bytes, wgpu::BufferUsages::STORAGE);
                let samples = gpu.guarded(|| self.samples.get_or_init(create))?;
                store(samples, bytes)?;
                (gpu.pipeline(&integrand.stored_source())?, Some(samples.slice(..)))
            }
        };
        let mut dispatch = Dispatch { edge, ..self.dispatch(&pipeline, task, count) };
        (dispatch.job.first_element, dispatch.job.item_step) = (halves(points.start), step);
        let pairs = (1..=integrand.output_count()).sum::<usize>();
        let mut totals = vec![PairTotals::default(); dispatch.workgroups as usize * pairs];
        let out = bytemuck::cast_slice_mut(&mut totals);
        let status =
            gpu.run_once(&task.table(), out, dispatch, |dispatch, quads| Dispatch { quads, ..dispatch })?;
        ensure!(
            status.faults == 0,
            InvalidParameter,
            "an item's draw failed: its parameters are out of range, its sample does not fit its type, or the module's table is \
             not the buffer that is bound"
        );
        Ok(totals)
    }
}
