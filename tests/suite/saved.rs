//! Saved streams.

use leapstream::simulation::{Estimate, Partial, Shard, Simulation, Tally};
use leapstream::{Generator, Normal, Poisson, Stream, Uniform, with_sample_type};
use serde_json::{Value, from_value};

use crate::support::*;

#[test]
fn every_stream_restores_inside_a_pair() {
    for generator in generators() {
        let (mut stream, draw) =
            (seeded(&generator).split(2).unwrap_or(seeded(&generator)), Draw::normal(&generator));
        draw.bytes(&mut stream, 1001);
        let mut restored: Stream = serde_json::from_str(&serde_json::to_string(&stream).unwrap()).unwrap();
        assert_eq!(restored, stream);
        assert_eq!(draw.bytes(&mut restored, 100), draw.bytes(&mut stream, 100));
    }
}

/// The file was written by `gen -g mrg32k3a --seed 43 --stream 2 -d normal --dtype f32 -n 1001`.
#[test]
fn a_version_1_file_still_opens() {
    let (mut expected, draw) = (seeded(&Generator::MRG32K3A).split(2).unwrap(), Draw::of("normal f32"));
    draw.bytes(&mut expected, 1001);
    assert_eq!(serde_json::from_str::<Stream>(include_str!("../data/state_v1.json")).unwrap(), expected);
}

#[test]
fn damaged_and_newer_states_are_told_apart() {
    let saved = include_str!("../data/state_v1.json");
    let error = |text: String| serde_json::from_str::<Stream>(&text).unwrap_err().to_string();
    assert!(error(saved.replace("\"1002\"", "\"1004\"")).contains("damaged"));
    assert!(error(r#"{"version":2,"generator":{}}"#.into()).contains("newer"));
}

#[test]
fn version_1_states_go_on_with_the_same_samples() {
    for line in include_str!("../data/resumed_v1.txt").lines().skip(1) {
        let (saved, samples) = line.split_once(" | ").unwrap();
        let request = &serde_json::from_str::<Value>(saved).unwrap()["request"];
        let [distribution, dtype] = ["distribution", "dtype"].map(|key| request[key].as_str().unwrap());
        let draw = Draw::of(&format!("{distribution} {dtype}"));
        let expected: Vec<u8> = with_sample_type!(draw.dtype, T => {
            samples.split(' ').flat_map(|sample| sample.parse::<T>().unwrap().to_le_bytes()).collect()
        });
        assert_eq!(draw.bytes(&mut serde_json::from_str(saved).unwrap(), 5), expected, "{line}");
    }
}

/// The file has the two shards of each of three runs, and their results, from commit 152605e.
#[test]
fn version_1_partials_open_and_merge_to_the_same_bits() {
    let file: Value = serde_json::from_str(include_str!("../data/partials_v1.json")).unwrap();
    let parts = |name: &str| from_value::<[Partial<Tally>; 2]>(file[name].clone()).unwrap();
    let bits = |parts: [Partial<Tally>; 2]| {
        let Estimate { count, mean, variance, standard_error, .. } = Estimate::from_parts(parts).unwrap();
        Value::from([count, mean.to_bits(), variance.to_bits(), standard_error.to_bits()])
    };
    assert_eq!(bits(parts("estimate")), file["estimate_bits"]);
    assert_eq!(bits(parts("sobol")), file["sobol_bits"]);
    let positives = from_value::<[Partial<u64>; 2]>(file["positives"].clone()).unwrap();
    assert_eq!(Partial::merge(positives, |a, b| a + b).unwrap(), file["positives_total"]);

    let (second, integrand) = (Shard::new(1, 2).unwrap(), |p: &[f64]| p[0] * p[1] + 1.0);
    let normals = Simulation::new(seeded(&Generator::PHILOX4X32), Normal::standard(), 2, 10_001).unwrap();
    let today = normals.estimate_shard(second, integrand).unwrap();
    assert_eq!(serde_json::to_value(today).unwrap(), file["estimate"][1]);
    // Those Sobol points were not moved off their grid, so they are another run's.
    let points =
        Simulation::new(seeded(&Generator::sobol(2).unwrap()), Uniform::standard(), 2, 3000).unwrap();
    let today = points.with_scramblings(2).unwrap().estimate_shard(second, integrand).unwrap();
    assert!(Estimate::from_parts([parts("sobol")[0].clone(), today]).is_err());
}

#[test]
fn partial_floats_keep_their_bits_through_json() {
    for seed in 0..20 {
        let points =
            Simulation::new(Stream::new(Generator::ARS5, seed).unwrap(), Uniform::standard(), 1, 30_000)
                .unwrap();
        let sum = |_, block: &[f64]| block.iter().sum::<f64>();
        let part = points.reduce_shard(Shard::new(0, 1).unwrap(), sum, |a, b| a + b).unwrap();
        assert_eq!(
            serde_json::from_str::<Partial<f64>>(&serde_json::to_string(&part).unwrap()).unwrap(),
            part
        );
    }
}

#[test]
fn only_the_saved_form_resumes_a_rejection_sampler() {
    let (mut stream, poisson) = (seeded(&Generator::PHILOX4X32), Poisson::new(12.0).unwrap());
    stream.take::<i64>(&poisson, 10).unwrap();
    let mut restored: Stream = serde_json::from_str(&serde_json::to_string(&stream).unwrap()).unwrap();
    let mut restarted = Stream::from_state(Generator::PHILOX4X32, &stream.state()).unwrap();
    let expected: Vec<i64> = stream.take(poisson, 100).unwrap();
    assert_eq!(restored.take::<i64>(&poisson, 100).unwrap(), expected);
    assert_ne!(restarted.take::<i64>(&poisson, 100).unwrap(), expected);
}
