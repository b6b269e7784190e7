//! A report in words.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::report::{Report, TestResult, Verdict};
use crate::error::printable;
use crate::syntax::table;

fn p_value(p: f64) -> String {
    match p {
        ..1e-300 => "< 1e-300".into(),
        ..1e-3 => format!("{p:.1e}"),
        0.999..1.0 => format!("1 - {:.1e}", 1.0 - p),
        _ => format!("{p:.4}"),
    }
}

/// A result's cells in the table.
pub fn report_row(result: &TestResult) -> Vec<String> {
    let statistic = result.statistic.map(|value| {
        if value == 0.0 || (1e-2..1e8).contains(&value.abs()) {
            format!("{value:.3}")
        } else {
            format!("{value:.3e}")
        }
    });
    let numbers = [statistic, result.p_value.map(p_value)].map(Option::unwrap_or_default);
    [
        [result.test.into(), result.variant.clone()],
        numbers,
        [result.verdict.to_string(), result.detail.clone()],
    ]
    .concat()
}

fn count_of(report: &Report, is_wanted: fn(Verdict) -> bool) -> usize {
    report.tests.iter().filter(|result| is_wanted(result.verdict)).count()
}

fn verdict(report: &Report) -> String {
    let (ran, failed) =
        (count_of(report, |verdict| verdict != Verdict::NotRun), count_of(report, Verdict::is_failure));
    match report.passed {
        false => format!("FAIL: {failed} of {ran} tests found a flaw."),
        true if report.weak && 2 * ran < report.tests.len() => {
            format!(
                "WEAK PASS: none of {ran} tests found a flaw, but most could not run on these {} values.",
                report.samples
            )
        }
        true if report.weak => format!(
            "WEAK PASS: none of {ran} tests found a flaw, but {} values would show only a gross one.",
            report.samples
        ),
        true => format!("PASS: none of {ran} tests found a flaw."),
    }
}

/// What was tested, and the clearest failure of a few kinds of test.
fn summary(report: &Report) -> String {
    const MOST_FLAWS: usize = 4;
    let Report { samples, streams, resolution_bits, .. } = report;
    // A line end in a file's name would otherwise start a line of the report.
    let (source, law) = (printable(&report.source), printable(&report.law));
    let in_streams = if *streams > 1 { format!(" in {streams} streams") } else { String::new() };
    let bits = if *resolution_bits == 1 { "bit" } else { "bits" };
    let mut text = format!(
        "Source: {source}\nLaw:    {law}\nTested: {samples} values{in_streams}, at {resolution_bits} {bits}"
    );
    if let not_run @ 1.. = count_of(report, |verdict| verdict == Verdict::NotRun) {
        text += &format!("; {not_run} of {} tests could not run, and their rows say why", report.tests.len());
    }
    let mut flaws: Vec<&TestResult> =
        report.tests.iter().filter(|result| result.verdict.is_failure()).collect();
    // Exact findings say most about the cause.
    let is_exact = |result: &TestResult| ["support", "overlap"].contains(&result.test);
    let rank = |result: &TestResult| (!is_exact(result), result.p_value.unwrap_or(1.0));
    flaws.sort_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(Ordering::Equal));
    let mut kinds = HashSet::new();
    for flaw in flaws.into_iter().filter(|flaw| kinds.insert(flaw.test)).take(MOST_FLAWS) {
        let chance = match flaw.p_value.map(p_value).filter(|_| !is_exact(flaw)) {
            _ if flaw.verdict == Verdict::TooGood => ", too good a fit".into(),
            Some(p) => format!(", p {}{p}", if p.starts_with('<') { "" } else { "= " }),
            None => String::new(),
        };
        let variant =
            if flaw.variant.is_empty() { String::new() } else { format!(" ({})", printable(&flaw.variant)) };
        text += format!("\nFlaw:   {}{variant}{chance}: {}", flaw.test, printable(&flaw.detail))
            .trim_end_matches([':', ' ']);
    }
    text.extend(report.notes.iter().map(|note| format!("\nNote:   {}", printable(note))));
    text
}

/// An endless run's report so far, in a line.
pub fn report_line(report: &Report) -> String {
    let ran = report.tests.iter().filter_map(|result| Some((result.p_value?, result)));
    let least = ran
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(p, result)| format!(" The least p-value is {}, of {}.", p_value(p), result.test));
    format!(
        "2^{:.1} values: {}{}",
        (report.samples as f64).log2(),
        verdict(report),
        least.unwrap_or_default()
    )
}

/// The whole report, as the command prints it.
pub fn report_text(report: &Report) -> String {
    let verdict = verdict(report);
    let rows =
        table(&["TEST", "", "STATISTIC", "P-VALUE", "VERDICT", ""], report.tests.iter().map(report_row));
    let mut text = format!("{verdict}\n{}\n\n{rows}\n", summary(report));
    if let Some([first, second]) =
        report.worst_pair.as_ref().map(|pair| pair.each_ref().map(|name| printable(name)))
    {
        let is_of_pairs = |result: &&TestResult| {
            ["overlap", "cross-correlation", "pair-dependence"].contains(&result.test)
                || result.variant.starts_with("pairs")
        };
        let has_failed = report.tests.iter().filter(is_of_pairs).any(|result| result.verdict.is_failure());
        let meaning = if has_failed { "" } else { ", and even that passes the tests of pairs" };
        text += &format!("The worst pair is {first} and {second}{meaning}.\n");
    }
    if report.passed && count_of(report, |verdict| verdict == Verdict::Suspect) > 0 {
        text += "A suspect result is usually chance; try other data to see if it returns.\n";
    }
    // The table can be longer than a screen.
    text + &format!("{verdict} Each fails below p = {:.1e}.", report.threshold)
}
