//! Exact moments and point masses, by Weyl's integration formula in finite fields.
//!
//! A moment on a component is ∫ monomial · weight over its torus, divided by ∫ weight. Both
//! integrands are trigonometric polynomials. The mean of one of degree below n over the n-th roots
//! of unity is its constant term, which is its integral: the trapezoidal rule is exact.
//!
//! The means are taken modulo two primes that contain those roots. A group's moments are integers
//! of size at most 20^12 < 2^52, and the product of the primes exceeds 2^62, so the Chinese
//! remainder theorem recovers them.

use super::component::{Angle, Component, Part, coefficients};
use super::monomials::{Event, ExactValues, Monomial};
use super::roots_of_unity::{ROOTS, RootsOfUnity, TURN};
use crate::arith::field::{FieldElement, Fp};

/// Nodes for a variable that moves one angle. A monomial has degree at most 12 in it and a Weyl
/// density at most 6, and this is the least divisor of [`TURN`] above 18. [`Grid`] needs it odd.
const NODES_FOR_ONE_ANGLE: i32 = 21;
/// Nodes for a variable that moves two or three angles: the least divisor above 3 · 12 + 6.
const NODES_FOR_SEVERAL_ANGLES: i32 = 48;

/// The nodes on a component's torus: ψ_i is a multiple of 1/`sizes[i]` of a turn.
struct Grid {
    /// 1 for a variable that the component does not have.
    sizes: [i32; 3],
    /// Whether the integrands are even in each variable, so that a node can stand for its mirror images.
    is_even: bool,
}

impl Grid {
    fn of(component: &Component) -> Self {
        let mut sizes = [1; 3];
        let mut variable = 0;
        for part in component.parts() {
            let size = if part.angle_count() == part.dimension() {
                NODES_FOR_ONE_ANGLE
            } else {
                NODES_FOR_SEVERAL_ANGLES
            };
            sizes[variable..variable + part.dimension()].fill(size);
            variable += part.dimension();
        }
        // In dimension 3 each angle is a variable, with no offset, and only U(3) sees their signs.
        let is_even = component.dimension() == 3 && component.parts() != [Part::U3];
        Self { sizes, is_even }
    }

    /// The nodes to visit.
    fn nodes(&self) -> Vec<[i32; 3]> {
        let ends = if self.is_even {
            self.sizes.map(|size| size / 2 + 1)
        } else {
            self.sizes
        };
        let mut nodes = Vec::new();
        for x in 0..ends[0] {
            for y in 0..ends[1] {
                nodes.extend((0..ends[2]).map(|z| [x, y, z]));
            }
        }
        nodes
    }

    /// How many nodes of the whole grid a visited one stands for.
    fn multiplicity(&self, node: [i32; 3]) -> i64 {
        if !self.is_even {
            return 1;
        }
        let mirrored_variables = node.iter().filter(|&&x| x != 0).count();
        1 << mirrored_variables
    }

    /// The value of an angle at a node, in steps of 1/[`TURN`] of a turn.
    fn evaluate(&self, angle: Angle, node: [i32; 3]) -> i64 {
        let psi = |i: usize| node[i] * (TURN as i32 / self.sizes[i]);
        let moving: i32 = (0..3).map(|i| angle.multiples[i] * psi(i)).sum();
        i64::from(moving) + i64::from(angle.offset)
    }
}

/// For a1, a2 and a3: those of the possible point masses that it has equalled at every node so far.
struct ConstantCandidates([Vec<i64>; 3]);

impl ConstantCandidates {
    fn new() -> Self {
        Self([vec![0], Event::A2_VALUES.to_vec(), vec![0]])
    }

    fn observe(&mut self, coefficients: [Fp; 3]) {
        for (candidates, a) in self.0.iter_mut().zip(coefficients) {
            candidates.retain(|&value| a == a.constant(value));
        }
    }

    fn survivors(self) -> ExactValues {
        self.0.map(|candidates| candidates.first().copied())
    }
}

/// What one component contributes.
pub struct Integrals {
    /// For each of the two primes, in the order of [`Monomial::all`].
    moments: [Vec<Fp>; 2],
    /// The value of each coefficient, where it is constant and can be a point mass.
    pub constants: ExactValues,
}

impl Integrals {
    pub fn of(component: &Component) -> Self {
        let mut candidates = ConstantCandidates::new();
        let moments = ROOTS
            .each_ref()
            .map(|roots| integrate(component, roots, &mut candidates));
        Self {
            moments,
            constants: candidates.survivors(),
        }
    }
}

/// The moments of a component modulo one prime. `candidates` is shown every node on the way.
fn integrate(
    component: &Component,
    roots: &RootsOfUnity,
    candidates: &mut ConstantCandidates,
) -> Vec<Fp> {
    let field = roots.field;
    let one = field.of(1);
    let grid = Grid::of(component);
    let mut sums = vec![field.of(0); Monomial::all().len()];
    let mut total_weight = field.of(0);
    for node in grid.nodes() {
        let class = component.at(one, |angle| roots.twice_cosine(grid.evaluate(angle, node)));
        let weight = class.weight * field.of(grid.multiplicity(node));
        let a = coefficients(class.t, one);
        candidates.observe(a);
        for (sum, value) in sums.iter_mut().zip(Monomial::values(a, one, weight)) {
            *sum = *sum + value;
        }
        total_weight = total_weight + weight;
    }
    let scale = total_weight.inverse();
    sums.into_iter().map(|sum| sum * scale).collect()
}

/// The integrals that `count` components of a group share.
pub struct RepeatedIntegrals<'a> {
    pub integrals: &'a Integrals,
    pub count: u32,
}

/// The moments of a group: the means of those of its components.
pub fn moments(components: &[RepeatedIntegrals]) -> Vec<i64> {
    let first = moments_modulo(components, 0);
    let second = moments_modulo(components, 1);

    // Garner's formula: n = x + qy, where n ≡ x modulo q, and y is found modulo the second prime.
    let q = i64::from(ROOTS[0].field.p());
    let second_field = ROOTS[1].field;
    let q_inverse = second_field.of(q).inverse();
    let mut moments = Vec::with_capacity(first.len());
    for (modulo_first, modulo_second) in first.into_iter().zip(second) {
        let x = modulo_first.balanced();
        let y = (modulo_second - second_field.of(x)) * q_inverse;
        moments.push(x + q * y.balanced());
    }
    moments
}

/// The moments of a group modulo the prime of `ROOTS[prime_index]`.
fn moments_modulo(components: &[RepeatedIntegrals], prime_index: usize) -> Vec<Fp> {
    let field = ROOTS[prime_index].field;
    let mut sums = vec![field.of(0); Monomial::all().len()];
    let mut order = field.of(0);
    for component in components {
        let count = field.of(component.count.into());
        let moments = &component.integrals.moments[prime_index];
        for (sum, &moment) in sums.iter_mut().zip(moments) {
            *sum = *sum + moment * count;
        }
        order = order + count;
    }
    let scale = order.inverse();
    sums.into_iter().map(|sum| sum * scale).collect()
}
