//! Runs a workgroup of RDNA 2 code, in waves of 64 lanes, and counts its vector instructions.
//!
//! It knows the instructions that Mesa emits for leapstream's shaders. Any other is an error.

use anyhow::{Context, Result};

use crate::assembly::{EXEC, Instruction, Operand, Place, SCC, Shader};
use crate::memory::Memory;

pub const LANES: usize = 64;
const QUARTER_RATE: [&str; 6] =
    ["v_mul_lo_u32", "v_mul_hi_u32", "v_mul_hi_i32", "v_sqrt_f32", "v_rcp_f32", "v_rcp_iflag_f32"];

/// The issue slots of one lane of a vector instruction.
fn slots_of(name: &str) -> u64 {
    match name {
        _ if name.contains("f64") => 16,
        _ if QUARTER_RATE.contains(&name) => 4,
        _ => 1,
    }
}

pub struct Wave {
    pub scalars: [u32; SCC + 1],
    pub vectors: Vec<[u32; LANES]>,
    pub next: usize,
}

/// The issue slots of all the workgroup's lanes, idle ones included.
pub fn run_workgroup(
    shader: &Shader,
    invocations: usize,
    workgroup: u32,
    memory: &mut Memory,
) -> Result<u64> {
    let mut waves: Vec<Wave> =
        (0..invocations).step_by(LANES).map(|first| Wave::new(workgroup, first, invocations)).collect();
    let mut slots = 0;
    while !waves.is_empty() {
        let mut waiting = Vec::new();
        for mut wave in waves {
            if wave.run_to_barrier(shader, memory, &mut slots)? {
                waiting.push(wave);
            }
        }
        waves = waiting;
    }
    Ok(slots)
}

impl Wave {
    /// RADV passes the workgroup's number in s3, the first lane's in s4, and each lane's in v0.
    fn new(workgroup: u32, first: usize, invocations: usize) -> Self {
        let mut wave = Self { scalars: [0; _], vectors: vec![[0; LANES]; 256], next: 0 };
        (wave.scalars[3], wave.scalars[4]) = (workgroup, first as u32);
        wave.vectors[0] = std::array::from_fn(|lane| (first + lane) as u32);
        wave.set(Place::Scalar(EXEC, 2), 0, u64::MAX >> (first + LANES).saturating_sub(invocations));
        wave
    }

    /// False once the wave has ended.
    fn run_to_barrier(&mut self, shader: &Shader, memory: &mut Memory, slots: &mut u64) -> Result<bool> {
        loop {
            let instruction = shader.instructions.get(self.next).context("the code ran past its end")?;
            self.next += 1;
            let name = instruction.name.as_str();
            let known = match name {
                "s_endpgm" => return Ok(false),
                "s_barrier" => return Ok(true),
                _ if name.starts_with("v_") => {
                    *slots += LANES as u64 * slots_of(name);
                    self.run_vector(instruction)
                }
                _ if name.starts_with("s_") && !name.contains("_load_") => self.run_scalar(instruction),
                _ => self.access(instruction, &shader.constants, memory),
            };
            known.with_context(|| format!("cannot run {instruction:?}"))?;
        }
    }

    pub fn exec(&self) -> u64 {
        self.get(Place::Scalar(EXEC, 2), 0)
    }

    pub fn active_lanes(&self) -> impl Iterator<Item = usize> + use<> {
        let exec = self.exec();
        (0..LANES).filter(move |lane| exec >> lane & 1 == 1)
    }

    /// One or two registers, as a lane sees them.
    pub fn get(&self, place: Place, lane: usize) -> u64 {
        let joined =
            |count, word: &dyn Fn(usize) -> u32| (0..count).map(|k| u64::from(word(k)) << (32 * k)).sum();
        match place {
            Place::Scalar(first, count) => joined(count.min(2), &|k| self.scalars[first + k]),
            Place::Vector(first, count) => joined(count.min(2), &|k| self.vectors[first + k][lane]),
            Place::Constant(value) => value,
            Place::Label(index) => index as u64,
        }
    }

    pub fn set(&mut self, place: Place, lane: usize, value: u64) {
        for (k, word) in [value as u32, (value >> 32) as u32].into_iter().enumerate() {
            match place {
                Place::Scalar(first, count) if k < count => self.scalars[first + k] = word,
                Place::Vector(first, count) if k < count => self.vectors[first + k][lane] = word,
                _ => {}
            }
        }
    }

    /// An operand's 32 bits, with its modifiers; 0 if there is no such operand.
    pub fn word(&self, instruction: &Instruction, index: usize, lane: usize) -> u32 {
        let modified =
            |&Operand { place, shift, mask, flip }| self.get(place, lane) as u32 >> shift & mask ^ flip;
        instruction.operands.get(index).map_or(0, modified)
    }
}

/// The comparison at the end of a name such as `v_cmp_lt_i32`.
pub fn compare(name: &str, a: u32, b: u32) -> Option<bool> {
    let mut parts = name.rsplit('_');
    let order = match parts.next()? {
        "u32" => a.cmp(&b),
        "i32" => (a as i32).cmp(&(b as i32)),
        "f32" => f32::from_bits(a).partial_cmp(&f32::from_bits(b))?,
        _ => return None,
    };
    Some(match parts.next()? {
        "eq" => order.is_eq(),
        "ne" | "lg" | "neq" => order.is_ne(),
        "lt" => order.is_lt(),
        "le" => order.is_le(),
        "gt" => order.is_gt(),
        "ge" => order.is_ge(),
        _ => return None,
    })
}
