//! Runs the manual's walk-through at a tiny size.

mod support;

use support::{Folder, counts};

const PAGE: &str = include_str!("../../../docs/walkthrough.md");
const TINY: [(&str, &str); 3] = [("$ROUNDS", "2"), ("$SHOTS", "300"), ("$TIME", "3")];

#[test]
fn the_walkthrough_leads_from_a_polynomial_to_a_chart() {
    let code = PAGE.lines().find_map(|line| line.strip_prefix("CODE=")).unwrap();
    // The study that follows needs Python, and is among its tests.
    let page = PAGE.split("## A study").next().unwrap().replace("\\\n    ", "").replace("$CODE", code);
    let page = TINY.iter().fold(page, |page, (variable, value)| page.replace(variable, value));
    let folder = Folder::new();
    let outputs: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("mbbp ")).map(|command| folder.ok(command, "")).collect();

    assert_eq!(outputs.len(), 7);
    assert_eq!(folder.json(&format!("distance {code} --json"))["lower"], 6);
    assert!(folder.read("ub42.schedule").contains("mbbp schedule 1"));
    let results = folder.read("ub42.csv");
    assert!(counts(&results).iter().any(|&(shots, _)| shots == 300) && results.contains("(estimate)"));
    assert!(std::fs::read(folder.0.path().join("ub42.png")).unwrap().starts_with(b"\x89PNG"));
}
