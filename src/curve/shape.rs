//! The two shapes that the equations of a curve take, with denominators cleared.

use super::conic::Conic;
use super::discriminant::discriminant;
use super::octic::Octic;
use super::quartic::Quartic;
use super::vector::vector;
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
            Self::Cover(cover) => cover.discriminant_multiple(),
            Self::Hyperelliptic(h) => h.discriminant(),
        }
    }
}

impl Cover {
    /// From the discriminant of f(ψ). Any parametrisation ψ of the conic will do.
    fn discriminant_multiple(&self) -> Integer {
        let mut conic = self.conic.clone();
        let (d, psi) = match conic.reduce_and_find_point() {
            Some(point) => (Integer::from(1), conic.parametrise_by_point(&point)),
            None => {
                let line = vector([0, 0, 1]);
                let point = conic.intersect(&line);
                let psi = conic.parametrise_by_line(&line, &point);
                (point.d, psi)
            }
        };
        let h = self.f.pull_back_exactly(&psi, &d);
        discriminant(&h, &d).norm(&d) * d * conic.determinant()
    }
}
