//! Results of a stretch of blocks, kept as whole subtrees so that merging order never shows.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, ensure};

/// The result of 2^level blocks, from a multiple of that.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Subtree<A> {
    first: u64,
    level: u32,
    value: A,
}

impl<A> Subtree<A> {
    fn end(&self) -> Option<u64> {
        self.first.checked_add(1u64.checked_shl(self.level)?)
    }
}

/// A shard's result, of at most 128 values. Send it to one place, by serde if need be, and merge.
///
/// A `Partial<Tally>` is exact in any format. Your own floats are exact in binary formats, and finite ones are in
/// `serde_json`, whose `float_roundtrip` feature this crate turns on for your program. JSON has no infinities or NaN,
/// so send values that can be those as their `to_bits`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Partial<A> {
    simulation: u64,
    blocks: u64,
    subtrees: Vec<Subtree<A>>,
}

impl<A> Partial<A> {
    pub(super) fn empty() -> Self {
        Self { simulation: 0, blocks: 0, subtrees: Vec::new() }
    }

    /// Marks it as a part of the simulation with this identity and so many blocks.
    pub(super) fn part_of(self, simulation: u64, blocks: u64) -> Self {
        Self { simulation, blocks, ..self }
    }

    pub(super) fn total(self, combine: impl Fn(A, A) -> A) -> Option<A> {
        self.subtrees.into_iter().map(|subtree| subtree.value).reduce(combine)
    }

    pub(super) fn push_block(&mut self, block: u64, value: A, combine: impl Fn(A, A) -> A) {
        self.push(Subtree { first: block, level: 0, value }, combine);
    }

    fn push(&mut self, mut right: Subtree<A>, combine: impl Fn(A, A) -> A) {
        while let Some(left) =
            self.subtrees.pop_if(|left| left.level == right.level && left.first >> left.level & 1 == 0)
        {
            right =
                Subtree { first: left.first, level: left.level + 1, value: combine(left.value, right.value) };
        }
        self.subtrees.push(right);
    }

    pub(super) fn followed_by(mut self, later: Self, combine: impl Fn(A, A) -> A) -> Self {
        later.subtrees.into_iter().for_each(|subtree| self.push(subtree, &combine));
        self
    }

    /// Merges the parts of all the shards, given in any order, into the bits of an undivided run.
    ///
    /// It is an error if they come from different simulations, or if one is missing or repeated.
    pub fn merge(parts: impl IntoIterator<Item = Self>, combine: impl Fn(A, A) -> A) -> Result<A> {
        let (mut subtrees, mut owner) = (Vec::new(), None);
        for part in parts {
            let is_same =
                *owner.get_or_insert((part.simulation, part.blocks)) == (part.simulation, part.blocks);
            ensure!(is_same, InvalidParameter, "the parts come from different simulations");
            subtrees.extend(part.subtrees);
        }
        subtrees.sort_by_key(|subtree| subtree.first);
        let (_, blocks) = owner.unwrap_or_default();
        let incomplete = || Error::InvalidParameter("a shard's part is missing or repeated".into());
        let (mut whole, mut reached) = (Self::empty(), 0);
        for subtree in subtrees {
            reached = subtree.end().filter(|_| subtree.first == reached).ok_or_else(incomplete)?;
            whole.push(subtree, &combine);
        }
        whole.total(combine).filter(|_| reached == blocks).ok_or_else(incomplete)
    }
}
