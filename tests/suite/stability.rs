//! Hashes of our own output. They prove nothing right; they show that released samples never change.
//!
//! A new generator or distribution fails here with the lines to add. An existing line is never edited.

use leapstream::Generator;
use leapstream::multivariate::{
    BrownianPath, Dirichlet, Multinomial, MultivariateHypergeometric, MultivariateNormal,
};

use crate::items::item_bytes;
use crate::multivariate::rows;
use crate::support::*;

fn hash(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xCBF2_9CE4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
}

/// What only the library draws.
fn library_samples() -> [(&'static str, Vec<u8>); 11] {
    fn bytes<T: bytemuck::Pod>(samples: Vec<T>) -> Vec<u8> {
        bytemuck::pod_collect_to_vec(&samples)
    }
    let stream = &mut seeded(&Generator::PHILOX4X32);
    let weights: Vec<f64> = (1..=20).map(f64::from).collect();
    let covariance: Vec<f64> = (0..400).map(|index| weights[(index / 20).min(index % 20)]).collect();
    let shapes = [[0.5, 2.0], [0.05, 2.0]].map(|alpha| rows(stream, &Dirichlet::new(&alpha).unwrap(), 999));
    // The catalogue will grow, so the items' draws are listed here.
    let mix = [
        "bits u64",
        "uniform f32",
        "exponential f64",
        "normal f64",
        "normal f32",
        "gamma:shape=1 f64",
        "int:high=11184811 i32",
    ]
    .map(Draw::of);
    let of_item = |(generator, number)| {
        let mut item = seeded(generator).split(2).unwrap().item(number, 3).unwrap();
        mix.iter().cycle().take(700).flat_map(|draw| item_bytes(&mut item, draw)).collect::<Vec<_>>()
    };
    [
        (
            "items",
            [Generator::PHILOX4X32, Generator::ARS5].iter().cycle().zip(0..40).flat_map(of_item).collect(),
        ),
        (
            "multivariate normal",
            bytes(rows(stream, &MultivariateNormal::new(&weights, &covariance).unwrap(), 999)),
        ),
        ("brownian path", bytes(rows(stream, &BrownianPath::new(&weights).unwrap(), 999))),
        ("dirichlet", bytes(shapes.concat())),
        ("multinomial", bytes(rows(stream, &Multinomial::new(200, &weights).unwrap(), 999))),
        ("choose", bytes(widened(stream.choose(1000, 500).unwrap()))),
        ("choose weighted", bytes(widened(stream.choose_weighted(&weights, 15).unwrap()))),
        (
            "shuffle",
            written(|out| {
                out.iter_mut().zip(0..).for_each(|(item, index)| *item = f64::from(index));
                stream.shuffle(out)
            }),
        ),
        ("by inversion", written(|out| stream.fill_by_inversion(f64::sqrt, out))),
        ("by rejection", written(|out| stream.fill_by_rejection(|x| x * x, -1.0..2.0, 4.0, out))),
        (
            "multivariate hypergeometric",
            bytes(rows(stream, &MultivariateHypergeometric::new(&[90, 3, 50, 40], 70).unwrap(), 999)),
        ),
    ]
}

fn written(fill: impl FnOnce(&mut [f64]) -> leapstream::Result<()>) -> Vec<u8> {
    let mut out = vec![0.0; 300_001];
    fill(&mut out).unwrap();
    bytemuck::pod_collect_to_vec(&out)
}

fn widened(indices: Vec<usize>) -> Vec<u64> {
    indices.into_iter().map(|index| index as u64).collect()
}

#[test]
fn samples_never_change() {
    let mut lines = Vec::new();
    for generator in generators() {
        let mut stream = seeded(&generator).split(1).unwrap_or_else(|_| seeded(&generator));
        let bytes =
            ["bits u32", "uniform f64"].map(|draw| Draw::of(draw).bytes(&mut stream, 10_001)).concat();
        lines.push(format!("{generator} {:016x}", hash(&bytes)));
    }
    for draw in Draw::all(&Generator::PHILOX4X32) {
        let bytes = [Generator::PHILOX4X32, Generator::MRG32K3A]
            .map(|generator| draw.bytes(&mut seeded(&generator), 100_001));
        lines.push(format!("{} {} {:016x}", draw.distribution, draw.dtype, hash(&bytes.concat())));
    }
    lines.extend(library_samples().map(|(name, bytes)| format!("{name} {:016x}", hash(&bytes))));
    let pinned: Vec<&str> = include_str!("../data/stability.txt").lines().collect();
    let unpinned: Vec<&str> =
        lines.iter().map(String::as_str).filter(|line| !pinned.contains(line)).collect();
    assert!(unpinned.is_empty(), "not in tests/data/stability.txt:\n{}\n", unpinned.join("\n"));
    assert_eq!(pinned.len(), lines.len(), "a pinned case has gone");
}
