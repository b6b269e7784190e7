//! What kernels report: how much they did, and what went wrong.

use super::job::KeptInt;
use super::text::wgsl::constants;
use crate::distribution::definition::parameter::Parameter;
use crate::error::Error;

/// The start of `Work` in `kernel/bindings.wgsl`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Status {
    /// The workgroups that have signed off.
    pub finished: u32,
    /// The bits below. The lowest 16 each stand for a parameter that broke its rule.
    pub faults: u32,
    /// The complement of the first element that had a fault.
    pub refused: u32,
    /// The inputs that a second stage has taken.
    pub inputs_used: u32,
    /// For a prepared fill: the outputs that it has taken in all, and the times that it has run.
    pub outputs_used: u64,
    pub fills: u64,
    pub kept: KeptInt,
}

pub const STATUS_BYTES: u64 = size_of::<Status>() as u64;

/// The parameters do not fit together.
const UNFIT: u32 = 1 << 16;
/// The sample type cannot hold a sample.
const OVERFLOW: u32 = 1 << 17;
/// A range has more values than the generator can choose among.
const TOO_FINE: u32 = 1 << 18;
pub const OUT_OF_RETRIES: u32 = 1 << 19;
/// The driver left a loop early, or dropped a workgroup.
pub const CUT_SHORT: u32 = 1 << 20;
/// An item's key is not one of its module's generator, or its table is not the module's.
const WRONG_BUFFER: u32 = 1 << 21;
const TOO_MANY_DRAWS: u32 = 1 << 22;

pub fn fault_constants() -> String {
    constants! {
        UNFIT = UNFIT, OVERFLOW = OVERFLOW, TOO_FINE = TOO_FINE, OUT_OF_RETRIES = OUT_OF_RETRIES, CUT_SHORT = CUT_SHORT,
        WRONG_BUFFER = WRONG_BUFFER, TOO_MANY_DRAWS = TOO_MANY_DRAWS,
    }
}

impl Status {
    /// Why the first element was refused, if one was.
    pub fn refusal(&self, name: &str, parameters: &[Parameter]) -> Option<Error> {
        // The faults are those of all elements, so they are known to be the first's only if there is just one.
        let reason = match self.faults {
            0 => return None,
            UNFIT => "its parameters do not fit together, such as bounds that are out of order".into(),
            OVERFLOW => "with these parameters a sample does not fit the sample type".into(),
            TOO_FINE => "the range is finer than the generator's resolution; use one with more bits".into(),
            one if one.is_power_of_two() && one < UNFIT => {
                let Parameter { keys, rule, .. } = parameters[one.ilog2() as usize];
                format!("{} must be {}", keys[0], rule.demand())
            }
            _ => {
                "its parameters are out of range; `Stream::fill_each` says which, given them as slices".into()
            }
        };
        Some(Error::InvalidParameter(format!("{name}: {reason}")).of_element(!self.refused as usize))
    }
}
