//! Reading and checking a file of L-polynomials. See "Tables of L-polynomials" in docs/identification.md.

use super::residues::first_residue;
use super::text::{COLUMNS, GivenRow, read_rows};
use crate::error::{AtPath, Error, Result};
use crate::lpoly::LPolynomial;
use crate::store::{FrameReader, PARQUET_MAGIC, Table, is_part};
use crate::survey::decode_text;
use crate::wording::{NearMatches, quoted};
use polars::prelude::{DataFrame, DataType};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Curves that a message names.
const MOST_NAMED: usize = 5;

/// Collects the rows of one curve.
struct Selection<'a> {
    wanted: Option<&'a str>,
    /// The first few names.
    names: Vec<String>,
    near: NearMatches,
    last_name: String,
    rows: Vec<GivenRow>,
    /// What a row's place is called.
    unit: &'static str,
    parquet_rows: u64,
}

/// A row of a table of L-polynomials that a program holds, not yet checked.
#[derive(Clone, Debug)]
pub struct TableRow {
    /// None if the table is of one curve.
    pub curve: Option<String>,
    /// The prime.
    pub p: i64,
    /// a1, a2 and a3. None at a bad prime.
    pub coefficients: Option<[i64; 3]>,
}

impl<'a> Selection<'a> {
    fn of(curve: Option<&'a str>, unit: &'static str) -> Self {
        Self {
            wanted: curve,
            names: Vec::new(),
            near: NearMatches::to(curve.unwrap_or_default()),
            last_name: String::new(),
            rows: Vec::new(),
            unit,
            parquet_rows: 0,
        }
    }

    fn take(&mut self, curve: Option<&str>, row: GivenRow) {
        if let Some(name) = curve
            && (name != self.last_name || self.names.is_empty())
        {
            self.last_name = name.into();
            self.near.consider(name);
            if self.names.len() <= MOST_NAMED && !self.names.contains(&self.last_name) {
                self.names.push(name.into());
            }
        }
        let is_wanted = match self.wanted {
            Some(wanted) => curve == Some(wanted),
            None => self.names.len() <= 1,
        };
        if is_wanted {
            self.rows.push(row);
        }
    }

    fn read_file(&mut self, path: &Path) -> Result<()> {
        let mut file = File::open(path).at(path)?;
        let mut bytes = Vec::new();
        let magic_length = PARQUET_MAGIC.len() as u64;
        file.by_ref()
            .take(magic_length)
            .read_to_end(&mut bytes)
            .at(path)?;
        if bytes != PARQUET_MAGIC {
            file.read_to_end(&mut bytes).at(path)?;
            return read_rows(&decode_text(bytes)?, |curve, row| self.take(curve, row));
        }
        self.unit = "row";
        let unreadable =
            |error: Error| Error::input(format!("it cannot be read as Parquet: {error}"));
        for frame in FrameReader::open(path.into(), file).map_err(unreadable)? {
            self.read_frame(&frame.map_err(unreadable)?)?;
        }
        Ok(())
    }

    fn read_frame(&mut self, frame: &DataFrame) -> Result<()> {
        let mut columns = Vec::new();
        for name in COLUMNS {
            let column = frame
                .column(name)
                .map_err(|_| Error::input(format!("there is no column {name}")))?;
            if !column.dtype().is_integer() {
                return Err(Error::input(format!(
                    "the column {name} does not hold integers"
                )));
            }
            let values: Vec<Option<i64>> = column.cast(&DataType::Int64)?.i64()?.iter().collect();
            columns.push(values.into_iter());
        }
        let names = frame
            .column("curve")
            .ok()
            .and_then(|column| column.str().ok());
        let mut names = names.map(|names| names.iter());
        for _ in 0..frame.height() {
            self.parquet_rows += 1;
            let place = self.parquet_rows;
            let curve = names.as_mut().and_then(|names| names.next()?);
            match [0, 1, 2, 3].map(|column| columns[column].next().flatten()) {
                [Some(p), Some(a1), Some(a2), Some(a3)] => {
                    self.take(
                        curve,
                        GivenRow {
                            place,
                            p,
                            coefficients: [a1, a2, a3],
                        },
                    );
                }
                // A bad prime.
                [Some(_), None, None, None] => {}
                _ => return Err(Error::input(format!("row {place}: a value is missing"))),
            }
        }
        Ok(())
    }

    /// Fails unless the rows are those of one curve.
    fn check_choice(&self, place: &str) -> Result<()> {
        let cause = match self.wanted {
            None if self.names.len() > 1 => {
                let named: Vec<String> = self
                    .names
                    .iter()
                    .take(MOST_NAMED)
                    .map(|name| quoted(name))
                    .collect();
                let others = if self.names.len() > MOST_NAMED {
                    " and more"
                } else {
                    ""
                };
                let names = format!("{}{others}", named.join(", "));
                return Err(Error::SeveralCurves {
                    place: place.into(),
                    names,
                });
            }
            Some(_) if self.names.is_empty() => "its rows do not name their curves".into(),
            Some(wanted) if self.rows.is_empty() => {
                format!(
                    "it has no rows for the curve {}{}",
                    quoted(wanted),
                    self.near.hint()
                )
            }
            _ if self.rows.is_empty() => "it has no rows p,a1,a2,a3".into(),
            _ => return Ok(()),
        };
        Err(Error::input(cause).within(place))
    }

    fn into_polynomials(mut self) -> Result<Vec<LPolynomial>> {
        let unit = self.unit;
        let at = |row: &GivenRow, error: Error| error.within(format!("{unit} {}", row.place));
        // Statistics are over odd primes.
        self.rows.retain(|row| row.p != 2);
        let mut checked = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let p = u32::try_from(row.p)
                .map_err(|_| Error::input(format!("{} is not a prime below 2^32", row.p)));
            let polynomial = p.and_then(|p| LPolynomial::new(p, row.coefficients));
            checked.push((
                polynomial.map_err(|error| at(row, with_hint(error, row)))?,
                row,
            ));
        }

        checked.sort_by_key(|(polynomial, _)| polynomial.p());
        checked.dedup_by_key(|(polynomial, _)| *polynomial);
        if let Some([(_, first), (_, second)]) = checked
            .array_windows()
            .find(|[(a, _), (b, _)]| a.p() == b.p())
        {
            let cause = format!(
                "the prime {} has another L-polynomial on {unit} {}",
                first.p, first.place
            );
            return Err(at(second, Error::input(cause)));
        }
        let polynomials: Vec<LPolynomial> =
            checked.iter().map(|(polynomial, _)| *polynomial).collect();
        if let Some(position) = first_residue(&polynomials) {
            let cause =
                "from here on a2 and a3 are smaller than p, so they are only residues modulo p";
            return Err(at(checked[position].1, Error::input(cause)));
        }
        Ok(polynomials)
    }
}

fn with_hint(error: Error, row: &GivenRow) -> Error {
    let could_be_residues = row
        .coefficients
        .iter()
        .all(|a| a.unsigned_abs() < row.p.unsigned_abs());
    let message = error.to_string();
    if could_be_residues && message.contains("Weil") {
        return Error::input(format!("{message}. Are they only residues modulo p?"));
    }
    error
}

/// The file itself, or the files of L-polynomials in a results folder.
fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let inner = path.join(Table::LPolynomials.path());
    let dir = if inner.is_dir() { &inner } else { path };
    let mut files = Vec::new();
    for entry in dir.read_dir().at(dir)? {
        let entry = entry.at(dir)?;
        if is_part(&entry.file_name().to_string_lossy()) {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}

/// The L-polynomials in a CSV file, a Parquet file, a file of smalljac or a results folder, by
/// increasing odd prime. `curve` chooses among several. A row that cannot be right is refused by its line.
pub fn read_l_polynomials(path: &Path, curve: Option<&str>) -> Result<Vec<LPolynomial>> {
    if !path.exists() {
        return Err(Error::input(format!("there is no file {}", path.display())));
    }
    let mut selection = Selection::of(curve, "line");
    for file in files(path)? {
        selection.read_file(&file).map_err(|error| match error {
            Error::Io { .. } => error,
            other => other.within(file.display()),
        })?;
    }
    let place = path.display().to_string();
    selection.check_choice(&place)?;
    selection
        .into_polynomials()
        .map_err(|error| error.within(place))
}

/// As [`read_l_polynomials`], for rows that are in memory.
pub fn check_l_polynomials(rows: &[TableRow], curve: Option<&str>) -> Result<Vec<LPolynomial>> {
    let mut selection = Selection::of(curve, "row");
    for (place, row) in (1..).zip(rows) {
        if let Some(coefficients) = row.coefficients {
            let p = row.p;
            selection.take(
                row.curve.as_deref(),
                GivenRow {
                    place,
                    p,
                    coefficients,
                },
            );
        }
    }
    selection.check_choice("the table")?;
    selection.into_polynomials()
}
