//! A second stage, which makes samples from the inputs that a fill has left on the device.
//!
//! It serves what a fill's own kernel cannot: attempts, which take any number of uniforms, and parameters for each element,
//! which can change how many an element takes. Its shaders know no generator, so each is compiled once for all of them.
//! An invocation makes one draw, and a *chunk* has as many as one submission may.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use super::job::{Job, KeptInt, SpareBits};
use super::plan::{Binding, DispatchPlan, Geometry, Kernel, Launch, Layout, Pieces, Place, Section};
use super::program::Program;
use super::task::Task;
use super::text::arguments::{Arguments, int_accepts};
use super::text::forms::Forms;
use super::text::generators::GeneratorShader;
use super::text::method::{self, padded};
use super::text::wgsl::{Float, constants, halves, passed, shader};
use crate::distribution::definition::Recipe;
use crate::distribution::definition::parameter::Parameter;
use crate::distribution::formula::Basis;
use crate::distribution::sample::DType;
use crate::distribution::{FINGERPRINT_FACTOR, Named, fingerprint, int::Int, resolution};
use crate::generator::format::Format;

/// As in `kernel/stage.wgsl`.
const LANES: u32 = 128;
/// Each workgroup adds up the totals of all before it, so there must not be too many.
const MOST_ELEMENTS: u64 = 1 << 20;

/// The values of one parameter.
#[derive(Clone)]
pub enum StageColumn {
    /// The bits of an `f64`, or of an `i64` for a bound of `int`.
    Same(u64),
    Own(wgpu::Buffer, DType),
}

#[derive(Clone)]
pub struct Stage {
    /// Declares `inputs_of_element` and `draw_element`.
    text: String,
    /// Those that have passed its check.
    pub(super) forms: Forms,
    parameters: Vec<u32>,
    pub(super) columns: Vec<StageColumn>,
    /// What an error names.
    pub(super) owner: (&'static str, &'static [Parameter]),
    draw_bytes: u64,
    most_inputs: u64,
    pub inputs_vary: bool,
    /// Whether its parameters are the bounds of `int`.
    pub has_ranges: bool,
}

impl Stage {
    /// For a program of attempts, each of which takes so many uniforms.
    pub fn fixed(program: &Program, uniforms: usize) -> Self {
        let (bytes, source) = (program.draw.bytes, program.draw.source.clone());
        let text = source
            + &functions(&format!("{uniforms}u"), &format!("return {};", padded("own_draw(0u)", bytes)));
        Self { parameters: program.parameters.clone(), ..Self::new(text, ("", &[]), bytes, uniforms) }
    }

    /// For parameters per element. A formula's input is its one variate, or for tails the word or uniform of its three.
    pub fn each(recipe: &'static Recipe, dtype: DType) -> Self {
        let arguments = Arguments { name: "own", recipe, dtype, given: Float::DOUBLE };
        let (basis, float) = (recipe.methods[0].basis, arguments.float());
        let given = passed(
            &(0..recipe.parameters.len()).map(|index| format!("argument({index}u)")).collect::<Vec<_>>(),
        );
        let input = if float.is_single { "word(0u)" } else { "uniform_f64(0u)" };
        let shares: Vec<_> = recipe
            .methods
            .iter()
            .map(|method| if basis.has_single() { 1 } else { method.basis.variates() })
            .collect();
        let (variates, drawn) = match basis {
            Basis::Uniforms(_) => ("0u".into(), format!("own_draw({given}own_regime({given}))")),
            _ => (
                if basis == Basis::Tails {
                    format!("tails_{float}({input})")
                } else {
                    format!("array({input})")
                },
                format!("own_apply({given}{})", passed(&method::each_variate(basis))),
            ),
        };
        let inputs = shares.iter().enumerate().skip(1).filter(|&(_, share)| *share != shares[0]).fold(
            format!("{}u", shares[0]),
            |otherwise, (regime, share)| {
                format!("select({otherwise}, {share}u, own_regime({given}) == {regime}u)")
            },
        );
        let body = format!(
            "if !own_accepts({given}) {{\n        return vec4(0u);\n    }}\n    let variates = {variates};\n    return {};",
            padded(&drawn, dtype.size())
        );
        let (text, most) =
            (arguments.source() + &functions(&inputs, &body), shares.into_iter().max().unwrap_or(1));
        Self {
            inputs_vary: !recipe.has_one_share(),
            ..Self::new(text, (recipe.name, recipe.parameters), dtype.size(), most)
        }
    }

    /// For a range per element from a generator with this format. Its inputs are words.
    pub fn integers(dtype: DType, format: &Format) -> Self {
        let text = constants! {
            SPLITS_OUTPUTS = format.splits_outputs(),
            FINGERPRINT_OF_NAME = fingerprint(Int::NAME, &[]), FINGERPRINT_FACTOR = FINGERPRINT_FACTOR,
        } + &format!(
            "fn accepts(p0: vec2u, p1: vec2u) -> bool {{\n    return {};\n}}\n",
            int_accepts(dtype, true, resolution::widest_range(format))
        ) + shader!("kernel/ranges");
        let stage = Self::new(text, (Int::NAME, Int::PARAMETERS), dtype.size(), 2);
        Self { inputs_vary: true, has_ranges: true, ..stage }
    }

    fn new(
        text: String,
        owner: (&'static str, &'static [Parameter]),
        draw_bytes: usize,
        most_inputs: usize,
    ) -> Self {
        let (draw_bytes, most_inputs, (parameters, columns)) =
            (draw_bytes as u64, most_inputs as u64, Default::default());
        Self {
            text,
            forms: Forms::INTEGER,
            parameters,
            columns,
            owner,
            draw_bytes,
            most_inputs,
            inputs_vary: false,
            has_ranges: false,
        }
    }

    /// The table has three words for each, as `argument` reads them.
    pub fn with_columns(&self, columns: Vec<StageColumn>) -> Self {
        let (mut parameters, mut own) = (Vec::new(), 0);
        for column in &columns {
            own += u32::from(matches!(column, StageColumn::Own(..)));
            parameters.extend(match *column {
                StageColumn::Same(bits) => [0, halves(bits)[0], halves(bits)[1]],
                StageColumn::Own(..) => [own, 0, 0],
            });
        }
        Self { parameters, columns, ..self.clone() }
    }

    pub(super) fn in_forms(self, forms: Forms) -> Self {
        Self { forms, ..self }
    }

    /// Adds what its chunks read to a table, and gives a job that knows where that is.
    pub(super) fn place(&self, kept: KeptInt, table: &mut Vec<u32>) -> Job {
        let kept_at = table.len() as u32;
        table.extend(bytemuck::cast_slice::<_, u32>(&[kept]));
        let table_at = table.len() as u32;
        table.extend(&self.parameters);
        Job { kept_at, table_at, ..Job::default() }
    }

    pub(super) fn source(&self, kernel: Kernel) -> String {
        let constants =
            constants! { INPUTS_VARY = self.inputs_vary, DRAW_WORDS = self.draw_bytes as u32 / 4 };
        match kernel {
            Kernel::Gather => shader!("kernel/gather").into(),
            Kernel::Count => [&self.text, shader!("kernel/stage"), shader!("kernel/count")].concat(),
            _ => [&constants, &self.text, shader!("kernel/stage"), shader!("kernel/elements")].concat(),
        }
    }

    pub(super) fn settings(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.parameters.hash(&mut hasher);
        hasher.finish()
    }

    fn own_columns(&self) -> impl Iterator<Item = (usize, DType)> {
        let own = |(index, column): (usize, &StageColumn)| match column {
            StageColumn::Own(_, dtype) => Some((index, *dtype)),
            StageColumn::Same(_) => None,
        };
        self.columns.iter().enumerate().filter_map(own)
    }

    /// The chunks of an output with so many bytes after its spare. An empty one still stores that.
    pub(super) fn chunks(&self, geometry: Geometry, bytes: u64) -> impl Iterator<Item = Chunk<'_>> {
        // The totals take less than one more word for each element.
        let staged_bytes = 8 * (self.most_inputs + self.own_columns().count() as u64) + 4;
        let elements = 1 << (geometry.submission_bytes / staged_bytes).min(MOST_ELEMENTS).ilog2();
        let step = elements * self.draw_bytes;
        let starts = (0..bytes.max(1)).step_by(step as usize);
        starts.map(move |start| Chunk { stage: self, geometry, bytes: start..bytes.min(start + step) })
    }
}

fn functions(inputs: &str, draw_body: &str) -> String {
    format!(
        "fn inputs_of_element() -> vec2u {{\n    return vec2({inputs});\n}}\nfn draw_element() -> vec4u {{\n    {draw_body}\n}}\n"
    )
}

pub struct Chunk<'a> {
    pub(super) stage: &'a Stage,
    geometry: Geometry,
    /// Its part of the output.
    pub bytes: Range<u64>,
}

impl Chunk<'_> {
    /// It as a section of its own, for an engine that is so many outputs into the fill.
    pub fn section(
        &self,
        task: &Task<'_>,
        engine: &dyn GeneratorShader,
        outputs_done: u64,
        output: Layout,
    ) -> Section {
        let mut section = Section::at(task.program, engine, outputs_done);
        let placed = self.stage.place(task.kept, &mut section.table);
        section.launches = self.launches(task.program, task.spare, output, placed, &mut section.table);
        section
    }

    fn elements(&self) -> u64 {
        (self.bytes.end - self.bytes.start).div_ceil(self.stage.draw_bytes)
    }

    /// The most that its elements can take.
    pub fn input_bytes(&self, inputs: &Program) -> u64 {
        self.elements() * self.stage.most_inputs * inputs.dtype.size() as u64
    }

    /// Those that fill its inputs, of which `spare` is the first, and make its samples. `placed` is from [`Stage::place`].
    /// What else they need is added to the table.
    pub fn launches(
        &self,
        inputs: &Program,
        spare: SpareBits,
        output: Layout,
        placed: Job,
        table: &mut Vec<u32>,
    ) -> Vec<Launch> {
        let (stage, geometry, elements) = (self.stage, self.geometry, self.elements());
        let (input_bytes, first) = (self.input_bytes(inputs), self.bytes.start / stage.draw_bytes);
        let layout = Layout::InPlace(spare.bytes..input_bytes.max(spare.bytes), spare);
        let mut launches = DispatchPlan { program: inputs, geometry, layout }
            .launches(0..input_bytes.saturating_sub(spare.bytes), table);
        for launch in &mut launches {
            (launch.quads.place, launch.edge.place) = (Place::Staged, Place::Staged);
        }

        let (workgroups, columns_at) = (elements.div_ceil(LANES.into()).max(1), input_bytes / 4);
        let totals_at = columns_at + 2 * elements * stage.own_columns().count() as u64;
        let staged = Binding { place: Place::Staged, bytes: 0..4 * (totals_at + 2 * workgroups) };
        let job = Job {
            first_element: halves(first),
            elements: elements as u32,
            columns_at: columns_at as u32,
            totals_at: totals_at as u32,
            halves_per_input: (2 * inputs.group.outputs / inputs.group.samples) as u32,
            ..placed
        };
        let launch = |kernel, job| Launch {
            kernel,
            workgroups: workgroups as u32,
            job,
            quads: staged.clone(),
            ..Launch::default()
        };
        for (slot, (parameter, dtype)) in (0..).zip(stage.own_columns()) {
            let (size, wants_float) = (dtype.size() as u64, !stage.has_ranges);
            let flags =
                [size == 8, dtype.wholes().start < 0, matches!(dtype, DType::F32 | DType::F64), wants_float];
            let column_type = flags.into_iter().rfold(0, |bits, flag| bits << 1 | u32::from(flag));
            let job = Job { columns_at: job.columns_at + 2 * slot * job.elements, column_type, ..job };
            let edge =
                Binding { place: Place::Column(parameter), bytes: first * size..(first + elements) * size };
            launches.push(Launch { edge, ..launch(Kernel::Gather, job) });
        }
        launches.extend(stage.inputs_vary.then(|| launch(Kernel::Count, job)));

        // Samples are stored word by word, so both parts of a fill's binding are taken as one.
        let pieces = Pieces::whole(0, self.bytes.end - self.bytes.start);
        let filling =
            DispatchPlan { program: inputs, geometry, layout: output }.launch(0, job, &self.bytes, pieces);
        let edge = Binding { place: Place::Output, bytes: filling.quads.bytes.start..filling.edge.bytes.end };
        launches.push(Launch { edge, read_back: filling.read_back, ..launch(Kernel::Elements, filling.job) });
        launches
    }
}
