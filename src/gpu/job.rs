//! What the host tells a kernel about one dispatch.

/// The `Job` of `kernel/bindings.wgsl`.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Job {
    /// Always 0, which a shader's compiler cannot know.
    pub zero: u32,
    /// Blocks for each workgroup to make, a power of two; or points for each invocation to evaluate.
    pub rounds: u32,
    /// In words from the start of `quads`: where the samples start and end, and where `edge` begins.
    pub first_word: u32,
    pub end_word: u32,
    pub edge_word: u32,
    /// A sample that goes before the first, and its length, which is 0 if there is none.
    pub spare_words: u32,
    pub spare: [u32; 2],
    /// For a twister: the blocks in each workgroup's run, and how many of them are made.
    pub run_blocks: u32,
    pub blocks_done: u32,
    /// 1 if the workgroups store their blocks side by side, and not a run apart.
    pub is_packed: u32,
    /// Where in the table a jump's polynomials are, or a second stage's parameters.
    pub table_at: u32,
    /// For a twister's jump: how many states there are so far.
    pub states_placed: u32,
    /// Not 0 if an integrand's kernel also stores its coordinates, to have them checked.
    pub echoes: u32,
    /// The number of the first element or point, and how many there are.
    pub first_element: [u32; 2],
    pub elements: u32,
    /// For a second stage: where in `staged` its columns and its totals are, and the type of a column.
    pub columns_at: u32,
    pub totals_at: u32,
    pub column_type: u32,
    /// The halves of an output that each of its inputs takes.
    pub halves_per_input: u32,
    /// For a prepared fill's section: its outputs, unless its inputs tell, its workgroups, and 1 if it is the last.
    pub outputs: u32,
    pub workgroups_due: u32,
    pub ends_fill: u32,
    pub item_key: [u32; 4],
    pub item_step: u32,
    /// For a second stage: where in the table its [`KeptInt`] is.
    pub kept_at: u32,
    pub padding: [u32; 2],
}

/// The kept half of a pair of samples.
#[derive(Clone, Copy, Debug, Default)]
pub struct SpareBits {
    pub bits: u64,
    /// 0 if there is none.
    pub bytes: u64,
}

/// The sample that a range for each element has left in the second word of an output.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct KeptInt {
    /// 0 or 1.
    pub count: u64,
    pub fingerprint: u64,
    pub bits: u64,
    pub padding: u64,
}

impl Job {
    pub fn with_spare(self, spare: SpareBits) -> Self {
        Self { spare_words: spare.bytes as u32 / 4, spare: super::text::wgsl::halves(spare.bits), ..self }
    }
}
