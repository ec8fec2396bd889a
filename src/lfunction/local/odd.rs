//! The Euler factor and the exponent of the conductor at an odd prime.
//!
//! A conic with no point over Q_p has one over each quadratic extension. Let P be the factor of the
//! curve, and Q that of a ramified twist. Over the two ramified extensions the factors are P(T)Q(T) and
//! P(T)Q(−T). Over the unramified one they are P(T)P(−T), and Q(T)Q(−T) for the twist. These determine P.

use super::skeleton::{Skeleton, Splitting};
use crate::arith::integer_polynomial::product;
use crate::arith::lanes::Backend;
use crate::curve::{Curve, LocalModels, OverExtensions};
use crate::error::{Error, Result};
use crate::lfunction::euler::{DEGREE, exact_quotient};
use rug::Integer;

/// The reduction, before any point is counted.
pub struct OddReduction {
    pub p: Integer,
    /// Of the conductor.
    pub exponent: u32,
    kind: Kind,
}

enum Kind {
    Split(Skeleton),
    Pointless {
        ramified: [Skeleton; 2],
        unramified: Skeleton,
        /// Whether `unramified` is of the twist. That is so if the curve has genus 2 over F_p² there.
        is_twisted: bool,
    },
}

impl Splitting {
    fn polynomial(self) -> Vec<Integer> {
        let mut coefficients = vec![Integer::new(); self.degree + 1];
        coefficients[0] = 1.into();
        coefficients[self.degree] = (-self.sign).into();
        coefficients
    }
}

fn inconsistent(p: &Integer) -> Error {
    Error::Failure(format!(
        "at p = {p}: the parts of the Euler factor do not fit. This is a bug; please report it"
    ))
}

/// f(−T)
fn reflected(f: &[Integer]) -> Vec<Integer> {
    let signs = [1, -1].into_iter().cycle();
    f.iter()
        .zip(signs)
        .map(|(c, sign)| Integer::from(c * sign))
        .collect()
}

/// The one with the constant term 1, if there is one.
fn square_root(f: &[Integer]) -> Option<Vec<Integer>> {
    let mut root = vec![Integer::from(1)];
    for n in 1..=f.len() / 2 {
        let known: Integer = (1..n).map(|i| Integer::from(&root[i] * &root[n - i])).sum();
        root.push((&f[n] - known) / 2u32);
    }
    (product(&root, &root) == f).then_some(root)
}

impl Skeleton {
    /// None if a component cannot be counted.
    fn euler_factor(&self, p: &Integer, backend: Backend) -> Result<Option<Vec<Integer>>> {
        // The loops are the kernel of the boundary map from the split edges onto the split vertices.
        let mut factor = vec![Integer::from(1)];
        for edge in &self.split_edges {
            factor = product(&factor, &edge.polynomial());
        }
        for vertex in &self.split_vertices {
            factor =
                exact_quotient(&factor, &vertex.polynomial()).ok_or_else(|| inconsistent(p))?;
        }
        for component in &self.components {
            let Some(own) = component.euler_factor(backend)? else {
                return Ok(None);
            };
            factor = product(&factor, &own);
        }
        Ok(Some(factor))
    }

    fn highest_genus(&self) -> usize {
        self.components
            .iter()
            .map(|component| component.genus)
            .max()
            .unwrap_or(0)
    }
}

impl OddReduction {
    pub fn of(curve: &Curve, p: &Integer) -> Self {
        match curve.local_models(p) {
            LocalModels::Split(model) => {
                let skeleton = Skeleton::of(&model, Integer::ONE, p);
                let exponent = (DEGREE - skeleton.degree()) as u32 + skeleton.swan;
                Self {
                    p: p.clone(),
                    exponent,
                    kind: Kind::Split(skeleton),
                }
            }
            LocalModels::Pointless(models) => Self::on_pointless_conic(&models, p),
        }
    }

    fn on_pointless_conic(models: &OverExtensions, p: &Integer) -> Self {
        // An unramified extension keeps the conductor. Its factor is a polynomial in T².
        let mut unramified = Skeleton::of(&models.unramified, Integer::ONE, p);
        let exponent = (DEGREE - unramified.degree() / 2) as u32 + unramified.swan;
        let is_twisted = unramified.highest_genus() > 1;
        if is_twisted {
            unramified = Skeleton::of(&models.unramified, p, p);
        }
        let ramified = models
            .ramified
            .each_ref()
            .map(|model| Skeleton::of(model, Integer::ONE, p));
        Self {
            p: p.clone(),
            exponent,
            kind: Kind::Pointless {
                ramified,
                unramified,
                is_twisted,
            },
        }
    }

    /// About how many steps of the recurrence [`Self::euler_factor`] takes.
    pub fn steps(&self) -> u64 {
        let skeletons = match &self.kind {
            Kind::Split(skeleton) => std::slice::from_ref(skeleton),
            Kind::Pointless { ramified, .. } => ramified,
        };
        let slow = skeletons
            .iter()
            .filter(|skeleton| skeleton.highest_genus() > 1);
        slow.count() as u64 * self.p.to_u32().map_or(0, |p| u64::from(p / 2))
    }

    /// Constant first. None if p is beyond 2^32, and a component of positive genus would have to be counted.
    pub fn euler_factor(&self, backend: Backend) -> Result<Option<Vec<Integer>>> {
        let factor_of = |skeleton: &Skeleton| skeleton.euler_factor(&self.p, backend);
        let (ramified, unramified, is_twisted) = match &self.kind {
            Kind::Split(skeleton) => return factor_of(skeleton),
            Kind::Pointless {
                ramified,
                unramified,
                is_twisted,
            } => (ramified, unramified, *is_twisted),
        };
        let [Some(first), Some(second), Some(norm)] = [
            factor_of(&ramified[0])?,
            factor_of(&ramified[1])?,
            factor_of(unramified)?,
        ] else {
            return Ok(None);
        };
        let root_over_norm =
            |second: &[Integer]| square_root(&exact_quotient(&product(&first, second), &norm)?);
        let factor = if is_twisted {
            // P(T)Q(T) · P(T)Q(−T) / Q(T)Q(−T) = P(T)²
            root_over_norm(&second)
        } else {
            // P(T)Q(T) · P(−T)Q(T) / P(T)P(−T) = Q(T)²
            root_over_norm(&reflected(&second)).and_then(|q| exact_quotient(&first, &q))
        };
        factor.map(Some).ok_or_else(|| inconsistent(&self.p))
    }
}
