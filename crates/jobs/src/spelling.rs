/// Each flag that a message of our crates may name, with Python's keyword. The space before a flag tells it from the
/// user's own text, such as the name of a file.
const KEYWORDS: [(&str, &str); 20] = [
    (" --p,", " p,"),
    (" --transpose", " transpose=True"),
    (" --rounds", " rounds="),
    (" --circuit", " circuit="),
    (" --dem", " dem="),
    (" --sweep", " sweep="),
    (" --where KEY=VALUE", " where="),
    (" --where", " where="),
    (" --x ", " x= "),
    (" --group", " group="),
    (" --seconds", " seconds="),
    (" --author", " authors="),
    (" --save", " save="),
    (" --challenge", " challenge="),
    (" --size", " size="),
    (" --checks", " checks="),
    (" --observables", " observables="),
    ("the same command with --timeout 0", "the same call with timeout=0"),
    ("`mbbp code`", "mbbp.catalogue()"),
    ("`mbbp merge`", "mbbp.merge"),
];

/// A message that names flags of the command line, as a user of Python should read it.
pub fn with_keywords(message: &str) -> String {
    KEYWORDS.iter().fold(message.to_owned(), |message, (flag, keyword)| message.replace(flag, keyword))
}
