//! Automorphisms of the curve that lie over a rational involution of the conic.
//! See "Automorphisms" in docs/identification.md.
//!
//! Such an involution is the reflection along a rational vector, its *axis*. If it sends f to ±f on the
//! conic, it commutes with every 3×3 matrix that is a covariant of f of even degree. So the axis is
//! an eigenvector of each. That only suggests axes: every one is then checked exactly.

use super::conic::Conic;
use super::covariants::{Spectrum, covariant_matrices, rational_eigenvectors};
use super::definition::Curve;
use super::lines::QuadraticPoint;
use super::quartic::Quartic;
use super::vector::{Vector, cross, dot, small_vectors};
use crate::arith::quadratic::Quadratic;
use crate::notation::{Equations, Sparse};
use rug::{Integer, Rational};

/// The thirteen rational j-invariants with complex multiplication, and the d of their field Q(√d).
const CM_INVARIANTS: [(i64, i32); 13] = [
    (0, -3),
    (54_000, -3),
    (-12_288_000, -3),
    (1728, -1),
    (287_496, -1),
    (-3375, -7),
    (16_581_375, -7),
    (8000, -2),
    (-32_768, -11),
    (-884_736, -19),
    (-884_736_000, -43),
    (-147_197_952_000, -67),
    (-262_537_412_640_768_000, -163),
];

/// What an involution of the conic gives on the curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lift {
    /// It fixes f. The quotient is a curve of genus 1 over Q, which has CM by Q(√d) or has none.
    Bielliptic { cm: Option<i32> },
    /// It negates f. With w ↦ iw that is an automorphism of order 4, whose field of definition is Q(i).
    OrderFour,
}

#[derive(Clone, Debug)]
pub struct Involution {
    pub lift: Lift,
    /// The automorphism, in the user's coordinates.
    pub formula: String,
}

impl Curve {
    /// Each that is returned is proved. With a dihedral group of order 6 or more, some are missed.
    pub(crate) fn involutions(&self) -> Vec<Involution> {
        let (f, conic) = self.as_cover();
        let quartic = Quartic::new(&f);
        let mut involutions = Vec::new();
        for axis in &axes(&f, &conic).eigenvectors {
            if let Some(lift) = lift(&quartic, &conic, axis) {
                let formula = match self.equations() {
                    Equations::Cover { .. } => formula_in_the_plane(&conic, axis, lift),
                    Equations::Hyperelliptic { q, .. } => formula_on_the_line(q, axis, lift),
                };
                involutions.push(Involution { lift, formula });
            }
        }
        involutions
    }
}

/// The rational eigenvectors of the covariants. If one of those is simple, every axis is among them.
pub(super) fn axes(f: &Sparse, conic: &Conic) -> Spectrum {
    let mut axes: Vec<Vector> = Vec::new();
    let mut is_simple = false;
    for matrix in covariant_matrices(f, conic) {
        let spectrum = rational_eigenvectors(&matrix);
        for axis in spectrum.eigenvectors {
            if !axes.iter().any(|known| cross(known, &axis) == [0, 0, 0]) {
                axes.push(axis);
            }
        }
        is_simple = spectrum.is_simple;
        if is_simple {
            break;
        }
    }
    Spectrum {
        eigenvectors: axes,
        is_simple,
    }
}

/// None unless the reflection sends f to ±f.
///
/// The conic is parametrised from the polar line of the axis, which makes the reflection x ↦ −x.
fn lift(f: &Quartic, conic: &Conic, axis: &Vector) -> Option<Lift> {
    if conic.value(axis) == 0 {
        return None;
    }
    let line = conic.polar(axis);
    let point = point_on(conic, &line)?;
    let psi = conic.parametrise_by_line(&line, &point);
    let h = f.pull_back_exactly(&psi, &point.d);

    let vanishes_from = |first: usize| h[first..].iter().step_by(2).all(Quadratic::is_zero);
    if vanishes_from(0) {
        Some(Lift::OrderFour)
    } else if vanishes_from(1) {
        let j = j_invariant([&h[0], &h[2], &h[4], &h[6], &h[8]], &point.d);
        let cm = CM_INVARIANTS.iter().find(|(special, _)| j == *special);
        Some(Lift::Bielliptic {
            cm: cm.map(|&(_, d)| d),
        })
    } else {
        None
    }
}

/// For orthogonal u and v on the line, B(u,u)·v + √d·u lies on the conic when d = −B(u,u)·B(v,v).
/// Here d may be a square: √d is then only a symbol, and stands for both roots.
pub(super) fn point_on(conic: &Conic, line: &Vector) -> Option<QuadraticPoint> {
    let u = small_vectors(1)
        .iter()
        .map(|other| cross(line, other))
        .find(|u| conic.value(u) != 0)?;
    let v = cross(line, &conic.polar(&u));
    let length = conic.value(&u);
    Some(QuadraticPoint {
        d: -conic.value(&v) * &length,
        a: v.map(|entry| entry * &length),
        b: u,
    })
}

/// Of y² = ax⁴ + bx³ + cx² + dx + e over Z[√radicand], from the classical invariants I and J.
/// Conjugation reverses this quartic up to scaling, so they are rational.
fn j_invariant([a, b, c, d, e]: [&Quadratic; 5], radicand: &Integer) -> Rational {
    let term = |factors: &[&Quadratic]| {
        let mut product = Quadratic::rational(1);
        for factor in factors {
            let mut next = Quadratic::default();
            next.add_product(&product, factor, radicand);
            product = next;
        }
        let Quadratic([rational_part, _]) = product;
        rational_part
    };
    let i: Integer = term(&[a, e]) * 12 - term(&[b, d]) * 3 + term(&[c, c]);
    let j: Integer = term(&[a, c, e]) * 72 + term(&[b, c, d]) * 9
        - (term(&[a, d, d]) + term(&[b, b, e])) * 27
        - term(&[c, c, c]) * 2;
    let four_i_cubed: Integer = i.clone().square() * i * 4;
    let discriminant = &four_i_cubed - j.square();
    Rational::from((four_i_cubed * 1728, discriminant))
}

fn factor_of_w(lift: Lift) -> &'static str {
    if lift == Lift::OrderFour { "i*" } else { "" }
}

/// v ↦ v − 2B(v, axis)/B(axis, axis) · axis
fn formula_in_the_plane(conic: &Conic, axis: &Vector, lift: Lift) -> String {
    let polar = conic.polar(axis);
    let pairing = Sparse::ternary_form(1, &polar);
    let length = dot(axis, &polar);
    let [x, y, z] = [0, 1, 2].map(|i| {
        let multiple = Rational::from((axis[i].clone() * 2, &length));
        Sparse::variable(i)
            .minus(pairing.scaled(&multiple))
            .to_uppercase_text()
    });
    format!("(X, Y, Z, w) -> ({x}, {y}, {z}, {}w)", factor_of_w(lift))
}

/// The same on the line, which is the conic of the points (x², x, 1).
fn formula_on_the_line(q: &Sparse, [first, second, third]: &Vector, lift: Lift) -> String {
    let y = if q.is_zero() { "y" } else { "Y" };
    let i = factor_of_w(lift);
    let images = if *third == 0 {
        let x = Sparse::in_x(&[Rational::from((first, second)), Rational::from(-1)]);
        format!("{}, {i}{y}", x.to_lowercase_text())
    } else {
        // x ↦ (ax + b)/(x − a)
        let a = Rational::from((second, third));
        let b = -Rational::from((first, third));
        let scale = (a.clone().square() + &b).square();
        let scale = if scale == 1 {
            String::new()
        } else {
            format!("{scale}*")
        };
        let numerator = as_factor(&Sparse::in_x(&[b, a.clone()]));
        let denominator = as_factor(&Sparse::in_x(&[-a, Rational::from(1)]));
        format!("{numerator}/{denominator}, {scale}{i}{y}/{denominator}^4")
    };
    let map = format!("(x, {y}) -> ({images})");
    if q.is_zero() {
        return map;
    }
    format!("{map} with Y = 2*y + {}", as_factor(q))
}

fn as_factor(f: &Sparse) -> String {
    let text = f.to_lowercase_text();
    if f.len() > 1 {
        format!("({text})")
    } else {
        text
    }
}
