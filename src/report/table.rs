//! Tables with aligned columns.

use super::escape::{for_html, for_terminal};
use super::limits::written;
use super::spool::{Spool, Ticket};
use crate::error::Result;
use std::fmt;
use std::io::Write;
use unicode_width::UnicodeWidthStr;

/// Rows of a long table that go to the spool together.
const ROWS_PER_PAGE: usize = 256;

type Row = Vec<String>;

struct Column {
    width: usize,
    is_right_aligned: bool,
}

/// The headings, and the widths of all cells so far.
struct Layout {
    header: Row,
    columns: Vec<Column>,
}

impl Layout {
    fn new<S: AsRef<str>>(headings: impl IntoIterator<Item = S>) -> Self {
        let mut layout = Self {
            header: Vec::new(),
            columns: Vec::new(),
        };
        for heading in headings {
            let heading = heading.as_ref();
            let text = for_terminal(heading.strip_prefix('>').unwrap_or(heading));
            layout.columns.push(Column {
                width: text.width(),
                is_right_aligned: heading.starts_with('>'),
            });
            layout.header.push(text);
        }
        layout
    }

    /// Makes the cells safe to print, and the columns wide enough for them.
    fn fit<S: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = S>) -> Row {
        let row: Row = cells
            .into_iter()
            .map(|cell| for_terminal(cell.as_ref()))
            .collect();
        for (column, cell) in self.columns.iter_mut().zip(&row) {
            column.width = column.width.max(cell.width());
        }
        row
    }

    fn html_row(&self, tag: &str, row: &Row) -> String {
        let mut html = String::from("<tr>");
        for (cell, column) in row.iter().zip(&self.columns) {
            let side = if column.is_right_aligned {
                "right"
            } else {
                "left"
            };
            html += &format!(
                "<{tag} style=\"text-align: {side}\">{}</{tag}>",
                for_html(cell)
            );
        }
        html + "</tr>\n"
    }

    fn line(&self, row: &Row) -> String {
        let mut cells = Vec::new();
        for (cell, column) in row.iter().zip(&self.columns) {
            let padding = " ".repeat(column.width - cell.width());
            cells.push(if column.is_right_aligned {
                padding + cell
            } else {
                format!("{cell}{padding}")
            });
        }
        format!("{}\n", cells.join("  ").trim_end())
    }
}

/// A table that is held in memory.
pub struct TextTable {
    layout: Layout,
    rows: Vec<Row>,
}

impl TextTable {
    /// A column whose heading starts with `>` is aligned to the right.
    pub fn new<S: AsRef<str>>(headings: impl IntoIterator<Item = S>) -> Self {
        Self {
            layout: Layout::new(headings),
            rows: Vec::new(),
        }
    }

    pub fn push<S: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = S>) {
        self.rows.push(self.layout.fit(cells));
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn to_html(&self) -> String {
        let mut html = String::from("<table>\n");
        html += &self.layout.html_row("th", &self.layout.header);
        html.extend(self.rows.iter().map(|row| self.layout.html_row("td", row)));
        html + "</table>\n"
    }
}

impl fmt::Display for TextTable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for row in std::iter::once(&self.layout.header).chain(&self.rows) {
            out.write_str(&self.layout.line(row))?;
        }
        Ok(())
    }
}

/// A table with a row for each curve. The rows wait in a spool until the widths are known.
pub struct LongTable {
    layout: Layout,
    spool: Spool<Vec<Row>>,
    pages: Vec<Ticket>,
    last_page: Vec<Row>,
}

impl LongTable {
    /// The headings are as for [`TextTable::new`].
    pub fn new<S: AsRef<str>>(headings: impl IntoIterator<Item = S>) -> Self {
        Self {
            layout: Layout::new(headings),
            spool: Spool::new(),
            pages: Vec::new(),
            last_page: Vec::new(),
        }
    }

    pub fn push<S: AsRef<str>>(&mut self, cells: impl IntoIterator<Item = S>) -> Result<()> {
        if self.last_page.len() == ROWS_PER_PAGE {
            self.pages.push(self.spool.push(&self.last_page)?);
            self.last_page.clear();
        }
        self.last_page.push(self.layout.fit(cells));
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.last_page.is_empty()
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<()> {
        let mut write_rows = |rows: &[Row]| {
            written(
                rows.iter()
                    .try_for_each(|row| out.write_all(self.layout.line(row).as_bytes())),
            )
        };
        write_rows(std::slice::from_ref(&self.layout.header))?;
        for &ticket in &self.pages {
            write_rows(&self.spool.get(ticket)?)?;
        }
        write_rows(&self.last_page)
    }
}
