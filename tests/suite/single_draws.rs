//! The iterator of single draws.

use leapstream::{Error, Generator, Normal, with_sample_type};

use crate::support::*;
use crate::sweep::sweep;

#[test]
fn the_iterator_yields_a_fill_and_leaves_the_stream_after_it() {
    for (origin, draw) in sweep(every_case(), 7) {
        let (mut filled, mut iterated) = (origin.clone(), origin);
        // These end inside pairs, and before, at and after the end of a buffer.
        for count in [0, 1, 15, 16, 17, 80, 2501] {
            let found = with_sample_type!(draw.dtype, T => {
                let samples: Vec<T> = iterated.samples(&draw.distribution).unwrap().take(count).collect();
                bytemuck::cast_slice(&samples).to_vec()
            });
            assert_same(&found, &draw.bytes(&mut filled, count), (&filled, &draw, count));
            assert_eq!(iterated, filled, "{draw:?} {count}");
        }
    }
}

#[test]
fn a_bad_request_is_refused_before_the_first_draw() {
    let mut stream = seeded(&Generator::PHILOX4X32);
    let refusal = stream.samples::<f32>(Normal::new(1e300, 1.0).unwrap()).err();
    assert!(matches!(refusal, Some(Error::InvalidParameter(_))));
}
