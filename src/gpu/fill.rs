//! Carries out a fill's plan, and checks each new pipeline against the CPU first.

use std::ops::Range;

use super::Gpu;
use super::forms::Forms;
use super::plan::{DispatchPlan, Geometry, Layout};
use super::run::{Dispatch, Run};
use super::task::Task;
use crate::error::Result;

/// A check ends with this many bytes, which stop short of a whole binding unit.
const CHECKED_REST: u64 = 4080;

impl Gpu {
    /// Writes the samples that follow the spare.
    pub(crate) fn fill_host(&self, task: &Task<'_>, out: &mut [u8]) -> Result<()> {
        self.read_back(task, &self.checked_pipeline(task)?, self.geometry, out)
    }

    /// Writes the spare, if there is one, and the samples that follow it.
    pub(crate) fn fill_device(
        &self,
        task: &Task<'_>,
        buffer: &wgpu::Buffer,
        bytes: Range<u64>,
    ) -> Result<()> {
        self.check_buffer(buffer)?;
        let layout = Layout::InPlace(bytes.start + task.spare.bytes..bytes.end, task.spare);
        let plan = DispatchPlan { program: task.program, geometry: self.geometry, layout };
        self.carry_out(task, &plan, &self.checked_pipeline(task)?, Some(buffer), &mut [])
    }

    /// The probe cannot see what a compiler does to a whole shader; the integer forms are immune.
    fn checked_pipeline(&self, task: &Task<'_>) -> Result<wgpu::ComputePipeline> {
        for forms in [self.forms, Forms::INTEGER] {
            let source = task.program.fill_source(forms, self.geometry.lanes);
            let check = |pipeline: &_, is_new| self.gives_the_cpus_bits(task, pipeline, is_new);
            if let Some(pipeline) = self.pipeline_that_passes(&source, task.settings(), check)? {
                return Ok(pipeline);
            }
        }
        Err(self.miscompiled())
    }

    /// A new pipeline's fill reaches several workgroups, rounds, dispatches and jumps. New settings need
    /// only reach the transform.
    fn gives_the_cpus_bits(
        &self,
        task: &Task<'_>,
        pipeline: &wgpu::ComputePipeline,
        is_new: bool,
    ) -> Result<bool> {
        let submission_bytes = 4 * task.program.block_bytes(self.geometry.lanes);
        let small =
            Geometry { workgroups: 2, most_rounds: 2, shortest_run: 4, submission_bytes, ..self.geometry };
        let (geometry, bytes) =
            if is_new { (small, submission_bytes + CHECKED_REST) } else { (self.geometry, CHECKED_REST) };
        let mut found = vec![0; bytes as usize];
        self.read_back(task, pipeline, geometry, &mut found)?;
        Ok(found == (task.reference)(found.len()))
    }

    fn read_back(
        &self,
        task: &Task<'_>,
        pipeline: &wgpu::ComputePipeline,
        geometry: Geometry,
        out: &mut [u8],
    ) -> Result<()> {
        let plan =
            DispatchPlan { program: task.program, geometry, layout: Layout::ReadBack(out.len() as u64) };
        self.carry_out(task, &plan, pipeline, None, out)
    }

    fn carry_out(
        &self,
        task: &Task<'_>,
        plan: &DispatchPlan<'_>,
        fill: &wgpu::ComputePipeline,
        buffer: Option<&wgpu::Buffer>,
        out: &mut [u8],
    ) -> Result<()> {
        let mut run = Run::new(self, out)?;
        for section in plan.sections((task.fork)()) {
            let states = section.launches.last().map_or(0, |launch| launch.workgroups);
            run.write_table(&section.table)?;
            run.write_first_state(&section.state, states)?;
            for launch in section.launches {
                let pipeline =
                    if launch.is_jump { &self.pipeline(&task.program.jump_source())? } else { fill };
                let buffer =
                    buffer.map_or_else(|| run.samples(launch.read_back.bytes), |own| Ok(own.clone()))?;
                let slice = |range: Range<u64>| (!range.is_empty()).then(|| buffer.slice(range));
                let (quads, edge) = (slice(launch.quads), slice(launch.edge));
                let dispatch =
                    Dispatch { pipeline, workgroups: launch.workgroups, job: launch.job, quads, edge };
                run.submit(dispatch, launch.read_back)?;
            }
        }
        run.finish()
    }
}
