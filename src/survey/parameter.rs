//! The values of one parameter of a family: a union of arithmetic progressions.

use crate::error::{Error, Result};
use crate::notation::{Formula, VARIABLES};
use crate::wording::quoted;
use rug::{Integer, Rational};

/// Two progressions are searched for a common value over at most this many steps.
const MOST_STEPS_COMPARED: u32 = 1 << 20;

/// first, first + step, …
#[derive(Debug)]
pub struct Progression {
    pub first: Rational,
    pub step: Rational,
    pub count: Integer,
}

fn rational(text: &str) -> Result<Rational> {
    let value = Formula::parse(text, &[]).and_then(|formula| formula.number());
    value.map_err(|error| Error::input(format!("{}: {error}", quoted(text.trim()))))
}

fn integer_part(x: Rational) -> Integer {
    x.floor().into_numer_denom().0
}

/// Whether it is like `1-3`, which could be a range or a difference.
fn has_dash_between_integers(text: &str) -> bool {
    let is_integer = |part: &str| {
        part.trim()
            .trim_start_matches(['-', '−'])
            .parse::<u64>()
            .is_ok()
    };
    let mut dashes = text.match_indices(['-', '–', '−']);
    dashes.any(|(at, dash)| is_integer(&text[..at]) && is_integer(&text[at + dash.len()..]))
}

impl Progression {
    /// `5`, `-1/2`, `-3..3` or `0..2 by 1/4`.
    fn parse(text: &str) -> Result<Self> {
        if has_dash_between_integers(text) {
            return Err(Error::input(format!(
                "{} is ambiguous: write a range as \"1..3\"",
                quoted(text)
            )));
        }
        let (span, step) = text.split_once("by").unwrap_or((text, "1"));
        let (first, last) = span
            .split_once("..=")
            .or(span.split_once(".."))
            .unwrap_or((span, span));
        let first = rational(first)?;
        let last = rational(last)?;
        let step = rational(step)?;
        if step <= 0 || last < first {
            return Err(Error::input(format!(
                "the range {} is empty: it must rise, by a positive step",
                quoted(text)
            )));
        }
        let count = integer_part((last - &first) / &step) + 1;
        Ok(Self { first, step, count })
    }

    fn at(&self, index: &Integer) -> Rational {
        Rational::from(&self.step * index) + &self.first
    }

    fn last(&self) -> Rational {
        self.at(&(self.count.clone() - 1))
    }

    /// A value of both, if there is one. `later` starts no earlier than this one.
    fn common_value(&self, later: &Self) -> Option<Rational> {
        let first_index = -integer_part(Rational::from(&self.first - &later.first) / &self.step);
        let end = self.last().min(later.last());
        // Modulo the other step, our values repeat with this period.
        let period = Rational::from(&self.step / &later.step)
            .into_numer_denom()
            .1;
        for i in 0..period.to_u32().unwrap_or(u32::MAX).min(MOST_STEPS_COMPARED) {
            let value = self.at(&(first_index.clone() + i));
            if value > end {
                break;
            }
            if (Rational::from(&value - &later.first) / &later.step).is_integer() {
                return Some(value);
            }
        }
        None
    }
}

fn repeated_value(progressions: &[Progression]) -> Option<Rational> {
    let mut sorted: Vec<&Progression> = progressions.iter().collect();
    sorted.sort_by(|a, b| a.first.cmp(&b.first));
    for (i, earlier) in sorted.iter().enumerate() {
        let last = earlier.last();
        for later in sorted[i + 1..]
            .iter()
            .take_while(|later| later.first <= last)
        {
            if let Some(value) = earlier.common_value(later) {
                return Some(value);
            }
        }
    }
    None
}

#[derive(Debug)]
pub struct Parameter {
    pub name: String,
    pub progressions: Vec<Progression>,
    /// How many values come before each progression.
    starts: Vec<Integer>,
    pub count: Integer,
}

impl Parameter {
    pub fn new(name: &str, texts: &[String]) -> Result<Self> {
        let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if !is_identifier
            || name
                .chars()
                .all(|c| VARIABLES.contains(&c.to_ascii_lowercase()))
        {
            return Err(Error::input(
                "a parameter's name is a Latin letter and then letters or digits, and not made of x, y, z, w",
            ));
        }
        if texts.is_empty() {
            return Err(Error::input("it has no values"));
        }
        let progressions: Vec<_> = texts
            .iter()
            .map(|text| Progression::parse(text))
            .collect::<Result<_>>()?;
        if let Some(value) = repeated_value(&progressions) {
            return Err(Error::input(format!("the value {value} is given twice")));
        }
        let mut starts = Vec::new();
        let mut count = Integer::new();
        for progression in &progressions {
            starts.push(count.clone());
            count += &progression.count;
        }
        Ok(Self {
            name: name.into(),
            progressions,
            starts,
            count,
        })
    }

    pub fn at(&self, index: Integer) -> Rational {
        let which = self.starts.partition_point(|start| *start <= index) - 1;
        self.progressions[which].at(&(index - &self.starts[which]))
    }

    /// The end of a range with the most digits.
    pub fn largest_value(&self) -> Rational {
        let digits = |x: &Rational| x.numer().significant_bits() + x.denom().significant_bits();
        let ends = self
            .progressions
            .iter()
            .flat_map(|progression| [progression.first.clone(), progression.last()]);
        ends.max_by_key(digits).unwrap_or_default()
    }

    /// Whether every value fits a 64-bit integer.
    pub fn is_integral(&self) -> bool {
        let fits = |x: &Rational| x.is_integer() && x.numer().to_i64().is_some();
        self.progressions.iter().all(|progression| {
            let has_integer_steps = progression.count == 1 || progression.step.is_integer();
            has_integer_steps && fits(&progression.first) && fits(&progression.last())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parameter(name: &str, texts: &[&str]) -> Result<Parameter> {
        Parameter::new(
            name,
            &texts
                .iter()
                .map(|text| text.to_string())
                .collect::<Vec<_>>(),
        )
    }

    #[test]
    fn bad_values_are_named() {
        for (texts, cause) in [
            (&["3..1"][..], "empty"),
            (&["1..9 by 4", "3..9 by 3"], "9 is given twice"),
            (&["0.5"], "ambiguous"),
            (&["-3-3"], "ambiguous"),
            (&[], "no values"),
        ] {
            assert!(
                parameter("a", texts)
                    .unwrap_err()
                    .to_string()
                    .contains(cause),
                "{texts:?}"
            );
        }
        assert!(parameter("a", &["1..99 by 2", "0..99 by 2"]).is_ok());
        assert!(parameter("X", &["1"]).is_err());
    }
}
