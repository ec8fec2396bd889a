//! Every path against GMP, on every back end that the processor has.

use super::*;
use crate::arith::lanes::{Backend, Octet};
use fastrand::Rng;
use rug::Integer;
use std::array::from_fn;
use std::borrow::Cow;

const LARGEST: i32 = 1 << (DIGIT_BITS - 1);

/// The integer in one lane.
pub fn value(digits: &[Digit], lane: usize) -> Integer {
    match digits {
        [] => Integer::new(),
        [digit] => digit[lane].into(),
        _ => {
            let (low, high) = digits.split_at(digits.len() / 2);
            value(low, lane) + (value(high, lane) << (low.len() * DIGIT_BITS))
        }
    }
}

fn entries(matrix: &Matrix) -> Vec<[Integer; 8]> {
    assert!(
        matrix
            .rows
            .iter()
            .flat_map(|row| row.digits().as_flattened())
            .all(|digit| digit.abs() <= LARGEST)
    );
    matrix
        .rows
        .iter()
        .map(|row| from_fn(|lane| value(row.digits(), lane)))
        .collect()
}

/// Rows of uneven lengths, and half of the time a first row of zeros.
fn random(rng: &mut Rng, parts: usize, digits: usize) -> Matrix {
    let first = if rng.bool() { 0 } else { digits };
    let row = |i: usize| {
        let length = if i == 3 {
            rng.usize(..=digits)
        } else if i.is_multiple_of(8) {
            first
        } else {
            digits
        };
        Row::from_digits(
            (0..length)
                .map(|_| from_fn(|_| rng.i32(-LARGEST..=LARGEST)))
                .collect(),
        )
    };
    Matrix {
        rows: (0..8 * parts).map(row).collect(),
    }
}

/// A matrix in which every digit is the same.
fn extreme(parts: usize, digits: usize, digit: i32) -> Matrix {
    Matrix {
        rows: vec![Row::from_digits(vec![[digit; 8]; digits]); 8 * parts],
    }
}

fn check_product(d: Option<&Integer>, longest: usize, a: &Matrix, b: &Matrix) {
    let x = entries(a);
    let y = entries(b);
    // Entry (i, j) of part r of a times part s of b.
    let rows = a.layout().rows();
    let entry = |r: usize, s: usize, i: usize, j: usize| -> Integer {
        let left = &x[rows * r + i];
        let right = &y[rows * s..];
        match a.layout() {
            Layout::Dense => (0..8).map(|k| &left[k] * &right[k][j]).sum(),
            Layout::Chains if i < 4 => (0..4).map(|k| &left[2 * k + j % 2] * &right[k][j]).sum(),
            Layout::Chains => (&left[j] * &right[i][j]).into(),
        }
    };
    let row = |i: usize| {
        from_fn(|j| match d {
            None => entry(0, 0, i, j),
            Some(d) if i < rows => entry(0, 0, i, j) + entry(1, 1, i, j) * d,
            Some(_) => entry(0, 1, i - rows, j) + entry(1, 0, i - rows, j),
        })
    };
    let expected: Vec<[Integer; 8]> = (0..x.len()).map(row).collect();
    for backend in Backend::available() {
        // With complex transforms wherever they are exact, and with none.
        let all = Multiplier::new(backend, d, longest).with_room_for_complex(usize::MAX);
        let none = Multiplier::new(backend, d, longest).without_complex();
        for multiplier in [all, none] {
            let in_place = multiplier.product_in_place(a.clone(), b);
            for product in [multiplier.product(a, b), in_place] {
                assert!(
                    entries(&product) == expected,
                    "{backend:?}, D = {d:?}, {} × {} digits",
                    a.digits(),
                    b.digits()
                );
            }
        }
    }
}

#[test]
fn integers_survive_the_change_of_radix() {
    let mut rng = Rng::with_seed(4);
    for bits in 0..200u32 {
        let power = Integer::from(1) << bits;
        let lanes: [Integer; 8] =
            from_fn(|i| (power.clone() - i % 3) * [1, -1][i % 2] + [0, rng.i64(..)][i / 6]);
        let row = Row::from_integers(&lanes);
        assert_eq!(entries(&Matrix { rows: vec![row] })[0], lanes);
    }
}

#[test]
fn products_of_every_shape_agree_with_gmp() {
    let mut rng = Rng::with_seed(5);
    let fields = [
        None,
        Some((-1).into()),
        Some(7.into()),
        Some(-(Integer::from(1) << 4000u32) - 1),
    ];
    for trial in 0..64 {
        let d = fields[trial % 4].as_ref();
        let parts = if d.is_some() { 2 } else { 1 };
        let most = [12, 90, 250, 700][trial / 16];
        let left = rng.usize(..most);
        let right = rng.usize(..most);
        let longest = if trial % 5 == 0 { most / 2 } else { usize::MAX };
        let mut factors = [left, right].map(|digits| random(&mut rng, parts, digits));
        check_product(d, longest, &factors[0], &factors[1]);
        for factor in &mut factors {
            factor.rows.truncate(parts * Layout::Chains.rows());
        }
        check_product(d, longest, &factors[0], &factors[1]);
    }
}

#[test]
fn a_long_factor_in_many_pieces_agrees_with_gmp() {
    const LONGEST: usize = 96;
    let mut rng = Rng::with_seed(25);
    let d = Integer::from(-1);
    // The short factor leaves room beside it, or must be cut too.
    for short in [1, 30, 47, 48, 120] {
        let long = random(&mut rng, 2, 500);
        check_product(Some(&d), LONGEST, &long, &random(&mut rng, 2, short));
        // A carry then runs through the pieces above.
        let long = extreme(1, 500, LARGEST);
        check_product(None, LONGEST, &long, &extreme(1, short, LARGEST));
    }
}

#[test]
fn products_too_long_for_the_cache_agree_with_gmp() {
    let mut rng = Rng::with_seed(24);
    check_product(
        None,
        usize::MAX,
        &random(&mut rng, 1, 70_000),
        &random(&mut rng, 1, 900),
    );
    check_product(
        Some(&(-1).into()),
        usize::MAX,
        &random(&mut rng, 2, 200),
        &random(&mut rng, 2, 50_000),
    );
}

#[test]
fn products_are_exact_at_the_largest_coefficients() {
    for digits in [39, 192, 193, 3100] {
        check_product(
            None,
            usize::MAX,
            &extreme(1, digits, LARGEST),
            &extreme(1, digits, -LARGEST),
        );
    }
    // 8 · 32 · (1 + D) is exactly the limit on terms, and the next length is past it.
    let d = Integer::from((1 << 19) - 1);
    for digits in [96, 97] {
        check_product(
            Some(&d),
            usize::MAX,
            &extreme(2, digits, LARGEST),
            &extreme(2, digits, LARGEST),
        );
    }
}

#[test]
fn remainders_are_congruent_and_short() {
    let mut rng = Rng::with_seed(6);
    let short = [
        (1, 1),
        (9, 1),
        (30, 2),
        (50, 40),
        (700, 500),
        (3000, 400),
        (2500, 20),
    ];
    for (length, modulus_digits) in short.into_iter().chain([
        (1530, 766),
        (2300, 200),
        (180_000, 40_000),
        (100_000, 50_000),
    ]) {
        let x = random(&mut rng, 1, length);
        let m = value(random(&mut rng, 1, modulus_digits).rows[1].digits(), 0).abs()
            / rng.u32(1..1000)
            + 1;
        for backend in Backend::available() {
            let reduced = Modulus::new(backend, &m).reduce(Cow::Borrowed(&x));
            assert!(reduced.digits() <= modulus_digits + 1);
            let before = entries(&x);
            let after = entries(&reduced);
            assert!(
                before
                    .iter()
                    .flatten()
                    .zip(after.iter().flatten())
                    .all(|(x, r)| x.is_congruent(r, &m))
            );
        }
    }
}

#[test]
fn exact_division_gives_the_quotient_or_nothing() {
    let mut rng = Rng::with_seed(19);
    for (backend, length) in Backend::available()
        .into_iter()
        .flat_map(|backend| [20, 500, 704, 708].map(|length| (backend, length)))
    {
        let quotient = random(&mut rng, 1, length);
        let divisor = Integer::from(Integer::u_pow_u(3, length as u32));
        let divide_with_error = |error: u32| {
            let rows = entries(&quotient)
                .into_iter()
                .map(|row| row.map(|x| x * &divisor + error));
            let x = Matrix {
                rows: rows.map(|row| Row::from_integers(&row)).collect(),
            };
            ExactDivisor::new(backend, divisor.clone())
                .divide(&x)
                .as_ref()
                .map(entries)
        };
        assert_eq!(divide_with_error(0), Some(entries(&quotient)));
        assert_eq!(divide_with_error(3), None);
    }
}

#[test]
fn residues_agree_with_gmp_up_to_the_largest_primes() {
    let matrices = [
        random(&mut Rng::with_seed(7), 2, 300),
        extreme(1, 300, LARGEST),
    ];
    for primes in [
        &[3, 5, 1009, 65_537, 1_000_003][..],
        &[7, 4_294_967_279, 4_294_967_291],
    ] {
        for (backend, matrix) in Backend::available()
            .into_iter()
            .flat_map(|b| matrices.iter().map(move |m| (b, m)))
        {
            let mut out = [[[Octet::ZERO; 8]; 2]; 8];
            residues(backend, matrix, primes, &mut out);
            for (&p, words) in primes.iter().zip(&out) {
                for (row, words) in entries(matrix).iter().zip(words.as_flattened()) {
                    assert_eq!(
                        words.0.map(|x| (x as i64).rem_euclid(p.into()) as u32),
                        row.each_ref().map(|x| x.mod_u(p))
                    );
                }
            }
        }
    }
}

#[test]
fn a_matrix_reads_back_as_written() {
    let matrix = random(&mut Rng::with_seed(8), 2, 5000);
    let mut bytes = Vec::new();
    matrix.write(&mut bytes).unwrap();
    assert_eq!(Matrix::read(&mut &bytes[..]).unwrap(), matrix);
    assert!(Matrix::read(&mut &bytes[..bytes.len() - 1]).is_err());
}
