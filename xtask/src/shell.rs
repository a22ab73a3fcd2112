//! Runs cargo and Python.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

pub(crate) fn root() -> PathBuf {
    let manifest = env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    manifest.parent().expect("xtask lies inside the workspace").into()
}

pub(crate) fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

pub(crate) fn command(program: impl AsRef<Path>, arguments: &str) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(arguments.split_whitespace()).current_dir(root());
    command
}

pub(crate) fn cargo(arguments: &str) -> Command {
    command(env::var_os("CARGO").unwrap_or("cargo".into()), arguments)
}

pub(crate) fn run(command: &mut Command) -> Result<()> {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    eprintln!("$ {line}");
    ensure!(command.status().with_context(|| format!("cannot run {line}"))?.success(), "{line} failed");
    Ok(())
}

/// A virtual environment.
pub(crate) struct Python(PathBuf);

impl Python {
    /// Makes one unless the folder has it. `PYTHON` chooses the interpreter.
    pub(crate) fn in_folder(folder: &Path) -> Result<Self> {
        let python = Self(folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" }));
        if !python.0.exists() {
            run(command(env::var_os("PYTHON").unwrap_or("python3".into()), "-m venv --clear").arg(folder))?;
        }
        Ok(python)
    }

    pub(crate) fn program(&self) -> &Path {
        &self.0
    }

    /// Installs the requirements in one under the target folder.
    pub(crate) fn with_requirements(name: &str, requirements: &str) -> Result<Self> {
        let python = Self::in_folder(&target().join(name))?;
        run(python.command("-m pip install --quiet maturin -r").arg(requirements))?;
        Ok(python)
    }

    /// Installs those, and a fresh wheel of this checkout.
    pub(crate) fn with_wheel(name: &str, requirements: &str, profile: &str) -> Result<Self> {
        let python = Self::with_requirements(name, requirements)?;
        let wheels = target().join(name).join("wheels");
        _ = fs::remove_dir_all(&wheels);
        run(python
            .command("-m maturin build --manifest-path crates/py/Cargo.toml --profile")
            .args([profile, "--out"])
            .arg(&wheels))?;
        let wheel = fs::read_dir(&wheels)?.next().context("maturin built no wheel")??.path();
        run(python.command("-m pip install --quiet --force-reinstall --no-deps").arg(wheel))?;
        Ok(python)
    }

    pub(crate) fn command(&self, arguments: &str) -> Command {
        command(&self.0, arguments)
    }
}
