//! For `tools/gpu-cost`: what would be dispatched for a stream, and what it should store.

use super::item_check::Example;
use super::item_module::ItemModule;
use crate::distribution::sample::Sample;
use crate::error::Result;
use crate::gpu::Stage;
use crate::gpu::inspect::{Dispatch, Setup, Way};
use crate::stream::{Backend, Stream};
use crate::{AnyDistribution, Distribution, Uniform};

impl Setup {
    /// What making the stream's next samples would dispatch.
    pub fn dispatches<T: Sample>(
        self,
        stream: &Stream,
        distribution: &AnyDistribution,
    ) -> Result<Vec<Dispatch>> {
        stream.with_task::<T, _>(distribution, |task| match self.way {
            Way::Items(turns) => {
                let module = module_of::<T>(stream, distribution)?;
                Ok(self.of_items(&module.text, &module.calls(stream, turns)?))
            }
            Way::Exported(rounds) => self.of_export(task, rounds),
            Way::Fill if task.program.is_staged() => {
                let stage =
                    Stage::fixed(task.program, Distribution::<T>::sampler(distribution)?.share().count);
                stream
                    .with_task::<f64, _>(&Uniform::standard(), |inputs| Ok(self.of_fill(inputs, Some(stage))))
            }
            Way::Fill => Ok(self.of_fill(task, None)),
        })
    }

    /// The words of so many of its samples, from the one with this index on.
    pub fn expected<T: Sample>(
        self,
        stream: &Stream,
        distribution: &AnyDistribution,
        first: u64,
        count: usize,
    ) -> Result<Vec<u32>> {
        if let Way::Items(turns) = self.way {
            let (module, item) = (module_of::<T>(stream, distribution)?, (first / u64::from(turns)) as u32);
            let bytes =
                module.answers(stream, &module.calls(stream, turns)?, item..item + count as u32 / turns)?;
            return Ok(bytemuck::pod_collect_to_vec(&bytes));
        }
        let mut stream = stream.clone().with_backend(Backend::Reference)?;
        stream.skip::<T>(distribution, first.into())?;
        Ok(bytemuck::pod_collect_to_vec(&stream.take::<T>(distribution, count)?))
    }
}

/// Its one example has the distribution's own parameters.
fn module_of<T: Sample>(stream: &Stream, distribution: &AnyDistribution) -> Result<ItemModule> {
    let (info, given) = (distribution.info(), distribution.parameters());
    let numbers = info.numbers.iter().map(|parameter| parameter.read(given)).collect::<Result<Vec<_>>>()?;
    let module = ItemModule::new(stream.generator(), "own")?.with::<T>(info.name)?;
    Ok(ItemModule { examples: vec![vec![Example::of_numbers::<T>(info, &numbers)?]], ..module })
}
