//! Proved L-polynomials and Sato–Tate statistics of geometrically hyperelliptic curves of genus 3.
//!
//! A [`Curve`] streams its [`LPolynomial`]s. [`Statistics`] turns them into moments, and ranks the
//! 410 [`Group`]s. [`Curve::identify`] does both, until the group is settled. [`Curve::l_function`] finds the whole L-function.
//! A [`Survey`] does all that for many curves, into a folder of [`Results`].
//!
//! ```
//! use satotate::{Curve, IdentifyOptions, Options, Verdict};
//!
//! let curve = Curve::from_equation("y^2 = x^7 + 3x^5 + 4x^3 + 2x")?;
//! for batch in curve.l_polynomials(0..100, &Options::default())? {
//!     for polynomial in batch?.polynomials {
//!         println!("{}: {:?}", polynomial.p(), polynomial.coefficients());
//!     }
//! }
//! let found = curve.identify(&IdentifyOptions::default())?.identification;
//! assert_eq!(found.label(), Some("1.6.B.2.1a"));
//! assert_eq!(found.verdict, Verdict::Proved);
//! # Ok::<(), satotate::Error>(())
//! ```
//!
//! Two features are on by default. `tables` has surveys, results folders and [`report`], on polars.
//! `cli` builds the command. With neither, the crate is the mathematics alone.
//!
//! Work is shared among the threads of the current `rayon` pool. Under [`Threads`] it can be stopped.

#![deny(unsafe_code, missing_docs)]
// Some of the mathematics is there for the surveys alone.
#![cfg_attr(not(feature = "tables"), allow(dead_code, unused_imports))]

mod arith;
mod bigmat;
mod curve;
mod endomorphisms;
mod error;
mod forest;
mod hasse_witt;
mod identify;
mod jacobian;
mod lfunction;
mod lpoly;
mod machine;
mod notation;
mod observer;
#[cfg(feature = "tables")]
pub mod report;
mod sato_tate;
#[cfg(feature = "tables")]
mod store;
#[cfg(feature = "tables")]
mod survey;
mod threads;
mod timings;
pub mod units;
mod wording;

pub use arith::lanes::Backend;
pub use curve::{Coefficients, ConicPoints, Curve};
pub use endomorphisms::{EndomorphismField, Endomorphisms};
pub use error::{Error, Result};
pub use identify::{Analysis, IdentifyOptions, identify};
#[cfg(feature = "tables")]
pub use identify::{TableRow, check_l_polynomials, read_l_polynomials};
pub use lfunction::{Basis, Doubt, EulerFactor, LFunction, LFunctionOptions, LSeries, LocalFactor};
pub use lpoly::{Batch, LPolynomial, LPolynomials, Method, Options, Schedule};
pub use machine::{default_memory, peak_memory};
pub use observer::Observer;
#[cfg(feature = "tables")]
pub use polars;
pub use rug;
pub use sato_tate::{
    Estimate, Event, Group, HaarSampler, Identification, Identifier, Match, Monomial, NumberField,
    Sample, Statistics, Summary, Verdict,
};
#[cfg(feature = "tables")]
pub use store::{
    Outcome, Pruned, Record, Records, Results, Shard, SieveCount, Status, StoredLFunction, Table,
    prune, remove_partial_files,
};
#[cfg(feature = "tables")]
pub use survey::{
    Forecast, MergeOptions, ResultsSoFar, RunOptions, Survey, Verification, VerifyOptions, merge,
    merge_with, verify,
};
pub use threads::Threads;
pub use timings::{Stage, Timings};

// For the benchmarks. It is no part of the interface.
#[doc(hidden)]
pub use bigmat::kernel_rates;
