use std::io::Write;
use std::path::{Path, PathBuf};

use inputs::files::has_extension;
use sim::{ChartOptions, Output};

use crate::names::misleading_name;

/// No program would open an SVG under these names, and the last may be that of results.
const REFUSED_ENDINGS: [&str; 4] = ["pdf", "jpg", "jpeg", "csv"];

/// A chart that cannot be drawn.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The name of the output asks for another format.
    #[error("{}: charts are written as .png or .svg", .0.display())]
    Format(PathBuf),
    /// A file cannot be read or written, or the options do not fit the results.
    #[error(transparent)]
    Results(#[from] sim::Error),
    /// There is nothing to draw.
    #[error(transparent)]
    Image(#[from] plot::Error),
}

/// Draws results files as PNG if the name of `out` says so, and otherwise as SVG. `warn` hears each warning.
///
/// It returns the label of each crossing that the chart marks.
pub fn draw(
    files: &[PathBuf],
    out: &Path,
    options: &ChartOptions,
    mut warn: impl FnMut(String),
) -> Result<Vec<String>, Error> {
    if REFUSED_ENDINGS.iter().any(|ending| has_extension(out, ending)) {
        return Err(Error::Format(out.into()));
    }
    sim::check_paths(files, &[out])?;
    let is_png = has_extension(out, "png");
    misleading_name(out, if is_png { "png" } else { "svg" }).into_iter().for_each(&mut warn);
    let mut output = Output::create(out)?;

    let sum = estimate::sum_of_files(files)?;
    sum.warnings.into_iter().for_each(&mut warn);
    let chart = sim::chart(&sum.rows, options)?;
    let image = if is_png { chart.to_png()? } else { chart.to_svg()?.into_bytes() };
    output.write_all(&image).map_err(sim::Error::from)?;
    output.finish_with_warning()?.into_iter().for_each(warn);
    Ok(chart.marks().iter().map(|(label, _)| label.clone()).collect())
}
