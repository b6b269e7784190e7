//! `--save-state`, `--resume` and `--shard`.

use std::fs;
use std::io::{Read, Write};
use std::process::Stdio;
use std::time::Duration;

use tempfile::tempdir;

use super::*;

#[test]
fn a_run_resumes_mid_pair_on_another_backend() {
    let folder = tempdir().unwrap();
    let within = |arguments: &str| succeed(command(arguments).current_dir(&folder));
    let request = "gen -g mt19937 --seed 1 -d normal:sd=2 --dtype f32";
    let parts = [
        within(&format!("{request} -n 1 --save-state s.json")),
        within("gen --resume s.json -n 4 --backend reference --save-state s.json"),
        within("gen --resume s.json -d normal:sd=2 --dtype f32 -n 4"),
    ];
    assert_eq!(parts.concat(), within(&format!("{request} -n 9")));

    let saved = fs::read_to_string(folder.path().join("s.json")).unwrap();
    for (contents, cause) in [
        (saved[..200].into(), "damaged"),
        (saved.replace("sd=2", "sd=3"), "damaged"),
        (saved.replace("\"version\":1", "\"version\":9"), "newer"),
    ] {
        fs::write(folder.path().join("bad.json"), contents).unwrap();
        assert_refused(&format!("gen -n 1 --resume {}", folder.path().join("bad.json").display()), cause);
    }
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/state_v1.json");
    let continued = text("gen -g mrg32k3a --seed 43 --stream 2 -d normal --dtype f32 --skip 1001 -n 3");
    assert_eq!(succeed(command("gen -n 3 --resume").arg(fixture)), continued.as_bytes());
}

#[test]
fn shards_join_to_the_whole_run() {
    let request = "gen -g mt19937 --seed 1 -d gamma:shape=1 --skip 5 -n 1001";
    assert_eq!(
        (0..3).map(|index| text(&format!("{request} --shard {index}/3"))).collect::<String>(),
        text(request)
    );
    for (rank, size) in
        [("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"), ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS")]
    {
        let ranked = |arguments: &str| {
            command(&format!("{request} --shard auto {arguments}"))
                .env(rank, "2")
                .env(size, "3")
                .output()
                .unwrap()
        };
        assert_eq!(ranked("").stdout, text(&format!("{request} --shard 2/3")).as_bytes());
        assert!(stderr(&ranked("-o same.bin")).contains("{shard}"));
    }
    assert_refused("gen --seed 1 -n 9 --shard 3/3", "from 0");
    assert_refused("gen -n 9 --shard 0/3", "--seed");
    assert_refused("gen --seed 1 -n inf --shard 0/3", "no end");
}

#[test]
fn slurm_gives_a_shard_only_where_all_the_others_are_made_too() {
    let request = "gen --seed 1 -n 24";
    let batch = "PROCID=0 NTASKS=8";
    let array = |id, min, max, count, step| {
        format!(
            "{batch} ARRAY_TASK_ID={id} ARRAY_TASK_MIN={min} ARRAY_TASK_MAX={max} ARRAY_TASK_COUNT={count} ARRAY_TASK_STEP={step}"
        )
    };
    for (variables, outcome) in [
        (batch.to_owned(), Err("srun")),
        ("PROCID=0 NTASKS=1".into(), Ok("0/1")),
        ("PROCID=1 NTASKS=8 STEP_NUM_TASKS=2".into(), Ok("1/2")),
        (array(2, 0, 3, 4, 1), Ok("2/4")),
        (array(4, 1, 4, 4, 1), Ok("3/4")),
        (array(4, 0, 6, 4, 2), Ok("2/4")),
        (array(2, 0, 3, 4, 1) + " STEP_NUM_TASKS=1", Ok("2/4")),
        (array(2, 0, 3, 4, 1) + " STEP_NUM_TASKS=8", Err("either")),
        (array(5, 1, 7, 3, 1), Err("evenly")),
        (array(3, 3, 3, 1, 1), Err("evenly")),
        (format!("{batch} ARRAY_TASK_ID=2"), Err("evenly")),
    ] {
        let pairs = variables.split(' ').map(|pair| pair.split_once('=').unwrap());
        let environment = pairs.map(|(name, value)| (format!("SLURM_{name}"), value));
        let output = command(&format!("{request} --shard auto")).envs(environment).output().unwrap();
        match outcome {
            Ok(shard) => assert_eq!(
                output.stdout,
                text(&format!("{request} --shard {shard}")).as_bytes(),
                "{variables}"
            ),
            Err(cause) => {
                assert!(output.status.code() == Some(2) && stderr(&output).contains(cause), "{variables}")
            }
        }
    }
}

#[test]
fn tasks_of_an_array_that_are_run_again_do_not_spoil_its_parts() {
    let folder = tempdir().unwrap();
    let task = |id: u32, first: u32, count: u32| {
        let variables = [("ID", id), ("MIN", first), ("MAX", first + count - 1), ("COUNT", count)];
        let environment =
            variables.map(|(name, value)| (format!("SLURM_ARRAY_TASK_{name}"), value.to_string()));
        let mut command = command("gen --seed 1 -n 24 --shard auto -o part{shard}.bin");
        command.envs(environment).current_dir(&folder).output().unwrap()
    };
    let first_part = || fs::read(folder.path().join("part0.bin")).unwrap().len();
    assert!(task(0, 0, 1).status.success() && first_part() == 24 * 8);
    assert!(
        (0..4).map(|id| task(id, 0, 4)).all(|output| output.status.success() && output.stderr.is_empty())
    );
    for id in [0, 1] {
        let again = task(id, id, 1);
        assert!(
            again.status.code() == Some(2) && stderr(&again).contains("--shard I/N") && first_part() == 6 * 8
        );
    }
    assert!(stderr(&task(1, 1, 2)).contains("warning: 'part2.bin'"));
}

#[test]
fn a_state_with_no_request_may_have_no_unknown_key() {
    let (folder, state) = (tempdir().unwrap(), include_str!("../../data/state_v1.json"));
    let resume = |state: &str| {
        fs::write(folder.path().join("state.json"), state).unwrap();
        command("gen -n 1 --resume state.json").current_dir(&folder).output().unwrap()
    };
    let misspelt = resume(&state.replace("request", "reqest"));
    assert!(misspelt.status.code() == Some(2) && stderr(&misspelt).contains("'reqest'"));
    assert_eq!(resume(&state.replacen('{', "{\"note\":1,", 1)).stdout, resume(state).stdout);
    let stream: leapstream::Stream = serde_json::from_str(state).unwrap();
    assert!(resume(&serde_json::to_string(&stream).unwrap()).status.success());
}

#[test]
fn padded_shard_names_sort_in_order() {
    let (folder, request) = (tempdir().unwrap(), "gen --seed 1 -n 100 --format raw");
    for index in 0..12 {
        succeed(
            command(&format!("{request} --shard {index}/12 -o part{{shard:4}}.bin")).current_dir(&folder),
        );
    }
    let mut paths: Vec<_> = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(paths[11].ends_with("part0011.bin"));
    assert_eq!(
        paths.iter().flat_map(|path| fs::read(path).unwrap()).collect::<Vec<_>>(),
        succeed(&mut command(request))
    );
    for name in ["{shard:1}", "{shard:x}", "{shard:4", "{shard:999999999}"] {
        assert_refused(&format!("{request} --shard 0/12 -o {name}"), "width");
    }
    assert_refused(&format!("{request} -o {{shard:4}}"), "--shard");
}

#[test]
fn a_resumed_request_is_read_by_its_meaning() {
    let folder = tempdir().unwrap();
    let within = |arguments: &str| succeed(command(arguments).current_dir(&folder));
    for (first, second) in [
        ("-d normal:sd=2", "-d normal:sd=2.0,mean=0"),
        ("-d exponential:rate=4", "-d exponential:scale=0.25"),
        ("-g sobol:dim=1e3", "-g sobol:dim=1000"),
    ] {
        let request = format!("gen --seed 1 --dtype f32 {first}");
        let parts = [
            within(&format!("{request} -n 1 --save-state s")),
            within(&format!("gen --resume s {second} -n 4")),
        ];
        assert_eq!(parts.concat(), within(&format!("{request} -n 5")), "{second}");
    }
}

#[test]
fn samples_never_overwrite_a_state() {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("inner")).unwrap();
    succeed(command("gen --seed 1 -n 1 --save-state r0").current_dir(&folder));
    let saved = fs::read(folder.path().join("r0")).unwrap();
    for files in [
        "-o r{shard} --resume r{shard}",
        "-o r0 --resume r{shard:1}",
        "--seed 1 -o inner/../new --save-state new",
    ] {
        let output = command(&format!("gen -n 4 --shard 0/2 {files}")).current_dir(&folder).output().unwrap();
        assert!(output.status.code() == Some(2) && stderr(&output).contains("different files"), "{files}");
    }
    assert_eq!(fs::read(folder.path().join("r0")).unwrap(), saved);
}

#[test]
fn the_state_is_saved_even_if_the_reader_leaves() {
    let folder = tempdir().unwrap();
    succeed(command("gen --seed 1 -n 1 --save-state s").current_dir(&folder));
    let mut resumed = command("gen --resume s --save-state s -n 1e6");
    let mut child = resumed.current_dir(&folder).stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    assert!(child.wait().unwrap().success());
    let next = succeed(command("gen --resume s -n 3").current_dir(&folder));
    assert_eq!(next, text("gen --seed 1 --skip 1000001 -n 3").as_bytes());
}

#[cfg(unix)]
#[test]
fn a_signal_ends_a_run_whose_pipe_is_stalled() {
    let folder = tempdir().unwrap();
    let mut stalled = command("gen --seed 1 -n 1e8 --save-state s");
    let mut child = stalled.current_dir(&folder).stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    // The pipe is full by then.
    std::thread::sleep(Duration::from_millis(200));
    succeed(Command::new("sh").args(["-c", &format!("kill -TERM {}", child.id())]));
    let has_ended = (0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        child.try_wait().unwrap().is_some()
    });
    drop(child.stdout.take());
    assert!(has_ended && !child.wait().unwrap().success());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn shards_under_mpirun_join_to_the_whole_run() {
    let (folder, request) =
        (tempdir().unwrap(), "gen -g mt19937 --seed 1 -d normal --dtype f32 -n 1000001 --format raw");
    if Command::new("mpirun").arg("--version").output().is_err() {
        assert!(std::env::var_os("CI").is_none(), "CI must have mpirun");
        let _ = writeln!(
            std::io::stderr(),
            "SKIPPED shards_under_mpirun_join_to_the_whole_run: there is no mpirun"
        );
        return;
    }
    succeed(
        Command::new("mpirun")
            .args(["-n", "3", PROGRAM])
            .args(request.split(' '))
            .args(["--shard", "auto", "-o", "part{shard}"])
            .current_dir(&folder),
    );
    let joined: Vec<u8> =
        (0..3).flat_map(|rank| fs::read(folder.path().join(format!("part{rank}"))).unwrap()).collect();
    assert!(joined == succeed(&mut command(request)));
}
