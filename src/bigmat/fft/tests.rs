//! The error bound: its premise on the roots of unity, and its conclusion at the limit.

use super::complex::{Complex, Point};
use super::error_bound::{ROOT_ERROR, Sum};
use super::pieces::{DIGITS_PER_GROUP, PIECES_PER_GROUP};
use super::plan::{Plan, root_of_unity};
use super::{Scalars, Size, product, size_for_matrices};
use crate::arith::lanes::{Backend, Octet};
use crate::bigmat::row::{Digit, Row, digits_of};
use crate::bigmat::tests::value;
use rug::Integer;

/// The bits after the point in an exact root of unity.
const PRECISION: u32 = 128;

fn all_sizes() -> impl Iterator<Item = Size> {
    std::iter::successors(Size::holding(1), |size| Size::holding(size.period() + 1))
}

fn times(x: &Complex<Integer>, y: &Complex<Integer>) -> Complex<Integer> {
    Complex {
        re: (x.re.clone() * &y.re - &x.im * &y.im) >> PRECISION,
        im: (x.re.clone() * &y.im + &x.im * &y.re) >> PRECISION,
    }
}

/// exp(πi/2n) by its series, with π from Machin's formula.
fn exact_root(n: usize) -> Complex<Integer> {
    let one = Integer::from(1) << PRECISION;
    let arctan_of_inverse = |x: u32| -> Integer {
        let term =
            |k: u32| one.clone() / Integer::from(Integer::u_pow_u(x, 2 * k + 1)) / (2 * k + 1);
        (0..40)
            .map(|k| if k % 2 == 0 { term(k) } else { -term(k) })
            .sum()
    };
    let angle: Integer = (arctan_of_inverse(5) * 8 - arctan_of_inverse(239) * 2) / n;
    let mut term = Complex {
        re: one.clone(),
        im: Integer::new(),
    };
    let mut sum = term.clone();
    for k in 1..40u32 {
        term = times(
            &term,
            &Complex {
                re: Integer::new(),
                im: angle.clone() / k,
            },
        );
        sum = sum + term.clone();
    }
    sum
}

#[test]
fn every_stored_root_is_as_close_as_the_bound_assumes() {
    let unit = 2f64.powi(PRECISION as i32);
    let error = |stored: f64, exact: &Integer| {
        (Integer::from_f64(stored * unit).unwrap() - exact).to_f64() / unit
    };
    for size in all_sizes() {
        let n = size.points();
        let step = exact_root(n);
        let mut exact = step.clone();
        // The other quadrants differ only in signs and order.
        for angle in 1..=n {
            let stored = root_of_unity(angle, n);
            let distance = libm::hypot(error(stored.re, &exact.re), error(stored.im, &exact.im));
            assert!(
                distance <= ROOT_ERROR * f64::EPSILON / 2.0,
                "{angle}/{n}: {distance}"
            );
            exact = times(&exact, &step);
        }
    }
}

/// Integers whose pieces all have nearly the largest size, with signs in this pattern.
fn extreme(groups: usize, sign: impl Fn(usize) -> i32) -> Row {
    fn sum(pieces: &[i32]) -> Integer {
        match pieces {
            [piece] => (*piece).into(),
            _ => {
                let (low, high) = pieces.split_at(pieces.len() / 2);
                sum(low) + (sum(high) << (15 * low.len()))
            }
        }
    }
    let pieces: Vec<i32> = (0..PIECES_PER_GROUP * groups)
        .map(|i| sign(i) * ((1 << 14) - 1))
        .collect();
    Row::from_digits(
        digits_of(&sum(&pieces))
            .into_iter()
            .map(|digit| [digit; 8])
            .collect(),
    )
}

const PATTERNS: [fn(usize) -> i32; 3] = [
    |_| 1,
    |i| if i % 2 == 0 { 1 } else { -1 },
    |i| if (i * i).count_ones() % 2 == 0 { 1 } else { -1 },
];

/// The most groups in two equal factors that are allowed.
fn limit(terms: usize) -> usize {
    let is_allowed = |&groups: &usize| {
        let sum = Sum {
            terms,
            digits: [DIGITS_PER_GROUP * groups; 2],
        };
        sum.exact_within(sum.length()).is_some()
    };
    (1..1 << 14).rfind(is_allowed).unwrap()
}

#[test]
fn matrix_products_are_exact_at_the_limit() {
    for (d, parts) in [(0, 1), (-1, 2), (1000, 2)] {
        let groups = limit(8 * (1 + i32::abs(d) as usize));
        for pattern in PATTERNS {
            let row = extreme(groups, pattern);
            let matrix: Vec<&[Digit]> = vec![row.digits(); 8 * parts];
            let square = value(row.digits(), 0).square() * 8;
            let expected = [Integer::from(&square * (1 + d)), square * 2];
            let size = size_for_matrices(&matrix, &matrix, d).unwrap();
            for backend in Backend::available() {
                for (i, row) in product(backend, size, &matrix, &matrix, d)
                    .iter()
                    .enumerate()
                {
                    assert!(
                        value(row.digits(), i % 8) == expected[i / 8],
                        "D = {d} on {backend:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn sums_of_scalar_products_are_exact_at_the_limit() {
    for terms in [1, 8] {
        let row = extreme(limit(terms), PATTERNS[0]);
        let size = Size::holding(2 * row.len()).unwrap();
        for backend in Backend::available() {
            let sum = Scalars::new(backend, size, &row, terms).high_dot(
                backend,
                &vec![row.digits(); terms],
                0,
            );
            assert!(value(sum.digits(), 5) == value(row.digits(), 0).square() * terms);
        }
    }
}

/// Rounding would hide an error of up to 1/2. Here the sums are known, and the error itself is seen.
#[test]
fn the_error_at_every_size_is_within_the_bound() {
    let backend = Backend::default();
    for size in all_sizes() {
        let n = size.points();
        let row = extreme(n / PIECES_PER_GROUP, PATTERNS[0]);
        let plan = Plan::of(size);
        let mut points: Vec<Point> = vec![[Octet::ZERO; 2]; n];
        plan.forward(backend, row.digits(), &mut points);
        for [re, im] in &mut points {
            [*re, *im] = [*re * *re - *im * *im, *re * *im + *re * *im];
        }
        plan.inverse(backend, &mut points);

        let bound = Sum {
            terms: 1,
            digits: [row.len(); 2],
        }
        .error_bound(size);
        let piece_squared = f64::from((1 << 14) - 1).powi(2);
        for (j, [re, im]) in points.iter().enumerate() {
            for (found, products) in [(re, j + 1), (im, n - 1 - j)] {
                let error = found.0[0] / n as f64 - products as f64 * piece_squared;
                assert!(error.abs() <= bound, "{size:?}: {error} against {bound}");
            }
        }
    }
}
