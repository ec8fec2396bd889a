//! The Weil polynomials with a given a1, and given residues of a2 and a3.
//!
//! They are lattice points in a plane region, which is much smaller than the box of section 7 of
//! the paper. It is covered generously in floating point, and each point is then tested exactly.
//! The bounds come from the real cubic t³ + a1 t² + b t + c of [`super::weil`].

use super::weil::{is_weil, real_cubic, value_at_sign};
use crate::arith::field::Fp;
use crate::jacobian::Progressions;
use smallvec::SmallVec;
use std::ops::RangeInclusive;

/// Every interval is widened by this many times p. Rounding errors are below 2^−20 in those units,
/// and anything between that and 1 would do.
const SLACK: f64 = 1e-3;

/// The triples (a1, a2 + jp, a3 + kp), for j in a range and k in a range for each j.
/// They include all that [`is_weil`] accepts, and a few that it does not.
#[derive(Clone, Debug)]
pub struct Region {
    p: u32,
    /// The triple with j = k = 0.
    origin: [i64; 3],
    /// The range of k for each j, from j = 0.
    rows: Vec<RangeInclusive<i64>>,
    /// About how far k moves from each row to the next.
    shift: i64,
}

/// Real bounds on a coefficient.
struct Interval {
    low: f64,
    high: f64,
}

impl Interval {
    /// The n for which residue + np is in the interval, or within the slack of it.
    fn lifts(&self, residue: i64, p: u32) -> RangeInclusive<i64> {
        let p = f64::from(p);
        let first = ((self.low - residue as f64) / p - SLACK).ceil();
        let last = ((self.high - residue as f64) / p + SLACK).floor();
        first as i64..=last as i64
    }
}

/// The a2 for which the critical points of the cubic are real, and lie between ±2√p.
fn a2_interval(p: u32, a1: i64) -> Interval {
    let p = f64::from(p);
    let a = a1 as f64;
    let root_bound = 2.0 * p.sqrt();
    Interval {
        low: 2.0 * a.abs() * root_bound - 9.0 * p,
        high: a * a / 3.0 + 3.0 * p,
    }
}

/// The a3 for which the roots of the cubic are real, and lie between ±2√p. None if there are none.
fn a3_interval(p: u32, a1: i64, a2: i64) -> Option<Interval> {
    let b = a2 - 3 * i64::from(p);
    // This cancels, so it is found in integers.
    let critical_discriminant = (a1 * a1 - 3 * b).max(0) as f64;
    let p = f64::from(p);
    let a = a1 as f64;
    let b = b as f64;

    // The roots are real when c is within `radius` of `centre`.
    let centre = a * b / 3.0 - 2.0 * a * a * a / 27.0;
    let radius = 2.0 / 27.0 * critical_discriminant * critical_discriminant.sqrt();

    // At ±s the cubic is ±odd + even + c. It must not be negative at s, nor positive at −s.
    let s = 2.0 * p.sqrt();
    let odd = s * s * s + b * s;
    let even = a * s * s;

    let lowest_c = (centre - radius).max(-odd - even);
    let highest_c = (centre + radius).min(odd - even);
    if lowest_c > highest_c + SLACK * p {
        return None;
    }
    Some(Interval {
        low: lowest_c + 2.0 * p * a,
        high: highest_c + 2.0 * p * a,
    })
}

impl Region {
    pub fn new(a1: i64, [a2_residue, a3_residue]: [Fp; 2]) -> Self {
        let p = a2_residue.field().p();
        let a2_residue = i64::from(a2_residue.value());
        let a3_residue = i64::from(a3_residue.value());

        // The region is connected, so the rows that meet it are consecutive.
        let mut origin = [a1, a2_residue, a3_residue];
        let mut rows = Vec::new();
        for n in a2_interval(p, a1).lifts(a2_residue, p) {
            let a2 = a2_residue + n * i64::from(p);
            let Some(interval) = a3_interval(p, a1, a2) else {
                continue;
            };
            if rows.is_empty() {
                origin = [a1, a2, a3_residue];
            }
            rows.push(interval.lifts(a3_residue, p));
        }
        // The centre of a row moves by a1/3.
        Self {
            p,
            origin,
            rows,
            shift: a1 / 3,
        }
    }

    /// Only those whose real cubic has the root t. That leaves at most one k in each row.
    pub fn with_root(mut self, t: i64) -> Self {
        let [a, b, c] = real_cubic(self.p, self.origin);
        let root = i128::from(t);
        // At (j, k) the value at t has gained p(jt + k).
        let value = ((root + a) * root + b) * root + c;
        let p = i128::from(self.p);
        if value % p != 0 {
            self.rows.clear();
        }
        let first_k = (-value / p) as i64;
        let k_in = |j: usize| first_k - j as i64 * t;
        let is_met = |&j: &usize| self.rows[j].contains(&k_in(j));
        let first = (0..self.rows.len()).find(is_met).unwrap_or(0);
        let end = (0..self.rows.len())
            .rfind(is_met)
            .map_or(0, |last| last + 1);
        self.rows.clear();
        self.rows.extend((first..end).map(|j| k_in(j)..=k_in(j)));
        self.origin[1] += first as i64 * i64::from(self.p);
        self.shift = -t;
        self
    }

    /// The triple at (j, k), if it is that of a Weil polynomial.
    fn candidate_at(&self, j: usize, k: i64) -> Option<[i64; 3]> {
        let [a1, a2, a3] = self.origin;
        let p = i64::from(self.p);
        let triple = [a1, a2 + j as i64 * p, a3 + k * p];
        is_weil(self.p, triple).then_some(triple)
    }

    /// The coefficients of all its Weil polynomials.
    pub fn all(&self) -> impl Iterator<Item = [i64; 3]> {
        let rows = self.rows.iter().enumerate();
        rows.flat_map(move |(j, row)| row.clone().filter_map(move |k| self.candidate_at(j, k)))
    }

    /// How many triples it has.
    pub fn count(&self) -> i64 {
        self.rows
            .iter()
            .map(|row| row.end() - row.start() + 1)
            .sum()
    }

    /// The value of m at k = 0 in row j.
    fn row_offset(&self, j: usize) -> i64 {
        j as i64 * (i64::from(self.p) + 1)
    }

    /// The orders L_p(sign). They are base + p·m, with m = j(p + 1) + sign·k.
    pub fn orders(&self, sign: i64) -> Progressions {
        let mut ranges = SmallVec::new();
        for (j, row) in self.rows.iter().enumerate() {
            let offset = self.row_offset(j);
            ranges.push(if sign > 0 {
                offset + row.start()..=offset + row.end()
            } else {
                offset - row.end()..=offset - row.start()
            });
        }
        // When the Jacobian is a cube, a step of just the distance between two rows may kill the
        // whole group, so the search is given one more.
        let [a1, a2, _] = self.origin;
        let distance_between_centres = self.row_offset(1) + sign * self.shift;
        Progressions {
            base: value_at_sign(self.p, self.origin, sign),
            ranges,
            spacing: distance_between_centres + 1,
            is_supersingular: a1 == 0 && a2 % i64::from(self.p) == 0,
        }
    }

    /// Its Weil polynomials with L_p(sign) = base + p·m.
    pub fn with_order(&self, sign: i64, m: i64) -> impl Iterator<Item = [i64; 3]> {
        self.rows.iter().enumerate().filter_map(move |(j, row)| {
            let k = sign * (m - self.row_offset(j));
            if row.contains(&k) {
                self.candidate_at(j, k)
            } else {
                None
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::field::PrimeField;
    use crate::lpoly::weil::{largest_trace, order};

    fn region_of(p: u32, a: [i64; 3]) -> Region {
        Region::new(a[0], [a[1], a[2]].map(|c| PrimeField::new(p).of(c)))
    }

    #[test]
    fn the_region_holds_every_weil_polynomial_of_its_class() {
        let mut rng = fastrand::Rng::with_seed(17);
        for p in [29, 31, 101].repeat(300) {
            let q = i64::from(p);
            let most = largest_trace(p);
            let a = [rng.i64(-most..=most), rng.i64(0..q), rng.i64(0..q)];
            let lattice = (-16..16)
                .flat_map(|j| (-210..210).map(move |k| [a[0], a[1] + j * q, a[2] + k * q]));
            assert!(region_of(p, a).all().eq(lattice.filter(|&a| is_weil(p, a))));
        }
    }

    #[test]
    fn a_root_leaves_just_the_polynomials_with_that_factor() {
        let mut rng = fastrand::Rng::with_seed(20);
        for p in [29, 101, 1009].repeat(200) {
            let q = i64::from(p);
            let edge = (4 * q).isqrt();
            let [t, u, v] = [0; 3].map(|_| rng.i64(-edge..=edge));
            let a1 = -t - u - v;
            let a = [a1, t * u + t * v + u * v + 3 * q, -t * u * v + 2 * q * a1];
            let has_root =
                |&[a1, a2, a3]: &[i64; 3]| ((t + a1) * t + a2 - 3 * q) * t + a3 - 2 * q * a1 == 0;
            let expected: Vec<_> = region_of(p, a).all().filter(has_root).collect();
            assert!(expected.contains(&a));
            assert!(region_of(p, a).with_root(t).all().eq(expected));
        }
    }

    #[test]
    fn the_boundary_belongs_to_the_region() {
        let mut rng = fastrand::Rng::with_seed(18);
        for p in [29, 1009, 1_048_573, 4_294_967_291].repeat(200) {
            let q = i64::from(p);
            let edge = (4 * q).isqrt();
            let [t, u] = [0; 2].map(|_| [rng.i64(-edge..=edge), edge, -edge, 0][rng.usize(..4)]);
            // A double root, a triple root, and the roots ±2√p.
            let cubics = [
                [-2 * t - u, t * t + 2 * t * u, -t * t * u],
                [-3 * t, 3 * t * t, -t * t * t],
                [-t, -4 * q, 4 * q * t],
            ];
            for [a1, b, c] in cubics {
                let a = [a1, b + 3 * q, c + 2 * q * a1];
                let region = region_of(p, a);
                let sign = [1, -1][rng.usize(..2)];
                let m = (order(p, a, sign) as i128 - region.orders(sign).base) / i128::from(p);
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
