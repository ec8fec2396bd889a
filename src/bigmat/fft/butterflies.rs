//! The discrete Fourier transform y_j = Σ x_k ζ^(jk) of r ≤ 8 numbers, where ζ = exp(2πi/r).

use super::complex::Complex;
use crate::arith::lanes::Register;
use std::f64::consts::FRAC_1_SQRT_2;

/// In place. The radix is 4, 8 or odd, and `roots` are the powers of ζ.
#[inline(always)]
pub fn butterfly<R: Register, const RADIX: usize>(
    x: &mut [Complex<R>; RADIX],
    roots: &[Complex<f64>; RADIX],
) {
    match &mut x[..] {
        [x0, x1, x2, x3] => [*x0, *x1, *x2, *x3] = radix_4([*x0, *x1, *x2, *x3]),
        x @ [_, _, _, _, _, _, _, _] => radix_8(x),
        _ => odd_radix(x, roots),
    }
}

#[inline(always)]
fn radix_4<R: Register>([x0, x1, x2, x3]: [Complex<R>; 4]) -> [Complex<R>; 4] {
    let even_sum = x0 + x2;
    let even_difference = x0 - x2;
    let odd_sum = x1 + x3;
    let odd_difference = x1 - x3;
    [
        even_sum + odd_sum,
        even_difference.plus_i_times(odd_difference),
        even_sum - odd_sum,
        even_difference.minus_i_times(odd_difference),
    ]
}

/// y_j and y_(j+4) are even_j ± ζ^j odd_j, where ζ = (1 + i)/√2 and ζ³ = −(1 − i)/√2.
#[inline(always)]
fn radix_8<R: Register>(x: &mut [Complex<R>]) {
    let even = radix_4([x[0], x[2], x[4], x[6]]);
    let odd = radix_4([x[1], x[3], x[5], x[7]]);
    let scale = R::splat(FRAC_1_SQRT_2);
    let turned_1 = odd[1].plus_i_times(odd[1]);
    let turned_3 = odd[3].minus_i_times(odd[3]);
    x[0] = even[0] + odd[0];
    x[4] = even[0] - odd[0];
    x[1] = even[1].plus_multiple(scale, turned_1);
    x[5] = even[1].minus_multiple(scale, turned_1);
    x[2] = even[2].plus_i_times(odd[2]);
    x[6] = even[2].minus_i_times(odd[2]);
    x[3] = even[3].minus_multiple(scale, turned_3);
    x[7] = even[3].plus_multiple(scale, turned_3);
}

/// x_k and x_(r−k) meet conjugate roots. So their sum takes the cosines, and their difference the sines.
#[inline(always)]
fn odd_radix<R: Register, const RADIX: usize>(
    x: &mut [Complex<R>; RADIX],
    roots: &[Complex<f64>; RADIX],
) {
    let end = RADIX / 2 + 1;
    let first = x[0];
    let mut sums = *x;
    let mut differences = *x;
    for k in 1..end {
        sums[k] = x[k] + x[RADIX - k];
        differences[k] = x[k] - x[RADIX - k];
        x[0] = x[0] + sums[k];
    }
    for j in 1..end {
        let mut cosine_part = first.plus_multiple(R::splat(roots[j].re), sums[1]);
        let mut sine_part = differences[1].scaled(R::splat(roots[j].im));
        for k in 2..end {
            let root = roots[j * k % RADIX];
            cosine_part = cosine_part.plus_multiple(R::splat(root.re), sums[k]);
            sine_part = sine_part.plus_multiple(R::splat(root.im), differences[k]);
        }
        x[j] = cosine_part.plus_i_times(sine_part);
        x[RADIX - j] = cosine_part.minus_i_times(sine_part);
    }
}
