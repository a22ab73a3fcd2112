//! Results files as other programs, job arrays and earlier versions leave them.

mod support;

use formats::results::HEADER;
use support::{Folder, counts};

const RUN: &str = "simulate --code bb72 --p 0.05 --decoder bp";

/// Version 0.1.0 wrote it, by these commands: `RUN` to 300 and to 700 shots, `RUN` with `--shard 2/2 --seed 1` to 300,
/// and `simulate --dem d=3,p=0.1.dem --decoder bposd` to 300.
const RELEASED: &str = include_str!("released.csv");
const MODEL: &str = "error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1\n";

#[test]
fn a_released_file_opens_whole_and_resumes_exactly() {
    let folder = Folder::new();
    folder.write("d=3,p=0.1.dem", MODEL);
    let model = "simulate --dem d=3,p=0.1.dem --decoder bposd";
    let clean = |arguments: &str| counts(&folder.ok(&format!("{arguments} --max-shots 1000 --csv"), ""))[0];
    let (first, second) = (clean(RUN), clean(&format!("{RUN} --seed 1")));

    folder.write("r.csv", RELEASED);
    assert!(counts(&folder.ok("merge r.csv", "")).iter().map(|row| row.0).eq([1000, 300]));
    for arguments in [RUN, &format!("{RUN} --seed 1 --shard 2/2"), model] {
        for shots in [800, 1000] {
            folder.ok(&format!("{arguments} --max-shots {shots} --out r.csv"), "");
        }
    }
    assert!(folder.read("r.csv").starts_with(RELEASED));
    assert_eq!(counts(&folder.ok("merge r.csv", "")), [(2000, first.1 + second.1), clean(model)]);
}

#[test]
fn another_programs_last_row_stays_and_its_metadata_passes_through() {
    let folder = Folder::new();
    for metadata in [r#""{""d"":5}","#, r#""{""T1"":Infinity,""B"":[NaN,1e-05,""NaN\udc80""]}","{""a"":-1}""#] {
        let file = format!("{HEADER}\n1000000,37,0,3600.0,pymatching,abc,{metadata}");
        folder.write("r.csv", &file);
        assert!(folder.ok("merge r.csv", "").contains(metadata));
        folder.ok(&format!("{RUN} --max-shots 100 --out r.csv"), "");
        assert!(folder.read("r.csv").starts_with(&(file + "\n100,")));
    }
    let torn = format!("{HEADER}\n      1000,        37,   0,  1.0,bposd,ab");
    folder.write("r.csv", &torn);
    folder.refuses(&format!("{RUN} --out r.csv"), "", "not one of ours");
    folder.refuses("merge r.csv --out r.csv", "", "not one of ours");
    assert_eq!(folder.read("r.csv"), torn);
}

#[test]
fn overlaps_are_refused_however_files_were_joined_and_gaps_are_filled() {
    let folder = Folder::new();
    let [short, long] = [500, 1000].map(|shots| folder.ok(&format!("{RUN} --max-shots {shots} --out -"), ""));
    let row = long.lines().nth(1).unwrap();
    folder.write("r.csv", &format!("{short}{row}\n"));
    folder.refuses("merge r.csv", "", "shots 0 to 999");

    let cut = &row[..row.rfind(",\"{").unwrap() + 1];
    folder.write("r.csv", &format!("{}\n{cut}", HEADER.replace("shots,errors,", "     shots,    errors,")));
    folder.ok(&format!("{RUN} --max-shots 1000 --out r.csv"), "");
    assert_eq!(counts(&folder.ok("merge r.csv", "")), [(1000, 138)]);
    folder.write("r.csv", &format!("{HEADER}\n{cut}\n"));
    folder.refuses(&format!("{RUN} --out r.csv"), "", "does not say which shots");

    folder.write("r.csv", &short);
    folder.ok(&format!("{RUN} --max-shots 700 --out r.csv"), "");
    folder.write("r.csv", &folder.read("r.csv").replace(&short[HEADER.len() + 1..], ""));
    assert_eq!(counts(&folder.ok(&format!("{RUN} --max-shots 1000 --out r.csv --csv"), "")), [(1000, 138)]);
    assert_eq!(counts(&folder.ok("merge r.csv", "")), [(1000, 138)]);
}

#[test]
fn a_job_array_may_grow() {
    let folder = Folder::new();
    for (job, jobs) in [(1, 2), (2, 2), (1, 4), (2, 4), (3, 4), (4, 4)] {
        folder.ok(&format!("{RUN} --max-shots 100 --shard {job}/{jobs} --out {job}.csv"), "");
    }
    assert_eq!(counts(&folder.ok("merge 1.csv 2.csv 3.csv 4.csv", ""))[0].0, 400);
}

#[cfg(unix)]
#[test]
fn a_live_file_is_not_replaced_and_a_run_stops_if_its_file_is_deleted() {
    let folder = Folder::new();
    let child = folder.spawn(&format!("{RUN} --max-shots 1e15 --threads 1 --out live.csv"));
    folder.wait_for_rows("live.csv", 1);
    folder.refuses("merge live.csv --out live.csv", "", "another run");
    folder.ok("merge live.csv --out copy.csv", "");
    std::fs::remove_file(folder.0.path().join("live.csv")).unwrap();
    assert!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stderr).contains("deleted or replaced"));
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_cannot_be_had_is_an_error() {
    let folder = Folder::new();
    folder.write("wide.mtx", "%%MatrixMarket matrix coordinate integer general\n1 50000000 1\n1 1 1\n");
    folder.write("long.dem", "repeat 9000000 {\nerror(0.1) D0 L0\nerror(0.1) D0 D1\nshift_detectors 1\n}\n");
    // Without a reset, each of these faults flips all later detectors.
    folder.write("dense.stim", &"X_ERROR(0.001) 0\nM 0\nDETECTOR rec[-1]\n".repeat(22_000));
    folder.write("sides.dem", "repeat 300000 {\nerror(0.1) D0 L0\nshift_detectors 1\n}\n");
    for arguments in [
        "decode --circuit dense.stim",
        "distance --dem sides.dem",
        "simulate surface:61 --p 0.001..0.1:10000",
        "decode --checks wide.mtx",
        "simulate --dem long.dem",
        "simulate bb72 --p 0.01 --noise phenomenological --rounds 200000",
    ] {
        let script = format!("ulimit -v 400000; exec \"$0\" {arguments} --threads 1 </dev/null");
        let mut command = std::process::Command::new("sh");
        let output = command.args(["-c", &script, env!("CARGO_BIN_EXE_mbbp")]).current_dir(&folder.0).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && message.contains("not enough memory"), "{arguments}: {message}");
    }
}

#[test]
fn estimates_resume_merge_and_are_drawn_beside_counts_but_never_added_to_them() {
    let folder = Folder::new();
    let estimate = |more: &str| folder.json(&format!("estimate surface:3 --p 0.001 --json {more}"));
    let width = |figure: &serde_json::Value| figure["high"].as_f64().unwrap() - figure["low"].as_f64().unwrap();
    let first = estimate("--precision 0.2 --out a.csv");
    let rows = folder.read("a.csv");
    assert_eq!(
        (estimate("--precision 0.2 --out a.csv")["rate"].clone(), folder.read("a.csv")),
        (first["rate"].clone(), rows)
    );
    let resumed = estimate("--precision 0.01 --out a.csv");
    assert!(width(&resumed) < width(&first) && resumed["status"] == "measured");

    estimate("--precision 0.01 --shard 1/2 --out b.csv");
    folder.ok("simulate surface:3 --p 0.001,0.05 --max-shots 1000 --out a.csv", "");
    let merged = formats::results::read(folder.ok("merge a.csv b.csv", "").as_bytes()).unwrap().sections.concat();
    let figures: Vec<_> =
        merged.iter().map(|row| &row.json_metadata["estimate"]).filter(|row| row["part"] == "figure").collect();
    assert!(matches!(figures[..], [figure] if width(figure) < 0.8 * width(&resumed)));
    assert!(merged.iter().filter(|row| row.decoder == "auto").map(|row| row.shots).eq([1000, 1000]));
    folder.refuses("merge a.csv b.csv b.csv", "", "twice");

    folder.ok("plot a.csv b.csv --out c.svg", "");
    assert!(["auto (estimate), surface:3", "auto, surface:3"].iter().all(|label| folder.read("c.svg").contains(label)));
    folder.refuses("estimate bb72 --noise erasure --p 0.1", "", "not independent");
}
