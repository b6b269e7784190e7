//! The GPU backend, on every adapter of the machine.

mod device;
mod each;
mod export;
mod integrand;
mod items;
mod prepared;

use leapstream::wgpu::{self, BufferUsages as Usage, util::DeviceExt};
use leapstream::{
    AnyDistribution, Backend, Bits, DType, DistributionInfo, Error, Generator, Gpu, Normal, Stream,
    with_sample_type,
};
use rayon::prelude::*;

use crate::adapters::{gpus, one_gpu, read};
use crate::support::*;
use crate::sweep::{is_exhaustive, long_step, sweep};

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

/// Cases, each on one of the adapters in turn.
fn shared_out<T: Send>(gpus: &[Gpu], cases: Vec<T>) -> impl ParallelIterator<Item = (&Gpu, T)> {
    gpus.iter().cycle().zip(cases).collect::<Vec<_>>().into_par_iter().with_max_len(1)
}

/// Some of the distributions, each in its first or last dtype.
fn some_with_dtypes(
    infos: impl Iterator<Item = &'static DistributionInfo>,
) -> Vec<(&'static DistributionInfo, DType)> {
    let ends =
        |info: &'static DistributionInfo| [0, info.dtypes.len() - 1].map(|end| (info, info.dtypes[end]));
    infos.flat_map(ends).step_by(long_step(29, 3)).collect()
}

/// A distribution's shader reads a generator in one of a few ways, so those stand for all where generators vary.
#[test]
fn every_generator_feeds_each_kind_of_draw() {
    let kinds = [
        "raw u64",
        "bits u32",
        "uniform f64",
        "normal f32",
        "exponential-ziggurat f32",
        "int:low=-5,high=16700000 i32",
        "int:low=-5,high=16700000 i64",
        "int:low=-2^63,high=5e18 i64",
        "poisson:lambda=9 u32",
        "normal-polar f32",
    ];
    let cases = generators().into_iter().filter(Generator::has_shader).flat_map(|generator| {
        // These are slow to compile, and differ only with the width of the outputs and the way to reach them.
        let is_typical = ["mt19937", "mt19937-64", "mrg32k3a", "pcg64"].contains(&&*generator.to_string());
        let slow = ["normal f64", "normal-ziggurat f64"].into_iter().filter(move |_| is_typical);
        kinds.into_iter().chain(slow).map(move |kind| (seeded(&generator), Draw::of(kind)))
    });
    let gpus = gpus("every_generator_feeds_each_kind_of_draw");
    let supported = shared_out(gpus, sweep(cases, 23))
        .filter(|(gpu, (origin, draw))| equals_the_reference_if_supported(gpu, origin, draw));
    assert!(supported.count() >= if is_exhaustive() { 15 * 9 } else { 5 } || gpus.is_empty());
}

#[test]
fn every_distribution_equals_the_reference_in_each_of_its_regimes() {
    let (test, origin) =
        ("every_distribution_equals_the_reference_in_each_of_its_regimes", seeded(&Generator::PHILOX4X32));
    let draws = sweep(crate::distributions::regimes(), 37);
    for name in AnyDistribution::catalogue()
        .iter()
        .map(|info| info.name)
        .filter(|name| !["raw", "bits"].contains(name))
    {
        assert!(
            !is_exhaustive() || draws.iter().any(|draw| draw.distribution.info().name == name),
            "{name} has no regime"
        );
    }
    // Older drivers compile and run slowly, so each takes its own share of the cases.
    let gpus = gpus(test);
    let cases = gpus.iter().enumerate().flat_map(|(index, gpu)| {
        let is_older = index + 1 < gpus.len();
        let (step, count) = if is_older { (long_step(9, 9), 2001) } else { (1, 20_001) };
        draws.iter().skip(index % step).step_by(step).map(move |draw| (gpu, draw, count))
    });
    cases.collect::<Vec<_>>().into_par_iter().with_max_len(4).for_each(|(gpu, draw, count)| {
        assert_same(
            &draw.bytes(&mut on(&origin, &backend(gpu)), count),
            &draw.bytes(&mut origin.clone(), count),
            (draw, gpu),
        );
    });
}

fn equals_the_reference_if_supported(gpu: &Gpu, origin: &Stream, draw: &Draw) -> bool {
    let origin = origin.split(3).unwrap_or(origin.clone());
    let (mut own, mut plain) = (on(&origin, &backend(gpu)), reference(&origin));
    if matches!(draw.try_bytes(&mut own, 0), Err(Error::Unsupported(_))) {
        assert!(draw.try_bytes(&mut plain, 0).is_err(), "{origin:?} has no {draw:?} on the GPU");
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
    for gpu in one_gpu("known_answers_hold") {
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
        "lognormal-ziggurat:mean=-80,sigma=3 f32",
        "gamma:shape=0.001,scale=1e300 f64",
        "gamma:shape=0.01 f32",
        "beta:a=0.001,b=0.002 f64",
        "int:high=2^64 u64",
    ];
    let (origin, count) = extreme_stream();
    let draws =
        Draw::all(&Generator::MT19937).into_iter().step_by(long_step(1, 3)).chain(extreme.map(Draw::of));
    shared_out(one_gpu("extreme_words_and_parameters_give_the_cpus_bits"), sweep(draws, 43)).for_each(
        |(gpu, draw)| {
            // The integer forms of f32 get a turn too. Those of f64 are slow to compile, and other drivers run them.
            let is_in_f32 = draw.dtype == DType::F32
                && !["gamma", "beta", "chi-square", "truncated-normal"]
                    .contains(&draw.distribution.info().name);
            for gpu in [gpu.clone()].into_iter().chain(is_in_f32.then(|| gpu.clone().with_integer_floats())) {
                let found = draw.bytes(&mut on(&origin, &backend(&gpu)), count);
                assert_same(&found, &draw.bytes(&mut reference(&origin), count), (&draw, gpu));
            }
        },
    );
}

#[test]
fn a_buffer_larger_than_one_binding_is_filled() {
    for gpu in one_gpu("a_buffer_larger_than_one_binding_is_filled").iter().map(adopted) {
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
    for gpu in one_gpu("ranges_of_a_buffer_continue_each_other_between_their_guards") {
        let generators = [Generator::PHILOX4X32, Generator::MT19937, Generator::MRG32K3A];
        for (generator, draw) in generators.iter().flat_map(|own| {
            ["normal f32", "normal f64", "normal-polar f32"].map(|draw| (own, Draw::of(draw)))
        }) {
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

/// Runs one workgroup with these buffers from binding 1 on, and gives so many bytes of a buffer at binding 0.
fn run_own_shader(gpu: &Gpu, source: &str, inputs: &[&[u8]], bytes: usize) -> Vec<u8> {
    let (device, output) = (gpu.device(), vec![0; bytes]);
    let buffers: Vec<_> = [&output[..]].iter().chain(inputs).map(|contents| storage(gpu, contents)).collect();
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
    let entries: Vec<_> = (0..)
        .zip(&buffers)
        .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() })
        .collect();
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
    read(gpu, &buffers[0])
}

fn storage_of<T: bytemuck::Pod>(gpu: &Gpu, values: &[T]) -> wgpu::Buffer {
    storage(gpu, bytemuck::cast_slice(values))
}

fn values_in<T: bytemuck::Pod>(gpu: &Gpu, buffer: &wgpu::Buffer) -> Vec<T> {
    bytemuck::pod_collect_to_vec(&read(gpu, buffer))
}
