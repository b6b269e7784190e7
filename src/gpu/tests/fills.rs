//! How fills are cut up and checked.

use super::adapters::gpus;
use crate::gpu::forms::{Fma, Forms};
use crate::gpu::integrate::Integrand;
use crate::gpu::plan::{DispatchPlan, Geometry, Layout};
use crate::gpu::scratch::buffer;
use crate::gpu::{Gpu, SpareBits, Task, locked};
use crate::sweep::sweep;
use crate::{Backend, Bits, DType, Generator, Int, Normal, Stream, Uniform};

/// A device of its own, so that no other test touches its pipelines and buffers.
fn fresh_gpus(test: &str) -> impl Iterator<Item = Gpu> {
    (0..gpus(test).len()).map(|index| Gpu::with_adapter(&index.to_string()).unwrap())
}

fn seeded(generator: Generator) -> Stream {
    Stream::new(generator, 43).unwrap()
}

#[test]
fn workgroup_and_submission_sizes_never_show() {
    for gpu in gpus("workgroup_and_submission_sizes_never_show") {
        let geometries = [(32, 2, 1 << 16), (64, 32, 1 << 18), (128, 8, 1 << 17)];
        let backends = geometries.map(|(lanes, workgroups, submission_bytes)| {
            let geometry = Geometry { lanes, workgroups, submission_bytes, shortest_run: 16, ..gpu.geometry };
            Backend::Gpu(Gpu { geometry, ..gpu.clone() })
        });
        for generator in
            sweep([Generator::MRG32K3A, Generator::PHILOX4X32, Generator::MT19937, Generator::JAVA], 4)
        {
            let found = seeded(generator).verify::<f32>(Normal::standard(), 200_000, &backends).unwrap();
            assert_eq!(found, [None, None, None]);
        }
    }
}

/// Retries are keyed by position, so `int` also shows whether each section and run knows where it is.
#[test]
fn twisters_keep_their_place_across_sections_and_levels_of_jumps() {
    let (range, count) = (Int::new(0, 16_700_000).unwrap(), 150_001);
    for gpu in gpus("twisters_keep_their_place_across_sections_and_levels_of_jumps") {
        let geometry =
            Geometry { lanes: 32, shortest_run: 2, most_rounds: 2, binding_bytes: 1 << 18, ..gpu.geometry };
        let gpu = Gpu { geometry, ..gpu.clone() };
        for generator in [Generator::MT19937, "mt19937-64".parse().unwrap()] {
            let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
            let (stream, filled) = (seeded(generator), buffer(gpu.device(), 4 * count as u64, usage));
            gpu.fill_buffer::<u32>(&mut stream.clone(), range, &filled).unwrap();
            let expected: Vec<u32> = stream.clone().take(range, count).unwrap();
            assert!(super::adapters::read(&gpu, &filled) == bytemuck::cast_slice::<u32, u8>(&expected));
        }
    }
}

#[test]
fn a_twister_is_placed_once_for_a_gibibyte_and_no_submission_is_long() {
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: 1 << 31,
        max_buffer_size: 1 << 31,
        ..Default::default()
    };
    let geometry = Geometry::new(&limits, false).unwrap();
    let work = |task: &Task<'_>| {
        for layout in [Layout::ReadBack(1 << 30), Layout::InPlace(0..1 << 30, SpareBits::default())] {
            let plan = DispatchPlan { program: task.program, geometry, layout };
            let launches = plan.sections((task.fork)()).flat_map(|section| section.launches);
            let (jumps, fills): (Vec<_>, Vec<_>) = launches.partition(|launch| launch.is_jump);
            assert_eq!(jumps.iter().map(|launch| launch.workgroups).collect::<Vec<_>>(), [15, 240, 256]);
            assert!(fills.len() == 16 && fills.iter().all(|launch| launch.workgroups == 512));
        }
        Ok(())
    };
    seeded(Generator::MT19937).with_task::<u32, _>(&Bits, work).unwrap();
}

/// Both software drivers round `fma` twice. On one that does not, the probe must admit it.
#[test]
fn a_twice_rounding_fma_is_caught_by_the_probe_and_by_each_check() {
    let case = [1.0 + f32::EPSILON, 1.0 - f32::EPSILON, -1.0];
    for gpu in fresh_gpus("a_twice_rounding_fma_is_caught_by_the_probe_and_by_each_check") {
        let forms = Forms { fma: Fma::Fused, ..gpu.forms };
        let rounds_twice = gpu.evaluate_primitives(forms, &[case]).unwrap()[0] == 0;
        assert_eq!(gpu.forms.fma, if rounds_twice { Fma::Split } else { Fma::Fused });
        if rounds_twice {
            // Forced past the probe, it fails each check, and the integer forms take over.
            let (forced, stream) = (Gpu { forms, ..gpu.clone() }, seeded(Generator::PHILOX4X32));
            assert_eq!(
                stream.verify::<f32>(Normal::standard(), 10_000, &[Backend::Gpu(forced.clone())]).unwrap(),
                [None]
            );
            assert!(locked(&gpu.shared.pipelines).values().any(|known| known.has_failed));
            assert_eq!(
                forced.wgsl::<f32>(&stream, Normal::standard(), "own"),
                stream.wgsl::<f32>(Normal::standard(), "own")
            );
            assert!(
                gpu.wgsl::<f32>(&stream, Normal::standard(), "own")
                    .unwrap()
                    .contains("own_split_fma(a, b, c)")
            );
            let integrand =
                Integrand::new("fn integrand(x: Point) -> f32 { return x[0]; }", DType::F32, 1).unwrap();
            for (gpu, draws) in [(&forced, false), (&gpu, true)] {
                let is_drawing = |task: &Task<'_>| Ok(integrand.drawing_pipeline(gpu, task).is_some());
                assert_eq!(stream.with_task::<f32, _>(&Normal::standard(), is_drawing), Ok(draws));
            }
        }
    }
}

/// A reference that lies stands for a driver that miscompiles the code which only these settings reach.
#[test]
fn each_new_parameter_and_alignment_is_checked() {
    for gpu in fresh_gpus("each_new_parameter_and_alignment_is_checked") {
        let fill = |stream: &Stream, distribution: Uniform, is_honest: bool| {
            stream.with_task::<f32, _>(&distribution, |task| {
                let lying = Task { reference: &|bytes| vec![0; bytes], ..*task };
                gpu.fill_host(if is_honest { task } else { &lying }, &mut [0; 64])
            })
        };
        let (aligned, mut unaligned) = (seeded(Generator::PHILOX4X32), seeded(Generator::PHILOX4X32));
        unaligned.skip::<u32>(Bits, 1).unwrap();
        for (stream, distribution) in
            [(&aligned, Uniform::new(2.0, 3.0).unwrap()), (&unaligned, Uniform::standard())]
        {
            locked(&gpu.shared.pipelines).clear();
            fill(&aligned, Uniform::standard(), true).unwrap();
            fill(&aligned, Uniform::standard(), false).expect("settings that passed are not checked again");
            assert_eq!(fill(stream, distribution, false), Err(gpu.miscompiled()));
        }
    }
}

#[test]
fn a_refused_buffer_costs_no_pipeline_and_buffers_can_be_released() {
    for gpu in fresh_gpus("a_refused_buffer_costs_no_pipeline_and_buffers_can_be_released") {
        let mut stream = seeded(Generator::NR32).with_backend(Backend::Gpu(gpu.clone())).unwrap();
        stream.take::<u32>(Bits, 4 << 20).unwrap();
        let (pipelines, destroyed) =
            (locked(&gpu.shared.pipelines).len(), buffer(gpu.device(), 64, wgpu::BufferUsages::STORAGE));
        destroyed.destroy();
        assert!(gpu.fill_buffer::<u32>(&mut stream, Bits, &destroyed).is_err());
        assert_eq!(locked(&gpu.shared.pipelines).len(), pipelines);

        let allocated = || gpu.device().generate_allocator_report().unwrap().total_allocated_bytes;
        let before = allocated();
        gpu.release_buffers();
        assert!(allocated() + 3 * gpu.geometry.submission_bytes.min(8 << 20) <= before);
        assert_eq!(stream.verify::<u32>(Bits, 1000, &[Backend::Gpu(gpu)]).unwrap(), [None]);
    }
}

/// Lavapipe leaves loops early after 65,535 iterations; other drivers run them all.
#[test]
fn a_loop_cut_short_is_an_error() {
    let source = "@compute @workgroup_size(64) fn main(@builtin(local_invocation_index) lane: u32) {
        var x = 1u;
        for (var turn = 0u; turn < table(0u); turn++) { x = x * 3u + turn; }
        quads[lane] = vec4(x);
        sign_off(lane);
    }";
    let right = (0..100_000).fold(1u32, |x, turn| x.wrapping_mul(3).wrapping_add(turn));
    for gpu in gpus("a_loop_cut_short_is_an_error") {
        match gpu.evaluate(source, &[100_000], 64, 4) {
            Ok(results) => assert_eq!(results[0], right),
            Err(error) => assert!(error.to_string().contains("cut a shader short"), "{error}"),
        }
    }
}
