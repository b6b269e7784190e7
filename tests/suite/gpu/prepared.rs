//! Fills that are recorded into the user's own encoders.

use leapstream::{Poisson, PreparedFill, Values};

use super::*;

/// The buffer's bytes after each of so many fills, all in one submission.
fn in_one_submission(gpu: &Gpu, fill: &PreparedFill, buffer: &wgpu::Buffer, times: u64) -> Vec<u8> {
    let descriptor = wgpu::BufferDescriptor {
        label: None,
        size: times * buffer.size(),
        usage: Usage::COPY_DST | Usage::COPY_SRC,
        mapped_at_creation: false,
    };
    let (all, mut encoder) =
        (gpu.device().create_buffer(&descriptor), gpu.device().create_command_encoder(&Default::default()));
    for time in 0..times {
        fill.record(&mut encoder);
        encoder.copy_buffer_to_buffer(buffer, 0, &all, time * buffer.size(), None);
    }
    gpu.queue().submit([encoder.finish()]);
    read(gpu, &all)
}

#[test]
fn each_recorded_fill_goes_on_from_the_last() {
    let draws = [
        ("bits u32", 1002),
        ("int:high=16700000 u32", 150_002),
        ("normal-polar f32", 1002),
        ("uniform f64", 333),
    ];
    let generators = generators().into_iter().filter(Generator::has_shader);
    let cases = generators
        .flat_map(|generator| draws.map(|(draw, count)| (seeded(&generator), Draw::of(draw), count)));
    let cases = cases.filter(|(origin, draw, _)| draw.try_bytes(&mut origin.clone(), 0).is_ok());
    let gpus = gpus("each_recorded_fill_goes_on_from_the_last");
    shared_out(gpus, sweep(cases, 15)).for_each(|(gpu, (mut origin, draw, count))| {
        origin.jump(5).unwrap();
        let buffer = storage(gpu, &vec![0; count * draw.dtype.size()]);
        let fill = with_sample_type!(draw.dtype, T => gpu.prepare_fill::<T>(origin.clone(), &draw.distribution, &buffer)).unwrap();
        for times in [3, 1] {
            assert_same(&in_one_submission(gpu, &fill, &buffer, times), &draw.bytes(&mut origin, times as usize * count), (&origin, &draw, gpu));
        }
        assert!(fill.finished() == Ok(4) && fill.stream().unwrap() == origin, "{origin:?} {draw:?}");
    });
}

#[test]
fn recording_neither_submits_nor_allocates_and_an_unsubmitted_fill_takes_nothing() {
    for gpu in gpus("recording_neither_submits_nor_allocates_and_an_unsubmitted_fill_takes_nothing")
        .iter()
        .map(adopted)
    {
        let (mut origin, buffer) = (seeded(&Generator::PHILOX4X32), storage(&gpu, &[0; 400]));
        let fill = gpu.prepare_fill::<u32>(origin.clone(), Bits, &buffer).unwrap();
        let allocations = || gpu.device().generate_allocator_report().unwrap().allocations.len();
        let (before, mut encoder) = (allocations(), gpu.device().create_command_encoder(&Default::default()));
        (0..100).for_each(|_| fill.record(&mut encoder));
        let dropped = encoder.finish();
        assert!(allocations() <= before && read(&gpu, &buffer) == [0; 400] && fill.finished() == Ok(0));
        drop(dropped);
        assert_eq!(in_one_submission(&gpu, &fill, &buffer, 1), Draw::of("bits u32").bytes(&mut origin, 100));
        gpu.device().destroy();
        assert!(matches!(fill.finished(), Err(Error::Gpu(_))));
    }
}

#[test]
fn parameters_are_read_whenever_the_fill_runs() {
    for gpu in one_gpu("parameters_are_read_whenever_the_fill_runs") {
        let descriptor = wgpu::BufferDescriptor {
            label: None,
            size: 8 * 700,
            usage: Usage::STORAGE | Usage::COPY_DST,
            mapped_at_creation: false,
        };
        let (rates, counts) = (gpu.device().create_buffer(&descriptor), storage(gpu, &[0; 4 * 700]));
        let prepare = |stream| {
            gpu.prepare_fill::<u32>(stream, Poisson::each(Values::in_buffer::<f64>(&rates)), &counts)
        };
        let mut plain = seeded(&Generator::MRG32K3A);
        let fill = prepare(plain.clone()).unwrap();
        for largest in [30, 12, 0] {
            let (own, mut expected): (Vec<f64>, _) =
                ((0..700).map(|index| f64::from(index % (largest + 1))).collect(), [0u32; 700]);
            gpu.queue().write_buffer(&rates, 0, bytemuck::cast_slice(&own));
            plain.fill_each(Poisson::each(&own), &mut expected).unwrap();
            assert_same(&in_one_submission(gpu, &fill, &counts, 1), bytemuck::cast_slice(&expected), largest);
        }
        assert_eq!(fill.stream().unwrap(), plain);
        gpu.queue().write_buffer(&rates, 8 * 5, bytemuck::bytes_of(&-1.0));
        in_one_submission(gpu, &fill, &counts, 1);
        assert_eq!(fill.finished().unwrap_err().element(), Some(5));
        assert!(prepare(seeded(&Generator::MT19937)).unwrap_err().to_string().contains("Mersenne Twister"));
    }
}

#[test]
fn half_pairs_are_refused() {
    for gpu in one_gpu("half_pairs_are_refused") {
        let mut stream = seeded(&Generator::PHILOX4X32);
        let refusal = |stream: &Stream, bytes| {
            gpu.prepare_fill::<f32>(stream.clone(), Normal::standard(), &storage(gpu, &vec![0; bytes]))
                .unwrap_err()
                .to_string()
        };
        assert!(refusal(&stream, 12).contains("one sample longer") && refusal(&stream, 0).contains("empty"));
        stream.take::<f32>(Normal::standard(), 1).unwrap();
        assert!(refusal(&stream, 16).contains("half of a pair"));
    }
}
