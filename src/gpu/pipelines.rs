//! Compiled shaders, kept by their source. All share one layout, that of `kernel/bindings.wgsl`.

use std::collections::{HashMap, HashSet};

use wgpu::BufferBindingType::{Storage, Uniform};

use super::text::forms::{Doubles, ENABLE_F64, Forms};
use super::text::library::linked;
use super::{Gpu, locked};
use crate::error::Result;

/// A program that keeps making new LCGs, or new parameters, must not keep them all.
const MOST_PIPELINES: usize = 256;
const MOST_SETTINGS: usize = 1024;

pub type Pipelines = HashMap<Source, Compiled>;

/// All that makes a pipeline.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    pub text: String,
    /// Those in which it is to be linked, unless it is whole.
    pub forms: Option<Forms>,
    /// The user's own bindings, which are group 1.
    pub own_group: Vec<wgpu::BindGroupLayoutEntry>,
}

impl Source {
    pub fn new(forms: Forms, text: String) -> Self {
        Self { text, forms: Some(forms), own_group: Vec::new() }
    }

    pub fn whole(&self) -> String {
        let Some(forms) = self.forms else { return self.text.clone() };
        [if forms.f64 == Doubles::Integer { "" } else { ENABLE_F64 }, &linked(forms, &self.text)].join("\n")
    }
}

pub struct Compiled {
    pipeline: wgpu::ComputePipeline,
    /// The settings with which it gave the CPU's bits.
    passed: HashSet<u64>,
    pub has_failed: bool,
}

/// A layout of buffers, numbered from 0.
pub fn layout_of(device: &wgpu::Device, kinds: &[wgpu::BufferBindingType]) -> wgpu::BindGroupLayout {
    let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::COMPUTE,
        ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size: None },
        count: None,
    };
    let entries: Vec<_> = (0..).zip(kinds).map(entry).collect();
    device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

impl Gpu {
    pub(super) fn bindings(&self) -> &wgpu::BindGroupLayout {
        let written = Storage { read_only: false };
        let kinds = [Uniform, Storage { read_only: true }, written, written, written];
        self.shared.bindings.get_or_init(|| layout_of(self.device(), &kinds))
    }

    /// Threads compile side by side, so the lock is not held meanwhile.
    pub(super) fn pipeline(&self, source: &Source) -> Result<wgpu::ComputePipeline> {
        if let Some(compiled) = locked(&self.shared.pipelines).get(source) {
            return Ok(compiled.pipeline.clone());
        }
        let pipeline = self.guarded(|| self.compile(source))?;
        let mut pipelines = locked(&self.shared.pipelines);
        if pipelines.len() >= MOST_PIPELINES {
            pipelines.clear();
        }
        let compiled = Compiled { pipeline, passed: HashSet::new(), has_failed: false };
        Ok(pipelines.entry(source.clone()).or_insert(compiled).pipeline.clone())
    }

    /// The pipeline, unless it has ever failed `check`, which runs once for each settings and is told
    /// whether the pipeline is new.
    pub(super) fn pipeline_that_passes(
        &self,
        source: &Source,
        settings: u64,
        check: impl FnOnce(&wgpu::ComputePipeline, bool) -> Result<bool>,
    ) -> Result<Option<wgpu::ComputePipeline>> {
        let is_new = match locked(&self.shared.pipelines).get(source) {
            Some(known) if known.has_failed => return Ok(None),
            Some(known) if known.passed.contains(&settings) => return Ok(Some(known.pipeline.clone())),
            known => known.is_none_or(|known| known.passed.is_empty()),
        };
        let pipeline = self.pipeline(source)?;
        let passes = check(&pipeline, is_new)?;
        if let Some(known) = locked(&self.shared.pipelines).get_mut(source) {
            if known.passed.len() >= MOST_SETTINGS {
                known.passed.clear();
            }
            known.passed.extend(passes.then_some(settings));
            known.has_failed |= !passes;
        }
        Ok(passes.then_some(pipeline))
    }

    /// The fastest forms in which a kernel passes `check`, as above. The probe cannot see what a compiler does to a whole
    /// shader; the integer forms are immune.
    pub(super) fn forms_that_pass(
        &self,
        text: &str,
        settings: u64,
        mut check: impl FnMut(Forms, bool) -> Result<bool>,
    ) -> Result<Forms> {
        for forms in [self.forms, Forms::INTEGER] {
            let source = Source::new(forms, text.into());
            if self.pipeline_that_passes(&source, settings, |_, is_new| check(forms, is_new))?.is_some() {
                return Ok(forms);
            }
        }
        Err(self.miscompiled())
    }

    fn compile(&self, source: &Source) -> wgpu::ComputePipeline {
        let (device, label) = (self.device(), Some("leapstream"));
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label,
            source: wgpu::ShaderSource::Wgsl(source.whole().into()),
        });
        let entries = &source.own_group;
        let own = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &[Some(self.bindings()), Some(&own)][..1 + usize::from(!entries.is_empty())],
            ..Default::default()
        });
        device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&layout),
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        })
    }
}
