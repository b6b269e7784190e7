//! Every shader, through naga to each platform's language. These need no adapter.

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Block, Expression, Function, Handle, Module, Statement, TypeInner};
use rayon::prelude::*;

use crate::gpu::pipelines::Source;
use crate::gpu::plan::Kernel;
use crate::gpu::text::forms::{Doubles, Fma, Forms};
use crate::gpu::text::wgsl::shader;
use crate::gpu::{Integrand, Stage, Task};
use crate::{AnyDistribution, DType, Generator, ItemModule, Stream, Uniform, with_sample_type};

const CORE: Forms = Forms { u64: false, f64: Doubles::Integer, ..Forms::HARDWARE };
/// Metal has no `f64`.
const WIDE: Forms = Forms { fma: Fma::Split, f64: Doubles::Integer, ..Forms::HARDWARE };

/// As wgpu hands it to a back end: with only what an entry point uses.
fn validated(source: &str, capabilities: Capabilities) -> (Module, ModuleInfo) {
    let mut module = naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let validate = |module: &Module| {
        let checked = Validator::new(ValidationFlags::all(), capabilities).validate(module);
        checked.unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)))
    };
    validate(&module);
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    let info = validate(&module);
    (module, info)
}

fn stored_pointers(block: &Block) -> Vec<Handle<Expression>> {
    let within = |statement: &Statement| match statement {
        Statement::Store { pointer, .. } => vec![*pointer],
        Statement::Block(inner) => stored_pointers(inner),
        Statement::If { accept: first, reject: second, .. }
        | Statement::Loop { body: first, continuing: second, .. } => {
            [stored_pointers(first), stored_pointers(second)].concat()
        }
        Statement::Switch { cases, .. } => {
            cases.iter().flat_map(|case| stored_pointers(&case.body)).collect()
        }
        _ => Vec::new(),
    };
    block.iter().flat_map(within).collect()
}

/// The functions that assign, at an index known only at run time, to a vector or to an array inside a local
/// struct. FXC, which is wgpu's default compiler on Windows, can do neither.
fn stores_that_fxc_refuses(module: &Module, info: &ModuleInfo) -> Vec<String> {
    let refuses = |function: &Function, info: &naga::valid::FunctionInfo| {
        stored_pointers(&function.body).into_iter().any(|pointer| {
            let Expression::Access { base, .. } = function.expressions[pointer] else { return false };
            match *info[base].ty.inner_with(&module.types) {
                TypeInner::Pointer { base: pointee, space }
                    if matches!(module.types[pointee].inner, TypeInner::Array { .. }) =>
                {
                    let is_member = matches!(function.expressions[base], Expression::AccessIndex { .. });
                    is_member && !matches!(space, naga::AddressSpace::Storage { .. })
                }
                _ => true,
            }
        })
    };
    let functions = module.functions.iter().map(|(handle, function)| (function, &info[handle]));
    let entries = module
        .entry_points
        .iter()
        .enumerate()
        .map(|(index, entry)| (&entry.function, info.get_entry_point(index)));
    let refused = functions.chain(entries).filter(|(function, info)| refuses(function, info));
    refused.filter_map(|(function, _)| function.name.clone()).collect()
}

fn translate(source: &Source) {
    use naga::back::{hlsl, msl};
    let has_u64 = source.forms.is_some_and(|forms| forms.u64);
    let (module, info) =
        validated(&source.whole(), if has_u64 { Capabilities::SHADER_INT64 } else { Capabilities::empty() });
    assert_eq!(stores_that_fxc_refuses(&module, &info), [""; 0]);
    let mut text = String::new();
    hlsl::Writer::new(&mut text, &Default::default(), &Default::default())
        .write(&module, &info, None)
        .unwrap();
    assert!(text.contains("numthreads"));
    let options = msl::Options { lang_version: (2, 3), ..Default::default() };
    assert!(
        msl::write_string(&module, &info, &options, &Default::default()).unwrap().0.contains("kernel void")
    );
}

#[test]
fn a_store_to_a_chosen_component_is_found() {
    let source = "fn pick(i: u32) -> vec2u { var pair = vec2(0u); pair[i] = 1u; return pair; }
        fn fine(i: u32) -> u32 { var pair = array(0u, 0u); pair[i] = 1u; return pair[0]; }
        @compute @workgroup_size(1) fn main() { _ = pick(fine(0u)); }";
    let (module, info) = validated(source, Capabilities::empty());
    assert_eq!(stores_that_fxc_refuses(&module, &info), ["pick"]);
}

fn translate_kernels(task: &Task<'_>, forms: Forms) {
    let program = task.program;
    let fill = if program.is_staged() {
        Stage::fixed(program, 2).source(Kernel::Elements)
    } else {
        program.fill_source(128)
    };
    translate(&Source::new(forms, fill));
    match task.export_kernel(forms, task.items.is_some()) {
        Ok(source) => translate(&source),
        Err(_) if program.is_twister() => translate(&Source::new(forms, program.jump_source())),
        Err(error) => assert!(error.to_string().contains("fewer dimensions"), "{error}"),
    }
    assert!(task.export("own").is_err() || !task.export("own").unwrap().contains("@group"));
}

#[test]
fn every_shader_is_core_wgsl_and_translates_to_hlsl_and_msl() {
    let generators: Vec<Generator> = Generator::catalogue().iter().flat_map(|info| info.examples()).collect();
    let translated = generators.par_iter().enumerate().map(|(index, generator)| {
        let (stream, mut translated) = (Stream::new(generator.clone(), 1).unwrap(), 0);
        // A formula's text is the same for every generator, so each of those takes a part of the catalogue.
        let step = if *generator == Generator::PHILOX4X32 { 1 } else { 11 };
        let entries = AnyDistribution::catalogue().iter().skip(index % step).step_by(step);
        for distribution in entries.map(|info| info.examples().remove(0)) {
            for dtype in distribution
                .dtypes(generator)
                .unwrap_or_default()
                .into_iter()
                .filter(|dtype| ![DType::U64, DType::I32].contains(dtype))
            {
                let work = |task: &Task<'_>| {
                    translate_kernels(task, [CORE, Forms::INTEGER, WIDE][translated % 3]);
                    if translated == 0 {
                        translate(&Source::new(Forms::INTEGER, task.program.advance_source()));
                    }
                    Ok(())
                };
                translated += usize::from(
                    with_sample_type!(dtype, T => stream.with_task::<T, _>(&distribution, work)).is_ok(),
                );
            }
        }
        translated
    });
    assert!(translated.sum::<usize>() > 100);
}

#[test]
fn the_probes_and_integrands_translate_too() {
    for kernel in [shader!("kernel/probe"), shader!("kernel/probe_sqrt"), shader!("kernel/probe_f64")] {
        translate(&Source::new(CORE, kernel.into()));
    }
    let text = "fn integrand(x: Point) -> vec2f { return vec2(x[1], x[2]); }";
    let integrand = Integrand::read(wgpu::Features::empty(), text, DType::F32, 3, None).unwrap();
    translate(&integrand.stored_source());
    let stream = Stream::new(Generator::PHILOX4X32, 1).unwrap();
    translate(
        &stream
            .with_task::<f32, _>(&Uniform::standard(), |task| integrand.drawing_source(task, CORE))
            .unwrap(),
    );
}

#[test]
fn every_distribution_translates_with_parameters_on_the_device() {
    let entries = AnyDistribution::catalogue().par_iter().filter(|info| info.has_arguments());
    entries.flat_map(|info| [(info, info.dtypes[0]), (info, info.dtypes[info.dtypes.len() - 1])]).for_each(
        |(info, dtype)| {
            let stage = info.recipe.filter(|recipe| recipe().has_each).map_or_else(
                || Stage::integers(dtype, &crate::generator::counter::FORMAT),
                |recipe| Stage::each(recipe(), dtype),
            );
            translate(&Source::new(CORE, stage.source(Kernel::Elements)));
            if stage.inputs_vary {
                [Kernel::Gather, Kernel::Count]
                    .into_iter()
                    .for_each(|kernel| translate(&Source::new(CORE, stage.source(kernel))));
            }
            let module = ItemModule::new(&Generator::ARS5, "own").unwrap();
            let module = with_sample_type!(dtype, T => module.with::<T>(info.name).unwrap());
            assert!(!module.wgsl().contains("@group"), "{}", info.name);
            translate(
                &module
                    .calls(&Stream::new(Generator::ARS5, 1).unwrap(), 1)
                    .unwrap()
                    .kernel(&module.text, CORE)
                    .0,
            );
        },
    );
}

fn bytes_in(source: &str, space: naga::AddressSpace) -> u32 {
    let (module, _) = validated(source, Capabilities::empty());
    let own = module.global_variables.iter().filter(|(_, variable)| variable.space == space);
    own.map(|(_, variable)| module.types[variable.ty].inner.size(module.to_ctx())).sum()
}

#[test]
fn counters_use_no_workgroup_memory_and_exports_leave_private_memory() {
    let source = |generator: Generator, make: fn(&Task<'_>) -> crate::Result<String>| {
        Stream::new(generator, 1).unwrap().with_task::<f32, _>(&Uniform::standard(), make).unwrap()
    };
    for generator in [Generator::PHILOX4X32, Generator::ARS5] {
        let fill = source(generator, |task| Ok(Source::new(CORE, task.program.fill_source(128)).whole()));
        assert!(bytes_in(&fill, naga::AddressSpace::WorkGroup) == 0 && !fill.contains("Barrier"));
    }
    // The largest table that source text can hold.
    let export =
        source(Generator::sobol(57).unwrap(), |task| Ok(task.export_kernel(Forms::INTEGER, false)?.whole()));
    assert!((1..6400).contains(&bytes_in(&export, naga::AddressSpace::Private)));
}
