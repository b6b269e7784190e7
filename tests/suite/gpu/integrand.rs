//! Estimates whose integrand is WGSL.

use leapstream::simulation::Simulation;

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
