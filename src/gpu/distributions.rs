//! What each distribution gives its shader.

use std::any::Any;

use super::formula;
use super::wgsl::{constants, halves, shader};
use crate::distribution::Transform;
use crate::distribution::counting::CountTable;
use crate::distribution::sample::{DType, Sample};
use crate::{Bits, Int, Raw};

pub struct DistributionProgram {
    /// Defines `draw`, which makes 8 bytes of samples, or a pair of f64.
    pub source: String,
    pub parameters: Vec<u32>,
    /// Whether every value stays far from subnormals and overflow, where adapters differ in ways
    /// that the probe does not cover. If not, only the integer forms are used.
    pub is_tame: bool,
}

/// `None` if the distribution has no shader.
pub fn shader_of<T: Sample>(transform: &dyn Transform<T>) -> Option<DistributionProgram> {
    let in_integers = |source: &str, parameters| {
        Some(DistributionProgram { source: source.into(), parameters, is_tame: true })
    };
    let distribution: &dyn Any = transform;
    if let Some(CountTable { thresholds, mirror, .. }) = transform.table(&mut [0.0; _]) {
        let head = [[thresholds.len() as u32, mirror.is_some().into()], halves(mirror.unwrap_or(0))];
        in_integers(
            shader!("distribution/table"),
            [head.as_flattened(), bytemuck::cast_slice(thresholds)].concat(),
        )
    } else if let Some((method, constants)) = transform.formula() {
        formula::program(method, &constants, T::DTYPE == DType::F32)
    } else if let Some(int) = distribution.downcast_ref::<Int>().filter(|int| int.count <= 1 << 32) {
        let source = constants! { WORDS_EACH = int.bits / 32 } + shader!("distribution/int");
        in_integers(&source, [int.low as u64, int.count as u64, int.threshold].map(halves).concat())
    } else if distribution.is::<Raw>() {
        in_integers(shader!("distribution/raw"), Vec::new())
    } else {
        in_integers(shader!("distribution/bits"), Vec::new()).filter(|_| distribution.is::<Bits>())
    }
}
