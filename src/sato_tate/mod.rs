//! Moments, the 410 groups, and identification. Nothing here knows of curves.
//!
//! The groups are those of Fité, Kedlaya and Sutherland, "Sato-Tate groups of abelian threefolds".
//! docs/identification.md describes the method. In the order of reading:
//!
//! 1. `groups_txt` reads each group as an `identity` component and some generating `element`s.
//! 2. `classify` lists its components and finds the distribution on each (`component`).
//!    `mixtures` keeps the result, and `catalogue` offers it as a [`Group`].
//! 3. `exact` integrates the `monomials` over a component. `haar` samples it and `profile` plots it.
//! 4. `statistics` turns L-polynomials into a `summary`.
//! 5. `likelihood` weighs a `sample` under a component that has its `coincidences`. `identify` orders
//!    the samples for a `race` of the groups, and `ranking` reads the result, with a test of `fit`.
//! 6. `evidence` joins that to what is proved, with any `background`, and comes to a `verdict` and
//!    its `reason`. `splitting` then finds the field, for one of the `finite_groups`.

mod background;
mod catalogue;
mod classify;
mod coincidences;
mod component;
mod element;
mod evidence;
mod exact;
mod finite_groups;
mod fit;
mod groups_txt;
mod haar;
mod histogram;
mod identify;
mod identity;
mod likelihood;
mod lookup;
mod mixtures;
mod monomials;
mod number_field;
mod profile;
mod race;
mod ranking;
mod reason;
mod roots_of_unity;
mod sample;
mod splitting;
mod statistics;
mod summary;
#[cfg(test)]
mod tests;
mod verdict;

pub use background::Background;
pub use catalogue::Group;
pub use haar::HaarSampler;
pub use histogram::{BINS, RANGES};
pub use identify::Identifier;
pub use monomials::{Event, Monomial};
pub use number_field::NumberField;
pub use sample::Sample;
pub use statistics::Statistics;
pub use summary::{Estimate, Snapshot, Summary};
pub use verdict::{Identification, Match, Verdict};
