//! What a survey keeps of an L-function, and its row in `lfunctions.parquet`.

use super::tables::{LFunctionRow, Text};
use crate::lfunction::{Doubt, LFunction};
use serde::{Deserialize, Serialize};

/// The columns of `lfunctions.parquet`. They mean what the fields of an [`LFunction`] do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StoredLFunction {
    /// N
    pub conductor: Option<u64>,
    /// 1 or −1.
    pub root_number: Option<i64>,
    /// The analytic rank r.
    pub rank: Option<u32>,
    /// L^(r)(1)/r!
    pub leading_coefficient: Option<f64>,
    /// Of the functional equation.
    pub residual: Option<f64>,
    /// A JSON object, with the coefficients for each prime.
    pub euler_factors: String,
    /// The primes whose factor is proved.
    pub proved: Vec<u32>,
    /// Why something is None.
    pub undecided: Option<String>,
}

impl StoredLFunction {
    /// None unless the conductor is within the limit.
    pub(crate) fn of(found: &LFunction) -> Option<Self> {
        if let Some(
            Doubt::Unfactored { .. } | Doubt::AboveLimit { .. } | Doubt::ExponentAboveLimit { .. },
        ) = found.doubt
        {
            return None;
        }
        Some(Self {
            conductor: found.conductor.as_ref().and_then(rug::Integer::to_u64),
            root_number: found.root_number.map(i64::from),
            rank: found.rank,
            leading_coefficient: found.leading_coefficient,
            residual: found.residual,
            euler_factors: found.factors_as_json(),
            proved: found
                .proved_primes()
                .filter_map(rug::Integer::to_u32)
                .collect(),
            undecided: found.doubt.as_ref().map(ToString::to_string),
        })
    }

    pub(super) fn into_row(self, curve: Text) -> LFunctionRow {
        let Self {
            conductor,
            root_number,
            rank,
            leading_coefficient,
            residual,
            euler_factors,
            proved,
            undecided,
        } = self;
        LFunctionRow {
            curve,
            conductor,
            root_number,
            rank,
            leading_coefficient,
            residual,
            euler_factors,
            proved,
            undecided,
        }
    }

    pub(super) fn from_row(row: LFunctionRow) -> Self {
        let LFunctionRow {
            conductor,
            root_number,
            rank,
            leading_coefficient,
            residual,
            euler_factors,
            proved,
            undecided,
            ..
        } = row;
        Self {
            conductor,
            root_number,
            rank,
            leading_coefficient,
            residual,
            euler_factors,
            proved,
            undecided,
        }
    }
}
