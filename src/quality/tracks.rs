//! The ways in which several streams make sequences for the tests of one sequence.

use rayon::prelude::*;

use super::empirical::{self, Shape, Test};
use super::probability::Outcome;
use super::report::Entry;
use super::samples::{Half, MOST_PAIRED, Name, Samples, transposed};
use super::settings::Battery;
use super::side_by_side::side_by_side;

/// End to end, a faint flaw that every stream has adds up. These tests look at near neighbours.
const END_TO_END: [&str; 5] = ["serial", "autocorrelation", "gap", "runs-up", "hamming-weight"];
/// Each stream has too little for these.
const NEVER_ALONE: [&str; 2] = ["pi", "ising"];
/// Each stream takes these in the first segment only. Their laws are approximate for its short share
/// of a segment, and the error would add up.
const ONCE_ALONE: [&str; 3] = ["birthday-spacings", "collision", "repeats"];

type Tests = Vec<Box<dyn Test>>;

/// The tests of the high words, or of the low ones.
pub struct Tracks {
    interleaved: Tests,
    end_to_end: Tests,
    alone: Vec<Tests>,
    streams: usize,
    segments: u64,
}

fn is_any_of(test: &dyn Test, names: &[&str]) -> bool {
    test.names().iter().any(|name| names.contains(name))
}

impl Tracks {
    /// `length` is that of the first segment.
    pub fn new(battery: &Battery, chosen: &[&str], samples: &Samples, length: usize, half: Half) -> Self {
        let plan = |shape: Shape, suits: &dyn Fn(&dyn Test) -> bool| {
            let mut tests = empirical::plan(battery, shape);
            tests.retain(|test| is_any_of(&**test, chosen) && suits(&**test));
            tests
        };
        let shape = Shape::of(samples, length, half);
        let are_several = shape.row > 1;
        let of_each: Vec<_> = Shape::of_each(samples, length, half)
            .filter(|_| are_several && shape.row <= MOST_PAIRED)
            .collect();
        let alone = |shape: Shape| plan(shape, &|test| !is_any_of(test, &NEVER_ALONE));
        Self {
            interleaved: plan(shape, &|_| true),
            end_to_end: plan(Shape { row: 1, ..shape }, &|test| are_several && is_any_of(test, &END_TO_END)),
            alone: side_by_side(of_each.len(), |stream| of_each[stream].map(alone).unwrap_or_default()),
            streams: shape.row,
            segments: 0,
        }
    }

    /// Tests run side by side, and each is sequential within itself, so the thread count never shows.
    pub fn update(&mut self, words: &[u32]) {
        let has_columns = !self.end_to_end.is_empty() || self.alone.iter().any(|tests| !tests.is_empty());
        let columns = if has_columns { transposed(words, self.streams) } else { Vec::new() };
        let mut jobs: Vec<_> = self.interleaved.iter_mut().map(|test| (test, words)).collect();
        jobs.extend(self.end_to_end.iter_mut().map(|test| (test, &columns[..])));
        let rows = words.len() / self.streams;
        for (tests, column) in self.alone.iter_mut().zip(columns.chunks(rows)) {
            let tests =
                tests.iter_mut().filter(|test| self.segments == 0 || !is_any_of(&***test, &ONCE_ALONE));
            jobs.extend(tests.map(|test| (test, column)));
        }
        jobs.into_par_iter().with_max_len(1).for_each(|(test, words)| test.update(words));
        self.segments += 1;
    }

    pub fn entries(&mut self, names: &[Name]) -> Vec<Entry> {
        let of_all = |tests: &Tests| tests.iter().flat_map(|test| test.entries()).collect::<Vec<_>>();
        let mut entries = of_all(&self.interleaved);
        let end_to_end = vec![(None, of_all(&self.end_to_end))];
        let alone: Vec<_> =
            self.alone.par_iter_mut().zip(names).map(|(tests, name)| (Some(name), of_all(tests))).collect();
        for &test in Battery::TESTS {
            entries.extend(worst(test, "streams end to end", &end_to_end));
            entries.extend(worst(test, "each stream alone", &alone));
        }
        entries
    }
}

/// One entry for all the forms of a test in all these sequences.
fn worst(test: &'static str, variant: &str, sequences: &[(Option<&Name>, Vec<Entry>)]) -> Option<Entry> {
    let entries = || {
        let named =
            sequences.iter().flat_map(|(name, entries)| entries.iter().map(move |entry| (*name, entry)));
        named.filter(|(_, entry)| entry.test == test)
    };
    let (name, first) = entries().next()?;
    let ran =
        entries().filter_map(|(name, entry)| Some(((name, &entry.variant), entry.outcome.as_ref().ok()?)));
    let label = |(name, variant): (Option<&Name>, &String)| {
        let parts =
            name.map(|name| &name.phrase).into_iter().chain([variant]).filter(|part| !part.is_empty());
        parts.cloned().collect::<Vec<_>>().join(", ")
    };
    let each = if name.is_some() { " in each stream" } else { "" };
    let needs = || first.outcome.as_ref().err().map_or(String::new(), |needs| format!("{needs}{each}"));
    Some(Entry::new(test, variant, Outcome::worst(ran, label).ok_or_else(needs)))
}
