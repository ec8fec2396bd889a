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

    /// The exact test, by the discriminant.
    pub fn is_singular(&self) -> bool {
        match self {
            Self::Cover(cover) => cover.is_singular(),
            Self::Hyperelliptic(h) => h.discriminant() == 0,
        }
    }
}

impl Cover {
    /// Whether f(ψ) has a repeated root. Any parametrisation ψ of the conic will do.
    fn is_singular(&self) -> bool {
        let mut conic = self.conic.clone();
        let (d, psi) = match conic.reduce_and_find_point() {
            Some(point) => (Integer::new(), conic.parametrise_by_point(&point)),
            None => {
                let line = vector([0, 0, 1]);
                let point = conic.intersect(&line);
                let psi = conic.parametrise_by_line(&line, &point);
                (point.d, psi)
            }
        };
        let h = self.f.pull_back_exactly(&psi, &d);
        discriminant(&h, &d).is_zero()
    }
}
