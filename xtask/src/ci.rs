use anyhow::Result;

use crate::shell::{self, Python, cargo, target};
use crate::{figures, released};

pub(crate) fn run() -> Result<()> {
    shell::run(&mut cargo("fmt --all --check"))?;
    shell::run(&mut cargo("clippy --workspace --all-targets -- -D warnings"))?;
    released::run()?;
    let backends: Vec<_> = mbbp::bp::Backend::available().map(|backend| backend.to_string()).collect();
    eprintln!("The tests cover the back ends that this CPU has: {}", backends.join(", "));
    shell::run(&mut cargo("test"))?;
    shell::run(cargo("doc --no-deps").env("RUSTDOCFLAGS", "-D warnings"))?;
    figures::Arguments::tiny(target().join("figures-tiny")).run()?;

    let python = Python::with_wheel("python-ci", "crates/py/requirements-dev.txt", "dev")?;
    shell::run(&mut python.command("-m ruff check"))?;
    shell::run(&mut python.command("-m ruff format --check"))?;
    shell::run(&mut python.command("-m mypy --config-file crates/py/pyproject.toml crates/py/python benches/peers"))?;
    // `cargo test` has built the binary.
    shell::run(
        python.command("-m pytest --quiet -rs -n 2 crates/py/tests").env("MBBP_BINARY", target().join("debug/mbbp")),
    )
}
