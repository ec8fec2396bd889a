//! Good reduction at 2: a model y² + q(x)y = r(x) over Z₂ that is smooth modulo 2.
//!
//! For such a model h = q² + 4r is primitive, and its discriminant is 2^16 times a unit. Any other
//! lattice of binary forms gives a primitive h with a larger one. So we minimise h, and see whether
//! it has that shape. Compare Liu, *Modèles entiers des courbes hyperelliptiques sur un corps de
//! valuation discrète*.

use super::definition::Curve;
use super::hilbert::has_local_point;
use super::octic::{DISCRIMINANT_DEGREE, Octic};
use super::shape::{Cover, Shape};
use crate::arith::integer_polynomial::product;
use crate::arith::integers::split_off;
use crate::arith::quadratic::Quadratic;
use rug::Integer;

/// The power of 2 in the discriminant of q² + 4r, for a smooth model of genus g = 3: it is 4(g + 1).
const SMOOTH_VALUATION: u32 = 16;
/// [`Octic::discriminant`] is the resultant of the derivatives, which is larger by 8^6.
const VALUATION_IN_RESULTANT: u32 = 18;
/// Moving to a neighbouring lattice multiplies the discriminant by 2^56, before the content goes.
const VALUATION_OF_STEP: u32 = 56;

/// y² + q(x)y = r(x) over F₂, constant terms first. The forms have the degrees 4 and 8.
#[derive(Clone, Copy, Debug)]
pub struct SmoothAtTwo {
    pub q: [bool; 5],
    pub r: [bool; 9],
}

fn valuation(n: &Integer) -> u32 {
    n.find_one(0).unwrap_or(u32::MAX)
}

/// Divides by the largest power of 2, and returns its exponent.
fn remove_twos(h: &mut Octic) -> u32 {
    let exponent = h.0.iter().map(valuation).min().unwrap_or(0);
    h.0.iter_mut().for_each(|c| *c >>= exponent);
    exponent
}

/// The forms on the three neighbouring lattices.
fn neighbours(h: &Octic) -> [Octic; 3] {
    [h.clone(), h.translated(Integer::ONE), h.reversed()].map(|mut moved| {
        moved.scale_variable(2);
        moved
    })
}

/// Makes the discriminant of a primitive h least, and returns the exponent of the power of 2 that went.
fn minimise(h: &mut Octic) -> u32 {
    let mut removed = remove_twos(h);
    'descent: loop {
        for mut neighbour in neighbours(h) {
            let exponent = remove_twos(&mut neighbour);
            if DISCRIMINANT_DEGREE * exponent > VALUATION_OF_STEP {
                *h = neighbour;
                removed += exponent;
                continue 'descent;
            }
        }
        return removed;
    }
}

fn smooth_model(mut h: Octic) -> Option<SmoothAtTwo> {
    // An odd power of 2 leaves a ramified twist.
    let is_twisted = minimise(&mut h) % 2 == 1;
    if is_twisted || valuation(&h.discriminant()) != SMOOTH_VALUATION + VALUATION_IN_RESULTANT {
        return None;
    }
    let q: [bool; 5] = std::array::from_fn(|i| h.0[2 * i].is_odd());
    let lifted = q.map(Integer::from);
    let mut r = [false; 9];
    for (i, square) in product(&lifted, &lifted).into_iter().enumerate() {
        let four_r = &h.0[i] - square;
        if !four_r.is_divisible_u(4) {
            return None;
        }
        r[i] = !four_r.is_divisible_u(8);
    }
    Some(SmoothAtTwo { q, r })
}

/// A root of d ≡ 1 mod 8, modulo 2^precision. Each step makes one more bit right.
fn square_root(d: &Integer, precision: u32) -> Integer {
    let mut root = Integer::from(1);
    for bit in 3..=precision {
        if (root.clone().square() - d).get_bit(bit) {
            root.set_bit(bit - 1, true);
        }
    }
    root
}

/// An h over Z that is so near to one for the curve over Q₂ that both have the same smooth model.
/// None if the conic has no point there, which a smooth reduction would have given it.
fn approximate_octic(cover: &Cover) -> Option<Octic> {
    let two = Integer::from(2);
    if !has_local_point(&cover.conic, &two) {
        return None;
    }
    let is_square = |n: &Integer| {
        let (unit, valuation) = split_off(n, &two);
        valuation % 2 == 0 && unit.mod_u(8) == 1
    };
    let mut cover = cover.clone();
    if let Some(point) = cover.conic.reduce() {
        let h = cover
            .f
            .pull_back_exactly(&cover.conic.parametrise_by_point(&point), Integer::ONE);
        return Some(Octic(h.map(|Quadratic([a, _])| a)));
    }
    // On such a form a fair share of the small lines meet the conic over Q₂.
    cover.conic.diagonalise_at_two();
    let model = cover.model_from_line(&two, is_square);
    // Each step of minimising loses at most 8 bits, and takes 14 or more from the discriminant. At the
    // end h is needed modulo 2^17, and the resultant alone has brought 18 bits.
    let precision = valuation(&model.discriminant().norm(&model.d)) + SMOOTH_VALUATION;
    let root = square_root(&model.d, precision);
    Some(Octic(model.h.map(|Quadratic([a, b])| a + b * &root)))
}

impl Curve {
    /// None if the curve has bad reduction at 2, whatever its equations do.
    pub(crate) fn reduction_at_two(&self) -> Option<SmoothAtTwo> {
        match &self.shape {
            Shape::Hyperelliptic(h) => smooth_model(h.clone()),
            Shape::Cover(cover) => smooth_model(approximate_octic(cover)?),
        }
    }
}
