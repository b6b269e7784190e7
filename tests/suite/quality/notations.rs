//! Good data in the rarer forms of raw, npy and text files.

use super::*;

fn p_values(report: &Report) -> Vec<Option<f64>> {
    report.tests.iter().map(|result| result.p_value).collect()
}

fn error_of(bytes: impl Into<Vec<u8>>) -> String {
    read(bytes).and_then(|samples| Battery::default().run(samples)).unwrap_err().to_string()
}

#[test]
fn a_raw_file_of_small_numbers_is_read_in_their_own_type() {
    let types = [
        ("u8", 1, 0, 2),
        ("u8", 1, 0, 16),
        ("u8", 1, 1, 6),
        ("i8", 1, -8, 16),
        ("u16", 2, 0, 4096),
        ("u32", 4, 1, 6),
        ("u64", 8, 0, 100),
    ];
    for (name, size, low, count) in types {
        let values = words(5000).into_iter().map(|word| low + i64::from(word) % count);
        let report =
            report(values.flat_map(|value| value.to_le_bytes().into_iter().take(size)).collect::<Vec<_>>());
        assert!(
            report.passed && report.samples == 5000 && report.notes[0].contains(&format!("raw {name}")),
            "{report:?}"
        );
    }
    let stuck: Vec<u32> = words(5000).into_iter().map(|word| word & !0x8080).collect();
    assert!(!report(bytemuck::cast_slice(&stuck)).passed);
}

/// Version 2 of the format, whose header can be longer than 64 KiB.
fn long_npy(descr: &str, shape: &str, padding: usize, data: &[u8]) -> Vec<u8> {
    let header = format!(
        "{{'descr': {descr}, 'fortran_order': False, 'shape': ({shape}), }}{}\n",
        " ".repeat(padding)
    );
    [b"\x93NUMPY\x02\x00", &(header.len() as u32).to_le_bytes()[..], header.as_bytes(), data].concat()
}

/// The descriptions are as NumPy 2.4 writes them.
#[test]
fn long_headers_and_the_fields_of_records_are_read() {
    let values = uniforms(4000);
    let (plain, expected) =
        (bytemuck::cast_slice(&values), report(npy("<f8", "2000, 2", bytemuck::cast_slice(&values))));
    let mixed = |pair: &[f64]| [&pair[0].to_be_bytes()[..], b"label...???", &pair[1].to_le_bytes()].concat();
    let mixed: Vec<u8> = values.chunks(2).flat_map(mixed).collect();
    for (file, names) in [
        (long_npy("'<f8'", "2000, 2", 70_001, plain), ["column 1", "column 2"]),
        (long_npy("[('mu1', '<f8'), ('mu2', '<f8')]", "2000,", 0, plain), ["mu1", "mu2"]),
        (long_npy("[('p', [('x', '<f8', (2,))])]", "2000,", 0, plain), ["p.x[0]", "p.x[1]"]),
        (
            long_npy(
                "[(('t', \"it's\"), '>f8'), ('id', '<U2'), ('', '|V3'), ('shape', '<f8')]",
                "2000,",
                0,
                &mixed,
            ),
            ["it's", "shape"],
        ),
    ] {
        let report = report(file);
        assert!(report.passed && p_values(&report) == p_values(&expected), "{names:?}");
        assert!(
            names.iter().all(|name| report.worst_pair.as_ref().unwrap().contains(&name.to_string())),
            "{report:?}"
        );
    }
    for (descr, cause) in [
        ("[('x', '<f8'), ('o', '|O')]", "'|O'"),
        ("[('x', '<f8', (99999999999999,))]", "fields"),
        (&"[".repeat(100_000), "damaged"),
    ] {
        assert!(error_of(long_npy(descr, "2000,", 0, plain)).contains(cause));
    }
}

#[test]
fn hexadecimal_floats_and_a_trailing_minus_are_read() {
    let mut values: Vec<f64> = uniforms(2000).into_iter().map(|u| 2.0 * u - 1.0).collect();
    values[0] = -values[0].abs();
    let written = |spell: &dyn Fn(f64) -> String| {
        p_values(&report_under("uniform:low=-1", lines(2000, |row| spell(values[row]))))
    };
    let minus = |x: f64| if x < 0.0 { "-" } else { "" };
    let hex = |x: f64| {
        let (fraction, exponent) = (x.to_bits() % (1 << 52), (x.abs().to_bits() >> 52) as i32 - 1023);
        format!("{}0x1.{fraction:013x}p{exponent:+}", minus(x))
    };
    let expected = written(&|x| x.to_string());
    assert_eq!(written(&hex), expected);
    assert_eq!(written(&|x| x.to_string().replace('-', "−")), expected);
    assert_eq!(written(&|x| format!("{}{}", x.abs(), minus(x))), expected);
}

#[test]
fn marks_between_thousands_are_read_and_other_forms_are_named() {
    // Some have one mark, which alone could be a decimal comma.
    let values: Vec<u32> = words(3000).into_iter().map(|word| word >> 8).collect();
    let expected = p_values(&report(lines(3000, |row| values[row].to_string())));
    for mark in [",", ".", "'", " ", "\u{202F}"] {
        let grouped = |row: usize| {
            let digits = values[row].to_string();
            let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
            format!("\"{}\"", groups.join(mark))
        };
        assert_eq!(p_values(&report(lines(3000, grouped))), expected, "{mark}");
    }
    for (before, after) in [("", "%"), ("$", ""), ("(", ")")] {
        assert!(
            error_of(lines(99, |row| format!("{before}{}{after}", values[row]))).contains("plain number")
        );
    }
}

#[test]
fn our_samples_of_narrow_laws_pass_and_those_of_another_law_fail() {
    for (law, dtype) in [
        ("weibull:shape=1e12", "f64"),
        ("weibull:shape=1e12,scale=1e300", "f64"),
        ("weibull:shape=1e4", "f32"),
        ("lognormal:mean=100,sigma=1e-10", "f64"),
        ("beta:a=1e12,b=1e4", "f64"),
        ("uniform:low=1,high=1.0001", "f32"),
    ] {
        let samples =
            Samples::of_stream(&philox(1)).with_distribution(&law.parse().unwrap(), dtype.parse().unwrap());
        let report = battery("chi-square tails repeats support", 1 << 20).run(samples.unwrap()).unwrap();
        assert!(report.passed, "{law}: {:?}", failures(&report));
    }
    let samples: Vec<f64> = philox(1).take(leapstream::Weibull::new(1e12, 1.0).unwrap(), 100_000).unwrap();
    let file = npy("<f8", "100000,", bytemuck::cast_slice(&samples));
    assert!(
        report_under("weibull:shape=1e12", file.clone()).passed
            && !report_under("weibull:shape=9.5e11", file).passed
    );
}
