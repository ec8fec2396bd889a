//! The sieve: dropping the members of a family or a list that provably have none of the sought
//! identity components. See docs/sieve.md.
//!
//! `criterion` defines which members survive, one member at a time. `tables` drops nearly all the
//! others in a few look-ups each, and `sifter` joins the two over one of the `blocks` of an entry.
//! `run` puts the survivors of each block in the journal, and `verify` and `forecast` serve those commands.

mod blocks;
mod criterion;
mod forecast;
mod run;
mod sifter;
mod tables;
#[cfg(test)]
mod tests;
mod verify;

pub use criterion::{Seek, Sieve};
