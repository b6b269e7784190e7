//! The buffers of `shaders/kernel/bindings.wgsl`, workgroup memory, and the instructions that reach them.

use std::collections::BTreeMap;

use crate::assembly::{Instruction, Place};
use crate::wave::Wave;

/// `work.states` follows the status.
const STATES_AT: u32 = 16;

/// Addresses are in words. What nothing has written reads as this, so that it spoils the samples.
const UNWRITTEN: u32 = 0xBAD0_BAD1;

#[derive(Default)]
pub struct Memory {
    job: Vec<u32>,
    table: Vec<u32>,
    work: BTreeMap<u32, u32>,
    shared: Vec<u32>,
    /// What a second stage reads.
    pub staged: BTreeMap<u32, u32>,
    /// Where `quads` and `edge` start in the buffer.
    offsets: [u64; 2],
    /// The words of the buffer that have been stored.
    pub stored: BTreeMap<u64, u32>,
}

impl Memory {
    pub fn prepare(&mut self, dispatch: &leapstream::inspect::Dispatch) {
        (self.job, self.table) = (dispatch.job.clone(), dispatch.table.clone());
        self.offsets = dispatch.offsets.map(|bytes| bytes / 4);
        self.work.extend((STATES_AT..).zip(dispatch.state.iter().copied()));
        self.shared = vec![UNWRITTEN; 1 << 14];
    }

    /// `None` for the binding stands for the shader's own constants.
    fn load(&self, binding: Option<u32>, constants: &[u32], at: u32) -> u32 {
        let word = match binding {
            None => constants.get(at as usize),
            Some(0) => self.job.get(at as usize),
            Some(1) => self.table.get(at as usize),
            Some(2) => self.staged.get(&at),
            Some(_) => self.work.get(&at),
        };
        word.copied().unwrap_or(UNWRITTEN)
    }

    fn store(&mut self, binding: u32, at: u32, word: u32) {
        match binding {
            2 | 3 => self.stored.insert(self.offsets[binding as usize - 2] + u64::from(at), word),
            _ => self.work.insert(at, word),
        };
    }
}

impl Wave {
    /// `None` for an unknown instruction.
    pub fn access(
        &mut self,
        instruction: &Instruction,
        constants: &[u32],
        memory: &mut Memory,
    ) -> Option<()> {
        let name = instruction.name.as_str();
        let registers = |index: usize| match instruction.operands.get(index)?.place {
            Place::Scalar(first, count) | Place::Vector(first, count) => {
                Some((first..first + count).zip(0..))
            }
            _ => None,
        };
        // A descriptor that was loaded has just its binding's number. One that the code built is for its constants.
        let binding = |wave: &Self, index| {
            let first = registers(index)?.next()?.0;
            (wave.scalars[first + 3] == 0).then_some(wave.scalars[first])
        };
        let address = |wave: &Self, parts: &[usize], lane| {
            parts
                .iter()
                .fold(instruction.offset, |sum, &part| sum.wrapping_add(wave.word(instruction, part, lane)))
                / 4
        };
        if name.starts_with("s_load_dword") {
            let first = address(self, &[2], 0);
            registers(0)?.for_each(|(register, k)| {
                self.scalars[register] = if k % 4 == 0 { (first + k) / 4 } else { 0 }
            });
            return Some(());
        }
        if name.starts_with("s_buffer_load_dword") {
            let (binding, first) = (binding(self, 1), address(self, &[2], 0));
            registers(0)?.for_each(|(register, k)| {
                self.scalars[register] = memory.load(binding, constants, first + k)
            });
            return Some(());
        }
        for lane in self.active_lanes() {
            if name.starts_with("buffer_load_dword") {
                let (binding, first) = (binding(self, 2), address(self, &[1, 3], lane));
                registers(0)?.for_each(|(register, k)| {
                    self.vectors[register][lane] = memory.load(binding, constants, first + k)
                });
            } else if name.starts_with("buffer_store_dword") {
                let (binding, first) = (binding(self, 2)?, address(self, &[1, 3], lane));
                registers(0)?
                    .for_each(|(register, k)| memory.store(binding, first + k, self.vectors[register][lane]));
            } else if name.starts_with("ds_read_b") {
                let first = address(self, &[1], lane);
                registers(0)?.for_each(|(register, k)| {
                    self.vectors[register][lane] = memory.shared[(first + k) as usize]
                });
            } else if name.starts_with("ds_write_b") {
                let first = address(self, &[0], lane);
                registers(1)?.for_each(|(register, k)| {
                    memory.shared[(first + k) as usize] = self.vectors[register][lane]
                });
            } else if name != "buffer_atomic_add" {
                // That one only counts the workgroup as finished.
                return None;
            }
        }
        Some(())
    }
}
