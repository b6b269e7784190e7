//! How fills are cut up and checked.

use super::adapters::{gpus, index_of, one_gpu};
use crate::gpu::pipelines::Source;
use crate::gpu::plan::{DispatchPlan, Geometry, Kernel, Layout};
use crate::gpu::scratch::buffer;
use crate::gpu::text::forms::{Doubles, Fma, Forms};
use crate::gpu::{Destination, Gpu, Integrand, Integration, SpareBits, Task, locked};
use crate::sweep::sweep;
use crate::{Backend, Bits, DType, Gamma, Generator, Int, ItemModule, Normal, Stream, Uniform};

/// A device of its own, so that no other test touches its pipelines and buffers.
fn fresh_gpus(test: &str) -> impl Iterator<Item = Gpu> {
    gpus(test).iter().map(|gpu| Gpu::with_adapter(&index_of(gpu)).unwrap())
}

fn seeded(generator: Generator) -> Stream {
    Stream::new(generator, 43).unwrap()
}

#[test]
fn workgroup_and_submission_sizes_never_show() {
    for gpu in gpus("workgroup_and_submission_sizes_never_show") {
        let geometries = [(32, 2, 1 << 16), (64, 32, 1 << 18), (128, 8, 1 << 17)];
        let backends = geometries.map(|(lanes, workgroups, submission_bytes)| {
            let geometry = Geometry {
                lanes,
                workgroups,
                submission_bytes,
                shortest_run: 16,
                jump_blocks: 0,
                ..gpu.geometry
            };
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
    let range = Int::new(0, 16_700_000).unwrap();
    let cases = [
        (Generator::MT19937, 128, 35_001),
        (Generator::MT19937, 4, 150_001),
        ("mt19937-64".parse().unwrap(), 8, 150_001),
    ];
    for gpu in gpus("twisters_keep_their_place_across_sections_and_levels_of_jumps") {
        for (generator, workgroups, count) in cases.clone() {
            let geometry = Geometry {
                lanes: 32,
                workgroups,
                shortest_run: 2,
                jump_blocks: 0,
                most_rounds: 2,
                binding_bytes: 1 << 18,
                ..gpu.geometry
            };
            let gpu = Gpu { geometry, ..gpu.clone() };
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
            let (jumps, fills): (Vec<_>, Vec<_>) = launches.partition(|launch| launch.kernel == Kernel::Jump);
            assert_eq!(jumps.iter().map(|launch| launch.workgroups).collect::<Vec<_>>(), [63, 448]);
            assert!(fills.len() == 16 && fills.iter().all(|launch| launch.workgroups == 512));
        }
        Ok(())
    };
    seeded(Generator::MT19937).with_task::<u32, _>(&Bits, work).unwrap();
}

/// Two of CI's drivers round `fma` twice. On one that does not, the probe must admit it.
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
                    .contains("own_split_fma_f32(x0, x1, x2)")
            );
            let module = ItemModule::new(stream.generator(), "own").unwrap().with::<f32>("normal").unwrap();
            assert!(
                forced.item_wgsl(&module) == Ok(module.wgsl()) && gpu.item_wgsl(&module) != Ok(module.wgsl())
            );
            let integrand =
                Integrand::new(&gpu, "fn integrand(x: Point) -> f32 { return x[0]; }", DType::F32, 1, None)
                    .unwrap();
            for (gpu, draws) in [(&forced, false), (&gpu, true)] {
                let is_drawing = |task: &Task<'_>| {
                    Ok(Integration::new(gpu, &integrand, &[])?.drawing_pipeline(task).is_some())
                };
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
                gpu.fill(if is_honest { task } else { &lying }, Destination::Host(&mut [0; 64]))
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

/// Mesa 22's lavapipe leaves loops early after 65,535 iterations; other drivers run them all.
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
        match gpu.evaluate(&Source::new(Forms::INTEGER, source.into()), &[100_000], 64, 4) {
            Ok(results) => assert_eq!(results[0], right),
            Err(error) => assert!(error.to_string().contains("cut a shader short"), "{error}"),
        }
    }
}

#[test]
fn a_small_fill_of_a_twister_takes_the_workgroups_with_which_it_ends_soonest() {
    let geometry = Geometry::new(&wgpu::Limits::default(), false).unwrap();
    let workgroups = |bytes: u64| {
        let work = |task: &Task<'_>| {
            let plan = DispatchPlan { program: task.program, geometry, layout: Layout::ReadBack(bytes) };
            Ok(plan
                .launches(0..bytes, &mut Vec::new())
                .iter()
                .map(|launch| launch.workgroups)
                .collect::<Vec<_>>())
        };
        seeded(Generator::MT19937).with_task::<u32, _>(&Bits, work).unwrap()
    };
    assert_eq!([1 << 18, 4 << 20, 64 << 20].map(workgroups), [vec![1], vec![63, 64], vec![63, 448, 512]]);
}

/// With little room, elements are cut into chunks, and a prepared fill into sections.
#[test]
fn chunks_and_sections_never_show() {
    let means: Vec<f64> = (0..5001).map(|index| f64::from(index * 7 % 23)).collect();
    for gpu in one_gpu("chunks_and_sections_never_show") {
        let geometry =
            Geometry { submission_bytes: 1 << 15, binding_bytes: 1 << 15, shortest_run: 2, ..gpu.geometry };
        let gpu = Gpu { geometry, ..gpu.clone() };
        let usage = wgpu::BufferUsages::STORAGE | wgpu::BufferUsages::COPY_SRC;
        for generator in [Generator::PHILOX4X32, Generator::MT19937] {
            let mut plain = seeded(generator.clone());
            let mut own = plain.clone().with_backend(Backend::Gpu(gpu.clone())).unwrap();
            let [found, expected] = [&mut own, &mut plain].map(|stream| {
                let (mut counts, mut readings) = (vec![0u32; means.len()], vec![0f32; means.len()]);
                stream.fill_each(crate::Poisson::each(&means), &mut counts).unwrap();
                stream.take::<f32>(Normal::standard(), 1).unwrap();
                stream.fill_each(Normal::each(&means, 2.0), &mut readings).unwrap();
                (counts, readings, stream.take::<f32>(Gamma::new(2.0, 1.0).unwrap(), 5001).unwrap())
            });
            assert!(found == expected && own == plain, "{generator}");
            for distribution in ["int:high=16700000", "geometric:p=0.1"]
                .map(|text| text.parse::<crate::AnyDistribution>().unwrap())
            {
                let filled = buffer(gpu.device(), 4 * 20_001, usage);
                let fill = gpu.prepare_fill::<u32>(plain.clone(), &distribution, &filled).unwrap();
                let mut encoder = gpu.device().create_command_encoder(&Default::default());
                (0..2).for_each(|_| fill.record(&mut encoder));
                gpu.queue().submit([encoder.finish()]);
                let expected = plain.take::<u32>(&distribution, 2 * 20_001).unwrap();
                assert!(
                    super::adapters::read(&gpu, &filled)
                        == bytemuck::cast_slice::<u32, u8>(&expected[20_001..])
                );
                assert!(
                    fill.finished() == Ok(2) && fill.stream().unwrap() == plain,
                    "{generator} {distribution}"
                );
            }
        }
    }
}

/// No real sampler runs out, so these get a limit of one attempt.
#[test]
fn a_sample_that_runs_out_of_retries_is_an_error() {
    fn fill<T: crate::Sample>(gpu: &Gpu, distribution: &str) -> crate::Result<()> {
        let (stream, distribution) =
            (seeded(Generator::PHILOX4X32), distribution.parse::<crate::AnyDistribution>()?);
        let mut program = stream.with_task::<T, _>(&distribution, |task| {
            crate::gpu::Program::new(&*(task.fork)(), crate::Distribution::<T>::transform(&distribution)?, 0)
        })?;
        program.draw.source += "const MOST_RETRIES = 1u;\n";
        let out = &mut vec![0; 1 << 16];
        if !program.is_staged() {
            return stream.with_task::<T, _>(&distribution, |task| {
                gpu.fill(&Task { program: &program, ..*task }, Destination::Host(out))
            });
        }
        let (stage, destination) = (crate::gpu::Stage::fixed(&program, 2), &mut Destination::Host(out));
        let chunk = &gpu.chunks(&stage, destination)[0];
        stream
            .with_task::<f64, _>(&Uniform::standard(), |task| gpu.fill_chunk(task, chunk, destination))
            .map(drop)
    }
    for gpu in gpus("a_sample_that_runs_out_of_retries_is_an_error") {
        let outcomes = [
            fill::<u64>(gpu, "int:high=9.3e18"),
            fill::<f32>(gpu, "normal-ziggurat"),
            fill::<f64>(gpu, "normal-polar"),
        ];
        for outcome in outcomes {
            assert!(
                outcome.is_err_and(|error| error.to_string().contains("rejected too many times")),
                "{gpu:?}"
            );
        }
    }
}

/// CI's one driver with an exact `f64` flushes subnormal numbers, so the probe never admits the form that most GPUs take.
#[test]
fn unguarded_f64_gives_the_cpus_bits_until_it_flushes_and_is_then_caught() {
    let flushing = fresh_gpus("unguarded_f64_gives_the_cpus_bits_until_it_flushes_and_is_then_caught");
    for gpu in flushing.filter(|gpu| gpu.forms.f64 == Doubles::Guarded) {
        let forced =
            [Backend::Gpu(Gpu { forms: Forms { f64: Doubles::Hardware, ..gpu.forms }, ..gpu.clone() })];
        let has_fallen_back = |distribution: crate::AnyDistribution| {
            let stream = seeded(Generator::PHILOX4X32);
            let found = crate::with_sample_type!(distribution.info().dtypes[0], T => stream.verify::<T>(&distribution, 5000, &forced));
            assert_eq!(found, Ok(vec![None]), "{distribution}");
            locked(&gpu.shared.pipelines).values().any(|known| known.has_failed)
        };
        let examples = crate::AnyDistribution::catalogue().iter().flat_map(|info| info.examples());
        assert!(!sweep(examples, 7).into_iter().any(has_fallen_back));
        assert!(has_fallen_back("exponential:scale=1e-312".parse().unwrap()));
    }
}
