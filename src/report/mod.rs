//! Results for people: terminal tables, exports, comparisons and the HTML page.

pub mod compare;
mod escape;
pub mod export;
pub mod html;
pub mod selection;
mod spool;
mod table;
pub mod terminal;

pub use escape::for_terminal;
pub use table::{LongTable, Table};

use crate::sato_tate::{Estimate, Monomial};

/// The moments that a table of curves shows.
pub const HEADLINE: [Monomial; 4] = [
    Monomial([2, 0, 0]),
    Monomial([4, 0, 0]),
    Monomial([0, 1, 0]),
    Monomial([0, 0, 2]),
];

/// The program, the catalogue of groups, and the pages of the tables that are being read. Measured.
pub const READING_MEMORY: u64 = 24 << 20;

/// With this many decimals. What rounds to zero has no sign.
fn fixed(x: f64, decimals: usize) -> String {
    let text = format!("{x:.decimals$}");
    match text.strip_prefix('-') {
        Some(size) if size.chars().all(|c| c == '0' || c == '.') => size.into(),
        _ => text,
    }
}

/// With one decimal, and a sign.
fn signed(x: f64) -> String {
    let text = fixed(x, 1);
    if text.starts_with('-') {
        text
    } else {
        format!("+{text}")
    }
}

/// At least four significant digits, and no exponent.
fn rounded(x: f64) -> String {
    let digits_before_last = (x.abs() as u64).checked_ilog10().unwrap_or(0) as usize;
    fixed(x, 3usize.saturating_sub(digits_before_last))
}

/// a − b in standard errors, as if the two were independent. None where there is no error to go by.
fn deviation(a: Estimate, b: Estimate) -> Option<f64> {
    let error = a.standard_error?.hypot(b.standard_error?);
    if a.value == b.value {
        Some(0.0)
    } else {
        (error > 0.0).then(|| (a.value - b.value) / error)
    }
}

fn exactly(moment: i64) -> Estimate {
    Estimate {
        value: moment as f64,
        standard_error: Some(0.0),
    }
}
