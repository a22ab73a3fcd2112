use anyhow::{Result, anyhow};

use crate::shell::{self, Python, cargo, target};
use crate::{figures, released};

const ENVIRONMENT: &str = "python-ci";
const REQUIREMENTS: &str = "crates/py/requirements-dev.txt";

pub(crate) fn run() -> Result<()> {
    // Python's packages are fetched while Rust is checked. If that fails, it is tried again below, which tells why.
    let fetching = std::thread::spawn(|| Python::with_requirements(ENVIRONMENT, REQUIREMENTS).is_ok());
    shell::run(&mut cargo("fmt --all --check"))?;
    shell::run(&mut cargo("clippy --workspace --all-targets -- -D warnings"))?;
    released::run()?;
    let backends: Vec<_> = mbbp::bp::Backend::available().map(|backend| backend.to_string()).collect();
    eprintln!("The tests cover the back ends that this CPU has: {}", backends.join(", "));
    shell::run(&mut cargo("test --no-run"))?;
    // Many tests keep only one core busy, so what is left to build is built beside them.
    let building = std::thread::spawn(|| {
        _ = fetching.join();
        shell::run(cargo("doc --quiet --no-deps").env("RUSTDOCFLAGS", "-D warnings"))?;
        Python::with_wheel(ENVIRONMENT, REQUIREMENTS, "dev")
    });
    let tested = shell::run(&mut cargo("test"));
    let python = building.join().map_err(|_| anyhow!("the build of the wheel panicked"))?;
    tested?;
    let python = python?;
    figures::Arguments::tiny(target().join("figures-tiny")).run()?;

    shell::run(&mut python.command("-m ruff check"))?;
    shell::run(&mut python.command("-m ruff format --check"))?;
    shell::run(&mut python.command("-m mypy --config-file crates/py/pyproject.toml crates/py/python benches/peers"))?;
    // `cargo test` has built the binary.
    shell::run(
        python.command("-m pytest --quiet -rs -n 2 crates/py/tests").env("MBBP_BINARY", target().join("debug/mbbp")),
    )
}
