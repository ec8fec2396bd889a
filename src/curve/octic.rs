//! Binary forms of degree 8 over Z: the right side of y² = h(x).

use crate::arith::field::{FieldElement, PrimeField};
use crate::arith::integers::{gcd_of, split_off};
use crate::arith::polynomial::Polynomial;
use crate::arith::quadratic::Quadratic;
use crate::error::Result;
use crate::notation::{Sparse, completed_square};
use rug::ops::Pow;
use rug::{Integer, Rational};
use std::array::from_fn;

/// Coefficients, constant first.
#[derive(Clone, Debug, PartialEq)]
pub struct Octic(pub [Integer; 9]);

impl Octic {
    /// 4r + q², times a square that clears its denominators.
    pub fn new(q: &Sparse, r: &Sparse) -> Result<Self> {
        let h = completed_square(q, r)?;
        let scale = h.denominator().square();
        Ok(Self(from_fn(|i| {
            h.scaled_coefficient([i as u32, 0, 0, 0], &scale)
        })))
    }

    pub fn is_singular(&self) -> bool {
        discriminant(&self.over_k(), &Integer::ZERO).is_zero()
    }

    pub fn over_k(&self) -> [Quadratic; 9] {
        self.0.each_ref().map(Quadratic::rational)
    }

    /// h(x + shift)
    pub fn translated(&self, shift: &Integer) -> Self {
        let mut h = self.0.clone();
        for done in 0..8 {
            for i in (done..8).rev() {
                let (low, high) = h.split_at_mut(i + 1);
                low[i] += &high[0] * shift;
            }
        }
        Self(h)
    }

    /// x⁸ h(1/x)
    pub fn reversed(&self) -> Self {
        Self(from_fn(|i| self.0[8 - i].clone()))
    }

    /// Divides by the largest power of p, and returns its exponent. None for the zero form.
    fn remove_powers_of(&mut self, p: u32) -> Option<u32> {
        let content = Some(gcd_of(&self.0)).filter(|content| *content != 0)?;
        let (_, exponent) = split_off(&content, &p.into());
        let power = Integer::from(p).pow(exponent);
        self.0.iter_mut().for_each(|c| c.div_exact_mut(&power));
        Some(exponent)
    }

    /// Lowers the power of p in the discriminant as far as changes of x can, and returns the
    /// exponent of the power of p that was divided out. None if that reaches `precision`.
    pub fn minimise_at(&mut self, p: u32, precision: u32) -> Option<u32> {
        let mut removed = self.remove_powers_of(p)?;
        while removed < precision {
            // x → px multiplies the discriminant by p^56, and each p taken out divides it by p^14.
            let Some(mut h) = self.around_cluster(p) else {
                return Some(removed);
            };
            h.0.iter_mut()
                .zip(0u32..)
                .for_each(|(c, i)| *c *= Integer::from(p).pow(i));
            match h.remove_powers_of(p)? {
                ..5 if removed + 5 <= precision => return Some(removed),
                ..5 => return None,
                more => (*self, removed) = (h, removed + more),
            }
        }
        None
    }

    /// The form with a root of multiplicity at least 5 modulo p moved to zero, if it has one.
    fn around_cluster(&self, p: u32) -> Option<Self> {
        let field = PrimeField::new(p);
        let mut h = Polynomial::new(field, self.0.iter().map(|c| field.of_big(c)));
        if h.degree() < 4 {
            return Some(self.reversed());
        }
        // A root of multiplicity 5 survives this, and for p > 8 no other does.
        for _ in 0..4 {
            h = h.gcd(&h.derivative());
        }
        let mut roots = match h.degree() {
            0 => 0..0,
            _ if p < 8 => 0..p,
            degree => {
                let root = (-h.at(degree as usize - 1) * field.of(degree.into()).inverse()).value();
                root..root + 1
            }
        };
        roots.find_map(|root| {
            Some(self.translated(&root.into()))
                .filter(|h| h.0[..5].iter().all(|c| c.is_divisible_u(p)))
        })
    }

    /// An equivalent form under GL₂(Z) with small coefficients, by descent. It stops when the gain
    /// is slight: unit steps would shrink x⁷ + c a little at a time, for c^(1/7) steps.
    pub fn reduced(mut self) -> Self {
        let size = |h: &Self| h.0.iter().map(|c| c.clone().square()).sum::<Integer>();
        loop {
            let neighbours = [self.clone(), self.reversed()].into_iter().flat_map(|h| {
                let top = if h.0[8] == 0 { 7 } else { 8 };
                // The mean of the roots takes a long run of unit steps at once.
                let mean = -Rational::from((&h.0[top - 1], Integer::from(&h.0[top] * top)))
                    .round()
                    .into_numer_denom()
                    .0;
                [mean, 1.into(), (-1).into()].map(|shift| h.translated(&shift))
            });
            match neighbours
                .min_by_key(size)
                .filter(|best| size(best) * 9u32 < size(&self) * 8u32)
            {
                Some(best) => self = best,
                None => return self,
            }
        }
    }
}

/// The discriminant of a binary octic over Z[√d], up to sign and a power of 2.
pub fn discriminant(h: &[Quadratic; 9], d: &Integer) -> Quadratic {
    // It is the resultant of the two partial derivatives: the determinant of their Bézout matrix.
    let a: [Quadratic; 8] = from_fn(|i| h[i + 1].scaled(&(i + 1).into()));
    let b: [Quadratic; 8] = from_fn(|i| h[i].scaled(&(8 - i).into()));
    let minus = |x: &Quadratic| x.scaled(Integer::NEG_ONE);
    let entry = |i: usize, j: usize| {
        let mut sum = Quadratic::default();
        for k in 0..=i.min(6 - j) {
            sum.add_product(&a[j + k + 1], &b[i - k], d);
            sum.add_product(&minus(&a[i - k]), &b[j + k + 1], d);
        }
        sum
    };
    let mut m: [[Quadratic; 7]; 7] = from_fn(|i| from_fn(|j| entry(i, j)));
    // Bareiss's elimination, in which every division is exact.
    let mut previous = Quadratic::rational(1);
    for k in 0..7 {
        let Some(pivot) = (k..7).find(|&i| !m[i][k].is_zero()) else {
            return Quadratic::default();
        };
        m.swap(k, pivot);
        let (conjugate, norm) = (previous.conjugate(), previous.norm(d));
        for (i, j) in (k + 1..7).flat_map(|i| (k + 1..7).map(move |j| (i, j))) {
            let (mut minor, mut quotient) = (Quadratic::default(), Quadratic::default());
            minor.add_product(&m[i][j], &m[k][k], d);
            minor.add_product(&minus(&m[i][k]), &m[k][j], d);
            quotient.add_product(&minor, &conjugate, d);
            m[i][j] = Quadratic(quotient.0.map(|part| part.div_exact(&norm)));
        }
        previous = m[k][k].clone();
    }
    previous
}
