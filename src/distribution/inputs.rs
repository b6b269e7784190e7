//! What a transform takes from a generator, and how much.

use crate::generator::Engine;
use crate::generator::format::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    Outputs,
    Words,
    Uniforms,
}

/// One draw takes `count` inputs and gives `samples` samples.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    pub input: Input,
    pub count: usize,
    pub samples: usize,
}

/// The fewest draws that end on an output boundary: one or two samples.
///
/// Every group takes the same number of outputs, which is what lets a jump reach any sample.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub outputs: usize,
    pub samples: usize,
}

impl Share {
    /// One sample from `count` inputs.
    pub const fn single(input: Input, count: usize) -> Self {
        Self { input, count, samples: 1 }
    }

    /// The words of one draw from a counter-based generator.
    #[inline(always)]
    pub fn words(self) -> usize {
        self.count * if self.input == Input::Uniforms { 2 } else { 1 }
    }

    pub fn group(&self, format: &Format) -> Group {
        let (outputs, samples) = match self.input {
            Input::Words if format.splits_outputs() && self.count.is_multiple_of(2) => {
                (self.count / 2, self.samples)
            }
            Input::Words if format.splits_outputs() => (self.count, 2 * self.samples),
            Input::Outputs | Input::Words => (self.count, self.samples),
            Input::Uniforms => (self.count * format.outputs_per_uniform(), self.samples),
        };
        Group { outputs, samples }
    }

    /// Where successive draws lie, given the low half of the stream's position.
    pub fn positions(&self, format: &Format, outputs_used: u64) -> Positions {
        let group = self.group(format);
        let step = 2 * group.outputs * self.samples / group.samples;
        Positions { first: outputs_used.wrapping_mul(2), step: step as u64 }
    }
}

/// The places of successive draws in the stream, in halves of an output. Retries are keyed by them.
#[derive(Clone, Copy)]
pub struct Positions {
    pub first: u64,
    pub step: u64,
}

impl Positions {
    pub fn of(self, draw: u64) -> u64 {
        self.first.wrapping_add(draw * self.step)
    }

    pub fn after(self, draws: u64) -> Self {
        Self { first: self.of(draws), ..self }
    }
}

/// The position of each draw of a fill.
#[derive(Clone, Copy)]
pub enum Places<'a> {
    InOrder(Positions),
    Scattered(&'a dyn Fn(usize) -> u64),
}

impl Places<'_> {
    #[inline]
    pub fn of(self, draw: usize) -> u64 {
        match self {
            Self::InOrder(positions) => positions.of(draw as u64),
            Self::Scattered(position_of) => position_of(draw),
        }
    }
}

impl Group {
    /// The outputs behind a whole number of groups' samples.
    pub fn outputs_for(&self, samples: usize) -> u64 {
        (samples >> (self.samples - 1)) as u64 * self.outputs as u64
    }
}

/// An engine, read one step at a time.
pub struct Inputs<'a> {
    engine: &'a mut dyn Engine,
    format: Format,
    /// The high half of a 64-bit output whose low half has been taken.
    high_half: Option<u32>,
    outputs_used: u64,
}

impl<'a> Inputs<'a> {
    /// `outputs_used` is the low half of the stream's position.
    pub fn new(engine: &'a mut dyn Engine, outputs_used: u64) -> Self {
        Self { format: engine.format(), engine, high_half: None, outputs_used }
    }

    /// Where the next input lies in the stream, in halves of an output. Retries are keyed by it.
    pub fn position(&self) -> u64 {
        self.outputs_used.wrapping_mul(2).wrapping_sub(self.high_half.is_some().into())
    }

    pub fn output(&mut self) -> u64 {
        self.outputs_used = self.outputs_used.wrapping_add(1);
        self.engine.next_output()
    }

    pub fn word(&mut self) -> u32 {
        if let Some(half) = self.high_half.take() {
            return half;
        }
        let output = self.output();
        if self.format.splits_outputs() {
            self.high_half = Some((output >> 32) as u32);
            return output as u32;
        }
        self.format.word(output)
    }

    /// Two words, the low one first.
    pub fn double_word(&mut self) -> u64 {
        u64::from(self.word()) | u64::from(self.word()) << 32
    }

    pub fn uniform(&mut self) -> f64 {
        let format = self.format;
        format.uniform(|| self.output())
    }
}
