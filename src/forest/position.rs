//! Where a forest stands between two trees, and its form in a checkpoint.
//!
//! ```text
//! blocks divided, for each kind (8 bytes each) | the prefix, with no rows if it is the identity
//! ```

use super::content::Divisions;
use super::units::BLOCK_KINDS;
use crate::bigmat::{Layout, Matrix};
use std::io::{self, Read, Write};

/// The default is the position before the first tree.
#[derive(Default)]
pub struct Position {
    /// The product of the leaves so far, modulo the primes still to come. None for the identity.
    pub(super) prefix: Option<Matrix>,
    /// What was divided out of the prefix.
    pub(super) divisions: Divisions,
}

impl Position {
    /// That of the forest which it is from. None before the first tree.
    pub fn layout(&self) -> Option<Layout> {
        self.prefix.as_ref().map(Matrix::layout)
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let counts = self.divisions.by_kind.map(u64::to_le_bytes);
        out.write_all(counts.as_flattened())?;
        match &self.prefix {
            Some(prefix) => prefix.write(out),
            None => Matrix::default().write(out),
        }
    }

    pub fn read(from: &mut impl Read) -> io::Result<Self> {
        let mut counts = [[0; size_of::<u64>()]; BLOCK_KINDS];
        from.read_exact(counts.as_flattened_mut())?;
        let divisions = Divisions {
            by_kind: counts.map(u64::from_le_bytes),
        };
        let matrix = Matrix::read(from)?;
        let prefix = if !matrix.rows.is_empty() {
            Some(matrix)
        } else {
            None
        };
        Ok(Self { prefix, divisions })
    }
}
