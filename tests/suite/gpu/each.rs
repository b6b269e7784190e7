//! Parameters for each element, from slices and from the user's buffers.

use leapstream::internal::{Column, Entry};
use leapstream::{Binomial, Gamma, Int, LogNormal, Poisson, Triangular, Uniform, Values};

use super::*;

/// A column for each parameter, with its example's value at those of several scales that the distribution takes.
fn scaled_examples(entry: Entry, dtype: DType, count: usize) -> Vec<Vec<u64>> {
    let row = |scale: f64| -> Vec<u64> {
        let values = entry.example().unwrap().into_iter().map(|example| example * scale);
        let pairs = values.zip(entry.parameters());
        pairs
            .map(|(value, known)| if known.is_whole { value.abs() as u64 } else { value.to_bits() })
            .collect()
    };
    let is_taken = |row: &Vec<u64>| {
        let each = entry.each(&row.iter().copied().map(Column::Same).collect::<Vec<_>>(), dtype).unwrap();
        with_sample_type!(dtype, T => seeded(&Generator::MRG32K3A).fill_each(each, &mut [T::default()]).is_ok())
    };
    let rows: Vec<_> = [1.0, 0.5, 0.125, 1.1].map(row).into_iter().filter(is_taken).collect();
    assert!(rows.len() > 1, "{}", entry.0.name);
    (0..rows[0].len()).map(|index| rows.iter().cycle().take(count).map(|row| row[index]).collect()).collect()
}

/// Before its first use, each shader is also compared with the CPU on the catalogue's examples, which reach every method.
#[test]
fn every_distribution_takes_parameters_per_element() {
    let has_each = |&info: &&'static DistributionInfo| {
        Entry(info).each(&vec![Column::Same(0); Entry(info).parameters().len()], info.dtypes[0]).is_ok()
    };
    let cases = some_with_dtypes(AnyDistribution::catalogue().iter().filter(has_each));
    let gpus = one_gpu("every_distribution_takes_parameters_per_element");
    shared_out(gpus, cases).for_each(|(gpu, (info, dtype))| {
        let entry = Entry(info);
        let values = scaled_examples(entry, dtype, 3001);
        let each =
            entry.each(&values.iter().map(|values| Column::Own(values)).collect::<Vec<_>>(), dtype).unwrap();
        let mut streams =
            [backend(gpu), Backend::Reference].map(|backend| on(&seeded(&Generator::MRG32K3A), &backend));
        let [found, expected] = streams.each_mut().map(|stream| {
            with_sample_type!(dtype, T => {
                let mut out = vec![T::default(); 3001];
                stream.fill_each(each.clone(), &mut out).unwrap();
                bytemuck::cast_slice::<T, u8>(&out).to_vec()
            })
        });
        assert_same(&found, &expected, (entry.0.name, dtype, gpu));
        assert_eq!(streams[0], streams[1]);
    });
}

#[test]
fn buffers_of_each_type_give_the_samples_of_slices() {
    let rates: Vec<f32> = (0..2001u16).map(|index| f32::from(index * 7 % 230) / 9.0).collect();
    let bounds: Vec<i32> = (0..2001).map(|index| [-3, -16_700_000, -2_000_000_000][index % 3]).collect();
    let (wide_rates, wide_bounds): (Vec<f64>, Vec<i64>) =
        rates.iter().zip(&bounds).map(|(&rate, &bound)| (f64::from(rate), i64::from(bound))).unzip();
    let trials: Vec<u64> = (0..2001).map(|index| index % 97).collect();
    for gpu in one_gpu("buffers_of_each_type_give_the_samples_of_slices") {
        let (mut own, mut plain) =
            (seeded(&Generator::PHILOX4X32), reference(&seeded(&Generator::PHILOX4X32)));
        let (out, mut expected) = (storage_of(gpu, &rates), vec![0i32; 2001]);
        gpu.fill_buffer::<i32>(
            &mut own,
            Poisson::each(Values::in_buffer::<f32>(&storage_of(gpu, &rates))),
            &out,
        )
        .unwrap();
        plain.fill_each(Poisson::each(&wide_rates), &mut expected).unwrap();
        assert!(values_in::<i32>(gpu, &out) == expected && own == plain);

        gpu.fill_buffer::<i32>(
            &mut own,
            Int::each(Values::in_buffer::<i32>(&storage_of(gpu, &bounds)), 7),
            &out,
        )
        .unwrap();
        plain.fill_each(Int::each(&wide_bounds, 7), &mut expected).unwrap();
        assert!(values_in::<i32>(gpu, &out) == expected && own == plain);

        if is_exhaustive() {
            gpu.fill_buffer::<i32>(
                &mut own,
                Binomial::each(Values::in_buffer::<u64>(&storage_of(gpu, &trials)), 0.6),
                &out,
            )
            .unwrap();
            plain.fill_each(Binomial::each(&trials, 0.6), &mut expected).unwrap();
            assert!(values_in::<i32>(gpu, &out) == expected && own == plain);
        }

        // A step of a random walk, in place, with a slice beside the buffer. The first ends inside a pair.
        let (places, mut expected) = (storage_of(gpu, &rates), rates.clone());
        for _ in 0..2 {
            gpu.fill_buffer::<f32>(
                &mut own,
                Normal::each(Values::in_buffer::<f32>(&places), &wide_rates),
                &places,
            )
            .unwrap();
            let means: Vec<f64> = expected.iter().copied().map(f64::from).collect();
            plain.fill_each(Normal::each(&means, &wide_rates), &mut expected).unwrap();
            assert!(values_in::<f32>(gpu, &places) == expected && own == plain);
        }
    }
}

/// Neighbours with the same narrow range share an output, also from one fill to the next.
#[test]
fn ranges_share_the_two_words_of_an_output_as_on_the_cpu() {
    let high_at = |index: usize| [7, 7, 16_700_000, 1 << 30][(index * index / 11 % 61).min(index % 997) % 4];
    for gpu in gpus("ranges_share_the_two_words_of_an_output_as_on_the_cpu") {
        let start = seeded(&Generator::PCG64);
        let (mut own, mut plain) = (on(&start, &backend(gpu)), reference(&start));
        // The longest has several chunks, and more workgroups in each than a workgroup has lanes.
        for count in [1, 1, 1, 2, 3, 129, 1, 997, 2, 300_001] {
            let highs: Vec<i64> = (0..count).map(high_at).collect();
            let [found, expected] = [&mut own, &mut plain].map(|stream| {
                let mut out = vec![0i32; count];
                stream.fill_each(Int::each(-3, &highs), &mut out).map(|()| out).unwrap()
            });
            assert!(found == expected && own == plain, "{count} on {gpu:?}");
        }
        for highs in [&[7][..], &[7, 9, 7], &[7, 9, 9, 9]] {
            let (out, mut expected) = (storage(gpu, &vec![0; 4 * highs.len()]), vec![0i32; highs.len()]);
            let fill = gpu.prepare_fill::<i32>(plain.clone(), Int::each(-3, highs), &out).unwrap();
            for _ in 0..3 {
                assert_eq!(fill.stream().unwrap(), plain);
                let mut encoder = gpu.device().create_command_encoder(&Default::default());
                fill.record(&mut encoder);
                gpu.queue().submit([encoder.finish()]);
                plain.fill_each(Int::each(-3, highs), &mut expected).unwrap();
                assert_eq!(values_in::<i32>(gpu, &out), expected);
            }
        }
    }
}

/// Adapters flush or saturate there, so those elements take the integer forms.
#[test]
fn f32_parameters_near_zero_and_overflow_give_the_cpus_bits() {
    let (means, sigmas) =
        ([0.0, -95.0, 80.0, 1e-42, -100.0, -0.0].repeat(50), [1.0, 3.0, 1.0, 1e-40, 1e-12, 0.0].repeat(50));
    for gpu in gpus("f32_parameters_near_zero_and_overflow_give_the_cpus_bits") {
        let [found, expected] = [backend(gpu), Backend::Reference].map(|backend| {
            let (mut stream, mut out) = (on(&seeded(&Generator::PHILOX4X32), &backend), [[0f32; 300]; 2]);
            stream.fill_each(Normal::each(&means, &sigmas), &mut out[0]).unwrap();
            stream.fill_each(LogNormal::each(&means, &sigmas), &mut out[1]).unwrap();
            bytemuck::bytes_of(&out).to_vec()
        });
        assert_same(&found, &expected, gpu);
    }
}

#[test]
fn a_bad_element_in_a_buffer_is_an_error_that_names_it_and_moves_nothing() {
    for gpu in one_gpu("a_bad_element_in_a_buffer_is_an_error_that_names_it_and_moves_nothing") {
        let (mut stream, out) = (seeded(&Generator::PHILOX4X32), storage(gpu, &[0; 4000]));
        let with = |bad: f64| {
            storage_of(
                gpu,
                &(0..1000).map(|index| if index % 300 == 277 { bad } else { 2.0 }).collect::<Vec<_>>(),
            )
        };
        let mut refusal =
            |fill: &dyn Fn(&mut Stream, Values<'_, f64>) -> leapstream::Result<()>, bad, cause: &str| {
                let error = fill(&mut stream, Values::in_buffer::<f64>(&with(bad))).unwrap_err();
                assert!(error.element() == Some(277) && error.to_string().contains(cause), "{bad}: {error}");
            };
        for bad in [-1.0, f64::NAN, -f64::NAN, f64::INFINITY] {
            refusal(
                &|stream, own| gpu.fill_buffer::<u32>(stream, Poisson::each(own), &out),
                bad,
                "lambda must be from 0 to 1e15",
            );
            refusal(
                &|stream, own| gpu.fill_buffer::<f32>(stream, Normal::each(0.0, own), &out),
                bad,
                "sd must be finite and not negative",
            );
        }
        refusal(&|stream, own| gpu.fill_buffer::<u32>(stream, Poisson::each(own), &out), 5e9, "does not fit");
        refusal(
            &|stream, own| gpu.fill_buffer::<f32>(stream, Normal::each(own, 1.0), &out),
            1e39,
            "does not fit",
        );
        for bad in [0.5, 1.0, 1.0 + 1e-12] {
            refusal(
                &|stream, own| gpu.fill_buffer::<f32>(stream, Uniform::each(1.0, own), &out),
                bad,
                "out of order",
            );
        }
        if is_exhaustive() {
            refusal(
                &|stream, own| gpu.fill_buffer::<f32>(stream, Triangular::each(0.0, own, 3.0), &out),
                3.5,
                "out of order",
            );
            refusal(
                &|stream, own| gpu.fill_buffer::<f32>(stream, Gamma::each(9.0, own), &out),
                1e39,
                "does not fit",
            );
        }
        assert_eq!(stream, seeded(&Generator::PHILOX4X32));
    }
}

#[test]
fn unfit_buffers_of_parameters_are_refused() {
    for gpu in one_gpu("unfit_buffers_of_parameters_are_refused") {
        let (out, short) = (storage(gpu, &[0; 64]), storage(gpu, &[0; 60]));
        let fill = |generator: Generator, each| {
            gpu.fill_buffer::<u32>(&mut seeded(&generator), each, &out).unwrap_err().to_string()
        };
        let ints = |generator, high| fill(generator, Int::each(0, high));
        let counts = |generator: Generator, rates| {
            gpu.fill_buffer::<u32>(&mut seeded(&generator), Poisson::each(rates), &out)
                .unwrap_err()
                .to_string()
        };
        let on_cpu = seeded(&Generator::PHILOX4X32)
            .fill_each(Normal::each(Values::in_buffer::<f32>(&out), 1.0), &mut [0f32; 16]);
        for (message, cause) in [
            (ints(Generator::PHILOX4X32, Values::in_buffer::<u32>(&short)), "15 values, for 16 elements"),
            (ints(Generator::PHILOX4X32, Values::in_buffer::<f32>(&out)), "cannot come from a buffer of f32"),
            (ints(Generator::PHILOX4X32, Values::in_buffer::<i64>(&out)), "takes the place of its own"),
            (
                ints(Generator::PHILOX4X32, Values::in_buffer::<i32>(&out)),
                "element 0: int: its parameters do not fit together",
            ),
            (counts(Generator::sobol(2).unwrap(), Values::in_buffer::<f32>(&out)), "cannot be checked"),
            (on_cpu.unwrap_err().to_string(), "`Gpu::fill_buffer`"),
        ] {
            assert!(message.contains(cause), "{message}");
        }
    }
}
