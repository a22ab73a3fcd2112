//! Writes files, and prints text.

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
