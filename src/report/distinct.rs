//! The smallest curve of each isomorphism class over Q̄ and each group.

use crate::error::Result;
use crate::store::Key;
use polars::prelude::DataFrame;
use std::collections::HashMap;

/// The columns that are needed, beside `index` and `label`.
pub const COLUMNS: [&str; 5] = ["moduli", "f", "g", "equation", "field"];
/// An entry of the map, while that doubles in size.
pub const BYTES_PER_CLASS: u64 = 110;

/// A curve is smaller if its equations are shorter, and else if it comes earlier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Size {
    characters: u64,
    index: i64,
}

/// By a digest of the moduli and the label.
#[derive(Default)]
pub struct Smallest(HashMap<Key, Size>);

impl Smallest {
    /// A row with no moduli is not a curve, and is left out.
    pub fn consider(&mut self, curves: &DataFrame) -> Result<()> {
        let mut lengths = vec![0; curves.height()];
        for name in &COLUMNS[1..] {
            for (length, text) in lengths.iter_mut().zip(curves.column(name)?.str()?.iter()) {
                *length += text.map_or(0, str::len) as u64;
            }
        }
        let classes = curves
            .column("moduli")?
            .str()?
            .iter()
            .zip(curves.column("label")?.str()?.iter());
        let indices = curves.column("index")?.i64()?.iter();
        for (((moduli, label), index), characters) in classes.zip(indices).zip(lengths) {
            if let (Some(moduli), Some(index)) = (moduli, index) {
                let size = Size { characters, index };
                let class = Key::of(format!("{moduli} {}", label.unwrap_or_default()));
                let least = self.0.entry(class).or_insert(size);
                *least = size.min(*least);
            }
        }
        Ok(())
    }

    pub fn classes(&self) -> u64 {
        self.0.len() as u64
    }

    /// Increasing.
    pub fn into_indices(self) -> Vec<i64> {
        let mut indices: Vec<i64> = self.0.into_values().map(|size| size.index).collect();
        indices.sort_unstable();
        indices
    }
}
