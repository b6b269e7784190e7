//! What `bench` ends with: which backend to use, and lines to pass on.

use super::Report;
use super::measure::{Case, Fastest, ON_DEVICE, READ_BACK, Timing};

fn timing<'a>(case: &'a Case, backend: &str) -> Option<&'a Timing> {
    case.timings.iter().find(|timing| timing.backend == backend)
}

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
        let on_device =
            timing(case, ON_DEVICE).filter(|timing| timing.bits_match).and_then(|timing| timing.wins_from);
        let on_device =
            on_device.map(|size| format!("; {} beats the CPU from {size}", report.label(ON_DEVICE)));
        format!("{}, {sizes}{}", report.label(backend), on_device.unwrap_or_default())
    };
    format!("Fastest for each job\n{}", lines(report, describe))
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
        let on_cpu = case.timings.iter().filter(|timing| !timing.backend.starts_with("gpu"));
        let best = on_cpu.map(|timing| timing.gigabytes_per_second).fold(0.0, f64::max);
        let on_gpu = [(ON_DEVICE, "on the device"), (READ_BACK, "with read-back")].map(|(backend, place)| {
            timing(case, backend)
                .map(|timing| format!(", {place} {:.3}", timing.gigabytes_per_second))
                .unwrap_or_default()
        });
        format!("GB/s: CPU {best:.3}{}", on_gpu.concat())
    };
    format!("{text}  bit check: {bits}\n{}", lines(report, describe))
}
