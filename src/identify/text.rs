//! Rows of L-polynomials from text: our CSV, with or without its heading, and the files of smalljac.

use crate::error::{Error, Result};
use crate::wording::quoted;

/// A row as it was given.
pub struct GivenRow {
    /// Its line, or its number in a Parquet file, from 1.
    pub place: u64,
    pub p: i64,
    pub coefficients: [i64; 3],
}

/// Where each value stands in a row.
struct Layout {
    /// Of p, a1, a2 and a3.
    numbers: [usize; 4],
    curve: Option<usize>,
    width: usize,
}

pub const COLUMNS: [&str; 4] = ["p", "a1", "a2", "a3"];

const BARE: Layout = Layout {
    numbers: [0, 1, 2, 3],
    curve: None,
    width: COLUMNS.len(),
};

/// The cells of a line, between commas, or else between semicolons, tabs or spaces.
fn cells(line: &str) -> Vec<String> {
    let Some(delimiter) = b",;\t"
        .iter()
        .find(|&&byte| line.contains(char::from(byte)))
    else {
        return line.split_whitespace().map(String::from).collect();
    };
    if !line.contains('"') {
        return line
            .split(char::from(*delimiter))
            .map(|cell| cell.trim().into())
            .collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(*delimiter)
        .from_reader(line.as_bytes());
    let record = reader
        .records()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    record.iter().map(|cell| cell.trim().into()).collect()
}

/// None unless the line is a heading with a column p.
fn layout(heading: &[String]) -> Option<Result<Layout>> {
    let position = |name: &str| {
        heading
            .iter()
            .position(|cell| cell.eq_ignore_ascii_case(name))
    };
    position("p")?;
    let mut numbers = [0; 4];
    for (number, name) in numbers.iter_mut().zip(COLUMNS) {
        let Some(found) = position(name) else {
            return Some(Err(Error::input(format!(
                "the heading has no column {name}"
            ))));
        };
        *number = found;
    }
    Some(Ok(Layout {
        numbers,
        curve: position("curve"),
        width: heading.len(),
    }))
}

/// A blank line, a comment, or the line by which a spreadsheet names its delimiter. A spreadsheet's
/// error, such as `#N/A`, is no comment.
fn is_remark(line: &str) -> bool {
    let is_comment = line
        .strip_prefix('#')
        .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_uppercase()));
    let is_blank = line.chars().all(|c| ",; \t".contains(c));
    is_comment || is_blank || line.starts_with("sep=")
}

/// smalljac's first line: the curve in brackets, and the range of the primes.
fn is_smalljac_header(line: &str) -> bool {
    let is_number = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    line.starts_with('[')
        && line
            .rsplit_once(']')
            .is_some_and(|(_, range)| range.split_whitespace().all(is_number) && !range.is_empty())
}

fn integer(cell: &str, name: &str) -> Result<i64> {
    let whole = cell.strip_suffix(".0").unwrap_or(cell);
    whole.replace('−', "-").parse().map_err(|_| {
        Error::input(format!(
            "{name} is {}, which is not an integer of 64 bits",
            quoted(cell)
        ))
    })
}

impl Layout {
    /// None for a bad prime.
    fn numbers(&self, cells: &[String]) -> Result<Option<[i64; 4]>> {
        if let [p, mark] = cells
            && mark == "?"
        {
            return integer(p, "p").map(|_| None);
        }
        if cells.len() != self.width {
            let hint = if cells.len() < self.width && cells.len() > 1 {
                ": all of a1, a2 and a3 are needed"
            } else {
                ""
            };
            return Err(Error::input(format!(
                "the row has {} values where {} are expected{hint}",
                cells.len(),
                self.width
            )));
        }
        let mut numbers = [0; 4];
        for (i, number) in numbers.iter_mut().enumerate() {
            *number = integer(&cells[self.numbers[i]], COLUMNS[i])?;
        }
        Ok(Some(numbers))
    }
}

/// Hands each row to `take`, with the name of its curve if the rows have one.
pub fn read_rows(text: &str, mut take: impl FnMut(Option<&str>, GivenRow)) -> Result<()> {
    let mut layout_of_rows = BARE;
    let mut header = None;
    for (place, line) in (1..).zip(text.lines()) {
        let within_line = |error: Error| error.within(format!("line {place}"));
        let line = line.trim();
        if is_remark(line) {
            continue;
        }
        if is_smalljac_header(line) {
            // Files for several ranges may have been joined, but they must be of one curve.
            let curve = line.rsplit_once(']').map(|(curve, _)| curve);
            if *header.get_or_insert(curve) != curve {
                return Err(within_line(Error::input("another curve starts here")));
            }
            continue;
        }
        // PARI prints a row as a vector.
        let bare = line
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        let cells = cells(bare.unwrap_or(line));
        if let Some(found) = layout(&cells) {
            layout_of_rows = found.map_err(within_line)?;
        } else if let Some([p, a1, a2, a3]) = layout_of_rows.numbers(&cells).map_err(within_line)? {
            let curve = layout_of_rows.curve.map(|i| cells[i].as_str());
            take(
                curve,
                GivenRow {
                    place,
                    p,
                    coefficients: [a1, a2, a3],
                },
            );
        }
    }
    Ok(())
}
