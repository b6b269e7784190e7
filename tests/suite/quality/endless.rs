//! Runs that go on until something ends them.

use std::ops::ControlFlow;
use std::time::Duration;

use leapstream::quality::Level;

use super::*;

fn endless(tests: &str) -> Battery {
    let mut battery = battery(tests, 1);
    (battery.level, battery.samples) = (Level::Endless, None);
    battery
}

/// The report, and the counts of those before it. The run is stopped once it has tested `enough`.
fn watched(battery: &Battery, samples: Samples, enough: u64) -> (Report, Vec<u64>) {
    let mut counts = Vec::new();
    let report = battery.run_with_progress(samples, |progress| {
        assert!(progress.done <= progress.next_report);
        counts.extend(progress.report.map(|so_far| so_far.samples));
        if progress.done < enough { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    (report.unwrap(), counts)
}

#[test]
fn it_reports_at_each_doubling_until_it_is_stopped() {
    let (report, counts) = watched(&endless("chi-square"), Samples::of_stream(&philox(1)), 5 << 23);
    assert_eq!(counts, [1 << 23, 1 << 24, 1 << 25]);
    assert!(report.passed && report.notes.concat().contains("was stopped"), "{report:#?}");
    // Looking along the way changes no statistic, and makes the threshold stricter.
    let at_once = battery("chi-square", report.samples).run(Samples::of_stream(&philox(1))).unwrap();
    assert_eq!(report.tests, at_once.tests);
    assert!(report.threshold * 23.0 < at_once.threshold);
}

#[test]
fn a_faint_flaw_fails_once_there_is_enough_data() {
    let mut words = words(5 << 23);
    words.iter_mut().step_by(800).for_each(|word| *word |= 1 << 9);
    let (report, counts) = watched(&endless("bit-frequency"), of_words(&words, 32), u64::MAX);
    assert!(!counts.is_empty() && report.samples == 2 * counts[counts.len() - 1], "{counts:?}: {report:#?}");
    assert!(
        flaw(&report, "bit-frequency").contains("bit 9") && report.notes.concat().contains("first failure")
    );
}

#[test]
fn it_ends_with_its_input_or_its_time() {
    let report = endless("chi-square").run(of_words(&words(100_000), 32)).unwrap();
    assert!(report.passed && report.samples == 100_000, "{report:#?}");
    let mut limited = endless("chi-square");
    limited.time_limit = Some(Duration::from_nanos(1));
    let report = limited.run(Samples::of_stream(&philox(1))).unwrap();
    assert!(report.passed && report.notes.concat().contains("time limit"), "{report:#?}");
}
