//! The parts of an SVG chart. The benchmarks use this file too.

pub fn text([x, y]: [f64; 2], style: &str, content: &str) -> String {
    let visible: String = content.chars().filter(|c| !c.is_control()).collect();
    let escaped = visible.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" {style}>{escaped}</text>\n")
}

/// A whole chart. Its heading takes the top 50 units.
pub fn page([width, height]: [f64; 2], title: &str, subtitle: &str, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}{}{body}</svg>\n",
        text([12.0, 26.0], r#"font-size="17" font-weight="bold""#, title),
        text([12.0, 46.0], r##"fill="#555""##, subtitle)
    )
}
