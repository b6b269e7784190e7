//! Sampling without replacement.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use num_traits::Float;

use crate::distribution::bits::Bits;
use crate::distribution::categorical::expect_weights;
use crate::distribution::expect_pseudo_random;
use crate::distribution::exponential::Exponential;
use crate::distribution::inputs::{Input, Share};
use crate::distribution::int::Int;
use crate::distribution::resolution::{self, Detail};
use crate::error::{Result, ensure};
use crate::generator::GOLDEN_FRACTION;
use crate::memory;
use crate::stream::Stream;
use crate::stream::backend::pieces::PIECE_DRAWS;

/// A whole list of the population is quicker than a map while it is at most this many times the sample.
const LEAST_SPARSE: usize = 4;

/// The keys are random already, so one product is hash enough.
#[derive(Default)]
struct Scrambler(u64);

impl Hasher for Scrambler {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_usize(byte.into()));
    }

    fn write_usize(&mut self, key: usize) {
        self.0 = (self.0 ^ key as u64).wrapping_mul(GOLDEN_FRACTION);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Tells most keys that come only once from the others, in much less memory than a map takes. It has two bits for each
/// hash: for whether that has been seen, and seen again.
struct Repeats(Vec<u8>);

impl Repeats {
    fn among(keys: usize, purpose: &str) -> Result<Self> {
        memory::zeroed(keys.saturating_mul(4).max(1), purpose).map(Self)
    }

    /// A key's byte, and its bit for having been seen.
    fn place_of(&self, key: u64) -> (usize, u8) {
        let place = u128::from(key.wrapping_mul(GOLDEN_FRACTION)) * self.0.len() as u128;
        ((place >> 64) as usize, 1 << (place as u64 >> 62))
    }

    /// Whether its hash has come before.
    fn note(&mut self, key: u64) -> bool {
        let (byte, bit) = self.place_of(key);
        let seen = self.0[byte] & bit;
        self.0[byte] |= bit | seen << 4;
        seen != 0
    }

    fn may_repeat(&self, key: u64) -> bool {
        let (byte, bit) = self.place_of(key);
        self.0[byte] & bit << 4 != 0
    }
}

impl Stream {
    /// `count` different indices below `population`, in random order, each arrangement exactly as likely.
    /// Each takes two words, and a smaller count gives the first of the same indices.
    ///
    /// Time and memory go with `count`, however large the population.
    ///
    /// ```
    /// use leapstream::{Generator, Stream};
    ///
    /// let hand = Stream::new(Generator::PHILOX4X32, 1)?.choose(52, 5)?;
    /// assert!(hand.len() == 5 && !hand[1..].contains(&hand[0]));
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn choose(&mut self, population: usize, count: usize) -> Result<Vec<usize>> {
        let format = self.format();
        ensure!(
            count <= population,
            InvalidParameter,
            "cannot choose {count} different items from {population}"
        );
        expect_pseudo_random(&format, "choosing", "rejection")?;
        resolution::check(Detail::Values(population as u128), Input::Words, &format)?;
        let positions = Share::single(Input::Words, 2).positions(&format, self.position as u64);
        // Places past this list hold their own index, unless the map says otherwise.
        let listed = if population / LEAST_SPARSE <= count { population } else { count };
        let purpose = "the items to choose from";
        let (mut items, mut filter) = (
            memory::reserved(listed, purpose)?,
            Repeats::among(if listed == population { 0 } else { count }, purpose)?,
        );
        // The first steps of Fisher and Yates's shuffle: each place is swapped with itself or a later one.
        let mut stream = self.clone();
        let mut others = stream.take::<u64>(Bits, count)?;
        for (other, place) in others.iter_mut().zip(0..) {
            *other = place + Int::one_below(population as u64 - place, 64, *other, positions.of(place));
        }
        let room = others.iter().filter(|&&other| other >= listed as u64 && filter.note(other)).count();
        let mut moved = HashMap::with_hasher(BuildHasherDefault::<Scrambler>::default());
        moved.try_reserve(2 * room).map_err(|_| memory::shortage::<[usize; 2]>(2 * room, purpose))?;
        items.extend(0..listed);
        for (place, other) in others.into_iter().map(|other| other as usize).enumerate() {
            if other < listed {
                items.swap(place, other);
            } else if filter.may_repeat(other as u64) {
                items[place] = moved.insert(other, items[place]).unwrap_or(other);
            } else {
                items[place] = other;
            }
        }
        *self = stream;
        items.truncate(count);
        Ok(items)
    }

    /// `count` different indices of `weights`, as if drawn one after another, each time with a chance in
    /// proportion to its weight among those left. A weight of 0 is never chosen.
    ///
    /// Each weight takes one uniform, whatever the count.
    ///
    /// ```
    /// use leapstream::{Generator, Stream};
    ///
    /// let chosen = Stream::new(Generator::PHILOX4X32, 1)?.choose_weighted(&[1.0, 0.0, 1e30], 2)?;
    /// assert_eq!(chosen, [2, 0]);
    /// # Ok::<(), leapstream::Error>(())
    /// ```
    pub fn choose_weighted(&mut self, weights: &[f64], count: usize) -> Result<Vec<usize>> {
        expect_weights("choosing", weights)?;
        let positive = weights.iter().filter(|&&weight| weight > 0.0).count();
        ensure!(
            count <= positive,
            InvalidParameter,
            "cannot choose {count} different items when {positive} weights are above 0"
        );
        expect_pseudo_random(&self.format(), "choosing", "sorting")?;
        // Each item arrives after an exponential time with its weight as the rate, and the first are chosen
        // (Efraimidis and Spirakis, 2006).
        let mut arrivals =
            memory::reserved(positive.min(2 * count + PIECE_DRAWS), "the items to choose from")?;
        let (mut moved, mut chosen, mut cutoff) =
            (self.clone(), memory::reserved(count, "the chosen items")?, i64::MAX);
        for (first, weights) in (0..).step_by(PIECE_DRAWS).zip(weights.chunks(PIECE_DRAWS)) {
            let waits: Vec<f64> = moved.take(Exponential::standard(), weights.len())?;
            let candidates =
                (first..).zip(waits.into_iter().zip(weights)).filter(|(_, (_, weight))| **weight > 0.0);
            let times = candidates.map(|(index, (wait, &weight))| (rank_of_ratio(wait, weight), index));
            arrivals.extend(times.filter(|&(time, _)| time < cutoff));
            if arrivals.len() > 2 * count {
                cutoff = arrivals.select_nth_unstable(count).1.0;
                arrivals.truncate(count);
            }
        }
        arrivals.sort_unstable();
        *self = moved;
        chosen.extend(arrivals[..count].iter().map(|&(_, index)| index));
        Ok(chosen)
    }
}

/// A number that rises with wait / weight, even where that would leave the range of `f64`. It is the ratio's
/// bits, with two more for the exponent.
fn rank_of_ratio(wait: f64, weight: f64) -> i64 {
    let (mantissa, exponent, _) = weight.integer_decode();
    ((wait / mantissa as f64).to_bits() >> 2) as i64 - (i64::from(exponent) << 50)
}
