//! Joins a generator's file, a distribution's draw and a kernel into a module.
//!
//! A *draw* is what a kernel makes at once: 8 bytes of samples, or 16 for a pair of 64-bit ones.
//! A *quad* is four words. A *block* is the outputs that a workgroup makes in one round.

use super::text::fixed::{FixedDraw, Writer};
use super::text::generators::{GeneratorProgram, GeneratorShader, POWERS, Reach};
use super::text::method::{Table, padded};
use super::text::wgsl::{self, Divisor32, Divisor64, constants, shader};
use crate::distribution::Transform;
use crate::distribution::inputs::Group;
use crate::distribution::sample::{DType, Sample};
use crate::error::{Error, Result, ensure};
use crate::generator::CANNOT_JUMP;
use crate::generator::format::{Format, UniformRule};

/// The table starts with room for a generator's origin, and then the stream's position.
pub const POSITION_AT: usize = 8;
pub const ORIGIN_WORDS: usize = POSITION_AT + 2;

/// A generator and a distribution, ready to become a shader.
pub struct Program {
    pub(super) generator: GeneratorProgram,
    /// Its function is `own_draw`.
    pub(super) draw: FixedDraw,
    pub(super) parameters: Vec<u32>,
    pub(super) dtype: DType,
    pub(super) group: Group,
    format: Format,
    position: u64,
}

impl Program {
    pub fn new<T: Sample>(
        engine: &dyn GeneratorShader,
        transform: &dyn Transform<T>,
        position: u64,
    ) -> Result<Self> {
        let generator = engine.program().ok_or_else(|| {
            let reason = if engine.jump_cost() == CANNOT_JUMP { "is sequential by nature" } else { "has no shader" };
            Error::Unsupported(format!(
                "the GPU cannot run this generator, which {reason}; the CPU backends can, with the same definition"
            ))
        })?;
        let (mut table, format) = (Table::default(), engine.format());
        let draw = Writer { name: "own_draw", table: &mut table, spells_constants: false }.draw(transform)?;
        let group = transform.share().group(&format);
        Ok(Self { generator, draw, parameters: table.words, dtype: T::DTYPE, group, format, position })
    }

    /// Whether a fill makes only its uniforms, and a [second stage](super::stage) the rest.
    pub fn is_staged(&self) -> bool {
        self.draw.is_attempt
    }

    /// The words that `table` reads, for an engine that is `outputs_done` into the fill.
    pub(super) fn table(&self, engine: &dyn GeneratorShader, outputs_done: u64) -> Vec<u32> {
        let mut origin = if self.is_twister() { Vec::new() } else { engine.origin() };
        origin.resize(POSITION_AT, 0);
        let position = wgsl::halves(self.position.wrapping_add(outputs_done));
        [&origin[..], &position, &self.generator.table, &self.parameters].concat()
    }

    pub(super) fn is_twister(&self) -> bool {
        matches!(self.generator.reach, Reach::Polynomials(_))
    }

    /// The words of an output.
    pub(super) fn slots(&self) -> u32 {
        1 + u32::from(self.format.is_wide())
    }

    /// The outputs behind a whole number of groups.
    pub(super) fn outputs_in(&self, bytes: u64) -> u64 {
        bytes / self.group_bytes() * self.group.outputs as u64
    }

    pub fn samples_per_group(&self) -> usize {
        self.group.samples
    }

    pub(super) fn group_bytes(&self) -> u64 {
        (self.group.samples * self.dtype.size()) as u64
    }

    fn draw_bytes(&self) -> u32 {
        self.group_bytes().max(8) as u32
    }

    fn outputs_per_draw(&self) -> u32 {
        self.outputs_in(self.draw_bytes().into()) as u32
    }

    /// The quads of outputs in a block. It fits workgroup memory, which a twister's state also needs.
    fn block_quads(&self, lanes: u32) -> u32 {
        lanes * if self.is_twister() { 2 } else { 4 }
    }

    /// The bytes of samples from one block.
    pub(super) fn block_bytes(&self, lanes: u32) -> u64 {
        (4 * self.block_quads(lanes) / self.slots() / self.outputs_per_draw() * self.draw_bytes()).into()
    }

    /// The generator, and its words and uniforms. They need `output`.
    fn generator_source(&self) -> String {
        let constants = constants! {
            POWERS_AT = ORIGIN_WORDS as u32,
            PARAMETERS_AT = (ORIGIN_WORDS + self.generator.table.len()) as u32,
            SLOTS = self.slots(),
        };
        constants + &format_constants(&self.format) + &self.generator.source
    }

    /// Everything up to `draw`. It still needs `opaque_zero` and `output`.
    fn transform_source(&self) -> String {
        let (own, bytes) = (self.draw.bytes, self.draw_bytes() as usize);
        let constants = constants! {
            DRAW_WORDS = self.draw_bytes() / 4,
            OUTPUTS_PER_DRAW = self.outputs_per_draw(),
            SAMPLES_PER_DRAW = (bytes / self.dtype.size()) as u32,
        };
        let body = match (own == bytes, self.draw.is_short) {
            (true, _) => format!("return {};", padded("own_draw(i)", bytes)),
            (false, true) => format!("return {};", padded("own_draw(2u * i), own_draw(2u * i + 1u)", bytes)),
            // A loop lets a long formula be compiled only once.
            (false, false) => "var pair = vec2(0u);
    for (var index = 2u * i; index < 2u * i + 2u; index++) {
        pair = vec2(pair.y, own_draw(index));
    }
    return pair.xyxy;"
                .into(),
        };
        let draw = format!("fn draw(i: u32) -> vec4u {{\n    {body}\n}}\n");
        constants + &self.generator_source() + shader!("generator/format") + &self.draw.source + &draw
    }

    pub(super) fn fill_source(&self, lanes: u32) -> String {
        let batches = match self.generator.reach {
            Reach::Counter => shader!("kernel/fill_counter"),
            Reach::Leaps => shader!("kernel/fill_leaping"),
            Reach::Polynomials(_) => shader!("kernel/fill_twister"),
        };
        let geometry = constants! {
            LANES = lanes,
            BLOCK_QUADS = self.block_quads(lanes),
            BATCH_QUADS = (self.outputs_in(16) as u32 * self.slots()).div_ceil(4),
        };
        geometry + &self.transform_source() + batches + shader!("kernel/fill")
    }

    /// The kernel that places a twister's states.
    pub(super) fn jump_source(&self) -> String {
        let constants = constants! { SLOTS = self.slots() };
        constants + &self.generator.source + shader!("kernel/twister_jump")
    }

    /// The kernel that moves a prepared fill's origin.
    pub(super) fn advance_source(&self) -> String {
        let own = if self.is_twister() {
            shader!("kernel/advance_twister")
        } else {
            shader!("kernel/advance_origin")
        };
        self.generator_source() + own + shader!("kernel/advance")
    }

    /// Everything up to `move_cursor` and `next_bits`. It still needs `opaque_zero` and the spare.
    pub(super) fn cursor_source(&self) -> Result<String> {
        ensure!(
            !self.is_twister(),
            Unsupported,
            "a Mersenne Twister's state is too large for one invocation; use Philox, or fill a buffer"
        );
        let reaches =
            matches!(self.generator.reach, Reach::Counter) || self.group.outputs >> (POWERS - 63) == 0;
        ensure!(reaches, Unsupported, "a draw takes too many outputs for this generator's leaps; use Philox");
        Ok(self.transform_source() + shader!("kernel/cursor"))
    }
}

fn format_constants(format: &Format) -> String {
    let (rule, first_bits, scale) = match format.uniform {
        UniformRule::Top53 | UniformRule::FloatBits => (0u32, 32, 0.0),
        UniformRule::Concatenated { first_bits } => (1, first_bits, 0.0),
        UniformRule::Ratio => (2, 32, 0.0),
        UniformRule::Scaled(scale) => (3, 32, scale),
    };
    let modulus = format.modulus;
    constants! {
        IS_WIDE = format.is_wide(),
        MODULUS_BITS = if modulus.is_power_of_two() { modulus.ilog2() } else { 0 },
        MODULUS32 = Divisor32(modulus.try_into().unwrap_or(1)),
        MODULUS64 = Divisor64(modulus.try_into().unwrap_or(1)),
        CONCATENATED = 1u32, RATIO = 2u32, SCALED = 3u32,
        UNIFORM_RULE = rule, FIRST_BITS = first_bits, UNIFORM_SCALE = scale.to_bits(),
        OUTPUTS_PER_UNIFORM = format.outputs_per_uniform() as u32,
    }
}
