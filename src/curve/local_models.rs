//! Equations y² = h(x) for the curve over Q_p, or over its quadratic extensions.

use super::definition::Curve;
use super::discriminant::discriminant;
use super::shape::{Cover, Shape};
use super::vector::small_vectors;
use crate::arith::integers::split_off;
use crate::arith::quadratic::Quadratic;
use rug::Integer;
use rug::ops::Pow;

/// The class of a number modulo the squares of Q_p, for an odd p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct SquareClass {
    has_odd_valuation: bool,
    has_square_unit: bool,
}

impl SquareClass {
    const SQUARE: Self = Self::new(false, true);
    const UNRAMIFIED: Self = Self::new(false, false);
    const RAMIFIED: [Self; 2] = [Self::new(true, true), Self::new(true, false)];

    const fn new(has_odd_valuation: bool, has_square_unit: bool) -> Self {
        Self {
            has_odd_valuation,
            has_square_unit,
        }
    }

    fn of(n: &Integer, p: &Integer) -> Self {
        let (unit, valuation) = split_off(n, p);
        Self::new(valuation % 2 == 1, unit.jacobi(p) == 1)
    }
}

/// The curve over Q_p(√d) as y² = h(x), where p² does not divide d.
#[derive(Clone, Debug)]
pub struct LocalModel {
    pub h: [Quadratic; 9],
    pub d: Integer,
}

pub enum LocalModels {
    /// The conic has a p-adic point, and d is a square in Q_p.
    Split(Box<LocalModel>),
    /// It has none, and so has one over each of the three quadratic extensions.
    Pointless(Box<OverExtensions>),
}

pub struct OverExtensions {
    pub unramified: LocalModel,
    pub ramified: [LocalModel; 2],
}

impl LocalModel {
    /// Up to sign and a power of 2.
    pub fn discriminant(&self) -> Quadratic {
        discriminant(&self.h, &self.d)
    }
}

impl Cover {
    /// From the first small line whose discriminant `is_wanted`. There must be one.
    pub(super) fn model_from_line(
        &self,
        p: &Integer,
        is_wanted: impl Fn(&Integer) -> bool,
    ) -> LocalModel {
        let conic = &self.conic;
        let suits = |discriminant: Integer| discriminant != 0 && is_wanted(&discriminant);
        let line = (1..)
            .flat_map(small_vectors)
            .find(|line| suits(conic.discriminant_of(line)))
            .expect("the search has no end");
        let point = conic.intersect(&line);
        let psi = if point.d == 1 {
            conic.parametrise_by_point(&point.a)
        } else {
            conic.parametrise_by_line(&line, &point)
        };
        let mut h = self.f.pull_back_exactly(&psi, &point.d);

        let (_, valuation) = split_off(&point.d, p);
        let root = p.clone().pow(valuation / 2);
        for Quadratic([_, b]) in &mut h {
            *b *= &root;
        }
        LocalModel {
            h,
            d: point.d / root.square(),
        }
    }
}

impl Curve {
    /// For an odd prime of any size.
    pub(crate) fn local_models(&self, p: &Integer) -> LocalModels {
        let mut cover = match &self.shape {
            Shape::Hyperelliptic(h) => {
                return LocalModels::Split(Box::new(LocalModel {
                    h: h.over_k(),
                    d: 1.into(),
                }));
            }
            Shape::Cover(cover) => cover.clone(),
        };
        cover.conic.minimise_at(p);
        let over = |class| cover.model_from_line(p, |d| SquareClass::of(d, p) == class);
        if !cover.conic.determinant().is_divisible(p) {
            return LocalModels::Split(Box::new(over(SquareClass::SQUARE)));
        }
        LocalModels::Pointless(Box::new(OverExtensions {
            unramified: over(SquareClass::UNRAMIFIED),
            ramified: SquareClass::RAMIFIED.map(over),
        }))
    }
}
