//! The `mbbp` command line: arguments, paths and progress.
#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod output;
mod results;
mod table;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::Command::try_parse() {
        Ok(command) => terminal::exit_code(command.run()),
        Err(error) => terminal::usage_error(&error),
    }
}
