//! `rand` and `rand_distr` on these streams.

use leapstream::{Bits, StreamRng};
use rand::{Rng, RngExt, SeedableRng};

use crate::support::*;

#[test]
fn the_generator_hands_out_the_streams_words() {
    for generator in generators() {
        let words: Vec<u32> = reference(&seeded(&generator)).take(Bits, 3000).unwrap();
        let mut rng = StreamRng::new(seeded(&generator));
        let mut bytes = vec![0; 4 * 1022 - 1];
        assert_eq!(rng.next_u32(), words[0]);
        rng.fill_bytes(&mut bytes);
        assert_eq!(bytes, bytemuck::cast_slice::<u32, u8>(&words[1..])[..bytes.len()]);
        assert_eq!(rng.next_u64(), u64::from(words[1023]) | u64::from(words[1024]) << 32);
        assert!(words[1025..].iter().all(|&word| word == rng.next_u32()));
    }
}

#[test]
fn rand_distr_samples_from_it() {
    let mut rng = StreamRng::seed_from_u64(43);
    assert_eq!(rng.next_u32(), 528199404, "Random123's first output for key 43");
    let chi_squared = rand_distr::ChiSquared::new(3.0).unwrap();
    let mean = (0..100_000).map(|_| rng.sample(chi_squared)).sum::<f64>() / 1e5;
    assert!((mean - 3.0).abs() < 0.04, "five standard errors from 3: {mean}");
}

#[test]
fn it_can_be_saved_or_turned_back_after_any_word() {
    for generator in generators() {
        let (mut rng, mut filled) = (StreamRng::new(seeded(&generator)), seeded(&generator));
        for count in [0, 1, 2, 1021, 1, 3000] {
            let words: Vec<u32> = filled.take(Bits, count).unwrap();
            assert!(words.iter().all(|&word| word == rng.next_u32()), "{generator} {count}");
            assert_eq!(rng.clone().into_stream(), filled);
            if count != 1021 {
                rng = serde_json::from_str(&serde_json::to_string(&rng).unwrap()).unwrap();
            }
        }
    }
}
