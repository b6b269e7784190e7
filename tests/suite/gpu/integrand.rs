//! Estimates whose integrand is WGSL.

use leapstream::simulation::{GpuIntegrand, Simulation};
use leapstream::{Exponential, ItemModule, Uniform};

use super::*;

#[test]
fn a_counters_points_are_the_cpus_after_half_a_pair_and_across_chunks() {
    let plain = "fn integrand(x: Point) -> f32 { return x[0] * x[2] + x[1]; }";
    // A kernel that draws its own samples needs the built-in function that this hides.
    let hiding = format!("fn countLeadingZeros() {{}}\n{plain}");
    for gpu in gpus("a_counters_points_are_the_cpus_after_half_a_pair_and_across_chunks") {
        let mut stream = seeded(&Generator::PHILOX4X32);
        Draw::of("normal f32").skip(&mut stream, 1);
        for (source, points) in [(plain, 1), (plain, 700_001), (&hiding, 1001)] {
            let simulation =
                Simulation::<f32, _>::new(stream.clone(), Normal::standard(), 3, points).unwrap();
            let own = simulation.estimate_on_gpu(gpu, source).unwrap();
            let cpu = simulation.estimate(|x| f64::from(x[0] * x[2] + x[1])).unwrap();
            assert!(own.count == cpu.count && (own.mean - cpu.mean).abs() < 2e-7, "{own:?} {cpu:?}");
        }
    }
}

#[test]
fn an_integrands_workgroup_memory_starts_at_zero() {
    // Each invocation counts itself in, so it sees at most the others of its own workgroup.
    let source = "var<workgroup> seen: array<atomic<u32>, 8>;
        fn integrand(x: Point) -> f32 { return f32(atomicAdd(&seen[7], 1u) >= 64u); }";
    for gpu in gpus("an_integrands_workgroup_memory_starts_at_zero") {
        for generator in [Generator::PHILOX4X32, Generator::MINSTD] {
            let simulation = Simulation::<u32, _>::new(seeded(&generator), Bits, 64, 10_000).unwrap();
            assert_eq!(simulation.estimate_on_gpu(gpu, source).unwrap().mean, 0.0);
        }
    }
}

fn uniforms<T: leapstream::Sample>(generator: &Generator, points: u64) -> Simulation<T, AnyDistribution> {
    Simulation::new(seeded(generator), "uniform".parse().unwrap(), 2, points).unwrap()
}

#[test]
fn several_outputs_have_the_cpus_means_and_covariances() {
    let source = "@group(1) @binding(3) var<storage, read> scales: array<f32>;
        fn integrand(x: Point) -> array<f32, 3> { return array(x[0] * scales[0], (x[0] + x[1]) * scales[1], 2.0); }";
    for gpu in gpus("several_outputs_have_the_cpus_means_and_covariances") {
        let integrand = GpuIntegrand::new(source).with_buffer(3, &storage_of(gpu, &[1e30f32, -1e-25]));
        for generator in sweep([Generator::PHILOX4X32, Generator::sobol(2).unwrap()], 2) {
            let simulation = uniforms::<f32>(&generator, 10_001);
            let own = simulation.estimate_many_on_gpu(gpu, &integrand).unwrap();
            let cpu = simulation
                .estimate_many(|x| [x[0] * 1e30, (x[0] + x[1]) * -1e-25, 2.0].map(f64::from))
                .unwrap();
            for (a, b) in [(0, 0), (0, 1), (1, 1)] {
                assert!(
                    (own[a].mean / cpu[a].mean - 1.0).abs() < 1e-6
                        && (own.covariance(a, b) / cpu.covariance(a, b) - 1.0).abs() < 1e-5,
                    "{own:?}"
                );
            }
            assert!(own[2].all_values_equal && own[2].mean == 2.0 && own.covariance(0, 2) == 0.0);
        }
    }
}

#[test]
fn f64_points_and_values_are_summed_in_f64_where_the_device_has_it() {
    let source = "fn integrand(x: Point) -> vec2<f64> { return vec2(1e9 + x[0] * x[1], 1e200 * x[1]); }";
    for gpu in gpus("f64_points_and_values_are_summed_in_f64_where_the_device_has_it") {
        for generator in [Generator::PHILOX4X32, Generator::MT19937] {
            let simulation = uniforms::<f64>(&generator, 10_001);
            let own = simulation.estimate_many_on_gpu(gpu, &GpuIntegrand::new(source));
            if !gpu.device().features().contains(wgpu::Features::SHADER_F64) {
                assert!(matches!(own, Err(Error::Unsupported(message)) if message.contains("SHADER_F64")));
                continue;
            }
            let (own, cpu) =
                (own.unwrap(), simulation.estimate_many(|x| [1e9 + x[0] * x[1], 1e200 * x[1]]).unwrap());
            for (own, cpu) in own.outputs().iter().zip(cpu.outputs()) {
                assert!(
                    (own.mean / cpu.mean - 1.0).abs() < 1e-14
                        && (own.standard_error / cpu.standard_error - 1.0).abs() < 1e-6,
                    "{own:?} {cpu:?}"
                );
            }
        }
    }
}

#[test]
fn each_point_has_its_item_and_is_tallied_once() {
    let source = "@group(1) @binding(0) var<storage, read_write> bins: array<atomic<u32>, 8>;
        @group(1) @binding(1) var<storage, read> scale: f32;
        fn integrand(x: Point, item: ptr<function, rng_Item>) -> f32 {
            var events = 0u;
            while events < 7u && rng_exponential_f32(item, scale) < 1.0 { events++; }
            atomicAdd(&bins[events], 1u);
            return f32(events);
        }";
    let (stream, points) = (Stream::new(Generator::ARS5, 7).unwrap(), 5001);
    let (module, mut expected) =
        (ItemModule::new(stream.generator(), "rng").unwrap().with::<f32>("exponential").unwrap(), [0u32; 8]);
    for mut item in (0..points).map(|point| stream.item(point, 0).unwrap()) {
        expected
            [(0..7).take_while(|_| item.sample::<f32>(Exponential::standard()).unwrap() < 1.0).count()] += 1;
    }
    for gpu in gpus("each_point_has_its_item_and_is_tallied_once") {
        let (bins, simulation) = (storage(gpu, &[0; 32]), uniforms::<f32>(&Generator::PHILOX4X32, points));
        let integrand = GpuIntegrand::new(source).with_buffer(0, &bins).with_items(&module, &stream).unwrap();
        let estimate = |scale: f32| {
            simulation
                .estimate_many_on_gpu(gpu, &integrand.clone().with_buffer(1, &storage_of(gpu, &[scale])))
        };
        let mean =
            (0..).zip(expected).map(|(events, count)| f64::from(events * count)).sum::<f64>() / points as f64;
        assert!(
            (estimate(1.0).unwrap()[0].mean - mean).abs() < 1e-6 && values_in::<u32>(gpu, &bins) == expected
        );
        assert!(estimate(-1.0).unwrap_err().to_string().contains("out of range"));
    }
}

#[test]
fn a_clash_with_our_bindings_and_other_mistakes_are_refused() {
    let using = |place: &str| {
        format!(
            "{place} var<storage, read> own: array<f32>;\nfn integrand(x: Point) -> f32 {{ return own[0]; }}"
        )
    };
    let (simulation, stream) = (
        Simulation::<f32, _>::new(seeded(&Generator::PHILOX4X32), Uniform::standard(), 1, 9).unwrap(),
        seeded(&Generator::PHILOX4X32),
    );
    let layered = ItemModule::new(stream.generator(), "rng").unwrap().with::<f32>("normal-ziggurat").unwrap();
    for gpu in one_gpu("a_clash_with_our_bindings_and_other_mistakes_are_refused") {
        let message =
            |gpu, integrand| simulation.estimate_many_on_gpu(gpu, &integrand).unwrap_err().to_string();
        let (buffer, with_low_limits) = (storage(gpu, &[0; 4]), adopted(gpu));
        let own = GpuIntegrand::new(using("@group(1) @binding(1)"));
        let plain = GpuIntegrand::new("fn integrand(x: Point) -> f32 { return x[0]; }");
        let uniform = ItemModule::new(stream.generator(), "rng").unwrap().with::<f32>("uniform").unwrap();
        for (message, cause) in [
            (
                simulation.estimate_on_gpu(gpu, &using("@group(0) @binding(1)")).unwrap_err().to_string(),
                "must be in group 1",
            ),
            (
                simulation
                    .estimate_on_gpu(gpu, "fn integrand(x: Point) -> vec2f { return vec2(x[0]); }")
                    .unwrap_err()
                    .to_string(),
                "2 outputs",
            ),
            (message(gpu, own.clone().with_buffer(0, &buffer)), "binding 1 of group 1, which has no buffer"),
            (
                message(gpu, own.clone().with_buffer(1, &storage(&with_low_limits, &[0; 4]))),
                "from this GPU's device",
            ),
            (message(&with_low_limits, own), "5 storage buffers"),
            (message(gpu, GpuIntegrand::new("fn integrand(x: Point) -> u32 { return 1u; }")), "-> f32"),
            (
                message(
                    gpu,
                    GpuIntegrand::new(
                        "fn integrand(x: Point) -> array<f32, 17> { return array<f32, 17>(); }",
                    ),
                ),
                "at most 16",
            ),
            (
                message(gpu, plain.clone().with_items(&uniform, &stream).unwrap()),
                "item: ptr<function, rng_Item>",
            ),
            (message(gpu, plain.with_items(&layered, &stream).unwrap()), "declare `rng_table`"),
        ] {
            assert!(message.contains(cause), "{message}");
        }
        // A declaration that the integrand never reads does no harm.
        let unread = "@group(0) @binding(1) var<storage, read> own: array<f32>; fn integrand(x: Point) -> f32 { return 1.0; }";
        assert_eq!(simulation.estimate_on_gpu(gpu, unread).unwrap().mean, 1.0);
    }
}
