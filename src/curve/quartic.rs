//! The quartic f, and its pull-back along a parametrisation of the conic.

use crate::arith::quadratic::Quadratic;
use crate::notation::Sparse;
use rug::Integer;
use std::array::from_fn;

/// Three quadratics ψ_a(x), as `psi[a][power of x]`.
pub type Parametrisation<T> = [[T; 3]; 3];

/// The pairs of variables that make the monomials of degree 2.
const PAIRS: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];

/// Terms c · PAIRS\[i\] · PAIRS\[j\].
#[derive(Clone, Debug)]
pub struct Quartic(Vec<(usize, usize, Integer)>);

impl Quartic {
    /// f times a square that clears its denominators.
    pub fn new(f: &Sparse) -> Self {
        let scale = f.denominator().square();
        let term = |(exponents, _): ([u32; 4], _)| {
            let variables: Vec<_> = (0..3)
                .flat_map(|v| std::iter::repeat_n(v, exponents[v] as usize))
                .collect();
            let pair = |at: usize| {
                PAIRS
                    .iter()
                    .position(|&pair| pair == (variables[at], variables[at + 1]))
            };
            Some((pair(0)?, pair(2)?, f.scaled_coefficient(exponents, &scale)))
        };
        Self(f.terms().filter_map(term).collect())
    }

    /// f(ψ), in the ring that `embed` maps to and in which `add_product` adds ab to its first argument.
    pub fn pull_back<T>(
        &self,
        psi: &Parametrisation<T>,
        embed: impl Fn(&Integer) -> T,
        add_product: impl Fn(&mut T, &T, &T),
    ) -> [T; 9] {
        let convolve = |sum: &mut [T], a: &[T], b: &[T]| {
            for (i, a) in a.iter().enumerate() {
                sum[i..]
                    .iter_mut()
                    .zip(b)
                    .for_each(|(sum, b)| add_product(sum, a, b));
            }
        };
        let zero = |_| embed(&Integer::ZERO);
        let squares = PAIRS.map(|(a, b)| {
            let mut square: [T; 5] = from_fn(zero);
            convolve(&mut square, &psi[a], &psi[b]);
            square
        });
        let mut h = from_fn(zero);
        for (i, square) in squares.iter().enumerate() {
            let mut cofactor: [T; 5] = from_fn(zero);
            for (_, j, c) in self.0.iter().filter(|term| term.0 == i) {
                convolve(&mut cofactor, &[embed(c)], &squares[*j]);
            }
            convolve(&mut h, square, &cofactor);
        }
        h
    }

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
