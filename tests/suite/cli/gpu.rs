//! The commands on the GPU.

use super::*;
use crate::adapters::gpus;

#[test]
fn gen_verify_and_info_use_the_named_adapter() {
    for (index, gpu) in gpus("gen_verify_and_info_use_the_named_adapter").iter().enumerate() {
        let request = "gen -g mrg32k3a --seed 1 --stream 2 --skip 3 -d normal --dtype f32 -n 1001";
        assert_eq!(
            text(&format!("{request} --backend gpu --adapter {index} --integer-floats")),
            text(request)
        );
        let request = "gen --seed 1 -d normal -n 101";
        assert_eq!(text(&format!("{request} --backend gpu --adapter {index}")), text(request));
        assert_refused(
            &format!("gen --seed 1 -d normal-polar -n 0 --format npy --backend gpu --adapter {index}"),
            "no shader",
        );
        assert_refused("gen --seed 1 -n 1 --backend gpu --adapter nonesuch", &gpu.adapter().name);

        let report =
            json(&format!("verify -g java -d exponential -n 999 --backend gpu --adapter {index} --json"));
        assert_eq!(report["cases"].as_array().unwrap().len(), 2, "f32 and f64");
        assert!(report["cases"][0]["backend"].as_str().unwrap().contains(&gpu.adapter().name));
        assert_eq!(
            json("info --json")["gpus"][index]["hardware_floats"],
            serde_json::json!(gpu.hardware_floats())
        );
    }
}

#[test]
fn bench_times_five_backends_and_labels_software() {
    for (index, gpu) in gpus("bench_times_five_backends_and_labels_software").iter().enumerate() {
        let folder = tempfile::tempdir().unwrap();
        let arguments =
            format!("bench -g nr32 -d bits --dtype u32 -n 5000 --adapter {index} --json -o chart.svg");
        let report: serde_json::Value =
            serde_json::from_slice(&succeed(command(&arguments).current_dir(&folder))).unwrap();
        let timings = report["cases"][0]["timings"].as_array().unwrap();
        assert!(timings.len() == 5 && timings.iter().all(|timing| timing["bits_match"] == true));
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
    for (index, gpu) in gpus("bench_ends_with_a_verdict_and_lines_for_a_report").iter().enumerate() {
        let printed = text(&format!("bench -g nr32 -d bits --dtype u32 -n 5000 --adapter {index}"));
        let (verdict, lines) =
            printed.split_once("\nFastest").unwrap().1.split_once("\nFor a report").unwrap();
        assert!(verdict.contains("nr32 bits u32"), "{verdict}");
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
    if gpus("plain_verify_reaches_each_generator_and_distribution_on_a_gpu_with_few_shaders").is_empty() {
        return;
    }
    let report = json("verify -n 9 --dtype f32 --backend gpu --json");
    let names = |key: &str| -> std::collections::HashSet<String> {
        report["cases"].as_array().unwrap().iter().map(|case| case[key].to_string()).collect()
    };
    let generators = crate::support::generators().iter().filter(|generator| generator.has_shader()).count();
    assert!(report["passed"] == true && report["every_pair"] == false);
    assert_eq!(
        (names("generator").len(), report["cases"].as_array().unwrap().len()),
        (generators, generators)
    );
    assert_eq!(names("distribution").len(), 16);
}
