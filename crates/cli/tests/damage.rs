//! Damaged input gives an error or a result, and never a panic. `MBBP_FUZZ_CASES` sets how much is tried.

use std::panic::{AssertUnwindSafe, catch_unwind};

use circuits::Schedule;
use codes::Construction;
use inputs::NamedModel;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SPLINTERS: [&str; 24] = [
    "0",
    "1",
    "7",
    "-1",
    "0.5",
    "1e308",
    "NaN",
    "4294967296",
    "18446744073709551615",
    "\n",
    " ",
    ",",
    ":",
    "\"",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "^",
    "!",
    "é",
    "\0",
];

/// Cuts, copies and replaces pieces of the samples.
fn damage(samples: &[&str], read: impl Fn(&str)) {
    let cases = std::env::var("MBBP_FUZZ_CASES").map_or(300, |cases| cases.parse().unwrap());
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(cases);
    samples.iter().for_each(|sample| read(sample));
    for _ in 0..cases {
        let mut text = samples.choose(random).unwrap().as_bytes().to_vec();
        for _ in 0..random.random_range(1..4) {
            let mut piece = |len: usize, most: usize| {
                let start = random.random_range(0..=len);
                start..len.min(start + random.random_range(0..=most))
            };
            let (place, copied) = (piece(text.len(), 3), text[piece(text.len(), 24)].to_vec());
            let splinter = SPLINTERS.choose(random).unwrap().as_bytes();
            text.splice(place, [&[][..], &copied, splinter, splinter].choose(random).unwrap().iter().copied());
        }
        let text = String::from_utf8_lossy(&text);
        assert!(catch_unwind(AssertUnwindSafe(|| read(&text))).is_ok(), "{text:?}");
    }
}

#[test]
fn circuits() {
    let samples = [
        "R 0 1\nREPEAT 2 {\nDEPOLARIZE2(0.1) 0 1\nCX 0 1\nMR(0.1) 1\nDETECTOR(1,2) rec[-1]\nSHIFT_COORDS(0,1)\n}\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]",
        "HERALDED_ERASE(0.1) 0\nE(0.1) X0 Z1\nELSE_CORRELATED_ERROR(0.2) Y1\nMPP Z0*Z1 !Z1\nCX rec[-1] 0 sweep[1] 1\nDETECTOR[tag] rec[-2] rec[-3]",
        "H 0\nPAULI_CHANNEL_1(0.1,0,0.2) 1\nCX 0 1\nMPAD 1\nMZZ 0 1\nM 0 1\nDETECTOR rec[-1]\nDETECTOR rec[-2]\nOBSERVABLE_INCLUDE(1) rec[-3]",
    ];
    damage(&samples, |text| {
        let Ok(model) = NamedModel::from_circuit(String::new(), text.as_bytes()) else { return };
        _ = model.distance(&distance::Settings::default().with_timeout(std::time::Duration::ZERO));
        sim::Setup::default().on_model(&model).unwrap().sample(Default::default(), 3..5, &mut Default::default());
    });
}

#[test]
fn formulas_rates_and_schedules() {
    let code: Construction = "gb:3:1+x:1+x".parse().unwrap();
    let schedule = Schedule::for_code(&code.css);
    let texts =
        [schedule.to_text(None), Schedule::auto(&code.css, code.two_block.as_ref()).to_text(code.two_block.as_ref())];
    damage(&texts.each_ref().map(String::as_str), |text| {
        _ = Schedule::from_text(text, &code.css, code.two_block.as_ref())
    });
    let formulas = [
        "colour:3",
        "lp:3,2:1,x/y,0:1,x^2",
        "2bga:D3xC2:1+a^2b:c+b*a",
        "2bga:M7,3,2:1+a:1+b",
        "2bga:A4:1+a:b",
        "0.1..0.2:3:log,1",
    ];
    damage(&formulas, |text| {
        _ = text.parse::<Construction>();
        _ = sim::parse_rates(text);
    });
}

#[test]
fn results() {
    let row = |counts: &str, id: &str, metadata: &str, custom: &str| {
        format!(
            "{counts},0,1.000000,auto,{id},\"{}\",\"{}\"\n",
            metadata.replace('\'', "\"\""),
            custom.replace('\'', "\"\"")
        )
    };
    let part = |counts, details: &str| {
        row(
            counts,
            &details.len().to_string(),
            &format!("{{'p':0.1,'estimate':{{'spectrum':'s',{details}}}}}"),
            "{'work':9}",
        )
    };
    let counted = [
        row(
            "9,1",
            "a",
            "{'code':'bb72','n':72,'k':12,'p':0.1,'r':2}",
            "{'shots_of_seed_0_shard_0':9,'range_0_9_of_seed_0_shard_0':9}",
        ),
        row("9,2", "b", "{'dem':'d=3,p=0.2.dem','p':0.2,'t':-Infinity}", "{'shots_of_seed_0_shard_0':9,'a':-1}"),
    ];
    let estimated = [
        part("900,30", "'part':'stratum','weight':3"),
        part("900,90", "'part':'stratum','weight': 4"),
        part("1,0", "'part':'run','worth':3,'rates':[[0.5,0.001]]"),
        part("1,0", "'part':'sets','size':0,'of':1"),
        part("0,0", "'part':'figure','mean':0.5,'asked':'fit'"),
    ];
    let files = [counted.concat(), estimated.concat()].map(|rows| format!("{}\n{rows}", formats::results::HEADER));
    damage(&files.each_ref().map(String::as_str), |text| {
        let Ok(Ok(mut rows)) = formats::results::read(text.as_bytes()).map(|table| sim::merge(&table.sections)) else {
            return;
        };
        estimate::refresh(&mut rows);
        _ = sim::chart(&rows, &Default::default()).map(|chart| chart.to_svg());
    });
}
