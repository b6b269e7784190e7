//! Single draws, a stream for each particle, and parameters per element, against `rand_distr` with `SmallRng`.

mod common;

use std::hint::black_box;

use common::timing::{interleave, median, speed_ratio};
use leapstream::{
    Distribution, Exponential, Gamma, Generator, ItemStream, Normal, NormalZiggurat, Poisson, Result, Sample,
    Stream, Uniform,
};

const ELEMENTS: usize = 1 << 14;
/// The particles that start together. Their arrays stay in the cache.
const FLOCK: usize = 1 << 12;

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

/// The same walk for a particle at each place of `ends`, numbered from `first`. They take their steps together.
fn follow_all(stream: &Stream, first: u64, absorption: f64, ends: &mut [f64]) -> Result<()> {
    let (mut alive, mut numbers) =
        (ends.len(), std::array::from_fn::<_, FLOCK, _>(|index| first + index as u64));
    let (mut places, mut headings) = ([0.0; FLOCK], [1.0; FLOCK]);
    let [mut flights, mut chances, mut turns] = [[0.0; FLOCK]; 3];
    for step in 0.. {
        stream.fill_items(Exponential::standard(), &numbers[..alive], step, &mut flights[..alive])?;
        stream.fill_items(Uniform::standard(), &numbers[..alive], step, &mut chances[..alive])?;
        let mut kept = 0;
        for index in 0..alive {
            let (number, heading) = (numbers[index], headings[index] + turns[index]);
            let place = places[index] + heading * flights[index];
            ends[(number - first) as usize] = place;
            (numbers[kept], places[kept], headings[kept]) = (number, place, heading);
            kept += usize::from(chances[index] >= absorption);
        }
        if kept == 0 {
            break;
        }
        alive = kept;
        stream.fill_items(Normal::standard(), &numbers[..alive], step, &mut turns[..alive])?;
    }
    Ok(())
}

/// Prints the rate of three samples for each item, as a share of a plain fill's.
fn share_of_fill<T: Sample>(generator: &Generator, name: &str, distribution: impl Distribution<T>) {
    let (mut stream, items) = (common::stream(generator), common::stream(generator));
    let [mut own, mut plain] = [0; 2].map(|_| vec![T::zeroed(); 3 * ELEMENTS]);
    let seconds = interleave(&mut [
        &mut || items.fill_items(&distribution, 0..ELEMENTS as u64, 1, black_box(&mut own)).unwrap(),
        &mut || stream.fill(&distribution, black_box(&mut plain)).unwrap(),
    ]);
    let [own, plain] = [0, 1].map(|side| median(seconds[side].iter().copied()) * 1e9 / (3 * ELEMENTS) as f64);
    let ratio = speed_ratio(&seconds[0], &seconds[1]);
    println!("| {name} {}, {generator} | {own:.2} | {plain:.2} | {ratio:.2}× |", T::DTYPE);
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
            let mut firsts = (0..).step_by(FLOCK);
            let together = |ends: &mut [f64]| {
                for (ends, first) in ends.chunks_mut(FLOCK).zip(&mut firsts) {
                    follow_all(&stream, first, absorption, ends).unwrap();
                }
            };
            let name = format!("a step in arrays of particles that live for {steps}, {generator}");
            row(&name, steps, together, rand_peer::particles(absorption));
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

    if common::is_selected("items") {
        println!("\n| three for each item | fill_items, ns | fill, ns | ratio |\n|---|--:|--:|--:|");
        for generator in &[Generator::PHILOX4X32, Generator::ARS5] {
            share_of_fill::<f32>(generator, "normal", Normal::standard());
            share_of_fill::<f64>(generator, "normal", Normal::standard());
            share_of_fill::<f64>(generator, "normal-ziggurat", NormalZiggurat::standard());
            share_of_fill::<f64>(generator, "gamma", Gamma::new(2.0, 1.0).unwrap());
        }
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
