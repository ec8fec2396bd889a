//! The distribution of characteristic polynomials on one component of a group.
//!
//! The eigenvalues are exp(±iθ) for three angles θ, and t = 2cos θ. The angles fall into independent
//! parts, in each of which they are fixed, or move together, or follow the Weyl density of a
//! classical group. The free variables ψ of the parts are the coordinates on a torus.
//!
//! For example, U(1) × SU(2)_2 has two parts and a torus of dimension 2. The angles are ψ₁, ψ₂, ψ₂,
//! where ψ₁ is uniform and ψ₂ has the density sin² ψ₂.

use super::coincidences::Coincidences;
use super::roots_of_unity::TURN;
use crate::arith::field::Ring;

/// Some of the three angles, independent of the others. Constants are in steps of 1/[`TURN`] of a turn.
///
/// The order of the variants is the order of the parts in a [`Component`], and so decides the order
/// of floating-point sums: changing it changes stored statistics.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// One constant angle, between 0 and a half turn.
    Fixed(u32),
    /// The angles ψ + offset, for a uniform ψ.
    U1 { offsets: Vec<u32> },
    /// The angles ψ + offset, where `multiple` · ψ is the angle of a random element of SU(2).
    /// So ψ has the Sato–Tate density sin²(`multiple` · ψ).
    Su2 { offsets: Vec<u32>, multiple: u32 },
    /// The angles of a random element of USp(4) or USp(6).
    USp { rank: usize },
    /// The angles of a random element of U(3).
    U3,
}

/// These constructors give one normal form to all the ways of writing a part.
impl Part {
    pub fn fixed(angle: u32) -> Self {
        let angle = angle % TURN;
        Self::Fixed(angle.min(TURN - angle))
    }

    pub fn u1(offsets: &[u32]) -> Self {
        // Any shift keeps ψ uniform, and the least form starts with 0.
        let shifts = offsets.iter().copied();
        Self::U1 {
            offsets: normal_form(offsets, shifts),
        }
    }

    pub fn su2(offsets: &[u32], multiple: u32) -> Self {
        // sin²(nψ) has 2n periods in a turn.
        let periods = 2 * multiple;
        let shifts = (0..periods).map(|i| i * TURN / periods);
        Self::Su2 {
            offsets: normal_form(offsets, shifts),
            multiple,
        }
    }
}

/// The least sorted list that the offsets become under ψ → ±ψ + shift, for the given shifts.
fn normal_form(offsets: &[u32], shifts: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut forms = Vec::new();
    for shift in shifts {
        let shifted: Vec<u32> = offsets.iter().map(|x| (x + TURN - shift) % TURN).collect();
        let reflected = shifted.iter().map(|x| (TURN - x) % TURN).collect();
        forms.push(shifted);
        forms.push(reflected);
    }
    for form in &mut forms {
        form.sort_unstable();
    }
    forms.into_iter().min().unwrap_or_default()
}

impl Part {
    /// How many of the three angles it has.
    pub fn angle_count(&self) -> usize {
        match self {
            Self::Fixed(_) => 1,
            Self::U1 { offsets } | Self::Su2 { offsets, .. } => offsets.len(),
            Self::USp { rank } => *rank,
            Self::U3 => 3,
        }
    }

    /// How many free variables it has.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Fixed(_) => 0,
            Self::U1 { .. } | Self::Su2 { .. } => 1,
            Self::USp { .. } | Self::U3 => self.angle_count(),
        }
    }

    /// Its i-th angle, if its variables are numbered from `first_variable`.
    fn angle(&self, i: usize, first_variable: usize) -> Angle {
        match self {
            Self::Fixed(angle) => Angle::ZERO.plus(*angle),
            Self::U1 { offsets } | Self::Su2 { offsets, .. } => {
                Angle::multiple(1, first_variable).plus(offsets[i])
            }
            Self::USp { .. } | Self::U3 => Angle::multiple(1, first_variable + i),
        }
    }

    /// Its Weyl density up to a constant, where its own angles have the values `t`.
    fn weight<T: Ring>(
        &self,
        t: &[T],
        first_variable: usize,
        one: T,
        twice_cosine: &impl Fn(Angle) -> T,
    ) -> T {
        // |1 − exp(iα)|² = 2 − 2cos α. A Weyl density is the product of these over the positive roots α.
        let root_factor = |root: Angle| one + one - twice_cosine(root);
        match self {
            Self::Fixed(_) | Self::U1 { .. } => one,
            Self::Su2 { multiple, .. } => {
                root_factor(Angle::multiple(2 * *multiple as i32, first_variable))
            }
            Self::USp { .. } => symplectic_weight(t, one),
            Self::U3 => {
                root_factor(Angle::difference(0, 1))
                    * root_factor(Angle::difference(0, 2))
                    * root_factor(Angle::difference(1, 2))
            }
        }
    }
}

/// The Weyl density of USp(2n), up to a constant: Π (4 − t_i²) Π (t_i − t_j)², over j < i.
#[inline]
pub fn symplectic_weight<T: Ring>(t: &[T], one: T) -> T {
    let four = one + one + one + one;
    let mut weight = one;
    for (i, &t_i) in t.iter().enumerate() {
        let mut factor = four - t_i * t_i;
        for &t_j in &t[..i] {
            factor = factor * (t_j - t_i) * (t_j - t_i);
        }
        weight = weight * factor;
    }
    weight
}

/// An angle as a function on the torus: Σ `multiples`\[i\] · ψ_i + `offset`.
#[derive(Clone, Copy)]
pub struct Angle {
    pub multiples: [i32; 3],
    pub offset: u32,
}

impl Angle {
    const ZERO: Self = Self {
        multiples: [0; 3],
        offset: 0,
    };

    /// n · ψ_variable
    fn multiple(n: i32, variable: usize) -> Self {
        let mut angle = Self::ZERO;
        angle.multiples[variable] = n;
        angle
    }

    /// ψ_i − ψ_j
    fn difference(i: usize, j: usize) -> Self {
        let mut angle = Self::multiple(1, i);
        angle.multiples[j] = -1;
        angle
    }

    fn plus(mut self, offset: u32) -> Self {
        self.offset += offset;
        self
    }
}

/// The conjugacy class at one point of a component's torus.
pub struct WeightedClass<T> {
    /// The three values 2cos θ.
    pub t: [T; 3],
    /// The Weyl density there, up to a constant.
    pub weight: T,
}

pub const PERMUTATIONS: [[usize; 3]; 6] = [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
];

/// The permutations that increase wherever two neighbouring angles can be exchanged.
fn distinct_orders(parts: &[Part]) -> Vec<[usize; 3]> {
    let mut is_like_previous = Vec::new();
    for (i, part) in parts.iter().enumerate() {
        is_like_previous.push(part.angle_count() == 1 && i > 0 && parts[i - 1] == *part);
        for j in 1..part.angle_count() {
            is_like_previous.push(match part {
                Part::U1 { offsets } | Part::Su2 { offsets, .. } => offsets[j - 1] == offsets[j],
                _ => true,
            });
        }
    }
    let increases =
        |order: &[usize; 3]| (1..3).all(|i| !is_like_previous[i] || order[i - 1] < order[i]);
    PERMUTATIONS.into_iter().filter(increases).collect()
}

/// Equal values have equal distributions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Component {
    /// Sorted, so the fixed angles come first. They have three angles in all.
    parts: Vec<Part>,
    /// Those that every point of it has.
    pub coincidences: Coincidences,
    /// The ways to deal three angles out to it, but only one of those that its symmetry makes alike.
    pub orders: Vec<[usize; 3]>,
}

impl Component {
    pub fn new(mut parts: Vec<Part>) -> Self {
        parts.sort();
        let mut coincidences = Coincidences::default();
        for part in &parts {
            match part {
                Part::Fixed(angle) => coincidences.add_fixed_angle(*angle),
                Part::U1 { offsets } | Part::Su2 { offsets, .. } => {
                    for offset in &offsets[1..] {
                        coincidences.add_offset(offset - offsets[0]);
                    }
                }
                Part::USp { .. } | Part::U3 => {}
            }
        }
        Self {
            orders: distinct_orders(&parts),
            parts,
            coincidences,
        }
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The dimension of its torus, from 0 to 3.
    pub fn dimension(&self) -> usize {
        self.parts.iter().map(Part::dimension).sum()
    }

    /// The class at the point of the torus where `twice_cosine` evaluates angles.
    /// The numbers may be floating-point or in a finite field.
    pub fn at<T: Ring>(&self, one: T, twice_cosine: impl Fn(Angle) -> T) -> WeightedClass<T> {
        let mut t = [one; 3];
        let mut weight = one;
        let mut first_angle = 0;
        let mut first_variable = 0;
        for part in &self.parts {
            let own = &mut t[first_angle..first_angle + part.angle_count()];
            for (i, value) in own.iter_mut().enumerate() {
                *value = twice_cosine(part.angle(i, first_variable));
            }
            weight = weight * part.weight(own, first_variable, one, &twice_cosine);
            first_angle += part.angle_count();
            first_variable += part.dimension();
        }
        WeightedClass { t, weight }
    }
}

/// a1, a2 and a3 of Π (1 − t_i T + T²).
pub fn coefficients<T: Ring>([x, y, z]: [T; 3], one: T) -> [T; 3] {
    let sum = x + y + z;
    let a1 = -sum;
    let a2 = x * y + z * (x + y) + one + one + one;
    let a3 = -(x * y * z + sum + sum);
    [a1, a2, a3]
}
