//! Reading the table of L-polynomials, which is split into several files.

use super::tables::{LPolynomialRow, RowReader};
use crate::error::Result;
use crate::lpoly::LPolynomial;
use std::collections::VecDeque;
use std::fs::File;
use std::path::PathBuf;

/// Rows that are handed out at a time, at most.
const ROWS_AT_ONCE: usize = 1 << 13;

/// One file of L-polynomials.
pub(super) struct Part {
    pub path: PathBuf,
    pub file: File,
    /// Whether the file before it is lost.
    pub follows_gap: bool,
}

/// Consecutive rows of one curve.
pub struct Rows {
    pub polynomials: Vec<LPolynomial>,
    /// Whether rows just before these may be lost.
    pub follow_gap: bool,
}

/// A cursor on the L-polynomials, which are in the same order of curves as the records.
pub struct LPolynomialRows {
    unopened: VecDeque<Part>,
    current: Option<RowReader<LPolynomialRow>>,
    is_after_gap: bool,
}

impl LPolynomialRows {
    pub(super) fn new(parts: Vec<Part>) -> Self {
        Self {
            unopened: parts.into(),
            current: None,
            is_after_gap: false,
        }
    }

    /// The curve of the next row. None at the end.
    pub fn next_curve(&mut self) -> Result<Option<&str>> {
        while self.current.as_ref().and_then(RowReader::peek).is_none() {
            self.current = None;
            let Some(part) = self.unopened.pop_front() else {
                break;
            };
            self.is_after_gap |= part.follows_gap;
            self.current = Some(RowReader::open(part.path, part.file)?);
        }
        Ok(self
            .current
            .as_ref()
            .and_then(RowReader::peek)
            .map(|row| &*row.curve))
    }

    pub fn at_end(&mut self) -> Result<bool> {
        Ok(self.next_curve()?.is_none())
    }

    /// Some more rows of `curve`, if it is next in the table.
    pub fn more_of(&mut self, curve: &str) -> Result<Option<Rows>> {
        let is_next = self.next_curve()? == Some(curve);
        let Some(part) = self.current.as_mut().filter(|_| is_next) else {
            return Ok(None);
        };
        let rows = part.take_of(curve, ROWS_AT_ONCE)?;
        let polynomials = rows
            .iter()
            .map(|row| LPolynomial::unchecked(row.p, [row.a1, row.a2, row.a3]))
            .collect();
        Ok(Some(Rows {
            polynomials,
            follow_gap: std::mem::take(&mut self.is_after_gap),
        }))
    }
}
