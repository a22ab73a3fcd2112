//! From a code to a chart under circuit noise.

mod support;

use support::{Folder, counts};

#[test]
fn a_code_and_its_circuit_are_one_experiment_under_any_options() {
    let folder = Folder::new();
    for options in [
        "--noise circuit",
        "--noise si1000 --basis x --rounds 2",
        "--noise circuit --schedule coloring --detectors basis",
    ] {
        folder.ok(&format!("circuit --code color:3 --p 0.01 {options} --out c.stim"), "");
        let simulate = |source: &str| counts(&folder.ok(&format!("simulate {source} --max-shots 400 --csv"), ""));
        let direct = simulate(&format!("colour:3 --p 0.01 {options}"));
        assert!(direct == simulate("--circuit c.stim") && direct[0].1 > 0, "{options}");
    }
}

#[test]
fn a_chart_has_a_curve_for_each_family_member_and_marks_their_crossing() {
    let folder = Folder::new();
    let mut csv = format!("{}\n", formats::results::HEADER);
    for (d, p) in [3, 5].into_iter().flat_map(|d| [0.004, 0.008, 0.016].map(|p| (d, p))) {
        let errors = (1e5 * (p / 0.01f64).powi((d + 1) / 2)) as u64;
        let metadata = format!(r#""{{""circuit"":""d={d},p={p}.stim"",""d"":{d},""p"":{p},""r"":{d}}}""#);
        csv += &format!("1000000,{errors},0,1,auto,id{d}{p},{metadata},\n");
    }
    folder.write("r.csv", &csv);
    assert_eq!(folder.ok("plot r.csv --out c.svg", ""), "auto: crossing at p ≈ 0.01000 (0.00991 to 0.01009)\n");
    assert_eq!(folder.read("c.svg").matches("auto, d=").count(), 2);
    folder.ok("plot r.csv --per round --out c.svg", "");
    assert!(folder.read("c.svg").contains("rate per round"));
    folder.refuses("plot r.csv --per qubit --out c.png", "", "needs k");
}

#[test]
fn matrices_simulate_and_multiply() {
    let folder = Folder::new();
    folder.write("h.txt", "110\n011\n");
    folder.write("l.txt", "100\n");
    folder.write("priors.txt", "0.1 0.1 0.1\n");
    for noise in ["--p 0.1", "--priors priors.txt"] {
        let csv =
            folder.ok(&format!("simulate --checks h.txt --observables l.txt {noise} --max-shots 20000 --csv"), "");
        // Two or three of three bits flip with probability 0.028.
        assert!(matches!(counts(&csv)[..], [(20_000, 470..650)]), "{csv}");
    }
    assert_eq!(folder.json("distance --checks h.txt --observables l.txt --json")["lower"], 3);
    for code in ["hgp:h.txt", "hgp:h.txt:h.txt"] {
        let found = folder.json(&format!("distance {code} --json"));
        assert_eq!([&found["n"], &found["k"], &found["lower"]], [13, 1, 3]);
    }
}

#[test]
fn a_schedule_file_is_written_used_and_checked() {
    let folder = Folder::new();
    folder.ok("schedule toric:3 --timeout 1 --out s.txt", "");
    assert_eq!(folder.json("distance toric:3 --noise circuit --schedule s.txt --json")["lower"], 3);
    assert!(
        folder
            .ok("simulate toric:3 --noise circuit --schedule s.txt --p 0.01 --max-shots 9 --csv", "")
            .contains("s.txt")
    );
    folder.refuses("circuit toric:4 --p 0.01 --schedule s.txt", "", "s.txt: line 2");
}

#[test]
fn mistakes_get_one_line_that_shows_the_way() {
    let folder = Folder::new();
    folder.write("random.stim", "H 0\nM 0\nDETECTOR rec[-1]\nOBSERVABLE_INCLUDE(0)\n");
    folder.write("endless.stim", "REPEAT 1000000000000 {\nX_ERROR(0.1) 0\nM 0\nDETECTOR rec[-1]\n}\n");
    folder.write("broken.stim", "R 0\nCX 0\n");
    folder.write("m.dem", "error(0.1) D0\n");
    folder.write("five.txt", "XZZXI\nIXZZX\n");
    for (arguments, cause) in [
        ("simulate --circuit random.stim", "D0 is not deterministic"),
        ("simulate --circuit endless.stim", "limit"),
        ("distance --circuit broken.stim", "broken.stim: "),
        ("simulate --circuit m.dem", "--dem"),
        ("simulate --dem broken.stim", "--circuit"),
        ("simulate --dem m.dem", "no observable"),
        ("simulate --dem -", "no fault"),
        ("simulate five.txt --p 0.1", "non-CSS or subsystem"),
        ("simulate bb73 --p 0.1", "did you mean bb72?"),
        ("code surfase:3", "did you mean surface?"),
        ("simulate bb72 --p 0.1 --noise cirquit", "did you mean circuit?"),
        ("simulate bb72 --p 0.1 --decoder auto:efort=2", "did you mean effort?"),
        ("simulate bb72 --p 0.1..0.2", "number of points"),
        ("simulate bb72 --p 0.1 --rounds 3", "rounds does not apply"),
        ("simulate bb72 --p 0.1 --metadata p=0.2", "cannot also be"),
        ("simulate bb72 --p 0.1 --decoder bp --min-confidence 1", "no confidence"),
        ("simulate bb72 --p 0.01 --noise circuit --rounds 4000000000", "limit"),
        ("simulate bb72 --p 0.01 --noise phenomenological --rounds 4000000000", "limit"),
        ("distance --dem m.dem", "no distance"),
    ] {
        folder.refuses(arguments, "", cause);
    }
}
