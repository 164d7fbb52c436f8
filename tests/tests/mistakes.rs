//! What the compiler says of the mistakes that users make. Each case in `mistakes/` has a snapshot
//! beside it; `TRYBUILD=overwrite` rewrites them.

use std::{fs, path::PathBuf};

#[test]
fn each_mistake_gives_one_error_with_its_message() {
    trybuild::TestCases::new().compile_fail("mistakes/*/*.rs");
    assert_each_snapshot_is_one_error_in_the_users_file();
}

/// Keeps a rewritten snapshot from passing with a worse message than the one it replaced.
fn assert_each_snapshot_is_one_error_in_the_users_file() {
    let paths = |folder: PathBuf| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let snapshots: Vec<PathBuf> = paths("mistakes".into())
        .flat_map(paths)
        .filter(|path| path.extension().is_some_and(|extension| extension == "stderr"))
        .collect();
    assert!(snapshots.len() >= 50);
    for path in snapshots {
        let text = fs::read_to_string(&path).unwrap();
        let reports =
            text.lines().filter(|line| line.starts_with("error") || line.starts_with("warning"));
        assert_eq!(reports.count(), 1, "{path:?}");
        let place = text.lines().find(|line| line.contains("--> ")).unwrap();
        assert!(place.contains("--> mistakes/"), "{path:?}");
        // These vary with the machine, or with the versions of dependencies.
        for unstable in ["$RUST", "$CARGO", "and $N others"] {
            assert!(!text.contains(unstable), "{path:?} has {unstable}");
        }
    }
}
