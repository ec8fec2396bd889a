//! The L-polynomial 1 + a1 T + a2 T² + p a1 T³ + p² T⁴ of y² = h(x) of genus 2 over F_p.
//!
//! The Hasse–Witt matrix of the nodal curve y² = (x − x₀)² h(x) of genus 3 gives it modulo p. That
//! leaves at most five values of a2, and the group law tells them apart.

use super::component::character_sum;
use crate::arith::field::{FieldElement, Fp, Fp2};
use crate::arith::lanes::Backend;
use crate::arith::polynomial::{Polynomial, evaluate, translate};
use crate::curve::Reduction;
use crate::error::{Error, Result};
use crate::hasse_witt::{self, Congruence};

/// Up to here points are counted. Beyond, |a1| ≤ 4√p is less than p/2, and so its residue fixes it.
const ALWAYS_COUNTED: u32 = 64;
/// Two values of a2 can both kill the Jacobian and its twist only for p below this.
const SOMETIMES_COUNTED: u32 = 300;
/// Each class that is tried is likely to settle it.
const ATTEMPTS: usize = 64;

/// A divisor class in Mumford's form: u is monic of degree 0 or 2, and divides h − v².
#[derive(Clone)]
struct Class {
    u: Polynomial,
    v: Polynomial,
}

/// y² = h(x) for a sextic whose leading coefficient is no square. With no rational point at infinity,
/// each class has one reduced form, and Cantor's algorithm applies as it stands.
struct Jacobian {
    h: Polynomial,
}

impl Jacobian {
    /// Moves to infinity an x at which h is no square. None if there is no such x.
    fn of(sextic: &[Fp]) -> Option<Self> {
        let field = sextic[0].field();
        let x = field
            .elements()
            .find(|&x| evaluate(sextic, x).character() < 0)?;
        let mut moved = sextic.to_vec();
        translate(&mut moved, x);
        moved.reverse();
        Some(Self {
            h: Polynomial::new(field, moved),
        })
    }

    fn zero(&self) -> Class {
        let field = self.h.at(0).field();
        Class {
            u: Polynomial::constant(field.of(1)),
            v: Polynomial::constant(field.of(0)),
        }
    }

    fn add(&self, a: &Class, b: &Class) -> Class {
        let [d1, e1, e2] = a.u.extended_gcd(&b.u);
        let [d, c1, c2] = d1.extended_gcd(&(&a.v + &b.v));
        let (mut u, _) = (&a.u * &b.u).divide(&(&d * &d));
        let crossed = &(&(&e1 * &a.u) * &b.v) + &(&(&e2 * &b.u) * &a.v);
        let numerator = &(&c1 * &crossed) + &(&c2 * &(&(&a.v * &b.v) + &self.h));
        let mut v = numerator.divide(&d).0.modulo(&u);
        if u.degree() > 2 {
            u = (&self.h - &(&v * &v)).divide(&u).0.monic();
            v = v.scaled(self.h.at(0).constant(-1)).modulo(&u);
        }
        Class { u, v }
    }

    fn is_killed(&self, class: &Class, n: u128) -> bool {
        let mut sum = self.zero();
        for bit in (0..u128::BITS - n.leading_zeros()).rev() {
            sum = self.add(&sum, &sum);
            if n >> bit & 1 == 1 {
                sum = self.add(&sum, class);
            }
        }
        sum.u.degree() == 0
    }

    /// The class of two random points. None if the x that were drawn have none.
    fn random_class(&self, rng: &mut fastrand::Rng) -> Option<Class> {
        let field = self.h.at(0).field();
        let mut point = || {
            let abscissas = std::iter::repeat_with(|| field.random(rng));
            abscissas
                .take(ATTEMPTS)
                .find_map(|x| Some([x, self.h.value(x).sqrt()?]))
        };
        let [x1, y1] = point()?;
        let [x2, y2] = point().filter(|[x2, _]| *x2 != x1)?;
        let slope = (y2 - y1) * (x2 - x1).inverse();
        Some(Class {
            u: Polynomial::new(field, [x1 * x2, -x1 - x2, field.of(1)]),
            v: Polynomial::new(field, [y1 - slope * x1, slope]),
        })
    }
}

/// By Newton's identities, from the points over F_p and F_p².
pub fn by_counting(sextic: &[Fp]) -> [i64; 2] {
    let field = sextic[0].field();
    let d = field.non_square();
    let over_fp2: Vec<Fp2> = sextic
        .iter()
        .map(|&c| Fp2::new(c, field.of(0), d))
        .collect();
    let a1 = character_sum(sextic);
    [a1, (character_sum(&over_fp2) + a1 * a1) / 2]
}

/// a1 and a2 modulo p.
fn residues(backend: Backend, sextic: &[Fp]) -> Result<Option<[Fp; 2]>> {
    let field = sextic[0].field();
    let Some(x0) = field.elements().find(|&x| !evaluate(sextic, x).is_zero()) else {
        return Ok(None);
    };
    let node = Polynomial::new(field, [x0 * x0, -x0 - x0, field.of(1)]);
    let nodal = &node * &Polynomial::new(field, sextic.iter().copied());
    let curve = Reduction(std::array::from_fn(|i| nodal.at(i)));
    let Congruence::Residues([b1, b2, b3]) = hasse_witt::at_one_prime(backend, &curve)? else {
        return Ok(None);
    };
    // The node multiplies the polynomial by 1 − χ(h(x₀))T. The last coefficient is a check.
    let sign = field.of(evaluate(sextic, x0).character());
    let a1 = b1 + sign;
    let a2 = b2 + sign * a1;
    Ok((b3 + sign * a2).is_zero().then_some([a1, a2]))
}

/// The values of a2 that random classes of the Jacobian and of its twist do not rule out.
fn surviving(sextic: &[Fp], a1: i64, mut candidates: Vec<i64>) -> Vec<i64> {
    let field = sextic[0].field();
    let p = i128::from(field.p());
    let twisted: Vec<Fp> = sextic.iter().map(|&c| c * field.non_square()).collect();
    let groups = [(1, Jacobian::of(sextic)), (-1, Jacobian::of(&twisted))];
    let mut rng = fastrand::Rng::with_seed(field.p().into());
    for (sign, group) in groups.iter().cycle().take(ATTEMPTS) {
        let Some((group, class)) = group
            .as_ref()
            .and_then(|group| Some((group, group.random_class(&mut rng)?)))
        else {
            continue;
        };
        let order = |a2: i64| p * p + 1 + sign * (p + 1) * i128::from(a1) + i128::from(a2);
        candidates.retain(|&a2| order(a2) > 0 && group.is_killed(&class, order(a2) as u128));
        if candidates.len() <= 1 {
            break;
        }
    }
    candidates
}

/// a1 and a2, in time proportional to p.
pub fn coefficients(backend: Backend, sextic: &[Fp]) -> Result<[i64; 2]> {
    let p = sextic[0].field().p();
    if p <= ALWAYS_COUNTED {
        return Ok(by_counting(sextic));
    }
    let failure = || Error::Check {
        p,
        cause: "no single L-polynomial fits a component of genus 2",
    };
    let [a1, a2] = residues(backend, sextic)?.ok_or_else(failure)?;
    let a1 = a1.balanced();

    // The Weil bounds give −2p ≤ a2 ≤ a1²/4 + 2p.
    let step = i64::from(p);
    let least = i64::from(a2.value()) - 2 * step;
    let candidates = (least..=a1 * a1 / 4 + 2 * step).step_by(p as usize);
    match surviving(sextic, a1, candidates.collect())[..] {
        [a2] => Ok([a1, a2]),
        [_, _, ..] if p < SOMETIMES_COUNTED => Ok(by_counting(sextic)),
        _ => Err(failure()),
    }
}
