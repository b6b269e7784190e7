//! The dispatches of a fill as plain data, for `tools/gpu-cost`. No promise covers this module.

use super::fill::Kernels;
use super::job::Job;
use super::pipelines::Source;
use super::plan::{DispatchPlan, Geometry, Kernel, Launch, Layout, Place, Section};
use super::stage::Stage;
use super::task::Task;
use super::text::forms::{Doubles, Fma, Forms};
use super::text::items::ItemText;
use super::trial::ItemCalls;

/// How the samples are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Way {
    /// Into a buffer.
    Fill,
    /// From exported text, so many in order by each invocation.
    Exported(u32),
    /// From a module for items, so many by each item, with the parameters as arguments.
    Items(u32),
}

/// How a discrete GPU is to be used.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// Whether the `fma` of f32 is admitted. Its other operations are.
    pub fuses: bool,
    /// Whether 64-bit integers and floats are admitted.
    pub has_wide_types: bool,
    /// How the samples are drawn.
    pub way: Way,
    /// The size of the buffer to fill.
    pub bytes: u64,
}

/// One dispatch. The bindings are those of `shaders/kernel/bindings.wgsl`.
#[derive(Clone, Debug, Default)]
pub struct Dispatch {
    /// The whole module.
    pub source: String,
    /// How many workgroups run it.
    pub workgroups: u32,
    /// The contents of `job`.
    pub job: Vec<u32>,
    /// The contents of `constants`.
    pub table: Vec<u32>,
    /// What the host writes to the start of `work.states` beforehand.
    pub state: Vec<u32>,
    /// Where `quads` and `edge` start in the buffer, in bytes.
    pub offsets: [u64; 2],
    /// Whether it fills a buffer with the uniforms of a second stage, and not with samples.
    pub makes_inputs: bool,
    /// For a second stage: the uniforms of the fill before those that it reads from binding 2, and those of each element.
    pub inputs: Option<(u64, u64)>,
}

impl Setup {
    fn forms(self) -> Forms {
        let fma = if self.fuses { Fma::Fused } else { Fma::Split };
        let f64 = if self.has_wide_types { Doubles::Hardware } else { Doubles::Integer };
        Forms { fma, u64: self.has_wide_types, f64, ..Forms::HARDWARE }
    }

    /// With the limits that RADV offers through wgpu.
    fn geometry() -> Geometry {
        let most = (1 << 31) - 1;
        let limits = wgpu::Limits {
            max_storage_buffer_binding_size: most,
            max_buffer_size: most,
            ..Default::default()
        };
        Geometry::new(&limits, false).expect("the limits are high")
    }

    /// A kernel whose invocations each store so many bytes.
    fn single(self, source: Source, job: Job, table: Vec<u32>, bytes_each: u64) -> Vec<Dispatch> {
        let (workgroups, job) =
            ((self.bytes / (64 * bytes_each)) as u32, bytemuck::pod_collect_to_vec(&[job]));
        vec![Dispatch { source: source.whole(), workgroups, job, table, ..Dispatch::default() }]
    }

    pub(crate) fn of_items(self, module: &ItemText, calls: &ItemCalls) -> Vec<Dispatch> {
        let (source, table) = calls.kernel(module, self.forms());
        self.single(source, calls.job(), table, u64::from(4 * calls.turns * calls.sample_words))
    }

    pub(crate) fn of_export(self, task: &Task<'_>, rounds: u32) -> crate::Result<Vec<Dispatch>> {
        let (source, job) = (task.export_kernel(self.forms(), false)?, Job { rounds, ..Job::default() });
        Ok(self.single(source, job, Vec::new(), u64::from(rounds) * task.program.dtype.size() as u64))
    }

    /// With a stage, the task is that of its inputs.
    pub(crate) fn of_fill(self, task: &Task<'_>, stage: Option<Stage>) -> Vec<Dispatch> {
        let (program, geometry, stage) =
            (task.program, Self::geometry(), stage.map(|stage| stage.in_forms(self.forms())));
        let kernels = Kernels { program, forms: self.forms(), lanes: geometry.lanes, stage: stage.as_ref() };
        let layout = Layout::InPlace(task.spare.bytes..self.bytes, task.spare);
        let Some(stage) = &stage else {
            let plan = DispatchPlan { program, geometry, layout };
            return plan.sections((task.fork)()).flat_map(|section| described(kernels, section, 0)).collect();
        };
        let (mut engine, mut input_bytes, mut dispatches) = ((task.fork)(), 0, Vec::new());
        for chunk in stage.chunks(geometry, self.bytes) {
            let section = chunk.section(task, &*engine, program.outputs_in(input_bytes), layout.clone());
            dispatches.extend(described(kernels, section, input_bytes));
            engine.jump(&program.outputs_in(chunk.input_bytes(program)).into());
            input_bytes += chunk.input_bytes(program);
        }
        dispatches
    }
}

fn described(kernels: Kernels<'_>, section: Section, input_bytes: u64) -> impl Iterator<Item = Dispatch> {
    let Section { table, mut state, launches } = section;
    launches.into_iter().map(move |Launch { kernel, workgroups, job, quads, edge, .. }| {
        let makes_inputs = edge.place == Place::Staged;
        Dispatch {
            source: kernels.source(kernel).whole(),
            workgroups,
            job: bytemuck::pod_collect_to_vec(&[job]),
            table: table.clone(),
            state: std::mem::take(&mut state),
            offsets: [quads, edge]
                .map(|binding| binding.bytes.start + if makes_inputs { input_bytes } else { 0 }),
            makes_inputs,
            inputs: (kernel == Kernel::Elements)
                .then(|| (input_bytes / 8, u64::from(job.columns_at / job.elements / 2))),
        }
    })
}
