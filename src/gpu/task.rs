//! What a stream hands to the GPU.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::job::{KeptInt, SpareBits};
use super::program::Program;
use super::text::generators::{GeneratorShader, Reach};

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub program: &'a Program,
    /// A copy of the stream's engine.
    pub fork: &'a dyn Fn() -> Box<dyn GeneratorShader>,
    /// So many bytes of the CPU's samples after the spare, against which a pipeline is checked.
    pub reference: &'a dyn Fn(usize) -> Vec<u8>,
    pub spare: SpareBits,
    pub kept: KeptInt,
    /// For a counter-based generator.
    pub items: Option<ItemDraws<'a>>,
}

/// The items' draws of a task's distribution.
#[derive(Clone, Copy)]
pub struct ItemDraws<'a> {
    pub key: u64,
    /// The bits of the CPU's sample for an item's number and step, after so many others.
    pub reference: &'a dyn Fn(u64, u32, u64) -> u64,
}

impl Task<'_> {
    pub(super) fn table(&self) -> Vec<u32> {
        self.program.table(&*(self.fork)(), 0)
    }

    /// The stream's first `bytes`, the spare included.
    pub(super) fn expected(&self, bytes: usize) -> Vec<u8> {
        let spare = &self.spare.bits.to_le_bytes()[..self.spare.bytes as usize];
        [spare, &(self.reference)(bytes.next_multiple_of(16))].concat()[..bytes].to_vec()
    }

    /// Stands for all that steers a shader at run time: the parameters, and a counter's place in its block.
    pub(super) fn settings(&self) -> u64 {
        let is_counter = matches!(self.program.generator.reach, Reach::Counter);
        let place = is_counter.then(|| (self.fork)().origin().pop());
        let mut hasher = DefaultHasher::new();
        (&self.program.parameters, place).hash(&mut hasher);
        hasher.finish()
    }
}
