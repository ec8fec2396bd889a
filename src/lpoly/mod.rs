//! Proved L-polynomials: lifting from residues, and the stream of them for one curve.

mod candidates;
mod count;
mod direct;
pub mod effort;
mod galois;
mod lift;
mod options;
mod passes;
mod polynomial;
mod region;
#[cfg(feature = "tables")]
mod saved;
mod schedule;
mod scheme;
mod settle;
mod single;
mod stream;
mod trace_hash;
mod weil;

pub use options::{Method, Options};
pub use polynomial::{LPolynomial, is_prime};
pub use schedule::Schedule;
pub use single::at_one_prime;
pub use stream::{Batch, LPolynomials};
pub use trace_hash::TraceHash;
pub use weil::{discriminant, real_cubic};
