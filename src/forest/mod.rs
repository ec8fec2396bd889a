//! The accumulating remainder forest: M_1 ⋯ M_n modulo p, for many pairs (p, n) at once.
//!
//! This is Section 4 of the paper. "The forest" in `docs/algorithm.md` has a picture.
//!
//! A *step* is one matrix M_k, or two where the recurrence falls into chains. A *leaf* is the product of a fixed number of steps, and a *tree*
//! covers a run of leaves. One matrix passes from each tree to the next: the *prefix*, which is the
//! product of all earlier leaves modulo the primes still to come.
//!
//! The *length* of a matrix is that of its longest entry, in the digits of [`crate::bigmat`].
//!
//! | file | job |
//! |---|---|
//! | `recurrence` | the matrices M_k |
//! | `sequence`, `position` | one tree after another, and what passes between them |
//! | `tree` | one tree: products on the way up, remainders on the way down |
//! | `leaves` | the leaves, by finite differences |
//! | `content` | common factors, divided out and put back |
//! | `words`, `monic`, `balanced` | products modulo a single prime |
//! | `size`, `units`, `memory`, `plan` | how large leaves, blocks and trees are made |

mod balanced;
mod content;
mod leaves;
mod memory;
mod monic;
mod plan;
mod position;
mod recurrence;
mod sequence;
mod size;
#[cfg(test)]
mod tests;
mod tree;
mod units;
pub(crate) mod words;

pub use plan::Plan;
pub use position::Position;
pub use recurrence::{Linear, Recurrence};
pub use sequence::Forest;
pub use size::Size;
pub use units::LeafSize;
pub use words::Product;
