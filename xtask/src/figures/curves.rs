//! Error rates over a range of p.

use anyhow::Result;
use plot::{Chart, XAxis};

use super::bench::{Bench, Measurement, bit_flips, measure, table_head};
use super::verdict::{Claim, Ratio, Verdict};

/// The paper samples each point until this many failures.
const ENOUGH_FAILURES: u64 = 100;

pub(super) struct Curve {
    label: String,
    spec: String,
    points: Vec<(f64, Measurement)>,
}

impl Curve {
    pub(super) fn measure(bench: &Bench, label: &str, code: &str, spec: &str, rates: &[f64]) -> Result<Self> {
        eprintln!("{code}: {spec}");
        let point = |&p: &f64| Ok((p, measure(&bit_flips(code, p)?, spec, &bench.settings())?));
        Ok(Self { label: label.into(), spec: spec.into(), points: rates.iter().map(point).collect::<Result<_>>()? })
    }

    /// This curve's failure rate as a multiple of the other's, at each p.
    pub(super) fn over(&self, other: &Self) -> Vec<(f64, Ratio)> {
        self.points
            .iter()
            .zip(&other.points)
            .map(|((p, ours), (_, theirs))| (*p, Ratio::new(&ours.tally, &theirs.tally)))
            .collect()
    }

    /// The claim that this curve lies below the other at every p.
    pub(super) fn is_below(&self, other: &Self, claim: &str) -> Claim {
        let ratios = self.over(other);
        let count = |verdict| ratios.iter().filter(|(_, ratio)| ratio.is_below(1.0) == verdict).count();
        let (lower, higher, total) = (count(Verdict::Holds), count(Verdict::Fails), ratios.len());
        let verdict = match (lower, higher) {
            (0, 0) if ratios.iter().all(|(_, ratio)| ratio.is_about_one() == Verdict::Holds) => Verdict::Tie,
            (0, 0) => Verdict::Undecided,
            (_, 0) if lower == total => Verdict::Holds,
            (_, 0) => Verdict::Partly,
            _ => Verdict::Fails,
        };
        Claim::new(claim, format!("{}, lower at {lower} and higher at {higher} of {total}", extremes(&ratios)), verdict)
    }
}

pub(super) fn extremes(ratios: &[(f64, Ratio)]) -> String {
    let best = ratios.iter().min_by(|a, b| a.1.value.total_cmp(&b.1.value));
    let worst = ratios.iter().max_by(|a, b| a.1.value.total_cmp(&b.1.value));
    best.zip(worst).map_or(String::new(), |((_, best), (_, worst))| format!("{best} to {worst}"))
}

/// Writes a figure's CSV and SVG, and returns its part of the report.
pub(super) fn publish(
    bench: &Bench,
    name: &str,
    (title, x_label): (&str, &str),
    drawn: &[&Curve],
    tabulated: &[&Curve],
) -> Result<String> {
    let mut chart = Chart::new(title, x_label, "logical error rate", XAxis::Linear);
    for curve in drawn {
        for (p, Measurement { tally, .. }) in &curve.points {
            chart.add(&curve.label, tally.point(*p, ENOUGH_FAILURES));
        }
    }
    bench.write(&format!("{name}.svg"), &chart.to_svg()?)?;
    let all = || drawn.iter().chain(tabulated);
    bench.write_csv(&format!("{name}.csv"), all().flat_map(|curve| &curve.points).map(|point| &point.1))?;

    let mut table = table_head(&["Curve", "Decoder"]);
    all().for_each(|curve| table += &format!("| {} | `{}` |\n", curve.label, curve.spec));
    Ok(format!("## {title}\n\n![{title}]({name}.svg)\n\n{table}\nThe counts are in [`{name}.csv`]({name}.csv).\n"))
}
