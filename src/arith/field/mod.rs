//! The fields F_p and F_p(√d), for odd primes below 2^32. An element knows its field.

mod extension;
mod prime;
mod ring;
#[cfg(test)]
mod tests;

pub use extension::Fp2;
pub use prime::{FieldElement, Fp, PrimeField, sum_of_products};
pub use ring::Ring;
