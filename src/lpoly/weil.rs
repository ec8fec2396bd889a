//! The polynomials that the Weil bounds allow.
//!
//! L_p(T) = Π (1 − t_i T + pT²), where the t_i are the roots of the *real cubic*
//! t³ + a1 t² + b t + c, with b = a2 − 3p and c = a3 − 2p·a1. They are real, and at most 2√p in size.

/// The coefficients of t², t and 1 in a monic cubic.
pub type Cubic = [i128; 3];

/// L_p(sign): the order of the Jacobian for 1, and of its twist for −1.
pub fn order(p: u32, a: [i64; 3], sign: i64) -> u128 {
    value_at_sign(p, a, sign) as u128
}

/// L_p(sign), which outside the Weil bounds may be negative. See section 7 of the paper.
pub fn value_at_sign(p: u32, a: [i64; 3], sign: i64) -> i128 {
    let [a1, a2, a3] = a.map(i128::from);
    let p = i128::from(p);
    let even_part = p * p * p + 1 + (p + 1) * a2;
    let odd_part = (p * p + 1) * a1 + a3;
    even_part + i128::from(sign) * odd_part
}

/// a1, b and c. Within the Weil bounds every expression below stays under 2^120.
pub fn real_cubic(p: u32, a: [i64; 3]) -> Cubic {
    let [a1, a2, a3] = a.map(i128::from);
    let p = i128::from(p);
    [a1, a2 - 3 * p, a3 - 2 * p * a1]
}

pub fn discriminant([a, b, c]: Cubic) -> i128 {
    a * a * b * b - 4 * b * b * b - 4 * a * a * a * c + 18 * a * b * c - 27 * c * c
}

/// The elementary symmetric functions of the three margins 4p − t_i².
pub fn margins(p: u32, [a, b, c]: Cubic) -> [i128; 3] {
    // Those of the t_i².
    let e1 = a * a - 2 * b;
    let e2 = b * b - 2 * a * c;
    let e3 = c * c;
    let q = 4 * i128::from(p);
    [
        3 * q - e1,
        3 * q * q - 2 * q * e1 + e2,
        q * q * q - q * q * e1 + q * e2 - e3,
    ]
}

/// Whether |a1| ≤ 6√p, |a2| ≤ 15p and |a3| ≤ 20p√p, so that nothing here overflows.
pub fn is_within_bounds(p: u32, a: [i64; 3]) -> bool {
    let [a1, a2, a3] = a.map(|a| i128::from(a).abs());
    let p = i128::from(p);
    a1 * a1 <= 36 * p && a2 <= 15 * p && a3 * a3 <= 400 * p * p * p
}

/// The exact test, boundary included. The discriminant says that the t_i are real. Then no margin
/// is negative just when none of their elementary symmetric functions is.
pub fn is_weil(p: u32, a: [i64; 3]) -> bool {
    let cubic = real_cubic(p, a);
    discriminant(cubic) >= 0 && margins(p, cubic).iter().all(|&e| e >= 0)
}

/// ⌊6√p⌋, the bound on |a1|.
pub fn largest_trace(p: u32) -> i64 {
    (36 * i64::from(p)).isqrt()
}
