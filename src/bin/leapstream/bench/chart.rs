//! The curves of rate against size, as SVG with a panel for each case.

use super::Report;
use super::curve::Point;
use super::measure::Case;
use super::svg::{page, text};

/// From Okabe and Ito's palette, which stays distinct under colour blindness.
const COLOURS: [&str; 3] = ["#0072b2", "#009e73", "#d55e00"];
const HEAD: f64 = 104.0;
const PANEL: [f64; 2] = [440.0, 290.0];
/// Where a panel's axes meet, and their lengths.
const CORNER: [f64; 2] = [70.0, 236.0];
const AXES: [f64; 2] = [345.0, 205.0];

fn path(points: impl Iterator<Item = [f64; 2]>, style: &str) -> String {
    let steps: Vec<String> = points.map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
    format!("<path d=\"M{}\" {style}/>\n", steps.join("L"))
}

pub fn svg(report: &Report) -> String {
    let mut body =
        text([12.0, 64.0], r##"fill="#555""##, "Lines are medians, and bands reach to the quartiles.");
    let curves = report.cases.iter().map(Case::curves).max_by_key(Vec::len).unwrap_or_default();
    for (((backend, _), colour), place) in curves.iter().zip(COLOURS).zip([12.0, 170.0, 430.0]) {
        body += &path(
            [[place, 84.0], [place + 24.0, 84.0]].into_iter(),
            &format!(r#"stroke="{colour}" stroke-width="3""#),
        );
        body += &text([place + 30.0, 88.0], "", &report.label(backend));
    }
    for (index, case) in report.cases.iter().enumerate() {
        let (x, y) = ((index % 2) as f64 * PANEL[0], HEAD + (index / 2) as f64 * PANEL[1]);
        body += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", panel(case));
    }
    let size = [2.0 * PANEL[0], HEAD + report.cases.len().div_ceil(2) as f64 * PANEL[1]];
    page(size, "Samples a second, by the size of the fill", &report.hardware(), &body)
}

/// Both axes are logarithmic, and span whole powers of ten.
fn panel(case: &Case) -> String {
    let curves = case.curves();
    let at =
        |point: &Point, seconds: f64| [point.samples as f64, point.samples as f64 / seconds].map(f64::log10);
    let points = curves.iter().flat_map(|(_, curve)| curve);
    let all = points.flat_map(|point| [at(point, point.lower_quartile), at(point, point.upper_quartile)]);
    let [across, up] = [0, 1].map(|axis| {
        let (least, most) = all
            .clone()
            .fold((f64::MAX, f64::MIN), |(least, most), own| (own[axis].min(least), own[axis].max(most)));
        least.floor()..most.floor() + 1.0
    });
    let placed = |[x, y]: [f64; 2]| {
        [
            CORNER[0] + AXES[0] * (x - across.start) / (across.end - across.start),
            CORNER[1] - AXES[1] * (y - up.start) / (up.end - up.start),
        ]
    };
    let line = |ends: [[f64; 2]; 2]| path(ends.into_iter().map(placed), r##"stroke="#ddd""##);
    let mut body = text([CORNER[0], 20.0], r#"font-weight="bold""#, &case.title())
        + &text(
            [CORNER[0] + AXES[0] / 2.0, CORNER[1] + 34.0],
            r#"text-anchor="middle""#,
            "samples in a fill",
        );
    for power in (across.start as i32..=across.end as i32).map(f64::from) {
        let label = text(
            [placed([power, 0.0])[0], CORNER[1] + 16.0],
            r#"text-anchor="middle""#,
            &format!("1e{power}"),
        );
        body += &(line([[power, up.start], [power, up.end]]) + &label);
    }
    for power in (up.start as i32..=up.end as i32).map(f64::from) {
        let label = text(
            [CORNER[0] - 6.0, placed([0.0, power])[1] + 4.0],
            r#"text-anchor="end""#,
            &format!("1e{power}/s"),
        );
        body += &(line([[across.start, power], [across.end, power]]) + &label);
    }
    for ((_, curve), colour) in curves.iter().zip(COLOURS) {
        let along =
            |seconds: fn(&Point) -> f64| curve.iter().map(move |point| placed(at(point, seconds(point))));
        let band = along(|point| point.lower_quartile).chain(along(|point| point.upper_quartile).rev());
        body += &path(band, &format!(r#"fill="{colour}" fill-opacity="0.2""#));
        // Repeating the first point draws a curve of just one as a dot.
        let medians = along(|point| point.median).take(1).chain(along(|point| point.median));
        body += &path(
            medians,
            &format!(r#"fill="none" stroke="{colour}" stroke-width="2" stroke-linecap="round""#),
        );
    }
    body
}
