//! The conic g = 0 as a quadratic form on a lattice, and small models of it.
//!
//! Minimising lowers the determinant by passing to sublattices, and reducing then finds a short
//! basis. See "A model over K" in docs/algorithm.md.

use super::vector::{Vector, cross, dot, nearest_quotient, vector};
use crate::arith::integers::{make_primitive, sqrt_mod};
use crate::error::{Error, Result};
use crate::notation::Sparse;
use rug::Integer;
use std::array::from_fn;

/// A quadratic form on a lattice in Z³, with the basis e₀, e₁, e₂.
///
/// Points and lines are written in that basis unless a method says otherwise.
#[derive(Clone, Debug)]
pub struct Conic {
    /// The symmetric matrix of a multiple of g on the basis. Its entries have no common factor.
    pub gram: [Vector; 3],
    /// In the coordinates X, Y, Z.
    basis: [Vector; 3],
}

impl Conic {
    pub fn new(g: &Sparse) -> Result<Self> {
        let scale = g.denominator();
        // This is the matrix of 2g, whose entries off the diagonal are integers.
        let entry = |i: usize, j: usize| {
            let mut exponents = [0; 4];
            exponents[i] += 1;
            exponents[j] += 1;
            let coefficient = g.scaled_coefficient(exponents, &scale);
            if i == j { coefficient * 2 } else { coefficient }
        };
        let mut conic = Self {
            gram: from_fn(|i| from_fn(|j| entry(i, j))),
            basis: [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(vector),
        };
        make_primitive(conic.gram.as_flattened_mut());
        if conic.determinant() == 0 {
            return Err(Error::Singular(
                "degenerate conic: g is a product of two linear forms".into(),
            ));
        }
        Ok(conic)
    }

    pub fn determinant(&self) -> Integer {
        dot(&self.gram[0], &cross(&self.gram[1], &self.gram[2]))
    }

    /// The leading principal minors, of sizes 1, 2 and 3.
    pub fn leading_minors(&self) -> [Integer; 3] {
        let [_, _, second] = cross(&self.gram[0], &self.gram[1]);
        [self.gram[0][0].clone(), second, self.determinant()]
    }

    /// The Gram matrix times v: the polar line of the point v.
    pub fn polar(&self, v: &Vector) -> Vector {
        self.gram.each_ref().map(|row| dot(row, v))
    }

    /// The bilinear form B(u, v).
    pub fn pairing(&self, u: &Vector, v: &Vector) -> Integer {
        dot(u, &self.polar(v))
    }

    /// The quadratic form B(v, v).
    pub fn value(&self, v: &Vector) -> Integer {
        self.pairing(v, v)
    }

    /// A point in the coordinates X, Y, Z.
    pub fn in_original_coordinates(&self, v: &Vector) -> Vector {
        from_fn(|axis| {
            let column = from_fn(|i| self.basis[i][axis].clone());
            dot(v, &column)
        })
    }

    /// e_i += c · e_j
    fn shear(&mut self, i: usize, j: usize, c: &Integer) {
        for rows in [&mut self.gram, &mut self.basis] {
            let row_j = rows[j].clone();
            for (entry, other) in rows[i].iter_mut().zip(&row_j) {
                *entry += other * c;
            }
        }
        for row in &mut self.gram {
            let step = Integer::from(&row[j] * c);
            row[i] += step;
        }
    }

    /// Exchanges e_i and e_j.
    fn swap(&mut self, i: usize, j: usize) {
        self.basis.swap(i, j);
        self.gram.swap(i, j);
        for row in &mut self.gram {
            row.swap(i, j);
        }
    }

    /// Passes to the sublattice with e_i times c, for each i listed, and divides out the content.
    fn scale_basis(&mut self, indices: &[usize], c: &Integer) {
        for &i in indices {
            for entry in self.basis[i].iter_mut().chain(&mut self.gram[i]) {
                *entry *= c;
            }
            for row in &mut self.gram {
                row[i] *= c;
            }
        }
        make_primitive(self.gram.as_flattened_mut());
    }

    /// The row and column of a unit modulo p, both at least `start`. The diagonal is preferred.
    fn find_unit(&self, start: usize, p: &Integer) -> Option<(usize, usize)> {
        [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)]
            .into_iter()
            .find(|&(i, j)| i >= start && !self.gram[i][j].is_divisible(p))
    }

    /// Makes the form diagonal modulo p, units first, and returns its rank there. At p = 2 a part
    /// with only even values on the diagonal cannot be made so. It is left, and 3 is returned.
    fn diagonalise(&mut self, p: &Integer) -> usize {
        for rank in 0..3 {
            let Some((i, j)) = self.find_unit(rank, p) else {
                return rank;
            };
            if i != j {
                // This puts twice the unit on the diagonal.
                self.shear(i, j, &1.into());
            }
            self.swap(rank, i);
            let Ok(inverse) = self.gram[rank][rank].clone().invert(p) else {
                return 3;
            };
            for k in rank + 1..3 {
                let multiplier = -Integer::from(&inverse * &self.gram[k][rank]) % p;
                self.shear(k, rank, &multiplier);
            }
        }
        3
    }

    /// For a form that is diagonal of rank 2 modulo p, a c such that it vanishes on e₀ + c·e₁.
    fn isotropic_slope(&self, p: &Integer) -> Option<Integer> {
        if *p == 2 {
            return Some(1.into());
        }
        let inverse = self.gram[1][1].clone().invert(p).unwrap_or_default();
        let square = -inverse * &self.gram[0][0];
        sqrt_mod(&square, p)
    }

    /// Lowers the power of the prime p in the determinant. For odd p what remains is p⁰ if the
    /// conic has a p-adic point, and p¹ if not.
    ///
    /// Each step passes to a sublattice on which the form is divisible by p or p², and divides.
    pub fn minimise_at(&mut self, p: &Integer) {
        let p_squared = p.clone().square();
        while self.determinant().is_divisible(p) {
            match self.diagonalise(p) {
                1 => self.scale_basis(&[0], p),
                2 if self.gram[2][2].is_divisible(&p_squared) => self.scale_basis(&[0, 1], p),
                2 => {
                    let Some(slope) = self.isotropic_slope(p) else {
                        return;
                    };
                    self.shear(0, 1, &slope);
                    self.scale_basis(&[1], p);
                }
                _ => return,
            }
        }
    }

    /// Makes the form diagonal, with no entry divisible by 4. Minimising does not always reach that at 2.
    /// The leading minors must not be zero.
    pub fn diagonalise_at_two(&mut self) {
        for (i, j) in [(0, 1), (0, 2), (1, 2)] {
            self.scale_basis(&[j], &self.gram[i][i].clone());
            let multiplier = -Integer::from(&self.gram[i][j] / &self.gram[i][i]);
            self.shear(j, i, &multiplier);
        }
        let twos = from_fn::<_, 3, _>(|i| self.gram[i][i].find_one(0).unwrap_or(0));
        let most = twos.into_iter().max().unwrap_or(0);
        for (i, own) in twos.into_iter().enumerate() {
            self.scale_basis(&[i], &(Integer::from(1) << ((most - own) / 2)));
        }
    }

    /// LLL reduction, with absolute values so that indefinite forms reduce too.
    /// It stops early on meeting a rational point, and returns that.
    pub fn reduce(&mut self) -> Option<Vector> {
        loop {
            let [m1, m2, _] = self.leading_minors();
            if m1 == 0 {
                return Some(vector([1, 0, 0]));
            }
            if m2 == 0 {
                return Some([-self.gram[0][1].clone(), m1, Integer::new()]);
            }

            // Size reduction. Each Gram–Schmidt coefficient is a quotient of two minors.
            let mu_10 = nearest_quotient(&self.gram[0][1], &m1);
            self.shear(1, 0, &-mu_10);
            let [_, mixed_minor, _] = cross(&self.gram[1], &self.gram[0]);
            let mu_21 = nearest_quotient(&mixed_minor, &m2);
            self.shear(2, 1, &-mu_21);
            let mu_20 = nearest_quotient(&self.gram[0][2], &m1);
            self.shear(2, 0, &-mu_20);

            // Exchange two neighbours if that makes a leading minor smaller.
            let m1_if_swapped = self.gram[1][1].clone();
            let m2_if_swapped =
                Integer::from(&m1 * &self.gram[2][2]) - self.gram[0][2].clone().square();
            if m1_if_swapped.abs() < m1.abs() {
                self.swap(0, 1);
            } else if m2_if_swapped.abs() < m2.abs() {
                self.swap(1, 2);
            } else {
                return None;
            }
        }
    }
}
