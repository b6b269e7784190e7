//! The primitive operations against the CPU's, and the probe that admits them.

use super::adapters::gpus;
use crate::distribution::math::Fused;
use crate::generator::hashed_words;
use crate::gpu::Gpu;
use crate::gpu::pipelines::Source;
use crate::gpu::probe::{admitted, are_exact, expected, hard_cases, hard_doubles};
use crate::gpu::text::forms::{Doubles, Fma, Forms};
use crate::gpu::text::wgsl::{Divisor32, Divisor64, Literal, halves, shader};
use crate::sweep::is_exhaustive;

/// A quick run takes a sixteenth of the cases.
fn millions(count: usize) -> usize {
    count << if is_exhaustive() { 20 } else { 16 }
}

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
        let mut cases = hard_cases().take(millions(8)).chain(wild_cases().take(millions(10)));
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

/// On CI's drivers these include both the split and the fused `fma`, and the corrected root.
#[test]
fn admitted_forms_equal_the_cpu_on_many_more_cases_than_the_probes() {
    // Any signs and digits, from 2^-31 to 2^33, where no error term underflows.
    let mut random = hashed_words(9).map(|word| f32::from_bits((word as u32 & 0x9FFF_FFFF) + (96 << 23)));
    let spread = std::iter::from_fn(|| Some([random.next()?, random.next()?, random.next()?]));
    let cases: Vec<[f32; 3]> = hard_cases().take(millions(2)).chain(spread.take(millions(2))).collect();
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
                "corrected_root(0x3F800000u + index, hardware_sqrt_f32(0x3F800000u + index) + bitcast<u32>({error}i))"
            );
            let sweep =
                shader!("kernel/probe_sqrt").replace("hardware_sqrt_f32(0x3F800000u + index)", &estimate);
            let wrong = gpu.evaluate(&Source::new(gpu.forms, sweep), &[], 1 << 16, 4).unwrap();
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
    let source = Source::new(forms, main);
    bytemuck::pod_collect_to_vec(&gpu.evaluate(&source, bytemuck::cast_slice(cases), cases.len(), 4).unwrap())
}

#[test]
fn both_forms_of_f64_equal_the_cpu_on_many_more_cases_than_the_probes() {
    let cases: Vec<[f64; 3]> = hard_doubles().take(millions(8)).collect();
    for gpu in gpus("both_forms_of_f64_equal_the_cpu_on_many_more_cases_than_the_probes") {
        let forms =
            [Forms::INTEGER].into_iter().chain(Some(gpu.forms).filter(|forms| forms.f64 != Doubles::Integer));
        for (forms, batch) in forms.flat_map(|forms| cases.chunks(1 << 20).map(move |batch| (forms, batch))) {
            for (&case, found) in batch.iter().zip(gpu.evaluate_doubles(forms, batch).unwrap().chunks(4)) {
                assert!(are_exact(case, found), "{case:?} gave {found:?} on {}", gpu.adapter());
            }
        }
    }
}

#[test]
fn the_probe_rejects_an_f64_that_rounds_twice_flushes_or_loses_nan() {
    let is_admitted = |flawed: fn([f64; 3], [f64; 4]) -> [f64; 4]| {
        let results =
            |case @ [a, b, c]: [f64; 3]| flawed(case, [a.fused(b, c), a * b, a + c, (a * b + c) - c]);
        hard_doubles().take(1 << 15).all(|case| are_exact(case, &results(case)))
    };
    assert!(is_admitted(|_, right| right));
    assert!(!is_admitted(|[a, b, c], [_, x, y, z]| [a * b + c, x, y, z]));
    assert!(!is_admitted(|[a, b, c], [w, x, y, _]| [w, x, y, a.fused(b, c) - c]));
    assert!(!is_admitted(|_, right| right.map(|x| if x.is_subnormal() { 0.0 } else { x })));
    assert!(!is_admitted(|_, right| right.map(|x| if x.is_nan() { 0.0 } else { x })));
}

/// These have only an integer form.
#[test]
fn the_other_f64_operations_equal_the_cpu() {
    // Squares and their neighbours have the roots that are hardest to round.
    let near_square = |[a, b, c]: [f64; 3]| [f64::from_bits((a * a).to_bits() ^ (c.to_bits() % 4)), b, c];
    let whole = |[a, b, c]: [f64; 3]| {
        [f64::from(a as f32) * 1024.0, b, c].map(|x| f64::from_bits(x.to_bits() >> 30 << 30))
    };
    let cases = hard_doubles()
        .take(millions(2) / 4)
        .flat_map(|case| [case, near_square(case), whole(case), near_square(whole(case))]);
    let cases: Vec<[f64; 3]> = cases.collect();
    type Results = fn([f64; 3]) -> [f64; 2];
    let operations: [(&str, Results); 3] = [
        ("vec4(div_f64(a, b), sqrt_f64(a))", |[a, b, _]| [a / b, a.sqrt()]),
        ("vec4(floor_f64(a), widened(narrowed(a)))", |[a, ..]| [a.floor(), f64::from(a as f32)]),
        ("vec4(select(b, c, less_f64(a, c)), select(a, next_down_f64(a), is_finite_f64(a)))", |[a, b, c]| {
            [if a < c { c } else { b }, if a.is_finite() { a.next_down() } else { a }]
        }),
    ];
    for gpu in gpus("the_other_f64_operations_equal_the_cpu") {
        for (expression, results) in operations {
            for (&case, found) in cases.iter().zip(evaluate_cases::<3>(
                gpu,
                Forms::INTEGER,
                expression,
                bytemuck::cast_slice(&cases),
            )) {
                let is_same = |(own, found): (f64, u64)| {
                    own.to_bits() == found || own.is_nan() && f64::from_bits(found).is_nan()
                };
                assert!(
                    results(case).into_iter().zip(found).all(is_same),
                    "{expression} of {case:?} on {}",
                    gpu.adapter()
                );
            }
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
