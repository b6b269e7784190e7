//! A stream for each rank and each of its threads. Their means scatter as independent ones do.

use leapstream::{Generator, Normal, Stream};

const RANKS: u64 = 8;
const THREADS: u64 = 8;
const SAMPLES: usize = 10_000;

/// The sum of one thread's normals, scaled to a standard normal.
fn work(mut stream: Stream) -> leapstream::Result<f64> {
    Ok(stream.take::<f64>(Normal::standard(), SAMPLES)?.iter().sum::<f64>() / (SAMPLES as f64).sqrt())
}

fn main() -> leapstream::Result<()> {
    let root = Stream::new(Generator::PHILOX4X32, 1)?;
    let mut results = Vec::new();
    for rank in 0..RANKS {
        let ranks_own = root.child(rank)?;
        for thread in 0..THREADS {
            results.push(work(ranks_own.child(thread)?)?);
        }
    }
    let (count, squares) = (results.len() as f64, results.iter().map(|z| z * z).sum::<f64>());
    println!("chi-square {squares:.1}, with {count} degrees of freedom");
    assert!((squares - count).abs() < 4.0 * (2.0 * count).sqrt());
    results.sort_by(f64::total_cmp);
    assert!(results.windows(2).all(|pair| pair[0] != pair[1]));
    Ok(())
}
