//! From a product of the recurrence's matrices to the Hasse–Witt matrix, and on to L_p modulo p.
//!
//! | file | job |
//! |---|---|
//! | `recurrence` | the matrices M_k of a curve |
//! | `half` | the Hasse–Witt matrix W from M_1 ⋯ M_((p−1)/2) |
//! | `descent` | from W over F_p² to the Cartier matrix over F_p |
//! | `residues`, `side_by_side` | those steps together, for eight primes at once: L_p modulo p |
//! | `paper` | the method of Harvey, Massierer and Sutherland, in their place |
//! | `congruence` | what both methods return |

mod congruence;
mod descent;
mod half;
mod paper;
mod recurrence;
mod residues;
mod side_by_side;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod worked_example;

pub use congruence::Congruence;
pub use paper::{Translates, square_roots};
pub use recurrence::{full_length, half_length, recurrence};
pub use residues::{at_one_prime, at_primes, by_half_products};
