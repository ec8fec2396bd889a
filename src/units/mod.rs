//! Bounds, sizes and times, as people write and read them.

mod bounds;
mod sizes;

pub use crate::wording::{format_bound, format_bytes, format_seconds};
pub use bounds::{parse_bound, parse_positive};
pub use sizes::parse_bytes;
