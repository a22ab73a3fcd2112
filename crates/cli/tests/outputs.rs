//! No command loses a file, or a count.

mod support;

use std::fs;

use formats::results::HEADER;
use support::{Folder, counts};

const MODEL: &str = "error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1\n";
const RUN: &str = "simulate --dem m.dem --decoder bp";

fn with_inputs() -> Folder {
    let folder = Folder::new();
    folder.write("m.dem", MODEL);
    folder.write("d.01", "10\n01\n");
    folder.write("h.txt", "110\n011\n");
    folder.write("p.txt", "0.1 0.1 0.1");
    folder.write("empty", "");
    folder.ok("code surface:3 --save c.json --save-hx hx.mtx --save-hz hz.mtx", "");
    folder.ok("schedule surface:3 --timeout 0 --out s.txt", "");
    folder.ok(&format!("{RUN} --max-shots 100 --out r.svg"), "");
    folder
}

fn contents(folder: &Folder) -> Vec<(std::ffi::OsString, Option<Vec<u8>>)> {
    let files = fs::read_dir(&folder.0).unwrap().flatten().filter(|file| !file.path().is_symlink());
    let mut contents: Vec<_> = files.map(|file| (file.file_name(), fs::read(file.path()).ok())).collect();
    contents.sort();
    contents
}

#[test]
fn an_output_is_never_an_input_or_another_output() {
    let folder = with_inputs();
    let before = contents(&folder);
    for arguments in [
        "decode --dem m.dem --in d.01 --out d.01",
        "decode --dem m.dem --in d.01 --report ./m.dem",
        "decode --checks h.txt --priors p.txt --in d.01 --out p.txt",
        "decode --checks h.txt --in d.01 --erasures empty --out empty",
        "decode --dem m.dem --in d.01 --out new --report ./new",
        "circuit c.json --p 0.01 --out c.json",
        "circuit surface:3 --p 0.01 --schedule s.txt --out s.txt",
        "circuit hgp:h.txt --p 0.01 --out h.txt",
        "schedule --hx hx.mtx --hz hz.mtx --out hz.mtx",
        "code c.json --save c.json",
        "code surface:3 --save-hx new --save-hz new",
        "plot r.svg --out r.svg",
        "simulate --dem m.dem empty --out empty",
        "estimate --dem m.dem --out m.dem",
    ] {
        folder.refuses(arguments, "", "is the same file as");
    }
    // Nor does one output go into place when another cannot.
    folder.refuses("code bb72 --save-hx hx.mtx --save missing/c.json", "", "missing");
    folder.refuses("code bb72 --save-hx hx.mtx --save-hz hz.npy", "", "MatrixMarket");
    folder.refuses("schedule surface:3 --timeout 1000 --out missing/s", "", "missing");
    folder.refuses("circuit surface:3 --p 0.1 --out new/", "", "directory");
    assert_eq!(contents(&folder), before);
}

#[cfg(unix)]
#[test]
fn links_and_redirections_are_seen_through_and_only_regular_files_are_replaced() {
    let folder = with_inputs();
    let shell = |script: &str| {
        let mut command = std::process::Command::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_mbbp")]).current_dir(&folder.0).output().unwrap()
    };
    assert!(
        shell("ln -s d.01 soft && ln d.01 hard && ln -s new dangling && ln -s . here && ln -s /dev/fd/2 err")
            .status
            .success()
    );
    let before = contents(&folder);
    for ending in [
        "--in d.01 --out soft",
        "--in hard --out here/d.01",
        "--in d.01 --out dangling --report new",
        "--out d.01 < d.01",
        "--in d.01 >> d.01",
        "--in d.01 --report empty >> empty",
    ] {
        let output = shell(&format!("\"$0\" decode --dem m.dem {ending}"));
        assert!(String::from_utf8_lossy(&output.stderr).contains("is the same file as"), "{ending}");
    }
    for command in ["merge r.svg >> r.svg", "distance c.json >> c.json", &format!("{RUN} --out r.svg >> r.svg")] {
        assert!(!shell(&format!("\"$0\" {command}")).status.success(), "{command}");
    }
    assert_eq!(contents(&folder), before);

    for _ in 0..2 {
        assert!(shell("\"$0\" decode --dem m.dem --in d.01 --out dangling --report err 2>> log").status.success());
    }
    assert_eq!((folder.read("log").matches("status,").count(), folder.read("new")), (2, "1\n0\n".into()));
    assert!(shell(&format!("\"$0\" {RUN} --max-shots 9 --out err 2>> log")).status.success());
    assert!(folder.read("log").starts_with("status,") && folder.read("log").contains(HEADER));
    assert!(shell(&format!("ln -s /dev/fd/1 out && \"$0\" {RUN} --max-shots 9 --out out > r.csv")).status.success());
    assert_eq!(counts(&folder.read("r.csv"))[0].0, 9);
    assert!(["err", "dangling"].iter().all(|link| folder.0.path().join(link).is_symlink()));
}

#[test]
fn counts_that_would_be_replaced_are_kept_and_named() {
    let folder = with_inputs();
    let warnings = |arguments: &str| {
        let output = folder.run(arguments, "");
        assert!(output.status.success(), "{arguments}");
        String::from_utf8(output.stderr).unwrap()
    };
    // A sum that only grows is replaced without a word, and so is a file that is a part of its own sum.
    for shots in [100, 200] {
        folder.ok(&format!("{RUN} --max-shots {shots} --out a.csv"), "");
        assert_eq!(warnings("merge a.csv --out total.csv"), "");
    }
    folder.ok(&format!("{RUN} --max-shots 500 --seed 1 --out b.csv"), "");
    assert_eq!(warnings("merge total.csv b.csv --out total.csv"), "");

    let both = folder.read("total.csv");
    assert!(warnings("merge b.csv --out total.csv").contains("total.csv.old"));
    let second = folder.read("total.csv");
    assert!(warnings("circuit surface:3 --p 0.01 --out total.csv").contains("total.csv.old2"));
    assert_eq!([folder.read("total.csv.old"), folder.read("total.csv.old2")], [both, second]);

    // Nothing says whether another program's larger counts include its smaller ones.
    folder.write("few.csv", &format!("{HEADER}\n10,1,0,1.0,matching,abc,{{}},\n"));
    folder.write("many.csv", &format!("{HEADER}\n99,5,0,1.0,matching,abc,{{}},\n"));
    assert!(warnings("merge many.csv --out few.csv").contains("few.csv.old"));
}

#[test]
fn a_sum_of_thousands_of_shards_fits_sinter_and_still_knows_its_shots() {
    let folder = Folder::new();
    let row = |shard: u64| {
        let stream = format!("of_seed_18446744073709551615_shard_{shard}");
        let counts = format!(r#"{{""shots_{stream}"":7,""range_0_7_{stream}"":7,""unconverged"":1}}"#);
        format!("7,{},{},0.5,auto,abc,{{}},\"{counts}\"\n", 1 + shard % 3, 6 - shard % 3)
    };
    folder.write("all.csv", &format!("{HEADER}\n{}", (0..2001).map(row).collect::<String>()));
    folder.ok("merge all.csv --out sum.csv", "");
    assert!(folder.read("sum.csv").lines().all(|line| line.len() < 131_072));
    let [sum] = &sim::Sum::of_files(&[folder.0.path().join("sum.csv")]).unwrap().rows[..] else { panic!() };
    assert_eq!((sum.shots, sum.errors, sum.discards, sum.custom_counts["unconverged"]), (14_007, 4002, 10_005, 2001));
    folder.write("again.csv", &format!("{HEADER}\n{}", row(1234)));
    folder.refuses("merge sum.csv again.csv", "", "twice");
}

#[test]
fn a_code_is_saved_in_the_format_that_its_name_promises() {
    let folder = Folder::new();
    folder.ok("code bb72 --save c.npz", "");
    assert!(fs::read(folder.0.path().join("c.npz")).unwrap().starts_with(b"PK"));
    assert_eq!(folder.ok("code c.npz --save-hz -", ""), folder.ok("code bb72 --save-hz -", ""));
    for arguments in ["code bb72 --save c.mat", "code bb72 --save-hx h.csv", "circuit bb72 --p 0.1 --out c.stim.gz"] {
        assert!(
            String::from_utf8_lossy(&folder.run(arguments, "").stderr).contains("whatever its name says"),
            "{arguments}"
        );
    }
}

#[test]
fn a_file_without_its_custom_counts_is_refused_for_that_reason() {
    let folder = with_inputs();
    let file = folder.read("r.svg");
    folder.write("r.csv", &format!("{}\n", &file[..=file.rfind(",\"{").unwrap()]));
    folder.refuses(&format!("{RUN} --max-shots 200 --out r.csv"), "", "--strip_custom_counts");
    assert_eq!(counts(&folder.ok("merge r.csv", "")), counts(&file));
}
