//! Families: equations with parameters, over a grid or a seeded sample of it.

use crate::error::{Error, Result};
use crate::notation::Template;
use crate::notation::{Formula, VARIABLES};
use crate::store::Key;
use crate::wording::quoted;
use rug::integer::Order;
use rug::{Integer, Rational};
use std::collections::BTreeSet;

/// Candidates in one survey.
pub const SIZE_LIMIT: u64 = 1_000_000_000;

/// first, first + step, …
#[derive(Debug)]
struct Run {
    first: Rational,
    step: Rational,
    count: Integer,
}

fn rational(text: &str) -> Result<Rational> {
    let value = Formula::parse(text, &[]).and_then(|formula| formula.sides(&[], 0));
    match value.map_err(|error| Error::input(format!("{}: {error}", quoted(text.trim()))))? {
        (value, None) => Ok(value.coefficient([0; 4])),
        _ => Err(Error::input(format!("{} is not a number", quoted(text)))),
    }
}

impl Run {
    /// `5`, `-1/2`, `-3..3` or `0..2 by 1/4`.
    fn parse(text: &str) -> Result<Self> {
        let is_whole = |part: &str| {
            part.trim()
                .trim_start_matches(['-', '−'])
                .parse::<u64>()
                .is_ok()
        };
        if text
            .match_indices(['-', '–', '−'])
            .any(|(at, dash)| is_whole(&text[..at]) && is_whole(&text[at + dash.len()..]))
        {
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
        let (first, last, step) = (rational(first)?, rational(last)?, rational(step)?);
        if step <= 0 || last < first {
            return Err(Error::input(format!(
                "the range {} is empty: it must rise, by a positive step",
                quoted(text)
            )));
        }
        let count = ((last - &first) / &step).floor().into_numer_denom().0 + 1;
        Ok(Self { first, step, count })
    }

    fn at(&self, index: &Integer) -> Rational {
        Rational::from(&self.step * index) + &self.first
    }

    fn last(&self) -> Rational {
        self.at(&(self.count.clone() - 1))
    }

    /// A value in both runs, if there is one. Runs with a common value and period repeat it early.
    fn common_value(&self, other: &Self) -> Option<Rational> {
        let start = ((other.first.clone() - &self.first) / &self.step)
            .ceil()
            .into_numer_denom()
            .0
            .max(Integer::new());
        let (end, period) = (
            self.last().min(other.last()),
            Rational::from(&self.step / &other.step)
                .into_numer_denom()
                .1,
        );
        let values = (0..period.to_u32().unwrap_or(u32::MAX).min(1 << 20))
            .map(|i| self.at(&(start.clone() + i)));
        values
            .take_while(|value| *value <= end)
            .find(|value| (Rational::from(value - &other.first) / &other.step).is_integer())
    }
}

#[derive(Debug)]
pub struct Parameter {
    pub name: String,
    runs: Vec<Run>,
    /// How many values come before each run, and then how many there are.
    starts: Vec<Integer>,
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
        } else if texts.is_empty() {
            return Err(Error::input("it has no values"));
        }
        let runs: Vec<_> = texts
            .iter()
            .map(|text| Run::parse(text))
            .collect::<Result<_>>()?;
        let mut sorted: Vec<_> = runs.iter().collect();
        sorted.sort_by(|a, b| a.first.cmp(&b.first));
        for (i, run) in sorted.iter().enumerate() {
            let last = run.last();
            if let Some(value) = sorted[i + 1..]
                .iter()
                .take_while(|later| later.first <= last)
                .find_map(|later| run.common_value(later))
            {
                return Err(Error::input(format!("the value {value} is given twice")));
            }
        }
        let mut starts = vec![Integer::new()];
        runs.iter()
            .for_each(|run| starts.push(Integer::from(&starts[starts.len() - 1] + &run.count)));
        Ok(Self {
            name: name.into(),
            runs,
            starts,
        })
    }

    fn count(&self) -> &Integer {
        &self.starts[self.runs.len()]
    }

    fn at(&self, index: Integer) -> Rational {
        let run = self.starts.partition_point(|start| *start <= index) - 1;
        self.runs[run].at(&(index - &self.starts[run]))
    }

    /// Whether every value fits a 64-bit integer.
    pub fn is_integral(&self) -> bool {
        let fits = |x: &Rational| x.is_integer() && x.numer().to_i64().is_some();
        self.runs.iter().all(|run| {
            fits(&run.first) && fits(&run.last()) && (run.count == 1 || run.step.is_integer())
        })
    }
}

#[derive(Debug)]
pub struct Family {
    pub template: Template,
    pub parameters: Vec<Parameter>,
    /// The size of the sample, and its seed.
    sample: Option<(u64, u64)>,
    grid: Integer,
}

impl Family {
    /// The family, and how many members it has.
    pub fn new(
        template: Template,
        parameters: Vec<Parameter>,
        sample: Option<(u64, u64)>,
    ) -> Result<(Self, u64)> {
        if let Some((_, unused)) = parameters
            .iter()
            .enumerate()
            .find(|&(i, _)| !template.uses_parameter(i))
        {
            return Err(Error::input(format!(
                "the parameter {} does not occur in the equations",
                unused.name
            )));
        }
        let grid: Integer = parameters.iter().map(Parameter::count).product();
        if let Some((size, _)) = sample.filter(|&(size, _)| size == 0 || grid < size) {
            return Err(Error::input(format!(
                "a sample of {size} cannot be drawn from {grid} members"
            )));
        }
        let count = sample
            .map(|(size, _)| size)
            .or(grid.to_u64())
            .filter(|&count| count <= SIZE_LIMIT);
        let count = count.ok_or_else(|| {
            Error::input("it has more members than the limit of 10^9; take some with `sample`")
        })?;
        let family = Self {
            template,
            parameters,
            sample,
            grid,
        };
        family.check()?;
        Ok((family, count))
    }

    /// Tries members from all over the grid, so that a mistake in the equations shows at once.
    fn check(&self) -> Result<()> {
        let spread = (0..16)
            .map(|draw| self.draw(0, draw))
            .chain([Integer::new(), self.grid.clone() - 1]);
        let mut results = Vec::new();
        for values in spread.map(|index| self.member(index)) {
            match self
                .template
                .at(&values)
                .and_then(|equations| equations.check_degree())
            {
                Err(error @ Error::Input(_)) => {
                    return Err(error.within(format_args!("at {}", self.describe(&values))));
                }
                result => results.push(result),
            }
        }
        // A few members of low degree are singular. If none has the right degree, that is a typo.
        if results.iter().any(Result::is_ok) {
            Ok(())
        } else {
            results.remove(0)
        }
    }

    /// The values at a place in the grid. The last parameter varies fastest.
    fn member(&self, mut index: Integer) -> Vec<Rational> {
        let value = |parameter: &Parameter| {
            let mut rest = parameter.count().clone();
            index.div_rem_mut(&mut rest);
            parameter.at(rest)
        };
        let mut values: Vec<_> = self.parameters.iter().rev().map(value).collect();
        values.reverse();
        values
    }

    /// The member at which each parameter has the end of a range with the most digits.
    pub fn largest_member(&self) -> Vec<Rational> {
        let digits = |x: &Rational| x.numer().significant_bits() + x.denom().significant_bits();
        let largest = |parameter: &Parameter| {
            let ends = parameter
                .runs
                .iter()
                .flat_map(|run| [run.first.clone(), run.last()]);
            ends.max_by_key(digits).unwrap_or_default()
        };
        self.parameters.iter().map(largest).collect()
    }

    pub fn is_sample(&self) -> bool {
        self.sample.is_some()
    }

    /// A place in the grid from SHA-256, so that a seed means the same in every version.
    fn draw(&self, seed: u64, number: u64) -> Integer {
        let blocks = 0..self.grid.significant_bits() / 128 + 2;
        let bytes: Vec<u8> = blocks
            .flat_map(|block| Key::of(format!("{seed},{number},{block}")).0)
            .collect();
        Integer::from_digits(&bytes, Order::Msf) % &self.grid
    }

    pub fn members(&self) -> Box<dyn Iterator<Item = Vec<Rational>> + Send + '_> {
        let Some((size, seed)) = self.sample else {
            return Box::new(
                (0..self.grid.to_u64().unwrap_or(0)).map(|index| self.member(index.into())),
            );
        };
        let mut seen = BTreeSet::new();
        let distinct = (0..)
            .map(move |number| self.draw(seed, number))
            .filter(move |index| seen.insert(Key::of(index.to_digits::<u8>(Order::Lsf))));
        Box::new(distinct.take(size as usize).map(|index| self.member(index)))
    }

    /// `a=1,b=-1/2`
    pub fn describe(&self, values: &[Rational]) -> String {
        self.parameters
            .iter()
            .zip(values)
            .map(|(parameter, value)| format!("{}={value}", parameter.name))
            .collect::<Vec<_>>()
            .join(",")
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

    fn members(a: &[&str], sample: Option<(u64, u64)>) -> Vec<String> {
        let template = Template::curve("y^2 = x^7 + a x + b", &["a".into(), "b".into()]).unwrap();
        let (family, count) = Family::new(
            template,
            vec![
                parameter("a", a).unwrap(),
                parameter("b", &["1..2"]).unwrap(),
            ],
            sample,
        )
        .unwrap();
        let members: Vec<_> = family
            .members()
            .map(|values| family.describe(&values))
            .collect();
        assert_eq!(members.len() as u64, count);
        members
    }

    #[test]
    fn ranges_include_both_ends() {
        let expected = [
            "a=7,b=1",
            "a=7,b=2",
            "a=-1,b=1",
            "a=-1,b=2",
            "a=-1/2,b=1",
            "a=-1/2,b=2",
            "a=0,b=1",
            "a=0,b=2",
        ];
        assert_eq!(members(&["7", "−1..0 by 1/2"], None), expected);
    }

    #[test]
    fn a_sample_has_no_repeats_and_grows_at_its_end() {
        let all = members(&["1..10"], Some((20, 5)));
        assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), 20);
        assert_eq!(members(&["1..10"], Some((8, 5))), all[..8]);
        assert_ne!(members(&["1..10"], Some((8, 6))), all[..8]);
        assert_eq!(members(&["-10^60..10^60"], Some((3, 0))).len(), 3);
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
        assert!(
            parameter("a", &["1..99 by 2", "0..99 by 2"]).is_ok()
                && parameter("X", &["1"]).is_err()
        );
    }
}
