//! `test`, `analyze` and `plot`.

use std::process::Stdio;

use super::*;

#[test]
fn the_verdict_sets_the_exit_status() {
    assert!(text("test --seed 1 -n 1e5 -d normal --dtype f32").contains("PASS"));
    let failed = run("test -g randu --seed 1 -n 1e5 --tests serial --dimensions 3 --json");
    assert_eq!(failed.status.code(), Some(1));
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&failed.stdout).unwrap()["passed"], false);
    assert!(text("test --seed 1 -n 1e5 --streams 4").contains("The worst pair is stream"));
    assert_refused("test --seed 1 --tests pocker", "did you mean 'poker'");
    assert_refused("test --seed 1 --stride 5", "--streams");
    assert_refused("test --input no-such-file", "no-such-file");
}

#[test]
fn an_endless_pipe_is_read_only_as_far_as_needed() {
    let mut producer =
        command("gen --seed 1 -d bits --format raw -n inf").stdout(Stdio::piped()).spawn().unwrap();
    let report = succeed(command("test --input - -n 1e5").stdin(producer.stdout.take().unwrap()));
    assert!(String::from_utf8(report).unwrap().contains("Only the first 100000 values"));
    assert!(producer.wait().unwrap().success());
}

#[test]
fn an_endless_run_ends_at_a_failure_or_at_its_time_limit() {
    let failed = run("test -g randu --seed 1 --level endless --tests serial --dimensions 3");
    assert!(failed.status.code() == Some(1) && failed.stdout.starts_with(b"FAIL"));
    assert!(text("test --seed 1 --level endless --tests tails --time-limit 0.01s").contains("time limit"));
    assert_refused("test --seed 1 --time-limit -3", "such as 90s");
}

#[cfg(unix)]
#[test]
fn an_interrupted_endless_run_gives_its_report() {
    use std::io::BufRead;
    let mut child = command("test --seed 1 --level endless --tests tails --json");
    let mut child = child.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = std::io::BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().starts_with("2^23.0 values: PASS"));
    succeed(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]));
    let output = child.wait_with_output().unwrap();
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(output.status.success() && report["notes"].to_string().contains("was stopped"), "{report}");
}

#[test]
fn items_and_many_streams_are_tested() {
    assert!(text("test -g ars5 --seed 1 --items 8 -n 1e5").contains("as a grid"));
    assert_refused("test -g mt19937 --seed 1 --items 8", "philox4x32");
    assert_refused("test --seed 1 --items 8 --streams 8", "--items");
    assert_refused("test --seed 1 --streams 2^21", "1048576");
    // 1,999 of these strides are 50 outputs, modulo the period of 2^64.
    let planted = run(
        "test -g pcg32 --seed 1 --streams 2000 --stride 9292581932078798638 -n 2e5 --tests overlap --json",
    );
    let report: serde_json::Value = serde_json::from_slice(&planted.stdout).unwrap();
    assert_eq!(report["worst_pair"], serde_json::json!(["stream 1999", "stream 0"]));
}

#[test]
fn analyze_prints_the_period_and_the_planes() {
    assert_eq!(json("analyze -g lcg:a=7,m=31 --seed 19 --json")["period"], "15");
    assert!(text("analyze -g randu").contains("[9, -6, 1]"));
}

#[test]
fn every_plot_is_drawn_and_text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    for kind in
        ["histogram", "qq", "pp", "cdf-difference", "autocorrelation", "lag2d", "lag3d", "streams", "heatmap"]
    {
        let svg = text(&format!("plot {kind} --seed 1 -d exponential -n 500 --title <b>&x"));
        assert!(svg.starts_with("<svg") && svg.contains("&lt;b&gt;&amp;x") && !svg.contains("NaN"), "{kind}");
        succeed(command(&format!("plot {kind} --seed 1 -n 500 -o a.png")).current_dir(&folder));
        assert!(std::fs::read(folder.path().join("a.png")).unwrap().starts_with(b"\x89PNG"));
    }
    assert!(text("plot lag3d -g randu --seed 1").contains("15 planes"));
    assert!(!text("plot lag3d --seed 1").contains("planes"));
    assert_refused("plot lag2d --seed 1 -n 1e9", "200000");
    assert_refused("plot --seed 1 -o a.jpg", ".svg or .png");
}

/// Writes `data.csv` in a new folder, and returns the folder.
fn folder_with(data: String) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("data.csv"), data).unwrap();
    folder
}

fn text_in(folder: &tempfile::TempDir, arguments: &str) -> String {
    String::from_utf8(command(arguments).current_dir(folder).output().unwrap().stdout).unwrap()
}

#[test]
fn a_report_opens_with_its_verdict_and_what_it_covers() {
    let opening = |report: String| report.split("\n\n").next().unwrap().to_owned();
    let dice = |count: usize| folder_with(text(&format!("gen --seed 1 -d int:low=1,high=7 -n {count}")));
    let few = opening(text_in(&dice(60), "test -i data.csv"));
    assert!(
        few.starts_with("WEAK PASS") && few.contains("from 1 to 6") && few.contains("60 values"),
        "{few}"
    );
    let wrong = opening(text_in(&dice(6000), "test -i data.csv --range 1,5"));
    assert!(wrong.starts_with("FAIL") && wrong.contains("6 is the first of"), "{wrong}");
    let planes =
        opening(String::from_utf8(run("test -g randu --seed 1 -n 1e5 --tests serial").stdout).unwrap());
    assert!(planes.contains("bits), p < 1e-300: "), "{planes}");
    let drawn = opening(text("test --seed 1 -n 1e5 --streams 4 -d exponential"));
    assert!(
        drawn.starts_with("PASS") && drawn.contains("100000 values in 4 streams") && !drawn.contains("Note"),
        "{drawn}"
    );
}

#[test]
fn bytes_and_columns_are_for_files() {
    let folder = tempfile::tempdir().unwrap();
    succeed(command("gen --seed 1 -d bits -n 1000 --format raw -o data.bin").current_dir(&folder));
    assert!(text_in(&folder, "test -i data.bin --dtype u8").contains("4000 values, at 8 bits"));
    assert_refused("test --seed 1 --dtype u8", "--input");
    assert_refused("test --seed 1 --columns 1", "--input");
    let ignored = run("test --seed 1 -n 1000 --range 1,6");
    assert!(ignored.status.success() && stderr(&ignored).contains("do nothing without --input"));
}

#[test]
fn a_plot_says_what_it_shows_and_suits_its_law() {
    let bars = |svg: &str| {
        svg.lines().filter(|line| line.starts_with("<rect") && line.contains("opacity=\"0.6\"")).count()
    };
    let rolls = text("gen --seed 1 -d int:low=1,high=7 -n 600");
    let rows: String =
        rolls.lines().enumerate().map(|(index, roll)| format!("{index},0.5,{roll}\n")).collect();
    let die = text_in(&folder_with(format!("trial,p,roll\n{rows}")), "plot -i data.csv --columns roll");
    assert!(
        bars(&die) == 6 && die.contains("column &apos;roll&apos;") && die.contains("from 1 to 6"),
        "{die}"
    );
    let signs = text_in(&folder_with("-1\n1\n1\n-1\n1\n".into()), "plot -i data.csv");
    assert!(signs.contains("uniform signs") && signs.contains("\n-1\n"), "{signs}");
    let far = text("plot --seed 1 -d int:low=1000000000000000000,high=1000000000000000006");
    assert!(bars(&far) == 6 && far.contains("value − 1000000000000000000"));
    assert!(text("plot --seed 1 -d normal:mean=1e12").contains("value − 1e12"));
    assert!(text("plot --seed 1 -d lognormal").contains("Beyond the axis"));
    assert!(text("plot --seed 1 -d lognormal:sd=3").contains("factor of ten"));
    assert!(text("plot qq --seed 1 -d normal").contains("<polygon"));
}

#[test]
fn the_heat_map_finds_the_pair() {
    assert!(text("plot heatmap --seed 1 -n 1000").contains("none of 120"));
    let values = text("gen --seed 1 -n 3000");
    let values: Vec<&str> = values.lines().collect();
    let rows: String =
        (0..1000).map(|i| format!("{},{},{}\n", values[i], values[2000 + i], values[i + 700])).collect();
    let svg = text_in(&folder_with(rows), "plot heatmap -i data.csv");
    assert!(svg.contains("1 of 3; the worst is column 1 and column 3"), "{svg}");
}
