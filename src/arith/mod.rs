//! Arithmetic that everything else stands on: finite fields, Z[√D], primes and vector lanes.

mod factorisation;
pub mod field;
pub mod integer_polynomial;
pub mod integers;
pub mod irreducible;
pub mod lanes;
pub mod linear;
pub mod polynomial;
pub mod primes;
pub mod quadratic;
pub mod small_fields;
