//! From the generators of a group to the distribution on each of its components.
//!
//! The components are the cosets gG⁰ of the identity component. Each factor of G⁰, or each cycle of
//! factors that g permutes, gives independent [`Part`]s.

use super::component::{Component, Part};
use super::element::Element;
use super::identity::{ClassicalGroup, IdentityFactor};
use super::roots_of_unity::{EIGENVALUE_ORDER, TURN, matrix_roots};
use crate::arith::field::{FieldElement, Fp};
use crate::arith::linear::{Square, reversed_characteristic_polynomial};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// Stops the search if groups.txt has a mistake. The largest group of components has order 432.
const LARGEST_ORDER: usize = 2000;

const QUARTER_TURN: u32 = TURN / 4;
const HALF_TURN: u32 = TURN / 2;

/// Finds components, and remembers the eigenvalues that it has met.
#[derive(Default)]
pub struct Classifier {
    /// The angles of the roots of each characteristic polynomial.
    known_angles: HashMap<[u32; 3], Vec<u32>>,
}

impl Classifier {
    /// The distribution on each component of the group with these generators, by depth-first search.
    pub fn components(
        &mut self,
        factors: &[IdentityFactor],
        generators: &[Element],
    ) -> Result<Vec<Component>, String> {
        let identity = Element::identity();
        let mut seen = HashSet::from([identity.coset(factors)]);
        let mut unvisited = vec![identity];
        let mut components = Vec::new();
        while let Some(element) = unvisited.pop() {
            if seen.len() > LARGEST_ORDER {
                return Err("the group of components is not finite".into());
            }
            let component = self
                .component(factors, &element)
                .ok_or("an eigenvalue is no root of unity of order 1008")?;
            components.push(component);
            for generator in generators {
                let next = element.times(generator);
                if seen.insert(next.coset(factors)) {
                    unvisited.push(next);
                }
            }
        }
        Ok(components)
    }

    /// The distribution on the coset of an element.
    fn component(&mut self, factors: &[IdentityFactor], element: &Element) -> Option<Component> {
        let mut parts = Vec::new();
        for factor in factors {
            parts.extend(self.parts(factor, element)?);
        }
        Some(Component::new(parts))
    }

    /// The parts on the planes of one factor.
    fn parts(&mut self, factor: &IdentityFactor, element: &Element) -> Option<Vec<Part>> {
        let planes = &factor.planes;
        let conjugates = element.conjugates[planes.start];
        let parts = match factor.group {
            ClassicalGroup::USp => vec![Part::USp { rank: planes.len() }],
            // Conjugation squares to −1, so the eigenvalues are the square roots of those of −UŪ.
            // UŪ has eigenvalues 1 and exp(±iθ), with θ distributed as in SU(2).
            ClassicalGroup::U3 if conjugates => {
                vec![Part::fixed(QUARTER_TURN), Part::su2(&[0, HALF_TURN], 2)]
            }
            ClassicalGroup::U3 => vec![Part::U3],
            // Only factors on a single plane can be permuted.
            _ if planes.len() == 1 => cycle_parts(factor.group, element, planes.start),
            // From here on the factor acts alike on several planes, and the matrix M commutes with
            // it. The angles are its own angle ψ, plus each of those of M.
            ClassicalGroup::Su2 => {
                let offsets = self.eigenangles(&element.matrix, planes)?;
                vec![Part::su2(&offsets, 1)]
            }
            ClassicalGroup::U1 if conjugates => self.conjugated_u1_parts(element, planes)?,
            ClassicalGroup::U1 => {
                let offsets = self.eigenangles(&element.matrix, planes)?;
                vec![Part::u1(&offsets)]
            }
        };
        Some(parts)
    }

    /// Conjugation inverts U(1), so the whole coset has the same square −MM̄. Its eigenvalues are
    /// constant: the square roots of those of −MM̄.
    fn conjugated_u1_parts(
        &mut self,
        element: &Element,
        planes: &Range<usize>,
    ) -> Option<Vec<Part>> {
        let square = element.times(element);
        let mut roots = Vec::new();
        for angle in self.eigenangles(&square.matrix, planes)? {
            let root = (angle + HALF_TURN) / 2;
            roots.push(Part::fixed(root));
            roots.push(Part::fixed(root + HALF_TURN));
        }
        // Each angle is there twice, for exp(iθ) and for exp(−iθ).
        roots.sort();
        Some(roots.into_iter().step_by(2).collect())
    }

    /// The angles of the eigenvalues of a matrix on planes that it preserves.
    /// None unless all have an order that divides [`EIGENVALUE_ORDER`].
    fn eigenangles(&mut self, matrix: &Square<Fp, 3>, planes: &Range<usize>) -> Option<Vec<u32>> {
        // The zeros around the block add only the eigenvalue 0, which has no angle.
        let mut block = [[matrix_roots().field.of(0); 3]; 3];
        for i in planes.clone() {
            block[i][planes.clone()].copy_from_slice(&matrix[i][planes.clone()]);
        }
        let cubic = reversed_characteristic_polynomial(&block);
        let angles = self
            .known_angles
            .entry(cubic.map(Fp::value))
            .or_insert_with(|| angles_of_roots(cubic));
        (angles.len() == planes.len()).then(|| angles.clone())
    }
}

/// The angles of the roots of unity among the roots of x³ + ax² + bx + c, by trying them all.
fn angles_of_roots(cubic: [Fp; 3]) -> Vec<u32> {
    let step = TURN / EIGENVALUE_ORDER;
    let mut angles = Vec::new();
    for angle in (0..TURN).step_by(step as usize) {
        let x = matrix_roots().exp(angle.into());
        angles.extend(std::iter::repeat_n(angle, multiplicity(cubic, x)));
    }
    angles
}

/// The multiplicity of x as a root of f = x³ + ax² + bx + c.
fn multiplicity([a, b, c]: [Fp; 3], x: Fp) -> usize {
    // Horner's rule, repeated, gives the Taylor coefficients f(x), f′(x) and f″(x)/2.
    let linear = x + a;
    let quadratic = linear * x + b;
    let taylor = [
        quadratic * x + c,
        (x + linear) * x + quadratic,
        x + x + linear,
    ];
    taylor.iter().take_while(|term| term.is_zero()).count()
}

/// The parts for the cycle of single planes through `start`, if that is its first plane.
///
/// A cycle of length n gives T^2n − tTⁿ + 1, where t = 2cos φ is the trace of the map once around.
/// So its angles are φ/n + j/n turns, for j < n.
fn cycle_parts(group: ClassicalGroup, element: &Element, start: usize) -> Vec<Part> {
    let mut cycle = vec![start];
    let mut plane = element.image(start);
    while plane != start && cycle.len() < 3 {
        cycle.push(plane);
        plane = element.image(plane);
    }
    if cycle.iter().any(|&plane| plane < start) {
        return Vec::new();
    }

    let n = cycle.len() as u32;
    let offsets: Vec<u32> = (0..n).map(|j| j * TURN / n).collect();
    let conjugations = cycle.iter().filter(|&&i| element.conjugates[i]).count();
    if group == ClassicalGroup::Su2 {
        vec![Part::su2(&offsets, n)]
    } else if conjugations.is_multiple_of(2) {
        vec![Part::u1(&offsets)]
    } else {
        // The map once around is in the other component of N(U(1)), where φ is a quarter turn.
        offsets
            .iter()
            .map(|offset| Part::fixed(QUARTER_TURN / n + offset))
            .collect()
    }
}
