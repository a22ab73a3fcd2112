//! The binary, as a user runs it.

mod support;

use std::fs;
use std::io::{BufRead, BufReader, Write};

use support::{Folder, counts};

#[test]
fn a_saved_code_is_the_same_code() {
    let folder = Folder::new();
    folder.ok("code bb72 --save c.json --save-hx x.alist --save-hz z.mtx", "");
    let simulate = |source| counts(&folder.ok(&format!("simulate {source} --p 0.05 --max-shots 500 --csv"), ""));
    for (positional, named) in [("c.json", "--code c.json"), ("--hx x.alist --hz z.mtx", "--hx x.alist --hz z.mtx")] {
        assert_eq!(folder.json(&format!("code {positional} --json"))["k"], 12);
        assert_eq!(folder.json(&format!("distance {positional} --json"))["lower"], 6);
        assert_eq!(simulate(named), simulate("--code bb72"));
    }
    let best = folder.json("search ub --n 42 --weight 6 --json");
    assert_eq!(folder.json(&format!("distance {} --json", best["code"].as_str().unwrap()))["upper"], best["lower"]);
}

#[test]
fn every_back_end_can_be_forced() {
    let folder = Folder::new();
    let run = |backend: &str| {
        folder
            .command("simulate --code bb72 --p 0.06 --max-shots 700 --csv")
            .env("MBBP_SIMD", backend)
            .output()
            .unwrap()
    };
    let counted = |backend: &str| {
        let output = run(backend);
        assert!(output.status.success(), "{backend}");
        counts(&String::from_utf8_lossy(&output.stdout))
    };
    let expected = counted("");
    assert!(matches!(expected[..], [(700, 1..)]));
    for backend in bp::Backend::available() {
        assert_eq!(counted(&backend.to_string()), expected);
    }
    assert!(String::from_utf8_lossy(&run("mmx").stderr).contains("mmx"));
}

#[test]
fn mistakes_get_one_line() {
    let folder = Folder::new();
    folder.write("h.txt", "110\n011\n");
    folder.write("wrong.json", r#"{"n": 2, "k": 1, "checks": {"X": [[0, 1]], "Z": [[0, 1]]}}"#);
    for (arguments, cause) in [
        ("code ub:63:1+q:3", "bad polynomial"),
        ("code ub:63:1+x^99999999999999999999:3", "exponent"),
        ("code bb1", "unknown code"),
        ("code missing.json", "missing.json"),
        ("code wrong.json", "k = 0"),
        ("code --hx h.txt --hz h.txt", "do not commute"),
        ("simulate --code bb72 --p 1.5", "[0, 1]"),
        ("simulate --code bb72 --p -0.1", "[0, 1]"),
        ("simulate --code bb72", "--p"),
        ("simulate --code bb72 --p 0.1 --decoder magic", "unknown decoder"),
        ("simulate --code bb72 --p 0.1 --decoder bp:tau=1", "unknown setting"),
        ("simulate --code bb72 --p 0.1 --shard 5/4", "shard"),
        ("simulate --p 0.1", "--code"),
        ("decode --checks h.txt", "line 2: expected a shot of 2 bits"),
        ("decode --checks h.txt --p nan", "[0, 1]"),
        ("decode --dem h.txt", "h.txt: line 1"),
        ("distance gb:5:1:1", "no logical"),
        ("search ub --n 30 --weight 5", "even"),
        ("circuit bb72 --rounds 0 --p 0.1", "round"),
    ] {
        folder.refuses(arguments, "10\n101\n", cause);
    }
}

#[test]
fn decode_answers_each_shot_as_it_comes_and_survives_a_closed_pipe() {
    let folder = Folder::new();
    folder.write("m.dem", "error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1\n");
    let mut child = folder.spawn("decode --dem m.dem");
    let (mut input, mut answers) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (shot, flip) in [("10", "1"), ("11", "0"), ("00", "0")] {
        input.write_all(format!("{shot}\n").as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), flip);
    }
    drop(answers);
    input.write_all(b"10\n").unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn unsolved_shots_are_reported_and_a_failed_run_clobbers_nothing() {
    let folder = Folder::new();
    folder.write("h.txt", "110\n011\n101\n");
    let output = folder.run("decode --checks h.txt --out out --report report", "110\n100\n");
    assert!(String::from_utf8_lossy(&output.stderr).contains("1 of 2 shots"));
    assert!(folder.read("out").starts_with("010\n") && folder.read("report").contains("unsolvable"));
    let before = folder.read("out");
    folder.refuses("decode --checks h.txt --out out", "011\n1\n", "line 2");
    folder.refuses("simulate --code bb72 --p 0.1 --out out", "", "not a results file");
    assert_eq!((folder.read("out"), fs::read_dir(&folder.0).unwrap().count()), (before, 3));
}

#[test]
fn erasures_change_the_answer_and_must_match_the_shots() {
    let folder = Folder::new();
    folder.write("h.txt", "110\n011\n");
    folder.write("e.01", "000\n011\n011\n");
    folder.write("e.hits", "\n1,2\n1,2\n");
    for source in ["e.01", "e.hits --erasures-format hits --decoder bplsd"] {
        assert_eq!(folder.ok(&format!("decode --checks h.txt --erasures {source}"), "10\n10\n00\n"), "100\n011\n000\n");
    }
    folder.refuses("decode --checks h.txt --erasures e.01", "10\n10\n00\n11\n", "no erasures for shot 3");
    folder.refuses("decode --checks h.txt --erasures e.01", "10\n10\n", "erasures for shot 2, but no syndrome");
    folder.refuses("decode --checks h.txt --erasures -", "", "standard input");
    folder.write("e.01", "000\n01\n");
    folder.refuses("decode --checks h.txt --erasures e.01", "10\n10\n", "e.01: the erasures of shot 1: line 2");

    // The bits stand for the five `error` lines, of which one does nothing and the last two merge.
    folder.write("m.dem", "error(0.1) D0\nerror(0.1) D1 D1\nerror(0.001) D1\nrepeat 2 {\nerror(0.001) D0 L0\n}\n");
    folder.write("e.01", "00000\n01100\n00001\n00011\n");
    assert_eq!(folder.ok("decode --dem m.dem --erasures e.01", &"10\n".repeat(4)), "0\n0\n1\n1\n");
}

#[test]
fn rows_of_an_older_method_are_pointed_out() {
    let folder = Folder::new();
    let simulate = "simulate --code bb72 --p 0.05 --max-shots 200 --out r.csv";
    folder.ok(simulate, "");
    let warnings = |arguments| String::from_utf8(folder.run(arguments, "").stderr).unwrap();
    assert_eq!(warnings(simulate) + &warnings("merge r.csv"), "");
    let id = formats::results::read(folder.read("r.csv").as_bytes()).unwrap().sections[0][0].strong_id.clone();
    folder.write("r.csv", &folder.read("r.csv").replace(&id, "of-another-version"));
    assert!(warnings(simulate).contains("older method") && warnings("merge r.csv").contains("older method"));
    assert!(counts(&folder.ok("merge r.csv", "")).iter().map(|row| row.0).eq([200, 200]));
}

#[test]
fn shards_merge_and_plot() {
    let folder = Folder::new();
    folder.ok("code bb72 --save <b>&\",.json", "");
    for shard in 0..2 {
        folder.ok(
            &format!("simulate --code <b>&\",.json --p 0,0.05 --max-shots 400 --shard {shard}/2 --out {shard}.csv"),
            "",
        );
    }
    assert!(counts(&folder.ok("merge 0.csv 1.csv", "")).iter().map(|row| row.0).eq([800, 800]));
    folder.refuses("merge 0.csv 1.csv 0.csv", "", "twice");
    folder.ok("plot 0.csv 1.csv --out chart.svg", "");
    assert!(folder.read("chart.svg").contains("&lt;b&gt;&amp;") && folder.read("chart.svg").contains("upper bound"));
}

#[cfg(unix)]
#[test]
fn a_run_survives_signals_and_a_full_disk() {
    let folder = Folder::new();
    let point = "simulate --code bb72 --p 0.03 --decoder bp --csv";
    let endless = format!("{point} --max-shots 1e15 --out r.csv");
    let total = || counts(&folder.ok("merge r.csv", ""))[0];

    let child = folder.spawn(&endless);
    folder.wait_for_rows("r.csv", 1);
    folder.refuses(&endless, "", "another run");
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), counts(&String::from_utf8_lossy(&output.stdout))), (Some(130), vec![total()]));

    let mut child = folder.spawn(&endless);
    folder.wait_for_rows("r.csv", folder.read("r.csv").lines().count());
    child.kill().unwrap();
    child.wait().unwrap();

    // A limit on the file's size stands in for the full disk.
    let script = format!("trap '' XFSZ; ulimit -f {}; exec \"$0\" {endless}", folder.read("r.csv").len() / 512 + 1);
    let output = std::process::Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_mbbp")])
        .current_dir(&folder.0)
        .output()
        .unwrap();
    assert!(output.status.code() == Some(1) && folder.read("r.csv").ends_with('\n'));

    folder.write("r.csv", &(folder.read("r.csv") + "12,3,0,0.1,b"));
    let shots = total().0 + 1000;
    let output = folder.run(&format!("{point} --max-shots {shots} --out r.csv"), "");
    assert!(String::from_utf8_lossy(&output.stderr).contains("torn"));
    assert_eq!(counts(&folder.ok(&format!("{point} --max-shots {shots}"), "")), [total()]);
}
