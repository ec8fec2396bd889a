//! The group J(F_p), and searches in it, for the lifting of section 7 of the paper.
//!
//! The curve is y² = h(x) with h monic of degree 8, so it has two points ∞₊ and ∞₋ at infinity.
//! A class is D − 2∞₊ − ∞₋ for an effective divisor D of degree 3, and δ is the class of ∞₊ − ∞₋.
//! A class is *typical* if all three points of D are affine, as they are for all but O(1/p) of them.

mod babies;
mod balanced;
mod classes;
mod formulas;
mod group;
mod numbers;
mod query;
mod residue;
mod search;
mod sylow;
#[cfg(test)]
mod tests;
mod two_torsion;
mod vectorised;

pub use classes::WIDTH;
pub use group::{Divisor, Jacobian};
pub use query::Progressions;
pub use search::search;
pub use sylow::Subgroup;
pub use two_torsion::TwoTorsion;
pub use vectorised::{Choice, Jacobians};
