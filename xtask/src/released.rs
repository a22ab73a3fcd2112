//! Compiles the tests and examples of each release against today's crates.

use std::fmt::Write;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::shell::{self, cargo, root, target};

/// What the released programs use beside our own crates. A user's project would keep these versions.
const THIRD_PARTY: &str = r#"
allocation-counter = "0.8"
criterion = { version = "0.8", default-features = false, features = ["cargo_bench_support"] }
proptest = { version = "1", default-features = false, features = ["std"] }
rand = { version = "0.10", default-features = false }
rand_xoshiro = "0.8"
rayon = "1.10"
serde_json = "1"
sha2 = "0.10"
tempfile = "3"
zip = { version = "9", default-features = false, features = ["deflate-flate2-zlib-rs"] }
"#;
/// The crates that are no library of that name.
const FRONT_ENDS: [&str; 2] = ["cli", "py"];

pub(crate) fn run() -> Result<()> {
    let package = target().join("released");
    _ = fs::remove_dir_all(&package);
    let mut manifest = manifest_head()?;
    for release in entries(&root().join("xtask/released")).into_iter().filter(|path| path.is_dir()) {
        let sources = package.join(name(&release));
        zip::ZipArchive::new(File::open(release.join("programs.zip"))?)?.extract(&sources)?;
        let programs = programs(&sources);
        ensure!(!programs.is_empty(), "{} holds no program", release.display());
        for (kind, path) in programs {
            let relative = path.strip_prefix(&package)?.to_string_lossy().replace('\\', "/");
            let name = relative.trim_end_matches(".rs").replace(['/', '.'], "_");
            writeln!(manifest, "\n[[{kind}]]\nname = \"v{name}\"\npath = \"{relative}\"")?;
        }
    }
    fs::write(package.join("Cargo.toml"), manifest)?;
    // With the same versions and the same target folder, most of what Clippy has just checked serves again.
    fs::copy(root().join("Cargo.lock"), package.join("Cargo.lock"))?;
    let mut check = cargo("check --quiet --tests --examples --keep-going");
    check.current_dir(&package).env("CARGO_TARGET_DIR", target()).env("CARGO_BIN_EXE_mbbp", "mbbp");
    shell::run(&mut check).context("a released program no longer compiles")
}

fn manifest_head() -> Result<String> {
    let mut manifest = String::from(
        "[workspace]\n\n[profile.dev]\ndebug = false\n\n[package]\nname = \"released\"\nedition = \"2024\"\n\n\
         [lints.rust]\nwarnings = \"allow\"\n\n[dependencies]",
    );
    manifest += THIRD_PARTY;
    for folder in entries(&root().join("crates")).iter().filter(|folder| !FRONT_ENDS.contains(&&*name(folder))) {
        let features = if name(folder) == "sim" { r#", features = ["plot"]"# } else { "" };
        writeln!(manifest, "{} = {{ path = {folder:?}{features} }}", name(folder))?;
    }
    Ok(manifest)
}

/// Each with its kind of target. A benchmark has a `main`, as an example does.
fn programs(sources: &Path) -> Vec<(&'static str, PathBuf)> {
    let mut folders = vec![("example", sources.join("benches/benches"))];
    for member in entries(&sources.join("crates")) {
        folders.extend([("test", member.join("tests")), ("example", member.join("examples"))]);
    }
    let files =
        folders.into_iter().flat_map(|(kind, folder)| entries(&folder).into_iter().map(move |path| (kind, path)));
    files.filter(|(_, path)| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// Sorted. A folder that does not exist has none.
fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
