//! Products of elliptic curves, whose L-polynomials are multiplied out here, and cyclotomic fields.

use super::field::Subfields;
use super::*;
use crate::arith::field::PrimeField;
use crate::arith::primes::odd_primes;
use crate::lpoly::LPolynomial;
use rug::Integer;

/// The trace of Frobenius of y² = x³ + ax + b, by counting. None at a bad prime.
fn trace(p: u32, [a, b]: [i64; 2]) -> Option<i64> {
    let field = PrimeField::new(p);
    let is_good = (4 * a.pow(3) + 27 * b.pow(2)) % i64::from(p) != 0;
    let characters = field
        .elements()
        .map(|x| (x * x * x + field.of(a) * x + field.of(b)).character());
    is_good.then(|| -characters.sum::<i64>())
}

fn bound_for_product(curves: [[i64; 2]; 3], below: u64) -> UpperBound {
    let mut bound = UpperBound::default();
    for p in odd_primes(0..below) {
        let [Some(x), Some(y), Some(z)] = curves.map(|curve| trace(p, curve)) else {
            continue;
        };
        let q = i64::from(p);
        let sum = x + y + z;
        let coefficients = [
            -sum,
            x * y + y * z + z * x + 3 * q,
            -x * y * z - 2 * q * sum,
        ];
        bound.offer(&LPolynomial::new(p, coefficients).unwrap(), true);
    }
    bound
}

#[test]
fn products_of_elliptic_curves_get_their_algebras() {
    let [e, f, g] = [[1, 1], [-1, 1], [2, 3]];
    let twist_of_e = [4, 8];
    // With CM by Z[i], twice, by Z[ω] and by Z[√−2].
    let [i, other_i, omega, root_2] = [[1, 0], [3, 0], [0, 2], [-30, 56]];
    for (curves, letters, algebra) in [
        ([e, f, g], "ACE", "Q x Q x Q"),
        ([e, i, f], "ACDEF", "Q(sqrt(-1)) x Q x Q"),
        (
            [omega, e, root_2],
            "ACDEFG",
            "Q(sqrt(-2)) x Q(sqrt(-3)) x Q",
        ),
        (
            [omega, i, root_2],
            "ACDEFGH",
            "Q(sqrt(-1)) x Q(sqrt(-2)) x Q(sqrt(-3))",
        ),
        ([e, f, twist_of_e], "ACEI", "Q x M_2(Q)"),
        ([e, omega, twist_of_e], "ABCDEFIJ", "Q(sqrt(-3)) x M_2(Q)"),
        ([i, e, other_i], "ACDEFGIK", "Q x M_2(Q(sqrt(-1)))"),
        (
            [i, omega, other_i],
            "ABCDEFGHIJKL",
            "Q(sqrt(-3)) x M_2(Q(sqrt(-1)))",
        ),
        ([e, e, twist_of_e], "ACEHIM", "M_3(Q)"),
        ([i, other_i, i], "ABCDEFGHIJKLMN", "M_3(Q(sqrt(-1)))"),
    ] {
        let found = bound_for_product(curves, 300).summary();
        assert_eq!(
            (found.open_components.as_str(), found.algebra.as_str()),
            (letters, algebra)
        );
    }
}

#[test]
fn with_no_prime_everything_is_open_and_no_field_is_named() {
    let found = UpperBound::default().summary();
    assert_eq!(
        (found.open_components.len(), found.algebra.as_str()),
        (14, "M_3(K)")
    );
}

/// Searches with the primes whose residues modulo `conductor` are these.
fn search(
    conductor: u32,
    residues: &[u32],
    ramified: &[u32],
    invariants: &[u32],
) -> Result<Subfields, Unknown> {
    let mut split_primes = odd_primes(0..20_000);
    split_primes.retain(|p| residues.contains(&(p % conductor)));
    let group = GaloisGroup {
        order: invariants.iter().product(),
        abelian_invariants: invariants,
    };
    let ramified: Vec<Integer> = ramified.iter().map(|&q| q.into()).collect();
    FieldSearch {
        group,
        split_primes: &split_primes,
    }
    .run(&ramified)
}

/// The polynomials are the classical ones of the Gaussian periods, or of √(a(d + b√d)).
#[test]
fn subfields_of_cyclotomic_fields_are_found_from_their_split_primes() {
    let polynomial = |found: Result<Subfields, Unknown>| found.ok().unwrap().polynomial.unwrap();
    assert_eq!(
        polynomial(search(7, &[1, 6], &[3, 7, 13], &[3])),
        [1, -2, -1, 1]
    );
    assert_eq!(
        polynomial(search(9, &[1, 8], &[3, 7], &[3])),
        [-1, -3, 0, 1]
    );
    assert_eq!(
        polynomial(search(16, &[1, 15], &[5], &[4])),
        [2, 0, -4, 0, 1]
    );
    assert_eq!(
        polynomial(search(13, &[1, 3, 9], &[3, 13], &[4])),
        [117, 0, 26, 0, 1]
    );
    assert_eq!(
        polynomial(search(12, &[1], &[3, 5], &[2, 2])),
        [1, 0, -1, 0, 1]
    );
    assert_eq!(
        search(7, &[1, 2, 4], &[3, 5], &[2]).err(),
        Some(Unknown::MissingRamification)
    );
    assert_eq!(
        search(997, &[1], &[997], &[2]).err(),
        Some(Unknown::TooFewPrimes)
    );
}
