//! Vectors in Z³. They stand both for points and for lines of the projective plane.

use rug::{Integer, Rational};
use std::array::from_fn;

pub type Vector = [Integer; 3];

pub fn vector(entries: [i32; 3]) -> Vector {
    entries.map(Integer::from)
}

pub fn cross(a: &Vector, b: &Vector) -> Vector {
    from_fn(|i| {
        let j = (i + 1) % 3;
        let k = (i + 2) % 3;
        Integer::from(&a[j] * &b[k]) - &a[k] * &b[j]
    })
}

pub fn dot(a: &Vector, b: &Vector) -> Integer {
    Integer::from(Integer::dot(a.iter().zip(b)))
}

/// The integer nearest to a/b. Halves are rounded away from zero.
pub fn nearest_quotient(a: &Integer, b: &Integer) -> Integer {
    let (nearest, _) = Rational::from((a, b)).round().into_numer_denom();
    nearest
}

/// The primitive vectors with entries of size at most `height`, up to sign, shortest first.
pub fn small_vectors(height: i32) -> Vec<Vector> {
    let mut vectors = Vec::new();
    for x in -height..=height {
        for y in -height..=height {
            for z in -height..=height {
                // Of v and −v, keep the one whose first nonzero entry is positive.
                let is_positive = [x, y, z] > [0; 3];
                if is_positive && num_integer::gcd(num_integer::gcd(x, y), z) == 1 {
                    vectors.push([x, y, z]);
                }
            }
        }
    }
    vectors.sort_by_key(|[x, y, z]| x * x + y * y + z * z);
    vectors.into_iter().map(vector).collect()
}
