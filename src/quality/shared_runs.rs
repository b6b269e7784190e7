//! Finds runs of values that come twice, in two streams or in one, however far apart.
//!
//! Each window of a few values has a rolling hash. Only windows whose hash is small are kept, and
//! "small" tightens whenever the table fills. The choice depends on the values alone, so both copies
//! of a run keep the same windows, as in Manber's (1994) search for similar files.
//!
//! Among very many streams, few of any one's windows are kept. But where two streams of a generator overlap, one starts within
//! the other. So each stream's first window is then kept too, with every window that equals one.

use std::collections::BTreeMap;

use super::probability::Outcome;
use super::samples::{MOST_PAIRED, Name};
use super::sorting::{Filter, repeated_keys};
use crate::memory::{room, spare_room};
use crate::simd::level::vectorised;

const MOST_WINDOWS: usize = 1 << 21;
/// So many keys stay in the cache while each of their streams is hashed.
const BLOCK: usize = 1 << 15;
const MOST_RECENT: usize = 1 << 26;
const MOST_RUNS: usize = 1 << 16;
/// Windows are so long that a good source has two equal ones once in 2^40 runs.
const CERTAINTY_BITS: f64 = 40.0;
/// The chance that two values are equal is judged from this many.
const SURVEYED_VALUES: usize = 1 << 17;
/// So many equal pairs could be missing from a survey by chance.
const UNSEEN_PAIRS: f64 = 20.0;
/// A run is missed less than once in 10^6 if it can expect to have this many windows kept.
const SURE_WINDOWS: u64 = 14;
/// Odd multipliers, of no further significance.
const BASES: [u64; 2] = [0xD134_2543_DE82_EF95, 0xAF25_1AF3_B0F0_25B5];

/// Values that two streams share, or that one has twice.
#[derive(Clone, Copy)]
pub struct Run {
    /// The stream that has the values first, and the one that has them `offset` rows later.
    pub streams: [usize; 2],
    offset: u64,
    /// The row, in the first of them, at which the earliest known shared window ends.
    first_row: u64,
    /// An estimate of how many windows are shared.
    windows: u64,
}

/// A window's hashes, and the place of its last value among the interleaved ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Kept([u64; 2], u64);

struct Starts {
    filter: Filter,
    /// In order.
    hashes: Vec<u64>,
}

impl Starts {
    fn of(windows: &[[u64; 2]]) -> Self {
        let (mut filter, mut hashes) =
            (Filter::with_bits(32 * windows.len()), Vec::from_iter(windows.iter().map(|both| both[0])));
        hashes.iter().for_each(|&hash| _ = filter.insert(hash));
        hashes.sort_unstable();
        Self { filter, hashes }
    }

    #[inline(always)]
    fn has(&self, hashes: [u64; 2]) -> bool {
        self.filter.may_have(hashes[0]) && self.hashes.binary_search(&hashes[0]).is_ok()
    }
}

pub struct SharedRuns {
    window: usize,
    /// Each stream's two hashes of its last window.
    hashes: Vec<[u64; 2]>,
    /// The last `window` rows, each at its number modulo that.
    recent: Vec<u32>,
    /// The streams' first windows, if there are very many.
    starts: Option<Starts>,
    rows: u64,
    /// One window in 2^`thinning` is kept.
    thinning: u32,
    kept: Vec<Kept>,
    runs: BTreeMap<([usize; 2], u64), Run>,
}

/// How many pairs of keys are equal, and an upper bound on the chance of that.
fn equal_pairs(mut keys: Vec<u32>) -> (f64, f64) {
    keys.sort_unstable();
    let n = keys.len() as f64;
    let counts = || keys.chunk_by(|a, b| a == b).map(|run| run.len() as f64);
    let pairs: f64 = counts().map(|count| count * (count - 1.0) / 2.0).sum();
    let moment = |power: i32| counts().map(|count| (count / n).powi(power)).sum::<f64>();
    let error = 2.0 * ((moment(3) - moment(2).powi(2)).max(0.0) / n).sqrt();
    (pairs, (pairs + UNSEEN_PAIRS) / (n * (n - 1.0) / 2.0) + 4.0 * error)
}

impl SharedRuns {
    /// `keys` are the first rows of at most `total` values.
    pub fn new(keys: &[u32], streams: usize, total: u64) -> Result<Self, String> {
        let are_many = streams > MOST_PAIRED;
        let rows = if are_many { total.min(MOST_RECENT as u64) as usize } else { keys.len() } / streams;
        let surveyed = &keys[..keys.len().min(SURVEYED_VALUES)];
        // A stream can be coarser than the rest.
        let of_stream = |stream: usize| {
            let (pairs, chance) =
                equal_pairs(keys.iter().skip(stream).step_by(streams).take(4096).copied().collect());
            if pairs >= UNSEEN_PAIRS && streams > 1 { chance } else { 0.0 }
        };
        let chance = (0..streams)
            .filter(|_| !are_many)
            .map(of_stream)
            .fold(equal_pairs(surveyed.to_vec()).1, f64::max);
        let window = ((2.0 * (total as f64).log2() + CERTAINTY_BITS) / -chance.log2()).ceil() as usize;
        match window {
            _ if chance >= 1.0 || surveyed.len() < 2 => Err("needs values that differ more".into()),
            _ if window > rows => Err(format!("needs {window} values in each stream")),
            _ => Ok(Self {
                window,
                hashes: vec![[0; 2]; streams],
                recent: room(window * streams),
                starts: are_many.then(|| Starts::of(&[])),
                rows: 0,
                thinning: (keys.len() / MOST_WINDOWS).checked_ilog2().map_or(0, |doublings| doublings + 1),
                kept: spare_room(keys.len().min(MOST_WINDOWS + BLOCK + streams)),
                runs: BTreeMap::new(),
            }),
        }
    }

    fn is_kept(hashes: [u64; 2], thinning: u32) -> bool {
        // The constant keeps a run of zeros from being kept for ever.
        hashes[0] ^ BASES[0] <= u64::MAX >> thinning
    }

    pub fn update(&mut self, mut keys: &[u32]) {
        let (streams, window) = (self.hashes.len(), self.window as u64);
        while !keys.is_empty() {
            // A block ends where the first windows do.
            let most_rows =
                if self.rows < window { (window - self.rows) as usize } else { (BLOCK / streams).max(8) };
            let block = keys.split_off(..keys.len().min(most_rows * streams)).unwrap_or_default();
            vectorised!(self.hash_block(block));
            if self.rows == window {
                let is_kept =
                    |hashes: &[u64; 2]| self.starts.is_some() || Self::is_kept(*hashes, self.thinning);
                let firsts = self.hashes.iter().copied().zip((window - 1) * streams as u64..);
                self.kept.extend(
                    firsts.filter(|(hashes, _)| is_kept(hashes)).map(|(hashes, place)| Kept(hashes, place)),
                );
                self.starts.iter_mut().for_each(|starts| *starts = Starts::of(&self.hashes));
            }
            if self.kept.len() >= MOST_WINDOWS + streams {
                self.match_windows();
                self.thinning += 1;
                let is_start = |hashes| self.starts.as_ref().is_some_and(|starts| starts.has(hashes));
                self.kept.retain(|&Kept(hashes, _)| Self::is_kept(hashes, self.thinning) || is_start(hashes));
            }
        }
    }

    #[inline(always)]
    fn hash_block(&mut self, block: &[u32]) {
        const RUN: usize = 256;
        let (streams, window, is_full) = (self.hashes.len(), self.window, self.rows >= self.window as u64);
        let (rows, oldest, thinning) =
            (block.len() / streams, (self.rows % window as u64) as usize, self.thinning);
        let (leaving, mut found) = (BASES.map(|base| base.wrapping_pow(window as u32)), [([0; 2], 0); RUN]);
        for (stream, state) in self.hashes.iter_mut().enumerate() {
            let (mut hashes, mut slot) = (*state, oldest);
            for first in (0..rows).step_by(RUN) {
                let mut count = 0;
                for row in first..rows.min(first + RUN) {
                    let key = block[row * streams + stream];
                    let old = u64::from(std::mem::replace(&mut self.recent[slot * streams + stream], key));
                    slot = if slot + 1 == window { 0 } else { slot + 1 };
                    hashes = std::array::from_fn(|k| {
                        hashes[k]
                            .wrapping_add(u64::from(key).wrapping_sub(old.wrapping_mul(leaving[k])))
                            .wrapping_mul(BASES[k])
                    });
                    found[count % RUN] = (hashes, row);
                    count += usize::from(
                        Self::is_kept(hashes, thinning)
                            | self.starts.as_ref().is_some_and(|starts| starts.has(hashes)),
                    );
                }
                let place = |row: usize| (self.rows + row as u64) * streams as u64 + stream as u64;
                self.kept.extend(
                    found[..if is_full { count } else { 0 }]
                        .iter()
                        .map(|&(hashes, row)| Kept(hashes, place(row))),
                );
            }
            *state = hashes;
        }
        self.rows += rows as u64;
    }

    /// Records equal windows, and keeps the latest of each.
    fn match_windows(&mut self) {
        let (streams, thinning) = (self.hashes.len() as u64, self.thinning);
        let repeated = vectorised!(repeated_keys(&self.kept, |Kept(hashes, _)| hashes[1]));
        let mut suspects: Vec<_> =
            self.kept.extract_if(.., |Kept(hashes, _)| repeated.may_have(hashes[1])).collect();
        suspects.sort_unstable();
        suspects.dedup_by(|later, earlier| {
            let are_equal = later.0 == earlier.0;
            if are_equal {
                let pair = [earlier.1, later.1].map(|place| (place % streams) as usize);
                let (first_row, offset) = (earlier.1 / streams, later.1 / streams - earlier.1 / streams);
                if self.runs.len() < MOST_RUNS || self.runs.contains_key(&(pair, offset)) {
                    let new = Run { streams: pair, offset, first_row, windows: 0 };
                    let run = self.runs.entry((pair, offset)).or_insert(new);
                    run.first_row = run.first_row.min(first_row);
                    run.windows += if Self::is_kept(later.0, thinning) { 1 << thinning } else { 1 };
                }
                *earlier = *later;
            }
            are_equal
        });
        self.kept.append(&mut suspects);
    }

    /// The outcome so far, and the runs with the longest first.
    pub fn findings(&mut self, names: &[Name]) -> (Outcome, Vec<Run>) {
        self.match_windows();
        let (window, mut runs) = (self.window as u64, self.runs.values().copied().collect::<Vec<_>>());
        runs.sort_by_key(|run| (std::cmp::Reverse(run.windows), run.offset));
        let Some(&Run { streams, offset, first_row, windows }) = runs.first() else {
            let sure = window + if self.thinning == 0 { 0 } else { SURE_WINDOWS << self.thinning };
            let detail = match self.starts {
                Some(_) => {
                    format!("the first {window} values of no stream come again, nor does any run of {sure}")
                }
                None => format!("no run of {sure} values comes twice"),
            };
            return (Outcome::exact(0.0, true).with_detail(detail), runs);
        };
        let [first, second] = streams.map(|stream| &names[stream].phrase);
        let (length, start) = (windows + window - 1, first_row + 2 - window);
        let count = match self.thinning {
            0 => length.to_string(),
            _ if windows == 1 => format!("at least {length}"),
            _ => format!("about {}", length.min(self.rows - offset)),
        };
        let mut detail = if streams[0] == streams[1] {
            format!(
                "{first} repeats {count} values at offset {offset}: value {start} comes again as value {}",
                start + offset
            )
        } else {
            format!(
                "{first} and {second} share {count} values at offset {offset}: value {start} of {first} is value {} of {second}",
                start + offset
            )
        };
        if runs.len() > 1 {
            detail += &format!("; {} other runs are shared too", runs.len() - 1);
        }
        (Outcome::exact(length as f64, false).with_detail(detail), runs)
    }
}
