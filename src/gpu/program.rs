//! Joins the files of `shaders/` and their constants into whole modules.
//!
//! A *draw* is what a distribution's shader makes at once: 8 bytes of samples, or 16 for a pair of f64.
//! A *quad* is four words. A *block* is the outputs that a workgroup makes in one round.

use super::distributions::{DistributionProgram, shader_of};
use super::forms::Forms;
use super::generators::{GeneratorProgram, GeneratorShader, Reach};
use super::wgsl::{self, Divisor32, Divisor64, constants, shader};
use crate::distribution::Transform;
use crate::distribution::sample::{DType, Sample};
use crate::error::{Error, Result, ensure};
use crate::generator::format::{Format, UniformRule};
use crate::generator::{CANNOT_JUMP, philox};

/// The table starts with room for a generator's origin, and then the stream's position.
const POSITION_AT: usize = 8;
pub const ORIGIN_WORDS: usize = POSITION_AT + 2;

/// A generator and a distribution, ready to become a shader.
pub struct Program {
    pub(super) generator: GeneratorProgram,
    pub(super) distribution: DistributionProgram,
    pub(super) dtype: DType,
    draw_bytes: u32,
    outputs_per_draw: u32,
    format: Format,
    position: u64,
}

impl Program {
    pub fn new<T: Sample>(
        engine: &dyn GeneratorShader,
        transform: &dyn Transform<T>,
        position: u64,
    ) -> Result<Self> {
        let refusal = |reason: &str| {
            Error::Unsupported(format!("{reason}; the CPU backends can, with the same definition"))
        };
        let generator = engine.program().ok_or_else(|| {
            refusal(if engine.jump_cost() == CANNOT_JUMP {
                "the GPU cannot run this generator, which is sequential by nature"
            } else {
                "the GPU cannot run this generator, which has no shader"
            })
        })?;
        let distribution = shader_of(transform).ok_or_else(|| {
            refusal("the GPU has no shader for these samples (for int, the range must be at most 2^32)")
        })?;
        let (format, share) = (engine.format(), transform.share());
        let draw_bytes = (share.samples * size_of::<T>()).max(8);
        let outputs_per_draw = share.group(&format).outputs_for(draw_bytes / size_of::<T>()) as u32;
        if outputs_per_draw == 0 {
            return Err(refusal(
                "the GPU makes these samples from a 64-bit generator only in a 32-bit type, such as i32",
            ));
        }
        let (dtype, draw_bytes) = (T::DTYPE, draw_bytes as u32);
        Ok(Self { generator, distribution, dtype, draw_bytes, outputs_per_draw, format, position })
    }

    /// The words that `table` reads, for an engine that is `outputs_done` into the fill.
    pub(super) fn table(&self, engine: &dyn GeneratorShader, outputs_done: u64) -> Vec<u32> {
        let mut origin = if self.is_twister() { Vec::new() } else { engine.origin() };
        origin.resize(POSITION_AT, 0);
        let position = wgsl::halves(self.position.wrapping_add(outputs_done));
        [&origin[..], &position, &self.generator.table, &self.distribution.parameters].concat()
    }

    pub(super) fn is_twister(&self) -> bool {
        matches!(self.generator.reach, Reach::Polynomials(_))
    }

    /// The words of an output.
    pub(super) fn slots(&self) -> u32 {
        1 + u32::from(self.format.is_wide())
    }

    /// The outputs behind a whole number of draws.
    pub(super) fn outputs_in(&self, bytes: u64) -> u64 {
        bytes / u64::from(self.draw_bytes) * u64::from(self.outputs_per_draw)
    }

    /// The quads of outputs in a block. It fits workgroup memory, which a twister's state also needs.
    fn block_quads(&self, lanes: u32) -> u32 {
        lanes * if self.is_twister() { 2 } else { 4 }
    }

    /// The bytes of samples from one block.
    pub(super) fn block_bytes(&self, lanes: u32) -> u64 {
        (4 * self.block_quads(lanes) / self.slots() / self.outputs_per_draw * self.draw_bytes).into()
    }

    /// Everything from the primitives up to `draw`. It still needs `table`, `opaque_zero` and `output`.
    fn transform_source(&self, forms: Forms) -> String {
        let constants = constants! {
            POWERS_AT = ORIGIN_WORDS as u32,
            PARAMETERS_AT = (ORIGIN_WORDS + self.generator.table.len()) as u32,
            POSITION_AT = POSITION_AT as u32,
            SLOTS = self.slots(),
            DRAW_WORDS = self.draw_bytes / 4,
            OUTPUTS_PER_DRAW = self.outputs_per_draw,
            SAMPLES_PER_DRAW = self.draw_bytes / self.dtype.size() as u32,
            PHILOX_MULTIPLIERS = philox::MULTIPLIERS,
            PHILOX_KEY_INCREMENTS = philox::KEY_INCREMENTS,
        };
        let words = if self.draw_bytes == 16 { "xyzw" } else { "xyxy" };
        let forms = if self.distribution.is_tame { forms } else { forms.without_floats() };
        [
            constants.as_str(),
            &forms.source(),
            shader!("primitives/philox_block"),
            shader!("kernel/table"),
            &format_constants(&self.format),
            shader!("generator/format"),
            &self.generator.source,
            if matches!(self.generator.reach, Reach::Leaps) { shader!("kernel/seek") } else { "" },
            &self.distribution.source,
            &format!("fn padded_draw(i: u32) -> vec4u {{ return draw(i).{words}; }}\n"),
        ]
        .concat()
    }

    pub(super) fn fill_source(&self, forms: Forms, lanes: u32) -> String {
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
        [
            shader!("kernel/bindings"),
            &geometry,
            &self.transform_source(forms),
            batches,
            shader!("kernel/fill"),
        ]
        .concat()
    }

    /// The kernel that places a twister's states.
    pub(super) fn jump_source(&self) -> String {
        [
            shader!("kernel/bindings"),
            shader!("primitives/product_core"),
            shader!("primitives/integer"),
            &constants! { SLOTS = self.slots() },
            &self.generator.source,
            shader!("kernel/twister_jump"),
        ]
        .concat()
    }

    /// Everything up to `move_cursor` and `next`. It still needs `table`, `opaque_zero` and the spare.
    pub(super) fn cursor_source(&self, forms: Forms) -> Result<String> {
        ensure!(
            !self.is_twister(),
            Unsupported,
            "a Mersenne Twister's state is too large for one invocation; use Philox, or fill a buffer"
        );
        let (sample, bits) =
            if self.dtype.size() == 4 { (self.dtype.name(), "bits.x") } else { ("vec2u", "bits") };
        let sample = format!(
            "alias Sample = {sample};\nfn as_sample(bits: vec2u) -> Sample {{ return bitcast<Sample>({bits}); }}\n"
        );
        Ok([&self.transform_source(forms), &sample, shader!("kernel/cursor")].concat())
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
    }
}
