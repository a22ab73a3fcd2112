use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use codes::{CssCode, Pauli, catalogue};
use inputs::NamedCode;
use serde_json::{Value, json};
use symmetry::{Symmetry, Terms};

use crate::arguments::{Codes, seconds};
use crate::output::{self, print};
use crate::table::print_table;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  mbbp code
  mbbp code ub:63:1+x+x^6:3 --save code.json
  mbbp code bb144 --save gross.npz --logicals
  mbbp code bb144 --challenge entry.json --author @me";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Print JSON, one line a code
    #[arg(long)]
    json: bool,
    /// Save the code: as dense arrays hx and hz if the name ends in .npz, and otherwise as JSON
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Add the logical operators to that file
    #[arg(long)]
    logicals: bool,
    /// Save H_X: as an alist if the name ends in .alist, and otherwise as MatrixMarket
    #[arg(long, value_name = "FILE")]
    save_hx: Option<PathBuf>,
    /// Save H_Z, in the same way
    #[arg(long, value_name = "FILE")]
    save_hz: Option<PathBuf>,
    /// Save the logical X operators, in the same way
    #[arg(long, value_name = "FILE")]
    save_lx: Option<PathBuf>,
    /// Save the logical Z operators, which are paired with those row by row
    #[arg(long, value_name = "FILE")]
    save_lz: Option<PathBuf>,
    /// Write an entry for the qLDPC Challenge, with a witness for the X and the Z distance
    #[arg(long, value_name = "FILE")]
    challenge: Option<PathBuf>,
    /// An author of that entry. Repeat it for more
    #[arg(long, value_name = "NAME")]
    author: Vec<String>,
    /// The time allowed to prove each of the entry's distances, after which it is called an upper bound
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    #[command(flatten)]
    codes: Codes,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let export = jobs::Export {
            whole: self.save.clone(),
            with_logicals: self.logicals,
            matrices: [&self.save_hx, &self.save_hz, &self.save_lx, &self.save_lz].map(Clone::clone),
            challenge: self.challenge.clone(),
            authors: self.author.clone(),
            proof: distance::Settings::default().with_timeout(self.timeout),
        };
        export.check()?;
        if !self.codes.are_given() && export.paths().is_empty() {
            return self.list_catalogue();
        }
        output::check(&self.codes.paths(), &export.paths())?;
        let code = self.codes.one()?;
        export.save(&code, |warning| terminal::say("warning", warning))?;
        if export.paths().into_iter().any(|path| path == "-") {
            return Ok(());
        }
        if self.json {
            return print(&format!("{}\n", summary(&code)));
        }
        let NamedCode { name, css, formula, .. } = &code;
        let [x_checks, z_checks] = [Pauli::X, Pauli::Z].map(|pauli| css.checks(pauli).row_count());
        let facts = [
            ("[[n,k]]", format!("[[{},{}]]", css.n(), css.k())),
            ("checks", format!("{x_checks} X and {z_checks} Z")),
            ("weight", css.weight().to_string()),
        ];
        let symmetry = Symmetry::of(css);
        let known = [
            ("formula", formula.clone()),
            ("distance", distance(&code)),
            ("symmetries", symmetry.as_ref().and_then(Symmetry::order).map(|order| order.to_string())),
            ("form", symmetry.as_ref().and_then(|symmetry| two_block_form(css, symmetry))),
        ];
        let facts = facts.into_iter().chain(known.into_iter().filter_map(|(key, value)| Some((key, value?))));
        print_table(["code", name], facts.map(|(key, value)| [key.into(), value]))
    }

    fn list_catalogue(&self) -> Result<()> {
        let mut rows = Vec::new();
        for entry in catalogue::all() {
            let code = NamedCode::load(entry.name(), false)?;
            if self.json {
                print(&format!("{}\n", summary(&code)))?;
            }
            let [n, k, weight] = [code.css.n(), code.css.k(), code.css.weight()].map(|number| number.to_string());
            rows.push([
                code.name.clone(),
                n,
                k,
                distance(&code).unwrap_or_default(),
                weight,
                shortened(entry.formula()),
                entry.source().into(),
            ]);
        }
        if self.json { Ok(()) } else { print_table(["name", "n", "k", "d", "weight", "formula", "source"], rows) }
    }
}

/// An array's formula would widen the whole table.
fn shortened(formula: &str) -> String {
    const LONGEST: usize = 60;
    formula.get(..LONGEST).filter(|start| *start != formula).map_or(formula.into(), |start| format!("{start}…"))
}

/// The numbers of terms in A and B, if it has that form in any order of its qubits and checks.
fn two_block_form(code: &CssCode, symmetry: &Symmetry) -> Option<String> {
    let [a, b] = Terms::find(code, Some(symmetry)).filter(Terms::is_two_block)?.counts();
    Some(format!("two blocks, of {a} and {b} terms"))
}

fn distance(code: &NamedCode) -> Option<String> {
    Some(match code.distance.clone()?.into_inner() {
        (lower, upper) if lower == upper => upper.to_string(),
        (1, upper) => format!("≤{upper}"),
        (lower, upper) => format!("{lower}..{upper}"),
    })
}

fn summary(NamedCode { name, css, formula, distance, .. }: &NamedCode) -> Value {
    let bounds = distance.clone().map(|bounds| bounds.into_inner());
    let exact = bounds.filter(|(lower, upper)| lower == upper).map(|(_, upper)| upper);
    json!({ "code": name, "formula": formula, "n": css.n(), "k": css.k(), "d": exact, "d_bounds": bounds, "weight": css.weight() })
}
