//! A stream as WGSL text for the user's own shaders.

use super::Gpu;
use super::forms::Forms;
use super::job::Job;
use super::program::ORIGIN_WORDS;
use super::task::Task;
use super::wgsl::{self, constants, shader};
use crate::error::{Result, ensure};

/// WGSL's limit on the elements of an array constructor.
const MOST_WORDS: usize = 2047;
const PRIVATE_WORDS: usize = 1536;
/// In the check, each of 64 invocations draws this many samples. It is odd, so that seeks land inside pairs.
const CHECKED_RUN: u32 = 33;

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
        let is_name = prefix.starts_with(|c: char| c.is_ascii_alphabetic())
            && prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        ensure!(
            is_name,
            InvalidParameter,
            "'{prefix}' cannot start a WGSL name; use a letter, then letters, digits or _"
        );
        let table = self.table();
        ensure!(
            table.len() <= MOST_WORDS,
            Unsupported,
            "this needs a table of {} words, and WGSL source holds {MOST_WORDS}; use fewer dimensions \
             or weights, or fill a buffer",
            table.len()
        );
        let source = [
            &self.program.cursor_source(forms)?,
            &constants! { HAS_SPARE = self.spare.bytes > 0, SPARE = self.spare.bits },
            &table_source(&table, self.item_key.is_some()),
            shader!("kernel/export"),
            &self
                .item_key
                .map(|key| constants! { ITEM_KEY = key } + shader!("kernel/export_item"))
                .unwrap_or_default(),
        ];
        Ok(wgsl::prefixed(&source.concat(), prefix))
    }

    /// A kernel that stores what the export draws, `job.rounds` samples for each invocation.
    pub(super) fn export_kernel(&self, forms: Forms) -> Result<String> {
        let words = self.program.dtype.size() as u32 / 4;
        let bits = if words == 1 { "vec2(bitcast<u32>(sample))" } else { "sample" };
        Ok([
            shader!("kernel/bindings"),
            &self.export_in(forms, "own")?,
            &constants! { SAMPLE_WORDS = words },
            &format!("fn bits_of(sample: own_Sample) -> vec2u {{ return {bits}; }}\n"),
            shader!("kernel/export_check"),
        ]
        .concat())
    }
}

impl Gpu {
    /// The export in the fastest forms with which it gives the CPU's bits on this device.
    pub(crate) fn export(&self, task: &Task<'_>, prefix: &str) -> Result<String> {
        let expected = task.expected(64 * CHECKED_RUN as usize * task.program.dtype.size());
        for forms in [self.forms, Forms::INTEGER] {
            let text = task.export_in(forms, prefix)?;
            let pipeline = self.pipeline(&task.export_kernel(forms)?)?;
            let job = Job { rounds: CHECKED_RUN, ..Job::default() };
            if self.echo(&pipeline, job, &[], expected.len())? == expected {
                return Ok(text);
            }
        }
        Err(self.miscompiled())
    }
}
