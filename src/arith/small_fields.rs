//! Small defining polynomials for quadratic, real cubic and cyclic quartic fields.
//!
//! They need factors, which are sought with bounded effort. Where some are missed the polynomial is
//! larger, but its field is the same.

use super::integer_polynomial::{cubic_discriminant, translate};
use super::integers::{prime_divisors, sqrt_mod, squarefree_part};
use rug::Integer;
use rug::ops::DivRounding;

/// The discriminant of Q(√d), for a squarefree d.
pub fn quadratic_discriminant(d: &Integer) -> Integer {
    if d.mod_u(4) == 1 {
        d.clone()
    } else {
        d.clone() * 4
    }
}

/// The usual polynomial of the quadratic field with this discriminant.
pub fn quadratic_polynomial(discriminant: &Integer) -> Vec<Integer> {
    let trace = Integer::from(discriminant.mod_u(2));
    let norm = Integer::from(&trace - discriminant) / 4;
    vec![norm, -trace, Integer::from(1)]
}

/// The solution of x² + ky² = q, for a prime q, by Cornacchia's algorithm.
pub fn cornacchia(k: u32, q: &Integer) -> Option<[Integer; 2]> {
    let mut previous = q.clone();
    let mut x = if *q == 2 {
        Integer::from(1)
    } else {
        sqrt_mod(&(q.clone() - k), q)?
    };
    while x.clone().square() > *q {
        let remainder = previous % &x;
        previous = std::mem::replace(&mut x, remainder);
    }
    let (y_squared, remainder) = (q - x.clone().square()).div_rem(k.into());
    (remainder == 0 && y_squared.is_perfect_square()).then(|| [x, y_squared.sqrt()])
}

/// The cyclic quartic fields over Q(√d) are the Q(√(a(d + b√d))), where d = b² + c². One b serves for all.
pub struct CyclicQuartics {
    pub d: Integer,
    pub b: Integer,
}

impl CyclicQuartics {
    /// None unless the squarefree d is found to be a sum of two squares.
    pub fn over(d: &Integer) -> Option<Self> {
        let divisors = prime_divisors(d);
        if *d < 0 || !divisors.complete {
            return None;
        }
        // b + ci is a product of Gaussian primes.
        let mut b = Integer::from(1);
        let mut c = Integer::new();
        for q in &divisors.primes {
            let [x, y] = cornacchia(1, q)?;
            let real_part = Integer::from(&b * &x) - &c * &y;
            c = b * y + c * x;
            b = real_part;
        }
        Some(Self {
            d: d.clone(),
            b: if c.is_even() { c.abs() } else { b.abs() },
        })
    }

    /// c²d, the norm of d + b√d.
    pub fn norm(&self) -> Integer {
        (&self.d - self.b.clone().square()) * &self.d
    }

    /// The polynomial of √(a(d + b√d)). The numbers a and ad give one field, and the smaller is taken.
    pub fn polynomial(&self, a: &Integer) -> Vec<Integer> {
        let other = squarefree_part(&Integer::from(a * &self.d));
        let a = std::cmp::min_by(squarefree_part(a), other, Integer::cmp_abs);
        let constant = a.clone().square() * self.norm();
        let middle = a * &self.d * -2;
        vec![constant, Integer::new(), middle, Integer::new(), 1.into()]
    }
}

/// A binary cubic form, with the coefficient of y³ first. It stands for an order in a cubic field,
/// by the correspondence of Delone and Faddeev. See Belabas, "A fast algorithm to compute cubic fields".
#[derive(Clone)]
struct CubicForm([Integer; 4]);

/// A positive definite quadratic covariant px² + qxy + ry², if the roots are real.
struct Hessian {
    p: Integer,
    q: Integer,
    r: Integer,
}

/// After reduction, the least value of the form is sought at (k, 1) and (1, k), for |k| up to this.
const SEARCH_RADIUS: i32 = 3;

impl CubicForm {
    fn translated(&self, shift: &Integer) -> Self {
        let mut coefficients = self.0.clone();
        translate(&mut coefficients, shift);
        Self(coefficients)
    }

    fn reversed(&self) -> Self {
        let mut coefficients = self.0.clone();
        coefficients.reverse();
        Self(coefficients)
    }

    fn hessian(&self) -> Hessian {
        let [d, c, b, a] = &self.0;
        Hessian {
            p: b.clone().square() - a.clone() * c * 3,
            q: b.clone() * c - a.clone() * d * 9,
            r: c.clone().square() - b.clone() * d * 3,
        }
    }

    /// Numbers among which is the multiple root modulo a prime of the discriminant, unless that is ∞.
    fn multiple_root_candidates(&self, prime: &Integer) -> Vec<Integer> {
        if *prime <= 3 {
            return (0..3).map(Integer::from).collect();
        }
        let quotient = |x: &Integer, y: Integer| y.invert(prime).ok().map(|inverse| -inverse * x);
        let Hessian { p, q, .. } = self.hessian();
        let [_, _, b, a] = &self.0;
        let double_root = quotient(&q, p * 2);
        let triple_root = quotient(b, a.clone() * 3);
        double_root.or(triple_root).into_iter().collect()
    }

    /// The form of an order that contains this one with index a power of the prime, if there is one.
    fn enlarged_at(&self, prime: &Integer) -> Option<Self> {
        if self.0.iter().all(|c| c.is_divisible(prime)) {
            return Some(Self(self.0.clone().map(|c| c / prime)));
        }
        let square = prime.clone().square();
        let roots = self.multiple_root_candidates(prime);
        let centred = roots.iter().map(|root| self.translated(root));
        let Self([d, c, b, a]) = centred
            .chain([self.reversed()])
            .find(|Self([d, c, ..])| d.is_divisible(&square) && c.is_divisible(prime))?;
        Some(Self([d / square, c / prime, b, a * prime]))
    }

    /// By Gauss's reduction of the Hessian.
    fn reduced(mut self) -> Self {
        loop {
            let Hessian { p, q, .. } = self.hessian();
            self = self.translated(&(&p - q).div_floor(p * 2u32));
            let Hessian { p, r, .. } = self.hessian();
            if p <= r {
                return self;
            }
            self = self.reversed();
        }
    }

    /// The monic polynomial of a times a root, moved so that its trace is 0 or 1.
    fn monic(&self) -> Vec<Integer> {
        let [d, c, b, a] = self.0.clone();
        let shift = -Integer::from(&b + 1u32).div_floor(3u32);
        let scaled = Self([d * &a * &a, c * a, b, 1.into()]);
        let Self([mut d, c, mut b, a]) = scaled.translated(&shift);
        if b > 0 || b == 0 && d > 0 {
            b = -b;
            d = -d;
        }
        vec![d, c, b, a]
    }
}

/// A small polynomial for the field of a monic irreducible cubic with three real roots.
pub fn small_cubic(cubic: &[Integer; 4]) -> Vec<Integer> {
    let mut form = CubicForm(cubic.clone());
    for prime in prime_divisors(&cubic_discriminant(cubic)).primes {
        while let Some(larger) = form.enlarged_at(&prime) {
            form = larger;
        }
    }
    let form = form.reduced();
    let mut polynomials = Vec::new();
    for k in -SEARCH_RADIUS..=SEARCH_RADIUS {
        for start in [form.clone(), form.reversed()] {
            polynomials.push(start.translated(&k.into()).reversed().monic());
        }
    }
    // The coefficient of x measures the sum of the squares of the roots.
    let size = |f: &Vec<Integer>| (f[1].clone().abs(), f[0].clone().abs());
    polynomials.into_iter().min_by_key(size).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected polynomials are those of PARI's `polredabs`.
    #[test]
    fn cubics_shrink_to_the_usual_polynomials() {
        for (large, small) in [
            ([-8, -12, 0, 1], [-1, -3, 0, 1]),
            ([-7, -21, 0, 1], [1, -2, -1, 1]),
            ([13, -16, 1, 1], [1, -2, -1, 1]),
            (
                [-1_000_009_000_027_000_027i64, -4_000_024_000_036, 0, 1],
                [-1, -4, 0, 1],
            ),
        ] {
            assert_eq!(small_cubic(&large.map(Integer::from)), small, "{large:?}");
        }
    }

    #[test]
    fn the_fifth_roots_of_unity_are_a_cyclic_quartic() {
        let over_five = CyclicQuartics::over(&5.into()).unwrap();
        assert_eq!(over_five.polynomial(&(-45).into()), [5, 0, 10, 0, 1]);
        assert!(CyclicQuartics::over(&21.into()).is_none());
    }
}
