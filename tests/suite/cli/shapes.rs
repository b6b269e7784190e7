//! `gen --shape`.

use tempfile::tempdir;

use super::*;

#[test]
fn a_table_has_the_samples_of_a_list_row_after_row() {
    // It is longer than a batch of text, which ends inside a row.
    let (table, list) =
        (text("gen --seed 1 -d int:high=99 --shape 6000,52"), text("gen --seed 1 -d int:high=99 -n 312000"));
    assert!(table.lines().all(|row| row.split(',').count() == 52) && table.replace(',', "\n") == list);
    let shards = [0, 1, 2].map(|shard| text(&format!("gen --seed 1 --shape 5,3 --shard {shard}/3")));
    assert!(shards.iter().all(|shard| shard.ends_with('\n')));
    assert_eq!(shards.concat(), text("gen --seed 1 --shape (5,3)"));
    assert_eq!(text("gen --seed 1 --shape 4"), text("gen --seed 1 -n 4"));
}

/// The points are SciPy's `Sobol(2, scramble=False).random(3)`.
#[test]
fn a_row_is_a_point_unless_the_columns_are_given() {
    let output = run("gen -g sobol:dim=2 --shape 3");
    assert_eq!((&output.stdout[..], stderr(&output)), (&b"0.0,0.0\n0.5,0.5\n0.75,0.25\n"[..], String::new()));
    assert_eq!(text("gen -g sobol:dim=2 -n 3"), "0.0\n0.0\n0.5\n");
    for misaligned in ["--shape 2,3", "--shape 2 --skip 1"] {
        let warning = stderr(&run(&format!("gen -g halton:dim=2 {misaligned}")));
        assert!(warning.contains("not points") && warning.contains("dim=2"), "{warning}");
    }
}

#[test]
fn files_have_the_shape_and_their_own_separator() {
    let folder = tempdir().unwrap();
    let written = |arguments: &str, name: &str| {
        succeed(command(&format!("gen --seed 1 {arguments} -o {name}")).current_dir(&folder));
        std::fs::read(folder.path().join(name)).unwrap()
    };
    // numpy.save writes this header for an array of that shape.
    let header = format!("{:117}\n", "{'descr': '<f8', 'fortran_order': False, 'shape': (1000, 52), }");
    let expected = [b"\x93NUMPY\x01\x00v\x00", header.as_bytes(), &written("-n 52000", "a.bin")].concat();
    assert!(written("--shape 1000,52", "a.npy") == expected);
    assert_eq!(written("-d bernoulli:p=1 --shape 2,2", "a.csv"), b"1,1\n1,1\n");
    assert_eq!(written("-d bernoulli:p=1 --shape 2,2", "a.TSV"), b"1\t1\n1\t1\n");
}

#[test]
fn bad_shapes_are_refused() {
    assert_refused("gen --seed 1 --shape 2,3,4", "ROWS,COLUMNS");
    assert_refused("gen --seed 1 --shape 2,0", "one column");
    assert_refused("gen --seed 1 --shape 2^40,2^40", "2^64");
    assert_refused("gen --seed 1 --shape 2,3 -n 6", "cannot be used with");
    assert_refused("gen --seed 1", "--count");
}
