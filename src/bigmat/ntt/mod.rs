//! Number-theoretic transforms of eight polynomials at once.
//!
//! The digits of a row are packed into the coefficients of a polynomial, which a [`Transform`]
//! evaluates at roots of unity modulo each of three primes. Values are multiplied point by point and
//! transformed back, and the Chinese remainder theorem gives the digits of the product.
//! See "Products" under "The forest" in `docs/algorithm.md`.

mod butterflies;
mod crt;
mod forward;
mod grid;
mod inverse;
mod packing;
mod prefetch;
mod primes;
mod scratch;
mod shape;
#[cfg(test)]
mod tests;
mod transform;

pub use crt::{COEFFICIENTS_OF_OVERLAP, CrtBasis, TERM_LIMIT, reconstruct};
pub use forward::forward;
pub use grid::Grid;
pub use inverse::inverse;
pub use packing::{DIGITS_PER_COEFFICIENT, coefficients_in};
pub use prefetch::{Address, Prefetcher};
pub use scratch::{Scratch, release_shared_buffers};
pub use shape::{SMALLEST_SIZE, Shape};
pub use transform::{Scaling, Transform};
