//! The form that eight lanes take in memory.

/// Eight doubles on one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub struct Octet(pub [f64; 8]);

impl Octet {
    pub const ZERO: Self = Self([0.0; 8]);
}
