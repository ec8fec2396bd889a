//! Bounds, sizes and times, as people write and read them.

use crate::arith::primes::BOUND_LIMIT;
use crate::error::{Error, Result};
use crate::notation::Formula;
use crate::wording::quoted;

/// A bound up to 2^32, written as `65536`, `2^16` or `1e6`.
pub fn parse_bound(text: &str) -> Result<u64> {
    let plain = text.trim().replace('_', "");
    let value = match plain.split_once(['e', 'E']) {
        Some(_) => plain.parse::<f64>().ok().and_then(rug::Rational::from_f64),
        None => match Formula::parse(&plain, &[]).and_then(|formula| formula.sides(&[], 0)) {
            Ok((value, None)) => value.as_constant(),
            _ => None,
        },
    };
    match value.filter(|value| value.is_integer() && *value >= 0) {
        Some(value) if value > BOUND_LIMIT => Err(Error::input(format!("{} exceeds the limit of 2^32", quoted(text)))),
        Some(value) => Ok(value.to_f64() as u64),
        None => {
            Err(Error::input(format!("{} is not a whole number up to 2^32, such as 65536, 2^16 or 1e6", quoted(text))))
        }
    }
}

/// `2^16` for a large power of two, and else the number.
pub fn format_bound(bound: u64) -> String {
    if bound >= 256 && bound.is_power_of_two() { format!("2^{}", bound.ilog2()) } else { bound.to_string() }
}

/// A size such as `8G`, `0.3 GB` or `512MiB`. G and GB are 10^9 bytes, and GiB is 2^30.
pub fn parse_bytes(text: &str) -> Result<u64> {
    let lower = text.trim().to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let unit = unit.strip_suffix('b').unwrap_or(unit);
    let (prefix, base) = unit.strip_suffix('i').map_or((unit, 1000f64), |prefix| (prefix, 1024.0));
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix);
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * base.powi(power as i32));
    let refusal = || Error::input(format!("{} is not a size such as 8G or 500M", quoted(text)));
    bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64).ok_or_else(refusal)
}

pub fn format_bytes(bytes: u64) -> String {
    let power = (bytes.max(1).ilog10() / 3).min(4) as usize;
    let value = bytes as f64 / 1000f64.powi(power as i32);
    format!("{value:.*} {}B", usize::from(value < 10.0 && power > 0), ["", "k", "M", "G", "T"][power])
}

/// The refusal of something that cannot fit. The need is rounded up, so that asking for it suffices.
pub fn lacking_memory(what: &str, needed: u64, limit: u64) -> Error {
    let (needed, limit) = (format_bytes(needed + needed / 16), format_bytes(limit));
    Error::input(format!("{what} needs about {needed} of memory, and the limit is {limit}; --memory sets it"))
}

pub fn format_seconds(seconds: f64) -> String {
    let units = [(86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let (length, unit) = units.into_iter().find(|(length, _)| seconds >= 2.0 * length).unwrap_or((1.0, "seconds"));
    format!("{:.1} {unit}", seconds / length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_and_sizes_are_read_as_written() {
        for (text, bound) in [
            ("65536", 65_536),
            ("2^16", 65_536),
            ("2**16", 65_536),
            ("1e6", 1_000_000),
            ("2.5E3", 2500),
            ("2^32", 1 << 32),
        ] {
            assert_eq!(parse_bound(text).unwrap(), bound);
        }
        for text in ["", "-5", "2^32+1", "1e30", "1.5", "x", "9^9^9", "1,000", "3=3", "infinite"] {
            assert!(parse_bound(text).is_err(), "{text}");
        }
        for (text, bytes) in [("8G", 8_000_000_000), ("0.3 GB", 300_000_000), ("512MiB", 512 << 20), ("1000", 1000)] {
            assert_eq!(parse_bytes(text).unwrap(), bytes);
        }
        assert!(parse_bytes("8 furlongs").is_err() && parse_bytes("-1G").is_err());
    }
}
