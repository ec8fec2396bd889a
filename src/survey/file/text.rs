//! Text files as editors save them: UTF-8 or UTF-16, with or without a mark, any line endings.

use crate::error::{Error, Result};
use std::io::Read;
use std::path::Path;

const SIZE_LIMIT: u64 = 1 << 30;
const NOT_TEXT: &str = "this is neither UTF-8 nor UTF-16; save the file as UTF-8";
const BYTE_ORDER_MARK: char = '\u{feff}';
/// DOS ends a text file with this.
const END_OF_FILE: char = '\u{1a}';

pub fn read(path: &Path) -> Result<String> {
    let name = path.display();
    let mut bytes = Vec::new();
    let size = std::fs::File::open(path)
        .and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes));
    let size = size.map_err(|error| Error::input(format!("cannot read {name}: {error}")))?;
    if size as u64 > SIZE_LIMIT {
        return Err(Error::input(format!("{name} is over the limit of 1 GiB")));
    }
    decode(bytes).map_err(|Undecodable { line }| Error::input(format!("{name}:{line}: {NOT_TEXT}")))
}

/// The text in these bytes, with line feeds only.
pub fn decode_text(bytes: Vec<u8>) -> Result<String> {
    decode(bytes).map_err(|Undecodable { line }| Error::input(format!("line {line}: {NOT_TEXT}")))
}

/// With line feeds only, and no marks at its ends.
pub fn normalised(text: &str) -> String {
    let text = text
        .trim_start_matches(BYTE_ORDER_MARK)
        .trim_end_matches(END_OF_FILE);
    text.replace("\r\n", "\n").replace('\r', "\n")
}

#[derive(Debug, PartialEq)]
struct Undecodable {
    line: usize,
}

impl Undecodable {
    fn after(readable: &[u8]) -> Self {
        Self {
            line: readable.iter().filter(|&&byte| byte == b'\n').count() + 1,
        }
    }
}

fn decode(bytes: Vec<u8>) -> Result<String, Undecodable> {
    // Without a mark, UTF-16 shows by a zero beside the first letter.
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(&bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(&bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            Undecodable::after(&error.as_bytes()[..error.utf8_error().valid_up_to()])
        })?,
    };
    match text.find('\0') {
        Some(at) => Err(Undecodable::after(&text.as_bytes()[..at])),
        None => Ok(normalised(&text)),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Undecodable> {
    let mut text = String::new();
    for c in char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair))) {
        text.push(c.map_err(|_| Undecodable::after(text.as_bytes()))?);
    }
    Ok(text)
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
            let little_endian = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big_endian = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [saved.into(), little_endian, big_endian] {
                assert_eq!(decode(bytes), Ok("y² = x⁷\n− 1\n".into()));
            }
        }
        assert_eq!(
            decode(b"first\ny\xb2 = x".to_vec()),
            Err(Undecodable { line: 2 })
        );
    }
}
