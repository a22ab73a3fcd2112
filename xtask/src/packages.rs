//! `packages`: builds what is published for Python, and installs each file as a user would.

use std::path::{Path, PathBuf, absolute};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::shell::{self, Python, target};

const MANIFEST: &str = "--manifest-path crates/py/Cargo.toml";
const TRIAL: &str = "
import mbbp
[result] = mbbp.simulate('surface:3', 0.003, noise='circuit', max_shots=2000)
assert 0 < result.errors < 100, result
print('mbbp', mbbp.__version__, 'works from', mbbp.__file__)
";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Leave out the source package, whose trial compiles everything a second time
    #[arg(long)]
    wheel_only: bool,
    /// Where the files go [default: target/packages]
    #[arg(long, value_name = "FOLDER")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let out = absolute(self.out.unwrap_or_else(|| target().join("packages")))?;
        fs::create_dir_all(&out)?;
        let builder = Python::in_folder(&target().join("python-packages"))?;
        shell::run(&mut builder.command("-m pip install --quiet maturin[zig]"))?;

        // Zig links against an old C library, so that the wheel also serves the older Linux of most clusters.
        let linker = if cfg!(target_os = "linux") { "--zig --compatibility manylinux2014" } else { "" };
        let wheel = build(&builder, &format!("build --release --locked --features abi3 {linker}"), &out)?;
        try_out(&wheel, Rust::Hidden)?;
        if !self.wheel_only {
            try_out(&build(&builder, "sdist", &out)?, Rust::Present)?;
        }
        eprintln!("The packages are in {}", out.display());
        Ok(())
    }
}

#[derive(PartialEq)]
enum Rust {
    Present,
    Hidden,
}

/// Runs maturin, and returns the file that it has added to `out`.
fn build(builder: &Python, arguments: &str, out: &Path) -> Result<PathBuf> {
    let fresh = tempfile::tempdir()?;
    let mut maturin = builder.command(&format!("-m maturin {arguments} {MANIFEST} --out"));
    shell::run(maturin.arg(fresh.path()).env("CARGO_ZIGBUILD_PYTHON_PATH", builder.program()))?;
    let built = fs::read_dir(fresh.path())?.next().context("maturin built nothing")??;
    let package = out.join(built.file_name());
    fs::copy(built.path(), &package)?;
    Ok(package)
}

/// Installs a package in an empty environment outside the checkout, and decodes a circuit with it.
fn try_out(package: &Path, rust: Rust) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let python = Python::in_folder(&folder.path().join("environment"))?;
    let path = env::var_os("PATH").unwrap_or_default();
    let has_cargo = |folder: &PathBuf| folder.join("cargo").with_extension(env::consts::EXE_EXTENSION).exists();
    let path = env::join_paths(env::split_paths(&path).filter(|folder| rust == Rust::Present || !has_cargo(folder)))?;

    let mut install = python.command("-m pip install --quiet");
    shell::run(install.arg(package).current_dir(folder.path()).env("PATH", &path))?;
    shell::run(python.command("-c").arg(TRIAL).current_dir(folder.path()).env("PATH", &path))
}
