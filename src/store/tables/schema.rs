//! The schema of each table. `docs/tables.md` says what the columns mean.

use super::cell::{Cell, Text};
use super::row::{Columns, Row, columns, row};
use polars::prelude::{DataFrame, PolarsResult};

/// A table of a results folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// A row for each candidate.
    Curves,
    /// A row for each curve and monomial.
    Moments,
    /// A row for each curve and event.
    Densities,
    /// A row for each curve and nearby group.
    Matches,
    /// A row for each curve, coefficient and occupied bin.
    Histograms,
    /// A row for each curve, bound and one of three moments.
    Convergence,
    /// A row for each curve and good odd prime.
    LPolynomials,
    /// A row for each complete curve of small enough conductor. Only a survey with `lfunction` has it.
    LFunctions,
}

impl Table {
    /// Those that every folder has, but for the L-polynomials, which are a folder of files.
    pub(crate) const SINGLE_FILES: [Self; 6] = [
        Self::Curves,
        Self::Moments,
        Self::Densities,
        Self::Matches,
        Self::Histograms,
        Self::Convergence,
    ];

    /// The name of its file in the results folder, or of its folder.
    pub fn path(self) -> &'static str {
        match self {
            Self::Curves => "curves.parquet",
            Self::Moments => "moments.parquet",
            Self::Densities => "densities.parquet",
            Self::Matches => "matches.parquet",
            Self::Histograms => "histograms.parquet",
            Self::Convergence => "convergence.parquet",
            Self::LPolynomials => "lpolys",
            Self::LFunctions => "lfunctions.parquet",
        }
    }

    /// A writer holds one row group, and a footer that grows with their number. These sizes keep a
    /// group below half a megabyte, at which the two balance for 10^5 curves.
    pub(super) fn rows_per_group(self) -> usize {
        match self {
            Self::Curves | Self::LFunctions => 1 << 10,
            Self::Matches | Self::Convergence | Self::Histograms => 1 << 12,
            Self::Densities | Self::Moments => 1 << 13,
            Self::LPolynomials => 1 << 14,
        }
    }
}

/// The path of a file of L-polynomials in the results folder.
pub fn part_name(number: usize) -> String {
    format!("{}/part-{number:05}.parquet", Table::LPolynomials.path())
}

/// Whether a name in the folder of L-polynomials is one that a run writes.
pub fn is_part(name: &str) -> bool {
    name.starts_with("part-") && name.ends_with(".parquet")
}

row! {
    /// A column for each parameter follows these, and then [`LastColumns`].
    pub struct CurveRow {
        pub curve: String,
        pub index: u64,
        pub f: Option<String>,
        pub g: Option<String>,
        pub equation: Option<String>,
        pub field: Option<String>,
        pub bound: u64,
        pub status: Text,
        pub message: Option<String>,
        pub primes: u64,
        pub ideals: u64,
        pub bad_primes: Vec<u32>,
        pub witnesses: Vec<u32>,
        pub pointless: Option<String>,
        pub obstructions: Option<String>,
        pub label: Option<Text>,
        pub name: Option<Text>,
        pub verdict: Option<Text>,
        pub expect: Option<String>,
        pub key: String,
    }
}

columns! {
    /// The last columns of `curves.parquet`. Format 1 does not have them.
    #[derive(Default)]
    pub struct LastColumns {
        pub reason: Option<String>,
        pub open_components: Option<String>,
        pub endomorphisms: Option<String>,
        pub proof_primes: Vec<u32>,
        pub automorphisms: Option<String>,
        pub component_group: Option<String>,
        pub quadratic_subfields: Option<String>,
        pub endomorphism_field: Option<String>,
        pub moduli: Option<String>,
        pub trace_hash: Option<u64>,
    }
}

row! {
    /// The mean of a1^i a2^j a3^k.
    pub struct MomentRow {
        pub curve: Text,
        pub i: u8,
        pub j: u8,
        pub k: u8,
        pub value: f64,
        pub standard_error: Option<f64>,
    }
}

row! {
    pub struct DensityRow {
        pub curve: Text,
        pub event: Text,
        pub value: f64,
    }
}

row! {
    pub struct MatchRow {
        pub curve: Text,
        pub rank: u32,
        pub label: Text,
        pub name: Option<Text>,
        pub score: f64,
        pub consistent: bool,
    }
}

row! {
    pub struct HistogramRow {
        pub curve: Text,
        /// 1, 2 or 3.
        pub coefficient: u8,
        pub bin: u8,
        pub centre: f64,
        pub count: u64,
    }
}

row! {
    pub struct ConvergenceRow {
        pub curve: Text,
        pub bound: u64,
        pub i: u8,
        pub j: u8,
        pub k: u8,
        pub value: f64,
    }
}

row! {
    pub struct LPolynomialRow {
        pub curve: Text,
        pub p: u32,
        pub a1: i64,
        pub a2: i64,
        pub a3: i64,
    }
}

row! {
    pub struct LFunctionRow {
        pub curve: Text,
        pub conductor: Option<u64>,
        pub root_number: Option<i64>,
        pub rank: Option<u32>,
        pub leading_coefficient: Option<f64>,
        pub residual: Option<f64>,
        pub euler_factors: String,
        pub proved: Vec<u32>,
        pub undecided: Option<String>,
    }
}
