//! Project automation, run as `cargo xtask`.
#![forbid(unsafe_code)]

mod ci;
mod devices;
mod figures;
mod packages;
mod peers;
mod released;
mod shell;
mod systems;
mod ub_circuits;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Project automation")]
enum Task {
    /// Check formatting, lints, tests and docs, in Rust and in Python
    Ci,
    /// Compile the tests and examples of each release against today's crates
    CheckReleased,
    /// With the oldest supported Rust, run the kernel's tests for ARM under QEMU, and compile for Windows and macOS
    CheckSystems,
    /// Build a wheel for all versions of Python and a source package, and try each in an empty environment
    Packages(packages::Arguments),
    /// Regenerate the paper's figures and tables, and judge its claims
    ReproduceFigures(figures::Arguments),
    /// Compare speed and failure rates with ldpc, Relay-BP and Tesseract
    BenchPeers(peers::Arguments),
    /// Compare the best UB codes with BB codes under circuit noise
    UbCircuits(ub_circuits::Arguments),
    /// Learn from half of each experiment of a real device, and decode the other half
    Devices(devices::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Ci => ci::run(),
        Task::CheckReleased => released::run(),
        Task::CheckSystems => systems::run(),
        Task::Packages(arguments) => arguments.run(),
        // The alias builds for debugging, so that CI needs no second build. Simulations need the speed.
        Task::ReproduceFigures(_) | Task::UbCircuits(_) | Task::Devices(_) if cfg!(debug_assertions) => shell::run(
            shell::cargo("run --quiet --release --bin xtask --").current_dir(".").args(std::env::args_os().skip(1)),
        ),
        Task::ReproduceFigures(arguments) => arguments.run(),
        Task::BenchPeers(arguments) => arguments.run(),
        Task::UbCircuits(arguments) => arguments.run(),
        Task::Devices(arguments) => arguments.run(),
    }
}
