//! The dispatches of a fill as plain data, for `tools/gpu-cost`. No promise covers this module.

use super::forms::{Fma, Forms};
use super::job::Job;
use super::plan::{DispatchPlan, Geometry, Layout};
use super::task::Task;
use crate::error::{Error, Result};

/// How a discrete GPU is to be used.
#[derive(Clone, Copy, Debug)]
pub struct Setup {
    /// Whether `fma` is admitted. The other float operations are.
    pub fuses: bool,
    /// Whether 64-bit integers are admitted.
    pub has_u64: bool,
    /// If set, exported text is dispatched instead, and each invocation draws this many samples in order.
    pub exported_run: Option<u32>,
    /// The size of the buffer to fill.
    pub bytes: u64,
}

/// One dispatch. The bindings are those of `shaders/kernel/bindings.wgsl`.
#[derive(Clone, Debug)]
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
}

impl Setup {
    pub(crate) fn planned(self, task: &Task<'_>) -> Result<Vec<Dispatch>> {
        let fma = if self.fuses { Fma::Fused } else { Fma::Split };
        let forms = Forms { fma, u64: self.has_u64, ..Forms::HARDWARE };
        let words = |job: Job| bytemuck::pod_collect_to_vec(&[job]);
        if let Some(rounds) = self.exported_run {
            let workgroups =
                (self.bytes / (64 * u64::from(rounds) * task.program.dtype.size() as u64)) as u32;
            let (source, job) = (task.export_kernel(forms)?, words(Job { rounds, ..Job::default() }));
            return Ok(vec![Dispatch {
                source,
                workgroups,
                job,
                table: Vec::new(),
                state: Vec::new(),
                offsets: [0; 2],
            }]);
        }
        // What RADV offers through wgpu.
        let most = (1 << 31) - 1;
        let limits = wgpu::Limits {
            max_storage_buffer_binding_size: most,
            max_buffer_size: most,
            ..Default::default()
        };
        let geometry =
            Geometry::new(&limits, false).ok_or_else(|| Error::Gpu("the limits are too low".into()))?;
        let plan = DispatchPlan {
            program: task.program,
            geometry,
            layout: Layout::InPlace(task.spare.bytes..self.bytes, task.spare),
        };
        let mut dispatches = Vec::new();
        for mut section in plan.sections((task.fork)()) {
            dispatches.extend(section.launches.iter().map(|launch| Dispatch {
                source: if launch.is_jump {
                    task.program.jump_source()
                } else {
                    task.program.fill_source(forms, geometry.lanes)
                },
                workgroups: launch.workgroups,
                job: words(launch.job),
                table: section.table.clone(),
                state: std::mem::take(&mut section.state),
                offsets: [launch.quads.start, launch.edge.start],
            }));
        }
        Ok(dispatches)
    }
}
