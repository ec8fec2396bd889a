//! A table with aligned columns.

use super::escape::for_terminal;
use std::fmt;
use unicode_width::UnicodeWidthStr;

pub struct Table {
    /// The header, and then the rows.
    rows: Vec<Vec<String>>,
    right_aligned: Vec<bool>,
}

impl Table {
    /// A column whose heading starts with `>` is aligned to the right.
    pub fn new<S: AsRef<str>>(headings: impl IntoIterator<Item = S>) -> Self {
        let split = |heading: S| {
            let heading = heading.as_ref();
            (for_terminal(heading.strip_prefix('>').unwrap_or(heading)), heading.starts_with('>'))
        };
        let (header, right_aligned) = headings.into_iter().map(split).unzip();
        Self { rows: vec![header], right_aligned }
    }

    pub fn push<S: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = S>) {
        self.rows.push(cells.into_iter().map(|cell| for_terminal(cell.as_ref())).collect());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 1
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let widest = |column: usize| self.rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max();
        let widths: Vec<_> = (0..self.right_aligned.len()).map(|column| widest(column).unwrap_or(0)).collect();
        for row in &self.rows {
            let cells = row.iter().zip(&widths).zip(&self.right_aligned).map(|((cell, width), &right)| {
                let padding = " ".repeat(width - cell.width());
                if right { padding + cell } else { format!("{cell}{padding}") }
            });
            writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}
