//! Writing all tables of a folder, one record after another.

use super::curves::{CurveWithParameters, ParameterColumn};
use super::record::Record;
use super::tables::{
    ConvergenceRow, DensityRow, HistogramRow, LFunctionRow, LPolynomialRow, MatchRow, MomentRow,
    Row, RowWriter, Table, Text, part_name,
};
use crate::error::{AtPath, Result};
use crate::lpoly::LPolynomial;
use crate::sato_tate::{BINS, Event, Group, Monomial, RANGES, Snapshot, Summary};
use std::path::{Path, PathBuf};

/// Rows in one file of L-polynomials: about 150 MB.
const ROWS_PER_PART: usize = 1 << 24;

pub struct TableWriters {
    dir: PathBuf,
    /// The name of each of [`Event::all`].
    events: Vec<Text>,
    curves: RowWriter<CurveWithParameters>,
    moments: RowWriter<MomentRow>,
    densities: RowWriter<DensityRow>,
    matches: RowWriter<MatchRow>,
    histograms: RowWriter<HistogramRow>,
    convergence: RowWriter<ConvergenceRow>,
    l_functions: Option<RowWriter<LFunctionRow>>,
    lpolys: RowWriter<LPolynomialRow>,
    /// The files of L-polynomials so far, and the rows in the last.
    parts: usize,
    rows_in_part: usize,
}

fn writer<R: Row>(dir: &Path, table: Table) -> Result<RowWriter<R>> {
    RowWriter::create(dir.join(table.path()), table)
}

fn exponents(monomial: Monomial) -> [u8; 3] {
    monomial.0.map(|exponent| exponent as u8)
}

impl TableWriters {
    pub fn create(
        dir: &Path,
        parameters: Vec<ParameterColumn>,
        has_l_functions: bool,
    ) -> Result<Self> {
        std::fs::create_dir_all(dir.join(Table::LPolynomials.path())).at(dir)?;
        let framer = Box::new(move |rows: &[_]| CurveWithParameters::frame(rows, &parameters));
        Ok(Self {
            dir: dir.into(),
            events: Event::all()
                .iter()
                .map(|event| event.to_string().into())
                .collect(),
            curves: RowWriter::with_framer(dir.join(Table::Curves.path()), Table::Curves, framer)?,
            moments: writer(dir, Table::Moments)?,
            densities: writer(dir, Table::Densities)?,
            matches: writer(dir, Table::Matches)?,
            histograms: writer(dir, Table::Histograms)?,
            convergence: writer(dir, Table::Convergence)?,
            l_functions: has_l_functions
                .then(|| writer(dir, Table::LFunctions))
                .transpose()?,
            lpolys: RowWriter::create(dir.join(part_name(0)), Table::LPolynomials)?,
            parts: 1,
            rows_in_part: 0,
        })
    }

    pub fn push(&mut self, mut record: Record) -> Result<()> {
        let curve = Text::from(record.curve.as_str());
        let summary = &record.outcome.summary;
        self.push_moments(&curve, summary)?;
        self.push_matches(&curve, summary)?;
        self.push_plots(&curve, summary)?;
        if let Some((table, found)) = self
            .l_functions
            .as_mut()
            .zip(record.outcome.l_function.take())
        {
            table.push(found.into_row(curve))?;
        }
        self.curves.push(record.into())
    }

    fn push_moments(&mut self, curve: &Text, summary: &Summary) -> Result<()> {
        for (&monomial, estimate) in Monomial::all().iter().zip(&summary.moments) {
            let [i, j, k] = exponents(monomial);
            let standard_error = estimate.standard_error;
            self.moments.push(MomentRow {
                curve: curve.clone(),
                i,
                j,
                k,
                value: estimate.value,
                standard_error,
            })?;
        }
        for (event, &value) in self.events.iter().zip(&summary.densities) {
            self.densities.push(DensityRow {
                curve: curve.clone(),
                event: event.clone(),
                value,
            })?;
        }
        Ok(())
    }

    fn push_matches(&mut self, curve: &Text, summary: &Summary) -> Result<()> {
        let Some(identification) = &summary.identification else {
            return Ok(());
        };
        for found in &identification.matches {
            self.matches.push(MatchRow {
                curve: curve.clone(),
                rank: found.rank,
                label: found.label.as_str().into(),
                name: Group::find(&found.label)
                    .ok()
                    .map(|group| group.name().into()),
                score: found.score,
                consistent: found.consistent,
            })?;
        }
        Ok(())
    }

    fn push_plots(&mut self, curve: &Text, summary: &Summary) -> Result<()> {
        for (i, counts) in summary.histograms.chunks(BINS).enumerate() {
            let [low, high] = RANGES[i];
            for (bin, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                let centre = low + (high - low) * (bin as f64 + 0.5) / BINS as f64;
                let coefficient = i as u8 + 1;
                self.histograms.push(HistogramRow {
                    curve: curve.clone(),
                    coefficient,
                    bin: bin as u8,
                    centre,
                    count,
                })?;
            }
        }
        for snapshot in &summary.snapshots {
            for (monomial, value) in Snapshot::MONOMIALS.into_iter().zip(snapshot.values) {
                let [i, j, k] = exponents(monomial);
                self.convergence.push(ConvergenceRow {
                    curve: curve.clone(),
                    bound: snapshot.bound,
                    i,
                    j,
                    k,
                    value,
                })?;
            }
        }
        Ok(())
    }

    pub fn push_polynomials(&mut self, curve: &str, polynomials: &[LPolynomial]) -> Result<()> {
        let curve = Text::from(curve);
        for polynomial in polynomials {
            if self.rows_in_part == ROWS_PER_PART {
                let next =
                    RowWriter::create(self.dir.join(part_name(self.parts)), Table::LPolynomials)?;
                std::mem::replace(&mut self.lpolys, next).finish()?;
                self.parts += 1;
                self.rows_in_part = 0;
            }
            let [a1, a2, a3] = polynomial.coefficients();
            self.lpolys.push(LPolynomialRow {
                curve: curve.clone(),
                p: polynomial.p(),
                a1,
                a2,
                a3,
            })?;
            self.rows_in_part += 1;
        }
        Ok(())
    }

    /// Closes the tables, and returns the paths of their files in the folder.
    pub fn finish(self) -> Result<Vec<String>> {
        self.curves.finish()?;
        self.moments.finish()?;
        self.densities.finish()?;
        self.matches.finish()?;
        self.histograms.finish()?;
        self.convergence.finish()?;
        self.lpolys.finish()?;
        let mut files: Vec<String> = Table::SINGLE_FILES.map(|table| table.path().into()).into();
        files.extend((0..self.parts).map(part_name));
        if let Some(table) = self.l_functions {
            table.finish()?;
            files.push(Table::LFunctions.path().into());
        }
        Ok(files)
    }
}
