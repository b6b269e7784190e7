//! Sorting, and finding repeats, for values that should be spread evenly. Any others are only slower.

use bytemuck::Pod;

use crate::generator::GOLDEN_FRACTION;
use crate::memory::room;

/// A bucket of about so many values is sorted within the second cache.
const BUCKET: usize = 1 << 13;
const FEW: usize = 48;

/// Values that can be gone through more than once, a run at a time.
pub trait Runs<T> {
    fn count(&self) -> usize;
    fn visit(&self, visit: impl FnMut(&[T]));
}

impl<T> Runs<T> for [T] {
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn visit(&self, mut visit: impl FnMut(&[T])) {
        visit(self);
    }
}

/// The values, which are below 2^`bits`, in order.
#[inline(always)]
pub fn sorted<T: Pod + Ord + Into<u64>>(values: &(impl Runs<T> + ?Sized), bits: u32) -> Vec<T> {
    let bucket_bits = (values.count() / BUCKET).max(1).ilog2().min(bits);
    let (mut out, mut ends, mut bins, mut spare) = (room(values.count()), Vec::new(), Vec::new(), Vec::new());
    deal(values, bits - bucket_bits, bucket_bits, &mut ends, &mut out);
    let mut start = 0;
    for end in ends {
        let bucket = &mut out[std::mem::replace(&mut start, end) as usize..end as usize];
        let bin_bits = bucket.len().max(1).ilog2().min(bits - bucket_bits);
        spare.resize(spare.len().max(bucket.len()), T::zeroed());
        let nearly = &mut spare[..bucket.len()];
        if bucket.len() < FEW
            || deal(&*bucket, bits - bucket_bits - bin_bits, bin_bits, &mut bins, nearly) > FEW
        {
            bucket.sort_unstable();
        } else {
            finish_sorting(nearly, bucket);
        }
    }
    out
}

/// Copies the values in the order of one run of their bits. It leaves where each part ends, and gives the largest's length.
#[inline(always)]
fn deal<T: Copy + Into<u64>>(
    values: &(impl Runs<T> + ?Sized),
    shift: u32,
    width: u32,
    ends: &mut Vec<u32>,
    out: &mut [T],
) -> usize {
    ends.clear();
    ends.resize(1 << width, 0);
    let (ends, last) = (&mut ends[..], (1 << width) - 1);
    let part_of = |value: T| value.into().wrapping_shr(shift) as usize & last;
    values.visit(
        #[inline(always)]
        |run| run.iter().for_each(|&value| ends[part_of(value)] += 1),
    );
    let (largest, mut total) = (ends.iter().copied().fold(0, u32::max), 0);
    for end in &mut *ends {
        total += std::mem::replace(end, total);
    }
    values.visit(
        #[inline(always)]
        |run| {
            for &value in run {
                let end = &mut ends[part_of(value)];
                out[*end as usize] = value;
                *end += 1;
            }
        },
    );
    largest as usize
}

/// The three largest so far are carried along without a branch, so few values have to be moved back.
#[inline(always)]
fn finish_sorting<T: Copy + Ord>(nearly: &[T], out: &mut [T]) {
    let mut carried = [nearly[0], nearly[1], nearly[2]];
    carried.sort_unstable();
    let [mut low, mut middle, mut high] = carried;
    for (done, &value) in nearly[3..].iter().enumerate() {
        let (least, mut place) = (low.min(value), done);
        (low, middle, high) = (low.max(value).min(middle), middle.max(value).min(high), high.max(value));
        while place > 0 && out[place - 1] > least {
            out[place] = out[place - 1];
            place -= 1;
        }
        out[place] = least;
    }
    out[nearly.len() - 3..].copy_from_slice(&[low, middle, high]);
}

/// A set that may hold too much: Bloom's filter, with all of a key's bits in one word.
pub struct Filter {
    words: Vec<u64>,
    shift: u32,
}

impl Filter {
    pub fn with_bits(bits: usize) -> Self {
        let words = (bits / 64).next_power_of_two().max(2);
        Self { words: room(words), shift: 64 - words.ilog2() }
    }

    #[inline(always)]
    fn place(&self, key: u64) -> (usize, u64) {
        let hash = key.wrapping_mul(GOLDEN_FRACTION);
        (
            (hash >> self.shift) as usize,
            1 << (hash >> 24 & 63) | 1 << (hash >> 30 & 63) | 1 << (hash >> 36 & 63),
        )
    }

    #[inline(always)]
    pub fn may_have(&self, key: u64) -> bool {
        let (word, bits) = self.place(key);
        self.words[word] & bits == bits
    }

    /// Whether it may have had the key already.
    #[inline(always)]
    pub fn insert(&mut self, key: u64) -> bool {
        let (word, bits) = self.place(key);
        let before = self.words[word];
        self.words[word] = before | bits;
        before & bits == bits
    }
}

/// A filter that has every key that comes more than once, and about one in 50 of the others.
#[inline(always)]
pub fn repeated_keys<T>(values: &[T], key: impl Fn(&T) -> u64) -> Filter {
    let (mut seen, mut again, mut were_seen) =
        (Filter::with_bits(8 * values.len()), Vec::new(), [false; 256]);
    for run in values.chunks(were_seen.len()) {
        // Nothing here waits for an answer, so many misses of the cache are under way at once.
        for (was_seen, value) in were_seen.iter_mut().zip(run) {
            *was_seen = seen.insert(key(value));
        }
        again
            .extend(run.iter().zip(were_seen).filter(|&(_, was_seen)| was_seen).map(|(value, _)| key(value)));
    }
    let mut repeated = Filter::with_bits(32 * again.len());
    again.into_iter().for_each(|key| _ = repeated.insert(key));
    repeated
}

/// How many values equal an earlier one.
#[inline(always)]
pub fn repeats<T: Copy + Ord + Into<u64>>(values: &[T]) -> u64 {
    let (repeated, mut suspects) = (repeated_keys(values, |&value| value.into()), Vec::new());
    for &value in values {
        if repeated.may_have(value.into()) {
            suspects.push(value);
        }
    }
    suspects.sort_unstable();
    suspects.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generator::hashed_word;

    #[test]
    fn both_agree_with_the_standard_sort_however_the_values_are_spread() {
        for count in [0, 1, 47, 48, 1000, 4096, 50_001] {
            for (bits, used) in [(64, 64), (63, 63), (32, 32), (14, 14), (3, 3), (40, 12), (20, 1)] {
                let values: Vec<u64> = (0..count).map(|index| hashed_word(7, index) >> (64 - used)).collect();
                let mut expected = values.clone();
                expected.sort();
                assert!(sorted(&values[..], bits) == expected, "{count} of {used} in {bits} bits");
                expected.dedup();
                assert_eq!(repeats(&values), count - expected.len() as u64);
            }
        }
    }
}
