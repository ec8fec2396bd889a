//! Users' text stays text, wherever it is written.

/// Control characters, and those that reorder a line, become visible.
pub fn for_terminal(text: &str) -> String {
    let is_active = |c: char| {
        c.is_control()
            || matches!(c, '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let mut safe = String::new();
    for c in text.chars() {
        if is_active(c) {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// An apostrophe keeps a spreadsheet from reading the cell as a formula.
pub fn for_spreadsheet(text: &str) -> String {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula && text.parse::<i64>().is_err() {
        format!("'{text}")
    } else {
        text.into()
    }
}

pub fn for_html(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// JSON that cannot end the `<script>` element it is in.
pub fn for_script(json: &str) -> String {
    json.replace('<', "\\u003c")
}
