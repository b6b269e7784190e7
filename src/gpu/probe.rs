//! Finds which of an adapter's operations are exact.

use super::pipelines::Source;
use super::text::forms::{Doubles, Fma, Forms};
use super::text::wgsl::shader;
use super::{Gpu, WIDE_TYPES};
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
        f64: tried.f64,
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

/// Operands of any size, with infinities and NaN, since attempts meet all of them.
pub fn hard_doubles() -> impl Iterator<Item = [f64; 3]> {
    const ENDS: [f64; 9] =
        [0.0, -0.0, 1.0, -1.0, 5e-324, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
    let ends = ENDS.into_iter().flat_map(|a| ENDS.into_iter().flat_map(move |b| ENDS.map(|c| [a, b, c])));
    let mut random = hashed_words(10);
    let mixed = (0u32..).map_while(move |index| {
        let [a, b, c, noise] = [random.next()?, random.next()?, random.next()?, random.next()?];
        let moderate = |bits: u64| f64::from_bits((bits & !(0x7F0 << 52)) + (1015 << 52));
        let short = |bits: u64, zeros: u32| moderate(bits & u64::MAX << zeros);
        let (x, y, z, tiny) =
            (moderate(a), moderate(b), moderate(c), f64::from_bits((1023 - noise % 256) << 52));
        // Any bits, each alignment, only the error left, near cancellation, tipped ties, and subnormals.
        Some(match index % 10 {
            0 => [a, b, c].map(f64::from_bits),
            1 => [x, y, z * tiny],
            2 => [x * tiny, y, z],
            3 => [x, y, -(x * y)],
            4 => [x, y, f64::from_bits((-(x * y)).to_bits() ^ c >> (12 + noise % 52))],
            5 => [short(a, 26), short(b, 26), z * tiny],
            6 => [(z.abs().next_up() - z.abs()) / 2.0 * (1.0 + f64::EPSILON), 1.0 - f64::EPSILON, z],
            7 => [x, y, f64::from_bits((-x).to_bits() ^ c >> (12 + noise % 52))],
            8 => [f64::from_bits(a >> (11 + noise % 53)), y, z * 1e-310],
            _ => [x * 1e-160, y * 1e-160, z * 1e-320],
        })
    });
    ends.chain(mixed)
}

/// Whether these are the results of `kernel/probe_f64.wgsl`. Any NaN is as good as another.
pub fn are_exact([a, b, c]: [f64; 3], results: &[f64]) -> bool {
    let expected = [a.fused(b, c), a * b, a + c, (a * b + c) - c];
    expected
        .iter()
        .zip(results)
        .all(|(own, found)| own.to_bits() == found.to_bits() || own.is_nan() && found.is_nan())
}

impl Gpu {
    pub(super) fn evaluate_primitives(&self, forms: Forms, cases: &[[f32; 3]]) -> Result<Vec<u32>> {
        self.evaluate(
            &Source::new(forms, shader!("kernel/probe").into()),
            bytemuck::cast_slice(cases),
            cases.len(),
            8,
        )
    }

    pub(super) fn evaluate_doubles(&self, forms: Forms, cases: &[[f64; 3]]) -> Result<Vec<f64>> {
        let source = Source::new(forms, shader!("kernel/probe_f64").into());
        Ok(bytemuck::pod_collect_to_vec(&self.evaluate(
            &source,
            bytemuck::cast_slice(cases),
            cases.len(),
            8,
        )?))
    }

    pub(super) fn probe(&self) -> Result<Forms> {
        let cases: Vec<[f32; 3]> = hard_cases().take(PROBE_CASES).collect();
        let trial =
            |tried| self.evaluate_primitives(tried, &cases).map(|results| admitted(tried, &cases, &results));
        let has_u64 = self.device().features().contains(wgpu::Features::SHADER_INT64);
        let mut forms = trial(Forms { u64: has_u64, f64: Doubles::Integer, ..Forms::HARDWARE })?;
        if forms.fma == Fma::Integer && forms.mul && forms.add {
            forms = trial(Forms { fma: Fma::Split, ..forms })?;
        }
        // A root can be too far off too rarely for samples to find, so all are tried.
        let sweep =
            || self.evaluate(&Source::new(forms, shader!("kernel/probe_sqrt").into()), &[], 1 << 16, 4);
        let sqrt = forms.sqrt && sweep()?.iter().all(|&wrong| wrong == 0);
        Ok(Forms { sqrt, f64: self.probe_doubles(forms)?, ..forms })
    }

    fn probe_doubles(&self, forms: Forms) -> Result<Doubles> {
        if forms.u64 && self.device().features().contains(WIDE_TYPES) {
            let cases: Vec<[f64; 3]> = hard_doubles().take(PROBE_CASES).collect();
            for f64 in [Doubles::Hardware, Doubles::Guarded] {
                let results = self.evaluate_doubles(Forms { f64, ..forms }, &cases)?;
                if cases.iter().zip(results.chunks(4)).all(|(&case, results)| are_exact(case, results)) {
                    return Ok(f64);
                }
            }
        }
        Ok(Doubles::Integer)
    }
}
