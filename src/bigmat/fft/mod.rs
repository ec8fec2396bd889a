//! Products by complex transforms in floating point, for operands that fit in the cache.
//!
//! Digits are cut into *pieces* of 15 bits, the coefficients of a polynomial. With N points, piece j
//! is the real part of coefficient j and piece N + j its imaginary part. A product modulo x^N − i is
//! then that of the pieces modulo x^2N + 1. Each sum of products comes back with an error below 1/2,
//! so rounding gives it exactly. [`error_bound`] has the proof, and no other product is attempted.
//!
//! | file | job |
//! |---|---|
//! | `complex`, `butterflies` | complex numbers in lanes, and the transforms of up to 8 of them |
//! | `size`, `plan` | the sizes that there are, and their roots of unity |
//! | `start`, `transform` | the passes over the points |
//! | `pieces` | from digits to points and back |
//! | `error_bound` | which products are exact |
//! | `product`, `pointwise`, `scalars` | a matrix times a matrix, and rows times integers |

mod butterflies;
mod complex;
mod error_bound;
mod pieces;
mod plan;
mod pointwise;
mod product;
mod scalars;
mod size;
mod start;
#[cfg(test)]
mod tests;
mod transform;

pub use error_bound::Sum;
pub use product::{product, size_for_matrices};
pub use scalars::Scalars;
pub use size::Size;
