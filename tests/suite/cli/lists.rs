//! A distribution's lists in files.

use std::fs::write;

use super::*;

#[test]
fn a_list_in_a_file_gives_the_samples_of_the_list() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    let samples = |law: &str| text(&format!("gen --seed 1 -n 50 -d {law}"));
    let (histogram, data) = (path("Spectrum.csv"), path("data.txt"));
    let expected = samples("tabulated:edges=-1/0.5/2/10,weights=3/0/1.5");
    for contents in [
        "keV,Count\n-1,3\n0.5,0\n2,1.5\n10,\n",
        "\u{FEFF}\"keV\";\"Count\"\r\n-1;3\r\n0,5;0\r\n2;1,5\r\n10;\r\n",
        "# measured\nkeV\tCount\n-1\t3\n0.5\t0\n2\t1.5\n10\n",
    ] {
        write(&histogram, contents).unwrap();
        assert_eq!(samples(&format!("tabulated:edges=@{histogram}#keV,weights=@{histogram}#2")), expected);
    }
    for list in ["3\n1\n2.5\n7", "0\n1\n2\n3", "1\n2\n3\n4", "10\n11\n100\n101", "0.25,4,1e-3"] {
        write(&data, list).unwrap();
        for key in ["tabulated:data", "categorical:weights"] {
            let spelled = list.replace(['\n', ','], "/");
            assert_eq!(samples(&format!("{key}=@{data}")), samples(&format!("{key}={spelled}")), "{list}");
        }
    }
    let report = json(&format!("test --seed 1 -n 20000 --json -d tabulated:data=@{data}"));
    assert_eq!(
        (&report["passed"], &report["law"]),
        (&true.into(), &format!("tabulated:data=@{data}").into())
    );

    for (contents, cause) in [
        (&b"1,2\n3.5,4\n0.1,9\n"[..], "2 columns"),
        (b"1.5\n2.5\n3.5\n4.5\nn/a\n6.5\n7.5\n", "line 5"),
        (&[0, 159, 146, 150, 1, 2, 3, 255], "neither text nor"),
        (b"", "empty"),
    ] {
        write(&data, contents).unwrap();
        assert_refused(&format!("gen -n 1 -d tabulated:data=@{data}"), cause);
    }
    assert_refused(&format!("gen -n 1 -d tabulated:data=@{}", path("missing")), "cannot be read");
}

#[test]
fn a_run_resumes_only_with_the_same_numbers() {
    let folder = tempfile::tempdir().unwrap();
    let [data, state] = ["data.txt", "state.json"].map(|name| folder.path().join(name).display().to_string());
    write(&data, "1.5\n9\n4\n").unwrap();
    let start = format!("gen --seed 1 --dtype f32 -d tabulated:data=@{data}");
    let parts =
        text(&format!("{start} -n 3 --save-state {state}")) + &text(&format!("gen -n 4 --resume {state}"));
    assert_eq!(parts, text(&format!("{start} -n 7")));
    write(&data, "1.5\n9\n5\n").unwrap();
    assert_refused(&format!("gen -n 4 --resume {state}"), "have changed");
}
