//! Elements of a group of components, and the distribution on each.
//!
//! Cyclotomic numbers are held exactly, as residues modulo a large prime. Reduction is injective
//! on a finite group, and keeps roots of unity apart.

use super::component::{Component, Part, TURN};
use super::exact::ROOTS;
use crate::arith::field::{FieldElement, Fp};
use crate::arith::linear::{Square, product, reversed_characteristic_polynomial};
use std::array::from_fn;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    U1,
    Su2,
    U3,
    Symplectic,
}

/// A factor of the identity component, and the planes it acts on.
#[derive(Clone, Debug)]
pub struct Factor {
    pub kind: Kind,
    pub planes: Range<usize>,
}

/// z ↦ matrix · z′, where z′ is z conjugated on some planes.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    /// The matrix and its complex conjugate.
    pub matrices: [Square<Fp, 3>; 2],
    pub conjugates: [bool; 3],
}

/// No group of components comes near this order.
const LARGEST_ORDER: usize = 2000;

impl Element {
    pub fn identity() -> Self {
        let matrix = from_fn(|i| from_fn(|j| ROOTS[0][0].constant((i == j).into())));
        Self {
            matrices: [matrix; 2],
            conjugates: [false; 3],
        }
    }

    /// The first plane that a plane is mapped into.
    fn image(&self, plane: usize) -> usize {
        (0..3)
            .find(|&i| !self.matrices[0][i][plane].is_zero())
            .unwrap_or(plane)
    }

    pub fn times(&self, other: &Self) -> Self {
        let matrices = [0, 1].map(|side| {
            product(
                &self.matrices[side],
                &from_fn(|j| other.matrices[side ^ usize::from(self.conjugates[j])][j]),
            )
        });
        Self {
            matrices,
            conjugates: from_fn(|k| other.conjugates[k] ^ self.conjugates[other.image(k)]),
        }
    }

    /// The same for all elements of one component: scalars on each factor are divided out.
    fn key(&self, factors: &[Factor]) -> ([[u32; 3]; 3], [bool; 3]) {
        let mut rows = [[0; 3]; 3];
        for Factor { planes, .. } in factors {
            let first = self.matrices[0][planes.start]
                .into_iter()
                .find(|x| !x.is_zero());
            let scale = first.unwrap_or(ROOTS[0][0]).inverse();
            planes
                .clone()
                .for_each(|i| rows[i] = self.matrices[0][i].map(|x| (x * scale).value()));
        }
        (rows, self.conjugates)
    }
}

/// Finds components, and remembers the eigenvalues that it has met.
#[derive(Default)]
pub struct Classifier {
    angles: HashMap<[u32; 3], Vec<u32>>,
}

impl Classifier {
    /// The distribution on each component of the group with these generators.
    pub fn components(
        &mut self,
        factors: &[Factor],
        generators: &[Element],
    ) -> Result<Vec<Component>, String> {
        let mut elements = vec![Element::identity()];
        let (mut seen, mut components) = (HashSet::from([elements[0].key(factors)]), Vec::new());
        while let Some(element) = elements.pop().filter(|_| seen.len() <= LARGEST_ORDER) {
            components.push(
                self.component(factors, &element)
                    .ok_or("an eigenvalue is no root of unity of order 1008")?,
            );
            elements.extend(
                generators
                    .iter()
                    .map(|g| element.times(g))
                    .filter(|new| seen.insert(new.key(factors))),
            );
        }
        if seen.len() > LARGEST_ORDER {
            Err("the group of components is not finite".into())
        } else {
            Ok(components)
        }
    }

    /// The angles of the eigenvalues of a matrix on the planes that it preserves.
    fn eigenangles(&mut self, matrix: &Square<Fp, 3>, planes: &Range<usize>) -> Option<Vec<u32>> {
        let zero = ROOTS[0][0].constant(0);
        let block = from_fn(|i| {
            from_fn(|j| {
                if planes.contains(&i) && planes.contains(&j) {
                    matrix[i][j]
                } else {
                    zero
                }
            })
        });
        let polynomial = reversed_characteristic_polynomial(&block);
        let angles = self
            .angles
            .entry(polynomial.map(Fp::value))
            .or_insert_with(|| {
                // Multiples of 6, so that square roots and cube roots of them are angles too.
                let roots = (0..TURN).step_by(6).flat_map(|angle| {
                    let (x, [a, b, c]) = (ROOTS[0][angle as usize], polynomial);
                    let (first, second) = (x + a, (x + a) * x + b);
                    let derivatives = [second * x + c, (x + first) * x + second, x + x + first];
                    std::iter::repeat_n(
                        angle,
                        derivatives
                            .iter()
                            .take_while(|value| value.is_zero())
                            .count(),
                    )
                });
                roots.collect()
            });
        (angles.len() == planes.len()).then(|| angles.clone())
    }

    fn component(&mut self, factors: &[Factor], element: &Element) -> Option<Component> {
        let mut parts = Vec::new();
        for Factor { kind, planes } in factors {
            let conjugates = element.conjugates[planes.start];
            match kind {
                Kind::Symplectic => parts.push(Part::Symplectic(planes.len())),
                Kind::U3 if !conjugates => parts.push(Part::Unitary),
                // UŪ has eigenvalues 1 and exp(±iθ), with θ distributed as in SU(2).
                Kind::U3 => parts.extend([Part::fixed(TURN / 4), Part::sphere(&[0, TURN / 2], 2)]),
                _ if planes.len() == 1 => parts.extend(cycle(*kind, element, planes.start)),
                Kind::Su2 => parts.push(Part::sphere(
                    &self.eigenangles(&element.matrices[0], planes)?,
                    1,
                )),
                Kind::U1 if !conjugates => parts.push(Part::circle(
                    &self.eigenangles(&element.matrices[0], planes)?,
                )),
                Kind::U1 => {
                    // Conjugation squares to −1, so the eigenvalues are the square roots of those of −MM̄.
                    let squares = self.eigenangles(&element.times(element).matrices[0], planes)?;
                    let roots = squares.iter().flat_map(|angle| {
                        [1, 3].map(|odd| Part::fixed(angle / 2 + odd * TURN / 4))
                    });
                    let mut roots: Vec<_> = roots.collect();
                    roots.sort();
                    parts.extend(roots.into_iter().step_by(2));
                }
            }
        }
        parts.sort();
        Some(Component(parts))
    }
}

/// The parts for the cycle of single planes through `start`, if that is its first plane.
/// A cycle of length n gives T^2n − tTⁿ + 1, where t is the trace of the map once around.
fn cycle(kind: Kind, element: &Element, start: usize) -> Vec<Part> {
    let planes: Vec<_> = std::iter::successors(Some(start), |&i| {
        Some(element.image(i)).filter(|&next| next != start)
    })
    .take(3)
    .collect();
    let n = planes.len() as u32;
    let offsets: Vec<_> = (0..n).map(|j| j * TURN / n).collect();
    let conjugates = planes.iter().filter(|&&i| element.conjugates[i]).count() % 2 == 1;
    match kind {
        _ if planes.iter().any(|&i| i < start) => Vec::new(),
        Kind::U1 if conjugates => offsets
            .iter()
            .map(|offset| Part::fixed(TURN / 4 / n + offset))
            .collect(),
        Kind::U1 => vec![Part::circle(&offsets)],
        _ => vec![Part::sphere(&offsets, n)],
    }
}
