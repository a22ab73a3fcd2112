//! Stim's grammar: `NAME[tag](arguments) targets # comment`, and the braces of a loop.

/// One thing on a line. A line may hold several, as `} REPEAT 2 { H 0` does.
pub(super) enum Statement<'a> {
    Instruction(Written<'a>),
    Repeat { count: u64, tag: &'a str },
    Close,
}

/// An instruction as it was written.
pub(super) struct Written<'a> {
    /// In capitals.
    pub(super) name: String,
    /// Empty if there is none.
    pub(super) tag: &'a str,
    pub(super) arguments: Vec<f64>,
    pub(super) targets: &'a str,
}

/// Takes a statement off the front of a line. The error is a reason.
pub(super) fn next_statement<'a>(rest: &mut &'a str) -> Result<Option<Statement<'a>>, String> {
    let line = rest.trim_start();
    if line.is_empty() || line.starts_with('#') {
        return Ok(None);
    }
    if let Some(after) = line.strip_prefix('}') {
        *rest = after;
        return Ok(Some(Statement::Close));
    }

    let name_end = line.find(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_').unwrap_or(line.len());
    let (name, after) = line.split_at(name_end);
    if name.is_empty() {
        return Err(format!("expected an instruction, found {line:?}"));
    }
    let name = name.to_ascii_uppercase();
    // A tag ends at its first `]`, and may hold anything else: `#`, `[` and `{` too.
    let (tag, after) = enclosed(after, '[', ']', &name)?;
    let (arguments, after) = enclosed(after, '(', ')', &name)?;
    let targets;
    (targets, *rest) = after.split_at(after.find(['#', '{', '}']).unwrap_or(after.len()));
    if targets.starts_with(|letter: char| !letter.is_whitespace()) {
        return Err(format!("{name} must be followed by a space, not by {targets:?}"));
    }

    let (tag, targets) = (tag.unwrap_or_default(), targets.trim());
    match (name.as_str(), rest.strip_prefix('{')) {
        ("REPEAT", Some(body)) => {
            *rest = body;
            Ok(Some(Statement::Repeat { count: repetitions(targets)?, tag }))
        }
        ("REPEAT", None) => Err("REPEAT needs a { on its line".into()),
        (_, Some(_)) => Err(format!("only REPEAT opens a block, not {name}")),
        (_, None) => {
            let arguments = arguments.map_or(Ok(Vec::new()), |list| numbers(list, &name))?;
            Ok(Some(Statement::Instruction(Written { name, tag, arguments, targets })))
        }
    }
}

/// The circuit with one statement on each line, and without tags or comments. `None` if it breaks the grammar.
pub(in crate::stim) fn plainly_written(text: &str) -> Option<String> {
    let mut plain = String::new();
    for mut rest in text.lines() {
        while let Some(statement) = next_statement(&mut rest).ok()? {
            plain += &match statement {
                Statement::Instruction(Written { name, arguments, targets, .. }) if arguments.is_empty() => {
                    format!("{name} {targets}\n")
                }
                Statement::Instruction(Written { name, arguments, targets, .. }) => {
                    format!("{name}({}) {targets}\n", Vec::from_iter(arguments.iter().map(f64::to_string)).join(","))
                }
                Statement::Repeat { count, .. } => format!("REPEAT {count} {{\n"),
                Statement::Close => "}\n".into(),
            };
        }
    }
    Some(plain)
}

fn enclosed<'a>(text: &'a str, open: char, close: char, name: &str) -> Result<(Option<&'a str>, &'a str), String> {
    match text.strip_prefix(open).map(|inner| inner.split_once(close)) {
        None => Ok((None, text)),
        Some(Some((inside, after))) => Ok((Some(inside), after)),
        Some(None) => Err(format!("the {open} after {name} is never closed")),
    }
}

/// Stim reads an empty place in the list as 0.
fn numbers(list: &str, name: &str) -> Result<Vec<f64>, String> {
    let number = |text: &str| match text.trim() {
        "" => Ok(0.0),
        text => {
            let finite = text.parse().ok().filter(|number: &f64| number.is_finite());
            finite.ok_or_else(|| format!("{name} has the argument {text:?}, which is no number"))
        }
    };
    list.split(',').map(number).collect()
}

fn repetitions(text: &str) -> Result<u64, String> {
    let is_whole = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    // A count beyond 64 bits is refused later, as any is that passes the limit on operations.
    match text.parse().unwrap_or(u64::MAX) {
        count @ 1.. if is_whole => Ok(count),
        _ => Err(format!("REPEAT needs a count of 1 or more, not {text:?}")),
    }
}
