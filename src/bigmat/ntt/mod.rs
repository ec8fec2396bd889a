//! Number-theoretic transforms of eight polynomials at once.

mod ahead;
mod butterflies;
mod shape;
mod stages;
mod table;
#[cfg(test)]
mod tests;
pub mod truncated;

pub use ahead::{Ahead, Place};
pub use shape::Shape;
pub use stages::Transform;
pub use table::Table;
