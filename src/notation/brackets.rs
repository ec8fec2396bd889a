//! Cutting text at the marks that stand outside all brackets.

/// How many brackets are open after `c`, if `depth` were open before it.
pub fn depth_after(depth: usize, c: char) -> usize {
    match c {
        '(' | '[' | '{' => depth + 1,
        ')' | ']' | '}' => depth.saturating_sub(1),
        _ => depth,
    }
}

/// The trimmed pieces between the `separators` that are outside brackets. There is at least one.
pub fn split<'a>(text: &'a str, separators: &[char]) -> Vec<&'a str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for (at, c) in text.char_indices() {
        depth = depth_after(depth, c);
        // In LaTeX, `\,` and `\;` are spaces.
        let is_escaped = text[..at].ends_with('\\');
        let is_assignment = text[at..].starts_with(":=");
        if depth == 0 && separators.contains(&c) && !is_escaped && !is_assignment {
            pieces.push(text[start..at].trim());
            start = at + c.len_utf8();
        }
    }
    pieces.push(text[start..].trim());
    pieces
}

/// What is between the brackets, if `open` starts the text and its own partner ends it.
pub fn inside(text: &str, open: char, close: char) -> Option<&str> {
    let inner = text.strip_prefix(open)?.strip_suffix(close)?;
    let mut depth = 1;
    for c in inner.chars() {
        depth = depth_after(depth, c);
        if depth == 0 {
            return None;
        }
    }
    (depth == 1).then_some(inner.trim())
}

/// `name(first, second, …)`
pub struct Call<'a> {
    pub name: &'a str,
    pub arguments: Vec<&'a str>,
}

impl<'a> Call<'a> {
    /// The call, if it is the whole text.
    pub fn of(text: &'a str) -> Option<Self> {
        let open = text.find('(')?;
        let name = text[..open].trim_end();
        if !is_identifier(name) {
            return None;
        }
        let arguments = split(inside(&text[open..], '(', ')')?, &[',']);
        Some(Self { name, arguments })
    }
}

pub fn is_identifier(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}
