//! Table II: time and failure rate on the gross code.

use anyhow::Result;
use sim::Tally;

use super::bench::{Bench, bit_flips, measure, table_head};
use super::section::Section;
use super::verdict::{Claim, Ratio, Verdict};

const DECODERS: [(&str, &str); 4] = [
    ("BP", "bp:schedule=parallel,iters=50000"),
    ("serial BP", "bp:iters=100"),
    ("BP-OSD-10", "bposd:iters=100,order=10"),
    ("MBBP-LD", "mbbp:iters=100,tau=0.4"),
];
/// For each p and decoder, the paper's milliseconds a shot and its failure rate.
const PAPER: [(f64, [(f64, f64); 4]); 3] = [
    (0.02, [(0.01944, 1.11e-4), (0.01853, 1.20e-4), (0.02093, 1.10e-4), (0.02002, 9.40e-5)]),
    (0.06, [(9.1609, 0.0970), (0.09925, 0.1074), (0.12022, 0.08682), (0.08519, 0.07279)]),
    (0.1, [(69.09, 0.6130), (0.425, 0.6365), (0.544, 0.5678), (0.323, 0.5443)]),
];

pub(super) fn run(bench: &Bench) -> Result<Section> {
    let settings = bench.settings().with_threads(1);
    let mut table = table_head(&["Decoder", "p", "Paper's rate", "Rate", "Paper's µs", "µs"]);
    let (mut measurements, mut agreeing) = (Vec::new(), 0);
    for (p, stated) in PAPER {
        eprintln!("Table II at {p}");
        let experiment = bit_flips("bb144", p)?;
        for ((label, spec), (millis, rate)) in DECODERS.into_iter().zip(stated) {
            let ours = measure(&experiment, spec, &settings)?;
            // The paper stops each point at 100 failures.
            let ratio = Ratio::new(&ours.tally, &Tally::new((100.0 / rate).round() as u64, 100));
            agreeing += usize::from(ratio.is_below(1.0) == Verdict::Undecided);
            let (rates, micros) = (format!("{rate:.2e} | {:.2e}", ours.tally.rate()), ours.micros());
            table += &format!("| {label} | {p} | {rates} | {:.0} | {micros:.2} |\n", millis * 1e3);
            measurements.push(ours);
        }
    }
    bench.write_csv("table2.csv", measurements.iter())?;
    let verdict = match agreeing {
        0..=6 => Verdict::Fails,
        7..=11 => Verdict::Partly,
        _ => Verdict::Holds,
    };
    let claims = vec![Claim::new(
        "The failure rates in Table II",
        format!("{agreeing} of 12 agree within the noise of 100 failures."),
        verdict,
    )];
    let note = "Our times are for all members together on one core, sampling included. The paper's are from another machine, with the members on parallel threads. The counts are in [`table2.csv`](table2.csv).";
    Ok(Section { text: format!("## Table II\n\n{note}\n\n{table}"), claims })
}
