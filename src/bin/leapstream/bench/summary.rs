//! What `bench` ends with: which backend to use, and lines to pass on.

use super::Report;
use super::curve::Crossing;
use super::measure::{Case, Fastest, ON_DEVICE, READ_BACK, Timing};

/// A line for each case, indented, with its title in a column.
fn lines(report: &Report, describe: impl Fn(&Case) -> String) -> String {
    let width = report.cases.iter().map(|case| case.title().len()).max().unwrap_or(0);
    report.cases.iter().map(|case| format!("  {:width$}  {}\n", case.title(), describe(case))).collect()
}

pub fn verdict(report: &Report) -> String {
    let describe = |case: &Case| {
        let Fastest { backend, from, before } = case.fastest;
        let sizes = match (from, before) {
            (Some(size), Some(other)) => format!("from {size} samples ({} just below)", report.label(other)),
            (Some(_), None) => "at every size timed".to_owned(),
            (None, _) => "with no clear lead".to_owned(),
        };
        format!("{}, {sizes}", report.label(backend))
    };
    let mut text = format!("Fastest for each job\n{}", lines(report, describe));
    if let Some(gpu) = &report.gpu {
        let note = if gpu.software { " This one is software, which only emulates a GPU." } else { "" };
        for (backend, place) in [(READ_BACK, "that the host needs"), (ON_DEVICE, "that stay on the device")] {
            let answers =
                lines(report, |case| case.timing(backend).map_or("no, it has no shader".into(), answer));
            text += &format!("\nShould I use the GPU for samples {place}?{note}\n{answers}");
        }
    }
    text
}

fn answer(timing: &Timing) -> String {
    match timing.crossing {
        _ if !timing.bits_match => "no, its bits DIFFER".into(),
        Crossing { wins_from: Some(from), loses_up_to: Some(up_to) } => {
            format!("yes from {from} samples a fill; the CPU is faster up to {up_to}")
        }
        Crossing { wins_from: Some(from), .. } => format!("yes from {from} samples a fill"),
        Crossing { loses_up_to: Some(up_to), .. } if up_to == timing.samples => {
            "no, the CPU is faster at every size timed".into()
        }
        Crossing { loses_up_to: Some(up_to), .. } => {
            format!("no, the CPU is faster up to {up_to} samples, and neither leads clearly beyond")
        }
        Crossing { .. } => "neither leads clearly".into(),
    }
}

pub fn for_pasting(report: &Report) -> String {
    let mut text = format!(
        "For a report\n  leapstream {} on {} {}; {}\n",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::OS,
        std::env::consts::ARCH,
        report.hardware()
    );
    if let Some(gpu) = &report.gpu {
        let forms =
            if gpu.admitted_forms.is_empty() { "none".to_owned() } else { gpu.admitted_forms.join(", ") };
        text +=
            &format!("  driver: {} ({}), opened in {:.0} ms\n", gpu.driver, gpu.api, gpu.open_seconds * 1e3);
        text += &format!("  admitted forms: {forms}\n");
    }
    let bits = if report.passed {
        "every timed fill equals the reference"
    } else {
        "some fills DIFFER from the reference"
    };
    let describe = |case: &Case| {
        let on_cpu = case.timings.iter().filter(|timing| !timing.is_gpu());
        let best = on_cpu.map(|timing| timing.gigabytes_per_second).fold(0.0, f64::max);
        let on_gpu = [(ON_DEVICE, "on the device"), (READ_BACK, "with read-back")].map(|(backend, place)| {
            case.timing(backend)
                .map(|timing| format!(", {place} {:.3}", timing.gigabytes_per_second))
                .unwrap_or_default()
        });
        format!("GB/s: CPU {best:.3}{}", on_gpu.concat())
    };
    format!("{text}  bit check: {bits}\n{}", lines(report, describe))
}
