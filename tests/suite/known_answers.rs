//! Values printed by other libraries.

use leapstream::{Generator, Overrun, Raw, Stream};

use crate::support::*;

#[test]
fn every_cpu_backend_gives_every_known_answer() {
    let rows = include_str!("../data/known_answers.txt")
        .lines()
        .filter(|row| row.contains('|') && !row.starts_with('#'))
        .count();
    for backend in cpu_backends() {
        assert_eq!(check_known_answers(&backend), rows);
    }
}

#[test]
fn every_preset_has_a_known_answer() {
    for generator in presets() {
        assert!(
            include_str!("../data/known_answers.txt").contains(&format!("\n{generator} |")),
            "{generator}"
        );
    }
}

#[test]
fn textbook_periods_bound_a_request() {
    for (generator, seed, period) in [(Generator::lcg(5, 1, 16), 0, 16), (Generator::lcg(7, 0, 31), 19, 15)] {
        let stream = Stream::new(generator.unwrap(), seed).unwrap();
        assert_ne!(stream.overrun::<u32>(Raw, period).unwrap(), Some(Overrun::Period));
        assert_eq!(stream.overrun::<u32>(Raw, period + 1).unwrap(), Some(Overrun::Period));
    }
}

#[test]
fn strides_are_the_documented_ones() {
    let strides = [
        (Generator::PHILOX4X32, 1 << 65, 2),
        (Generator::ARS5, 1 << 65, 2),
        (Generator::MT19937, 1 << 127, 2),
        (Generator::MRG32K3A, 1 << 127, 1),
        (Generator::MINSTD, 1_296_111, 1),
        (Generator::NR32, 2_592_223, 1),
        (Generator::RANDU, 648_055, 1),
        (Generator::JAVA, 2_654_435_769, 1),
    ];
    for (generator, distance, times) in strides {
        let mut jumped = seeded(&generator);
        (0..3 * times).for_each(|_| jumped.jump(distance).unwrap());
        assert_eq!(seeded(&generator).split(3).unwrap().state(), jumped.state(), "{generator}");
    }
}
