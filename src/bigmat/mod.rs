//! Products and remainders of 8×8 matrices of big integers, over Z or Z[√D].
//!
//! A row of a matrix is a list of digits, and each digit is a vector with one column to a lane.
//! So transforms, pointwise products and carries never move data between lanes.

mod exact_division;
mod factor;
mod matrix;
mod modulus;
mod ntt;
mod packing;
mod product;
mod rates;
mod residues;
mod row;
mod schoolbook;
mod scratch;
#[cfg(test)]
mod tests;
mod transform_primes;
mod transformed;

pub use exact_division::ExactDivisor;
pub use matrix::Matrix;
pub use modulus::Modulus;
pub use product::Multiplier;
pub use rates::kernel_rates;
pub use residues::{WordMatrix, residues};
pub use row::{DIGIT_BITS, Digit, Row, carry};

/// Where one method gives way to another, in digits.
mod threshold {
    /// Matrices whose entries are shorter than this are multiplied digit by digit.
    pub const MATRIX_TRANSFORM: usize = 40;
    /// Likewise for a row times one integer.
    pub const FACTOR_TRANSFORM: usize = 150;
    /// Work on shorter rows is not shared among threads.
    pub const PARALLEL: usize = 1500;
}
