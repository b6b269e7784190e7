//! Particles that cross a slab, each with a stream of its own, so that threads never show in the result.
//!
//! In the rod model a particle flies an exponential distance forwards or backwards, and is then absorbed or
//! scattered either way. The chance that it gets through has a closed form (Wing, "An introduction to
//! transport theory", 1962).

use leapstream::{Exponential, Generator, ItemStream, Result, Stream, Uniform};
use rayon::prelude::*;

const PARTICLES: u64 = 1_000_000;
/// In mean free paths.
const THICKNESS: f64 = 3.0;
const ABSORPTION: f64 = 0.1;

/// The length of the particle's track, if it gets through.
fn follow(mut particle: ItemStream) -> Result<Option<f64>> {
    let (mut depth, mut direction, mut track) = (0.0, 1.0, 0.0);
    loop {
        let flight: f64 = particle.sample(Exponential::standard())?;
        (depth, track) = (depth + direction * flight, track + flight);
        if depth > THICKNESS {
            return Ok(Some(track));
        }
        if depth < 0.0 || particle.sample::<f64>(Uniform::standard())? < ABSORPTION {
            return Ok(None);
        }
        direction = if particle.sample::<f64>(Uniform::standard())? < 0.5 { 1.0 } else { -1.0 };
    }
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let stream = Stream::new(Generator::PHILOX4X32, 1)?;
    let run = || {
        (0..PARTICLES)
            .into_par_iter()
            .map(|number| follow(stream.item(number, 0)?))
            .collect::<Result<Vec<_>>>()
    };
    let tracks = rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(run)?;
    assert!(tracks == rayon::ThreadPoolBuilder::new().num_threads(7).build()?.install(run)?);

    let through = tracks.iter().flatten().count() as f64 / PARTICLES as f64;
    let error = (through * (1.0 - through) / PARTICLES as f64).sqrt();
    let k = ABSORPTION.sqrt();
    let exact = 1.0 / ((k * THICKNESS).cosh() + (k + 1.0 / k) / 2.0 * (k * THICKNESS).sinh());
    println!("transmission {through:.4} ± {error:.4}, exact {exact:.4}; the same bits on 1 and 7 threads");
    // python/examples/particles_in_slab.py must get this too.
    let checksum = tracks.iter().flatten().fold(0, |sum: u64, track| sum.wrapping_add(track.to_bits()));
    println!("checksum {checksum:016x}");
    assert!((through - exact).abs() < 4.0 * error);
    Ok(())
}
