//! One row of the table: what it names, its count, and the check of its samples.

use std::collections::{BTreeMap, HashMap};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use leapstream::inspect::{Dispatch, Setup, Way};
use leapstream::{AnyDistribution, DType, Stream, with_sample_type};

use crate::assembly::Shader;
use crate::memory::Memory;
use crate::radv::{Compiler, Resources};
use crate::wave::run_workgroup;

/// The samples that an invocation draws from exported text after one seek, and that an item draws.
const EXPORTED_RUN: u32 = 64;
const ITEM_DRAWS: u32 = 3;
/// About so many workgroups are run in all, so that their retries average out.
const RUN_WORKGROUPS: usize = 64;

#[derive(Clone)]
pub struct Row {
    pub name: String,
    stream: Stream,
    distribution: AnyDistribution,
    dtype: DType,
    pub setup: Setup,
}

pub struct Cost {
    /// For each sample.
    pub slots: f64,
    /// Those of one invocation of each dispatch, one after another: what a GPU with room for all workgroups waits for.
    pub chain: u64,
    /// These two are for the dispatch that costs most.
    pub workgroups: u32,
    pub resources: Resources,
}

impl FromStr for Row {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let [generator, distribution, dtype, options @ ..] = &name.split_whitespace().collect::<Vec<_>>()[..]
        else {
            bail!("a row is a generator, a distribution and a type, such as 'pcg64 normal f32'");
        };
        let mut stream = Stream::new(generator.parse()?, 43)?;
        let mut setup = Setup { fuses: true, has_wide_types: true, way: Way::Fill, bytes: 0 };
        for &option in options {
            match option {
                "unfused" => setup.fuses = false,
                "core" => setup.has_wide_types = false,
                "exported" => setup.way = Way::Exported(EXPORTED_RUN),
                "item" => setup.way = Way::Items(ITEM_DRAWS),
                "unaligned" => stream.skip::<u64>(leapstream::Raw, 1)?,
                _ => bail!("'{option}' is not one of unfused, core, exported, item and unaligned"),
            }
        }
        Ok(Self {
            name: name.to_owned(),
            stream,
            distribution: distribution.parse()?,
            dtype: dtype.parse()?,
            setup,
        })
    }
}

impl Row {
    pub fn dispatches(&self) -> Result<Vec<Dispatch>> {
        Ok(with_sample_type!(self.dtype, T => self.setup.dispatches::<T>(&self.stream, &self.distribution)?))
    }

    /// The last workgroups of each dispatch are run, and stand for all. They have the longest seeks, and a
    /// twister's last state is the one that the next dispatch's last workgroup starts from.
    pub fn measure(&self, compiler: &Compiler) -> Result<Cost> {
        let (mut memory, mut shaders, dispatches) = (Memory::default(), HashMap::new(), self.dispatches()?);
        let most_runs =
            if dispatches[0].state.is_empty() { RUN_WORKGROUPS.div_ceil(dispatches.len()) } else { 1 };
        let (mut slots, mut words, mut chain, mut costliest) = (0, 0, 0, (0, 0, Resources::default()));
        for dispatch in &dispatches {
            if !shaders.contains_key(&dispatch.source) {
                let (assembly, resources) = compiler.compile(&dispatch.source)?;
                shaders.insert(&dispatch.source, (Shader::parse(&assembly)?, resources));
            }
            let (&(ref shader, resources), workgroups) = (&shaders[&dispatch.source], dispatch.workgroups);
            let (runs, mut counted) = (workgroups.min(most_runs as u32), 0);
            for workgroup in workgroups - runs..workgroups {
                memory.prepare(dispatch);
                memory.staged =
                    self.inputs_of(dispatch, u64::from(workgroup), resources.invocations as u64)?;
                counted += run_workgroup(shader, resources.invocations, workgroup, &mut memory)?;
            }
            let (stored, of_all) = (std::mem::take(&mut memory.stored), |count: u64| {
                count * u64::from(workgroups) / u64::from(runs)
            });
            (slots, chain) =
                (slots + of_all(counted), chain + counted / u64::from(runs) / resources.invocations as u64);
            words += if dispatch.makes_inputs { 0 } else { of_all(stored.len() as u64) };
            costliest = if of_all(counted) > costliest.0 {
                (of_all(counted), workgroups, resources)
            } else {
                costliest
            };
            self.check(dispatch, &stored)?;
        }
        // Items draw whole workgroups, which need not fill the last kibibytes.
        let (bytes, wanted) = (4 * words, self.setup.bytes);
        ensure!(
            bytes <= wanted && wanted - bytes < 2048,
            "the counted code stores {bytes} bytes, not {wanted}"
        );
        let (_, workgroups, resources) = costliest;
        Ok(Cost {
            slots: slots as f64 / (bytes / self.dtype.size() as u64) as f64,
            chain,
            workgroups,
            resources,
        })
    }

    /// The words that a workgroup of a second stage reads, by their places. The first stage is checked to store these.
    fn inputs_of(&self, dispatch: &Dispatch, workgroup: u64, elements: u64) -> Result<BTreeMap<u32, u32>> {
        let Some((before, each)) = dispatch.inputs else { return Ok(BTreeMap::new()) };
        let first = workgroup * elements * each;
        let words = self.setup.expected::<f64>(
            &self.stream,
            &"uniform".parse()?,
            before + first,
            (elements * each) as usize,
        )?;
        Ok((2 * first as u32..).zip(words).collect())
    }

    fn check(&self, dispatch: &Dispatch, stored: &BTreeMap<u64, u32>) -> Result<()> {
        let Some((&first, _)) = stored.first_key_value() else { return Ok(()) };
        let (distribution, dtype) = if dispatch.makes_inputs {
            (&"uniform".parse()?, DType::F64)
        } else {
            (&self.distribution, self.dtype)
        };
        let words_each = dtype.size() / 4;
        let expected = with_sample_type!(dtype, T => {
            self.setup.expected::<T>(&self.stream, distribution, first / words_each as u64, stored.len() / words_each)?
        });
        for (&at, &word) in stored {
            let right =
                *expected.get((at - first) as usize).context("a workgroup leaves a gap in its samples")?;
            ensure!(
                word == right,
                "word {at} is {word:#x} from the counted code, but {right:#x} from the CPU"
            );
        }
        Ok(())
    }
}
