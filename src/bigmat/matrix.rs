//! The matrix type, and its form in a checkpoint.

use super::layout::Layout;
use super::parallel::map_items;
use super::row::{Digit, Row};
use rug::Integer;
use std::io::{self, Read, Write};

/// Digits are written this many at a time, which is 128 kB. It does not affect the format.
const DIGITS_PER_WRITE: usize = 1 << 12;

/// A matrix A over Z as the rows of its [`Layout`], or A + B√D as the rows of A and then those of B.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    pub rows: Vec<Row>,
}

/// The rows of a matrix, or some of their digits.
pub type Rows<'a> = [&'a [Digit]];

pub fn longest_row(rows: &Rows) -> usize {
    rows.iter().map(|row| row.len()).max().unwrap_or(0)
}

impl Matrix {
    /// From its entries, by parts and rows.
    pub fn from_integers(entries: &[Integer]) -> Self {
        Self {
            rows: entries.chunks(8).map(Row::from_integers).collect(),
        }
    }

    pub fn layout(&self) -> Layout {
        Layout::of(self.rows.len())
    }

    /// The length of the longest entry.
    pub fn digits(&self) -> usize {
        self.rows.iter().map(Row::len).max().unwrap_or(0)
    }

    pub fn slices(&self) -> Vec<&[Digit]> {
        self.rows.iter().map(Row::digits).collect()
    }

    pub fn map_rows(&self, job: impl Fn(&Row) -> Row + Send + Sync) -> Self {
        Self {
            rows: map_items(self.rows.iter().collect(), self.digits(), job),
        }
    }

    /// Writes the number of rows in one byte. Each row follows as its length in eight bytes and then
    /// its digits, with four bytes to a lane. All numbers are little-endian.
    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&[self.rows.len() as u8])?;
        for row in &self.rows {
            out.write_all(&(row.len() as u64).to_le_bytes())?;
            for digits in row.digits().chunks(DIGITS_PER_WRITE) {
                let bytes: Vec<u8> = digits
                    .as_flattened()
                    .iter()
                    .flat_map(|x| x.to_le_bytes())
                    .collect();
                out.write_all(&bytes)?;
            }
        }
        Ok(())
    }

    /// Undoes [`Self::write`].
    pub fn read(from: &mut impl Read) -> io::Result<Self> {
        let [row_count] = read_bytes(from)?;
        let mut rows = Vec::new();
        for _ in 0..row_count {
            let length = u64::from_le_bytes(read_bytes(from)?);
            let mut digits = Vec::new();
            for _ in 0..length {
                digits.push(read_digit(from)?);
            }
            rows.push(Row::from_digits(digits).compact());
        }
        Ok(Self { rows })
    }
}

fn read_bytes<const N: usize>(from: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    from.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn read_digit(from: &mut impl Read) -> io::Result<Digit> {
    let bytes: [u8; size_of::<Digit>()] = read_bytes(from)?;
    let (lanes, _) = bytes.as_chunks();
    Ok(std::array::from_fn(|lane| i32::from_le_bytes(lanes[lane])))
}
