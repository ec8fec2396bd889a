//! The quartic f, and its pull-back along a parametrisation of the conic.

use super::parametrisation::Parametrisation;
use crate::arith::quadratic::Quadratic;
use crate::notation::Sparse;
use rug::Integer;
use std::array::from_fn;
use std::iter::repeat_n;

/// The monomials X², XY, XZ, Y², YZ, Z², each as its two variables.
const QUADRATIC_MONOMIALS: [[usize; 2]; 6] = [[0, 0], [0, 1], [0, 2], [1, 1], [1, 2], [2, 2]];

/// f as a quadratic form in the monomials of degree 2, so that its terms share their products.
#[derive(Clone, Debug)]
pub struct Quartic {
    terms: Vec<Term>,
}

/// A coefficient times two of the [`QUADRATIC_MONOMIALS`], given by their indices.
#[derive(Clone, Debug)]
struct Term {
    left: usize,
    right: usize,
    coefficient: Integer,
}

impl Term {
    fn new(exponents: [u32; 4], coefficient: Integer) -> Option<Self> {
        // X²YZ is [0, 0, 1, 2], which is cut into X² and YZ.
        let variables: Vec<usize> = (0..3)
            .flat_map(|variable| repeat_n(variable, exponents[variable] as usize))
            .collect();
        let index_of = |pair: &[usize]| QUADRATIC_MONOMIALS.iter().position(|m| m == pair);
        Some(Self {
            left: index_of(&variables[..2])?,
            right: index_of(&variables[2..4])?,
            coefficient,
        })
    }
}

impl Quartic {
    /// f times a square that clears its denominators.
    pub fn new(f: &Sparse) -> Self {
        let scale = f.denominator().square();
        let terms = f
            .terms()
            .filter_map(|(exponents, _)| {
                Term::new(exponents, f.scaled_coefficient(exponents, &scale))
            })
            .collect();
        Self { terms }
    }

    /// f(ψ) over any ring. `embed` maps Z to it, and `add_product(sum, a, b)` adds ab to `sum`.
    pub fn pull_back<T>(
        &self,
        psi: &Parametrisation<T>,
        embed: impl Fn(&Integer) -> T,
        add_product: impl Fn(&mut T, &T, &T),
    ) -> [T; 9] {
        let add_polynomial_product = |sum: &mut [T], a: &[T], b: &[T]| {
            for (i, a_i) in a.iter().enumerate() {
                for (target, b_j) in sum[i..].iter_mut().zip(b) {
                    add_product(target, a_i, b_j);
                }
            }
        };
        let zero = |_| embed(&Integer::ZERO);

        let monomials = QUADRATIC_MONOMIALS.map(|[a, b]| {
            let mut product: [T; 5] = from_fn(zero);
            add_polynomial_product(&mut product, &psi[a], &psi[b]);
            product
        });
        // The terms with the same left monomial are summed before they are multiplied by it.
        let mut h = from_fn(zero);
        for (left, monomial) in monomials.iter().enumerate() {
            let mut cofactor: [T; 5] = from_fn(zero);
            for term in self.terms.iter().filter(|term| term.left == left) {
                let coefficient = [embed(&term.coefficient)];
                add_polynomial_product(&mut cofactor, &coefficient, &monomials[term.right]);
            }
            add_polynomial_product(&mut h, monomial, &cofactor);
        }
        h
    }

    /// f(ψ) over Z[√d].
    pub fn pull_back_exactly(
        &self,
        psi: &Parametrisation<Quadratic>,
        d: &Integer,
    ) -> [Quadratic; 9] {
        self.pull_back(
            psi,
            |c| Quadratic::rational(c),
            |sum, a, b| sum.add_product(a, b, d),
        )
    }
}
