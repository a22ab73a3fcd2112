//! Writes files, and prints text and tables.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
pub(crate) use sim::Output;

/// Checks the files that a command reads and writes. Standard output counts among the latter, as every command prints.
pub(crate) fn check(inputs: &[impl AsRef<Path>], outputs: &[&Path]) -> Result<()> {
    Ok(sim::check_paths(inputs, &[outputs, &[Path::new("-")]].concat())?)
}

/// A file of this format, with a warning if its name promises another.
pub(crate) fn create(path: &Path, format: &str) -> Result<Output> {
    jobs::misleading_name(path, format).iter().for_each(|warning| crate::terminal::say("warning", warning));
    Ok(Output::create(path)?)
}

/// Puts a file in its place, and says so if counts had to be kept from the old one.
pub(crate) fn finish(output: Output) -> Result<()> {
    output.finish_with_warning()?.iter().for_each(|warning| crate::terminal::say("warning", warning));
    Ok(())
}

/// Writes all of a file, and [finishes](finish) it.
pub(crate) fn save(mut output: Output, content: &[u8]) -> Result<()> {
    output.write_all(content)?;
    finish(output)
}

/// Prints text on standard output. Unlike `print!`, it does not panic on a closed pipe.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    Ok(stdout.flush()?)
}

/// Prints aligned columns. The first row is the header.
pub(crate) fn print_table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Result<()> {
    print_aligned([header.map(String::from)].into_iter().chain(rows).map(Vec::from).collect())
}

/// Prints rows that all name the same columns. A column is left out if no row has a cell for it.
pub(crate) fn print_columns(rows: &[Vec<(&str, Option<String>)>]) -> Result<()> {
    let Some(first) = rows.first() else { return Ok(()) };
    let used: Vec<_> = (0..first.len()).filter(|&column| rows.iter().any(|row| row[column].1.is_some())).collect();
    let header = used.iter().map(|&column| first[column].0.into()).collect();
    let body = rows.iter().map(|row| used.iter().map(|&column| row[column].1.clone().unwrap_or("-".into())).collect());
    print_aligned([header].into_iter().chain(body).collect())
}

fn print_aligned(rows: Vec<Vec<String>>) -> Result<()> {
    const WIDEST: usize = 200;
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        crate::terminal::printable(cells.trim_end()) + "\n"
    };
    print(&rows.iter().map(line).collect::<String>())
}
