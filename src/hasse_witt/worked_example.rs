//! Every number in the worked example of `docs/algorithm.md`, which come from PARI/GP, is what the code computes.

use super::half::{self, Period};
use super::recurrence::half_length;
use super::residues::{embedded, half_product};
use crate::arith::field::{FieldElement, Fp, PrimeField};
use crate::arith::lanes::Backend;
use crate::arith::linear::reversed_characteristic_polynomial;
use crate::curve::Curve;
use crate::lpoly::{LPolynomial, Options};

const PAGE: &str = include_str!("../../docs/algorithm.md");
const HEADING: &str = "## A worked example";

/// `name = numbers`, where the numbers may run on over further lines.
#[derive(Debug, PartialEq)]
struct Quantity {
    name: String,
    numbers: Vec<i64>,
}

impl Quantity {
    fn integers(name: &str, numbers: &[i64]) -> Self {
        Self {
            name: name.into(),
            numbers: numbers.into(),
        }
    }

    fn residues(name: &str, residues: &[Fp]) -> Self {
        let numbers: Vec<i64> = residues.iter().map(|x| x.value().into()).collect();
        Self::integers(name, &numbers)
    }
}

/// All that stands in the code blocks of the section, in order.
fn quantities_on_the_page() -> Vec<Quantity> {
    let (_, from_heading) = PAGE.split_once(HEADING).unwrap();
    let section = from_heading.split("\n## ").next().unwrap();
    let mut quantities = Vec::new();
    let mut is_in_block = false;
    for mut line in section.lines() {
        if line.starts_with("```") {
            is_in_block = !is_in_block;
        } else if is_in_block {
            if let Some((name, numbers)) = line.split_once('=') {
                quantities.push(Quantity::integers(name.trim(), &[]));
                line = numbers;
            }
            let numbers = line
                .split_whitespace()
                .map(|word| word.parse::<i64>().unwrap());
            quantities.last_mut().unwrap().numbers.extend(numbers);
        }
    }
    quantities
}

/// How many polynomials with these residues satisfy the Weil bounds, by trying a box that holds them all.
fn count_candidates(p: u32, [a1, a2, a3]: [Fp; 3]) -> i64 {
    let q = i64::from(p);
    let root = q.isqrt() + 1;
    let lifts = |residue: Fp, bound: i64| {
        (-bound..=bound).filter(move |a| a.rem_euclid(q) == i64::from(residue.value()))
    };
    let mut count = 0;
    for a1 in lifts(a1, 6 * root) {
        for a2 in lifts(a2, 15 * q) {
            for a3 in lifts(a3, 20 * q * root) {
                count += i64::from(LPolynomial::new(p, [a1, a2, a3]).is_ok());
            }
        }
    }
    count
}

fn quantities_by_the_code(p: u32, coefficients: [i64; 9]) -> Vec<Quantity> {
    let n = half_length(p);
    let h = coefficients.map(|c| PrimeField::new(p).of(c));
    let product = embedded(&half_product(Backend::default(), &h), |[a, _]| a);
    let y = Period::new(&h, &product).four_windows().unwrap();
    let d = half::series_coefficients(&y).unwrap();
    let w = half::hasse_witt(&h, &product).unwrap();
    let residues = reversed_characteristic_polynomial(&w);

    let curve = Curve::from_coefficients(&coefficients, &[]).unwrap();
    let lifted = curve.l_polynomial(p, &Options::default()).unwrap().unwrap();
    vec![
        Quantity::integers("h_0 … h_8", &coefficients),
        Quantity::integers("p", &[p.into()]),
        Quantity::integers("n", &[n as i64]),
        Quantity::residues("P", product.as_flattened()),
        Quantity::residues("u_0", &[h[0].pow(n)]),
        Quantity::residues("y_1", &y[0]),
        Quantity::residues("y_2", &y[1]),
        Quantity::residues("y_3", &y[2]),
        Quantity::residues("y_4", &y[3]),
        Quantity::residues("d_1 d_2 d_3", &d),
        Quantity::residues("W", w.as_flattened()),
        Quantity::residues("a1 a2 a3 mod p", &residues),
        Quantity::integers("candidates", &[count_candidates(p, residues)]),
        Quantity::integers("a1 a2 a3", &lifted.coefficients()),
        Quantity::integers("L_p(1)", &[lifted.jacobian_order() as i64]),
    ]
}

#[test]
fn the_numbers_on_the_page_are_those_of_the_code() {
    let page = quantities_on_the_page();
    // The first two are the input.
    let h = page[0].numbers[..].try_into().unwrap();
    let p = page[1].numbers[0] as u32;
    assert_eq!(page, quantities_by_the_code(p, h));
}
