//! Items inside the user's own shaders.

use leapstream::{Categorical, Exponential, Int, ItemModule, NormalZiggurat, Poisson, Uniform};

use super::*;

fn module(generator: &Generator) -> ItemModule {
    ItemModule::new(generator, "rng").unwrap()
}

/// A shader whose 64 invocations each run `body` on an item, with `put` to store the next of so many words.
fn shader(library: &str, words: usize, body: &str) -> String {
    format!(
        "{library}
        @group(0) @binding(0) var<storage, read_write> out: array<u32>;
        @group(0) @binding(1) var<storage, read> key: rng_Key;
        @group(0) @binding(2) var<storage, read> rng_table: array<u32>;
        var<private> place: u32;
        fn put(word: u32) {{ out[place] = word; place++; }}
        @compute @workgroup_size(64) fn main(@builtin(local_invocation_index) lane: u32) {{
            place = lane * {words}u;
            var item = rng_item(key, vec2(lane, 7u), 3u);
            {body}
        }}"
    )
}

/// `item_wgsl` compares each function with the CPU, on examples that reach all its methods.
#[test]
fn every_distribution_has_a_function() {
    let cases = some_with_dtypes(AnyDistribution::catalogue().iter());
    let gpus = one_gpu("every_distribution_has_a_function");
    shared_out(gpus, cases).for_each(|(gpu, (info, dtype))| {
        let empty = module(&Generator::PHILOX4X32);
        let module = with_sample_type!(dtype, T => match info.name {
            "categorical" | "tabulated" => empty.with_fixed::<T>("listed", info.examples().into_iter().next().unwrap()),
            name => empty.with::<T>(name),
        })
        .unwrap();
        let text = gpu.item_wgsl(&module).unwrap();
        let needed_the_fallback = text == module.wgsl() && gpu.admitted_forms().contains(&"u64");
        assert!(!needed_the_fallback, "{} {dtype} on {gpu:?}", info.name);
    });
}

#[test]
fn one_text_draws_any_mix_for_any_seed() {
    let channels = Categorical::new(&[1.0, 0.0, 2.5]).unwrap();
    let body = "for (var turn = 0u; turn < 9u; turn++) {
        put(bitcast<u32>(rng_normal_f32(&item, f32(turn), 1e-12)));
        put(rng_channel(&item));
        put(bitcast<u32>(rng_int_i32(&item, -5, 1i << (4u * (turn % 8u)))));
        put(bitcast<u32>(rng_normal_ziggurat_f32(&item, 0.0, 2.0)));
        let wide = rng_bits_u64(&item);
        put(wide.x ^ wide.y ^ rng_bits_u32(&item));
    }
    put(u32(rng_failed()));";
    for gpu in gpus("one_text_draws_any_mix_for_any_seed") {
        for (generator, is_for_this_device) in [(Generator::PHILOX4X32, true), (Generator::ARS5, false)] {
            let module = (module(&generator).with::<f32>("normal"))
                .and_then(|own| {
                    own.with_fixed::<u32>("channel", channels.clone())?
                        .with::<i32>("int")?
                        .with::<f32>("normal-ziggurat")
                })
                .and_then(|own| own.with::<u64>("bits")?.with::<u32>("bits"))
                .unwrap();
            let source = shader(
                &if is_for_this_device { gpu.item_wgsl(&module).unwrap() } else { module.wgsl() },
                46,
                body,
            );
            let mut moved = Stream::new(generator.clone(), 2).unwrap().child(5).unwrap();
            moved.jump(77).unwrap();
            for stream in sweep([moved, seeded(&generator)], 2) {
                let mut expected = Vec::new();
                for lane in 0..64 {
                    let mut item = stream.item(7 << 32 | lane, 3).unwrap();
                    for turn in 0..9u8 {
                        expected.push(
                            item.sample::<f32>(Normal::new(turn.into(), 1e-12f32.into()).unwrap())
                                .unwrap()
                                .to_bits(),
                        );
                        expected.push(item.sample(&channels).unwrap());
                        expected
                            .push(item.sample::<i32>(Int::new(-5, 1 << (4 * (turn % 8))).unwrap()).unwrap()
                                as u32);
                        expected.push(
                            item.sample::<f32>(NormalZiggurat::new(0.0, 2.0).unwrap()).unwrap().to_bits(),
                        );
                        let wide: u64 = item.sample(Bits).unwrap();
                        expected.push(wide as u32 ^ (wide >> 32) as u32 ^ item.sample::<u32>(Bits).unwrap());
                    }
                    expected.push(0);
                }
                let inputs = [
                    stream.item_key().unwrap().as_bytes().to_vec(),
                    bytemuck::cast_slice(module.table()).to_vec(),
                ];
                let found = run_own_shader(gpu, &source, &[&inputs[0], &inputs[1]], 4 * expected.len());
                assert_same(&found, bytemuck::cast_slice(&expected), (&stream, gpu));
            }
        }
    }
}

#[test]
fn a_module_can_have_the_devices_own_f64() {
    let stream = seeded(&Generator::PHILOX4X32);
    let module = module(stream.generator()).with::<f64>("exponential").unwrap().with_64_bit_types();
    let body = "let bits = bitcast<u64>(rng_exponential_f64(&item, f64(lane) + 0.5)); put(u32(bits)); put(u32(bits >> 32u));";
    let draw = |lane: u32| {
        stream.item(7 << 32 | u64::from(lane), 3)?.sample(Exponential::with_scale(f64::from(lane) + 0.5)?)
    };
    let expected: Vec<f64> = (0..64).map(draw).collect::<leapstream::Result<_>>().unwrap();
    for gpu in gpus("a_module_can_have_the_devices_own_f64") {
        match gpu.item_wgsl(&module) {
            Ok(text) => {
                let found = run_own_shader(
                    gpu,
                    &shader(&text, 2, body),
                    &[stream.item_key().unwrap().as_bytes()],
                    512,
                );
                assert_same(&found, bytemuck::cast_slice(&expected), gpu);
            }
            Err(error) => {
                assert!(
                    !gpu.device().features().contains(wgpu::Features::SHADER_F64)
                        && error.to_string().contains("SHADER_F64")
                );
            }
        }
    }
}

#[test]
fn a_bad_parameter_or_key_gives_all_ones_and_is_reported() {
    let stream = seeded(&Generator::PHILOX4X32);
    let module = module(stream.generator())
        .with::<f32>("uniform")
        .and_then(|own| own.with::<u32>("geometric")?.with::<u32>("int"))
        .unwrap();
    // Lanes 1 to 5 each have one fault.
    let body = "put(bitcast<u32>(rng_uniform_f32(&item, 0.0, select(1.0, 0.0, lane == 1u))));
        put(rng_int_u32(&item, 3u, select(9u, 3u, lane == 2u)));
        var chances = array(0.25, 0.25, 0.25, -1.0, 1e-13, bitcast<f32>(0x7FC00000u + lane), 0.25);
        put(rng_geometric_u32(&item, chances[min(lane, 6u)]));
        put(u32(rng_failed()));";
    for gpu in one_gpu("a_bad_parameter_or_key_gives_all_ones_and_is_reported") {
        let source = shader(&gpu.item_wgsl(&module).unwrap(), 4, body);
        let run = |key: &[u8]| {
            bytemuck::pod_collect_to_vec::<u8, [u32; 4]>(&run_own_shader(gpu, &source, &[key], 1024))
        };
        for (lane, found) in (0..).zip(run(stream.item_key().unwrap().as_bytes())) {
            let mut item = stream.item(7 << 32 | lane, 3).unwrap();
            let uniform = item.sample::<f32>(Uniform::standard()).unwrap().to_bits();
            let mut expected = [
                uniform,
                item.sample(Int::new(3, 9).unwrap()).unwrap(),
                item.sample(leapstream::Geometric::new(0.25).unwrap()).unwrap(),
                0,
            ];
            if (1..=5).contains(&lane) {
                expected[lane.min(3) as usize - 1..].fill(u32::MAX);
                expected[3] = 1;
            }
            assert_eq!(found, expected, "lane {lane}");
        }
        for key in [&[0; 16], seeded(&Generator::ARS5).item_key().unwrap().as_bytes()] {
            assert_eq!(run(key), [[u32::MAX, u32::MAX, u32::MAX, 1]; 64]);
        }
    }
}

#[test]
fn another_table_than_the_modules_is_reported() {
    let with = |name: &str| module(&Generator::PHILOX4X32).with::<f32>(name).unwrap();
    let (own, other, key) = (
        with("exponential-ziggurat"),
        with("normal-ziggurat"),
        seeded(&Generator::PHILOX4X32).item_key().unwrap(),
    );
    for gpu in one_gpu("another_table_than_the_modules_is_reported") {
        let source = shader(
            &gpu.item_wgsl(&own).unwrap(),
            1,
            "put(bitcast<u32>(rng_exponential_ziggurat_f32(&item, 1.0)));",
        );
        let fails = |table: &[u32]| {
            run_own_shader(gpu, &source, &[key.as_bytes(), bytemuck::cast_slice(table)], 256) == [0xFF; 256]
        };
        assert_eq!([own.table(), other.table(), &[0; 2051]].map(fails), [false, true, true]);
    }
}

#[test]
fn what_a_module_cannot_have_is_refused() {
    let own = || module(&Generator::PHILOX4X32);
    for (outcome, cause) in [
        (ItemModule::new(&Generator::MT19937, "rng"), "not counter-based"),
        (ItemModule::new(&Generator::ARS5, "1 x"), "cannot start a WGSL name"),
        (own().with::<f32>("normal:sd=2"), "with_fixed"),
        (own().with::<u32>("categorical"), "with_fixed"),
        (own().with::<f32>("poisson"), "no f32 samples"),
        (own().with::<f32>("nromal"), "normal"),
        (own().with::<f32>("normal").and_then(|own| own.with::<f32>("normal")), "already has"),
        (own().with_fixed::<u32>("item", Bits), "already has"),
        (own().with_fixed::<u32>("a b", Bits), "cannot start a WGSL name"),
        (own().with_fixed::<u32>("large", Poisson::new(1e14).unwrap()), "do not fit u32"),
    ] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
