//! Langevin particles with Poisson births, for many steps in one submission.
//!
//! The shader is compiled once, and each run's seed arrives in a buffer. Every particle draws from its item at each step,
//! so the same code on the CPU gets the same random numbers, which this checks.

mod support;

use leapstream::wgpu::{self, BufferUsages as Usage, util::DeviceExt};
use leapstream::{Generator, Gpu, ItemModule, Normal, Poisson, Stream};

const PARTICLES: u32 = 2048;
const STEPS: u32 = 200;
/// The part of its velocity that a particle keeps in a step, and the kick that holds the temperature at 1.
const KEPT: f32 = 0.96;
const KICK: f32 = 0.28;

/// As in the shader.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Particle {
    velocity: [f32; 3],
    steps: u32,
    /// Those that it has given birth to.
    children: u32,
    /// A hash of the bits of all its draws.
    draws: u32,
    has_failed: u32,
    padding: u32,
}

const STEP: &str = "
struct Particle { velocity: vec3f, steps: u32, children: u32, draws: u32, has_failed: u32 }

@group(0) @binding(0) var<storage, read_write> particles: array<Particle>;
@group(0) @binding(1) var<uniform> key: rng_Key;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    var own = particles[id.x];
    var item = rng_item(key, vec2(id.x, 0u), own.steps);
    var kick = vec3f();
    for (var axis = 0; axis < 3; axis++) {
        kick = vec3(kick.yz, rng_normal_f32(&item, 0.0, KICK));
        own.draws = own.draws * 31u + bitcast<u32>(kick.z);
    }
    // A parent of many breeds more slowly. The rate is exact in f32, so the CPU has the same one.
    let births = rng_poisson_u32(&item, f32(max(64u - min(own.children, 64u), 1u)) / 256.0);
    own.velocity = KEPT * own.velocity + kick;
    particles[id.x] = Particle(own.velocity, own.steps + 1u, own.children + births, own.draws * 31u + births, own.has_failed | u32(rng_failed()));
}";

fn step_on_cpu(stream: &Stream, number: u64, own: &mut Particle) -> leapstream::Result<()> {
    let mut item = stream.item(number, own.steps)?;
    for velocity in &mut own.velocity {
        let kick: f32 = item.sample(Normal::new(0.0, KICK.into())?)?;
        own.draws = own.draws.wrapping_mul(31).wrapping_add(kick.to_bits());
        *velocity = KEPT * *velocity + kick;
    }
    let births: u32 =
        item.sample(Poisson::new(f64::from(64u32.saturating_sub(own.children).max(1)) / 256.0)?)?;
    (own.steps, own.children) = (own.steps + 1, own.children + births);
    own.draws = own.draws.wrapping_mul(31).wrapping_add(births);
    Ok(())
}

fn main() -> support::Result<()> {
    let gpu = Gpu::new()?;
    let module =
        ItemModule::new(&Generator::PHILOX4X32, "rng")?.with::<f32>("normal")?.with::<u32>("poisson")?;
    let source = gpu.item_wgsl(&module)? + &format!("const KEPT = {KEPT:?}; const KICK = {KICK:?};") + STEP;
    let pipeline = support::compile(&gpu, &source);

    for seed in [1, 2] {
        let stream = Stream::new(Generator::PHILOX4X32, seed)?;
        let buffer = |contents, usage| {
            gpu.device().create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents,
                usage,
            })
        };
        let (key, mut on_cpu) = (stream.item_key()?, vec![Particle::default(); PARTICLES as usize]);
        let particles = buffer(bytemuck::cast_slice(&on_cpu), Usage::STORAGE | Usage::COPY_SRC);
        let group = support::bind(&gpu, &pipeline, &[&particles, &buffer(key.as_bytes(), Usage::UNIFORM)]);

        let mut encoder = gpu.device().create_command_encoder(&Default::default());
        (0..STEPS).for_each(|_| support::record(&mut encoder, &pipeline, &group, PARTICLES));
        gpu.queue().submit([encoder.finish()]);

        let on_gpu: Vec<Particle> = support::read(&gpu, &particles)?;
        for ((number, own), theirs) in (0..).zip(&mut on_cpu).zip(&on_gpu) {
            (0..STEPS).try_for_each(|_| step_on_cpu(&stream, number, own))?;
            assert_eq!((theirs.draws, theirs.children, theirs.has_failed), (own.draws, own.children, 0));
            // The shader's own sums are the adapter's, and may round otherwise.
            assert!((0..3).all(|axis| (theirs.velocity[axis] - own.velocity[axis]).abs() < 1e-4));
        }
        let squares = on_gpu.iter().flat_map(|own| own.velocity).map(|velocity| velocity * velocity);
        let (temperature, births) = (
            squares.sum::<f32>() / (3 * PARTICLES) as f32,
            on_gpu.iter().map(|own| own.children).sum::<u32>(),
        );
        println!(
            "seed {seed}: temperature {temperature:.3} and {births} births on {}, with the CPU's draws",
            gpu.adapter()
        );
        assert!((temperature - 1.0).abs() < 0.08);
    }
    Ok(())
}
