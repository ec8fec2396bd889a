//! The two shapes that the equations of a curve take, with denominators cleared.

use super::conic::Conic;
use super::discriminant::discriminant;
use super::octic::Octic;
use super::quartic::Quartic;
use super::vector::vector;
use crate::arith::quadratic::Quadratic;
use crate::error::Result;
use crate::notation::Equations;
use rug::Integer;

#[derive(Clone, Debug)]
pub enum Shape {
    Cover(Box<Cover>),
    /// y² = h(x)
    Hyperelliptic(Octic),
}

/// The double cover w² = f of a conic.
#[derive(Clone, Debug)]
pub struct Cover {
    pub f: Quartic,
    pub conic: Conic,
}

impl Shape {
    pub fn new(equations: &Equations) -> Result<Self> {
        Ok(match equations {
            Equations::Cover { f, g } => Self::Cover(Box::new(Cover {
                f: Quartic::new(f),
                conic: Conic::new(g)?,
            })),
            Equations::Hyperelliptic { q, r } => Self::Hyperelliptic(Octic::new(q, r)?),
        })
    }

    /// A number that every odd prime of bad reduction divides. It is zero just for a singular curve.
    pub fn discriminant_multiple(&self) -> Integer {
        match self {
            Self::Cover(cover) => {
                let (h, d) = self.octic_over_k();
                discriminant(&h, &d).norm(&d) * d * cover.conic.determinant()
            }
            Self::Hyperelliptic(h) => h.discriminant(),
        }
    }

    /// Some h over Z[√d] for which the curve is y² = h(x), and d. No effort is made to keep it small.
    pub fn octic_over_k(&self) -> ([Quadratic; 9], Integer) {
        let cover = match self {
            Self::Cover(cover) => cover,
            Self::Hyperelliptic(h) => return (h.over_k(), Integer::from(1)),
        };
        let mut conic = cover.conic.clone();
        let line = vector([0, 0, 1]);
        let rational_point = conic.reduce().or_else(|| conic.rational_point_on(&line));
        let (d, psi) = match rational_point {
            Some(point) => (Integer::from(1), conic.parametrise_by_point(&point)),
            None => {
                let point = conic.intersect(&line);
                let psi = conic.parametrise_by_line(&line, &point);
                (point.d, psi)
            }
        };
        (cover.f.pull_back_exactly(&psi, &d), d)
    }
}
