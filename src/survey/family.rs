//! Families: equations with parameters, over a grid or a seeded sample of it.

use super::parameter::Parameter;
use crate::error::{Error, Result};
use crate::notation::Template;
use crate::store::Key;
use rug::integer::Order;
use rug::{Integer, Rational};
use std::collections::BTreeSet;

/// Candidates in one survey.
pub const SIZE_LIMIT: u64 = 1_000_000_000;
/// Members of one survey, with those that a sieve drops.
pub const SIEVED_SIZE_LIMIT: u64 = 10_000_000_000_000;
/// Members that are tried when the family is read, beside the first and the last.
const TRIALS: u64 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    pub size: u64,
    pub seed: u64,
}

#[derive(Debug)]
pub struct Family {
    pub template: Template,
    pub parameters: Vec<Parameter>,
    pub sampling: Option<Sampling>,
    /// The number of members.
    pub count: u64,
    /// The number of points in the grid.
    grid: Integer,
}

impl Family {
    pub fn new(
        template: Template,
        parameters: Vec<Parameter>,
        sampling: Option<Sampling>,
    ) -> Result<Self> {
        if let Some(unused) = (0..parameters.len()).find(|&i| !template.uses_parameter(i)) {
            let name = &parameters[unused].name;
            return Err(Error::input(format!(
                "the parameter {name} does not occur in the equations"
            )));
        }
        let grid: Integer = parameters
            .iter()
            .map(|parameter| &parameter.count)
            .product();
        let count = match sampling {
            Some(Sampling { size, .. }) if size == 0 || grid < size => {
                return Err(Error::input(format!(
                    "a sample of {size} cannot be drawn from {grid} members"
                )));
            }
            Some(Sampling { size, .. }) => size,
            None => grid.to_u64().unwrap_or(u64::MAX),
        };
        if count > SIEVED_SIZE_LIMIT {
            return Err(Error::input(
                "it has more members than the limit of 10^9, or 10^13 with `seek`; take some with `sample`",
            ));
        }
        let family = Self {
            template,
            parameters,
            sampling,
            count,
            grid,
        };
        family.check()?;
        Ok(family)
    }

    /// Tries members from all over the grid, so that a mistake in the equations shows at once.
    fn check(&self) -> Result<()> {
        let ends = [Integer::new(), self.grid.clone() - 1];
        let mut results = Vec::new();
        for index in (0..TRIALS).map(|number| self.draw(0, number)).chain(ends) {
            let values = self.member(index);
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

    /// The values at a point of the grid. The last parameter varies fastest.
    pub fn member(&self, mut index: Integer) -> Vec<Rational> {
        let mut values = Vec::new();
        for parameter in self.parameters.iter().rev() {
            let (quotient, remainder) = index.div_rem(parameter.count.clone());
            values.push(parameter.at(remainder));
            index = quotient;
        }
        values.reverse();
        values
    }

    /// The member whose parameters have the most digits.
    pub fn largest_member(&self) -> Vec<Rational> {
        self.parameters
            .iter()
            .map(Parameter::largest_value)
            .collect()
    }

    /// A point of the grid from SHA-256, so that a seed means the same in every version.
    pub fn draw(&self, seed: u64, number: u64) -> Integer {
        // A block has 128 bits. With a spare one, the remainder is uniform to within 2^−128.
        let blocks = self.grid.significant_bits() / 128 + 2;
        let bytes: Vec<u8> = (0..blocks)
            .flat_map(|block| Key::of(format!("{seed},{number},{block}")).0)
            .collect();
        Integer::from_digits(&bytes, Order::Msf) % &self.grid
    }

    /// The point of the grid of each member, in order.
    pub fn points(&self) -> Box<dyn Iterator<Item = Integer> + Send + '_> {
        let Some(Sampling { size, seed }) = self.sampling else {
            return Box::new((0..self.count).map(Integer::from));
        };
        let mut seen = BTreeSet::new();
        let draws = (0..).map(move |number| self.draw(seed, number));
        let distinct =
            draws.filter(move |index| seen.insert(Key::of(index.to_digits::<u8>(Order::Lsf))));
        Box::new(distinct.take(size as usize))
    }

    /// A text that determines the values of all members, in order.
    pub fn describe_members(&self) -> String {
        let mut text = String::new();
        for parameter in &self.parameters {
            text += &format!("{}=", parameter.name);
            for values in &parameter.progressions {
                text += &format!(
                    "{} by {} times {};",
                    values.first, values.step, values.count
                );
            }
        }
        if let Some(Sampling { size, seed }) = self.sampling {
            text += &format!("sample {size} from {seed}");
        }
        text
    }

    /// `a=1,b=-1/2`
    pub fn describe(&self, values: &[Rational]) -> String {
        let pairs = self.parameters.iter().zip(values);
        let assignments: Vec<String> = pairs
            .map(|(parameter, value)| format!("{}={value}", parameter.name))
            .collect();
        assignments.join(",")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn members(a: &[&str], sampling: Option<Sampling>) -> Vec<String> {
        let template = Template::curve("y^2 = x^7 + a x + b", &["a".into(), "b".into()]).unwrap();
        let a: Vec<String> = a.iter().map(|text| text.to_string()).collect();
        let parameters = vec![
            Parameter::new("a", &a).unwrap(),
            Parameter::new("b", &["1..2".into()]).unwrap(),
        ];
        let family = Family::new(template, parameters, sampling).unwrap();
        let members: Vec<_> = family
            .points()
            .map(|point| family.describe(&family.member(point)))
            .collect();
        assert_eq!(members.len() as u64, family.count);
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
        let sample =
            |range: &str, size: u64, seed: u64| members(&[range], Some(Sampling { size, seed }));
        let all = sample("1..10", 20, 5);
        assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), 20);
        assert_eq!(sample("1..10", 8, 5), all[..8]);
        assert_ne!(sample("1..10", 8, 6), all[..8]);
        assert_eq!(sample("-10^60..10^60", 3, 0).len(), 3);
    }
}
