//! Text files as editors save them: UTF-8 or UTF-16, with or without a mark, any line endings.

use crate::error::{Error, Result};
use std::io::Read;
use std::path::Path;

const SIZE_LIMIT: u64 = 1 << 30;

pub fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    let result = std::fs::File::open(path)
        .and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes));
    match result {
        Err(error) => Err(Error::input(format!(
            "cannot read {}: {error}",
            path.display()
        ))),
        Ok(size) if size as u64 > SIZE_LIMIT => Err(Error::input(format!(
            "{} is over the limit of 1 GiB",
            path.display()
        ))),
        Ok(_) => decode(bytes).map_err(|line| {
            Error::input(format!(
                "{}:{line}: this is neither UTF-8 nor UTF-16; save the file as UTF-8",
                path.display()
            ))
        }),
    }
}

/// The text with line feeds only, or the line at which it cannot be decoded.
fn decode(bytes: Vec<u8>) -> Result<String, usize> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let mut text = String::new();
        for c in char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair))) {
            text.push(c.map_err(|_| text.matches('\n').count() + 1)?);
        }
        Ok::<_, usize>(text)
    };
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            error.as_bytes()[..error.utf8_error().valid_up_to()]
                .iter()
                .filter(|&&byte| byte == b'\n')
                .count()
                + 1
        })?,
    };
    if let Some(at) = text.find('\0') {
        return Err(text[..at].matches('\n').count() + 1);
    }
    Ok(text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        for saved in [
            "y² = x⁷\r\n− 1\r\n",
            "\u{feff}y² = x⁷\n− 1\n",
            "y² = x⁷\r− 1\r",
        ] {
            let units = || saved.encode_utf16();
            for bytes in [
                saved.into(),
                units().flat_map(u16::to_le_bytes).collect(),
                units().flat_map(u16::to_be_bytes).collect(),
            ] {
                assert_eq!(decode(bytes), Ok("y² = x⁷\n− 1\n".into()));
            }
        }
        assert_eq!(decode(b"first\ny\xb2 = x".to_vec()), Err(2));
    }
}
