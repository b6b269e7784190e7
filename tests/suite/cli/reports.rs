//! `verify`, `list` and `info`.

use leapstream::DType;

use super::*;
use crate::support::*;
use crate::sweep::is_exhaustive;

#[test]
fn verify_covers_every_case_on_every_level() {
    let only = if is_exhaustive() { "" } else { "--dtype u32" };
    let report = json(&format!("verify -n 1001 --backend simd --json {only}"));
    let cases =
        every_case().into_iter().filter(|(_, draw)| is_exhaustive() || draw.dtype == DType::U32).count();
    assert_eq!(report["passed"], true);
    assert!(report["cases"].as_array().unwrap().len() >= cases * simd_backends().len());
    assert!(text("verify -g java -d normal --dtype f32 --simd scalar --skip 2^40").contains("1 of 1 cases"));
    assert_refused("verify -d normal --dtype u32", "dtype");
}

#[test]
fn plain_verify_gives_each_generator_and_each_distribution_a_long_case() {
    let report = json("verify --dtype f32 --simd scalar --json");
    let cases = report["cases"].as_array().unwrap();
    assert!(report["samples"] == 100_003 && cases.iter().any(|case| case["samples"] == 1003));
    for (case, part) in cases.iter().flat_map(|case| [(case, "generator"), (case, "distribution")]) {
        assert!(cases.iter().any(|long| long[part] == case[part] && long["samples"] == 100_003), "{case}");
    }
}

#[test]
fn list_describes_every_generator() {
    let (listing, catalogue) = (text("list"), json("list --json"));
    assert!(listing.contains("cryptography"));
    for entry in catalogue["generators"].as_array().unwrap() {
        for field in ["name", "period", "resolution", "fit_for"] {
            assert!(listing.contains(entry[field].as_str().unwrap()));
        }
    }
    assert_eq!(catalogue["generators"][0]["backends"][1], "simd");
}

#[test]
fn info_names_the_level_in_use() {
    assert_eq!(json("info --json")["simd"], leapstream::SimdLevel::best().name());
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(text(&format!("completions {shell}")).contains("save-state"), "{shell}");
    }
}
