//! The tests that use satotate from outside, in one binary so that they link once.

mod bad_input;
mod clusters;
mod commands;
mod identification;
mod oracle;
mod properties;
mod reference;
mod resuming;
mod slow_counting;
mod support;
mod surveys;
