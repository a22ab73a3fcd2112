//! A code designer's commands: codes from files, the searches, and export.

mod support;

use serde_json::{Value, json};
use support::Folder;

/// Saves the code under this name, with its qubits and checks in another order.
fn save_shuffled(folder: &Folder, code: &str, name: &str) {
    let mut file: Value = serde_json::from_str(&folder.ok(&format!("code {code} --save -"), "")).unwrap();
    let mut places: Vec<_> = (0..file["n"].as_u64().unwrap()).collect();
    places.sort_by_key(|place| (place + 1).pow(3) % 1009);
    for pauli in ["X", "Z"] {
        let rows: Vec<Vec<usize>> = serde_json::from_value(file["checks"][pauli].take()).unwrap();
        let mut rows: Vec<Vec<_>> = rows.iter().map(|row| row.iter().map(|&qubit| places[qubit]).collect()).collect();
        rows.sort();
        file["checks"][pauli] = json!(rows);
    }
    folder.write(name, &file.to_string());
}

#[test]
fn a_shuffled_code_gets_the_circuit_of_its_formula() {
    let folder = Folder::new();
    for code in ["bb72", "surface:5"] {
        save_shuffled(&folder, code, "c.json");
        let [own, shuffled] = [code, "c.json"].map(|code| {
            let found =
                folder.json(&format!("distance {code} --noise circuit --rounds 2 --detectors basis --count --json"));
            let layers = folder.ok(&format!("circuit {code} --rounds 1 --p 0.001"), "").matches("\nCX ").count();
            (found["lower"].clone(), found["count"].clone(), layers)
        });
        assert_eq!(own, shuffled, "{code}");
    }
    save_shuffled(&folder, "gb48", "c.json");
    assert!(folder.ok("code c.json", "").contains("two blocks, of 4 and 4 terms"));
}

#[test]
fn a_default_schedule_that_loses_much_distance_is_named() {
    let folder = Folder::new();
    let warns =
        |arguments: &str| String::from_utf8_lossy(&folder.run(arguments, "").stderr).contains("`mbbp schedule`");
    // With one ancilla, any order of the Steane code's gates leaves the distance 2, which is just a third less.
    assert!(!warns("circuit colour:3 --p 0.001") && !warns("circuit surface:5 --p 0.001"));
    assert!(warns("circuit colour:7 --p 0.001") && !warns("circuit colour:7 --p 0.001 --schedule colouring"));
    assert!(warns("simulate colour:7 --noise circuit --rounds 1 --p 0.001 --max-shots 1"));
}

#[test]
fn a_search_says_how_far_it_got_and_resumes() {
    let folder = Folder::new();
    let command = "search bb --n 72 --k 12 --weight 6 --out hunt.jsonl";
    assert!(folder.ok(&format!("{command} --seconds 0"), "").contains("was not exhaustive, and found no code"));
    let found: Value = serde_json::from_slice(&folder.run(&format!("{command} --json"), "").stdout).unwrap();
    assert_eq!([&found["lower"], &found["upper"], &found["exhaustive"]], [&json!(6), &json!(6), &json!(true)]);
    assert_eq!(folder.json(&format!("distance {} --json", found["code"].as_str().unwrap()))["lower"], 6);
    let again = folder.ok(command, "");
    assert!(again.contains("was exhaustive. This run looked at the distance of 0 codes") && again.contains("yes"));

    let saved = folder.read("hunt.jsonl");
    folder.refuses("search gb --n 72 --k 12 --weight 6 --out hunt.jsonl", "", "another search");
    folder.write("notes.txt", "my notes");
    folder.refuses("search gb --n 72 --weight 6 --out notes.txt", "", "cannot resume from notes.txt");
    assert_eq!((folder.read("hunt.jsonl"), folder.read("notes.txt")), (saved, "my notes".into()));
}

#[test]
fn a_challenge_entry_has_a_witness_on_each_side_and_is_a_code_file() {
    let folder = Folder::new();
    // The product of two repetition codes, of lengths 3 and 2.
    folder.ok("code lp:1:1,1,0/0,1,1:1,1 --challenge entry.json --author Ada --save code.json --logicals", "");
    let [entry, code] =
        ["entry.json", "code.json"].map(|name| serde_json::from_str::<Value>(&folder.read(name)).unwrap());
    let keys = ["checks", "code_type", "distance", "k", "n", "name", "provenance", "schema_version"];
    assert!(keys.iter().all(|&key| !entry[key].is_null()) && entry.as_object().unwrap().len() == keys.len());
    assert_eq!(
        (&entry["checks"], &entry["provenance"]["authors"], &entry["distance"]["d"]),
        (&code["checks"], &json!(["Ada"]), &json!(2))
    );
    let mut weights = [("X", "Z"), ("Z", "X")].map(|(own, dual)| {
        let (side, witness) = (&entry["distance"][own], entry["distance"][own]["witness"].as_array().unwrap());
        let is_odd =
            |row: &Value| row.as_array().unwrap().iter().filter(|qubit| witness.contains(qubit)).count() % 2 == 1;
        assert!(!code["checks"][dual].as_array().unwrap().iter().any(is_odd) && is_odd(&code["logicals"][dual][0]));
        assert_eq!((&side["value"], &side["confidence"]), (&json!(witness.len()), &json!("exact")));
        witness.len()
    });
    weights.sort_unstable();
    assert_eq!((weights, &folder.json("code entry.json --json")["k"]), ([2, 3], &json!(1)));

    folder.refuses("code gb:5:1:1 --save kept.json --challenge none.json", "", "no logical qubit");
    assert!(!folder.0.path().join("kept.json").exists());
}
