//! Cuts a fill into bounded dispatches. A plan is plain data, and needs no device.
//!
//! A fill is a row of *sections*, each of which starts from a state that the host has jumped to. Most
//! generators make a section in one dispatch. A twister's workgroups are costly to place, so its sections are
//! long, and each dispatch takes every workgroup a little further along its own run.

use std::ops::Range;

use super::job::{Job, SpareBits};
use super::jumps::{self, RADIX};
use super::program::Program;
use super::text::generators::{GeneratorShader, Reach};

/// Offsets within a section must fit 32 bits, in outputs too.
const LONGEST_SECTION: u64 = 1 << 30;

/// How work is cut up. It never shows in the samples. All are powers of two.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    /// Invocations in a workgroup, from 32 to 128.
    pub lanes: u32,
    /// The workgroups that keep the device busy. A longer fill gives each a longer run, to pay for its jump.
    pub workgroups: u32,
    /// The most blocks that a workgroup makes in one dispatch.
    pub most_rounds: u32,
    /// The fewest blocks in a twister's run.
    pub shortest_run: u32,
    /// The blocks that a workgroup could make while it waits for a dispatch of jumps.
    pub jump_blocks: u32,
    /// The most bytes that one dispatch writes.
    pub submission_bytes: u64,
    /// The most bytes that one dispatch can reach, and the unit in which a binding starts.
    pub binding_bytes: u64,
    pub alignment: u64,
}

impl Geometry {
    /// `None` if the limits leave less than 1 MiB to bind.
    pub fn new(limits: &wgpu::Limits, is_software: bool) -> Option<Self> {
        let alignment = u64::from(limits.min_storage_buffer_offset_alignment).max(16);
        // A binding starts at an aligned offset, up to this much before its samples.
        let room =
            limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).saturating_sub(2 * alignment);
        let binding_bytes = Some(1 << room.checked_ilog2()?).filter(|&bytes| bytes >= 1 << 20)?;
        // With 16 rounds an invocation stays under the 65,535 iterations that lavapipe allows.
        let (workgroups, most_rounds, submission_bytes) =
            if is_software { (32, 16, 8 << 20) } else { (512, 128, 64 << 20) };
        // A GPU makes many jumps side by side, so only the wait for them counts. Software pays for each.
        let (shortest_run, jump_blocks) = if is_software { (128, 0) } else { (4, 200) };
        let submission_bytes = binding_bytes.min(submission_bytes);
        Some(Self {
            lanes: 128,
            workgroups,
            most_rounds,
            shortest_run,
            jump_blocks,
            submission_bytes,
            binding_bytes,
            alignment,
        })
    }
}

/// Where the samples go.
#[derive(Clone, Debug)]
pub enum Layout {
    /// So many bytes on the host. Each dispatch writes the start of a scratch buffer, to be read back.
    ReadBack(u64),
    /// These bytes of a buffer, with the spare just before them.
    InPlace(Range<u64>, SpareBits),
}

impl Layout {
    /// Those of the samples after the spare.
    pub fn bytes(&self) -> u64 {
        match self {
            Self::ReadBack(bytes) => *bytes,
            Self::InPlace(range, _) => range.end - range.start,
        }
    }
}

pub struct Section {
    pub table: Vec<u32>,
    /// For a twister, the first workgroup's state.
    pub state: Vec<u32>,
    pub launches: Vec<Launch>,
}

impl Section {
    /// One with no launches yet, for an engine that is so many outputs into the fill.
    pub fn at(program: &Program, engine: &dyn GeneratorShader, outputs_done: u64) -> Self {
        let state = if program.is_twister() { engine.origin() } else { Vec::new() };
        Self { table: program.table(engine, outputs_done), state, launches: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Kernel {
    #[default]
    Fill,
    /// Places twister states.
    Jump,
    /// The three of a [second stage](super::stage).
    Gather,
    Count,
    Elements,
    /// Moves a prepared fill's origin.
    Advance,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Place {
    /// The user's buffer, or the one that is read back. What an advance puts out is the table.
    #[default]
    Output,
    /// What a second stage reads.
    Staged,
    /// The user's buffer for this parameter.
    Column(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Binding {
    pub place: Place,
    pub bytes: Range<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct Launch {
    pub kernel: Kernel,
    pub workgroups: u32,
    pub job: Job,
    /// What is bound as 16-byte quads, and as words.
    pub quads: Binding,
    pub edge: Binding,
    pub read_back: Pieces,
}

/// The twister states that some launches need room for.
pub fn states_for(launches: &[Launch]) -> u32 {
    let jumps = launches.iter().filter(|launch| launch.kernel == Kernel::Jump);
    jumps.map(|launch| launch.job.states_placed + launch.workgroups).max().unwrap_or(1)
}

/// The room that they need for a second stage.
pub fn staged_bytes(launches: &[Launch]) -> u64 {
    let bindings = launches.iter().flat_map(|launch| [&launch.quads, &launch.edge]);
    bindings
        .filter(|binding| binding.place == Place::Staged)
        .map(|binding| binding.bytes.end)
        .max()
        .unwrap_or(0)
}

/// Where the first `bytes` of the scratch buffer belong: in pieces of `length`, from `first` on, `stride` apart.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pieces {
    pub bytes: u64,
    pub length: u64,
    pub first: u64,
    pub stride: u64,
}

impl Pieces {
    pub fn whole(first: u64, bytes: u64) -> Self {
        Self { bytes, length: bytes, first, stride: bytes }
    }
}

pub struct DispatchPlan<'a> {
    pub program: &'a Program,
    pub geometry: Geometry,
    pub layout: Layout,
}

impl DispatchPlan<'_> {
    /// The bytes of each section. An empty one still stores the spare.
    pub fn cuts(&self) -> impl Iterator<Item = Range<u64>> + use<> {
        let is_in_place = matches!(self.layout, Layout::InPlace(..));
        let reach = LONGEST_SECTION.min(if is_in_place { self.geometry.binding_bytes } else { u64::MAX });
        let total = self.layout.bytes();
        let step = if self.program.is_twister() { reach } else { self.geometry.submission_bytes };
        (0..total.max(1)).step_by(step as usize).map(move |start| start..total.min(start + step))
    }

    pub fn sections(&self, mut engine: Box<dyn GeneratorShader>) -> impl Iterator<Item = Section> {
        let mut outputs_done = 0;
        self.cuts().map(move |bytes| {
            let outputs = self.program.outputs_in(bytes.start);
            if outputs > outputs_done {
                engine.jump(&(outputs - std::mem::replace(&mut outputs_done, outputs)).into());
            }
            let mut section = Section::at(self.program, &*engine, outputs);
            section.launches = self.launches(bytes, &mut section.table);
            section
        })
    }

    /// Those of one section. What they need is added to its table.
    pub fn launches(&self, bytes: Range<u64>, table: &mut Vec<u32>) -> Vec<Launch> {
        let (program, geometry) = (self.program, self.geometry);
        let blocks = (bytes.end - bytes.start).div_ceil(program.block_bytes(geometry.lanes)).max(1) as u32;
        let share = blocks.div_ceil(geometry.workgroups).next_power_of_two();
        let Reach::Polynomials(modulus) = program.generator.reach else {
            // A counter has no jump to pay for, and many short workgroups share a device more evenly.
            let is_counter = matches!(program.generator.reach, Reach::Counter);
            let rounds = share.min(if is_counter { 2 } else { geometry.most_rounds });
            let pieces = Pieces::whole(bytes.start, bytes.end - bytes.start);
            return vec![self.launch(
                blocks.div_ceil(rounds),
                Job { rounds, ..Job::default() },
                &bytes,
                pieces,
            )];
        };
        let levels = |workgroups: u32| {
            (0..).map(|level| RADIX.pow(level)).take_while(move |&placed| placed < workgroups)
        };
        // The runs with which the last workgroup ends soonest, and of those the longest.
        let runs = std::iter::successors(Some(blocks.next_power_of_two()), |run| Some(run / 2));
        let wait = |&run: &u32| levels(blocks.div_ceil(run)).count() as u32 * geometry.jump_blocks + run;
        let run_blocks = runs.take_while(|&run| run >= share.max(geometry.shortest_run)).min_by_key(wait);
        let run_blocks = run_blocks.unwrap_or(blocks.next_power_of_two());
        let workgroups = blocks.div_ceil(run_blocks);
        let run_outputs = program.outputs_in(u64::from(run_blocks) * program.block_bytes(geometry.lanes));
        let mut launches = Vec::new();
        for placed in levels(workgroups) {
            let job = Job { table_at: table.len() as u32, states_placed: placed, ..Job::default() };
            let wanted = workgroups.min(RADIX * placed);
            for runs in (placed..wanted).step_by(placed as usize) {
                table.extend(&*jumps::kept_polynomial(
                    modulus,
                    program.slots(),
                    u64::from(runs) * run_outputs,
                ));
            }
            launches.push(Launch {
                kernel: Kernel::Jump,
                workgroups: wanted - placed,
                job,
                ..Launch::default()
            });
        }
        launches.extend(self.slices_of_runs(workgroups, run_blocks, &bytes));
        launches
    }

    fn slices_of_runs(
        &self,
        workgroups: u32,
        run_blocks: u32,
        bytes: &Range<u64>,
    ) -> impl Iterator<Item = Launch> {
        let block = self.program.block_bytes(self.geometry.lanes);
        let fitting = (self.geometry.submission_bytes / block) as u32 / workgroups.next_power_of_two();
        let rounds = fitting.clamp(1, run_blocks.min(self.geometry.most_rounds));
        let (length, stride) = (u64::from(rounds) * block, u64::from(run_blocks) * block);
        let is_packed = matches!(self.layout, Layout::ReadBack(_)).into();
        (0..run_blocks).step_by(rounds as usize).map_while(move |blocks_done| {
            let first = bytes.start + u64::from(blocks_done) * block;
            // Only the last run can be short.
            let left = bytes.end.checked_sub(first).filter(|&left| left > 0 || blocks_done == 0)?;
            let pieces =
                Pieces { bytes: left / stride * length + length.min(left % stride), length, first, stride };
            let job = Job { rounds, run_blocks, blocks_done, is_packed, ..Job::default() };
            Some(self.launch(workgroups, job, bytes, pieces))
        })
    }

    /// Binds as much as possible as 16-byte quads, and the rest as words.
    pub fn launch(&self, workgroups: u32, job: Job, section: &Range<u64>, pieces: Pieces) -> Launch {
        let (range, spare, read_back) = match &self.layout {
            Layout::ReadBack(_) => (0..pieces.bytes, SpareBits::default(), pieces),
            Layout::InPlace(all, spare) => (
                all.start + section.start..all.start + section.end,
                if section.start == 0 { *spare } else { SpareBits::default() },
                Pieces::default(),
            ),
        };
        let aligned = |offset: u64| offset - offset % self.geometry.alignment;
        let base = aligned(range.start - spare.bytes);
        let edge = if range.start.is_multiple_of(16) && spare.bytes == 0 { aligned(range.end) } else { base };
        let word = |offset: u64| ((offset - base) / 4) as u32;
        let job =
            Job { first_word: word(range.start), end_word: word(range.end), edge_word: word(edge), ..job };
        Launch {
            kernel: Kernel::Fill,
            workgroups,
            job: job.with_spare(spare),
            quads: Binding { place: Place::Output, bytes: base..edge },
            edge: Binding { place: Place::Output, bytes: edge..range.end },
            read_back,
        }
    }
}
