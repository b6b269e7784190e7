//! Particles that cross a slab, and take each step together. Their random numbers then come in lanes.
//!
//! The model is that of `particles_in_slab.rs`. Here each step has its own draws, so a particle's numbers depend only on
//! its own number and the step, and not on which others are still alive or how they are grouped.

use leapstream::{Exponential, Generator, Result, Stream, Uniform};

const PARTICLES: u64 = 1_000_000;
/// In mean free paths.
const THICKNESS: f64 = 3.0;
const ABSORPTION: f64 = 0.1;

/// How many of these particles get through.
fn follow(stream: &Stream, mut numbers: Vec<u64>) -> Result<usize> {
    let count = numbers.len();
    let (mut depths, mut directions) = (vec![0.0; count], vec![1.0; count]);
    let (mut flights, mut chances) = (vec![0.0f64; count], vec![[0.0f64; 2]; count]);
    let (mut through, mut step) = (0, 0);
    while !numbers.is_empty() {
        let alive = numbers.len();
        stream.fill_items(Exponential::standard(), &numbers, step, &mut flights[..alive])?;
        stream.fill_items(Uniform::standard(), &numbers, step, chances[..alive].as_flattened_mut())?;
        // The survivors move to the front. No branch depends on chance, since it would be mispredicted.
        let mut kept = 0;
        for index in 0..alive {
            let (depth, [fate, turn]) = (depths[index] + directions[index] * flights[index], chances[index]);
            (numbers[kept], depths[kept], directions[kept]) = (numbers[index], depth, (0.5 - turn).signum());
            through += usize::from(depth > THICKNESS);
            kept += usize::from((0.0..=THICKNESS).contains(&depth) & (fate >= ABSORPTION));
        }
        numbers.truncate(kept);
        step += 1;
    }
    Ok(through)
}

fn main() -> Result<()> {
    let stream = Stream::new(Generator::ARS5, 1)?;
    // A few thousand particles at a time keep the arrays in the cache.
    let in_groups_of = |size: u64| -> Result<usize> {
        let group = |first: u64| (first..PARTICLES.min(first + size)).collect();
        (0..PARTICLES).step_by(size as usize).map(|first| follow(&stream, group(first))).sum()
    };
    let count = in_groups_of(4096)?;
    assert_eq!(count, in_groups_of(999)?);

    let through = count as f64 / PARTICLES as f64;
    let error = (through * (1.0 - through) / PARTICLES as f64).sqrt();
    let k = ABSORPTION.sqrt();
    let exact = 1.0 / ((k * THICKNESS).cosh() + (k + 1.0 / k) / 2.0 * (k * THICKNESS).sinh());
    println!("transmission {through:.4} ± {error:.4}, exact {exact:.4}; the same in groups of 4,096 and 999");
    assert!((through - exact).abs() < 4.0 * error);
    Ok(())
}
