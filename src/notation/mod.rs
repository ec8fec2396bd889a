//! From text to polynomials and equations: the one reader behind flags, surveys and lists.
//!
//! A text goes through these steps:
//!
//! 1. `wrappers` takes off what a program prints around a curve: a prompt, a name, a sentence.
//! 2. `reader` finds its parts: one equation, the pair `[r,q]`, or the pair `[g,f]`.
//! 3. `coefficients` writes out any part that is a list of numbers, and `parts` renames variables.
//! 4. `tokens` and `grammar` parse each part into a [`Formula`], and `evaluate` expands it.
//! 5. `equations` checks the shape and the degrees.
//!
//! Every step uses the whole text or refuses it.

mod brackets;
mod coefficients;
mod comments;
mod equations;
mod evaluate;
mod grammar;
pub mod limit;
pub mod list;
mod names;
mod parts;
mod reader;
mod residues;
mod sparse;
mod template;
#[cfg(test)]
mod tests;
mod tokens;
mod wrappers;

pub use equations::{Equations, completed_square};
pub use grammar::Formula;
pub use sparse::{Sparse, VARIABLES, monomials};
pub use template::Template;
