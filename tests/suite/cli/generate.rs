//! `gen` to standard output.

use std::io::Read;
use std::process::Stdio;

use leapstream::{Generator, Normal};

use super::*;
use crate::support::*;

#[test]
fn the_defaults_are_uniform_f64_as_text() {
    assert_eq!(text("gen -g MT19937 --seed 43 -n 1"), "0.11505456638977896\n");
    assert_eq!(text("gen --seed 43 -d RAW -n 1 --skip 1e15"), "3454528502\n");
    assert_eq!(
        text("gen -g mrg32k3a --state 12345,12345,12345,12345,12345,12345 --substream 1 -n 1"),
        "0.07939898979733463\n"
    );
    assert_eq!(text("gen --seed 1 -n 0"), "");
}

#[test]
fn text_reads_back_exactly() {
    let lines = text("gen --seed 43 -d normal --dtype f32 -n 300_001");
    let values: Vec<f32> = lines.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(values, seeded(&Generator::PHILOX4X32).take::<f32>(Normal::standard(), 300_001).unwrap());
}

#[test]
fn every_backend_and_thread_count_writes_the_same_bytes() {
    let (mut stream, draw) = (seeded(&Generator::MT19937).split(2).unwrap(), Draw::of("normal f64"));
    draw.skip(&mut stream, 3);
    let expected = draw.bytes(&mut stream, 4_500_001);
    for options in ["", "--backend reference", "--simd scalar", "--threads 1", "--backend simd --threads 7"] {
        let arguments = format!(
            "gen -g mt19937 --seed 43 --stream 2 --skip 3 -d normal -n 4500001 --format raw {options}"
        );
        assert_same(&succeed(&mut command(&arguments)), &expected, options);
    }
}

#[test]
fn a_seed_from_the_system_is_printed_and_repeats_the_run() {
    let first = run("gen -g randu -n 5");
    let seed = stderr(&first).trim().strip_prefix("seed: ").unwrap().to_owned();
    assert_eq!(text(&format!("gen -g randu -n 5 --seed {seed}")).as_bytes(), first.stdout);
    assert_ne!(run("gen -n 5").stdout, run("gen -n 5").stdout);
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let mut child = command("gen --seed 1 -d bits --format raw -n inf")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{}", stderr(&output));
}

#[test]
fn overruns_are_warned_of() {
    assert!(stderr(&run("gen -g lcg:a=5,c=1,m=16 --seed 0 -n 17")).contains("period"));
    assert!(stderr(&run("gen -g minstd --seed 1 --stream 2 --skip 1296110 -n 2")).contains("next stream"));
    assert_eq!(stderr(&run("gen -g minstd --seed 1 --stream 2 --skip 1296110 -n 1")), "");
}

#[test]
fn bad_usage_is_refused_with_its_cause() {
    let foreign_level = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    for (arguments, cause) in [
        ("gen", "--count"),
        ("gen -n -5", "negative"),
        ("gen -n 1.5", "whole number"),
        ("gen -n 1e30", "limit"),
        ("gen -n 1 -g philox", "did you mean 'philox4x32'"),
        ("gen -n 1 -g mt19937 --seed 2^32", "4294967295"),
        ("gen -n 1 --seed 1 --state 1", "cannot be used with"),
        ("gen -n 1 --seed 1 -d normal --dtype u32", "f64 or f32"),
        ("gen -n 1 --seed 1 -g minstd --stream 1e6", "too short"),
        ("gen -n 1 --seed 1 --threads 0", "from 1"),
        ("gen -n inf --seed 1 --format npy", "length"),
        ("gen -n 1 --seed 1 --backend reference --simd scalar", "--backend simd"),
        (&format!("gen -n 1 --seed 1 --simd {foreign_level}"), "cannot run"),
    ] {
        assert_refused(arguments, cause);
    }
}

#[test]
fn a_stream_can_be_a_path_of_children() {
    let mut node = leapstream::Stream::new(leapstream::Generator::PCG64, 1).unwrap().split(2).unwrap();
    node = node.child(3).unwrap().child(7).unwrap();
    let expected: Vec<u64> = node.take(leapstream::Raw, 1).unwrap();
    assert_eq!(text("gen -g pcg64 --seed 1 --stream 2/3/7 -d raw -n 1"), format!("{}\n", expected[0]));
    assert!(text("verify -g pcg64 -d raw --backend simd --stream 2/3/7 -n 100").contains("ok"));
    assert_refused("gen --seed 1 --stream 0/0/4095 -n 1", "full");
    assert_refused("gen --seed 1 --stream 0/0/0/0/0 -n 1", "generations");
    assert_refused("gen --seed 1 --stream 0//1 -n 1", "whole number");
}

#[test]
fn state_words_can_be_signed_as_r_prints_them() {
    let request = "gen -g mrg32k3a -n 3 --state";
    assert_eq!(
        text(&format!("{request} -2097129425,5,NA,1,-30000,3")),
        text(&format!("{request} 2197837871,5,2^31,1,4294937296,3"))
    );
    assert_refused(&format!("{request} -2147483649,1,1,1,1,1"), "-2^31");
    for generator in ["java", "pcg32", "lcg:a=5,c=1,m=2^64"] {
        assert_refused(&format!("gen -g {generator} -n 1 --state -5"), "without a sign");
    }
}

#[test]
fn the_resolution_is_named_where_it_matters() {
    let request = "gen -g ranlux24-base --seed 1 -n 1000 -d";
    assert_refused(&format!("{request} int:high=2^25"), "resolution");
    assert_refused(&format!("{request} bernoulli:p=1e-12"), "resolution");
    assert!(stderr(&run(&format!("{request} int:high=1e7"))).contains("resolution"));
    assert_eq!(stderr(&run(&format!("{request} int:high=6"))), "");
}
