//! Looks for shared runs in each form that a copy of a stream can take.

use std::borrow::Cow;

use super::report::Entry;
use super::samples::{Name, Samples, Segment};
use super::shared_runs::SharedRuns;

/// So few that rounding seldom changes them.
const MOST_LEADING_BITS: u32 = 6;

/// What is compared.
#[derive(Clone, Copy)]
enum View {
    Values,
    /// 64-bit values can be cut from the same words, an odd number of words apart.
    Halves,
    /// The same values can be stored at different precisions.
    LeadingBits(u32),
}

impl View {
    fn variant(self) -> &'static str {
        match self {
            Self::Values => "shared runs",
            Self::Halves => "shared runs of halves",
            Self::LeadingBits(_) => "shared runs of leading bits",
        }
    }

    fn keys(self, segment: &Segment) -> Cow<'_, [u32]> {
        match self {
            Self::Values => segment.keys().into(),
            Self::Halves => segment.both_halves().collect(),
            Self::LeadingBits(bits) => segment.words.iter().map(|word| word >> (32 - bits)).collect(),
        }
    }

    fn keys_per_value(self) -> usize {
        if matches!(self, Self::Halves) { 2 } else { 1 }
    }

    /// A name for each sequence of keys.
    fn names(self, streams: &[Name]) -> Cow<'_, [Name]> {
        let halves = |name: &Name| {
            ["high", "low"].map(|half| Name::new(format!("the {half} half of {}", name.phrase)))
        };
        if matches!(self, Self::Halves) { streams.iter().flat_map(halves).collect() } else { streams.into() }
    }
}

pub struct Overlap(Vec<(View, Result<SharedRuns, String>)>);

impl Overlap {
    /// `first` is the first segment of at most `total` values.
    pub fn new(samples: &Samples, first: &Segment, total: u64) -> Self {
        let second = match samples.bits {
            64 => Some(View::Halves),
            bits => samples.have_different_laws().then_some(View::LeadingBits(bits.min(MOST_LEADING_BITS))),
        };
        let search = |view: View| {
            let each = view.keys_per_value();
            (view, SharedRuns::new(&view.keys(first), each * samples.names.len(), each as u64 * total))
        };
        Self(std::iter::once(View::Values).chain(second).map(search).collect())
    }

    pub fn update(&mut self, segment: &Segment) {
        for (view, runs) in &mut self.0 {
            runs.iter_mut().for_each(|runs| runs.update(&view.keys(segment)));
        }
    }

    /// The entries, and the pairs of different streams that share a run, with the longest run's first.
    pub fn findings(&mut self, names: &[Name]) -> (Vec<Entry>, Vec<[usize; 2]>) {
        let (mut entries, mut pairs) = (Vec::new(), Vec::new());
        for (view, runs) in &mut self.0 {
            let found =
                runs.as_mut().map(|runs| runs.findings(&view.names(names))).map_err(|needs| needs.clone());
            let runs = found.iter().flat_map(|(_, runs)| runs);
            pairs.extend(
                runs.map(|run| run.streams.map(|keys| keys / view.keys_per_value())).filter(|[a, b]| a != b),
            );
            entries.push(Entry::new("overlap", view.variant(), found.map(|(outcome, _)| outcome)));
        }
        (entries, pairs)
    }
}
