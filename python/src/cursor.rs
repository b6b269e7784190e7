//! A stream's one position, from which both our fills and NumPy's single draws are taken.
//!
//! NumPy asks for a word or a uniform at a time. Once it has asked for the same kind a few times running,
//! more are made ahead from a copy, and the stream catches up only when something else needs it.

use std::sync::Arc;

use leapstream::{Bits, Distribution, Int, Raw, Sample, Stream, Uniform};

const FEWEST_RUNNING: usize = 8;
const MOST_AHEAD: usize = 512;

/// What NumPy's algorithms ask for.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Word,
    DoubleWord,
    Uniform,
    Output,
}

pub struct Cursor {
    /// It is never on a GPU, and stands before the values made ahead.
    stream: Stream,
    /// How many of a word's top bits are random: 32, 16, or 0 for fewer and for quasi-random points.
    pub word_bits: u32,
    kind: Kind,
    /// How many of that kind have been asked for running.
    running: usize,
    ahead: Vec<u64>,
    used: usize,
    /// The start of the long call that is under way, until anything else moves the stream.
    pub start_of_call: Option<Arc<Stream>>,
    /// How often the stream has been moved, other than by the steps of a long call.
    pub turns: u64,
}

impl Cursor {
    pub fn new(mut stream: Stream) -> Self {
        let mut has =
            |bits: &u32| Int::new(0, 1 << bits).and_then(|int| stream.fill::<u64>(int, &mut [])).is_ok();
        let word_bits = [32, 16].into_iter().find(&mut has).unwrap_or(0);
        Self {
            stream,
            word_bits,
            kind: Kind::Word,
            running: 0,
            ahead: Vec::new(),
            used: 0,
            start_of_call: None,
            turns: 0,
        }
    }

    /// The stream, just after the last value that was handed out.
    #[inline]
    pub fn stream(&mut self) -> &mut Stream {
        self.running = 0;
        self.catch_up();
        &mut self.stream
    }

    /// Whoever is about to move the stream says so. A long call that is under way can then no longer be undone.
    #[inline]
    pub fn take_turn(&mut self) {
        (self.start_of_call, self.turns) = (None, self.turns + 1);
    }

    #[inline]
    fn catch_up(&mut self) {
        if !self.ahead.is_empty() {
            make(&mut self.stream, self.kind, &mut self.ahead[..self.used]);
            self.ahead.clear();
            self.used = 0;
        }
    }

    /// The bits of the next value. NumPy's algorithms lean on the low bits of words, so where those are not
    /// random, each word is put together from the top halves of two.
    pub fn next(&mut self, kind: Kind) -> u64 {
        self.take_turn();
        let halves = match kind {
            Kind::Word if self.word_bits == 16 => 2,
            Kind::DoubleWord if self.word_bits == 16 => 4,
            _ => return self.next_of_stream(kind),
        };
        (0..halves).map(|half| self.next_of_stream(Kind::Word) >> 16 << (16 * half)).sum()
    }

    #[inline]
    fn next_of_stream(&mut self, kind: Kind) -> u64 {
        if kind != self.kind {
            self.stream();
            self.kind = kind;
        }
        self.running += 1;
        if self.running < FEWEST_RUNNING {
            let mut value = [0];
            make(&mut self.stream, kind, &mut value);
            return value[0];
        }
        if self.used == self.ahead.len() {
            self.catch_up();
            self.ahead.resize((4 * self.running).min(MOST_AHEAD), 0);
            make(&mut self.stream.clone(), kind, &mut self.ahead);
        }
        self.used += 1;
        self.ahead[self.used - 1]
    }
}

fn make(stream: &mut Stream, kind: Kind, values: &mut [u64]) {
    fn fill<T: Sample>(stream: &mut Stream, distribution: impl Distribution<T>, values: &mut [T]) {
        stream.fill(distribution, values).expect("every generator has these on the CPU");
    }
    match kind {
        Kind::DoubleWord => fill(stream, Bits, values),
        Kind::Output => fill(stream, Raw, values),
        Kind::Uniform => fill::<f64>(stream, Uniform::standard(), bytemuck::cast_slice_mut(values)),
        Kind::Word => {
            let count = values.len();
            fill::<u32>(stream, Bits, &mut bytemuck::cast_slice_mut(values)[..count]);
            // Widening from the end overwrites no word before it is read.
            for index in (0..count).rev() {
                values[index] = bytemuck::cast_slice::<u64, u32>(values)[index].into();
            }
        }
    }
}
