//! The files that each release wrote open whole. `xtask/released` holds them.

mod support;

use std::fs;
use std::path::Path;

use formats::results::Row;
use support::Folder;

/// For each release, a copy of its files.
fn releases() -> Vec<Folder> {
    let copy = |files: fs::ReadDir| {
        let folder = Folder::new();
        for file in files.flatten() {
            fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        folder
    };
    let all = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../xtask/released")).unwrap();
    let folders: Vec<_> =
        all.flatten().filter_map(|release| fs::read_dir(release.path().join("files")).ok()).map(copy).collect();
    assert!(folders.len() >= 2);
    folders
}

fn rows(csv: &str) -> Vec<Row> {
    formats::results::read(csv.as_bytes()).unwrap().sections.concat()
}

fn totals(csv: &str) -> [u64; 3] {
    let add = |[shots, errors, discards]: [u64; 3], row: Row| {
        [shots + row.shots, errors + row.errors, discards + row.discards]
    };
    rows(csv).into_iter().fold([0; 3], add)
}

#[test]
fn results_are_merged_and_drawn_without_loss() {
    for folder in releases() {
        assert_eq!(totals(&folder.ok("merge results.csv", "")), totals(&folder.read("results.csv")));
        folder.ok("plot results.csv --out chart.svg", "");
    }
}

#[test]
fn rows_resume_or_stay_apart_with_a_warning() {
    for folder in releases() {
        let stored = folder.read("results.csv");
        for line in folder.read("runs.txt").lines() {
            let (fate, command) = line.split_once(' ').unwrap();
            folder.write("r.csv", &stored);
            let output = folder.run(&format!("{command} --out r.csv"), "");
            let (warnings, after) = (String::from_utf8_lossy(&output.stderr), folder.read("r.csv"));
            assert!(output.status.success() && after.starts_with(&stored), "{command}: {warnings}");
            assert_eq!(warnings.contains("older method"), fate == "apart", "{command}: {warnings}");
            // The stored run had reached its limit, so one that resumes it takes no shot.
            assert_eq!(totals(&after) == totals(&stored), fate == "resumes", "{command}");

            if let Some((before, _)) = command.split_once(" --max-shots").filter(|_| fate == "resumes") {
                let stream = command.find(" --seed").map_or("", |start| &command[start..]);
                let longer = format!("{before}{stream} --max-shots 400 --csv");
                assert_eq!(
                    totals(&folder.ok(&format!("{longer} --out r.csv"), "")),
                    totals(&folder.ok(&longer, "")),
                    "{command}"
                );
            }
        }
    }
}

#[test]
fn codes_are_the_same_codes() {
    for folder in releases() {
        for save in ["--save-hx", "--save-hz"] {
            assert_eq!(
                folder.ok(&format!("code code.json {save} -"), ""),
                folder.ok(&format!("code coprime30 {save} -"), "")
            );
        }
    }
}
