//! `leapstream info`.

use anyhow::Result;
use leapstream::SimdLevel;
use leapstream::internal::threads;
use serde::Serialize;

use crate::report::{self, Outcome};

#[derive(clap::Args)]
pub struct Args {
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Machine {
    version: &'static str,
    architecture: &'static str,
    threads: usize,
    /// The level that `auto` takes.
    simd: &'static str,
    simd_levels: Vec<&'static str>,
    gpus: Vec<GpuRow>,
}

#[derive(Serialize)]
struct GpuRow {
    name: String,
    api: String,
    driver: String,
    software: bool,
    /// The f32 operations that the probe found exact.
    hardware_floats: Vec<&'static str>,
    /// Those, and the other forms that it admitted.
    admitted_forms: Vec<&'static str>,
    /// Why the adapter cannot be used.
    error: Option<String>,
}

#[cfg(feature = "gpu")]
fn gpus() -> Vec<GpuRow> {
    use leapstream::{Gpu, GpuAdapter};
    let row = |(index, GpuAdapter { name, api, driver, software, .. }): (usize, _)| {
        let opened = Gpu::with_adapter(&index.to_string());
        let hardware_floats = opened.as_ref().map(Gpu::hardware_floats).unwrap_or_default();
        GpuRow {
            name,
            api,
            driver,
            software,
            hardware_floats,
            admitted_forms: opened.as_ref().map(Gpu::admitted_forms).unwrap_or_default(),
            error: opened.err().map(|error| error.to_string()),
        }
    };
    Gpu::adapters().into_iter().enumerate().map(row).collect()
}

#[cfg(not(feature = "gpu"))]
fn gpus() -> Vec<GpuRow> {
    Vec::new()
}

pub fn run(args: Args) -> Result<Outcome> {
    let machine = Machine {
        version: env!("CARGO_PKG_VERSION"),
        architecture: std::env::consts::ARCH,
        threads: threads::available(usize::MAX),
        simd: SimdLevel::best().name(),
        simd_levels: SimdLevel::available().map(SimdLevel::name).collect(),
        gpus: gpus(),
    };
    report::print(args.json, &machine, text)?;
    Ok(Outcome::Done)
}

fn text(machine: &Machine) -> String {
    let Machine { version, architecture, threads, simd, .. } = machine;
    let levels = machine.simd_levels.join(", ");
    let mut text = format!(
        "leapstream {version} on {architecture}\nthreads: {threads}\nsimd: {simd} (available: {levels})\n"
    );
    for (index, GpuRow { name, api, driver, software, hardware_floats, admitted_forms, error }) in
        machine.gpus.iter().enumerate()
    {
        let kind = if *software { "software, not a GPU" } else { "hardware" };
        let list = |names: &[&str]| if names.is_empty() { "none".to_owned() } else { names.join(", ") };
        let others: Vec<_> =
            admitted_forms.iter().copied().filter(|name| !hardware_floats.contains(name)).collect();
        let floats =
            format!("hardware floats: {}; other forms admitted: {}", list(hardware_floats), list(&others));
        text += &format!(
            "gpu {index}: {name} ({kind}; {api}; {driver})\n    {}\n",
            error.as_ref().unwrap_or(&floats)
        );
    }
    if machine.gpus.is_empty() {
        text += "gpu: none";
    }
    text
}
