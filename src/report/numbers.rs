//! Numbers and names as tables show them.

use crate::sato_tate::{Estimate, Group, Monomial};
use crate::store::Outcome;

/// The moments that a table of curves shows.
pub const HEADLINE: [Monomial; 4] = [
    Monomial([2, 0, 0]),
    Monomial([4, 0, 0]),
    Monomial([0, 1, 0]),
    Monomial([0, 0, 2]),
];

const SIGNIFICANT_DIGITS: usize = 4;

/// With this many decimals. What rounds to zero has no sign.
pub fn fixed(x: f64, decimals: usize) -> String {
    let text = format!("{x:.decimals$}");
    match text.strip_prefix('-') {
        Some(size) if size.chars().all(|c| c == '0' || c == '.') => size.into(),
        _ => text,
    }
}

/// With one decimal, and a sign.
pub fn signed(x: f64) -> String {
    let text = fixed(x, 1);
    if text.starts_with('-') {
        text
    } else {
        format!("+{text}")
    }
}

/// At least four digits, and no exponent.
pub fn rounded(x: f64) -> String {
    let whole_digits = (x.abs() as u64).checked_ilog10().unwrap_or(0) as usize + 1;
    fixed(x, SIGNIFICANT_DIGITS.saturating_sub(whole_digits))
}

pub fn fraction([numerator, denominator]: [u32; 2]) -> String {
    if denominator == 1 {
        numerator.to_string()
    } else {
        format!("{numerator}/{denominator}")
    }
}

/// a − b in standard errors, as if the two were independent. None where there is no error to go by.
pub fn deviation(a: Estimate, b: Estimate) -> Option<f64> {
    let error = libm::hypot(a.standard_error?, b.standard_error?);
    if a.value == b.value {
        Some(0.0)
    } else if error > 0.0 {
        Some((a.value - b.value) / error)
    } else {
        None
    }
}

pub fn exactly(moment: i64) -> Estimate {
    Estimate {
        value: moment as f64,
        standard_error: Some(0.0),
    }
}

/// The label and the name.
pub fn titled(group: &Group) -> String {
    format!("{} {}", group.label(), group.name())
}

pub fn titled_label(label: &str) -> String {
    Group::find(label).map_or_else(|_| label.into(), titled)
}

/// The group, or else why there is none.
pub fn group_or_conclusion(outcome: &Outcome) -> String {
    outcome.group().map_or(outcome.conclusion().into(), titled)
}
