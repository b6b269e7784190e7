//! What the check of an [`ItemModule`] asks of it, and what the CPU answers.

use std::sync::Arc;

use super::item_module::ItemModule;
use super::staged::examples;
use crate::distribution::definition::parameter::Argument;
use crate::distribution::sample::{Sample, to_bits};
use crate::error::Result;
use crate::gpu::{Gpu, ItemCalls, Trial};
use crate::registry::distribution::Distribution;
use crate::registry::distribution_catalogue::DistributionInfo;
use crate::stream::{Backend, ItemStream, Stream};

/// Enough draws to miss a ziggurat's sure part, and turns to leave a block and a pair.
const CHECKED_ITEMS: u32 = 256;
const TURNS: u32 = 5;

type Draw = dyn Fn(&mut ItemStream) -> Result<u64> + Send + Sync;

/// The bits of a function's arguments, and the same draw on the CPU.
#[derive(Clone)]
pub struct Example {
    arguments: Vec<u64>,
    draw: Arc<Draw>,
}

impl Example {
    pub fn new<T: Sample>(arguments: Vec<u64>, distribution: impl Distribution<T> + Send + 'static) -> Self {
        Self { arguments, draw: Arc::new(move |item| item.sample::<T>(&distribution).map(to_bits)) }
    }

    pub fn of_numbers<T: Sample>(info: &DistributionInfo, numbers: &[Argument]) -> Result<Self> {
        let bits = |number: &Argument| match *number {
            Argument::Real(real) if size_of::<T>() == 4 => (real as f32).to_bits().into(),
            Argument::Real(real) => real.to_bits(),
            Argument::Whole(whole) => whole as u64,
        };
        Ok(Self::new::<T>(numbers.iter().map(bits).collect(), (info.from_numbers)(numbers)?))
    }
}

pub fn examples_of<T: Sample>(info: &DistributionInfo) -> Result<Vec<Example>> {
    examples(info.recipe.map(|recipe| recipe()), T::DTYPE)
        .iter()
        .map(|numbers| Example::of_numbers::<T>(info, numbers))
        .collect()
}

impl ItemModule {
    pub(crate) fn calls(&self, stream: &Stream, turns: u32) -> Result<ItemCalls> {
        let arguments =
            |examples: &Vec<Example>| examples.iter().map(|example| example.arguments.clone()).collect();
        let sample_words =
            self.text.functions.iter().map(|function| function.dtype.size() as u32 / 4).max().unwrap_or(1);
        let examples = self.examples.iter().map(arguments).collect();
        Ok(ItemCalls { key: stream.item_key()?.0, high_word: 5, step: 9, turns, examples, sample_words })
    }

    /// The bytes that some items store for those calls.
    pub(super) fn answers(
        &self,
        stream: &Stream,
        calls: &ItemCalls,
        items: std::ops::Range<u32>,
    ) -> Result<Vec<u8>> {
        let (stream, mut bytes) = (stream.clone().with_backend(Backend::Reference)?, Vec::new());
        for low_word in items {
            let mut item = stream.item(u64::from(calls.high_word) << 32 | u64::from(low_word), calls.step)?;
            for (turn, examples) in
                (0..calls.turns).flat_map(|turn| self.examples.iter().map(move |examples| (turn, examples)))
            {
                let bits = (examples[(low_word + turn) as usize % examples.len()].draw)(&mut item)?;
                bytes.extend(&bits.to_le_bytes()[..4 * calls.sample_words as usize]);
            }
        }
        Ok(bytes)
    }

    pub(super) fn trial(&self, gpu: &Gpu, stream: &Stream) -> Result<Trial> {
        let calls = self.calls(stream, TURNS)?;
        gpu.try_items(&self.text, &calls, CHECKED_ITEMS, self.answers(stream, &calls, 0..CHECKED_ITEMS)?)
    }
}
