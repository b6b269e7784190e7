//! Random walks whose steps come from a prepared fill, between the application's own passes.

mod support;

use leapstream::{Generator, Gpu, Normal, Stream};

const WALKERS: usize = 4096;
const STEPS: u64 = 100;

const WALK: &str = "
@group(0) @binding(0) var<storage, read_write> places: array<f32>;
@group(0) @binding(1) var<storage, read> steps: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    places[id.x] += steps[id.x];
}";

fn main() -> support::Result<()> {
    let gpu = Gpu::new()?;
    let [places, steps] = [(); 2].map(|()| support::storage_buffer(&gpu, WALKERS));
    let pipeline = support::compile(&gpu, WALK);
    let group = support::bind(&gpu, &pipeline, &[&places, &steps]);
    let fill = gpu.prepare_fill::<f32>(Stream::new(Generator::MRG32K3A, 42)?, Normal::standard(), &steps)?;

    let mut encoder = gpu.device().create_command_encoder(&Default::default());
    for _ in 0..STEPS {
        fill.record(&mut encoder);
        support::record(&mut encoder, &pipeline, &group, WALKERS as u32);
    }
    gpu.queue().submit([encoder.finish()]);
    assert_eq!(fill.finished()?, STEPS);

    let squares = support::read::<f32>(&gpu, &places)?.into_iter().map(|place| place * place);
    let variance = squares.sum::<f32>() / WALKERS as f32;
    println!(
        "variance {variance:.1} after {STEPS} steps; the stream goes on from output {}",
        fill.stream()?.position()
    );
    assert!((variance / STEPS as f32 - 1.0).abs() < 0.1);
    Ok(())
}
