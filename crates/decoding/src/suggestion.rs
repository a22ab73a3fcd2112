/// `; did you mean NAME?` for the one of `names` that is nearest to a misspelt `word`, or nothing if none is near.
///
/// ```
/// assert_eq!(decoding::suggestion("bpods", ["bp", "bposd"]), "; did you mean bposd?");
/// assert_eq!(decoding::suggestion("matching", ["bp", "bposd"]), "");
/// ```
pub fn suggestion(word: &str, names: impl IntoIterator<Item: AsRef<str>>) -> String {
    const LONGEST_WORD: usize = 64;
    let word: String = word.chars().take(LONGEST_WORD).filter(|&letter| letter != ' ').collect();
    let edits = |name: &str| strsim::osa_distance(&word.to_lowercase(), name);
    let near = names.into_iter().filter(|name| edits(name.as_ref()) <= word.len().div_ceil(3));
    let nearest = near.min_by_key(|name| edits(name.as_ref()));
    nearest.map(|name| format!("; did you mean {}?", name.as_ref())).unwrap_or_default()
}
