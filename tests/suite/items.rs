//! A stream for each item.

use std::collections::HashSet;

use leapstream::quality::Battery;
use leapstream::{
    Bits, Error, Exponential, Generator, Int, ItemStream, Normal, Stream, Uniform, with_sample_type,
};
use rand::{Rng, RngExt};

use crate::support::*;

pub const COUNTERS: [Generator; 2] = [Generator::PHILOX4X32, Generator::ARS5];

pub fn item_bytes(item: &mut ItemStream, draw: &Draw) -> Vec<u8> {
    with_sample_type!(draw.dtype, T => item.sample::<T>(&draw.distribution).unwrap().to_le_bytes().to_vec())
}

/// Two items take turns through every distribution, in runs of varying lengths.
fn mixed_draws(stream: &Stream) -> Vec<u8> {
    let mut items = [stream.item(u64::MAX, 3).unwrap(), stream.item(0, u32::MAX).unwrap()];
    let mut bytes = Vec::new();
    for (round, draw) in Draw::all(stream.generator()).iter().cycle().take(500).enumerate() {
        (0..round % 37).for_each(|_| bytes.extend(item_bytes(&mut items[round % 5 % 2], draw)));
    }
    bytes
}

#[test]
fn every_backend_draws_any_mix_alike() {
    for stream in COUNTERS.iter().map(seeded) {
        let expected = mixed_draws(&reference(&stream));
        for backend in simd_backends() {
            assert_same(&mixed_draws(&on(&stream, &backend)), &expected, (&stream, &backend));
        }
    }
}

/// The key and counter are worked out here from docs/generators.md, and given to a plain stream.
#[test]
fn an_item_is_the_sequence_that_the_manual_describes() {
    let mix = |x: u64, index: u64| {
        let z = x.wrapping_add(0x9E37_79B9_7F4A_7C15u64.wrapping_mul(index + 1));
        let z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ z >> 31
    };
    let tag = |name: &str| {
        name.bytes().fold(0xCBF2_9CE4_8422_2325, |hash: u64, byte| {
            (hash.rotate_left(5) ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3)
        })
    };
    for generator in COUNTERS {
        for (text, words) in [("normal:sd=3 f64", 4), ("uniform:low=-1 f32", 1), ("weibull:shape=2 f64", 2)] {
            let draw = Draw::of(text);
            let parts = [43, mix(9, 0), mix(0, 1), mix(tag(draw.distribution.info().name), words)];
            let key = parts.into_iter().fold(0, u64::wrapping_add);
            let state = [key & 0xFFFF_FFFF, key >> 32, 0, 7, 5, 1];
            let expected = draw.bytes(&mut Stream::from_state(generator.clone(), &state).unwrap(), 100);
            let mut item = seeded(&generator).split(9).unwrap().item(1 << 32 | 5, 7).unwrap();
            let found: Vec<u8> = (0..100).flat_map(|_| item_bytes(&mut item, &draw)).collect();
            assert_same(&found, &expected, (&generator, text));
        }
    }
}

#[test]
fn items_depend_on_their_stream_and_numbers_alone() {
    let first_words = |stream: &Stream, number, step| {
        let mut item = stream.item(number, step).unwrap();
        [(); 20].map(|()| item.next_u64())
    };
    let (mut root, mut seen) = (seeded(&Generator::PHILOX4X32), HashSet::new());
    let relatives = [
        root.clone(),
        root.split(1).unwrap(),
        root.child(0).unwrap(),
        seeded(&Generator::ARS5),
        Stream::new(Generator::PHILOX4X32, 44).unwrap(),
        Stream::from_state(Generator::PHILOX4X32, &[43, 0, 1, 0, 0, 0]).unwrap(),
    ];
    // The last relative starts one block into the first, so only its items are new.
    for stream in &relatives[..relatives.len() - 1] {
        assert!(stream.clone().take::<u64>(Bits, 1000).unwrap().into_iter().all(|word| seen.insert(word)));
    }
    for stream in &relatives {
        for (number, step) in [(0, 0), (0, 1), (1, 0), (1 << 32, 0), (u64::MAX, u32::MAX)] {
            assert!(first_words(stream, number, step).into_iter().all(|word| seen.insert(word)));
        }
    }
    for outputs in [1, 3, 5, 1 << 70] {
        root.jump(outputs).unwrap();
        assert_eq!(first_words(&root, 4, 2), first_words(&relatives[0], 4, 2));
    }
    let (item, mut copy) = (root.item(4, 2).unwrap(), root.item(4, 2).unwrap());
    let elsewhere = std::thread::spawn(move || { item }.random_range(0..u64::MAX)).join().unwrap();
    assert_eq!(elsewhere, copy.random_range(0..u64::MAX));
    assert!(size_of::<ItemStream>() <= 64);
}

/// Neighbouring items' first draws, and one item's draws of different kinds, as one sequence of uniforms.
#[test]
fn neighbours_and_kinds_are_independent() {
    for stream in COUNTERS.iter().map(seeded) {
        let of_item = |index: u64| {
            let mut item = stream.item(index / 4, index as u32 % 4).unwrap();
            let [z, w]: [f64; 2] = [(); 2].map(|()| item.sample(Normal::standard()).unwrap());
            [
                item.sample(Uniform::standard()).unwrap(),
                (-item.sample::<f64>(Exponential::standard()).unwrap()).exp(),
                (-(z * z + w * w) / 2.0).exp(),
                item.random(),
                item.sample::<u64>(Int::new(0, 1 << 53).unwrap()).unwrap() as f64 / (1u64 << 53) as f64,
            ]
        };
        let report = Battery::default().run(with_law("uniform", (0..200_000).flat_map(of_item))).unwrap();
        assert!(report.passed, "{report:#?}");
    }
}

#[test]
fn refusals_name_the_remedy_and_draw_nothing() {
    let refusal = seeded(&Generator::MT19937).item(0, 0).unwrap_err();
    assert!(matches!(&refusal, Error::Unsupported(reason) if reason.contains("philox4x32")));
    let mut item = seeded(&Generator::PHILOX4X32).item(0, 0).unwrap();
    let expected: f32 = { item }.sample(Normal::standard()).unwrap();
    assert!(item.sample::<f32>(Normal::new(0.0, 1e38).unwrap()).is_err());
    assert_eq!(item.sample(Normal::standard()), Ok(expected));
}

/// The Python tests hold their items, in arrays and in numba, to the same file.
#[test]
fn an_item_draws_what_pythons_does() {
    let mut item = seeded(&Generator::PHILOX4X32).item(7, 3).unwrap();
    for line in include_str!("../data/item_draws.txt").lines().filter(|line| !line.starts_with('#')) {
        let cells: Vec<&str> = line.split(" | ").collect();
        let expected = u64::from_str_radix(cells[2], 16).unwrap().to_le_bytes();
        assert_eq!(item_bytes(&mut item, &Draw::of(cells[0])), expected, "{line}");
    }
}
