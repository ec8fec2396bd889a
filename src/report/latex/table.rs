//! A table of any size, as a run of `tabular`s that each fit the page.
//!
//! A page can break between two of them, and each repeats the headings. Columns that do not fit beside
//! the others go to a further one. So no package is needed, and only one piece is in memory.

use super::text::UNBROKEN_WIDTH;
use crate::error::Result;
use crate::report::limits::written;
use std::io::Write;

/// That of `amsart`, in points, less a margin for our estimates.
const PAGE_WIDTH: f64 = 352.0;
/// Between two columns.
const GAP: f64 = 8.0;
/// Two pieces of so many lines fit on a page.
const LINES_PER_PIECE: f64 = 24.0;
/// A table of at most so many stays whole.
const LINES_PER_PAGE: f64 = 46.0;
/// Lines are not filled to their ends.
const FILL_OF_LINES: f64 = 0.7;

#[derive(Clone, Default)]
pub struct Cell {
    pub latex: String,
    /// An estimate, in points.
    pub width: f64,
}

/// Lines that stay together.
#[derive(Default)]
pub struct Entry {
    pub rows: Vec<Vec<Cell>>,
    /// It stands under them, across the table.
    pub footer: Option<Cell>,
}

pub struct LatexTable<'a> {
    out: &'a mut dyn Write,
    headings: Vec<Cell>,
    /// For each column, whether it is text, which is set to the left and may be broken.
    is_text: Vec<bool>,
    pending: Vec<Entry>,
    /// Those that the pending entries take.
    lines: f64,
    is_cut: bool,
}

impl Entry {
    pub fn of(row: Vec<Cell>) -> Self {
        Self {
            rows: vec![row],
            footer: None,
        }
    }
}

fn lines_of(cell: &Cell, room: f64) -> f64 {
    if cell.width <= room {
        1.0
    } else {
        (cell.width / room / FILL_OF_LINES).ceil()
    }
}

fn paragraph(cell: &Cell, width: &str) -> String {
    format!(
        "\\parbox[t]{{{width}}}{{\\raggedright {}\\strut}}",
        cell.latex
    )
}

impl<'a> LatexTable<'a> {
    /// Each column is a heading, and whether it holds text.
    pub fn new(columns: Vec<(Cell, bool)>, out: &'a mut dyn Write) -> Self {
        let (headings, is_text) = columns.into_iter().unzip();
        Self {
            out,
            headings,
            is_text,
            pending: Vec::new(),
            lines: 0.0,
            is_cut: false,
        }
    }

    fn height(&self, entry: &Entry) -> f64 {
        let of_row = |row: &Vec<Cell>| {
            let texts = row
                .iter()
                .zip(&self.is_text)
                .filter(|(_, is_text)| **is_text);
            texts
                .map(|(cell, _)| lines_of(cell, UNBROKEN_WIDTH))
                .fold(1.0, f64::max)
        };
        let of_footer = entry
            .footer
            .as_ref()
            .map_or(0.0, |footer| 0.5 + lines_of(footer, PAGE_WIDTH));
        entry.rows.iter().map(of_row).sum::<f64>() + of_footer
    }

    pub fn push(&mut self, entry: Entry) -> Result<()> {
        self.lines += self.height(&entry);
        self.pending.push(entry);
        self.is_cut |= self.lines > LINES_PER_PAGE;
        while self.is_cut && self.lines > LINES_PER_PIECE {
            let mut count = 0;
            let mut taken = 0.0;
            while count == 0 || taken + self.height(&self.pending[count]) <= LINES_PER_PIECE {
                taken += self.height(&self.pending[count]);
                count += 1;
                if count == self.pending.len() {
                    break;
                }
            }
            let piece: Vec<Entry> = self.pending.drain(..count).collect();
            self.lines -= taken;
            self.write_piece(&piece)?;
        }
        Ok(())
    }

    /// `note` goes under the table.
    pub fn finish(mut self, note: &str) -> Result<()> {
        let rest = std::mem::take(&mut self.pending);
        if !rest.is_empty() || !self.is_cut {
            self.write_piece(&rest)?;
        }
        written(writeln!(
            self.out,
            "\\noindent{{\\footnotesize\\raggedright {note}\\par}}\\bigskip"
        ))
    }

    fn write_piece(&mut self, entries: &[Entry]) -> Result<()> {
        let rows =
            || std::iter::once(&self.headings).chain(entries.iter().flat_map(|entry| &entry.rows));
        let natural = |column: usize| {
            rows()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.width)
                .fold(0.0, f64::max)
        };
        let widths: Vec<f64> = (0..self.headings.len()).map(natural).collect();
        let room = |column: usize| {
            if self.is_text[column] {
                widths[column].min(UNBROKEN_WIDTH)
            } else {
                widths[column]
            }
        };

        // The first column says what a row is about, and so stands in each.
        let mut panels = vec![vec![0]];
        let mut used = room(0);
        for column in 1..widths.len() {
            if used + GAP + room(column) > PAGE_WIDTH {
                panels.push(vec![0]);
                used = room(0);
            }
            used += GAP + room(column);
            panels.last_mut().expect("there is one").push(column);
        }
        for (number, columns) in panels.iter().enumerate() {
            let latex = self.tabular(entries, columns, &widths, number == 0);
            written(self.out.write_all(latex.as_bytes()))?;
        }
        Ok(())
    }

    fn tabular(
        &self,
        entries: &[Entry],
        columns: &[usize],
        widths: &[f64],
        has_footers: bool,
    ) -> String {
        let is_broken = |column: usize| self.is_text[column] && widths[column] > UNBROKEN_WIDTH;
        let alignment = |&column: &usize| if self.is_text[column] { 'l' } else { 'r' };
        let line = |row: &Vec<Cell>| {
            let cell = |&column: &usize| match row.get(column) {
                Some(cell) if is_broken(column) => paragraph(cell, &format!("{UNBROKEN_WIDTH}pt")),
                other => other.map_or(String::new(), |cell| cell.latex.clone()),
            };
            columns.iter().map(cell).collect::<Vec<_>>().join(" & ") + " \\\\\n"
        };

        let alignments: String = columns.iter().map(alignment).collect();
        let mut latex = String::from(
            "\\noindent{\\footnotesize\\setlength{\\tabcolsep}{4pt}\\renewcommand{\\arraystretch}{1.1}%\n",
        );
        latex += &format!(
            "\\begin{{tabular*}}{{\\linewidth}}{{@{{\\extracolsep{{\\fill}}}}{alignments}@{{}}}}\n\\hline\n"
        );
        latex += &(line(&self.headings) + "\\hline\n");
        for entry in entries {
            latex.extend(entry.rows.iter().map(line));
            if let Some(footer) = entry.footer.as_ref().filter(|_| has_footers) {
                // It takes no width, so that the columns share what is spare.
                let count = columns.len();
                latex += &format!(
                    "\\multicolumn{{{count}}}{{@{{}}l@{{}}}}{{\\rlap{{{}}}}} \\\\\n\\noalign{{\\smallskip}}\n",
                    paragraph(footer, "\\linewidth")
                );
            }
        }
        latex + "\\hline\n\\end{tabular*}}\\par\\medskip\n"
    }
}
