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
    assert_same(&run_own_shader(gpu, &source, &[], expected.len()), &expected, (generator, draw, gpu));
    Ok(())
}

#[test]
fn exported_wgsl_draws_any_sample() {
    let draws = ["normal f32", "uniform f64", "int:high=11184811 u32"];
    let cases = presets().into_iter().flat_map(|generator| draws.map(|draw| (generator.clone(), draw)));
    // A pair of f64, and the largest table.
    let others = [(Generator::PHILOX4X32, "normal f64"), (Generator::sobol(57).unwrap(), "uniform f32")];
    let gpus = one_gpu("exported_wgsl_draws_any_sample");
    shared_out(gpus, sweep(cases.chain(others), 10)).for_each(|(gpu, (generator, draw))| {
        let is_refused = generator.to_string().starts_with("mt") || !generator.has_shader();
        assert_eq!(check_export(gpu, &generator, &Draw::of(draw), false).is_err(), is_refused, "{generator}");
    });
}

#[test]
fn wgsl_for_one_device_draws_the_same() {
    let cases = [
        (Generator::PHILOX4X32, "normal:mean=2,sd=0.3 f32"),
        (Generator::MRG32K3A, "lognormal f32"),
        (Generator::MINSTD, "normal-polar f32"),
        (Generator::PCG64, "normal-icdf f32"),
        (Generator::ARS5, "exponential f64"),
    ];
    for (gpu, (generator, draw)) in
        gpus("wgsl_for_one_device_draws_the_same").iter().cycle().zip(sweep(cases, 3))
    {
        check_export(gpu, &generator, &Draw::of(draw), true).unwrap();
        assert!(matches!(
            gpu.wgsl::<u32>(&seeded(&Generator::MT19937), Bits, "own"),
            Err(Error::Unsupported(_))
        ));
    }
}

/// Three exports draw a mix for each of 64 items, and then go back to the stream, which has kept a sample.
#[test]
fn exported_wgsl_draws_an_items_values() {
    let draws = ["normal:mean=2,sd=0.3 f32", "exponential f32", "int:high=11184811 u32"].map(Draw::of);
    let user = "@group(0) @binding(0) var<storage, read_write> out: array<array<u32, 602>>;
        @compute @workgroup_size(64) fn main(@builtin(local_invocation_index) lane: u32) {
            let number = vec2(lane, 5u);
            for (var i = 0u; i < 3u; i++) {
                out[lane][2u * i] = bitcast<u32>(d0_item(number, 9u, i));
                out[lane][2u * i + 1u] = bitcast<u32>(d1_item(number, 9u, i));
            }
            out[lane][6] = d2_item(number, 9u, 0u);
            for (var i = 7u; i < 601u; i++) { out[lane][i] = d2_next(); }
            out[lane][601] = bitcast<u32>(d0_sample(lane));
        }";
    for gpu in one_gpu("exported_wgsl_draws_an_items_values") {
        for (generator, is_for_this_device) in
            [(Generator::PHILOX4X32, false), (Generator::PHILOX4X32, true), (Generator::ARS5, false)]
        {
            let mut stream = seeded(&generator).child(3).unwrap();
            draws[0].skip(&mut stream, 1);
            let export = |(index, draw): (usize, &Draw)| {
                with_sample_type!(draw.dtype, T => match is_for_this_device {
                    true => gpu.wgsl::<T>(&stream, &draw.distribution, &format!("d{index}")).unwrap(),
                    false => stream.wgsl::<T>(&draw.distribution, &format!("d{index}")).unwrap(),
                })
            };
            let source = draws.iter().enumerate().map(export).collect::<String>() + user;
            let mut expected = Vec::new();
            for lane in 0..64 {
                let mut item = stream.item(5 << 32 | lane, 9).unwrap();
                let kinds = [0, 1, 0, 1, 0, 1].into_iter().chain([2; 595]);
                expected.extend(kinds.flat_map(|kind| crate::items::item_bytes(&mut item, &draws[kind])));
                expected.extend(draws[0].bytes(&mut stream, 1));
            }
            assert_same(&run_own_shader(gpu, &source, &[], expected.len()), &expected, (&generator, gpu));
        }
    }
}

#[test]
fn work_without_a_shader_is_refused_on_the_gpu_backend() {
    for gpu in one_gpu("work_without_a_shader_is_refused_on_the_gpu_backend") {
        let mut stream = on(&seeded(&Generator::PHILOX4X32), &Backend::Gpu(gpu.clone()));
        let refusals = [stream.item(0, 0).err(), stream.samples::<u32>(Bits).err()];
        assert!(refusals.iter().all(|refusal| matches!(refusal, Some(Error::Unsupported(_)))));
    }
}

/// The manual warns of the first, and offers the second.
#[test]
fn two_exports_of_a_stream_are_dependent_and_say_so_but_two_functions_of_a_module_are_not() {
    let stream = seeded(&Generator::PHILOX4X32);
    let export =
        |prefix: &str| stream.wgsl::<f32>(Draw::of(&format!("{prefix} f32")).distribution, prefix).unwrap();
    let module = leapstream::ItemModule::new(stream.generator(), "rng").unwrap();
    let source = module.with::<f32>("uniform").unwrap().with::<f32>("exponential").unwrap().wgsl()
        + &export("uniform")
        + &export("exponential")
        + "@group(0) @binding(0) var<storage, read_write> out: array<vec4f>;
        @group(0) @binding(1) var<storage, read> key: rng_Key;
        @compute @workgroup_size(64) fn main(@builtin(local_invocation_index) lane: u32) {
            for (var i = lane; i < 4096u; i += 64u) {
                var item = rng_item(key, vec2(i, 0u), 0u);
                out[i] = vec4(uniform_sample(i), exponential_sample(i), rng_uniform_f32(&item, 0.0, 1.0), rng_exponential_f32(&item, 1.0));
            }
        }";
    assert!(export("uniform").starts_with("// Another export of the same stream"));
    for gpu in
        one_gpu("two_exports_of_a_stream_are_dependent_and_say_so_but_two_functions_of_a_module_are_not")
    {
        let rows: Vec<[f32; 4]> = bytemuck::pod_collect_to_vec(&run_own_shader(
            gpu,
            &source,
            &[stream.item_key().unwrap().as_bytes()],
            16 * 4096,
        ));
        let correlation = |at: usize| {
            rows.iter().map(|row| (row[at] - 0.5) * (row[at + 1] - 1.0)).sum::<f32>() / 4096.0 * 12f32.sqrt()
        };
        // The first is −√3 / 2 in theory, and the second's standard error is 1 / 64.
        assert!((correlation(0) + 0.866).abs() < 0.08 && correlation(2).abs() < 0.06);
    }
}
