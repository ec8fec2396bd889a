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
mod product;
mod scalars;
mod shape;
#[cfg(test)]
mod tests;
mod transform;

pub use crt::{CrtBasis, TERM_LIMIT};
pub use forward::forward;
pub use grid::Grid;
pub use inverse::inverse;
pub use packing::{DIGITS_PER_COEFFICIENT, coefficients_in};
pub use prefetch::{Address, Prefetcher};
pub use product::{pointwise, product};
pub use scalars::Scalars;
pub use shape::SMALLEST_SIZE;
