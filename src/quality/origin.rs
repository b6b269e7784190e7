//! Parallel sequences from a generator: its streams, or its items in one of three orders.

use rayon::prelude::*;

use super::samples::transposed;
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::memory::room;
use crate::registry::any_distribution::AnyDistribution;
use crate::stream::Stream;
use crate::stream::items::later::fill_items_after;

#[derive(Clone, Copy)]
pub enum Order {
    /// A sequence is the draws of one item at step 0.
    AlongItems,
    /// A sequence is the draws of item 0 at one step.
    AlongSteps,
    /// A sequence is the first draw of one item at each step.
    Grid,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::AlongItems, Self::AlongSteps, Self::Grid];

    pub fn label(self) -> &'static str {
        ["along items", "along steps", "as a grid"][self as usize]
    }

    /// What each sequence is called.
    pub fn noun(self) -> &'static str {
        ["item", "step", "item"][self as usize]
    }
}

#[derive(Clone)]
pub enum Origin {
    Streams(Vec<Stream>),
    Items { stream: Box<Stream>, order: Order, count: usize, rows_done: u64 },
}

impl Origin {
    /// The first stream, where it now stands.
    pub fn first(&self) -> &Stream {
        match self {
            Self::Streams(streams) => &streams[0],
            Self::Items { stream, .. } => stream,
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Streams(streams) => streams.len(),
            Self::Items { count, .. } => *count,
        }
    }

    pub fn order(&self) -> Option<Order> {
        if let Self::Items { order, .. } = self { Some(*order) } else { None }
    }

    /// The next rows, each with a sample of every sequence. There are fewer only where a grid has used all the steps.
    pub fn rows<T: Sample>(&mut self, distribution: &AnyDistribution, rows: usize) -> Result<Vec<T>> {
        let mut table = room(rows * self.count());
        if rows == 0 {
            return Ok(table);
        }
        match self {
            Self::Streams(streams) => {
                let columns = streams.par_iter_mut().zip(table.par_chunks_mut(rows));
                columns.try_for_each(|(stream, column)| stream.fill(distribution, column))?;
            }
            Self::Items { stream, order, count, rows_done } => {
                let done = std::mem::replace(rows_done, *rows_done + rows as u64);
                match order {
                    Order::AlongItems => {
                        let numbers: Vec<u64> = (0..*count as u64).collect();
                        fill_items_after(stream, distribution, (&numbers, 0, done), &mut table)?;
                    }
                    Order::AlongSteps => {
                        for (step, column) in (0..).zip(table.chunks_mut(rows)) {
                            fill_items_after(stream, distribution, (&[0], step, done), column)?;
                        }
                    }
                    Order::Grid => {
                        table.truncate((1u64 << 32).saturating_sub(done).min(rows as u64) as usize * *count);
                        for (step, row) in (done..).zip(table.chunks_mut(*count)) {
                            stream.fill_items(distribution, 0..*count as u64, step as u32, row)?;
                        }
                        return Ok(table);
                    }
                }
            }
        }
        Ok(if table.len() > rows && rows > 1 { transposed(&table, rows) } else { table })
    }
}
