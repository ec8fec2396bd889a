//! The fields F_p and F_p(√d), for odd primes below 2^32. An element knows its field.

mod element;
mod extension;
mod extension_lanes;
mod prime;
mod prime_lanes;
mod ring;
#[cfg(test)]
mod tests;

pub use element::FieldElement;
pub use extension::Fp2;
pub use extension_lanes::{ExtensionLanes, Fp2Lanes};
pub use prime::{Fp, PrimeField, sum_of_products};
pub use prime_lanes::{FpLanes, PrimeLanes, in_lanes};
pub use ring::Ring;
