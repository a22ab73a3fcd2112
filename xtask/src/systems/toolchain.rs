//! The oldest supported Rust with the standard libraries of other systems, a linker for ARM, and QEMU.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::shell::{self, command, target};

pub(super) const ARM: &str = "aarch64-unknown-linux-gnu";
pub(super) const OTHER_TARGETS: [&str; 2] = ["x86_64-pc-windows-msvc", "aarch64-apple-darwin"];
/// The prefix of conda-forge's tools for ARM.
const ARM_TOOLS: &str = "aarch64-conda-linux-gnu";
const OLDEST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");

/// A conda environment under the target folder. Unlike rustup, it has the linker and the emulator too, and needs no root.
pub(super) struct Toolchain {
    folder: PathBuf,
    /// The folder of the runtime library for ARM, which lies with its compiler and not in its sysroot.
    arm_runtime: PathBuf,
}

impl Toolchain {
    pub(super) fn install() -> Result<Self> {
        ensure!(cfg!(all(target_os = "linux", target_arch = "x86_64")), "this task runs only on x86-64 Linux");
        let folder = target().join(format!("rust-{OLDEST_RUST}"));
        let receipt = folder.join("installed");
        if !receipt.exists() {
            let libraries =
                OTHER_TARGETS.iter().chain([&ARM]).map(|target| format!("rust-std-{target}={OLDEST_RUST}.0"));
            let mut create = command("micromamba", "create --yes --quiet --override-channels --channel conda-forge");
            create.arg("--prefix").arg(&folder).arg(format!("rust={OLDEST_RUST}.0")).args(libraries);
            create.args(["gcc_linux-aarch64", "qemu-execve-aarch64"]);
            shell::run(&mut create).context("this task needs micromamba, to fetch its tools from conda-forge")?;
            fs::write(receipt, "")?;
        }
        let answer = arm_tool(&folder, "gcc", "-print-file-name=libgcc_s.so.1").output()?;
        let library = PathBuf::from(String::from_utf8(answer.stdout)?.trim());
        let arm_runtime = library.parent().context("the compiler for ARM does not know its runtime")?.to_owned();
        Ok(Self { folder, arm_runtime })
    }

    /// Where its cargo builds.
    pub(super) fn output(&self) -> PathBuf {
        self.folder.join("target")
    }

    pub(super) fn cargo(&self, arguments: &str, target: &str) -> Command {
        let bin = self.folder.join("bin");
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([bin.clone()].into_iter().chain(env::split_paths(&path))).unwrap_or(path);
        let arm = format!("CARGO_TARGET_{}", ARM.to_uppercase().replace('-', "_"));
        let mut cargo = command(bin.join("cargo"), arguments);
        cargo.args(["--locked", "--target", target]).env("PATH", path).env("RUSTC", bin.join("rustc"));
        cargo.env("CARGO_TARGET_DIR", self.output()).env("QEMU_LD_PREFIX", self.folder.join(ARM_TOOLS).join("sysroot"));
        cargo.env("QEMU_SET_ENV", format!("LD_LIBRARY_PATH={}", self.arm_runtime.display()));
        cargo
            .env(format!("{arm}_LINKER"), format!("{ARM_TOOLS}-gcc"))
            .env(format!("{arm}_RUNNER"), "qemu-execve-aarch64");
        cargo
    }

    pub(super) fn arm_objdump(&self, arguments: &str) -> Command {
        arm_tool(&self.folder, "objdump", arguments)
    }
}

fn arm_tool(folder: &Path, name: &str, arguments: &str) -> Command {
    command(folder.join("bin").join(format!("{ARM_TOOLS}-{name}")), arguments)
}
