//! Text from files and their names reaches the terminal as text.

use std::fs;

use super::*;

#[test]
fn no_control_character_gets_through() {
    const NAME: &str = "a\u{1b}[2J\u{9b}\u{202e}\nPASS.csv";
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, contents: &[u8]| fs::write(folder.path().join(name), contents).unwrap();
    write(NAME, text("gen --seed 1 --shape 999,2").as_bytes());
    let header = b"{'descr': '\x1b[2J\x9b', 'fortran_order': False, 'shape': (1,), }";
    write("x.npy", &[b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header].concat());
    let state = include_str!("../../data/state_v1.json");
    write("state.json", state.replace("\"f32\"", "\"\\u001b[2J\"").as_bytes());
    let runs: [&[&str]; 6] = [
        &["test", "--input", NAME, "--input", NAME],
        &["test", "--input", NAME, "--json"],
        &["test", "--input", NAME, "--columns", "9"],
        &["test", "--input", "x.npy"],
        &["gen", "-n", "1", "--resume", "state.json"],
        &["list", NAME],
    ];
    for arguments in runs {
        let output =
            command("").args(arguments).env("CLICOLOR_FORCE", "1").current_dir(&folder).output().unwrap();
        let shown = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(shown.contains("[2J"), "{arguments:?}: {shown}");
        assert!(
            ["\u{1b}[2J", "\u{9b}", "\u{202e}", "\nPASS.csv"].iter().all(|bad| !shown.contains(bad)),
            "{shown:?}"
        );
    }
    let json = succeed(command("test --json --input").arg(NAME).current_dir(&folder));
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&json).unwrap()["source"], NAME);
}
