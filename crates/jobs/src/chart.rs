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
/// It returns the label of each crossing or threshold that the chart marks.
pub fn draw(
    files: &[PathBuf],
    out: &Path,
    options: &ChartOptions,
    mut warn: impl FnMut(String),
) -> Result<Vec<String>, Error> {
    sim::check_paths(files, &[out])?;
    let image = ImageFile::create(out, &mut warn)?;
    let sum = estimate::sum_of_files(files)?;
    sum.warnings.into_iter().for_each(&mut warn);
    let (chart, warnings) = sim::chart_with_warnings(&sum.rows, options)?;
    warnings.into_iter().for_each(&mut warn);
    image.save(|| chart.to_svg(), || chart.to_png(), warn)?;
    Ok(chart.marks().iter().map(|(label, _)| label.clone()).collect())
}

/// An output that is PNG if its name says so, and otherwise SVG.
pub(crate) struct ImageFile {
    output: Output,
    is_png: bool,
}

impl ImageFile {
    pub(crate) fn create(out: &Path, warn: impl FnMut(String)) -> Result<Self, Error> {
        if REFUSED_ENDINGS.iter().any(|ending| has_extension(out, ending)) {
            return Err(Error::Format(out.into()));
        }
        let is_png = has_extension(out, "png");
        misleading_name(out, if is_png { "png" } else { "svg" }).into_iter().for_each(warn);
        Ok(Self { output: Output::create(out)?, is_png })
    }

    pub(crate) fn save(
        mut self,
        to_svg: impl FnOnce() -> Result<String, plot::Error>,
        to_png: impl FnOnce() -> Result<Vec<u8>, plot::Error>,
        warn: impl FnMut(String),
    ) -> Result<(), Error> {
        let image = if self.is_png { to_png()? } else { to_svg()?.into_bytes() };
        self.output.write_all(&image).map_err(sim::Error::from)?;
        self.output.finish_with_warning()?.into_iter().for_each(warn);
        Ok(())
    }
}
