//! The primitive operations against the CPU's, and the probe that admits them.

use super::adapters::gpus;
use crate::distribution::math::Fused;
use crate::generator::hashed_words;
use crate::gpu::Gpu;
use crate::gpu::forms::{Fma, Forms};
use crate::gpu::probe::{admitted, expected, hard_cases};
use crate::gpu::wgsl::{Divisor32, Divisor64, Literal, halves, shader};

/// Any finite bits: subnormals, zeros and both ends of the range. Results that overflow are left out.
fn wild_cases() -> impl Iterator<Item = [f32; 3]> {
    let mut random = hashed_words(7);
    let cases = std::iter::from_fn(move || {
        let (first, second) = (random.next()?, random.next()?);
        let tiny =
            |bits: u32| if second >> 62 == 0 { (bits & 0x80FF_FFFF) >> (second >> 32 & 31) } else { bits };
        Some([tiny(first as u32), (first >> 32) as u32, tiny(second as u32)].map(f32::from_bits))
    });
    cases.filter(|&[a, b, c]| {
        [a.fused(b, c), a * b, a + c, a * b + c, (a + c) - c].iter().all(|value| value.is_finite())
    })
}

#[test]
fn integer_forms_equal_the_cpu_on_hard_and_random_cases() {
    for gpu in gpus("integer_forms_equal_the_cpu_on_hard_and_random_cases") {
        let mut cases = hard_cases().take(8 << 20).chain(wild_cases().take(10 << 20));
        loop {
            let batch: Vec<[f32; 3]> = cases.by_ref().take(1 << 20).collect();
            if batch.is_empty() {
                break;
            }
            for (&case, found) in
                batch.iter().zip(gpu.evaluate_primitives(Forms::INTEGER, &batch).unwrap().chunks(8))
            {
                assert_eq!(found, expected(case), "{case:?} on {}", gpu.adapter());
            }
        }
    }
}

/// On the software drivers these include the split `fma`, and the corrected root.
#[test]
fn admitted_forms_equal_the_cpu_on_many_more_cases_than_the_probes() {
    // Any signs and digits, from 2^-31 to 2^33, where no error term underflows.
    let mut random = hashed_words(9).map(|word| f32::from_bits((word as u32 & 0x9FFF_FFFF) + (96 << 23)));
    let spread = std::iter::from_fn(|| Some([random.next()?, random.next()?, random.next()?]));
    let cases: Vec<[f32; 3]> = hard_cases().take(2 << 20).chain(spread.take(2 << 20)).collect();
    for gpu in gpus("admitted_forms_equal_the_cpu_on_many_more_cases_than_the_probes") {
        for batch in cases.chunks(1 << 20) {
            for (&case, found) in
                batch.iter().zip(gpu.evaluate_primitives(gpu.forms, batch).unwrap().chunks(8))
            {
                assert_eq!(found, expected(case), "{case:?} on {}", gpu.adapter());
            }
        }
    }
}

/// The software drivers' roots are exact, so the errors of real GPUs are put in by hand.
#[test]
fn every_root_is_corrected_from_two_ulps_off_and_the_sweep_finds_worse() {
    for gpu in gpus("every_root_is_corrected_from_two_ulps_off_and_the_sweep_finds_worse") {
        for error in [-3, -2, -1, 1, 2, 3] {
            let estimate = format!(
                "corrected_root(0x3F800000u + index, hardware_sqrt(0x3F800000u + index) + bitcast<u32>({error}i))"
            );
            let sweep = shader!("kernel/probe_sqrt").replace("hardware_sqrt(0x3F800000u + index)", &estimate);
            let wrong = gpu.evaluate(&(gpu.forms.source() + &sweep), &[], 1 << 16, 4).unwrap();
            assert_eq!(
                wrong.iter().all(|&count| count == 0),
                i32::abs(error) <= 2,
                "{error} on {}",
                gpu.adapter()
            );
        }
    }
}

/// Evaluates `expression`, a vec4u, on cases of two or three 64-bit numbers `a`, `b` and `c`.
fn evaluate_cases<const N: usize>(
    gpu: &Gpu,
    forms: Forms,
    expression: &str,
    cases: &[[u64; N]],
) -> Vec<[u64; 2]> {
    let main = format!(
        "fn number(i: u32) -> vec2u {{ return vec2(table(2u * i), table(2u * i + 1u)); }}
        @compute @workgroup_size(64)
        fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {{
            let a = number({N}u * id.x);
            let b = number({N}u * id.x + 1u);
            let c = number({N}u * id.x + {N}u - 1u);
            if 4u * id.x < job.end_word {{ quads[id.x] = {expression}; }}
            sign_off(lane);
        }}"
    );
    let source = forms.source() + shader!("primitives/soft_f64") + shader!("primitives/division") + &main;
    bytemuck::pod_collect_to_vec(&gpu.evaluate(&source, bytemuck::cast_slice(cases), cases.len(), 4).unwrap())
}

#[test]
fn integer_f64_fma_and_root_equal_the_cpu() {
    let mut random = hashed_words(10);
    let zeros = [0.0, -0.0, 1.0, -1.0, 5e-324, f64::MAX];
    let zeros = zeros.into_iter().flat_map(|a| zeros.into_iter().flat_map(move |b| zeros.map(|c| [a, b, c])));
    let mixed = (0u32..).map(|index| {
        let [a, b, c, noise] = [(); 4].map(|()| random.next().unwrap());
        let moderate = |bits: u64| f64::from_bits((bits & !(0x7F0 << 52)) + (1015 << 52));
        let short = |bits: u64, zeros: u32| moderate(bits & u64::MAX << zeros);
        let (x, y, z, tiny) = (moderate(a), moderate(b), moderate(c), 0.5f64.powi(noise as i32 & 255));
        // Any bits, each alignment, only the error left, near cancellation, tipped ties, and subnormal results.
        match index % 8 {
            0 => [a, b, c].map(f64::from_bits),
            1 => [x, y, z * tiny],
            2 => [x * tiny, y, z],
            3 => [x, y, -(x * y)],
            4 => [x, y, f64::from_bits((-(x * y)).to_bits() ^ c >> (12 + noise % 52))],
            5 => [short(a, 26), short(b, 26), z * tiny],
            6 => [(z.abs().next_up() - z.abs()) / 2.0 * (1.0 + f64::EPSILON), 1.0 - f64::EPSILON, z],
            _ => [x * 1e-160, y * 1e-160, z * 1e-320],
        }
    });
    let results = |[a, b, c]: [f64; 3]| [a.fused(b, c), a.abs().sqrt()];
    let finite = zeros.chain(mixed).filter(|&case| results(case).iter().all(|value| value.is_finite()));
    let cases: Vec<[f64; 3]> = finite.take(1 << 20).collect();
    for gpu in gpus("integer_f64_fma_and_root_equal_the_cpu") {
        let expression = "vec4(fma_f64(a, b, c), sqrt_f64(a & ~vec2(0u, SIGN)))";
        let found = evaluate_cases::<3>(gpu, Forms::INTEGER, expression, bytemuck::cast_slice(&cases));
        for (&case, found) in cases.iter().zip(found) {
            assert_eq!(found, results(case).map(f64::to_bits), "{case:?} on {}", gpu.adapter());
        }
    }
}

#[test]
fn integer_division_equals_the_cpu() {
    let mut random = hashed_words(11);
    // Unrelated values, close ones, exact quotients, and subnormal results, for the whole and for its high word.
    let pairs = (0u32..).map(|index| match (index % 4, random.next().unwrap(), random.next().unwrap()) {
        (0, a, b) => [a, b],
        (1, a, b) => [a, a ^ b >> (12 + b % 52)],
        (2, a, b) => {
            [(f64::from_bits(a >> 44 << 44) * f64::from(b as u16)).to_bits(), f64::from(b as u16).to_bits()]
        }
        (_, a, b) => [a >> 9, b >> 8 | 0x40 << 56],
    });
    let singles = |pair: [u64; 2]| pair.map(|bits| f32::from_bits((bits >> 32) as u32));
    let results = |pair: [u64; 2]| {
        let ([a, b], [x, y]) = (pair.map(f64::from_bits), singles(pair));
        let is_finite =
            [a, b, a / b, x.into(), y.into(), (x / y).into()].iter().all(|value| value.is_finite());
        is_finite.then_some([(a / b).to_bits(), (x / y).to_bits().into()])
    };
    let pairs: Vec<[u64; 2]> = pairs.filter(|&pair| results(pair).is_some()).take(1 << 17).collect();
    for gpu in gpus("integer_division_equals_the_cpu") {
        let found = evaluate_cases(gpu, Forms::INTEGER, "vec4(div_f64(a, b), div_f32(a.y, b.y), 0u)", &pairs);
        for (&pair, found) in pairs.iter().zip(found) {
            assert_eq!(Some(found), results(pair), "{pair:x?} on {}", gpu.adapter());
        }
    }
}

#[test]
fn integer_f64_operations_equal_the_cpu() {
    let mut random = hashed_words(8);
    let pairs = (0u32..).map(|index| {
        let [a, b, noise] = [(); 3].map(|()| random.next().unwrap());
        // Unrelated values, close exponents, near cancellation, ties, and subnormals.
        match index % 5 {
            0 => [a, b],
            1 => [a, a ^ b >> 6 ^ noise << 63],
            2 => [a, a ^ b >> (12 + noise % 52) ^ 1 << 63],
            3 => [a & !0 << 26 & !(1 << 62) | 1 << 61, b & !0 << 25 & !(1 << 62) | 1 << 61],
            _ => [a >> (11 + noise % 53), b >> 2 | 0x3E << 56],
        }
    });
    let results =
        |[a, b]: [u64; 2]| [f64::from_bits(a) * f64::from_bits(b), f64::from_bits(a) + f64::from_bits(b)];
    let pairs: Vec<[u64; 2]> =
        pairs.filter(|&pair| results(pair).iter().all(|value| value.is_finite())).take(10 << 20).collect();
    for gpu in gpus("integer_f64_operations_equal_the_cpu") {
        for batch in pairs.chunks(1 << 21) {
            for (&pair, found) in batch.iter().zip(evaluate_cases(
                gpu,
                Forms::INTEGER,
                "vec4(mul_f64(a, b), add_f64(a, b))",
                batch,
            )) {
                assert_eq!(found, results(pair).map(f64::to_bits), "{pair:x?} on {}", gpu.adapter());
            }
        }
    }
}

#[test]
fn wide_products_and_quotients_equal_native_arithmetic() {
    let gpus = gpus("wide_products_and_quotients_equal_native_arithmetic").iter();
    for (gpu, forms) in gpus.flat_map(|gpu| [(gpu, Forms::INTEGER), (gpu, gpu.forms)]) {
        for m in [3, (1 << 31) - 1, (1 << 32) - 209, 1_000_000_000_000, u64::MAX - 58] {
            let edges = [0, 1, 0xFFFF, 0x10000, 1 << 31, m - 1, u32::MAX.into(), u64::MAX];
            let random = hashed_words(m).zip(hashed_words(!m)).take(100_000).map(|(a, b)| [a, b]);
            let pairs: Vec<[u64; 2]> =
                edges.into_iter().flat_map(|a| edges.map(|b| [a, b])).chain(random).collect();
            for (&[a, b], [low, high]) in pairs.iter().zip(evaluate_cases(gpu, forms, "mul64(a, b)", &pairs))
            {
                assert_eq!(u128::from(high) << 64 | u128::from(low), u128::from(a) * u128::from(b));
            }
            let pairs: Vec<[u64; 2]> = pairs.iter().map(|pair| pair.map(|factor| factor % m)).collect();
            let wide = evaluate_cases(
                gpu,
                forms,
                &format!("divide64(mul64(a, b), {})", Divisor64(m).literal()),
                &pairs,
            );
            let divide = |[a, b]: [u64; 2]| {
                [u128::from(a) * u128::from(b) / u128::from(m), u128::from(a) * u128::from(b) % u128::from(m)]
                    .map(|x| x as u64)
            };
            assert!(pairs.iter().map(|&pair| divide(pair)).eq(wide));
            if let Ok(narrow) = u32::try_from(m) {
                let found = evaluate_cases(
                    gpu,
                    forms,
                    &format!("divide32(mul32(a.x, b.x), {}).xyxy", Divisor32(narrow).literal()),
                    &pairs,
                );
                assert!(
                    pairs
                        .iter()
                        .map(|&pair| divide(pair))
                        .eq(found.iter().map(|both| halves(both[0]).map(u64::from)))
                );
            }
        }
    }
}

#[test]
fn the_probe_rejects_each_inexact_operation() {
    let cases: Vec<[f32; 3]> = hard_cases().take(1 << 15).collect();
    let with_flaw = |column: usize, flawed: fn([f32; 3]) -> f32| {
        let mut results: Vec<[u32; 8]> = cases.iter().map(|&case| expected(case)).collect();
        results.iter_mut().zip(&cases).for_each(|(results, &case)| results[column] = flawed(case).to_bits());
        admitted(Forms::HARDWARE, &cases, results.as_flattened())
    };
    let (all, unfused) = (Forms::HARDWARE, Forms { fma: Fma::Integer, ..Forms::HARDWARE });
    assert_eq!(with_flaw(0, |[a, b, c]| a.fused(b, c)), all);
    assert_eq!(with_flaw(0, |[a, b, c]| a * b + c), unfused);
    assert_eq!(with_flaw(0, |[a, b, c]| (f64::from(a) * f64::from(b) + f64::from(c)) as f32), unfused);
    assert_eq!(with_flaw(3, |[a, ..]| a.abs() * (1.0 / a.abs().sqrt())), Forms { sqrt: false, ..all });
    assert_eq!(with_flaw(5, |_| 0.0), Forms { u64: false, ..all });
    assert_eq!(with_flaw(6, |[a, b, c]| a.fused(b, c)), Forms { mul: false, add: false, ..all });
    assert_eq!(with_flaw(7, |[a, ..]| a), Forms { mul: false, add: false, ..all });
}
