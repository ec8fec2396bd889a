//! Products and remainders of 8×8 matrices of big integers, over Z or Z[√D].
//!
//! A row of a matrix is a list of digits, and each digit is a vector with one column to a lane.
//! So transforms, pointwise products and carries never move data between lanes.
//!
//! See section 4.1 of the paper, and "The forest" in `docs/algorithm.md`.

mod carrier;
mod exact_division;
mod fft;
mod layout;
mod matrix;
mod modulus;
mod ntt;
mod parallel;
mod product;
mod rates;
mod residues;
mod row;
mod scalars;
mod schoolbook;
mod scratch;
#[cfg(test)]
mod tests;

pub use exact_division::ExactDivisor;
pub use layout::Layout;
pub use matrix::Matrix;
pub use modulus::Modulus;
pub use product::Multiplier;
pub use rates::kernel_rates;
pub use residues::{WordMatrix, residues};
pub use row::{DIGIT_BITS, Digit, Row, carry};
