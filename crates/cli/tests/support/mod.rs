//! Runs the binary in a folder of its own.
#![allow(dead_code, reason = "each test file uses a part")]

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;
use std::{fs, thread};

use serde_json::Value;

pub(crate) struct Folder(pub(crate) tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mbbp"));
        command
            .args(arguments.split(' '))
            .current_dir(&self.0)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub(crate) fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments).spawn().unwrap()
    }

    pub(crate) fn run(&self, arguments: &str, input: &str) -> Output {
        let mut child = self.spawn(arguments);
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        child.wait_with_output().unwrap()
    }

    pub(crate) fn ok(&self, arguments: &str, input: &str) -> String {
        let output = self.run(arguments, input);
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    pub(crate) fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(self.ok(arguments, "").lines().next().unwrap()).unwrap()
    }

    pub(crate) fn refuses(&self, arguments: &str, input: &str, cause: &str) {
        let output = self.run(arguments, input);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && message.lines().count() == 1 && message.contains(cause),
            "{arguments}: {message}"
        );
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap_or_default()
    }

    pub(crate) fn wait_for_rows(&self, name: &str, rows: usize) {
        let has_rows = |_| {
            thread::sleep(Duration::from_millis(20));
            self.read(name).lines().count() > rows
        };
        assert!((0..3000).any(has_rows), "{name} never got {rows} rows");
    }
}

/// The shots and errors of each row.
pub(crate) fn counts(csv: &str) -> Vec<(u64, u64)> {
    formats::results::read(csv.as_bytes())
        .unwrap()
        .sections
        .concat()
        .iter()
        .map(|row| (row.shots, row.errors))
        .collect()
}
