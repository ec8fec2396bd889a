//! Reading a bound on the primes.

use crate::arith::primes::BOUND_LIMIT;
use crate::error::{Error, Result};
use crate::notation::Formula;
use crate::wording::quoted;
use rug::{Integer, Rational};

/// A bound up to 2^32, written as `65536`, `2^16` or `1e6`.
pub fn parse_bound(text: &str) -> Result<u64> {
    let cause = match value_of(&text.trim().replace('_', "")) {
        Some(value) if value.is_integer() && value > BOUND_LIMIT => "exceeds the limit of 2^32",
        Some(value) if value.is_integer() && value >= 0 => return Ok(value.to_f64() as u64),
        _ => "is not a whole number up to 2^32, such as 65536, 2^16 or 1e6",
    };
    Err(Error::input(format!("{} {cause}", quoted(text))))
}

/// A positive integer of any size, written as `3993`, `3*11^3` or `1e12`.
pub fn parse_positive(text: &str) -> Result<Integer> {
    // A float is exact only while it is small.
    let exact = text.trim().replace('_', "").replace(['e', 'E'], "*10^");
    match value_of(&exact).or_else(|| value_of(text.trim())) {
        Some(value) if value.is_integer() && value > 0 => Ok(value.into_numer_denom().0),
        _ => Err(Error::input(format!(
            "{} is not a positive whole number",
            quoted(text)
        ))),
    }
}

fn value_of(text: &str) -> Option<Rational> {
    if text.contains(['e', 'E']) {
        return Rational::from_f64(text.parse().ok()?);
    }
    Formula::parse(text, &[]).ok()?.number().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_read_as_written() {
        for text in ["65536", "65_536", "2^16", "2**16", "6.5536E4"] {
            assert_eq!(parse_bound(text).unwrap(), 65_536);
        }
        assert_eq!(parse_bound("1e6").unwrap(), 1_000_000);
        assert_eq!(parse_bound("2^32").unwrap(), 1 << 32);
        for text in [
            "", "-5", "2^32+1", "1e30", "1.5", "x", "9^9^9", "1,000", "3=3", "infinite",
        ] {
            assert!(parse_bound(text).is_err(), "{text}");
        }
    }
}
