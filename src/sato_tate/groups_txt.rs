//! Reads `groups.txt`, which explains its own notation.

use super::element::Element;
use super::identity::{IdentityFactor, parse_factors};
use super::roots_of_unity::{TURN, matrix_roots};
use crate::arith::field::{FieldElement, Fp};
use std::collections::HashMap;
use std::sync::LazyLock;

pub static DEFINITIONS: LazyLock<Vec<Definition>> =
    LazyLock::new(|| read(include_str!("groups.txt")).expect("the tests read groups.txt"));

/// One line that defines a group.
pub struct Definition {
    pub label: &'static str,
    pub name: &'static str,
    /// The identity component as it is written, and its factors.
    pub identity: &'static str,
    pub factors: Vec<IdentityFactor>,
    /// With the identity component, these generate the group.
    pub generators: Vec<Element>,
}

fn read(text: &'static str) -> Result<Vec<Definition>, String> {
    let mut reader = Reader::default();
    for line in text.lines() {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        reader
            .read_line(line)
            .ok_or_else(|| format!("cannot read {line:?}"))?;
    }
    Ok(reader.definitions)
}

/// What the lines so far have said. Its methods give None for text that they cannot read.
#[derive(Default)]
struct Reader {
    /// The element, or the list of generators, that each name stands for.
    names: HashMap<&'static str, Vec<Element>>,
    identity: &'static str,
    definitions: Vec<Definition>,
}

impl Reader {
    fn read_line(&mut self, line: &'static str) -> Option<()> {
        if let Some(product) = line.strip_prefix("identity ") {
            self.identity = product;
            return Some(());
        }
        let (head, words) = line.split_once('=')?;
        let mut generators = Vec::new();
        for word in words.split_whitespace() {
            generators.extend(self.word(word)?);
        }
        let head: Vec<_> = head.split_whitespace().collect();
        let name = match head[..] {
            [name] => name,
            [label, name] => {
                self.definitions.push(Definition {
                    label,
                    name,
                    identity: self.identity,
                    factors: parse_factors(self.identity)?,
                    generators: generators.clone(),
                });
                name
            }
            _ => return None,
        };
        self.names.insert(name, generators);
        Some(())
    }

    /// An earlier name, or a product such as `a*c4`.
    fn word(&self, text: &str) -> Option<Vec<Element>> {
        if let Some(elements) = self.names.get(text) {
            return Some(elements.clone());
        }
        let mut product = Element::identity();
        for factor in text.split('*') {
            product = product.times(&self.element(factor)?);
        }
        Some(vec![product])
    }

    /// The name of a single element, or `turn(…)`, `matrix(…)` or `conj(…)`.
    fn element(&self, text: &str) -> Option<Element> {
        if let Some([only]) = self.names.get(text).map(Vec::as_slice) {
            return Some(*only);
        }
        let (function, arguments) = text.strip_suffix(')')?.split_once('(')?;
        match function {
            "turn" => diagonal(arguments),
            "matrix" => matrix(arguments),
            "conj" => conjugation(arguments),
            _ => None,
        }
    }
}

/// `0,1/4,-1/4`: the angles on the diagonal.
fn diagonal(angles: &str) -> Option<Element> {
    let mut element = Element::identity();
    for (i, angle) in angles.split(',').enumerate() {
        set_entry(&mut element, i, i, Cyclotomic::root_of_unity(angle)?)?;
    }
    Some(element)
}

/// `1,0,0;0,0,1;0,1,0`: three rows, and perhaps a fourth part that divides them all.
fn matrix(text: &str) -> Option<Element> {
    let divisor = Cyclotomic::sum(text.split(';').nth(3).unwrap_or("1"))?;
    let mut element = Element::identity();
    for (i, row) in text.split(';').take(3).enumerate() {
        for (j, entry) in row.split(',').enumerate() {
            let entry = Cyclotomic::sum(entry)?.divided_by(divisor);
            set_entry(&mut element, i, j, entry)?;
        }
    }
    Some(element)
}

/// `2,3`: the planes to conjugate, numbered from 1.
fn conjugation(planes: &str) -> Option<Element> {
    let mut element = Element::identity();
    for plane in planes.split(',') {
        let number: usize = plane.parse().ok()?;
        let index = number.checked_sub(1)?;
        *element.conjugates.get_mut(index)? = true;
    }
    Some(element)
}

fn set_entry(element: &mut Element, i: usize, j: usize, entry: Cyclotomic) -> Option<()> {
    if i >= 3 || j >= 3 {
        return None;
    }
    element.matrix[i][j] = entry.value;
    element.conjugate_matrix[i][j] = entry.conjugate;
    Some(())
}

/// The residues of a cyclotomic number and of its complex conjugate.
#[derive(Clone, Copy)]
struct Cyclotomic {
    value: Fp,
    conjugate: Fp,
}

impl Cyclotomic {
    fn integer(n: i64) -> Self {
        let value = matrix_roots().field.of(n);
        Self {
            value,
            conjugate: value,
        }
    }

    /// exp(2πi · fraction).
    fn root_of_unity(fraction: &str) -> Option<Self> {
        let (numerator, denominator) = fraction.split_once('/').unwrap_or((fraction, "1"));
        let numerator: i64 = numerator.parse().ok()?;
        let denominator: u32 = denominator.parse().ok()?;
        if !TURN.is_multiple_of(denominator) {
            return None;
        }
        let angle = numerator * i64::from(TURN / denominator);
        Some(Self {
            value: matrix_roots().exp(angle),
            conjugate: matrix_roots().exp(-angle),
        })
    }

    /// A sum of terms ±n and ±e(k/n).
    fn sum(mut text: &str) -> Option<Self> {
        let field = matrix_roots().field;
        let mut total = Self::integer(0);
        while !text.is_empty() {
            let sign = field.of(if text.starts_with('-') { -1 } else { 1 });
            let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
            let (term, rest) = Self::first_term(unsigned)?;
            total.value = total.value + sign * term.value;
            total.conjugate = total.conjugate + sign * term.conjugate;
            text = rest;
        }
        Some(total)
    }

    /// The n or e(k/n) that starts the text, and the text after it.
    fn first_term(text: &str) -> Option<(Self, &str)> {
        if let Some(inside) = text.strip_prefix("e(") {
            let (fraction, rest) = inside.split_once(')')?;
            return Some((Self::root_of_unity(fraction)?, rest));
        }
        let end = text.find(['+', '-']).unwrap_or(text.len());
        let (digits, rest) = text.split_at(end);
        Some((Self::integer(digits.parse().ok()?), rest))
    }

    fn divided_by(self, divisor: Self) -> Self {
        Self {
            value: self.value * divisor.value.inverse(),
            conjugate: self.conjugate * divisor.conjugate.inverse(),
        }
    }
}
