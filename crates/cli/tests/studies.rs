//! Charts and fits find their curves in any author's metadata.

mod support;

use formats::results::{HEADER, Row};
use serde_json::{Value, json};
use support::Folder;

const RATES: [f64; 6] = [0.006, 0.008, 0.009, 0.011, 0.012, 0.014];

fn line(decoder: &str, metadata: Value, rate: f64) -> String {
    let mut row = Row::default();
    (row.shots, row.errors, row.seconds) = (1_000_000, (1e6 * rate).round() as u64, 1.0 / rate);
    (row.decoder, row.strong_id) = (decoder.into(), format!("{decoder}{metadata}"));
    row.json_metadata = metadata;
    row.to_line()
}

/// Three distances whose curves cross at 0.01, so that Λ = 0.01 / p. The order of the rows is not that of the curves.
fn study(metadata: impl Fn(i32, f64) -> Value) -> String {
    let point = |(d, p): (i32, f64)| line("matching", metadata(d, p), 0.02 * (p / 0.01).powi((d + 1) / 2));
    let points = RATES.into_iter().rev().flat_map(|p| [5, 3, 7].map(|d| (d, p)));
    format!("{HEADER}\n{}", points.map(point).collect::<String>())
}

fn holds(fit: &Value, truth: f64) -> bool {
    (fit["low"].as_f64().unwrap()..=fit["high"].as_f64().unwrap()).contains(&truth)
}

#[test]
fn keys_that_follow_an_axis_part_no_curve() {
    let layouts: [fn(i32, f64) -> Value; 6] = [
        |d, p| json!({ "d": d, "p": p, "q": 2 * d * d - 1, "r": 3 * d }),
        |d, p| json!({ "d": d, "p": p, "p_meas": 2.0 * p, "p_total": p * f64::from(d) }),
        |d, p| json!({ "code": { "distance": d }, "noise": { "p": p, "model": "si1000" } }),
        |d, p| json!({ "d": d.to_string(), "p": format!("{p:e}") }),
        |d, p| json!({ "d": d, "noise": p, "path": format!("out/surface_d{d}_p{}.stim", p.to_string().replace('.', "_")) }),
        |d, p| json!({ "d": d, "p": p, "circuit": format!("d={d},p={p}.stim") }),
    ];
    let folder = Folder::new();
    for layout in layouts {
        folder.write("r.csv", &study(layout));
        let context = layout(3, 0.006);
        assert!(folder.ok("plot r.csv --out c.svg", "").starts_with("matching: crossing at p ≈ 0.0100"), "{context}");
        assert_eq!(folder.read("c.svg").matches("matching, ").count(), 3, "{context}");
        assert!(holds(&folder.json("fit r.csv --threshold --json"), 0.01), "{context}");
        let lambdas = folder.ok("fit r.csv --lambda --per shot --json", "");
        let lambdas: Vec<Value> = lambdas.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        assert!(lambdas.len() == 6 && lambdas.iter().zip(RATES).all(|(fit, p)| holds(fit, 0.01 / p)), "{context}");
    }
}

#[test]
fn what_differs_is_kept_apart_unless_it_is_grouped_or_filtered() {
    let folder = Folder::new();
    let files = ["x", "z"].map(|basis| study(|d, p| json!({ "d": d, "p": p, "basis": basis })));
    folder.write("r.csv", &files.concat());
    let curves = |options: &str| {
        folder.ok(&format!("plot r.csv --out c.svg{options}"), "");
        folder.read("c.svg").matches("matching, ").count()
    };
    assert_eq!(curves(" --x d"), 12);
    assert_eq!(curves(" --x d --group p"), 6);
    assert_eq!(curves(" --x d --where basis=x --where p<0.01"), 3);
    assert_eq!(curves(" --where d=3 --where d=7.0 --where basis!=x"), 2);
    assert_eq!(curves(" --x time --where basis=z"), 6);
    assert_eq!(folder.ok("fit r.csv --threshold --json", "").lines().count(), 2);
    assert_eq!(folder.ok("plot r.csv --fit --out c.svg", "").matches("threshold 0.0").count(), 2);

    folder.refuses("plot r.csv --out c.svg --where d=4", "", "d is 3, 5, 7");
    folder.refuses("plot r.csv --out c.svg --group bases", "", "basis");
    folder.refuses("plot r.csv --out c.svg --x time --fit", "", "a fit is drawn against");
    folder.refuses("fit r.csv --threshold --where p<0.01", "", "do not cross");
    folder.refuses("fit r.csv --per-round", "", "\"rounds\"");
    folder.refuses("fit r.csv --threshold --target 1e-9", "", "does not apply");
    folder.refuses("fit r.csv", "", "--threshold");

    let many = (0..300).map(|place| line("matching", json!({ "p": RATES[place % 3], "shape": place / 3 }), 0.1));
    folder.write("many.csv", &format!("{HEADER}\n{}", many.collect::<String>()));
    folder.refuses("plot many.csv --out c.svg", "", "100 curves are too many");
}

#[test]
fn our_own_codes_have_a_distance_to_draw_and_fit_against() {
    let folder = Folder::new();
    folder.ok("simulate surface:3 surface:5 surface:7 --p 0.04,0.06 --decoder bposd --max-errors 60 --out r.csv", "");
    for key in ["d", "n"] {
        folder.ok(&format!("plot r.csv --x {key} --out c.svg"), "");
        assert_eq!(folder.read("c.svg").matches("bposd, surface, p=").count(), 2);
    }
    let fit = folder.json("fit r.csv --lambda --where p=0.04 --target 1e-6 --json");
    assert!(fit["low"].as_f64().unwrap() > 1.0 && fit["distance"]["value"].as_f64().unwrap() % 2.0 == 1.0, "{fit}");
}

#[test]
fn a_rate_per_round_warns_where_its_form_fails() {
    let folder = Folder::new();
    let warnings = |last_factor: f64| {
        let point = |rounds: i32| {
            let rate = (1.0 - 0.9 * 0.98f64.powi(rounds)) / 2.0 * if rounds == 25 { last_factor } else { 1.0 };
            line("matching", json!({ "d": 3, "rounds": rounds }), rate)
        };
        folder.write("r.csv", &format!("{HEADER}\n{}", [3, 5, 9, 25].map(point).concat()));
        String::from_utf8(folder.run("fit r.csv --per-round", "").stderr).unwrap()
    };
    assert!(warnings(1.2).contains("fits badly"));
    assert_eq!(warnings(1.0), "");
    let fit = folder.json("fit r.csv --per-round --json");
    assert!(holds(&fit, 0.01) && holds(&fit["ends"], 0.05) && fit["points"].as_array().unwrap().len() == 4);
}
