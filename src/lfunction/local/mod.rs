//! Proved local data: at every odd prime, and at 2 where the curve is good.
//!
//! See "Local data" in docs/lfunction.md.
//!
//! | file | job |
//! |---|---|
//! | `finite_field`, `base`, `valuation` | towers of residue fields, the local field, and MacLane's valuations over it |
//! | `skeleton` | the reduction of y² = h(x), from the tree of its roots |
//! | `component`, `elliptic`, `genus_two` | counting points on the components of positive genus |
//! | `odd` | those together, on any conic |
//! | `two` | counting points at 2 |

mod base;
mod component;
mod elliptic;
mod finite_field;
mod genus_two;
mod odd;
mod skeleton;
#[cfg(test)]
mod tests;
mod two;
mod valuation;

pub use odd::OddReduction;
pub use two::factor_at_two;
