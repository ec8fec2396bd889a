//! Files with a curve a line: `disc:cond:[r,q]`, `[g,f]`, or an equation.

use crate::curve::parse::{Formula, limit, quoted};
use crate::curve::{Equations, Template};
use crate::error::{Error, Result};
use rayon::prelude::*;

/// The lines that hold curves, with their numbers from 1.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let content = text.lines().map(|line| {
        let line = ["#", "//", "\\\\"].iter().fold(line, |line, mark| line.split(mark).next().unwrap_or(line));
        // A spreadsheet quotes a line that has commas, and may pad it with more.
        let line =
            line.trim_start_matches('\u{feff}').trim().trim_end_matches([',', ';', ' ', '\t']).trim_matches('"').trim();
        // With a digit after it, % starts a result of PARI's.
        let is_comment = line.strip_prefix('%').is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
        if is_comment || line.starts_with("```") || line == "sep=" { "" } else { line }
    });
    let mut numbered = (1..).zip(content).filter(|(_, line)| !line.is_empty()).peekable();
    numbered.next_if(|(_, line)| is_header(line));
    numbered
}

/// A header has words or placeholders where a curve has powers of x.
fn is_header(line: &str) -> bool {
    let has_placeholder = ["(x)", "(X,Y,Z)", "(x,y,z)"]
        .iter()
        .any(|arguments| ["f", "g", "h", "q", "r"].iter().any(|name| line.contains(&format!("{name}{arguments}"))));
    let has_power = line.contains(['^', '*', '=', '+']) || line.chars().any(|c| c.is_numeric() && !c.is_ascii());
    let has_word = line.chars().any(|c| c.is_alphabetic() && !"xyzwXYZW".contains(c));
    has_placeholder || has_word && !has_power
}

pub fn equations(line: &str) -> Result<Equations> {
    let is_number =
        |field: &&str| field.trim().trim_start_matches(['-', '+']).bytes().all(|byte| byte.is_ascii_digit());
    let body = line.split(':').find(|field| !is_number(field)).unwrap_or(line).trim();
    if body.len() < line.len() && !body.starts_with('[') {
        return Err(Error::input(format!("{} is not of the form disc:cond:[r,q]", quoted(line))));
    }
    let Some(pair) = body.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        let equations = Template::equation(body, &[])?.at(&[])?;
        return match equations.check_degree() {
            Err(Error::Singular(cause)) if !body.contains('=') => {
                Err(Error::input(format!("{cause}. Does the line above go on here? Each curve must be on one line")))
            }
            _ => Ok(equations),
        };
    };
    let parts: Vec<_> = pair
        .split([',', ';', '\t'])
        .map(|part| part.trim().trim_matches('"'))
        .filter(|part| !part.is_empty())
        .collect();
    let [first, second] = parts[..] else {
        return Err(Error::input(format!(
            "{} is not two polynomials with a comma between: [r,q] or [g,f]",
            quoted(body)
        )));
    };
    if body.contains(['y', 'z', 'Y', 'Z']) {
        return Template::cover(second, first, &[])?.at(&[]);
    }
    let polynomial = |name: &str, text: &str| {
        let parsed = Formula::parse(text, &[]).and_then(|formula| formula.sides(&[], limit::CURVE_DEGREE));
        match parsed.map_err(|error| error.within(format_args!("{name} = {}", quoted(text))))? {
            (polynomial, None) if !polynomial.uses(3) => Ok(polynomial),
            _ => Err(Error::input(format!("{name} in [r,q] must be a polynomial in x"))),
        }
    };
    Ok(Equations::Hyperelliptic { r: polynomial("r", first)?, q: polynomial("q", second)? })
}

/// Counts the curves, or names the first line that cannot be read. A singular curve can be.
pub fn check(file: &str, name: &str, text: &str) -> Result<u64> {
    let all: Vec<_> = lines(text).collect();
    let fault = |&(number, line): &(usize, &str)| match equations(line).and_then(|equations| equations.check_degree()) {
        Err(error @ Error::Input(_)) => {
            Some(error.within(format_args!("{file}:{number}: curve {}", quoted(&format!("{name}:{number}")))))
        }
        _ => None,
    };
    match all.par_iter().find_map_first(fault) {
        Some(error) => Err(error),
        None if all.is_empty() => Err(Error::input(format!("{file} has no curves"))),
        None => Ok(all.len() as u64),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_keep_their_numbers_and_each_form_is_read() {
        let text = "# table\ndisc:cond:[r,q]\n\n3993:3993:[x^7+x,x^4+1] # first\n\"[x^7+x, x^4+1]\",\n// note\ny^2+(x^4+1)y=x^7+x\n";
        assert_eq!(lines(text).map(|(number, _)| number).collect::<Vec<_>>(), [4, 5, 7]);
        for (_, line) in lines(text) {
            assert_eq!(equations(line).unwrap().to_string(), "y^2 + (x^4 + 1)*y = x^7 + x");
        }
        assert_eq!(equations("[X^2+Y^2+Z^2,X^4+Y^4]").unwrap().to_string(), "X^2 + Y^2 + Z^2 = 0, w^2 = X^4 + Y^4");
    }

    #[test]
    fn nothing_is_dropped_or_misread_in_silence() {
        for line in ["%3 = x^7 + x", "[x^7+x\t0]", "[x^7+x\";\"0] // note"] {
            let (_, line) = lines(line).next().unwrap();
            assert_eq!(equations(line).unwrap().to_string(), "y^2 = x^7 + x");
        }
        for (text, cause) in
            [("x^7 - x\n + 1", "on one line"), ("[x^7+x x^4+1]", "comma"), ("x⁷ + t\nx^7 + 1", "unknown name")]
        {
            assert!(check("l", "t", text).unwrap_err().to_string().contains(cause), "{text}");
        }
    }

    #[test]
    fn a_mistyped_first_line_is_not_taken_for_a_header() {
        let message = check("list.txt", "t", "y^2 = t^7 + 1\ny^2 = x^7 + 1").unwrap_err().to_string();
        assert!(message.starts_with("list.txt:1: curve \"t:1\"") && message.contains("unknown name"), "{message}");
    }
}
