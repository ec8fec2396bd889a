//! Limits on input, far above what anyone needs, that keep a typo from taking the machine.

/// Characters in one polynomial or equation.
pub const LENGTH: usize = 2_000_000;
/// Numbers, names and signs in it.
pub const TOKENS: usize = 200_000;
/// Brackets and powers inside one another.
pub const NESTING: usize = 200;
/// Decimal digits of any number, as written or as computed.
pub const DIGITS: usize = 100_000;
/// Any exponent.
pub const EXPONENT: u32 = 400_000;
/// The degree of any part of a curve's equation.
pub const CURVE_DEGREE: u32 = 24;
/// The degree of a number field.
pub const FIELD_DEGREE: u32 = 96;
/// Decimal digits of a coefficient of its polynomial.
pub const FIELD_DIGITS: u64 = 100;
/// Work spent on expanding, in about nanoseconds.
pub const WORK: u64 = 500_000_000;
