//! Seeds, states and stream numbers.

use std::collections::HashSet;

use leapstream::{Bits, Error, Generator, Overrun, Raw, Stream};

use crate::support::*;
use crate::sweep::sweep;

#[test]
fn seeds_give_distinct_live_streams_or_an_error() {
    for generator in presets() {
        let mut seen = HashSet::new();
        for seed in [0, 1, 3, (1 << 31) + 1, (1 << 32) + 1, (1 << 40) + 1, (1 << 48) + 1, u64::MAX] {
            match Stream::new(generator.clone(), seed) {
                Ok(mut stream) => {
                    let outputs: Vec<u64> = stream.take(Raw, 16).unwrap();
                    assert!(outputs.iter().collect::<HashSet<_>>().len() > 8, "{generator} {seed}");
                    assert!(seen.insert(outputs), "{generator} aliases seed {seed}");
                }
                Err(error) => assert!(matches!(error, Error::InvalidSeed(_)), "{error}"),
            }
        }
        assert!(seen.len() >= 2);
        assert!(Stream::new(generator.clone(), generator.random_seed().unwrap()).is_ok());
    }
}

#[test]
fn dead_or_oversized_states_are_refused() {
    let mut only_unused_bits = vec![0; 624];
    only_unused_bits[0] = 0x7FFF_FFFF;
    let states = [
        (Generator::MRG32K3A, vec![0, 0, 0, 1, 1, 1]),
        (Generator::MRG32K3A, vec![1, 1, 1, 0, 0, 0]),
        (Generator::MRG32K3A, vec![4_294_967_087, 1, 1, 1, 1, 1]),
        (Generator::MRG32K3A, vec![1, 1, 1, 4_294_944_443, 1, 1]),
        (Generator::MT19937, only_unused_bits),
        (Generator::MT19937, vec![1 << 32; 624]),
        (Generator::MT19937, vec![625; 625]),
        (Generator::MINSTD, vec![0]),
        (Generator::MINSTD, vec![(1 << 31) - 1]),
        (Generator::RANDU, vec![2]),
        (Generator::PHILOX4X32, vec![1 << 32; 6]),
    ];
    let empty = generators().into_iter().map(|generator| (generator, vec![]));
    for (generator, state) in states.into_iter().chain(empty) {
        assert!(
            matches!(Stream::from_state(generator.clone(), &state), Err(Error::InvalidState(_))),
            "{generator}"
        );
    }
}

/// Each count is binomial(1000, ½), so 6σ is 95; a fair source passes all but once in 10^5.
#[test]
fn neighbouring_seeds_and_streams_are_balanced() {
    let generators = [
        Generator::PHILOX4X32,
        Generator::ARS5,
        Generator::MT19937,
        Generator::MRG32K3A,
        Generator::PCG64,
        Generator::PCG32,
        Generator::MT19937_64,
        Generator::MT19937_PYTHON,
    ];
    for generator in sweep(generators, 4) {
        let by_seed = (0..1000).map(|seed| Stream::new(generator.clone(), seed).unwrap());
        let by_stream =
            std::iter::successors(Some(seeded(&generator)), |stream| stream.split(1).ok()).take(1000);
        for streams in [by_seed.collect::<Vec<_>>(), by_stream.collect()] {
            let words: Vec<Vec<u32>> =
                streams.into_iter().map(|mut stream| stream.take(Bits, 8).unwrap()).collect();
            for (output, bit) in (0..8).flat_map(|output| (0..32).map(move |bit| (output, bit))) {
                let ones = words.iter().filter(|words| words[output] >> bit & 1 == 1).count();
                assert!(
                    ones.abs_diff(500) < 95,
                    "{generator}: output {output} has bit {bit} set {ones} times"
                );
            }
        }
    }
}

#[test]
fn power_of_two_streams_do_not_share_low_bits() {
    let low_bytes = |mut stream: Stream| {
        stream.take::<u32>(Raw, 64).unwrap().iter().map(|&x| x as u8).collect::<Vec<_>>()
    };
    for generator in [Generator::NR32, Generator::RANDU] {
        let distinct: HashSet<_> =
            (0..16).map(|number| low_bytes(seeded(&generator).split(number).unwrap())).collect();
        assert_eq!(distinct.len(), 16, "{generator}");
    }
}

#[test]
fn a_short_generator_says_that_it_cannot_hold_a_stream() {
    let stream = seeded(&Generator::MINSTD);
    assert!(stream.split(1655).is_ok());
    assert!(matches!(stream.split(1656), Err(Error::NoSuchStream(_))));
    assert!(stream.split(1000).unwrap().split(1000).is_err());
    assert!(stream.substream(1).is_err());
    assert!(seeded(&Generator::MRG32K3A).substream(1 << 51).is_err());
    assert!(seeded(&Generator::PHILOX4X32).split(u64::MAX).is_ok());
    assert_eq!(stream.overrun::<u32>(Raw, 1_296_111), Ok(None));
    assert_eq!(stream.overrun::<u32>(Raw, 1_296_112), Ok(Some(Overrun::NextStream)));
}

#[test]
fn sequential_generators_say_so() {
    for generator in generators().into_iter().filter(|generator| !generator.can_jump()) {
        let mut stream = seeded(&generator);
        assert!(stream.split(1).unwrap_err().to_string().contains("sequential"));
        assert!(stream.jump(1_000_000_001).unwrap_err().to_string().contains("10^9"));
        assert_eq!(stream, seeded(&generator));
    }
}

#[test]
fn a_stream_that_has_died_still_restores() {
    for (generator, seed) in [("lcg:a=2,m=16", 1), ("midsquare:digits=4", 5197)] {
        let mut stream = Stream::new(generator.parse().unwrap(), seed).unwrap();
        stream.jump(50).unwrap();
        assert_eq!(Stream::from_state(stream.generator().clone(), &stream.state()).unwrap().state(), [0]);
    }
}
