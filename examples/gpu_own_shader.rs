//! Exports a stream as WGSL, so that the application's shader draws sample i itself.
//!
//! Two exports of one stream would read the same random numbers, so each gets a child of its own. For several
//! distributions, `gpu_langevin` shows an easier way.

mod support;

use leapstream::{Generator, Gpu, Normal, Stream};

const MAIN: &str = "
@group(0) @binding(0) var<storage, read_write> values: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    values[id.x] = noise_sample(id.x);
}";

fn main() -> support::Result<()> {
    let gpu = Gpu::new()?;
    let mut stream = Stream::new(Generator::PHILOX4X32, 42)?.child(0)?;
    let source = gpu.wgsl::<f32>(&stream, Normal::standard(), "noise")? + MAIN;

    let drawn = support::run_shader(&gpu, &source, &support::storage_buffer(&gpu, 4096))?;
    assert_eq!(drawn, stream.take(Normal::standard(), 4096)?);
    println!("{:?} …, as on the CPU", &drawn[..3]);
    Ok(())
}
