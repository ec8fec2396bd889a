//! The layout of the tables, and writing them. `docs/tables.md` describes the columns.

use super::columns::Cell::{self, Flag, Float, Integer, Integers, Null, Text};
use super::columns::{Kind, TableWriter};
use super::record::Record;
use crate::error::{AtPath, Result};
use crate::lpoly::LPolynomial;
use crate::sato_tate::{BINS, Event, Group, Monomial, RANGES, Snapshot};
use std::path::{Path, PathBuf};

pub(super) type Layout = (&'static str, &'static [(&'static str, Kind)]);

const CURVE: (&str, Kind) = ("curve", Kind::Text);
const I: (&str, Kind) = ("i", Kind::Integer);
const J: (&str, Kind) = ("j", Kind::Integer);
const K: (&str, Kind) = ("k", Kind::Integer);
const VALUE: (&str, Kind) = ("value", Kind::Float);

pub(super) const CURVES: Layout = (
    "curves.parquet",
    &[
        CURVE,
        ("index", Kind::Integer),
        ("f", Kind::Text),
        ("g", Kind::Text),
        ("equation", Kind::Text),
        ("field", Kind::Text),
        ("bound", Kind::Integer),
        ("status", Kind::Text),
        ("message", Kind::Text),
        ("primes", Kind::Integer),
        ("ideals", Kind::Integer),
        ("bad_primes", Kind::Integers),
        ("witnesses", Kind::Integers),
        ("pointless", Kind::Text),
        ("obstructions", Kind::Text),
        ("label", Kind::Text),
        ("name", Kind::Text),
        ("verdict", Kind::Text),
        ("expect", Kind::Text),
        ("key", Kind::Text),
    ],
);
pub(super) const MOMENTS: Layout = (
    "moments.parquet",
    &[CURVE, I, J, K, VALUE, ("standard_error", Kind::Float)],
);
pub(super) const DENSITIES: Layout = ("densities.parquet", &[CURVE, ("event", Kind::Text), VALUE]);
pub(super) const MATCHES: Layout = (
    "matches.parquet",
    &[
        CURVE,
        ("rank", Kind::Integer),
        ("label", Kind::Text),
        ("name", Kind::Text),
        ("score", Kind::Float),
        ("consistent", Kind::Flag),
    ],
);
pub(super) const HISTOGRAMS: Layout = (
    "histograms.parquet",
    &[
        CURVE,
        ("coefficient", Kind::Integer),
        ("bin", Kind::Integer),
        ("centre", Kind::Float),
        ("count", Kind::Integer),
    ],
);
pub(super) const CONVERGENCE: Layout = (
    "convergence.parquet",
    &[CURVE, ("bound", Kind::Integer), I, J, K, VALUE],
);
pub(super) const LPOLYS: Layout = (
    "lpolys",
    &[
        CURVE,
        ("p", Kind::Integer),
        ("a1", Kind::Integer),
        ("a2", Kind::Integer),
        ("a3", Kind::Integer),
    ],
);

/// All but the L-polynomials, which are a folder of files.
pub(super) const TABLES: [Layout; 6] =
    [CURVES, MOMENTS, DENSITIES, MATCHES, HISTOGRAMS, CONVERGENCE];

/// Rows in one file of L-polynomials: about 130 MB.
const PART_ROWS: usize = 1 << 24;

/// The column of one parameter name, which all families that use the name share.
#[derive(Clone, Debug)]
pub struct ParameterColumn {
    pub name: String,
    /// Whether every value fits a 64-bit integer. If not, the column is text.
    pub integral: bool,
}

impl ParameterColumn {
    /// The parameter's own name, with `parameter_` before it until it is free. Databases ignore case.
    pub fn name_for(parameter: &str, all_parameters: &[&str]) -> String {
        let is_fixed = |name: &str| {
            CURVES
                .1
                .iter()
                .any(|(column, _)| column.eq_ignore_ascii_case(name))
        };
        if !is_fixed(parameter) {
            return parameter.into();
        }
        let mut name = format!("parameter_{parameter}");
        while all_parameters
            .iter()
            .any(|other| other.eq_ignore_ascii_case(&name))
        {
            name = format!("parameter_{name}");
        }
        name
    }
}

/// Writes all tables of a folder, one record after another.
pub struct Tables {
    dir: PathBuf,
    parameters: Vec<ParameterColumn>,
    events: Vec<String>,
    curves: TableWriter,
    statistics: [TableWriter; 5],
    lpolys: TableWriter,
    /// The files, relative to the folder.
    files: Vec<String>,
}

/// Whether a name in the folder of L-polynomials is one that a run writes.
pub(super) fn is_part(name: &str) -> bool {
    name.starts_with("part-") && name.ends_with(".parquet")
}

pub(super) fn part_name(index: usize) -> String {
    format!("{}/part-{index:05}.parquet", LPOLYS.0)
}

impl Tables {
    pub fn create(dir: &Path, parameters: Vec<ParameterColumn>) -> Result<Self> {
        std::fs::create_dir_all(dir.join(LPOLYS.0)).at(dir)?;
        let table = |(file, columns): Layout| TableWriter::create(dir.join(file), columns);
        let extra = parameters.iter().map(|column| {
            (
                column.name.as_str(),
                if column.integral {
                    Kind::Integer
                } else {
                    Kind::Text
                },
            )
        });
        let fixed = TABLES.map(|(file, _)| file.to_owned());
        Ok(Self {
            dir: dir.into(),
            events: Event::all().iter().map(Event::to_string).collect(),
            curves: TableWriter::create(
                dir.join(CURVES.0),
                &CURVES.1.iter().copied().chain(extra).collect::<Vec<_>>(),
            )?,
            statistics: [
                table(MOMENTS)?,
                table(DENSITIES)?,
                table(MATCHES)?,
                table(HISTOGRAMS)?,
                table(CONVERGENCE)?,
            ],
            lpolys: TableWriter::create(dir.join(part_name(0)), LPOLYS.1)?,
            files: fixed.into_iter().chain([part_name(0)]).collect(),
            parameters,
        })
    }

    pub fn push(&mut self, record: &Record) -> Result<()> {
        self.push_curve(record)?;
        let (curve, summary) = (Text(&record.curve), &record.outcome.summary);
        let [moments, densities, matches, histograms, convergence] = &mut self.statistics;
        let exponents = |monomial: Monomial| monomial.0.map(|e| Integer(e as i64));
        for (&monomial, estimate) in Monomial::all().iter().zip(&summary.moments) {
            let [i, j, k] = exponents(monomial);
            moments.push(&[
                curve,
                i,
                j,
                k,
                Float(estimate.value),
                estimate.standard_error.map_or(Null, Float),
            ])?;
        }
        for (event, &value) in self.events.iter().zip(&summary.densities) {
            densities.push(&[curve, Text(event), Float(value)])?;
        }
        for found in summary
            .identification
            .iter()
            .flat_map(|identification| &identification.matches)
        {
            let name = Group::find(&found.label).ok().map(Group::name).into();
            matches.push(&[
                curve,
                Integer(found.rank.into()),
                Text(&found.label),
                name,
                Float(found.score),
                Flag(found.consistent),
            ])?;
        }
        for (index, &count) in summary
            .histograms
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0)
        {
            let ([low, high], bin) = (RANGES[index / BINS], index % BINS);
            let centre = low + (high - low) * (bin as f64 + 0.5) / BINS as f64;
            histograms.push(&[
                curve,
                Integer((index / BINS + 1) as i64),
                Integer(bin as i64),
                Float(centre),
                Integer(count as i64),
            ])?;
        }
        for snapshot in &summary.snapshots {
            for ([i, j, k], value) in Snapshot::MONOMIALS
                .map(exponents)
                .into_iter()
                .zip(snapshot.values)
            {
                convergence.push(&[
                    curve,
                    Integer(snapshot.bound as i64),
                    i,
                    j,
                    k,
                    Float(value),
                ])?;
            }
        }
        Ok(())
    }

    fn push_curve(&mut self, record: &Record) -> Result<()> {
        let (outcome, key, group) = (
            &record.outcome,
            record.key.to_string(),
            record.outcome.group(),
        );
        let mut row: Vec<Cell> = vec![
            Text(&record.curve),
            Integer(record.index as i64),
            outcome.f.as_deref().into(),
            outcome.g.as_deref().into(),
            outcome.equation.as_deref().into(),
            outcome.field.as_deref().into(),
            Integer(outcome.bound as i64),
            Text(outcome.status.as_str()),
            outcome.message.as_deref().into(),
            Integer(outcome.summary.primes as i64),
            Integer(outcome.summary.ideals as i64),
            Integers(&outcome.bad_primes),
            Integers(&outcome.witnesses),
            outcome.pointless.as_deref().into(),
            outcome.obstructions.as_deref().into(),
            group.map(Group::label).into(),
            group.map(Group::name).into(),
            outcome
                .identification()
                .map(|found| found.verdict.as_str())
                .into(),
            record.expect.as_deref().into(),
            Text(&key),
        ];
        row.extend(self.parameters.iter().map(|column| {
            match record
                .parameters
                .iter()
                .find(|(name, _)| *name == column.name)
            {
                Some((_, value)) if column.integral => value.parse().map_or(Null, Integer),
                Some((_, value)) => Text(value),
                None => Null,
            }
        }));
        self.curves.push(&row)
    }

    pub fn push_polynomial(&mut self, curve: &str, polynomial: &LPolynomial) -> Result<()> {
        if self.lpolys.rows == PART_ROWS {
            let name = part_name(
                self.files
                    .iter()
                    .filter(|file| file.starts_with(LPOLYS.0))
                    .count(),
            );
            std::mem::replace(
                &mut self.lpolys,
                TableWriter::create(self.dir.join(&name), LPOLYS.1)?,
            )
            .finish()?;
            self.files.push(name);
        }
        let [a1, a2, a3] = polynomial.coefficients().map(Integer);
        self.lpolys
            .push(&[Text(curve), Integer(polynomial.p().into()), a1, a2, a3])
    }

    /// Closes the tables, and returns their file names.
    pub fn finish(self) -> Result<Vec<String>> {
        self.statistics
            .into_iter()
            .chain([self.curves, self.lpolys])
            .try_for_each(TableWriter::finish)?;
        Ok(self.files)
    }
}
