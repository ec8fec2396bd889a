//! Moments, the 410 groups, and identification. Nothing here knows of curves.

mod catalogue;
mod component;
mod element;
mod exact;
mod haar;
mod identify;
mod likelihood;
mod lookup;
mod monomials;
mod notation;
mod number_field;
mod statistics;
#[cfg(test)]
mod tests;

pub use catalogue::Group;
pub use haar::HaarSampler;
pub use identify::{Identification, Identifier, Match, Verdict};
pub use likelihood::Sample;
pub use monomials::{Event, Monomial};
pub use number_field::NumberField;
pub use statistics::{BINS, Estimate, RANGES, Snapshot, Statistics, Summary};
