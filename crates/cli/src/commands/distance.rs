use std::time::Duration;

use anyhow::Result;
use codes::Pauli;
use serde_json::json;

use crate::arguments::{CODE_HELP, MatrixFiles, THREADS_HELP, seconds};
use crate::output::{print, print_table};
use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(help = CODE_HELP)]
    code: Option<String>,
    #[command(flatten)]
    files: MatrixFiles,
    /// Print the bounds reached after this long. Ctrl-C prints them too
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    timeout: Option<Duration>,
    /// Consider only logical operators of this type, x or z
    #[arg(long)]
    pauli: Option<Pauli>,
    #[arg(long, default_value_t = 0, help = THREADS_HELP)]
    threads: u16,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let code = self.files.code(self.code.as_deref())?;
        let mut settings = distance::Settings::default().with_interrupt(terminal::interrupt());
        settings.timeout = self.timeout;
        settings.pauli = self.pauli;
        let found = terminal::on_threads(self.threads, || distance::exact(&code.css, &settings))??;

        let (n, k) = (code.css.n(), code.css.k());
        let (lower, upper) = (found.lower(), found.upper());
        let pauli = found.pauli().to_string();
        if self.json {
            let json = json!({ "code": code.name, "n": n, "k": k, "lower": lower, "upper": upper, "witness": found.witness(), "pauli": pauli });
            return print(&format!("{json}\n"));
        }
        let distance =
            if found.is_exact() { format!("{upper}, exact") } else { format!("at least {lower} and at most {upper}") };
        let facts = [
            ("[[n,k]]", format!("[[{n},{k}]]")),
            ("distance", distance),
            ("witness", format!("{pauli} on qubits {:?}", found.witness())),
        ];
        print_table(["code", &code.name], facts.map(|(key, value)| [key.into(), value]))
    }
}
