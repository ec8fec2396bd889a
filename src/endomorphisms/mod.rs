//! What L-polynomials prove about the endomorphisms of an abelian threefold over Q̄, and the field
//! over which those are defined. docs/identification.md has the mathematics. In the order of reading:
//!
//! 1. `algebra` lists the twenty shapes that the endomorphism algebra can have.
//! 2. `frobenius` splits one reduction into simple factors, each with its field (`centre`).
//! 3. `dealing` finds the centres that those allow, and `bound` keeps the shapes and the centres that
//!    suit every prime so far. A `signature` is a quick part of that, for the sieve.
//! 4. `proof` meets that upper bound with the lower bound from automorphisms.
//! 5. `field` finds the field of definition from the primes that split in it, with `characters`.

mod algebra;
mod bound;
mod centre;
mod characters;
mod dealing;
mod field;
mod frobenius;
mod proof;
mod signature;
#[cfg(test)]
mod tests;

pub use algebra::Letters;
pub use bound::{Endomorphisms, UpperBound};
pub use field::{EndomorphismField, FieldSearch, GaloisGroup, Subfields, Unknown};
pub use proof::Proof;
pub use signature::Signature;
