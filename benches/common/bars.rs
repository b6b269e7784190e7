//! A chart of grouped horizontal bars, as SVG.

#[path = "../../src/bin/leapstream/bench/svg.rs"]
mod svg;

use svg::{page, text};

/// Okabe and Ito's palette, which stays distinct under colour blindness.
const COLOURS: [&str; 5] = ["#0072b2", "#e69f00", "#999999", "#009e73", "#cc79a7"];
const WIDTH: f64 = 860.0;
const BARS_LEFT: usize = 260;
const LONGEST_BAR: f64 = 380.0;
const ROW: usize = 15;

/// A title, and a label and value for each of its bars.
pub type Group = (String, Vec<(String, f64)>);

/// Bars with the same label have the same colour. A line marks the value `par` in every group.
pub fn svg(title: &str, subtitle: &str, groups: &[Group], par: Option<f64>) -> String {
    let largest = groups.iter().flat_map(|(_, bars)| bars).map(|bar| bar.1).fold(f64::MIN_POSITIVE, f64::max);
    let (mut body, mut y, mut labels) = (String::new(), 64, Vec::new());
    for (name, bars) in groups {
        body += &text([BARS_LEFT as f64 - 8.0, (y + ROW - 4) as f64], r#"text-anchor="end""#, name);
        let top = y;
        for (label, value) in bars {
            let series = labels.iter().position(|known| *known == label).unwrap_or_else(|| {
                labels.push(label);
                labels.len() - 1
            });
            let (length, colour, height) =
                (LONGEST_BAR * value / largest, COLOURS[series % COLOURS.len()], ROW - 2);
            body += &format!(
                "<rect x=\"{BARS_LEFT}\" y=\"{y}\" width=\"{length:.1}\" height=\"{height}\" fill=\"{colour}\"/>\n"
            );
            let digits = if *value < 0.1 { 3 } else { 2 };
            body += &text(
                [
                    BARS_LEFT as f64 + length.max(LONGEST_BAR * par.unwrap_or(0.0) / largest) + 5.0,
                    (y + ROW - 4) as f64,
                ],
                r#"font-size="11""#,
                &format!("{value:.digits$} {label}"),
            );
            y += ROW;
        }
        if let Some(x) = par.map(|par| BARS_LEFT as f64 + LONGEST_BAR * par / largest) {
            body += &format!("<path d=\"M{x:.1} {}V{y}\" stroke=\"black\"/>\n", top - 2);
        }
        y += ROW * 2 / 3;
    }
    page([WIDTH, y as f64], title, subtitle, &body)
}
