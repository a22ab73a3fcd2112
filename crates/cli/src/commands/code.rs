use std::path::PathBuf;

use anyhow::Result;
use codes::{Bicycle, Pauli, catalogue};
use inputs::NamedCode;
use inputs::files::has_extension;
use serde_json::{Value, json};

use crate::arguments::{CODE_HELP, MatrixFiles};
use crate::output::{Output, print, print_table};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(help = CODE_HELP)]
    code: Option<String>,
    #[command(flatten)]
    files: MatrixFiles,
    /// Print JSON, one line a code
    #[arg(long)]
    json: bool,
    /// Save the code as JSON
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Save H_X: as an alist if the name ends in .alist, and otherwise as MatrixMarket
    #[arg(long, value_name = "FILE")]
    save_hx: Option<PathBuf>,
    /// Save H_Z, in the same way
    #[arg(long, value_name = "FILE")]
    save_hz: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let saves = [&self.save, &self.save_hx, &self.save_hz].map(Option::as_ref);
        if self.code.is_none() && !self.files.are_given() && saves == [None; 3] {
            return self.list_catalogue();
        }
        let code = self.files.code(self.code.as_deref())?;
        self.save(&code)?;
        if saves.into_iter().flatten().any(|path| path == "-") {
            return Ok(());
        }
        if self.json {
            return print(&format!("{}\n", summary(&code)));
        }
        let NamedCode { name, css, bicycle, .. } = &code;
        let [x_checks, z_checks] = [Pauli::X, Pauli::Z].map(|pauli| css.checks(pauli).row_count());
        let facts = [
            ("[[n,k]]", format!("[[{},{}]]", css.n(), css.k())),
            ("checks", format!("{x_checks} X and {z_checks} Z")),
            ("weight", css.weight().to_string()),
        ];
        let facts = facts.into_iter().chain(bicycle.iter().map(|bicycle| ("formula", bicycle.to_string())));
        print_table(["code", name], facts.map(|(key, value)| [key.into(), value]))
    }

    fn save(&self, code: &NamedCode) -> Result<()> {
        let (hx, hz) = (code.css.checks(Pauli::X), code.css.checks(Pauli::Z));
        for (path, checks) in [(&self.save_hx, hx), (&self.save_hz, hz)] {
            let Some(path) = path else { continue };
            let is_unwritable = ["npz", "npy", "json"].iter().any(|extension| has_extension(path, extension));
            anyhow::ensure!(!is_unwritable, "{}: a matrix is saved as MatrixMarket (.mtx) or .alist", path.display());
            Output::save(path, |file| match has_extension(path, "alist") {
                true => formats::matrix::write_alist(file, checks),
                false => formats::matrix::write_matrix_market(file, checks),
            })?;
        }
        self.save.iter().try_for_each(|path| {
            Output::save(path, |file| formats::code::write(file, &code.name, code.css.k(), hx, hz))
        })
    }

    fn list_catalogue(&self) -> Result<()> {
        let mut rows = Vec::new();
        for entry in catalogue::entries() {
            let code = self.files.code(Some(entry.name()))?;
            if self.json {
                print(&format!("{}\n", summary(&code)))?;
            }
            let [n, k, weight] = [code.css.n(), code.css.k(), code.css.weight()].map(|number| number.to_string());
            rows.push([code.name, n, k, weight, entry.formula().into(), entry.source().into()]);
        }
        if self.json { Ok(()) } else { print_table(["name", "n", "k", "weight", "formula", "source"], rows) }
    }
}

fn summary(NamedCode { name, css, bicycle, .. }: &NamedCode) -> Value {
    json!({ "code": name, "formula": bicycle.as_ref().map(Bicycle::to_string), "n": css.n(), "k": css.k(), "weight": css.weight() })
}
