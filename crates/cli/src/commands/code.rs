use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use codes::{Pauli, catalogue};
use inputs::NamedCode;
use inputs::files::has_extension;
use serde_json::{Value, json};

use crate::arguments::Codes;
use crate::output::{self, print};
use crate::table::print_table;

const EXAMPLES: &str = "\
Examples:
  mbbp code
  mbbp code ub:63:1+x+x^6:3 --save code.json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Print JSON, one line a code
    #[arg(long)]
    json: bool,
    /// Save the code: as dense arrays hx and hz if the name ends in .npz, and otherwise as JSON
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Save H_X: as an alist if the name ends in .alist, and otherwise as MatrixMarket
    #[arg(long, value_name = "FILE")]
    save_hx: Option<PathBuf>,
    /// Save H_Z, in the same way
    #[arg(long, value_name = "FILE")]
    save_hz: Option<PathBuf>,
    #[command(flatten)]
    codes: Codes,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let saves = [&self.save, &self.save_hx, &self.save_hz].map(Option::as_ref);
        if !self.codes.are_given() && saves == [None; 3] {
            return self.list_catalogue();
        }
        output::check(&self.codes.paths(), &Vec::from_iter(saves.into_iter().flatten().map(PathBuf::as_path)))?;
        let code = self.codes.one()?;
        self.save(&code)?;
        if saves.into_iter().flatten().any(|path| path == "-") {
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
        let known = [("formula", formula.clone()), ("distance", distance(&code))];
        let facts = facts.into_iter().chain(known.into_iter().filter_map(|(key, value)| Some((key, value?))));
        print_table(["code", name], facts.map(|(key, value)| [key.into(), value]))
    }

    /// Nothing is replaced until all files are written.
    fn save(&self, code: &NamedCode) -> Result<()> {
        let (hx, hz) = (code.css.checks(Pauli::X), code.css.checks(Pauli::Z));
        let mut outputs = Vec::new();
        for (path, checks) in [(&self.save_hx, hx), (&self.save_hz, hz)] {
            let Some(path) = path else { continue };
            let is_unwritable = ["npz", "npy", "json"].iter().any(|extension| has_extension(path, extension));
            ensure!(!is_unwritable, "{}: a matrix is saved as MatrixMarket (.mtx) or .alist", path.display());
            let is_alist = has_extension(path, "alist");
            let mut file = output::create(path, if is_alist { "alist" } else { "mtx" })?;
            match is_alist {
                true => formats::matrix::write_alist(&mut file, checks)?,
                false => formats::matrix::write_matrix_market(&mut file, checks)?,
            }
            file.flush()?;
            outputs.push(file);
        }
        if let Some(path) = &self.save {
            let is_npz = has_extension(path, "npz");
            let mut file = output::create(path, if is_npz { "npz" } else { "json" })?;
            match is_npz {
                true => formats::code::write_npz(&mut file, hx, hz).with_context(|| path.display().to_string())?,
                false => formats::code::write(&mut file, &code.name, code.css.k(), hx, hz)?,
            }
            outputs.push(file);
        }
        outputs.into_iter().try_for_each(output::finish)
    }

    fn list_catalogue(&self) -> Result<()> {
        let mut rows = Vec::new();
        for entry in catalogue::entries() {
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
                entry.formula().into(),
                entry.source().into(),
            ]);
        }
        if self.json { Ok(()) } else { print_table(["name", "n", "k", "d", "weight", "formula", "source"], rows) }
    }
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
