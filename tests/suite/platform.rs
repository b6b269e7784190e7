//! What other platforms do differently, brought about on this one.

#![allow(unsafe_code, reason = "replacing a function of the platform's is unsafe")]

use std::hint::black_box;

use leapstream::simulation::Simulation;
use leapstream::{Generator, Normal, Uniform};

use crate::support::*;

/// This whole suite, with its pinned samples, runs on an `fma` that rounds twice, as MinGW's does.
#[unsafe(no_mangle)]
extern "C" fn fma(x: f64, a: f64, b: f64) -> f64 {
    x * a + b
}

#[unsafe(no_mangle)]
extern "C" fn fmaf(x: f32, a: f32, b: f32) -> f32 {
    x * a + b
}

#[test]
#[allow(clippy::disallowed_methods, reason = "it shows that the bad `fma` is in use")]
fn no_bit_rests_on_the_platforms_fma() {
    if !cfg!(target_feature = "fma") {
        assert_eq!(
            (black_box(0.1f64).mul_add(10.0, -1.0), black_box(0.1f32).mul_add(10.0, -1.0)),
            (0.0, 0.0)
        );
    }
    let origin = seeded(&Generator::PHILOX4X32);
    // Tiny parameters take the emulations off their usual ways.
    for draw in [
        "normal f32",
        "normal:mean=1e-39,sd=1e-39 f32",
        "normal:mean=1e-200,sd=3e-200 f64",
        "gamma:shape=2 f64",
    ] {
        let (draw, mut single) = (Draw::of(draw), origin.clone());
        let singles: Vec<u8> = (0..500).flat_map(|_| draw.bytes(&mut single, 1)).collect();
        assert!(
            cpu_backends().iter().all(|backend| draw.bytes(&mut on(&origin, backend), 500) == singles),
            "{draw:?}"
        );
    }
    let results = |backend| {
        let (mut stream, mut each) = (on(&origin, backend), [0.0f32; 99]);
        stream.fill_each(Normal::each(&[0.1; 99][..], 0.3), &mut each).unwrap();
        let points = Simulation::new(stream, Uniform::standard(), 1, 100).unwrap();
        (each, (1..20).map(|k| points.estimate(|x: &[f64]| x[0] * f64::from(k)).unwrap()).collect::<Vec<_>>())
    };
    let backends = cpu_backends();
    assert!(backends.iter().all(|backend| results(backend) == results(&backends[0])));
}

/// macOS gives thread-locals 16 bytes of alignment. An ELF file's program headers say how much they ask for.
#[test]
fn no_thread_local_needs_more_alignment_than_macos_gives() {
    const THREAD_LOCALS: u32 = 7;
    let file = std::fs::read(std::env::current_exe().unwrap()).unwrap();
    let word = |at: usize| bytemuck::pod_read_unaligned::<u64>(&file[at..at + 8]) as usize;
    let mut headers = (0..word(56) % (1 << 16)).map(|index| word(32) + 56 * index);
    assert!(word(headers.find(|&header| word(header) as u32 == THREAD_LOCALS).unwrap() + 48) <= 16);
}
