//! Figure 2, and the claims about the decoder that rest on it.

use anyhow::Result;

use super::bench::Bench;
use super::curves::{Curve, extremes, publish};
use super::section::Section;
use super::verdict::{Claim, Verdict};

const RATES: [f64; 8] = [0.03, 0.04, 0.05, 0.06, 0.07, 0.08, 0.09, 0.1];
const X_LABEL: &str = "probability p of an X error";

pub(super) fn gross(bench: &Bench) -> Result<Section> {
    let curve = |label: &str, spec: &str| Curve::measure(bench, label, "bb144", spec, &RATES);
    let bp = "schedule=parallel,scale=0.875,iters=600";
    let parallel = curve("parallel BP", &format!("bp:{bp}"))?;
    let serial = curve("serial BP", "bp:schedule=serial,scale=0.875,iters=600")?;
    let osd = curve("BP-OSD-0", &format!("bposd:{bp},order=0"))?;
    let tuned = curve("BP-OSD, tuned", &bench.tuned_bposd("bb144", 0.06)?)?;
    let mbbp = curve("MBBP-LD", &format!("mbbp:{bp},tau=1"))?;
    let least_metric = curve("least-metric selector", &format!("mbbp:{bp},tau=1,rule=lms"))?;
    let early = curve("τ = 0.4", &format!("mbbp:{bp},tau=0.4"))?;
    let random = curve("random repeated rows", &format!("mbbp:{bp},tau=1,repeats=random"))?;
    let auto = curve("auto", "auto")?;

    let gains = mbbp.over(&osd);
    let reaches = gains
        .iter()
        .map(|(_, ratio)| ratio.is_below(0.65))
        .min_by_key(|&verdict| verdict as u8)
        .unwrap_or(Verdict::Undecided);
    let thresholds = early.over(&mbbp);
    let is_same = thresholds.iter().map(|(_, ratio)| ratio.is_about_one());
    let claims = vec![
        Claim::new(
            "Up to 40% fewer failures than BP-OSD on [[144,12,12]] (here: a gain that rounds to 40% or more)",
            extremes(&gains),
            reaches,
        ),
        mbbp.is_below(&osd, "Better than BP-OSD-0 at every p on [[144,12,12]]"),
        mbbp.is_below(&tuned, "The same against a tuned BP-OSD, which the paper does not try"),
        mbbp.is_below(&least_metric, "Frequency-weighted scoring beats the least-metric selector"),
        Claim::new("τ = 0.4 does as well as τ = 1 (here: within 10%)", extremes(&thresholds), Verdict::all(is_same)),
        mbbp.is_below(&random, "Subtrees beat the same numbers of random repeated rows"),
    ];
    let text = publish(
        bench,
        "fig2a",
        ("Figure 2a: [[144,12,12]]", X_LABEL),
        &[&parallel, &serial, &osd, &tuned, &mbbp, &auto],
        &[&least_metric, &early, &random],
    )?;
    Ok(Section { text, claims })
}

pub(super) fn two_gross(bench: &Bench) -> Result<Section> {
    let curve = |label: &str, spec: &str| Curve::measure(bench, label, "bb288", spec, &RATES);
    let parallel = curve("parallel BP", "bp:schedule=parallel,iters=50000")?;
    let serial = curve("serial BP", "bp:iters=1000")?;
    let osd = curve("BP-OSD-0", "bposd:iters=1000,order=0")?;
    let tuned = curve("BP-OSD, tuned", &bench.tuned_bposd("bb288", 0.06)?)?;
    let mbbp = curve("MBBP-LD", "mbbp:iters=1000,tau=1")?;
    let auto = curve("auto", "auto")?;
    let claims = vec![
        mbbp.is_below(&osd, "Better than BP-OSD-0 at every p on [[288,12,18]]"),
        mbbp.is_below(&tuned, "The same against a tuned BP-OSD, which the paper does not try"),
    ];
    let text = publish(
        bench,
        "fig2b",
        ("Figure 2b: [[288,12,18]]", X_LABEL),
        &[&parallel, &serial, &osd, &tuned, &mbbp, &auto],
        &[],
    )?;
    Ok(Section { text, claims })
}
