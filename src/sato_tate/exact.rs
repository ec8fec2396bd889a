//! Exact moments and densities, by Weyl integration in finite fields.
//!
//! The integrands are trigonometric polynomials, so the mean over enough roots of unity is the
//! integral. It is taken modulo two primes that contain those roots. A group's moments are
//! integers below 20^12 in size, far under the product of the primes, so nothing is rounded.

use super::component::{Component, Part, TURN, coefficients};
use super::monomials::{Event, Monomial};
use crate::arith::field::{FieldElement, Fp, PrimeField};
use rug::Integer;
use rug::integer::IsPrime;
use std::sync::LazyLock;

/// The powers of a root of unity of order [`TURN`], modulo each of two primes above 2^31.
pub static ROOTS: LazyLock<[Vec<Fp>; 2]> = LazyLock::new(|| {
    let mut primes = ((1 << 31) / TURN + 1..)
        .map(|k| k * TURN + 1)
        .filter(|&q| Integer::from(q).is_probably_prime(1) != IsPrime::No);
    [0, 1].map(|_| {
        let field = PrimeField::new(primes.next().expect("primes never run out"));
        let is_primitive = |root: &Fp| {
            [2, 3, 7]
                .iter()
                .all(|ell| root.pow((TURN / ell).into()) != field.of(1))
        };
        let root = field
            .elements()
            .skip(2)
            .map(|x| x.pow((field.p() / TURN).into()))
            .find(is_primitive);
        let root = root.expect("the units are cyclic");
        std::iter::successors(Some(field.of(1)), |&power| Some(power * root))
            .take(TURN as usize)
            .collect()
    })
});

/// What one component contributes.
pub struct Integrals {
    /// For each of the two primes, in the order of [`Monomial::all`].
    moments: [Vec<Fp>; 2],
    /// The value of each coefficient, where it is constant and can be a point mass.
    pub constants: [Option<i64>; 3],
}

impl Integrals {
    pub fn of(component: &Component) -> Self {
        // A monomial has degree at most 12 in each angle, and a Weyl density at most 6.
        let nodes = |part: &Part| {
            vec![
                if part.angles() > part.dimension() {
                    48
                } else {
                    21
                };
                part.dimension()
            ]
        };
        let mut nodes: Vec<i32> = component.0.iter().flat_map(nodes).collect();
        nodes.resize(3, 1);
        let mut constants = [vec![0], Event::A2_VALUES.to_vec(), vec![0]];
        let moments = ROOTS.each_ref().map(|roots| {
            let (zero, one) = (roots[0].constant(0), roots[0]);
            let (mut sums, mut total) = (vec![zero; Monomial::all().len()], zero);
            // ψ → −ψ changes nothing in a part with no offsets, so half of the nodes serve.
            let mirrored = component.dimension() == 3 && component.0 != [Part::Unitary];
            let ranges = [0, 1, 2].map(|i| 0..if mirrored { nodes[i] / 2 + 1 } else { nodes[i] });
            for node in ranges[0]
                .clone()
                .flat_map(|x| ranges[1].clone().map(move |y| (x, y)))
                .flat_map(|(x, y)| ranges[2].clone().map(move |z| [x, y, z]))
            {
                let (t, weight) = component.at(one, |m, offset| {
                    let angle = (0..3)
                        .map(|i| m[i] * node[i] * (TURN as i32 / nodes[i]))
                        .sum::<i32>()
                        + offset as i32;
                    roots[angle.rem_euclid(TURN as i32) as usize]
                        + roots[(-angle).rem_euclid(TURN as i32) as usize]
                });
                let weight = weight
                    * one.constant(if mirrored {
                        1 << node.iter().filter(|&&x| x > 0).count()
                    } else {
                        1
                    });
                let a = coefficients(t, one);
                constants
                    .iter_mut()
                    .zip(a)
                    .for_each(|(values, a)| values.retain(|&value| a == one.constant(value)));
                sums.iter_mut()
                    .zip(Monomial::values(a, one, weight))
                    .for_each(|(sum, value)| *sum = *sum + value);
                total = total + weight;
            }
            let scale = total.inverse();
            sums.into_iter().map(|sum| sum * scale).collect()
        });
        Self {
            moments,
            constants: constants.map(|values| values.first().copied()),
        }
    }
}

/// The moments of a group with these components, each with how often it occurs.
pub fn moments(components: &[(&Integrals, u32)]) -> Vec<i64> {
    let fields = ROOTS.each_ref().map(|roots| roots[0].field());
    let order: u32 = components.iter().map(|(_, count)| count).sum();
    let (scales, q) = (
        fields.map(|field| field.of(order.into()).inverse()),
        i64::from(fields[0].p()),
    );
    let garner = fields[1].of(q).inverse();
    let moment = |index: usize| {
        let [x, y] = [0, 1].map(|k| {
            let terms = components
                .iter()
                .map(|(own, count)| own.moments[k][index] * fields[k].of((*count).into()));
            terms.fold(fields[k].of(0), |sum, term| sum + term) * scales[k]
        });
        x.balanced() + q * ((y - fields[1].of(x.balanced())) * garner).balanced()
    };
    (0..Monomial::all().len()).map(moment).collect()
}
