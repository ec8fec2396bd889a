//! Users' text in LaTeX. It stays text, and compiles under pdfLaTeX whatever it holds.

use super::table::Cell;
use crate::report::escape::for_terminal;
use unicode_normalization::UnicodeNormalization;

/// A longer text is cut short.
const LONGEST_TEXT: usize = 200;
/// A word may be broken after this many characters, which is less than any column holds.
const LONGEST_RUN: usize = 8;
/// A text of at most this width, in points, is never broken.
pub const UNBROKEN_WIDTH: f64 = 100.0;

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/// Each character is followed by the name of its command.
const SYMBOLS: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu \
    ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma \
    ΦPhi ΨPsi ΩOmega ℓell ×times ·cdot ±pm √surd →to ∞infty ≤leq ≥geq ≠neq ≅cong ⊗otimes ⊕oplus …ldots";
/// The Latin letters that the default font encoding lacks.
const MISSING_LETTERS: &str = "ÐðÞþ×÷ĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

fn character(c: char) -> String {
    let digit_in = |digits: &str| digits.chars().position(|digit| digit == c);
    if let Some(digit) = digit_in(SUBSCRIPTS) {
        return format!("${{}}_{digit}$");
    }
    if let Some(digit) = digit_in(SUPERSCRIPTS) {
        return format!("${{}}^{digit}$");
    }
    if let Some(name) = SYMBOLS
        .split(' ')
        .find_map(|entry| entry.strip_prefix(c))
        .filter(|_| !c.is_ascii())
    {
        return format!("$\\{name}$");
    }
    match c {
        '&' | '%' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        // In text this sign comes from a font that a small installation lacks.
        '$' => "$\\$$".into(),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\^{}".into(),
        '~' => "\\~{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '"' => "\\texttt{\\char34}".into(),
        '−' => "$-$".into(),
        'ℚ' => "$\\mathbf{Q}$".into(),
        'ℤ' => "$\\mathbf{Z}$".into(),
        // The first two would be read as an argument of the line break before, and the others make ligatures.
        '[' | '*' | '`' => format!("{{{c}}}"),
        '-' => "-{}".into(),
        ' '..='~' | '–' | '—' | '‘' | '’' | '“' | '”' => c.into(),
        'À'..='ž' if !MISSING_LETTERS.contains(c) => c.into(),
        _ => format!("{{\\tiny[U+{:04X}]}}", u32::from(c)),
    }
}

/// In points at the size of the tables, and never much too little.
pub fn width(c: char) -> f64 {
    match c {
        'i' | 'l' | '.' | ',' | ':' | ';' => 2.4,
        'j' | 'f' | 't' | 'r' | 's' | ' ' | '(' | ')' => 3.3,
        'c' | 'e' => 3.8,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '—' => 8.8,
        '0'..='9' | 'a' | 'o' | 'g' => 4.25,
        'b'..='z' => 4.7,
        _ if character(c).contains("U+") => 36.0,
        _ => 7.0,
    }
}

pub fn text(text: &str) -> Cell {
    // pdfLaTeX knows an accented letter only as one character.
    let mut characters: Vec<char> = for_terminal(text).chars().nfc().collect();
    if characters.len() > LONGEST_TEXT {
        characters.truncate(LONGEST_TEXT);
        characters.push('…');
    }
    let total: f64 = characters.iter().copied().map(width).sum();
    let mut latex = String::new();
    let mut run = 0;
    for c in characters {
        latex += &character(c);
        run = if c == ' ' { 0 } else { run + 1 };
        let is_break = run > LONGEST_RUN || matches!(c, ':' | ',') || width(c) > 10.0;
        if total > UNBROKEN_WIDTH && is_break {
            latex += "\\allowbreak{}";
            run = 0;
        }
    }
    Cell {
        latex,
        width: total,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_combining_accent_joins_its_letter() {
        assert_eq!(super::text("Fite\u{301}").latex, "Fité");
    }
}
