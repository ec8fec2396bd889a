//! Reading a size in bytes.

use crate::error::{Error, Result};
use crate::wording::quoted;

/// Each is one more power of 1000, or of 1024 before an i.
const PREFIXES: [&str; 5] = ["", "k", "m", "g", "t"];

/// A size such as `8G`, `0.3 GB` or `512MiB`. G and GB are 10^9 bytes, and GiB is 2^30.
pub fn parse_bytes(text: &str) -> Result<u64> {
    match value_of(&text.trim().to_ascii_lowercase()) {
        Some(bytes) if bytes >= 1.0 => Ok(bytes as u64),
        _ => Err(Error::input(format!(
            "{} is not a size such as 8G or 500M",
            quoted(text)
        ))),
    }
}

fn value_of(text: &str) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.strip_suffix('b').unwrap_or(unit);
    let base: f64 = if unit.ends_with('i') { 1024.0 } else { 1000.0 };
    let prefix = unit.strip_suffix('i').unwrap_or(unit);
    let power = PREFIXES.iter().position(|&known| known == prefix)?;
    Some(number.trim().parse::<f64>().ok()? * base.powi(power as i32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_written() {
        for (text, bytes) in [
            ("8G", 8_000_000_000),
            ("0.3 GB", 300_000_000),
            ("512MiB", 512 << 20),
            ("1000", 1000),
        ] {
            assert_eq!(parse_bytes(text).unwrap(), bytes);
        }
        assert!(parse_bytes("8 furlongs").is_err());
        assert!(parse_bytes("-1G").is_err());
    }
}
