//! A stream as WGSL text for the user's own shaders.

use super::Gpu;
use super::job::Job;
use super::pipelines::Source;
use super::program::ORIGIN_WORDS;
use super::run::Dispatch;
use super::task::Task;
use super::text::forms::{Doubles, Forms};
use super::text::library::{expect_name, linked, prefixed};
use super::text::wgsl::{self, constants, shader};
use super::trial::Trial;
use crate::error::{Result, ensure};

/// WGSL's limit on the elements of an array constructor.
const MOST_WORDS: usize = 2047;
const PRIVATE_WORDS: usize = 1536;
/// In the check, each of 64 invocations draws this many samples. It is odd, so that seeks land inside pairs.
const CHECKED_RUN: u32 = 33;
/// So do 64 items, with these in the high word of their numbers and as their step.
const CHECKED_ITEMS: (u32, u32) = (5, 9);

const WARNING: &str =
    "// Another export of the same stream reads the same random numbers, so its samples depend on these.
// Give each export a child stream of its own, or use one `ItemModule` for all the distributions.
";

/// An invocation has 8,192 bytes of private memory, of which a fifth is left to the user. A constant takes none,
/// but some drivers copy it wherever it is read, so it holds only what does not fit.
fn table_source(words: &[u32], has_items: bool) -> String {
    let (first, rest) = words.split_at(words.len().min(PRIVATE_WORDS));
    let beyond = format!(
        "    if i >= {PRIVATE_WORDS}u {{ return array({})[i - {PRIVATE_WORDS}u]; }}\n",
        wgsl::list(rest)
    );
    let of_item = format!("    if is_in_item && i < {ORIGIN_WORDS}u {{ return item_origin(i); }}\n");
    format!(
        "var<private> table_words = array({});\nfn table(i: u32) -> u32 {{\n{}{}    return table_words[i];\n}}\n",
        wgsl::list(first),
        if has_items { &of_item } else { "" },
        if rest.is_empty() { "" } else { &beyond }
    )
}

impl Task<'_> {
    /// A self-contained module with no bindings, its names starting `prefix_`, that is exact on any adapter.
    pub fn export(&self, prefix: &str) -> Result<String> {
        self.export_in(Forms::INTEGER, prefix)
    }

    pub(super) fn export_in(&self, forms: Forms, prefix: &str) -> Result<String> {
        expect_name(prefix)?;
        // An export can stand anywhere in a shader, and so cannot start with the directive for `f64`.
        let forms = Forms { f64: Doubles::Integer, ..forms };
        let table = self.table();
        ensure!(
            table.len() <= MOST_WORDS,
            Unsupported,
            "this needs a table of {} words, and WGSL source holds {MOST_WORDS}; use fewer dimensions \
             or weights, an `ItemModule`, or fill a buffer",
            table.len()
        );
        let dtype = self.program.dtype;
        let (sample, bits) = if dtype.size() == 4 { (dtype.name(), "bits.x") } else { ("vec2u", "bits") };
        let source = [
            &self.program.cursor_source()?,
            &format!(
                "alias Sample = {sample};\nfn as_sample(bits: vec2u) -> Sample {{ return bitcast<Sample>({bits}); }}\n"
            ),
            &constants! { HAS_SPARE = self.spare.bytes > 0, SPARE = self.spare.bits },
            &table_source(&table, self.items.is_some()),
            shader!("kernel/export"),
            &self
                .items
                .map(|items| constants! { ITEM_KEY = items.key } + shader!("kernel/export_item"))
                .unwrap_or_default(),
        ];
        Ok(WARNING.to_owned() + &prefixed(&linked(forms, &source.concat()), prefix))
    }

    /// A kernel that stores what the export draws, `job.rounds` samples for each invocation. With `has_items`, all
    /// invocations after the first 64 draw from items.
    pub(super) fn export_kernel(&self, forms: Forms, has_items: bool) -> Result<Source> {
        let (words, (high, step)) = (self.program.dtype.size() as u32 / 4, CHECKED_ITEMS);
        let bits = if words == 1 { "vec2(bitcast<u32>(sample))" } else { "sample" };
        let of_item = format!(
            "if index >= 64u {{ own_seek_item(vec2(index, {high}u), {step}u, index - 64u); return; }}"
        );
        let text = [
            &self.export_in(forms, "own")?,
            &constants! { SAMPLE_WORDS = words },
            &format!("fn bits_of(sample: own_Sample) -> vec2u {{ return {bits}; }}\n"),
            &format!(
                "fn start(index: u32) {{ {} own_seek(vec2(index * job.rounds, 0u)); }}\n",
                if has_items { &of_item } else { "" }
            ),
            shader!("kernel/export_check"),
        ];
        Ok(Source::new(forms, text.concat()))
    }
}

impl Gpu {
    /// Runs the export, with its items, in the fastest forms with which it gives the CPU's bits on this device.
    pub(crate) fn try_export(&self, task: &Task<'_>) -> Result<Trial> {
        let (size, (high, step)) = (task.program.dtype.size(), CHECKED_ITEMS);
        let mut expected = task.expected(64 * CHECKED_RUN as usize * size);
        for (items, item) in task.items.iter().flat_map(|items| (0..64).map(move |item| (items, item))) {
            let draw =
                |draw| (items.reference)(u64::from(high) << 32 | (64 + item), step, item + u64::from(draw));
            expected
                .extend((0..CHECKED_RUN).flat_map(|index| draw(index).to_le_bytes().into_iter().take(size)));
        }
        self.trial(expected, |forms, bytes| {
            let pipeline = self.pipeline(&task.export_kernel(forms, task.items.is_some())?)?;
            let job = Job { rounds: CHECKED_RUN, ..Job::default() };
            self.echo(Dispatch::new(&pipeline, 1 + u32::from(task.items.is_some()), job), &[], bytes)
        })
    }

    pub(crate) fn export(&self, task: &Task<'_>, prefix: &str) -> Result<String> {
        expect_name(prefix)?;
        task.export_in(self.try_export(task)?.passed(self)?, prefix)
    }
}
