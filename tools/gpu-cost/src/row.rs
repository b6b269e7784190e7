//! One row of the table: what it names, its count, and the check of its samples.

use std::collections::{BTreeMap, HashMap};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use leapstream::inspect::{Dispatch, Setup};
use leapstream::{AnyDistribution, DType, Sample, Stream, with_sample_type};

use crate::assembly::Shader;
use crate::memory::Memory;
use crate::radv::Compiler;
use crate::wave::run_workgroup;

const FILL_BYTES: u64 = 1 << 30;
/// The samples that an invocation draws from exported text after one seek.
const EXPORTED_RUN: u32 = 64;

#[derive(Clone)]
pub struct Row {
    pub name: String,
    stream: Stream,
    distribution: AnyDistribution,
    dtype: DType,
    setup: Setup,
}

impl FromStr for Row {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let [generator, distribution, dtype, options @ ..] = &name.split_whitespace().collect::<Vec<_>>()[..]
        else {
            bail!("a row is a generator, a distribution and a type, such as 'pcg64 normal f32'");
        };
        let mut stream = Stream::new(generator.parse()?, 43)?;
        let mut setup = Setup { fuses: true, has_u64: true, exported_run: None, bytes: FILL_BYTES };
        for &option in options {
            match option {
                "unfused" => setup.fuses = false,
                "core" => setup.has_u64 = false,
                "exported" => setup.exported_run = Some(EXPORTED_RUN),
                "unaligned" => stream.skip::<u64>(leapstream::Raw, 1)?,
                _ => bail!("'{option}' is not one of unfused, core, exported and unaligned"),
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

    /// The slots per sample of a whole fill.
    ///
    /// The last workgroup of each dispatch is run, and stands for all. It has the longest seek, and a
    /// twister's last state is the one that the next dispatch's last workgroup starts from.
    pub fn measure(&self, compiler: &Compiler) -> Result<f64> {
        let (mut memory, mut shaders) = (Memory::default(), HashMap::new());
        let (mut slots, mut words) = (0, 0);
        for dispatch in self.dispatches()? {
            if !shaders.contains_key(&dispatch.source) {
                let (assembly, invocations) = compiler.compile(&dispatch.source)?;
                shaders.insert(dispatch.source.clone(), (Shader::parse(&assembly)?, invocations));
            }
            let ((shader, invocations), workgroups) =
                (&shaders[&dispatch.source], u64::from(dispatch.workgroups));
            memory.prepare(&dispatch);
            slots += workgroups * run_workgroup(shader, *invocations, dispatch.workgroups - 1, &mut memory)?;
            let stored = std::mem::take(&mut memory.stored);
            words += workgroups * stored.len() as u64;
            with_sample_type!(self.dtype, T => self.check::<T>(&stored)?);
        }
        ensure!(4 * words == FILL_BYTES, "the counted code stores {} bytes, not {FILL_BYTES}", 4 * words);
        Ok(slots as f64 / (FILL_BYTES / self.dtype.size() as u64) as f64)
    }

    fn check<T: Sample>(&self, stored: &BTreeMap<u64, u32>) -> Result<()> {
        let (Some((&first, _)), words_each) = (stored.first_key_value(), size_of::<T>() as u64 / 4) else {
            return Ok(());
        };
        let mut stream = self.stream.clone().with_backend(leapstream::Backend::Reference)?;
        stream.skip::<T>(&self.distribution, (first / words_each).into())?;
        let samples = stream.take::<T>(&self.distribution, stored.len() / words_each as usize)?;
        let expected: &[u32] = bytemuck::cast_slice(&samples);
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
