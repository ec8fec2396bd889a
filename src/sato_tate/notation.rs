//! Reads the notation of `groups.txt`, which that file explains.

use super::component::TURN;
use super::element::{Element, Factor, Kind};
use super::exact::ROOTS;
use crate::arith::field::{FieldElement, Fp};
use std::collections::HashMap;

/// One line that defines a group.
pub struct Definition<'a> {
    pub label: &'a str,
    pub name: &'a str,
    pub identity: &'a str,
    pub factors: Vec<Factor>,
    pub generators: Vec<Element>,
}

pub fn read(text: &str) -> Result<Vec<Definition<'_>>, String> {
    let (mut names, mut identity, mut definitions) = (HashMap::new(), "", Vec::new());
    for line in text
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let unreadable = || format!("cannot read {line:?}");
        if let Some(product) = line.strip_prefix("identity ") {
            identity = product;
            continue;
        }
        let (head, words) = line.split_once('=').ok_or_else(unreadable)?;
        let generators: Option<Vec<_>> = words
            .split_whitespace()
            .map(|text| word(text, &names))
            .collect();
        let generators = generators.ok_or_else(unreadable)?.concat();
        let name = match head.split_whitespace().collect::<Vec<_>>()[..] {
            [name] => name,
            [label, name] => {
                let factors = factors(identity).ok_or_else(unreadable)?;
                definitions.push(Definition {
                    label,
                    name,
                    identity,
                    factors,
                    generators: generators.clone(),
                });
                name
            }
            _ => return Err(unreadable()),
        };
        names.insert(name, generators);
    }
    Ok(definitions)
}

fn factors(identity: &str) -> Option<Vec<Factor>> {
    let (mut factors, mut used) = (Vec::new(), 0);
    for name in identity.split(" x ") {
        let (name, copies) = name.split_once('_').unwrap_or((name, "1"));
        let (kind, planes) = match name {
            "U(1)" => (Kind::U1, copies.parse().ok()?),
            "SU(2)" => (Kind::Su2, copies.parse().ok()?),
            "U(3)" => (Kind::U3, 3),
            "USp(4)" => (Kind::Symplectic, 2),
            "USp(6)" => (Kind::Symplectic, 3),
            _ => return None,
        };
        factors.push(Factor {
            kind,
            planes: used..used + planes,
        });
        used += planes;
    }
    (used == 3).then_some(factors)
}

fn word(text: &str, names: &HashMap<&str, Vec<Element>>) -> Option<Vec<Element>> {
    let element = |text: &str| match names.get(text).map(Vec::as_slice) {
        Some([only]) => Some(*only),
        _ => literal(text),
    };
    let product = || {
        text.split('*')
            .try_fold(Element::identity(), |product, text| {
                Some(product.times(&element(text)?))
            })
    };
    names.get(text).cloned().or_else(|| Some(vec![product()?]))
}

fn literal(text: &str) -> Option<Element> {
    let (kind, arguments) = text.strip_suffix(')')?.split_once('(')?;
    let mut element = Element::identity();
    let mut set = |i: usize, j: usize, value: [Fp; 2]| {
        (
            *element.matrices[0].get_mut(i)?.get_mut(j)?,
            element.matrices[1][i][j],
        ) = value.into();
        Some(())
    };
    match kind {
        "turn" => arguments
            .split(',')
            .enumerate()
            .try_for_each(|(i, angle)| set(i, i, root_of_unity(angle)?))?,
        "matrix" => {
            let divisor = sum(arguments.split(';').nth(3).unwrap_or("1"))?;
            for (i, row) in arguments.split(';').take(3).enumerate() {
                for (j, entry) in row.split(',').enumerate() {
                    let entry = sum(entry)?;
                    set(
                        i,
                        j,
                        [0, 1].map(|side| entry[side] * divisor[side].inverse()),
                    )?;
                }
            }
        }
        "conj" => {
            for plane in arguments.split(',') {
                *element
                    .conjugates
                    .get_mut(plane.parse::<usize>().ok()?.checked_sub(1)?)? = true;
            }
        }
        _ => return None,
    }
    Some(element)
}

/// exp(2πi·fraction), and its conjugate.
fn root_of_unity(fraction: &str) -> Option<[Fp; 2]> {
    let (numerator, denominator) = fraction.split_once('/').unwrap_or((fraction, "1"));
    let denominator = denominator
        .parse()
        .ok()
        .filter(|&n| TURN.is_multiple_of(n))?;
    let angle = numerator.parse::<i64>().ok()? * i64::from(TURN / denominator);
    Some([angle, -angle].map(|angle| ROOTS[0][angle.rem_euclid(TURN.into()) as usize]))
}

/// A sum of terms ±n and ±e(k/n), and its conjugate.
fn sum(mut text: &str) -> Option<[Fp; 2]> {
    let mut total = [ROOTS[0][0].constant(0); 2];
    while !text.is_empty() {
        let (negative, rest) = (
            text.starts_with('-'),
            text.strip_prefix(['+', '-']).unwrap_or(text),
        );
        let term;
        (term, text) = match rest.strip_prefix("e(") {
            Some(rest) => rest
                .split_once(')')
                .and_then(|(angle, rest)| Some((root_of_unity(angle)?, rest)))?,
            None => {
                let (number, rest) = rest.split_at(rest.find(['+', '-']).unwrap_or(rest.len()));
                ([total[0].constant(number.parse().ok()?); 2], rest)
            }
        };
        total = [0, 1].map(|side| {
            if negative {
                total[side] - term[side]
            } else {
                total[side] + term[side]
            }
        });
    }
    Some(total)
}
