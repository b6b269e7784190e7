//! The same generator on both sides, and `rand` with its fastest.

use leapstream::{Binomial, Bits, Exponential, Gamma, Generator, Normal, Poisson, Uniform};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::timing::timer;
use super::{Contest, FILL, Fills, mkl, stream};

fn words(work: &str, generator: &Generator, id: i32, items: usize) -> Fills<u32> {
    Fills::new(work, generator, Bits, items)
        .against("oneMKL UniformBits", mkl::Stream::new(id).map(|peer| peer.bits(0)))
        .against("oneMKL UniformBits32", mkl::Stream::new(id).map(|peer| peer.bits32(0)))
}

fn jumps(generator: &Generator, id: i32) -> Contest {
    let distances = || {
        let mut rng = SmallRng::seed_from_u64(1);
        move || rng.random_range(900_000_000_000_000_000..1_100_000_000_000_000_000i64)
    };
    let (mut own, mut distance) = (stream(generator), distances());
    let mut entrants = vec![("leapstream".into(), timer(move || own.jump(distance() as u128).unwrap()))];
    if let Some(mut peer) = mkl::Stream::new(id) {
        let mut distance = distances();
        entrants.push(("oneMKL".into(), timer(move || peer.jump(distance()))));
    }
    Contest { name: format!("jump by 10^18, {generator}"), items: 1, entrants }
}

/// Gamma, Poisson and binomial from Philox, in each regime. oneMKL's are its exact methods.
fn shaped_contests() -> Vec<Contest> {
    let (philox, peer, mut contests) = (&Generator::PHILOX4X32, || mkl::Stream::new(mkl::PHILOX), Vec::new());
    for shape in [0.5, 2.0] {
        let fills = Fills::new(&format!("gamma({shape}) f64"), philox, Gamma::new(shape, 1.0).unwrap(), FILL);
        let fills = fills.against("oneMKL", peer().map(|peer| peer.gamma_f64(0, shape, 0.0, 1.0)));
        contests.push(fills.against_rand(rand_peer::gamma(shape)));
    }
    for lambda in [9.0, 100.0] {
        let fills =
            Fills::new(&format!("poisson({lambda}) i32"), philox, Poisson::new(lambda).unwrap(), FILL);
        let fills = fills.against("oneMKL", peer().map(|peer| peer.poisson(0, lambda)));
        contests.push(fills.against_rand(rand_peer::poisson(lambda)));
    }
    for (n, p) in [(10, 0.5), (1000, 0.3)] {
        let fills =
            Fills::new(&format!("binomial({n}, {p}) i32"), philox, Binomial::new(n, p).unwrap(), FILL);
        let fills = fills.against("oneMKL", peer().map(|peer| peer.binomial(0, n as i32, p)));
        contests.push(fills.against_rand(rand_peer::binomial(n, p)));
    }
    contests
}

pub fn contests() -> Vec<Contest> {
    let peer = mkl::Stream::new;
    let [ars, philox, twister, mrg] = [
        (Generator::ARS5, mkl::ARS5),
        (Generator::PHILOX4X32, mkl::PHILOX),
        (Generator::MT19937, mkl::MT19937),
        (Generator::MRG32K3A, mkl::MRG32K3A),
    ];
    let mut contests = Vec::new();
    for (generator, id) in [&ars, &philox, &twister] {
        contests.push(words("words", generator, *id, FILL).against_rand(rand_peer::words()));
    }
    for (generator, id) in [&ars, &philox, &twister, &(Generator::MINSTD, mkl::MCG31)] {
        let uniforms = Fills::new("uniform f32", generator, Uniform::standard(), FILL);
        let uniforms = uniforms.against("oneMKL", peer(*id).map(|peer| peer.uniform_f32(0, 0.0, 1.0)));
        contests.push(uniforms.against_rand(rand_peer::uniform_f32()));
    }
    let uniforms = Fills::new("uniform f64", &mrg.0, Uniform::standard(), FILL);
    let uniforms = uniforms.against("oneMKL", peer(mrg.1).map(|peer| peer.uniform_f64(0, 0.0, 1.0)));
    contests.push(uniforms.against_rand(rand_peer::uniform_f64()));
    let uniforms = Fills::new("uniform f64", &Generator::PCG64, Uniform::standard(), FILL);
    contests.push(uniforms.against_rand(rand_peer::pcg64_uniform_f64()));
    for (generator, id) in [&philox, &twister, &mrg] {
        let mut normals = Fills::new("normal f32", generator, Normal::standard(), FILL);
        for (method, name) in (0..).zip(["oneMKL BOXMULLER", "oneMKL BOXMULLER2", "oneMKL ICDF"]) {
            normals = normals.against(name, peer(*id).map(|peer| peer.normal_f32(method, 0.0, 1.0)));
        }
        contests.push(normals.against_rand(rand_peer::normal_f32()));
    }
    for (generator, id) in [&philox, &twister] {
        let waits = Fills::new("exponential f32", generator, Exponential::standard(), FILL);
        let waits = waits.against("oneMKL ICDF", peer(*id).map(|peer| peer.exponential_f32(0, 0.0, 1.0)));
        contests.push(waits.against_rand(rand_peer::exponential_f32()));
    }
    for (generator, id) in [&philox, &twister] {
        let mut normals = Fills::new("normal f64", generator, Normal::standard(), FILL);
        for (method, name) in (1..).zip(["oneMKL BOXMULLER2", "oneMKL ICDF"]) {
            normals = normals.against(name, peer(*id).map(|peer| peer.normal_f64(method, 0.0, 1.0)));
        }
        contests.push(normals.against_rand(rand_peer::normal_f64()));
    }
    contests.extend(shaped_contests());
    contests.push(words("1 GiB of words", &twister.0, twister.1, 1 << 28).contest);
    contests.extend([&twister, &mrg].map(|(generator, id)| jumps(generator, *id)));
    contests
}
