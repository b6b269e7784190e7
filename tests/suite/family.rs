//! The tree of streams, substreams and scramblings.

use std::collections::HashSet;

use leapstream::{Error, Generator, Raw, Stream, Uniform};

use crate::support::*;
use crate::sweep::sweep;

fn children(parent: &Stream, count: u64) -> Vec<Stream> {
    (0..count).map(|k| parent.child(k).unwrap()).collect()
}

fn first_uniform(stream: &Stream) -> f64 {
    stream.clone().take(Uniform::standard(), 1).unwrap()[0]
}

#[test]
fn nested_splits_add_up_but_no_two_children_are_alike() {
    for generator in sweep(jumping_generators(), 4) {
        let Ok(second_root) = seeded(&generator).split(1) else { continue };
        let mut tree = vec![seeded(&generator), second_root];
        for parent in 0..2 + 8 + 32 {
            let born: Vec<Stream> = (0..4).filter_map(|k| tree.get(parent)?.child(k).ok()).collect();
            tree.extend(born);
        }
        let distinct: HashSet<Vec<u64>> = tree.iter().map(Stream::state).collect();
        assert_eq!(distinct.len(), tree.len(), "{generator}");
        for node in &tree {
            assert_eq!(seeded(&generator).split(node.number()).unwrap(), *node, "{generator}");
        }
        if seeded(&generator).split(1 << 63).is_ok() {
            assert_eq!(tree.len(), 2 + 8 + 32 + 128, "{generator}");
        }
    }
    let root = seeded(&Generator::PHILOX4X32);
    assert_eq!(root.split(1).unwrap().split(2).unwrap(), root.split(3).unwrap());
}

#[test]
fn a_child_does_not_depend_on_how_far_its_parent_is() {
    for generator in jumping_generators() {
        let Ok(expected) = seeded(&generator).child(0) else { continue };
        for distance in [1, 1 << 70] {
            let mut parent = seeded(&generator);
            parent.jump(distance).unwrap();
            Draw::normal(&generator).bytes(&mut parent, 1);
            assert_eq!(parent.child(0).unwrap(), expected, "{generator} after {distance}");
        }
    }
}

/// Printed by the Python package of commit 152605e, for `default_rng(43, name, stream=1).spawn(4)[3]`
/// and that one's `spawn(8)[7].spawn(5)[4]`.
#[test]
fn children_are_the_generators_that_python_spawns() {
    for (name, child, great_grandchild) in [
        ("philox4x32", 0.6908835560752554, Some(0.47434073405532806)),
        ("mrg32k3a", 0.6322292386329924, Some(0.7957812802685673)),
        ("mt19937", 0.5202872268161801, Some(0.34455868309778603)),
        ("sobol:dim=2", 0.5490804114378989, Some(0.0896641865838319)),
        ("halton:dim=2", 0.1424594526611154, Some(0.8492088583540978)),
        ("pcg64", 0.3427808685816297, None),
        ("pcg32", 0.4090331282922749, None),
        ("java", 0.7839779301982195, None),
        ("minstd", 0.8365089981055395, None),
    ] {
        let own = seeded(&name.parse().unwrap()).split(1).unwrap().child(3).unwrap();
        assert_eq!(first_uniform(&own), child, "{name}");
        if let Some(expected) = great_grandchild {
            assert_eq!(first_uniform(&own.child(7).unwrap().child(4).unwrap()), expected, "{name}");
        }
    }
}

#[test]
fn a_full_tree_is_an_error() {
    let is_full = |result: leapstream::Result<Stream>| matches!(result, Err(Error::NoSuchStream(_)));
    for generator in [Generator::PHILOX4X32, Generator::PCG64, Generator::sobol(1).unwrap()] {
        let mut node = seeded(&generator).split((1 << 20) - 1).unwrap();
        for room in [(1 << 20) - 1, 4095, 2047] {
            assert!(is_full(node.child(room)) && is_full(node.child(u64::MAX)), "{generator}");
            node = node.child(room - 1).unwrap();
        }
        assert!(is_full(node.child(0)), "{generator}");
    }
    let short = seeded(&Generator::MINSTD);
    assert!(is_full(short.child(127)) && is_full(short.child(126).unwrap().child(0)));
    assert!(is_full(seeded(&Generator::KNUTH_B).child(0)));
    assert!(is_full(Stream::unscrambled(Generator::sobol(1).unwrap()).unwrap().child(0)));
}

#[test]
fn every_tree_modulo_a_power_of_two_fits_within_the_streams() {
    for bits in 3..=36 {
        let origin = Stream::new(Generator::lcg(5, 1, 1 << bits).unwrap(), 0).unwrap();
        let roots = (0..).map_while(|number| origin.split(number).ok().filter(|root| root.child(0).is_ok()));
        let family = |root: Stream| {
            let numbers: Vec<u64> = (0..).map_while(|k| Some(root.child(k).ok()?.number())).collect();
            numbers.into_iter().chain([root.number()])
        };
        let numbers: Vec<u64> = roots.flat_map(family).collect();
        assert_eq!(numbers.iter().collect::<HashSet<_>>().len(), numbers.len(), "{bits}");
        assert!(numbers.into_iter().all(|number| origin.split(number).is_ok()), "{bits}");
    }
}

/// 1,024 random 16-bit numbers have about 1,016 distinct values, and fewer than 990 once in 10^8 times.
#[test]
fn pcg64_grandchildren_do_not_share_low_bits() {
    let child = seeded(&Generator::PCG64).child(0).unwrap();
    let cousins =
        children(&seeded(&Generator::PCG64), 1024).into_iter().map(|parent| parent.child(0).unwrap());
    for relatives in [children(&child, 1024), children(&child.child(0).unwrap(), 1024), cousins.collect()] {
        let low_bits: HashSet<u16> = relatives.iter().map(|stream| stream.state()[1] as u16).collect();
        assert!(low_bits.len() > 990, "{}", low_bits.len());
    }
}

#[test]
fn siblings_modulo_a_power_of_two_do_not_share_the_low_bits_of_their_outputs() {
    let wide = "lcg:a=6364136223846793005,c=1442695040888963407,m=2^64".parse().unwrap();
    for generator in [Generator::NR32, Generator::RANDU, Generator::PCG32, Generator::JAVA, wide] {
        let low_bits = |mut stream: Stream| -> Vec<u64> {
            stream.take::<u64>(Raw, 16).unwrap().iter().map(|output| output % 32).collect()
        };
        let distinct: HashSet<_> = children(&seeded(&generator), 8).into_iter().map(low_bits).collect();
        assert_eq!(distinct.len(), 8, "{generator}");
    }
}

#[test]
fn substreams_stay_within_their_stream() {
    let (origin, half) = (seeded(&Generator::MRG32K3A), 1 << 50);
    let middle = origin.substream(half).unwrap();
    assert_eq!(middle.substream(half - 1), origin.substream(2 * half - 1));
    assert!(matches!(middle.substream(half), Err(Error::NoSuchStream(_))));
    assert!(middle.child(0).unwrap_err().to_string().contains("child first"));
}

#[test]
fn the_last_scrambling_is_not_the_first() {
    for generator in [Generator::sobol(2).unwrap(), Generator::halton(2).unwrap()] {
        let last = seeded(&generator).split(u64::MAX).unwrap();
        assert_ne!(first_uniform(&last), first_uniform(&seeded(&generator)));
        assert_eq!(seeded(&generator).split(5).unwrap().split(u64::MAX - 5).unwrap(), last);
        assert!(last.split(1).is_err());
    }
}

#[test]
fn generators_are_compared_by_what_they_mean() {
    let parsed = |text: &str| text.parse::<Generator>().unwrap();
    for (a, b) in [
        ("sobol:dim=1e3", "sobol:dim=1000"),
        ("halton:dim=3,scramble=affine", "halton:dim=0x3"),
        ("lcg:a=5,m=2^4", "lcg:m=16,c=0,a=5"),
        ("mrg:a=3/-2,m=7", "mrg:a=3/5,m=7"),
        ("fibonacci:p=55,q=24", "fibonacci:p=55,q=24,op=add,bits=32"),
        ("tausworthe:p=31,q=3,bits=12", "tausworthe:p=31,q=3,bits=12,step=12"),
        ("tausworthe:p=31,q=3", "tausworthe:p=31,q=3,step=32"),
        ("bays-durham:of=lcg:a=5,c=1,m=2^10", "bays-durham:k=256,of=lcg:a=5,c=1,m=1024"),
    ] {
        assert_eq!(parsed(a), parsed(b));
        let outputs = |text| Stream::new(parsed(text), 1).unwrap().take::<u64>(Raw, 999).unwrap();
        assert_eq!(outputs(a), outputs(b), "{a}");
    }
    assert_ne!(parsed("halton:dim=3,scramble=permutation"), parsed("halton:dim=3"));
    assert_ne!(parsed("tausworthe:p=31,q=3,bits=12"), parsed("tausworthe:p=31,q=3,bits=12,step=32"));
}
