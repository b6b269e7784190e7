//! One distribution's draws within an item's stream, and their definition.

use crate::distribution::Transform;
use crate::distribution::inputs::{Inputs, Share};
use crate::distribution::sample::Sample;
use crate::generator::ars5::Ars5;
use crate::generator::counter::{CipherName, Counter};
use crate::generator::item::{Item, lap_bits};
use crate::generator::philox::Philox;
use crate::simd::BulkEngine;

/// Which of an item's sequences a distribution draws from.
#[derive(Clone, Copy)]
pub struct Sequence {
    pub tag: u64,
    pub share: Share,
}

/// Where a draw of a sequence starts. It is the same for all the items of a stream.
#[derive(Clone, Copy)]
pub struct Start {
    pub key: u64,
    pub word: u64,
}

impl Sequence {
    #[inline(always)]
    pub fn of<T: 'static>(transform: &dyn Transform<T>) -> Self {
        Self { tag: transform.tag(), share: transform.share() }
    }

    /// That of the draw which gives this sample.
    pub fn start(self, item: Item, sample: u64) -> Start {
        let (words, bits) = (self.share.words(), lap_bits(self.share.words()));
        let word = ((sample % (1 << bits)) >> (self.share.samples - 1)) * words as u64;
        Start { key: item.key_for(self.tag, words, sample >> bits), word }
    }
}

impl Start {
    /// The outputs that count as used before it, by which retries are keyed.
    pub fn position(self, item: Item) -> u64 {
        item.position().wrapping_add(self.word)
    }

    /// Lends `work` an engine that stands there.
    #[inline(always)]
    pub fn with_engine(self, item: Item, work: impl FnOnce(&mut dyn BulkEngine)) {
        let counter = item.counter((self.word / 4) as u32);
        let engine: &mut dyn BulkEngine = match item.cipher {
            CipherName::Philox => &mut Counter::<Philox>::at(self.key, counter),
            CipherName::Ars5 => &mut Counter::<Ars5>::at(self.key, counter),
        };
        (0..self.word % 4).for_each(|_| _ = engine.next_output());
        work(engine);
    }

    /// The definition of the samples of a whole number of draws from there.
    pub fn draw<T: Sample>(self, item: Item, transform: &dyn Transform<T>, samples: &mut [T]) {
        self.with_engine(item, |engine| {
            transform.draw(&mut Inputs::new(engine, self.position(item)), samples)
        });
    }
}
