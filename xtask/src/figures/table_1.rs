//! Table I: the parameters of the paper's UB codes.

use std::time::Duration;

use anyhow::Result;
use codes::Bicycle;

use super::bench::{Bench, table_head};
use super::section::Section;
use super::verdict::{Claim, Verdict};

#[derive(Clone, Copy)]
enum Stated {
    Exactly(usize),
    AtLeast(usize),
    AtMost(usize),
}
use Stated::{AtLeast, AtMost, Exactly};

/// Each row as the paper prints it: the code, k, the distance and the weight.
const ROWS: [(&str, usize, Stated, usize); 19] = [
    ("ub124a", 12, AtLeast(10), 8),
    ("ub124b", 14, AtMost(10), 8),
    ("ub126a", 14, AtMost(10), 8),
    ("ub126b", 12, Exactly(10), 8),
    ("ub126c", 12, AtMost(10), 8),
    ("ub126d", 12, Exactly(8), 6),
    ("ub132", 8, Exactly(8), 8),
    ("ub140", 16, Exactly(8), 8),
    ("ub144", 14, Exactly(8), 8),
    ("ub146a", 20, Exactly(8), 8),
    ("ub146b", 20, Exactly(8), 8),
    ("ub168a", 16, AtLeast(8), 8),
    ("ub168b", 18, AtLeast(8), 8),
    ("ub178", 24, AtLeast(8), 8),
    ("ub180a", 12, AtLeast(8), 8),
    ("ub180b", 14, AtLeast(8), 8),
    ("ub180c", 16, AtLeast(8), 6),
    ("ub312", 14, AtMost(13), 8),
    ("ub560", 24, AtMost(8), 8),
];

pub(super) fn run(bench: &Bench) -> Result<Section> {
    let mut settings = distance::Settings::default();
    settings.timeout = Some(Duration::from_secs_f64(bench.budget.seconds));
    let mut table = table_head(&["Code", "Paper", "Computed"]);
    let mut csv =
        String::from("code,formula,n,k,weight,lower,upper,paper_k,paper_weight,paper_distance,pauli,witness\n");
    let (mut distances, mut wrong_sizes) = (Vec::new(), Vec::new());
    for (name, paper_k, stated, paper_weight) in ROWS {
        let bicycle: Bicycle = name.parse()?;
        let code = bicycle.code();
        let (n, k, weight, found) = (code.n(), code.k(), code.weight(), distance::exact(&code, &settings)?);
        let (lower, upper) = (found.lower(), found.upper());
        let (paper_d, allowed) = match stated {
            Exactly(d) => (d.to_string(), d..=d),
            AtLeast(d) => (format!("≥{d}"), d..=n),
            AtMost(d) => (format!("≤{d}"), 1..=d),
        };
        let verdict = match (lower..=upper).filter(|d| allowed.contains(d)).count() {
            0 => Verdict::Fails,
            count if count == upper - lower + 1 => Verdict::Holds,
            _ => Verdict::Undecided,
        };
        distances.push(verdict);
        wrong_sizes.extend(
            ((k, weight) != (paper_k, paper_weight)).then(|| format!("{name} has k = {k} and weight {weight}")),
        );
        if verdict != Verdict::Holds {
            table += &format!("| `{name}` | [[{n},{paper_k},{paper_d}]] | [[{n},{k},{found}]] |\n");
        }
        let witness = found.witness().iter().map(usize::to_string).collect::<Vec<_>>().join(" ");
        csv += &format!(
            "{name},{bicycle},{n},{k},{weight},{lower},{upper},{paper_k},{paper_weight},{paper_d},{},{witness}\n",
            found.pauli()
        );
    }
    bench.write("table1.csv", &csv)?;

    let [right, wrong, open] = [Verdict::Holds, Verdict::Fails, Verdict::Undecided]
        .map(|kind| distances.iter().filter(|&&verdict| verdict == kind).count());
    let sizes = if wrong_sizes.is_empty() {
        ("All agree.".into(), Verdict::Holds)
    } else {
        (format!("All agree, except that {}.", wrong_sizes.join(", and ")), Verdict::Fails)
    };
    let claims = vec![
        Claim::new(
            "The distances in Table I",
            format!("{right} are right, {wrong} wrong and {open} open."),
            Verdict::all(distances),
        ),
        Claim::new("The dimensions and weights in Table I", sizes.0, sizes.1),
    ];
    Ok(Section {
        text: format!(
            "## Table I\n\n[`table1.csv`](table1.csv) has every code with a witness. These are not as stated:\n\n{table}"
        ),
        claims,
    })
}
