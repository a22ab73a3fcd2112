use std::time::Duration;

use anyhow::{Result, ensure};
use codes::Pauli;
use inputs::{NamedCode, NamedModel};
use serde_json::json;
use sim::{Noise, Setup};

use crate::arguments::{Codes, MemoryOptions, Models, THREADS_HELP, seconds};
use crate::output::print;
use crate::table::print_table;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  mbbp distance bb144
  mbbp distance bb72 --noise circuit --detectors basis --count
  mbbp distance --circuit memory.stim --timeout 60 --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// Print the bounds reached after this long. Ctrl-C prints them too
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    timeout: Option<Duration>,
    /// Consider only a code's logical operators of this type, x or z
    #[arg(long, conflicts_with_all = ["noise", "circuit", "dem", "checks"])]
    pauli: Option<Pauli>,
    /// Count the lightest logical errors of a circuit or a model
    #[arg(long)]
    count: bool,
    #[arg(long, default_value_t = 0, help = THREADS_HELP)]
    threads: u16,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    codes: Codes,
    #[command(flatten)]
    models: Models,
    #[command(flatten)]
    memory: MemoryOptions,
    /// Find the distance of the code's memory under this noise: circuit, si1000 or phenomenological
    #[arg(long, conflicts_with_all = ["circuit", "dem", "checks"])]
    noise: Option<Noise>,
    /// The error rate of that noise. The distance does not depend on it
    #[arg(long, default_value_t = 0.001, hide = true)]
    p: f64,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        self.models.require_any(&self.codes)?;
        let others = self.models.paths().chain(self.memory.path());
        crate::output::check(&[self.codes.paths(), others.collect()].concat(), &[])?;
        let setup = self.memory.setup(self.noise)?;
        if self.noise.is_some() {
            let (model, warning) = setup.model_with_warning(&self.codes.one()?, self.p)?;
            warning.iter().for_each(|warning| terminal::say("warning", warning));
            return self.of_model(&model);
        }
        ensure!(setup == Setup::default(), "--rounds, --basis, --schedule and --detectors need a code with --noise");
        if self.models.are_given() {
            return self.of_model(&self.models.one(self.codes.transpose, self.p)?);
        }
        ensure!(!self.count, "--count needs a circuit, a model, or a code with --noise");
        self.of_code(&self.codes.one()?)
    }

    fn settings(&self) -> distance::Settings {
        let mut settings = distance::Settings::default().with_interrupt(terminal::interrupt()).with_count(self.count);
        settings.timeout = self.timeout;
        settings.pauli = self.pauli;
        settings
    }

    fn of_code(&self, code: &NamedCode) -> Result<()> {
        let (n, k) = (code.css.n(), code.css.k());
        let found = terminal::on_threads(self.threads, || distance::exact(&code.css, &self.settings()))??;
        let (lower, upper, pauli) = (found.lower(), found.upper(), found.pauli().to_string());
        if self.json {
            let json = json!({ "code": code.name, "n": n, "k": k, "lower": lower, "upper": upper, "witness": found.witness(), "pauli": pauli });
            return print(&format!("{json}\n"));
        }
        let facts = [
            ("[[n,k]]", format!("[[{n},{k}]]")),
            ("distance", in_words(lower, upper)),
            ("witness", format!("{pauli} on qubits {:?}", found.witness())),
        ];
        print_table(["code", &code.name], facts.map(|(key, value)| [key.into(), value]))
    }

    fn of_model(&self, model: &NamedModel) -> Result<()> {
        model.distance_warning().iter().for_each(|warning| terminal::say("warning", warning));
        let found = terminal::on_threads(self.threads, || model.distance(&self.settings()))??;
        let effects: Vec<_> = found.witness().iter().map(|&place| model.effect(place)).collect();
        let key = if self.noise.is_some() { "code" } else { model.kind.key() };
        if self.json {
            let mut json = json!({ key: model.name, "lower": found.lower(), "upper": found.upper(), "witness": found.witness(), "effects": effects });
            if self.count {
                // JSON has no numbers beyond 64 bits that every reader takes as whole.
                json["count"] =
                    found.count().map(|count| u64::try_from(count).map_or(json!(count as f64), Into::into)).into();
            }
            return print(&format!("{json}\n"));
        }
        let size = format!("{} detectors and {} faults", model.problem.check_count(), model.problem.variable_count());
        let count = found.count().map_or("not finished".into(), |count| count.to_string());
        let mut rows = vec![["model".into(), size], ["distance".into(), in_words(found.lower(), found.upper())]];
        rows.extend(self.count.then(|| ["lightest logicals".into(), count]));
        rows.push(["witness".into(), format!("faults {:?}", found.witness())]);
        rows.extend(effects.into_iter().map(|effect| [String::new(), effect]));
        print_table([key, &model.name], rows)
    }
}

fn in_words(lower: usize, upper: usize) -> String {
    if lower == upper { format!("{upper}, exact") } else { format!("at least {lower} and at most {upper}") }
}
