//! `check-systems`: the oldest supported Rust, ARM under QEMU, Windows and macOS, all from one x86-64 Linux machine.

mod neon;
mod toolchain;

use anyhow::Result;

use self::toolchain::{ARM, OTHER_TARGETS, Toolchain};
use crate::shell;

pub(crate) fn run() -> Result<()> {
    let toolchain = Toolchain::install()?;
    // With `abi3`, PyO3 needs no Python of the other system. Criterion would need its C compiler.
    let check = "check --workspace --exclude benches --all-targets --features mbbp-py/abi3";
    for target in OTHER_TARGETS {
        shell::run(toolchain.cargo(check, target).env("PYO3_NO_PYTHON", "1"))?;
    }
    shell::run(
        &mut toolchain.cargo("test -p bp -p trellis -p sim --lib --test pins --test widths --test oracles", ARM),
    )?;
    neon::check(&toolchain)?;
    eprintln!("The tests ran for {ARM} under QEMU. The workspace compiles for {}.", OTHER_TARGETS.join(" and "));
    Ok(())
}
