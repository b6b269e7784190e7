//! Runs text that is meant for the user's own shaders, and compares what it draws with the CPU's samples.

use super::job::Job;
use super::pipelines::Source;
use super::run::Dispatch;
use super::text::forms::Forms;
use super::text::items::{Function, ItemText};
use super::text::wgsl::{constants, shader};
use super::{Gpu, WIDE_TYPES};
use crate::error::{Result, ensure};

pub struct Trial {
    forms: Forms,
    pub expected: Vec<u8>,
    pub found: Vec<u8>,
}

impl Trial {
    /// The forms in which it passed.
    pub fn passed(&self, gpu: &Gpu) -> Result<Forms> {
        if self.found == self.expected { Ok(self.forms) } else { Err(gpu.miscompiled()) }
    }
}

/// What a kernel asks of a module for items. At each turn, an item calls each function with its next example.
pub struct ItemCalls {
    pub key: [u32; 4],
    /// The high word of the items' numbers. The low one counts them.
    pub high_word: u32,
    pub step: u32,
    pub turns: u32,
    /// For each function, and each of its examples, the bits of the arguments.
    pub examples: Vec<Vec<Vec<u64>>>,
    /// The words that are stored of each sample.
    pub sample_words: u32,
}

impl ItemCalls {
    pub(super) fn job(&self) -> Job {
        Job {
            rounds: self.turns,
            item_key: self.key,
            item_step: self.step,
            first_element: [0, self.high_word],
            ..Job::default()
        }
    }

    /// The kernel, and its table.
    pub(super) fn kernel(&self, module: &ItemText, forms: Forms) -> (Source, Vec<u32>) {
        let (mut table, mut calls) = (module.table().to_vec(), String::new());
        for (Function { name, dtype, arguments }, examples) in module.functions.iter().zip(&self.examples) {
            let at = format!("{}u + turn % {}u * {}u", table.len(), examples.len(), 2 * arguments.len());
            table.extend(bytemuck::pod_collect_to_vec::<u64, u32>(&examples.concat()));
            let (low, high) = if dtype.size() == 4 { (".x", ", 0u") } else { ("", "") };
            let given = |(index, &(_, dtype))| {
                format!(
                    ", {}",
                    module.typed(&format!("given({at} + {}u){low}", 2 * index), dtype, "own_inner")
                )
            };
            let call = format!("own_{name}(item{})", (0u32..).zip(arguments).map(given).collect::<String>());
            calls += &format!("    store(vec2({}{high}));\n", module.untyped(&call, *dtype, "own_inner"));
        }
        let text = module.source(forms, "own")
            + &constants! { FUNCTIONS = module.functions.len() as u32, SAMPLE_WORDS = self.sample_words }
            + &format!("fn draw_each(item: ptr<function, own_Item>, turn: u32) {{\n{calls}}}\n")
            + shader!("kernel/items_check");
        // A binding cannot be empty.
        table.push(0);
        (Source::new(forms, text), table)
    }
}

impl Gpu {
    /// Tries the admitted forms, and if they fail the integer ones. `run` gives so many bytes of samples.
    pub(super) fn trial(
        &self,
        expected: Vec<u8>,
        run: impl Fn(Forms, usize) -> Result<Vec<u8>>,
    ) -> Result<Trial> {
        let mut trial = Trial { forms: self.forms, found: run(self.forms, expected.len())?, expected };
        if trial.found != trial.expected {
            (trial.forms, trial.found) = (Forms::INTEGER, run(Forms::INTEGER, trial.expected.len())?);
        }
        Ok(trial)
    }

    /// For a multiple of 64 items.
    pub(crate) fn try_items(
        &self,
        module: &ItemText,
        calls: &ItemCalls,
        items: u32,
        expected: Vec<u8>,
    ) -> Result<Trial> {
        if module.has_wide_types {
            self.expect_wide_types("a module with 64-bit types")?;
        }
        self.trial(expected, |forms, bytes| {
            let (source, table) = calls.kernel(module, forms);
            self.echo(Dispatch::new(&self.pipeline(&source)?, items / 64, calls.job()), &table, bytes)
        })
    }

    pub(super) fn expect_wide_types(&self, purpose: &str) -> Result<()> {
        ensure!(
            self.device().features().contains(WIDE_TYPES),
            Unsupported,
            "{purpose} needs the features SHADER_F64 and SHADER_INT64, which this device of {} lacks",
            self.adapter()
        );
        Ok(())
    }
}
