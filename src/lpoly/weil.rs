//! The polynomials that the Weil bounds allow.
//!
//! L_p(T) = Π (1 − t_i T + pT²), where the t_i are the roots of t³ + a1 t² + b t + c, with
//! b = a2 − 3p and c = a3 − 2p·a1. They are real, and at most 2√p in size.

use crate::arith::field::Fp;
use std::ops::RangeInclusive;

/// L_p(sign): the order of the Jacobian for 1, and of its twist for −1.
pub fn order(p: u32, a: [i64; 3], sign: i64) -> u128 {
    signed_order(p, a, sign) as u128
}

fn signed_order(p: u32, [a1, a2, a3]: [i64; 3], sign: i64) -> i128 {
    let p = i128::from(p);
    p * p * p
        + 1
        + (p + 1) * i128::from(a2)
        + i128::from(sign) * ((p * p + 1) * i128::from(a1) + i128::from(a3))
}

/// a1, b and c. Within the Weil bounds every expression below stays under 2^120.
pub fn real_cubic(p: u32, a: [i64; 3]) -> [i128; 3] {
    let ([a1, a2, a3], p) = (a.map(i128::from), i128::from(p));
    [a1, a2 - 3 * p, a3 - 2 * p * a1]
}

pub fn discriminant([a, b, c]: [i128; 3]) -> i128 {
    a * a * b * b - 4 * b * b * b - 4 * a * a * a * c + 18 * a * b * c - 27 * c * c
}

/// The elementary symmetric functions of the three numbers 4p − t_i².
pub fn margins(p: u32, [a, b, c]: [i128; 3]) -> [i128; 3] {
    let (q, e1, e2) = (4 * i128::from(p), a * a - 2 * b, b * b - 2 * a * c);
    [
        3 * q - e1,
        3 * q * q - 2 * q * e1 + e2,
        q * q * q - q * q * e1 + q * e2 - c * c,
    ]
}

/// Whether |a1| ≤ 6√p, |a2| ≤ 15p and |a3| ≤ 20p√p, so that nothing here overflows.
pub fn is_within_bounds(p: u32, a: [i64; 3]) -> bool {
    let [a1, a2, a3] = a.map(|a| i128::from(a).abs());
    let p = i128::from(p);
    a1 * a1 <= 36 * p && a2 <= 15 * p && a3 * a3 <= 400 * p * p * p
}

/// The exact test, boundary included.
pub fn is_weil(p: u32, a: [i64; 3]) -> bool {
    let cubic = real_cubic(p, a);
    discriminant(cubic) >= 0 && margins(p, cubic).iter().all(|&margin| margin >= 0)
}

pub fn largest_trace(p: u32) -> i64 {
    (36 * i64::from(p)).isqrt()
}

/// The triples (a1, a2 + jp, a3 + kp), for j in a range and k in a range for each j.
/// They include all that [`is_weil`] accepts, and a few that it does not.
#[derive(Clone, Debug)]
pub struct Region {
    p: u32,
    corner: [i64; 3],
    rows: Vec<RangeInclusive<i64>>,
}

impl Region {
    pub fn new(a1: i64, [a2, a3]: [Fp; 2]) -> Self {
        // Rounding errors are below 2^−20 in these units of p.
        const SLACK: f64 = 1e-3;
        let prime = a2.field().p();
        let (p, a, s) = (f64::from(prime), a1 as f64, 2.0 * f64::from(prime).sqrt());
        let steps = |low: f64, high: f64, from: i64| {
            ((low - from as f64) / p - SLACK).ceil() as i64
                ..=((high - from as f64) / p + SLACK).floor() as i64
        };
        // The critical points are real and lie between ±s.
        let (a2, a3) = (i64::from(a2.value()), i64::from(a3.value()));
        let js = steps(2.0 * a.abs() * s - 9.0 * p, a * a / 3.0 + 3.0 * p, a2);
        let row = |j: i64| {
            let b = a2 + (j - 3) * i64::from(prime);
            let gap = (a1 * a1 - 3 * b).max(0) as f64;
            let spread = 2.0 / 27.0 * gap * gap.sqrt();
            let b = b as f64;
            let (centre, odd, even) = (
                a * b / 3.0 - 2.0 * a * a * a / 27.0,
                s * s * s + b * s,
                a * s * s,
            );
            let (low, high) = (
                (centre - spread).max(-odd - even),
                (centre + spread).min(odd - even),
            );
            (low <= high + SLACK * p).then(|| steps(low + 2.0 * p * a, high + 2.0 * p * a, a3))
        };
        // The region is connected, so the rows that meet it are consecutive.
        let rows: Vec<_> = js.filter_map(|j| Some((j, row(j)?))).collect();
        let first = rows.first().map_or(0, |(j, _)| *j);
        Self {
            p: prime,
            corner: [a1, a2 + first * i64::from(prime), a3],
            rows: rows.into_iter().map(|(_, k)| k).collect(),
        }
    }

    fn at(&self, j: usize, k: i64) -> [i64; 3] {
        let ([a1, a2, a3], p) = (self.corner, i64::from(self.p));
        [a1, a2 + j as i64 * p, a3 + k * p]
    }

    pub fn all(&self) -> impl Iterator<Item = [i64; 3]> {
        let triples = self
            .rows
            .iter()
            .enumerate()
            .flat_map(move |(j, ks)| ks.clone().map(move |k| self.at(j, k)));
        triples.filter(|&a| is_weil(self.p, a))
    }

    /// The orders L_p(sign) are base + p·m, with m = j(p + 1) + sign·k. This gives the base, the
    /// ranges of m, and a leap between them that is one more than the step between their centres.
    /// The step itself may kill the whole group, when the Jacobian is a cube.
    pub fn orders(&self, sign: i64) -> (i128, Vec<RangeInclusive<i64>>, i64) {
        let row = i64::from(self.p) + 1;
        let range = |(j, ks): (usize, &RangeInclusive<i64>)| {
            let (low, high) = if sign > 0 {
                (*ks.start(), *ks.end())
            } else {
                (-ks.end(), -ks.start())
            };
            j as i64 * row + low..=j as i64 * row + high
        };
        (
            signed_order(self.p, self.corner, sign),
            self.rows.iter().enumerate().map(range).collect(),
            row + sign * self.corner[0] / 3 + 1,
        )
    }

    /// The triples whose order is base + p·m.
    pub fn with_order(&self, sign: i64, m: i64) -> impl Iterator<Item = [i64; 3]> {
        let triple = move |(j, ks): (usize, &RangeInclusive<i64>)| {
            let k = sign * (m - j as i64 * (i64::from(self.p) + 1));
            ks.contains(&k)
                .then(|| self.at(j, k))
                .filter(|&a| is_weil(self.p, a))
        };
        self.rows.iter().enumerate().filter_map(triple)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::field::PrimeField;

    fn region_of(p: u32, a: [i64; 3]) -> Region {
        Region::new(a[0], [a[1], a[2]].map(|c| PrimeField::new(p).of(c)))
    }

    #[test]
    fn the_region_holds_every_weil_polynomial_of_its_class() {
        let mut rng = fastrand::Rng::with_seed(17);
        for p in [29, 31, 101].repeat(300) {
            let (q, most) = (i64::from(p), largest_trace(p));
            let a = [rng.i64(-most..=most), rng.i64(0..q), rng.i64(0..q)];
            let lattice = (-16..16)
                .flat_map(|j| (-210..210).map(move |k| [a[0], a[1] + j * q, a[2] + k * q]));
            assert!(region_of(p, a).all().eq(lattice.filter(|&a| is_weil(p, a))));
        }
    }

    #[test]
    fn the_boundary_belongs_to_the_region() {
        let mut rng = fastrand::Rng::with_seed(18);
        for p in [29, 1009, 1_048_573, 4_294_967_291].repeat(200) {
            let (q, edge) = (i64::from(p), (4 * i64::from(p)).isqrt());
            let [t, u] = [0; 2].map(|_| [rng.i64(-edge..=edge), edge, -edge, 0][rng.usize(..4)]);
            let cubics = [
                [-2 * t - u, t * t + 2 * t * u, -t * t * u],
                [-3 * t, 3 * t * t, -t * t * t],
                [-t, -4 * q, 4 * q * t],
            ];
            for [a1, b, c] in cubics {
                let a = [a1, b + 3 * q, c + 2 * q * a1];
                let (region, sign) = (region_of(p, a), [1, -1][rng.usize(..2)]);
                let m = (order(p, a, sign) as i128 - region.orders(sign).0) / i128::from(p);
                assert!(
                    region.with_order(sign, m as i64).any(|found| found == a),
                    "{p} {a:?}"
                );
            }
            assert!(!is_weil(
                p,
                [-3 * t, 3 * t * t + 3 * q, -t * t * t - 6 * q * t + 1]
            ));
            assert!(!is_weil(p, [-edge - 1, 3 * q, -2 * q * (edge + 1)]));
        }
    }
}
