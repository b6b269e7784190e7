//! Turns each way in which wgpu fails into an error.
//!
//! On an adopted device, submitting and polling also run the owner's callbacks. Those two calls hold no lock
//! of ours, and leave a callback's mistakes and panics to its owner.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use wgpu::ErrorFilter::{self, Internal, OutOfMemory, Validation};

use super::Gpu;
use super::pipelines::layout_of;
use super::status::{CUT_SHORT, OUT_OF_RETRIES, Status};
use crate::error::{Error, Result, ensure};

/// Submissions take a fraction of a second, so one that takes this long will never end.
pub const PATIENCE: Duration = Duration::from_secs(120);

impl Gpu {
    /// The result of `work`, and the first error of these kinds that it raised.
    pub(super) fn scoped<R>(
        &self,
        kinds: &[ErrorFilter],
        work: impl FnOnce() -> R,
    ) -> (R, Option<wgpu::Error>) {
        let Some((&kind, inner)) = kinds.split_first() else { return (work(), None) };
        let scope = self.device().push_error_scope(kind);
        let (result, error) = self.scoped(inner, work);
        (result, pollster::block_on(scope.pop()).or(error))
    }

    fn reported<R>(&self, (result, error): (R, Option<wgpu::Error>)) -> Result<R> {
        match error {
            Some(wgpu::Error::OutOfMemory { .. }) => {
                Err(Error::Gpu(format!("{} is out of memory; free some, or use the CPU", self.adapter())))
            }
            Some(error) => Err(self.failure(error)),
            None => Ok(result),
        }
    }

    /// Runs calls to wgpu that neither submit nor poll.
    pub(crate) fn guarded<R>(&self, work: impl FnOnce() -> R) -> Result<R> {
        self.reported(self.scoped(&[OutOfMemory, Internal, Validation], work))
    }

    /// Recording has validated everything but that the buffers are unmapped. [`Gpu::check_buffer`] has seen
    /// to that, unless one of them `is_mappable`, and so might be waiting to be mapped.
    pub(super) fn submit(
        &self,
        commands: wgpu::CommandBuffer,
        is_mappable: bool,
    ) -> Result<wgpu::SubmissionIndex> {
        let kinds = &[OutOfMemory, Internal, Validation][..2 + usize::from(is_mappable)];
        match self.scoped(kinds, || self.queue().submit([commands])) {
            (None, Some(wgpu::Error::Validation { description, .. })) => Err(unusable(&description)),
            outcome => self.reported(outcome)?.ok_or_else(|| self.lost()),
        }
    }

    pub(super) fn wait_for(&self, index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        let poll = wgpu::PollType::Wait { submission_index: index, timeout: Some(PATIENCE) };
        match catch_unwind(AssertUnwindSafe(|| self.device().poll(poll))) {
            Ok(status) => status.map(drop).map_err(|_| self.lost()),
            // wgpu panics when it polls a lost device.
            Err(panic)
                if panic
                    .downcast_ref::<String>()
                    .is_some_and(|text| text.starts_with("Error in Device::poll")) =>
            {
                Err(self.lost())
            }
            Err(panic) => resume_unwind(panic),
        }
    }

    /// Refuses a buffer that is not for storage, or is mapped, destroyed, or from another device.
    pub(crate) fn check_buffer(&self, buffer: &wgpu::Buffer) -> Result<()> {
        let is_storage = buffer.usage().contains(wgpu::BufferUsages::STORAGE);
        ensure!(is_storage, InvalidParameter, "the buffer needs the usage STORAGE");
        let bind = || {
            let layout = layout_of(self.device(), &[wgpu::BufferBindingType::Storage { read_only: false }]);
            let first_word = wgpu::BufferBinding { buffer, offset: 0, size: wgpu::BufferSize::new(4) };
            let entries =
                [wgpu::BindGroupEntry { binding: 0, resource: wgpu::BindingResource::Buffer(first_word) }];
            self.device().create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &layout,
                entries: &entries,
            })
        };
        if let (_, Some(error)) = self.guarded(|| self.scoped(&[Validation], bind))? {
            return Err(unusable(&error));
        }
        let is_mapped = buffer.get_mapped_range_mut(0..0).is_ok();
        ensure!(!is_mapped, InvalidParameter, "the buffer is mapped; unmap it first");
        Ok(())
    }

    pub(super) fn failure(&self, cause: impl fmt::Display) -> Error {
        Error::Gpu(format!(
            "{} failed: {cause}; open the GPU again, or use the CPU, which gives the same samples",
            self.adapter()
        ))
    }

    pub(super) fn lost(&self) -> Error {
        self.failure("the device was lost, or does not answer")
    }

    pub(super) fn cut_short(&self) -> Error {
        self.failure("the driver cut a shader short")
    }

    /// Refuses a status with a fault that no parameter is to blame for.
    pub(super) fn expect_sound(&self, status: Status) -> Result<Status> {
        match status.faults {
            faults if faults & CUT_SHORT != 0 => Err(self.cut_short()),
            faults if faults & OUT_OF_RETRIES != 0 => {
                Err(self.failure("a sample was rejected too many times"))
            }
            _ => Ok(status),
        }
    }

    pub(super) fn miscompiled(&self) -> Error {
        self.failure("its driver miscompiles a shader, which failed its known-answer check")
    }
}

/// The last line of wgpu's report has the cause.
pub fn unusable(report: &dyn fmt::Display) -> Error {
    let report = report.to_string();
    let cause = report.trim().lines().last().unwrap_or_default().trim();
    Error::InvalidParameter(format!("the buffer must be alive, unmapped and from this GPU's device: {cause}"))
}
