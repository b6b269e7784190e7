//! Every shader, through naga to each platform's language. These need no adapter.

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Block, Expression, Function, Handle, Module, Statement, TypeInner};
use rayon::prelude::*;

use crate::gpu::Task;
use crate::gpu::forms::{Fma, Forms};
use crate::gpu::integrate::Integrand;
use crate::gpu::wgsl::shader;
use crate::{AnyDistribution, DType, Generator, Stream, Uniform, with_sample_type};

const CORE: Forms = Forms { u64: false, ..Forms::HARDWARE };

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

fn translate(source: &str, capabilities: Capabilities) {
    use naga::back::{hlsl, msl};
    let (module, info) = validated(source, capabilities);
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

fn translate_kernels(task: &Task<'_>, forms: Forms, capabilities: Capabilities) {
    translate(&task.program.fill_source(forms, 128), capabilities);
    match task.export_kernel(forms) {
        Ok(source) => translate(&source, capabilities),
        Err(_) if task.program.is_twister() => translate(&task.program.jump_source(), capabilities),
        Err(error) => assert!(error.to_string().contains("fewer dimensions"), "{error}"),
    }
}

#[test]
fn every_shader_is_core_wgsl_and_translates_to_hlsl_and_msl() {
    let generators: Vec<Generator> = Generator::catalogue().iter().flat_map(|info| info.examples()).collect();
    let translated = generators.par_iter().enumerate().map(|(index, generator)| {
        let (stream, mut translated) = (Stream::new(generator.clone(), 1).unwrap(), 0);
        // A formula's text is the same for every generator, so each of those takes a part of the catalogue.
        let step = if *generator == Generator::PHILOX4X32 { 1 } else { 3 };
        let entries = AnyDistribution::catalogue().iter().skip(index % step).step_by(step);
        for distribution in entries.map(|info| info.examples().remove(0)) {
            for dtype in distribution.dtypes(generator).unwrap_or_default() {
                let work = |task: &Task<'_>| {
                    translate_kernels(task, CORE, Capabilities::empty());
                    if *generator == Generator::PHILOX4X32 {
                        translate_kernels(task, Forms::INTEGER, Capabilities::empty());
                        translate_kernels(
                            task,
                            Forms { fma: Fma::Split, ..Forms::HARDWARE },
                            Capabilities::SHADER_INT64,
                        );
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
    for kernel in [shader!("kernel/probe"), shader!("kernel/probe_sqrt")] {
        translate(&[shader!("kernel/bindings"), &CORE.source(), kernel].concat(), Capabilities::empty());
    }
    let integrand = Integrand::new("fn integrand(x: Point) -> f32 { return x[1]; }", DType::F32, 3).unwrap();
    translate(&integrand.stored_source(), Capabilities::empty());
    let stream = Stream::new(Generator::PHILOX4X32, 1).unwrap();
    let drawing =
        stream.with_task::<f32, _>(&Uniform::standard(), |task| integrand.drawing_source(task, CORE));
    translate(&drawing.unwrap(), Capabilities::empty());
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
        let fill = source(generator, |task| Ok(task.program.fill_source(CORE, 128)));
        assert!(bytes_in(&fill, naga::AddressSpace::WorkGroup) == 0 && !fill.contains("Barrier"));
    }
    // The largest table that source text can hold.
    let export = source(Generator::sobol(57).unwrap(), |task| task.export_kernel(Forms::INTEGER));
    assert!((1..6400).contains(&bytes_in(&export, naga::AddressSpace::Private)));
}
