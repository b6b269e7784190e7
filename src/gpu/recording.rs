//! A fill whose dispatches are made once, and whose generator's state lives on the device.
//!
//! Each section ends with a dispatch that moves the state past it. So recording writes nothing, and the same commands give
//! the next samples each time that they run, whenever and in whatever order they are submitted.

use std::ops::Range;

use wgpu::{Buffer, BufferUsages as Usage};

use super::Gpu;
use super::fill::{CHECKED_BYTES, Kernels};
use super::job::{Job, SpareBits};
use super::jumps;
use super::plan::{Binding, DispatchPlan, Kernel, Launch, Layout, Place, Section, staged_bytes, states_for};
use super::scratch::buffer;
use super::stage::Stage;
use super::status::{STATUS_BYTES, Status};
use super::task::Task;
use super::text::generators::Reach;
use crate::distribution::definition::parameter::Parameter;
use crate::error::{Result, ensure};

pub struct Recording {
    gpu: Gpu,
    dispatches: Vec<(wgpu::ComputePipeline, wgpu::BindGroup, u32)>,
    work: Buffer,
    /// What an error names.
    owner: (&'static str, &'static [Parameter]),
}

impl Recording {
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        let mut pass = encoder.begin_compute_pass(&Default::default());
        for (pipeline, group, workgroups) in &self.dispatches {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, group, &[]);
            pass.dispatch_workgroups(*workgroups, 1, 1);
        }
    }

    /// That after all that has been submitted.
    pub fn status(&self) -> Result<Status> {
        let status = self.read_after(0, |_, _| (), |_| ())?;
        status.refusal(self.owner.0, self.owner.1).map_or(Ok(status), Err)
    }

    /// Runs `commands`, which may copy so many bytes to after the status in their buffer, and lends those to `take`.
    fn read_after(
        &self,
        bytes: u64,
        commands: impl FnOnce(&mut wgpu::CommandEncoder, &Buffer),
        take: impl FnOnce(&[u8]),
    ) -> Result<Status> {
        let (gpu, bytes) = (&self.gpu, STATUS_BYTES + bytes);
        let (mappable, commands) = gpu.guarded(|| {
            let mappable = buffer(gpu.device(), bytes, Usage::MAP_READ | Usage::COPY_DST);
            let mut encoder = gpu.device().create_command_encoder(&Default::default());
            commands(&mut encoder, &mappable);
            encoder.copy_buffer_to_buffer(&self.work, 0, &mappable, 0, STATUS_BYTES);
            (mappable, encoder.finish())
        })?;
        gpu.read(gpu.map(gpu.submit(commands, false)?, &mappable, bytes)?, take)
    }
}

impl Gpu {
    /// For whole groups, from a task with no spare. With a stage, the task is that of its inputs.
    pub(crate) fn prepare(
        &self,
        task: &Task<'_>,
        stage: Option<&Stage>,
        output: &Buffer,
    ) -> Result<Recording> {
        ensure!(
            !(task.program.is_twister() && stage.is_some_and(|stage| stage.inputs_vary)),
            Unsupported,
            "these elements take more or fewer outputs as their parameters differ, which a Mersenne Twister cannot follow \
             on the device; use another generator, or `Gpu::fill_buffer`"
        );
        let kernels = self.checked_kernels(task, stage)?;
        let check = |_: &_, _| self.advances_as_the_cpu_does(task, Kernels { stage: None, ..kernels });
        self.pipeline_that_passes(&kernels.source(Kernel::Advance), task.settings(), check)?
            .ok_or_else(|| self.miscompiled())?;
        self.recording(task, kernels, output)
    }

    /// The length leaves a counter at several places in its block.
    fn advances_as_the_cpu_does(&self, task: &Task<'_>, kernels: Kernels<'_>) -> Result<bool> {
        const TIMES: u64 = 4;
        let (bytes, mut is_right) = (CHECKED_BYTES as u64 - task.program.group_bytes(), false);
        let output = self.guarded(|| buffer(self.device(), bytes, Usage::STORAGE | Usage::COPY_SRC))?;
        let (recording, expected) =
            (self.recording(task, kernels, &output)?, task.expected((TIMES * bytes) as usize));
        let commands = |encoder: &mut wgpu::CommandEncoder, mappable: &Buffer| {
            for time in 0..TIMES {
                recording.record(encoder);
                encoder.copy_buffer_to_buffer(&output, 0, mappable, STATUS_BYTES + time * bytes, bytes);
            }
        };
        recording.read_after(TIMES * bytes, commands, |found| is_right = found == expected)?;
        Ok(is_right)
    }

    fn recording(&self, task: &Task<'_>, kernels: Kernels<'_>, output: &Buffer) -> Result<Recording> {
        let Section { table: words, state, launches } = self.whole_plan(task, kernels, 0..output.size());
        let storage = |bytes: u64| {
            self.guarded(|| {
                buffer(
                    self.device(),
                    bytes.max(2 * STATUS_BYTES),
                    Usage::STORAGE | Usage::COPY_DST | Usage::COPY_SRC,
                )
            })
        };
        let (mut table, mut work, staged, unused) =
            (storage(0)?, storage(0)?, storage(staged_bytes(&launches))?, [storage(0)?, storage(0)?]);
        self.write(&mut table, 0, &words, 1)?;
        self.write(&mut work, STATUS_BYTES, &state, states_for(&launches))?;
        let (mut dispatches, mut pipeline_of) = (Vec::new(), kernels.pipelines(self));
        for launch in launches {
            // A buffer cannot be bound both for reading only and for writing.
            let (constants, output) =
                if launch.kernel == Kernel::Advance { (&unused[1], &table) } else { (&table, output) };
            let [quads, edge] = kernels.bound(&launch, output, &staged);
            let mut job = self.guarded(|| buffer(self.device(), 0, Usage::UNIFORM | Usage::COPY_DST))?;
            self.write(&mut job, 0, bytemuck::cast_slice(&[launch.job]), 1)?;
            let slices = [
                job.slice(..),
                constants.slice(..),
                quads.unwrap_or(unused[0].slice(..)),
                edge.unwrap_or(unused[1].slice(..)),
                work.slice(..),
            ];
            dispatches.push((
                pipeline_of(launch.kernel)?,
                self.guarded(|| self.bind(slices))?,
                launch.workgroups,
            ));
        }
        Ok(Recording {
            gpu: self.clone(),
            dispatches,
            work,
            owner: kernels.stage.map_or(("", &[]), |stage| stage.owner),
        })
    }

    /// All the sections or chunks, with one table.
    fn whole_plan(&self, task: &Task<'_>, kernels: Kernels<'_>, bytes: Range<u64>) -> Section {
        let (program, layout) = (task.program, Layout::InPlace(bytes, SpareBits::default()));
        let mut whole = Section::at(program, &*(task.fork)(), 0);
        let table = &mut whole.table;
        let placed = kernels.stage.map(|stage| stage.place(task.kept, table)).unwrap_or_default();
        let parts: Vec<(Vec<Launch>, u64)> = match kernels.stage {
            Some(stage) => (stage.chunks(self.geometry, layout.bytes()))
                .map(|chunk| {
                    (
                        chunk.launches(program, task.spare, layout.clone(), placed, table),
                        chunk.input_bytes(program),
                    )
                })
                .collect(),
            None => {
                let plan = DispatchPlan { program, geometry: self.geometry, layout };
                plan.cuts()
                    .map(|bytes| (plan.launches(bytes.clone(), table), bytes.end - bytes.start))
                    .collect()
            }
        };
        let count = parts.len();
        for (index, (mut launches, bytes)) in parts.into_iter().enumerate() {
            let (outputs, states_placed) =
                (program.outputs_in(bytes), states_for(&launches).next_power_of_two());
            let mut job = Job {
                outputs: outputs as u32,
                states_placed,
                kept_at: placed.kept_at,
                ends_fill: (index + 1 == count).into(),
                ..Job::default()
            };
            if let Reach::Polynomials(modulus) = program.generator.reach {
                let job = Job { table_at: table.len() as u32, ..job };
                table.extend(jumps::polynomial(modulus, program.slots(), outputs));
                launches.insert(0, Launch { kernel: Kernel::Jump, workgroups: 1, job, ..Launch::default() });
            }
            if let Some(count) = launches.iter().find(|launch| launch.kernel == Kernel::Count) {
                (job.outputs, job.halves_per_input) = (0, count.job.halves_per_input);
            }
            job.workgroups_due = launches.iter().map(|launch| launch.workgroups).sum();
            let edge = Binding { place: Place::Output, bytes: 0..4 * table.len() as u64 };
            launches.push(Launch { kernel: Kernel::Advance, workgroups: 1, job, edge, ..Launch::default() });
            whole.launches.extend(launches);
        }
        whole
    }
}
