//! Walking the grid of a family modulo small primes, with no big numbers.

use super::family::Family;
use super::parameter::Progression;
use crate::arith::field::{FieldElement, PrimeField};
use rug::Rational;

/// None if p divides the denominator.
pub fn residue(value: &Rational, field: PrimeField) -> Option<u32> {
    let numerator = field.of_big(value.numer());
    if value.is_integer() {
        return Some(numerator.value());
    }
    let denominator = field.of_big(value.denom());
    (!denominator.is_zero()).then(|| (numerator * denominator.inverse()).value())
}

/// Where one parameter is among its values.
struct Digit {
    /// The length of each of its progressions.
    lengths: Vec<u64>,
    progression: usize,
    offset: u64,
}

/// A point of a grid with fewer than 2^64 points. It counts like an odometer, the last parameter fastest.
pub struct Cursor(Vec<Digit>);

impl Cursor {
    pub fn new(family: &Family, mut number: u64) -> Self {
        let mut digits = Vec::new();
        for parameter in family.parameters.iter().rev() {
            let lengths: Vec<u64> = parameter
                .progressions
                .iter()
                .map(|values| values.count.to_u64_wrapping())
                .collect();
            let count: u64 = lengths.iter().sum();
            let mut offset = number % count;
            number /= count;
            let mut progression = 0;
            while offset >= lengths[progression] {
                offset -= lengths[progression];
                progression += 1;
            }
            digits.push(Digit {
                lengths,
                progression,
                offset,
            });
        }
        digits.reverse();
        Self(digits)
    }

    #[inline]
    pub fn advance(&mut self) {
        for digit in self.0.iter_mut().rev() {
            digit.offset += 1;
            if digit.offset < digit.lengths[digit.progression] {
                return;
            }
            digit.offset = 0;
            digit.progression += 1;
            if digit.progression < digit.lengths.len() {
                return;
            }
            digit.progression = 0;
        }
    }
}

/// A progression modulo p.
#[derive(Clone, Copy)]
struct Line {
    first: u64,
    step: u64,
}

/// The values of all parameters modulo one small prime.
pub struct ResiduesOfGrid {
    field: PrimeField,
    /// By parameter and progression. None where p divides a denominator.
    lines: Vec<Vec<Option<Line>>>,
}

impl ResiduesOfGrid {
    pub fn new(family: &Family, field: PrimeField) -> Self {
        let line = |values: &Progression| {
            Some(Line {
                first: residue(&values.first, field)?.into(),
                step: residue(&values.step, field)?.into(),
            })
        };
        let lines = family
            .parameters
            .iter()
            .map(|parameter| parameter.progressions.iter().map(line).collect());
        Self {
            field,
            lines: lines.collect(),
        }
    }

    /// Appends the residues at a point, and says whether each parameter has one.
    #[inline]
    pub fn write(&self, cursor: &Cursor, residues: &mut Vec<u32>) -> bool {
        for (lines, digit) in self.lines.iter().zip(&cursor.0) {
            let Some(Line { first, step }) = lines[digit.progression] else {
                return false;
            };
            // The step is below 2^8, and the offset below 2^44.
            residues.push(self.field.reduce(first + step * digit.offset).value());
        }
        true
    }
}
