//! Single draws, a stream for each particle, and parameters per element, against `rand_distr` with `SmallRng`.

mod common;

use std::hint::black_box;

use common::timing::{interleave, median, speed_ratio};
use leapstream::{Exponential, Gamma, Generator, ItemStream, Normal, Poisson, Result, Sample, Uniform};

const ELEMENTS: usize = 1 << 14;

/// Prints the nanoseconds for each of an element's `parts`.
fn row<T: Sample>(name: &str, parts: usize, mut own: impl FnMut(&mut [T]), mut peer: rand_peer::Filler<f64>) {
    if !common::is_selected(name) {
        return;
    }
    let (mut ours, mut theirs) = (vec![T::zeroed(); ELEMENTS], vec![0.0; ELEMENTS]);
    let seconds = interleave(&mut [&mut || own(black_box(&mut ours)), &mut || peer(black_box(&mut theirs))]);
    let [own, peer] =
        [0, 1].map(|side| median(seconds[side].iter().copied()) * 1e9 / (ELEMENTS * parts) as f64);
    println!("| {name} | {own:.1} | {peer:.1} | {:.2}× |", speed_ratio(&seconds[0], &seconds[1]));
}

fn follow(mut particle: ItemStream, absorption: f64) -> Result<f64> {
    let (mut place, mut heading) = (0.0, 1.0);
    loop {
        place += heading * particle.sample::<f64>(Exponential::standard())?;
        if particle.sample::<f64>(Uniform::standard())? < absorption {
            return Ok(place);
        }
        heading += particle.sample::<f64>(Normal::standard())?;
    }
}

fn spread(low: f64, high: f64) -> Vec<f64> {
    common::stream(&Generator::PCG64).take(Uniform::new(low, high).unwrap(), ELEMENTS).unwrap()
}

fn main() {
    println!("| work | leapstream, ns | rand, ns | ratio |\n|---|--:|--:|--:|");
    for generator in [Generator::PHILOX4X32, Generator::ARS5] {
        let (mut stream, terms) = (common::stream(&generator), black_box(16));
        let stored = |out: &mut [f64]| {
            let normals = stream.samples(Normal::standard()).unwrap();
            out.iter_mut().zip(normals).for_each(|(slot, normal)| *slot = normal);
        };
        row(
            &format!("an f64 normal from the iterator, stored, {generator}"),
            1,
            stored,
            rand_peer::normal_f64(),
        );
        let sums = |out: &mut [f64]| {
            let mut normals = stream.samples::<f64>(Normal::standard()).unwrap();
            out.fill_with(|| normals.by_ref().take(terms).sum());
        };
        row(
            &format!("an f64 normal from the iterator, summed, {generator}"),
            terms,
            sums,
            rand_peer::sums_of_normals(terms),
        );
        for steps in [3, 10, 100] {
            let (absorption, mut numbers) = (1.0 / steps as f64, 0..);
            let mut next = || follow(stream.item(numbers.next().unwrap(), 0)?, absorption);
            let name = format!("a step of a particle that lives for {steps}, {generator}");
            row(&name, steps, |out| out.fill_with(|| next().unwrap()), rand_peer::particles(absorption));
        }
        for (low, high) in [(0.1, 10.0), (0.1, 50.0), (10.0, 1000.0)] {
            let means = spread(low, high);
            let own = |out: &mut [i64]| stream.fill_each(Poisson::each(&means), out).unwrap();
            row(
                &format!("poisson, each with a mean from {low} to {high}, {generator}"),
                1,
                own,
                rand_peer::poisson_each(means.clone()),
            );
        }
        for (low, high) in [(1.0, 10.0), (0.1, 5.0)] {
            let shapes = spread(low, high);
            let own = |out: &mut [f64]| stream.fill_each(Gamma::each(&shapes, 1.0), out).unwrap();
            row(
                &format!("gamma, each with a shape from {low} to {high}, {generator}"),
                1,
                own,
                rand_peer::gamma_each(shapes.clone()),
            );
        }
        let (means, mut item) = (spread(0.1, 50.0), stream.item(0, 0).unwrap());
        let own = |out: &mut [i64]| {
            out.iter_mut()
                .zip(&means)
                .for_each(|(count, &mean)| *count = item.sample(Poisson::new(mean).unwrap()).unwrap());
        };
        row(
            &format!("an item's poisson, with a mean from 0.1 to 50, {generator}"),
            1,
            own,
            rand_peer::poisson_each(means.clone()),
        );
    }

    if common::is_selected("streams") {
        println!("\n| generator | split, µs | child, µs |\n|---|--:|--:|");
        for generator in [Generator::PHILOX4X32, Generator::PCG64, Generator::MINSTD, Generator::MRG32K3A] {
            let root = common::stream(&generator);
            let seconds = interleave(&mut [&mut || drop(black_box(root.split(999))), &mut || {
                drop(black_box(root.child(99)))
            }]);
            let [split, child] = [0, 1].map(|side| median(seconds[side].iter().copied()) * 1e6);
            println!("| {generator} | {split:.2} | {child:.2} |");
        }
    }
}
