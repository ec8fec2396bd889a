//! The whole Hasse–Witt matrix from P = M_1 ⋯ M_n, where n = (p − 1)/2.
//!
//! The steps and the symbols are those of "One tree of half the length" in `docs/algorithm.md`,
//! which has the proof. As in Harvey, Massierer and Sutherland, vectors are rows and matrices act on
//! the right. Rows and columns count from 0.
//!
//! Modulo p the coefficients u_k of hⁿ satisfy Σ (2k − i) h_i u_(k−i) = 0, so M_k/(2k h₀) moves a
//! window of eight of them on by one.
//!
//! 1. That recurrence is skew-adjoint: J_k M_kᵀ = −M_(−k) J_(k−1). This turns the second half of a
//!    period into Pᵀ, and Wilson's theorem gives the product of the 2k h₀. So if z is the window at the
//!    start of a period, the window y at its end has y J_0 = z Φ, with Φ = (−1)^(n+1) h₀^(1−p) P J_n Pᵀ.
//!    That fixes y up to the kernel of J_0, which is enough: a window in the kernel ends in three
//!    zeros and is followed by zeros alone, so it changes neither W nor the next period.
//! 2. At each multiple of p the recurrence leaves u_k free. Taking it to be zero gives y_1, …, y_4.
//! 3. hⁿ is that solution times 1 + d_1 x^p + d_2 x^(2p) + …. Its degree is at most 4p − 4, so its
//!    window at 4p − 1 is in the kernel, and that determines the d_i.
//! 4. W is read from the windows of hⁿ.
//!
//! The checks here pass if P is only multiplied by a scalar. Lifting catches that, as no candidate is left.

use crate::arith::field::FieldElement;
use crate::arith::linear::{Square, apply, solve_for_three, transpose};

/// lcm(1, …, 8). Each pivot of J_0 is the leading coefficient of h times 0 or a divisor of this.
/// It is a unit for p ≥ 11.
const PIVOT_LCM: i64 = 840;

/// Eight consecutive coefficients (u_(k−7), …, u_k): the window at k, which the paper calls v_k.
pub type Window<F> = [F; 8];

/// The check that failed.
pub type Failure = &'static str;

/// The matrix W of y² = h(x) from P, where h is squarefree of degree 7 or 8, h₀ is a unit and p ≥ 11.
#[inline(always)]
pub fn hasse_witt<F: FieldElement>(h: &[F; 9], p: &Square<F, 8>) -> Result<Square<F, 3>, Failure> {
    let y = Period::new(h, p)
        .four_windows()
        .ok_or("the half-length product does not carry a window on")?;
    let d = series_coefficients(&y)
        .ok_or("the last window does not determine the free coefficients")?;
    Ok(read_rows(&y, &d))
}

/// The columns of J_k, whose entry in row r and column c is (2k + 1 + c − r) h_(15−r−c).
/// It is zero above the antidiagonal.
#[inline(always)]
fn pairing<F: FieldElement>(h: &[F; 9], two_k_plus_one: i64) -> Square<F, 8> {
    let zero = h[0].constant(0);
    let mut columns = [[zero; 8]; 8];
    for c in 0..8 {
        for r in 7 - c..8 {
            columns[c][r] = h[15 - r - c] * zero.constant(two_k_plus_one + c as i64 - r as i64);
        }
    }
    columns
}

/// The first entry of a column of J_0 that can be other than zero: `factor` times h's leading coefficient.
///
/// In degree 8 the pivots lie on the antidiagonal, and the factor in column 3 is zero. In degree 7
/// they lie just below it, and column 0 has none. Either way J_0 has rank 7.
struct Pivot {
    row: usize,
    factor: i64,
}

impl Pivot {
    #[inline(always)]
    fn in_column(column: usize, degree: usize) -> Self {
        let row = 15 - degree - column;
        let factor = 1 + column as i64 - row as i64;
        Self { row, factor }
    }
}

/// Step 1: what carries a window over a whole period. A row times a matrix is a dot product with each column.
pub struct Period<'a, F> {
    /// Of h.
    degree: usize,
    /// h₀ⁿ, the constant term of hⁿ.
    u_0: F,
    p_columns: Square<F, 8>,
    /// The columns of Pᵀ.
    p_rows: &'a Square<F, 8>,
    j_n_columns: Square<F, 8>,
    j_0_columns: Square<F, 8>,
    /// (−1)^(n+1) h₀^(1−p), the scalar in Φ.
    scalar: F,
    /// The inverse of [`PIVOT_LCM`] times the leading coefficient: a common multiple of the pivots.
    pivot_multiple_inverse: F,
}

impl<'a, F: FieldElement> Period<'a, F> {
    #[inline(always)]
    pub fn new(h: &[F; 9], p: &'a Square<F, 8>) -> Self {
        let degree = if h[8].is_zero() { 7 } else { 8 };

        // Inversions are slow. One, of the product of these two, gives the inverse of each.
        let h0_to_the_p = h[0].frobenius();
        let pivot_multiple = h[degree] * h[0].constant(PIVOT_LCM);
        let joint_inverse = (h0_to_the_p * pivot_multiple).inverse();
        let h0_to_the_minus_p = joint_inverse * pivot_multiple;
        let pivot_multiple_inverse = joint_inverse * h0_to_the_p;

        Self {
            degree,
            u_0: h[0].to_the_half(),
            p_columns: transpose(p),
            p_rows: p,
            // 2n + 1 = p, which is zero.
            j_n_columns: pairing(h, 0),
            j_0_columns: pairing(h, 1),
            scalar: -h[0].minus_one_to_the_half() * h[0] * h0_to_the_minus_p,
            pivot_multiple_inverse,
        }
    }

    /// z Φ
    #[inline(always)]
    fn times_phi(&self, z: &Window<F>) -> [F; 8] {
        let at_half_period = apply(&self.p_columns, z);
        let paired = apply(&self.j_n_columns, &at_half_period);
        let mut image = apply(self.p_rows, &paired);
        for entry in &mut image {
            *entry = *entry * self.scalar;
        }
        image
    }

    /// A window y with y J_0 = `target`, by substitution. The entry that the kernel leaves open is zero.
    /// In degree 8 one equation has a zero pivot. None if it does not hold, which means that P is wrong.
    #[inline(always)]
    fn solve(&self, target: &[F; 8]) -> Option<Window<F>> {
        let zero = self.scalar.constant(0);
        let mut y = [zero; 8];
        let first_column = 8 - self.degree;
        for (column, &wanted) in (first_column..).zip(&target[first_column..]) {
            // The entries of y that are not yet known are still zero, and add nothing here.
            let antidiagonal = 7 - column;
            let known = F::dot(
                &y[antidiagonal..],
                &self.j_0_columns[column][antidiagonal..],
            );
            let remainder = wanted - known;

            let pivot = Pivot::in_column(column, self.degree);
            if pivot.factor != 0 {
                let cofactor = zero.constant(PIVOT_LCM / pivot.factor);
                y[pivot.row] = remainder * (cofactor * self.pivot_multiple_inverse);
            } else if !remainder.is_zero() {
                return None;
            }
        }
        Some(y)
    }

    /// Step 2: the windows y_1, …, y_4 at p − 1, 2p − 1, 3p − 1 and 4p − 1.
    #[inline(always)]
    pub fn four_windows(&self) -> Option<[Window<F>; 4]> {
        let zero = self.scalar.constant(0);
        let mut z = [zero; 8];
        z[7] = self.u_0;

        let mut windows = [[zero; 8]; 4];
        for y in &mut windows {
            *y = self.solve(&self.times_phi(&z))?;
            // One more step, to a multiple of p. The new coefficient is the free one.
            z[..7].copy_from_slice(&y[1..]);
            z[7] = zero;
        }
        Some(windows)
    }
}

/// Step 3: the d_1, d_2, d_3 with y_4 + d_1 y_3 + d_2 y_2 + d_3 y_1 = 0.
///
/// That is seven equations, since one entry of every y_i is zero. None unless they have just one solution.
/// They do for a squarefree h, because the Cartier operator maps onto the differentials with at most
/// simple poles at infinity. We check that at each prime and do not rely on it.
#[inline(always)]
pub fn series_coefficients<F: FieldElement>([y1, y2, y3, y4]: &[Window<F>; 4]) -> Option<[F; 3]> {
    let mut equations = [[y1[0]; 4]; 8];
    for i in 0..8 {
        equations[i] = [y3[i], y2[i], y1[i], y4[i]];
    }
    solve_for_three(&mut equations)
}

/// Step 4: row i of W is the last three entries, reversed, of the window of hⁿ at ip − 1.
#[inline(always)]
fn read_rows<F: FieldElement>(
    [y1, y2, y3, _]: &[Window<F>; 4],
    &[d1, d2, _]: &[F; 3],
) -> Square<F, 3> {
    let mut w = [[d1; 3]; 3];
    for (column, i) in [7, 6, 5].into_iter().enumerate() {
        w[0][column] = y1[i];
        w[1][column] = y2[i] + d1 * y1[i];
        w[2][column] = y3[i] + d1 * y2[i] + d2 * y1[i];
    }
    w
}
