//! The GPU backend, on every adapter of the machine.

mod device;
mod export;
mod integrand;

use leapstream::wgpu::{self, BufferUsages as Usage, util::DeviceExt};
use leapstream::{Backend, Bits, Error, Generator, Gpu, Normal, Stream, with_sample_type};
use rayon::prelude::*;

use crate::adapters::{gpus, read};
use crate::support::*;
use crate::sweep::{is_exhaustive, sweep};

fn backend(gpu: &Gpu) -> Backend {
    Backend::Gpu(gpu.clone())
}

/// A device of its own with the lowest limits that are supported, on the same adapter.
fn adopted(gpu: &Gpu) -> Gpu {
    adopted_with(gpu, wgpu::Features::empty())
}

fn adopted_with(gpu: &Gpu, required_features: wgpu::Features) -> Gpu {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        flags: wgpu::InstanceFlags::empty(),
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    });
    let adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    let adapter = adapters.iter().find(|adapter| adapter.get_info().name == gpu.adapter().name).unwrap();
    let descriptor = wgpu::DeviceDescriptor {
        required_features,
        required_limits: wgpu::Limits::downlevel_defaults(),
        ..Default::default()
    };
    let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
    Gpu::adopt(device, queue).unwrap()
}

fn storage(gpu: &Gpu, contents: &[u8]) -> wgpu::Buffer {
    gpu.device().create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents,
        usage: Usage::STORAGE | Usage::COPY_SRC,
    })
}

#[test]
fn every_supported_pair_equals_the_reference() {
    let cases = sweep(every_case(), 59);
    gpus("every_supported_pair_equals_the_reference").par_iter().for_each(|gpu| {
        let supported =
            cases.par_iter().filter(|(origin, draw)| equals_the_reference_if_supported(gpu, origin, draw));
        assert!(supported.count() >= if is_exhaustive() { 15 * 19 } else { 5 });
    });
}

fn equals_the_reference_if_supported(gpu: &Gpu, origin: &Stream, draw: &Draw) -> bool {
    let origin = origin.split(3).unwrap_or(origin.clone());
    let (mut own, mut plain) = (on(&origin, &backend(gpu)), reference(&origin));
    if matches!(draw.try_bytes(&mut own, 0), Err(Error::Unsupported(_))) {
        return false;
    }
    for (skip, count) in [(0, 1), (0, 4), (3, 257), ((1 << 34) + 5, 9001)] {
        draw.skip(&mut own, skip);
        draw.skip(&mut plain, skip);
        assert_same(&draw.bytes(&mut own, count), &draw.bytes(&mut plain, count), (&own, &draw, skip));
        assert_eq!(own, plain);
    }
    true
}

#[test]
fn known_answers_hold() {
    for gpu in sweep(gpus("known_answers_hold").iter().rev(), 2) {
        assert!(check_known_answers(&backend(gpu)) >= 35);
    }
}

#[test]
fn extreme_words_and_parameters_give_the_cpus_bits() {
    let extreme = [
        "normal:mean=1e-42,sd=1e-40 f32",
        "normal:mean=-0,sd=0 f32",
        "normal:sd=4e37 f32",
        "exponential:scale=1e-39 f32",
        "uniform:low=-3.4028235e38,high=3.4028235e38 f32",
        "uniform:low=1,high=1.0000001 f32",
        "uniform:low=-1e-44,high=0 f32",
        "uniform:low=-1.7976931348623157e308,high=1.7976931348623157e308 f64",
        "uniform:low=-1e-320,high=5e-324 f64",
        "normal:mean=1e-320,sd=1e-310 f64",
        "normal:mean=-0,sd=0 f64",
        "normal:sd=2e307 f64",
        "normal-icdf:mean=-1e300,sd=1e299 f64",
        "exponential:scale=1e-312 f64",
        "lognormal:mean=-730,sigma=12 f64",
        "lognormal:mean=700,sigma=1 f64",
    ];
    let (origin, count) = extreme_stream();
    for gpu in gpus("extreme_words_and_parameters_give_the_cpus_bits") {
        for gpu in [gpu.clone(), gpu.clone().with_integer_floats()] {
            let ordinary = Draw::all(&Generator::MT19937)
                .into_iter()
                .filter(|draw| draw.try_bytes(&mut on(&origin, &backend(&gpu)), 0).is_ok());
            for draw in sweep(ordinary.chain(extreme.map(Draw::of)), 11) {
                assert_same(
                    &draw.bytes(&mut on(&origin, &backend(&gpu)), count),
                    &draw.bytes(&mut reference(&origin), count),
                    (&draw, &gpu),
                );
            }
        }
    }
}

#[test]
fn a_buffer_larger_than_one_binding_is_filled() {
    for gpu in gpus("a_buffer_larger_than_one_binding_is_filled").iter().map(adopted) {
        let count = gpu.device().limits().max_storage_buffer_binding_size as usize / 4 + 100_003;
        let buffer = storage(&gpu, &vec![0; 4 * count]);
        for generator in
            sweep([Generator::MT19937, Generator::PHILOX4X32, Generator::MRG32K3A, Generator::MINSTD], 4)
        {
            let (mut own, mut plain) = (seeded(&generator), reference(&seeded(&generator)));
            gpu.fill_buffer::<u32>(&mut own, Bits, &buffer).unwrap();
            assert_same(
                &read(&gpu, &buffer),
                &Draw::of("bits u32").bytes(&mut plain, count),
                (&generator, &gpu),
            );
            assert_eq!(own, plain);
        }
    }
}

#[test]
fn long_read_backs_and_counter_carries_equal_the_cpu() {
    for gpu in gpus("long_read_backs_and_counter_carries_equal_the_cpu") {
        for (generator, draw, boundary) in [
            (Generator::PHILOX4X32, "uniform f64", 33),
            (Generator::MT19937, "normal f32", 32),
            (Generator::JAVA, "bits u64", 31),
            (Generator::MT19937, "int:high=16700000 i32", 31),
            (Generator::NR32, "int:high=16700000 i64", 31),
        ] {
            let (mut origin, draw) = (seeded(&generator), Draw::of(draw));
            draw.skip(&mut origin, (1 << boundary) - 1_000_001);
            assert_same(
                &draw.bytes(&mut on(&origin, &backend(gpu)), 2_500_001),
                &draw.bytes(&mut origin, 2_500_001),
                (&generator, gpu),
            );
        }
    }
}

#[test]
fn ranges_of_a_buffer_continue_each_other_between_their_guards() {
    for gpu in gpus("ranges_of_a_buffer_continue_each_other_between_their_guards") {
        let generators = [Generator::PHILOX4X32, Generator::MT19937, Generator::MRG32K3A];
        for (generator, draw) in
            generators.iter().flat_map(|own| ["normal f32", "normal f64"].map(|draw| (own, Draw::of(draw))))
        {
            let size = draw.dtype.size();
            let (mut own, mut plain, mut start) = (seeded(generator), reference(&seeded(generator)), size);
            let mut expected = vec![0xAB; 50_000];
            let buffer = storage(gpu, &expected);
            for count in [0, 1, 1, 3, 17, 257, 1, 64, 5000, 3, 2] {
                let bytes = start as u64..(start + size * count) as u64;
                with_sample_type!(draw.dtype, T => gpu.fill_buffer_range::<T>(&mut own, &draw.distribution, &buffer, bytes).unwrap());
                expected[start..][..size * count].copy_from_slice(&draw.bytes(&mut plain, count));
                assert_eq!(own, plain);
                start += size * count + 8;
            }
            assert_same(&read(gpu, &buffer), &expected, (&generator, gpu));
        }
    }
}

#[test]
fn a_counter_fills_from_each_place_in_its_block() {
    let draws =
        ["bits u32", "normal f32", "exponential f64", "int:high=1e9 u32", "int:high=6 i64"].map(Draw::of);
    for gpu in gpus("a_counter_fills_from_each_place_in_its_block") {
        for (place, draw) in (0..4).flat_map(|place| draws.iter().map(move |draw| (place, draw))) {
            // The counter carries through all its words within the fill.
            let all = u32::MAX.into();
            let mut origin =
                Stream::from_state(Generator::PHILOX4X32, &[1, 2, all - 99, all, all, 7, place]).unwrap();
            let found = draw.bytes(&mut on(&origin, &backend(gpu)), 5001);
            assert_same(&found, &draw.bytes(&mut origin, 5001), (place, draw, gpu));
        }
    }
}
