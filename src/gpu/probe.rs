//! Finds which of an adapter's operations are exact.

use super::Gpu;
use super::forms::{Fma, Forms};
use super::wgsl::shader;
use crate::distribution::math::Fused;
use crate::error::Result;
use crate::generator::hashed_words;

const PROBE_CASES: usize = 1 << 15;

/// The forms for which every result of `kernel/probe.wgsl` is the CPU's, out of those that were `tried`.
pub fn admitted(tried: Forms, cases: &[[f32; 3]], results: &[u32]) -> Forms {
    let is_exact = |column: usize| {
        cases
            .iter()
            .zip(results.chunks_exact(8))
            .all(|(&case, results)| results[column] == expected(case)[column])
    };
    let keeps_order = is_exact(6) && is_exact(7);
    Forms {
        fma: if is_exact(0) { tried.fma } else { Fma::Integer },
        mul: tried.mul && is_exact(1) && keeps_order,
        add: tried.add && is_exact(2) && keeps_order,
        sqrt: tried.sqrt && is_exact(3),
        convert: tried.convert && is_exact(4),
        u64: tried.u64 && is_exact(5),
    }
}

/// What `kernel/probe.wgsl` must give.
pub fn expected([a, b, c]: [f32; 3]) -> [u32; 8] {
    let mut results =
        [a.fused(b, c), a * b, a + c, a.abs().sqrt(), b.to_bits() as i32 as f32, 0.0, a * b + c, (a + c) - c]
            .map(f32::to_bits);
    results[5] = ((u64::from(a.to_bits()) * u64::from(b.to_bits())) >> 32) as u32;
    results
}

/// Operands of moderate size, most of them chosen so that a wrong rounding shows.
pub fn hard_cases() -> impl Iterator<Item = [f32; 3]> {
    let moderate = |bits: u32| f32::from_bits((bits & 0x87FF_FFFF) + (119 << 23));
    let (mut random, epsilon) = (hashed_words(0), f32::EPSILON);
    let zeros = [[0.0, -1.0, 0.0], [0.0, -1.0, -0.0], [-0.0, 1.0, -0.0], [1.0, 1.0, -1.0], [-1.0, 0.0, 1.0]];
    let mixed = (0u32..).map_while(move |index| {
        let [a, b, c] = [random.next()?, random.next()?, random.next()?].map(|word| moderate(word as u32));
        let short = |value: f32, bits: u32| f32::from_bits(value.to_bits() & u32::MAX << bits);
        let half_ulp = (c.abs().next_up() - c.abs()) / 2.0;
        Some(match index % 8 {
            // Only the product's rounding error is left, which rounding twice loses.
            0 => [a, b, -(a * b)],
            // Products on a tie, and tipped off it by an addend too small for f64 to hold.
            1 => [short(a, 12), short(b, 11), 0.0],
            2 => [short(a, 12), short(b, 11), c * epsilon * epsilon * epsilon * epsilon],
            // Sums on a tie, and a hair to either side of one.
            3 => [half_ulp, 1.0, c],
            4 => [half_ulp * (1.0 + epsilon), 1.0 - epsilon, c],
            // Integers on a tie, and sums that nearly cancel.
            5 => [a, f32::from_bits(b.to_bits() & !0x3F), (-a).next_up()],
            6 => [a * epsilon, b, c],
            _ => [a, b, c],
        })
    });
    zeros.into_iter().chain(mixed)
}

impl Gpu {
    pub(super) fn evaluate_primitives(&self, forms: Forms, cases: &[[f32; 3]]) -> Result<Vec<u32>> {
        self.evaluate(
            &(forms.source() + shader!("kernel/probe")),
            bytemuck::cast_slice(cases),
            cases.len(),
            8,
        )
    }

    pub(super) fn probe(&self) -> Result<Forms> {
        let cases: Vec<[f32; 3]> = hard_cases().take(PROBE_CASES).collect();
        let trial =
            |tried| self.evaluate_primitives(tried, &cases).map(|results| admitted(tried, &cases, &results));
        let has_u64 = self.device().features().contains(wgpu::Features::SHADER_INT64);
        let mut forms = trial(Forms { u64: has_u64, ..Forms::HARDWARE })?;
        if forms.fma == Fma::Integer && forms.mul && forms.add {
            forms = trial(Forms { fma: Fma::Split, ..forms })?;
        }
        // A root can be too far off too rarely for samples to find, so all are tried.
        let sweep = || self.evaluate(&(forms.source() + shader!("kernel/probe_sqrt")), &[], 1 << 16, 4);
        Ok(Forms { sqrt: forms.sqrt && sweep()?.iter().all(|&wrong| wrong == 0), ..forms })
    }
}
