//! The tests that use satotate from outside, in one binary so that they link once.

mod bad_input;
mod clusters;
mod commands;
mod hard_curves;
mod identification;
mod identify;
mod keeping;
mod lfunctions;
mod library;
mod memory;
mod oracle;
mod passes;
mod properties;
mod reference;
mod released;
mod released_api;
mod resuming;
mod sameness;
mod setup;
mod sieve;
mod slow_counting;
mod spellings;
mod support;
mod surveys;
mod verdicts;
