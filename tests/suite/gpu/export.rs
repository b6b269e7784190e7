//! WGSL for the user's own shaders.

use super::*;

/// Draws 96 samples from the second on, and 96 more from 2^62 further.
fn check_export(
    gpu: &Gpu,
    generator: &Generator,
    draw: &Draw,
    is_for_this_device: bool,
) -> leapstream::Result<()> {
    let mut stream = seeded(generator);
    draw.skip(&mut stream, 1);
    let library = with_sample_type!(draw.dtype, T => match is_for_this_device {
        true => gpu.wgsl::<T>(&stream, &draw.distribution, "own")?,
        false => stream.wgsl::<T>(&draw.distribution, "own")?,
    });
    let source = library
        + "@group(0) @binding(0) var<storage, read_write> out: array<own_Sample>;
        @compute @workgroup_size(64) fn main(@builtin(local_invocation_index) word: u32) {
            own_seek(vec2(3u * word, select(0u, 1u << 30u, word >= 32u)));
            for (var i = 0u; i < 3u; i++) { out[3u * word + i] = own_next(); }
            if word == 5u { out[17] = own_sample(17u); }
        }";
    let near = draw.bytes(&mut stream, 96);
    draw.skip(&mut stream, 1 << 62);
    let expected = [near, draw.bytes(&mut stream, 96)].concat();
    assert_same(&run_own_shader(gpu, &source, expected.len()), &expected, (generator, draw, gpu));
    Ok(())
}

#[test]
fn exported_wgsl_draws_any_sample() {
    for gpu in gpus("exported_wgsl_draws_any_sample") {
        for generator in sweep(presets(), 11) {
            for draw in ["normal f32", "uniform f64", "int:high=11184811 u32"].map(Draw::of) {
                let is_refused = generator.to_string().starts_with("mt") || !generator.has_shader();
                assert_eq!(check_export(gpu, &generator, &draw, false).is_err(), is_refused, "{generator}");
            }
        }
        // A pair of f64, and the largest table.
        let others = [(Generator::PHILOX4X32, "normal f64"), (Generator::sobol(57).unwrap(), "uniform f32")];
        for (generator, draw) in sweep(others, 2) {
            check_export(gpu, &generator, &Draw::of(draw), false).unwrap();
        }
    }
}

#[test]
fn wgsl_for_one_device_draws_the_same() {
    for gpu in gpus("wgsl_for_one_device_draws_the_same") {
        for (generator, draw) in sweep(
            [
                (Generator::PHILOX4X32, "normal:mean=2,sd=0.3 f32"),
                (Generator::MRG32K3A, "lognormal f32"),
                (Generator::PCG64, "normal-icdf f32"),
                (Generator::ARS5, "exponential f64"),
            ],
            4,
        ) {
            check_export(gpu, &generator, &Draw::of(draw), true).unwrap();
        }
        assert!(matches!(
            gpu.wgsl::<u32>(&seeded(&Generator::MT19937), Bits, "own"),
            Err(Error::Unsupported(_))
        ));
    }
}

fn run_own_shader(gpu: &Gpu, source: &str, bytes: usize) -> Vec<u8> {
    let (device, buffer) = (gpu.device(), storage(gpu, &vec![0; bytes]));
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: None,
        layout: None,
        module: &module,
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let entries = [wgpu::BindGroupEntry { binding: 0, resource: buffer.as_entire_binding() }];
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &entries,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&pipeline);
    pass.set_bind_group(0, &group, &[]);
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);
    gpu.queue().submit([encoder.finish()]);
    read(gpu, &buffer)
}
