//! Carries out a fill's plan, and checks each new pipeline against the CPU first.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use wgpu::{Buffer, BufferSlice};

use super::Gpu;
use super::job::SpareBits;
use super::pipelines::Source;
use super::plan::{
    Binding, DispatchPlan, Geometry, Kernel, Launch, Layout, Place, Section, staged_bytes, states_for,
};
use super::program::Program;
use super::run::{Dispatch, Run};
use super::stage::{Chunk, Stage, StageColumn};
use super::status::Status;
use super::task::Task;
use super::text::forms::Forms;
use crate::error::Result;

/// A check ends with this many bytes, which stop short of a whole binding unit.
pub const CHECKED_BYTES: usize = 4080;

/// Where a fill's samples go.
pub enum Destination<'a> {
    /// Those that follow the spare.
    Host(&'a mut [u8]),
    /// These bytes of a buffer, which start with the spare if there is one.
    Device(&'a Buffer, Range<u64>, SpareBits),
}

impl Destination<'_> {
    fn layout(&self) -> Layout {
        match self {
            Self::Host(out) => Layout::ReadBack(out.len() as u64),
            Self::Device(_, bytes, spare) => Layout::InPlace(bytes.start + spare.bytes..bytes.end, *spare),
        }
    }

    fn parts(&mut self) -> (Option<&Buffer>, &mut [u8]) {
        match self {
            Self::Host(out) => (None, out),
            Self::Device(buffer, ..) => (Some(buffer), &mut []),
        }
    }
}

/// What a fill's launches run.
#[derive(Clone, Copy)]
pub struct Kernels<'a> {
    pub program: &'a Program,
    /// Those of its fill.
    pub forms: Forms,
    pub lanes: u32,
    pub stage: Option<&'a Stage>,
}

impl<'a> Kernels<'a> {
    pub fn source(&self, kernel: Kernel) -> Source {
        match (kernel, self.stage) {
            (Kernel::Jump, _) => Source::new(Forms::INTEGER, self.program.jump_source()),
            (Kernel::Advance, _) => Source::new(Forms::INTEGER, self.program.advance_source()),
            (Kernel::Fill, _) | (_, None) => Source::new(self.forms, self.program.fill_source(self.lanes)),
            (_, Some(stage)) => Source::new(stage.forms, stage.source(kernel)),
        }
    }

    /// Looks each kernel's pipeline up once, since that means writing its text.
    pub fn pipelines(self, gpu: &Gpu) -> impl FnMut(Kernel) -> Result<wgpu::ComputePipeline> {
        let mut known = HashMap::new();
        move |kernel| match known.entry(kernel) {
            Entry::Occupied(entry) => Ok(wgpu::ComputePipeline::clone(entry.get())),
            Entry::Vacant(entry) => Ok(entry.insert(gpu.pipeline(&self.source(kernel))?).clone()),
        }
    }

    /// What a launch binds as `quads` and as `edge`, where it binds anything.
    pub fn bound(
        &self,
        launch: &Launch,
        output: &'a Buffer,
        staged: &'a Buffer,
    ) -> [Option<BufferSlice<'a>>; 2] {
        [&launch.quads, &launch.edge].map(|Binding { place, bytes }| {
            let buffer = match *place {
                Place::Output => output,
                Place::Staged => staged,
                Place::Column(parameter) => match self.stage.map(|stage| &stage.columns[parameter]) {
                    Some(StageColumn::Own(buffer, _)) => buffer,
                    _ => unreachable!("only a buffer is gathered"),
                },
            };
            (!bytes.is_empty()).then(|| buffer.slice(bytes.clone()))
        })
    }
}

impl Gpu {
    /// For a program that is not staged.
    pub(crate) fn fill(&self, task: &Task<'_>, mut destination: Destination<'_>) -> Result<()> {
        let plan =
            DispatchPlan { program: task.program, geometry: self.geometry, layout: destination.layout() };
        let (buffer, out) = destination.parts();
        self.carry_out(self.checked_kernels(task, None)?, plan.sections((task.fork)()), buffer, out).map(drop)
    }

    /// The host must wait for each, since that can tell where the next one's inputs start.
    pub(crate) fn chunks<'a>(&self, stage: &'a Stage, destination: &Destination<'_>) -> Vec<Chunk<'a>> {
        stage.chunks(self.geometry, destination.layout().bytes()).collect()
    }

    /// The task is that of the chunk's inputs.
    pub(crate) fn fill_chunk(
        &self,
        task: &Task<'_>,
        chunk: &Chunk<'_>,
        destination: &mut Destination<'_>,
    ) -> Result<Status> {
        let (section, stage) = (chunk.section(task, &*(task.fork)(), 0, destination.layout()), chunk.stage);
        let (buffer, out) = destination.parts();
        let out = out.get_mut(chunk.bytes.start as usize..).unwrap_or_default();
        let status = self.carry_out(self.checked_kernels(task, Some(stage))?, [section], buffer, out)?;
        status.refusal(stage.owner.0, stage.owner.1).map_or(Ok(status), Err)
    }

    /// The stage in the fastest forms with which `check` passes.
    pub(crate) fn checked_stage(
        &self,
        stage: Stage,
        mut check: impl FnMut(&Stage) -> Result<bool>,
    ) -> Result<Stage> {
        let in_forms = |forms| Stage::in_forms(stage.clone(), forms);
        let passes = |forms, _| check(&in_forms(forms));
        self.forms_that_pass(&stage.source(Kernel::Elements), stage.settings(), passes).map(in_forms)
    }

    pub(super) fn checked_kernels<'a>(
        &self,
        task: &Task<'a>,
        stage: Option<&'a Stage>,
    ) -> Result<Kernels<'a>> {
        let kernels = |forms| Kernels { program: task.program, forms, lanes: self.geometry.lanes, stage };
        let check = |forms, is_new| self.gives_the_cpus_bits(task, kernels(forms), is_new);
        self.forms_that_pass(&task.program.fill_source(self.geometry.lanes), task.settings(), check)
            .map(kernels)
    }

    /// A new pipeline's fill reaches several workgroups, rounds, dispatches and jumps. New settings need
    /// only reach the transform.
    fn gives_the_cpus_bits(&self, task: &Task<'_>, kernels: Kernels<'_>, is_new: bool) -> Result<bool> {
        let submission_bytes = 4 * task.program.block_bytes(self.geometry.lanes);
        let small = Geometry {
            workgroups: 2,
            most_rounds: 2,
            shortest_run: 4,
            jump_blocks: 0,
            submission_bytes,
            ..self.geometry
        };
        let (geometry, bytes) = if is_new { (small, submission_bytes) } else { (self.geometry, 0) };
        let mut found = vec![0; bytes as usize + CHECKED_BYTES];
        let plan =
            DispatchPlan { program: task.program, geometry, layout: Layout::ReadBack(found.len() as u64) };
        self.carry_out(kernels, plan.sections((task.fork)()), None, &mut found)?;
        Ok(found == (task.reference)(found.len()))
    }

    /// Gives the status of the last launch.
    fn carry_out(
        &self,
        kernels: Kernels<'_>,
        sections: impl IntoIterator<Item = Section>,
        output: Option<&Buffer>,
        out: &mut [u8],
    ) -> Result<Status> {
        let (mut run, mut pipeline_of) = (Run::new(self, out)?, kernels.pipelines(self));
        for Section { table, state, launches } in sections {
            run.write_table(&table)?;
            run.write_first_state(&state, states_for(&launches))?;
            let staged = run.staged(staged_bytes(&launches))?;
            for launch in launches {
                let output =
                    output.map_or_else(|| run.samples(launch.read_back.bytes), |own| Ok(own.clone()))?;
                let ([quads, edge], pipeline) =
                    (kernels.bound(&launch, &output, &staged), &pipeline_of(launch.kernel)?);
                run.submit(
                    Dispatch { quads, edge, ..Dispatch::new(pipeline, launch.workgroups, launch.job) },
                    launch.read_back,
                )?;
            }
        }
        run.finish()
    }
}
