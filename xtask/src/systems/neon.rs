//! Checks in the ARM assembly that the kernel's inner loops are NEON vectors.
//!
//! The portable back end falls back to plain loops without a word, and gives the same bits then. Only the code shows it.

use anyhow::{Result, ensure};

use super::toolchain::{ARM, Toolchain};
use crate::shell;

/// The function that holds all loops of an iteration. There is a copy for each schedule and precision.
const SWEEP: &str = "bp::kernel::Kernel<S,W>::sweep>:";
/// A loop that takes minima updates checks. At least this share of its instructions must be on whole vectors.
const LEAST_VECTOR_SHARE: f64 = 0.5;

struct Instruction<'a> {
    address: u64,
    name: &'a str,
    operands: &'a str,
}

impl<'a> Instruction<'a> {
    /// From a line such as `  4f0:\tsmin\tv0.8h, v1.8h, v2.8h`.
    fn parse(line: &'a str) -> Option<Self> {
        let (address, rest) = line.trim_start().split_once(":\t")?;
        let (name, operands) = rest.split_once('\t').unwrap_or((rest, ""));
        Some(Self { address: u64::from_str_radix(address, 16).ok()?, name, operands })
    }

    fn is_on_vectors(&self) -> bool {
        self.operands.starts_with('q') || [".8h", ".16b", ".4s"].iter().any(|lanes| self.operands.contains(lanes))
    }

    fn is_vector_minimum(&self) -> bool {
        matches!(self.name, "smin" | "umin" | "uqsub") && self.is_on_vectors()
    }

    /// Where it jumps back to, if it ends a loop.
    fn loop_start(&self) -> Option<u64> {
        let is_conditional = ["b.", "cb", "tb"].iter().any(|start| self.name.starts_with(start));
        let target = self.operands.split(" <").next()?.rsplit(' ').next()?;
        u64::from_str_radix(target, 16).ok().filter(|&start| is_conditional && start < self.address)
    }
}

pub(super) fn check(toolchain: &Toolchain) -> Result<()> {
    shell::run(&mut toolchain.cargo("build --release -p bp --example decode", ARM))?;
    let program = toolchain.output().join(ARM).join("release/examples/decode");
    let listing = toolchain.arm_objdump("--disassemble --demangle --no-show-raw-insn").arg(program).output()?;
    let listing = String::from_utf8(listing.stdout)?;

    let sweeps: Vec<_> = listing.split("\n\n").filter(|function| function.contains(SWEEP)).collect();
    ensure!(!sweeps.is_empty(), "the ARM program has no function {SWEEP}");
    for sweep in sweeps {
        let instructions: Vec<_> = sweep.lines().filter_map(Instruction::parse).collect();
        let shares: Vec<_> = inner_loops(&instructions).filter_map(vector_share).collect();
        ensure!(!shares.is_empty(), "a copy of the kernel takes no minimum of NEON vectors");
        let mean = shares.iter().sum::<f64>() / shares.len() as f64;
        eprintln!("In {} inner loops of a kernel, {:.0}% of the instructions are NEON", shares.len(), 100.0 * mean);
        ensure!(mean >= LEAST_VECTOR_SHARE, "that is too few");
    }
    Ok(())
}

/// The loops that hold no other.
fn inner_loops<'a>(instructions: &'a [Instruction<'a>]) -> impl Iterator<Item = &'a [Instruction<'a>]> {
    instructions.iter().enumerate().filter_map(|(end, jump)| {
        let start = jump.loop_start()?;
        let first = instructions[..end].partition_point(|instruction| instruction.address < start);
        let is_nested = |inner: &Instruction| inner.loop_start().is_some_and(|inner_start| inner_start >= start);
        (!instructions[first..end].iter().any(is_nested)).then(|| &instructions[first..=end])
    })
}

/// `None` unless the loop takes minima of vectors.
fn vector_share(body: &[Instruction]) -> Option<f64> {
    let on_vectors = body.iter().filter(|instruction| instruction.is_on_vectors()).count();
    body.iter().any(Instruction::is_vector_minimum).then_some(on_vectors as f64 / body.len() as f64)
}
