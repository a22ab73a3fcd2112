use std::path::Path;

/// The endings that promise a format. No command writes all of them.
const FORMATS: [&str; 14] =
    ["gz", "npy", "npz", "mat", "json", "csv", "mtx", "alist", "eps", "ps", "gif", "tif", "tiff", "webp"];

/// A warning if an output of this format has a name that promises another.
pub fn misleading_name(path: &Path, format: &str) -> Option<String> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let misleads = FORMATS.contains(&ending.as_str()) && ending != format;
    misleads.then(|| format!("{} is written as {format}, whatever its name says", path.display()))
}
