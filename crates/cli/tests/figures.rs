//! Labels and charts say what the files hold.

mod support;

use formats::results::{HEADER, Row};
use support::Folder;

const CIRCUIT: &str = "X_ERROR(0.1) 0 1\nM 0 1\nDETECTOR rec[-1] rec[-2]\nOBSERVABLE_INCLUDE(0) rec[-1]";

fn rows(csv: &str) -> Vec<Row> {
    formats::results::read(csv.as_bytes()).unwrap().sections.concat()
}

#[test]
fn a_name_gives_whole_values_and_a_k_that_does_not_fit_gets_a_warning() {
    let folder = Folder::new();
    let run = |name: &str, more: &str| {
        folder.write(name, CIRCUIT);
        let output = folder.run(&format!("simulate --circuit {name} --max-shots 9 --csv{more}"), "");
        (
            rows(&String::from_utf8_lossy(&output.stdout)).remove(0).json_metadata,
            String::from_utf8(output.stderr).unwrap(),
        )
    };
    let (label, warnings) = run("nkd=[[72,12,6]],q=(1,2),p=0.1,k=1.stim", "");
    assert!(
        label["nkd"] == "[[72,12,6]]" && label["q"] == "(1,2)" && label["p"] == 0.1 && warnings.is_empty(),
        "{label}"
    );
    assert_eq!(run("a=[1,p=0.1.stim", "").0["p"], 0.1);
    assert!(run("k=3.stim", "").1.contains("says k=3"));
    let (label, warnings) = run("k=3.stim", " --metadata k=1");
    assert!(label["k"] == 1 && warnings.is_empty());
}

#[test]
fn counts_beyond_64_bits_are_drawn_as_their_rates() {
    let folder = Folder::new();
    let chart = |scale: u128| {
        let row = |(errors, p)| {
            format!("{},{},0,1,matching,id{p},\"{{\"\"p\"\":{p}}}\",\n", scale * 10u128.pow(11), scale * errors)
        };
        folder.write("r.csv", &format!("{HEADER}\n{}", [(1, 0.001), (100, 0.002)].map(row).concat()));
        folder.ok("plot r.csv --out -", "")
    };
    // Both have intervals far below a pixel.
    assert_eq!(chart(10u128.pow(12)), chart(10u128.pow(8)));
}

#[test]
fn an_estimate_that_was_killed_is_drawn_from_its_counts() {
    let folder = Folder::new();
    folder.ok("estimate surface:3 --p 0.001,0.002 --precision 0.1 --out whole.csv", "");
    let without = |parts: &[&str]| {
        let kept = rows(&folder.read("whole.csv")).into_iter();
        let kept = kept.filter(|row| !parts.iter().any(|part| row.json_metadata["estimate"]["part"] == *part));
        folder.write("killed.csv", &format!("{HEADER}\n{}", kept.map(|row| row.to_line()).collect::<String>()));
        let mut sum = sim::Sum::of_files(&[folder.0.path().join("killed.csv")]).unwrap();
        let warnings = estimate::refresh_for_chart(&mut sum.rows);
        folder.ok("plot killed.csv --out chart.svg", "");
        let figure =
            |row: &Row| Some((row.json_metadata["p"].as_f64()?, row.json_metadata["estimate"]["rate"].as_f64()?));
        (sum.rows.iter().filter_map(figure).collect::<Vec<_>>(), warnings.len())
    };
    // Of the 36 pairs of flips, 18 fail.
    let is_right = |&(p, rate): &(f64, f64)| p > 0.01 || (rate / (18.0 * p * p) - 1.0).abs() < 0.2;
    let (figures, warnings) = without(&["figure", "floor"]);
    assert!(figures.len() == 2 && figures.iter().all(is_right) && warnings == 0, "{figures:?}");
    // Version 0.2 did not name its points first.
    let (figures, warnings) = without(&["figure", "floor", "point"]);
    assert!(figures.len() > 2 && figures.iter().all(is_right) && warnings == 1, "{figures:?}");
}

#[test]
fn points_that_there_is_no_time_to_build_are_named_and_keep_their_lines() {
    let folder = Folder::new();
    let output =
        folder.run("estimate surface:3 --noise circuit --p 0.001..0.003:9 --timeout 1e-9 --json --out r.csv", "");
    assert!(String::from_utf8_lossy(&output.stderr).contains("8 of 9 points could not be built"));
    assert_eq!(String::from_utf8_lossy(&output.stdout).matches("bounded").count(), 9);
    assert_eq!(rows(&folder.read("r.csv")).len(), 1);
}

#[test]
fn a_circuit_is_refused_at_once_or_analysed_whatever_its_loops() {
    let folder = Folder::new();
    let nested = |count: u64, depth: usize| {
        format!("{}CX 0 2 2 3\n{}{CIRCUIT}", format!("REPEAT {count} {{\n").repeat(depth), "}\n".repeat(depth))
    };
    for circuit in [nested(1, 100), nested(2, 24), nested(7, 9)] {
        assert_eq!(folder.ok("distance --circuit - --json", &circuit).matches("\"upper\":2").count(), 1);
    }
    folder.refuses("distance --circuit -", &nested(1, 101), "limit of 100");
    folder.refuses("distance --circuit -", &nested(2, 64), "operations");
    folder.refuses("distance --circuit -", "https://algassert.com/crumble#circuit=H_0", "export the circuit");
}
