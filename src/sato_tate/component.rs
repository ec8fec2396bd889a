//! The distribution of characteristic polynomials on one component of a group.
//!
//! The eigenvalues are exp(±iθ) for three angles θ. They fall into independent parts, in each of
//! which the angles are fixed, or move together, or follow the Weyl density of a classical group.

use crate::arith::field::Ring;

/// Rational angles are counted in this many steps to the turn.
pub const TURN: u32 = 6048;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Part {
    /// One constant angle, between 0 and a half turn.
    Fixed(u32),
    /// The angles ψ + offset, for a uniform ψ.
    Circle(Vec<u32>),
    /// The angles ψ + offset, where `speed`·ψ has the Sato–Tate density sin².
    Sphere { offsets: Vec<u32>, speed: u32 },
    /// USp(4) or USp(6), by rank.
    Symplectic(usize),
    /// U(3).
    Unitary,
}

/// The least form of the offsets under ψ → ±ψ + shift, for the given shifts.
fn least(offsets: &[u32], shifts: impl Iterator<Item = u32>) -> Vec<u32> {
    let form = |(shift, sign): (u32, u32)| {
        let mut moved: Vec<_> = offsets
            .iter()
            .map(|offset| (offset + TURN - shift) * sign % TURN)
            .collect();
        moved.sort_unstable();
        moved
    };
    shifts
        .flat_map(|shift| [(shift, 1), (shift, TURN - 1)])
        .map(form)
        .min()
        .unwrap_or_default()
}

impl Part {
    pub fn fixed(angle: u32) -> Self {
        Self::Fixed((angle % TURN).min(TURN - angle % TURN))
    }

    pub fn circle(offsets: &[u32]) -> Self {
        Self::Circle(least(offsets, offsets.iter().copied()))
    }

    pub fn sphere(offsets: &[u32], speed: u32) -> Self {
        Self::Sphere {
            offsets: least(offsets, (0..2 * speed).map(|i| i * TURN / (2 * speed))),
            speed,
        }
    }

    pub fn angles(&self) -> usize {
        match self {
            Self::Fixed(_) => 1,
            Self::Circle(offsets) | Self::Sphere { offsets, .. } => offsets.len(),
            Self::Symplectic(rank) => *rank,
            Self::Unitary => 3,
        }
    }

    pub fn dimension(&self) -> usize {
        match self {
            Self::Fixed(_) => 0,
            Self::Circle(_) | Self::Sphere { .. } => 1,
            Self::Symplectic(_) | Self::Unitary => self.angles(),
        }
    }
}

/// Π (4 − t_i²) Π (t_i − t_j)²
#[inline]
pub fn symplectic_weight<T: Ring>(t: &[T], one: T) -> T {
    let four = one + one + one + one;
    let factor = |i: usize| {
        t[..i].iter().fold(four - t[i] * t[i], |product, &s| {
            product * (s - t[i]) * (s - t[i])
        })
    };
    (0..t.len()).fold(one, |product, i| product * factor(i))
}

/// The parts, sorted. Equal values have equal distributions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Component(pub Vec<Part>);

impl Component {
    pub fn dimension(&self) -> usize {
        self.0.iter().map(Part::dimension).sum()
    }

    /// The three values 2cos θ at a point ψ of the torus, and the Weyl density there up to a
    /// constant. `cosine(m, offset)` is 2cos(m·ψ + offset).
    pub fn at<T: Ring>(&self, one: T, cosine: impl Fn([i32; 3], u32) -> T) -> ([T; 3], T) {
        let (mut t, mut weight, mut filled, mut variable) = ([one; 3], one, 0, 0);
        let along = |variable: usize, times: i32| {
            std::array::from_fn(|i| if i == variable { times } else { 0 })
        };
        for part in &self.0 {
            let own = &mut t[filled..filled + part.angles()];
            for (i, t) in own.iter_mut().enumerate() {
                *t = match part {
                    Part::Fixed(angle) => cosine([0; 3], *angle),
                    Part::Circle(offsets) | Part::Sphere { offsets, .. } => {
                        cosine(along(variable, 1), offsets[i])
                    }
                    Part::Symplectic(_) | Part::Unitary => cosine(along(variable + i, 1), 0),
                };
            }
            let chord = |m: [i32; 3]| one + one - cosine(m, 0);
            weight = weight
                * match part {
                    Part::Fixed(_) | Part::Circle(_) => one,
                    Part::Sphere { speed, .. } => chord(along(variable, 2 * *speed as i32)),
                    Part::Symplectic(_) => symplectic_weight(own, one),
                    Part::Unitary => chord([1, -1, 0]) * chord([1, 0, -1]) * chord([0, 1, -1]),
                };
            (filled, variable) = (filled + part.angles(), variable + part.dimension());
        }
        (t, weight)
    }
}

/// a1, a2 and a3 of Π (1 − t_i T + T²).
pub fn coefficients<T: Ring>([x, y, z]: [T; 3], one: T) -> [T; 3] {
    let sum = x + y + z;
    [
        -sum,
        x * y + z * (x + y) + one + one + one,
        -(x * y * z + sum + sum),
    ]
}
