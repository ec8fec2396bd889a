//! Estimates, groups and equations, set as mathematics.

use super::table::Cell;
use super::text::{text, width};
use crate::sato_tate::{Estimate, Event, Group, Monomial};

/// A number with more digits is shown by its ends.
const MOST_DIGITS: usize = 50;
const DIGITS_AT_EACH_END: usize = 10;
/// From here on an estimate gets a power of ten.
const LEAST_SCIENTIFIC: f64 = 1e4;
/// A moment is far off if it is this many standard errors from the group's, as in the figures.
pub const FAR_OFF: f64 = 4.0;

/// Commands and braces take no room. Subscripts count at full size, which leaves some for the spaces around signs.
fn formula(latex: impl AsRef<str>) -> Cell {
    let mut total = 0.0;
    let mut is_command = false;
    for c in latex.as_ref().chars() {
        is_command = c == '\\' || is_command && c.is_ascii_alphabetic();
        total += match c {
            '+' | '-' | '=' => 11.0,
            '\\' => 6.0,
            _ if is_command || "{}^_ ".contains(c) => 0.0,
            _ => width(c),
        };
    }
    Cell {
        latex: format!("${}$", latex.as_ref()),
        width: total,
    }
}

pub fn number(text: impl ToString) -> Cell {
    formula(text.to_string())
}

/// With the digits that its error allows, and that error in units of the last: 3.02(5), 164(12), 5.8(3)·10¹³.
pub fn estimate(
    Estimate {
        value,
        standard_error,
    }: Estimate,
) -> Cell {
    let Some(error) = standard_error.filter(|&error| error > 0.0) else {
        return formula(if value.fract() == 0.0 {
            format!("{value}")
        } else {
            format!("{value:.4}")
        });
    };
    // An error that starts with 1 keeps two digits.
    let last_place = (error / 1.95).log10().floor() as i32;
    let size = value.abs().max(error);
    let exponent = if size >= LEAST_SCIENTIFIC {
        size.log10().floor() as i32
    } else {
        0
    };
    let [digits, error_digits] = [value, error].map(|x| (x / 10f64.powi(last_place)).round() + 0.0);
    let shift = last_place - exponent;
    let decimals = (-shift).max(0) as usize;
    let mantissa = digits * 10f64.powi(shift);
    let error = error_digits * 10f64.powi(shift.max(0));
    let power = if exponent == 0 {
        String::new()
    } else {
        format!("\\cdot 10^{{{exponent}}}")
    };
    formula(format!("{mantissa:.decimals$}({error}){power}"))
}

/// With a star if it is far from the exact value.
pub fn marked_estimate(found: Estimate, exact: Option<i64>) -> Cell {
    let mut cell = estimate(found);
    if let (Some(exact), Some(error)) = (exact, found.standard_error)
        && error > 0.0
        && (found.value - exact as f64).abs() > FAR_OFF * error
    {
        cell.latex += "$^*$";
        cell.width += width('0');
    }
    cell
}

pub fn moment(Monomial(exponents): Monomial) -> Cell {
    let mut product = String::new();
    for (n, exponent) in (1..).zip(exponents) {
        match exponent {
            0 => {}
            1 => product += &format!("a_{n}"),
            _ => product += &format!("a_{n}^{{{exponent}}}"),
        }
    }
    formula(format!("M[{product}]"))
}

pub fn event(event: Event) -> Cell {
    formula(format!("P[{}]", event.to_string().replace('a', "a_")))
}

/// The names of the classical groups are upright, and the other letters are not.
pub fn group(group: &Group) -> Cell {
    let mut latex = String::new();
    let mut rest = group.name();
    while let Some(c) = rest.chars().next() {
        let classical = ["USp", "SU", "U"]
            .into_iter()
            .find(|name| rest.starts_with(name));
        let digits = rest[1..].chars().take_while(char::is_ascii_digit).count();
        let (piece, length) = match (classical, c) {
            (Some(name), _) => (format!("\\mathrm{{{name}}}"), name.len()),
            (None, 'x') => ("\\times ".into(), 1),
            (None, '_') if digits > 1 => (format!("_{{{}}}", &rest[1..=digits]), 1 + digits),
            (None, _) => (c.into(), 1),
        };
        latex += &piece;
        rest = &rest[length..];
    }
    formula(latex)
}

fn shortened(digits: &str) -> String {
    if digits.len() <= MOST_DIGITS {
        return digits.into();
    }
    let (first, last) = (
        &digits[..DIGITS_AT_EACH_END],
        &digits[digits.len() - DIGITS_AT_EACH_END..],
    );
    format!("{first}\\ldots{last}\\,[{}\\mbox{{ digits}}]", digits.len())
}

/// Expanded equations, such as `y^2 + (x + 1)*y = 15*x^8 - 1/2`.
pub fn equations(text: &str) -> Cell {
    let mut latex = String::new();
    let is_in_number = |c: char| c.is_ascii_digit() || c == '/';
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        let length = rest.find(|c| !is_in_number(c)).unwrap_or(rest.len());
        let piece = match (&rest[..length], c) {
            ("", '*') => String::new(),
            ("", ',') => ",\\quad\\allowbreak".into(),
            ("", _) => c.into(),
            (exponent, _) if latex.ends_with('^') && length > 1 => format!("{{{exponent}}}"),
            (number, _) => match number.split_once('/') {
                Some((top, bottom)) => {
                    format!("\\frac{{{}}}{{{}}}", shortened(top), shortened(bottom))
                }
                None => shortened(number),
            },
        };
        latex += &piece;
        rest = &rest[length.max(c.len_utf8())..];
    }
    formula(latex)
}

/// Text in which the names of groups, and bounds such as 2^16, are mathematics.
pub fn title(words: &str) -> String {
    let set = |word: &str| {
        let named = Group::all().iter().find(|group| group.name() == word);
        let exponent = word
            .strip_prefix("2^")
            .and_then(|digits| digits.parse::<u32>().ok());
        match (named, exponent) {
            (Some(named), _) => group(named),
            (None, Some(exponent)) => formula(format!("2^{{{exponent}}}")),
            (None, None) => text(word),
        }
    };
    let words: Vec<String> = words.split(' ').map(|word| set(word).latex).collect();
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_estimate_has_the_digits_that_its_error_allows() {
        for (value, error, expected) in [
            (3.0234, 0.051, "3.02(5)"),
            (164.4, 12.3, "164(12)"),
            (1243.0, 52.0, "1240(50)"),
            (-0.0004, 0.013, "0.000(13)"),
            (0.987, 0.097, "0.99(10)"),
            (
                57_964_278_699_846.0,
                3_498_100_334_857.0,
                "5.8(3)\\cdot 10^{13}",
            ),
            (2.0, 0.0, "2"),
        ] {
            let cell = estimate(Estimate {
                value,
                standard_error: Some(error),
            });
            assert_eq!(cell.latex, format!("${expected}$"));
        }
    }

    #[test]
    fn names_and_equations_are_mathematics() {
        assert_eq!(title("E_s a_b 2^16"), "$E_s$ a\\_b $2^{16}$");
        assert_eq!(
            group(Group::find("SU(2)xJ(E_2)").unwrap()).latex,
            "$\\mathrm{SU}(2)\\times J(E_2)$"
        );
        assert_eq!(
            equations("y^2 = 15*x^8 - 1/2*x").latex,
            "$y^2 = 15x^8 - \\frac{1}{2}x$"
        );
    }
}
