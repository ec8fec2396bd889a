//! The matrix type, and its form in a checkpoint.

use super::row::{Digit, Row};
use super::threshold;
use rayon::prelude::*;
use rug::Integer;
use std::io::{self, Read, Write};

/// An 8×8 matrix A over Z as eight rows, or A + B√D as the rows of A and then those of B.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Matrix {
    pub rows: Vec<Row>,
}

/// The rows of a matrix, or some of their digits.
pub type Rows<'a> = [&'a [Digit]];

pub fn longest_row(rows: &Rows) -> usize {
    rows.iter().map(|row| row.len()).max().unwrap_or(0)
}

/// `job` on each item, shared among threads if rows of this many digits are worth it.
pub fn each_of<T: Send, U: Send>(
    items: Vec<T>,
    digits: usize,
    job: impl Fn(T) -> U + Send + Sync,
) -> Vec<U> {
    if digits < threshold::PARALLEL {
        items.into_iter().map(job).collect()
    } else {
        items.into_par_iter().with_max_len(1).map(job).collect()
    }
}

impl Matrix {
    /// From its entries, by parts and rows.
    pub fn from_integers(entries: &[Integer]) -> Self {
        Self {
            rows: entries.chunks(8).map(Row::from_integers).collect(),
        }
    }

    /// 1 over Z, and 2 over Z[√D].
    pub fn parts(&self) -> usize {
        self.rows.len() / 8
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
            rows: each_of(self.rows.iter().collect(), self.digits(), job),
        }
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&[self.rows.len() as u8])?;
        for row in &self.rows {
            out.write_all(&(row.len() as u64).to_le_bytes())?;
            for digits in row.digits().chunks(1 << 12) {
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

    pub fn read(from: &mut impl Read) -> io::Result<Self> {
        fn bytes<const N: usize>(from: &mut impl Read) -> io::Result<[u8; N]> {
            let mut bytes = [0; N];
            from.read_exact(&mut bytes).map(|()| bytes)
        }
        let mut rows = Vec::new();
        for _ in 0..bytes::<1>(from)?[0] {
            let mut digits = Vec::new();
            for _ in 0..u64::from_le_bytes(bytes(from)?) {
                let lanes = bytes::<32>(from)?;
                digits.push(std::array::from_fn(|lane| {
                    i32::from_le_bytes(lanes.as_chunks().0[lane])
                }));
            }
            rows.push(Row::from_digits(digits).compact());
        }
        Ok(Self { rows })
    }
}
