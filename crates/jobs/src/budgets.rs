//! A budget as a chart and as JSON.

use std::path::Path;

use budget::Budget;
use sim::Task;
use sim::serde_json::{Value, json};

use crate::chart::{Error, ImageFile};

/// More would not fit a page.
const MOST_BARS: usize = 25;

/// The input, its error rate if it has one, and the decoder.
pub fn point_name(task: &Task) -> String {
    let p = task.experiment().metadata()["p"].as_f64().map(|p| format!(" at {p}")).unwrap_or_default();
    format!("{}{p}, {}", task.experiment().name(), task.decoder_name())
}

/// One object for each group.
pub fn budget_lines(task: &Task, budget: &Budget) -> impl Iterator<Item = Value> {
    budget.shares.iter().map(|share| {
        json!({
            "by": budget.by.to_string(),
            "name": share.name,
            "share": share.share,
            "low": share.interval.0,
            "high": share.interval.1,
            "sensitivity": share.sensitivity,
            "shots": budget.tally.shots,
            "errors": budget.tally.errors,
            "decoder": task.decoder_name(),
            "json_metadata": task.experiment().metadata(),
        })
    })
}

/// The file for the chart of a budget, which is opened before the work.
pub struct BudgetChart(ImageFile);

impl BudgetChart {
    /// `warn` hears each warning.
    pub fn create(out: &Path, tasks: &[Task], warn: impl FnMut(String)) -> Result<Self, Error> {
        if tasks.len() != 1 {
            let reason = format!("a chart shows the budget of one input, p and decoder, not of {}", tasks.len());
            return Err(sim::Error::Options(reason).into());
        }
        ImageFile::create(out, warn).map(Self)
    }

    /// Draws the greatest shares.
    pub fn draw(self, task: &Task, budget: &Budget, warn: impl FnMut(String)) -> Result<(), Error> {
        let (count, by) = (budget.shares.len(), budget.by);
        let shown = if count > MOST_BARS { format!(", the first {MOST_BARS} of {count}") } else { String::new() };
        let mut bars =
            plot::Bars::new(&format!("{}: by {by}{shown}", point_name(task)), "share of the logical errors, %");
        for share in budget.shares.iter().take(MOST_BARS) {
            bars.add(&share.name, 100.0 * share.share, (100.0 * share.interval.0, 100.0 * share.interval.1));
        }
        self.0.save(|| bars.to_svg(), || bars.to_png(), warn)
    }
}
