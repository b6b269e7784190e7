//! The commands on the GPU.

use leapstream::{AnyDistribution, DType, Generator};

use super::*;
use crate::adapters::{gpus, index_of, one_gpu};
use crate::sweep::is_exhaustive;

#[test]
fn gen_verify_and_info_use_the_named_adapter() {
    for gpu in gpus("gen_verify_and_info_use_the_named_adapter") {
        let index = index_of(gpu);
        let request = "gen -g mrg32k3a --seed 1 --stream 2 --skip 3 -d normal --dtype f32 -n 1001";
        assert_eq!(
            text(&format!("{request} --backend gpu --adapter {index} --integer-floats")),
            text(request)
        );
        let request = "gen --seed 1 -d normal -n 101";
        assert_eq!(text(&format!("{request} --backend gpu --adapter {index}")), text(request));
        assert_refused(
            &format!("gen -g knuth-b --seed 1 -n 0 --format npy --backend gpu --adapter {index}"),
            "cannot run this generator",
        );
        assert_refused("gen --seed 1 -n 1 --backend gpu --adapter nonesuch", &gpu.adapter().name);

        let report = json(&format!(
            "verify -g philox4x32 -d exponential --dtype f32 -n 999 --backend gpu --adapter {index} --json"
        ));
        let ways: Vec<_> = report["cases"].as_array().unwrap().iter().map(|case| &case["way"]).collect();
        assert!(ways == ["fill", "export", "item module"] && report["passed"] == true, "{report}");
        assert!(report["cases"][0]["backend"].as_str().unwrap().contains(&gpu.adapter().name));
        assert_eq!(
            json("info --json")["gpus"][index.parse::<usize>().unwrap()]["hardware_floats"],
            serde_json::json!(gpu.hardware_floats())
        );
    }
}

#[test]
fn bench_times_five_backends_and_labels_software() {
    for gpu in one_gpu("bench_times_five_backends_and_labels_software") {
        let index = index_of(gpu);
        let folder = tempfile::tempdir().unwrap();
        let arguments =
            format!("bench -g nr32 -d bits --dtype u32 -n 5000 --adapter {index} --json -o chart.svg");
        let report: serde_json::Value =
            serde_json::from_slice(&succeed(command(&arguments).current_dir(&folder))).unwrap();
        let timings = report["cases"][0]["timings"].as_array().unwrap();
        assert!(timings.len() == 5 && timings.iter().all(|timing| timing["bits_match"] == true));
        for timing in timings {
            let sizes: Vec<_> = timing["curve"]
                .as_array()
                .unwrap()
                .iter()
                .map(|point| point["samples"].as_u64().unwrap())
                .collect();
            assert!(
                [64, 256, 1024, 4096, 5000].starts_with(&sizes)
                    && timing["samples"] == sizes[sizes.len() - 1],
                "{timing}"
            );
            assert!(
                timing["latency_seconds"] == timing["curve"][0]["median"]
                    && timing["spread"].as_f64() >= Some(0.0)
            );
            assert!(timing.get("wins_from").is_some() && timing.get("loses_up_to").is_some());
        }
        assert_eq!(report["gpu"]["software"], gpu.adapter().software);
        assert_eq!(report["gpu"]["admitted_forms"], serde_json::json!(gpu.admitted_forms()));
        assert!(timings.iter().any(|timing| timing["backend"] == report["cases"][0]["fastest"]["backend"]));
        assert_eq!(
            std::fs::read_to_string(folder.path().join("chart.svg")).unwrap().contains("(software)"),
            gpu.adapter().software
        );
    }
}

#[test]
fn bench_ends_with_a_verdict_and_lines_for_a_report() {
    for gpu in one_gpu("bench_ends_with_a_verdict_and_lines_for_a_report") {
        let index = index_of(gpu);
        let printed = text(&format!("bench -g nr32 -d bits --dtype u32 -n 5000 --adapter {index}"));
        let (verdict, lines) =
            printed.split_once("\nFastest").unwrap().1.split_once("\nFor a report").unwrap();
        assert!(
            verdict.matches("nr32 bits u32").count() == 3 && verdict.contains("stay on the device?"),
            "{verdict}"
        );
        let adapter = gpu.adapter();
        for part in
            [&adapter.name, &adapter.driver, &gpu.admitted_forms().join(", "), "every timed fill", "GB/s"]
        {
            assert!(lines.contains(part), "{part} is not in {lines}");
        }
        assert_eq!(lines.contains("not a GPU's"), adapter.software);
    }
}

#[test]
fn without_an_adapter_only_the_gpu_is_refused() {
    let hidden = |arguments: &str| command(arguments).env("WGPU_BACKEND", "noop").output().unwrap();
    for arguments in ["gen --seed 1 -n 1 --backend gpu", "verify --backend gpu", "bench --backend gpu"] {
        let output = hidden(arguments);
        assert!(
            output.status.code() == Some(1) && stderr(&output).contains("install a Vulkan"),
            "{}",
            stderr(&output)
        );
    }
    for arguments in ["gen --seed 1 -n 1 -d normal", "verify -g java -n 9", "bench -g java -n 9", "info"] {
        assert!(hidden(arguments).status.success(), "{arguments}");
    }
}

#[test]
fn plain_verify_reaches_each_generator_and_distribution_on_a_gpu_with_few_shaders() {
    let [gpu] = one_gpu("plain_verify_reaches_each_generator_and_distribution_on_a_gpu_with_few_shaders")
    else {
        return;
    };
    let adapter = index_of(gpu);
    // This type has few distributions.
    let dtype = DType::U32;
    // Software checks every distribution only when it is asked for, and takes long to compile them.
    let is_brief = gpu.adapter().software && !is_exhaustive();
    let backend = if is_brief { "auto" } else { "gpu" };
    let report = json(&format!("verify -n 9 --dtype {dtype} --backend {backend} --adapter {adapter} --json"));
    let on_gpu: Vec<_> = report["cases"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|case| case["backend"].as_str().unwrap().starts_with("gpu"))
        .collect();
    let names = |key: &str, way: &str| -> Vec<String> {
        let cases = on_gpu.iter().filter(|case| case["way"] == way);
        let names: std::collections::HashSet<_> =
            cases.map(|case| case[key].as_str().unwrap().split(':').next().unwrap().to_owned()).collect();
        names.into_iter().collect()
    };
    let generators = Generator::catalogue()
        .iter()
        .filter(|info| info.examples().iter().any(Generator::has_shader))
        .count();
    let is_checked = |name| !is_brief || ["raw", "bits", "int"].contains(&name);
    let catalogue = AnyDistribution::catalogue().iter();
    let distributions =
        catalogue.filter(|info| info.dtypes.contains(&dtype) && is_checked(info.name)).count();
    assert_eq!(report["checked_briefly"].as_array().unwrap().len(), usize::from(is_brief));
    assert!(report["passed"] == true && report["every_pair"] == false);
    assert_eq!(
        (names("generator", "fill").len(), names("distribution", "fill").len()),
        (generators, distributions)
    );
    assert!(on_gpu.len() < 3 * (generators + distributions));
    assert!(
        names("distribution", "item module").contains(&"int".into())
            && names("generator", "export").len() > 9
    );
}
