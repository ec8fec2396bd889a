//! Between an outcome and the last columns of `curves.parquet`.

use super::record::Outcome;
use super::tables::LastColumns;
use crate::endomorphisms::{EndomorphismField, Endomorphisms};
use crate::sato_tate::{Identification, Verdict};
use rug::Integer;

/// Formulas have commas, and never this.
const BETWEEN_AUTOMORPHISMS: &str = "; ";

impl LastColumns {
    pub fn of(outcome: &Outcome) -> Self {
        Self {
            moduli: outcome.moduli.clone(),
            trace_hash: outcome.trace_hash,
            ..outcome
                .identification()
                .map(Self::of_verdict)
                .unwrap_or_default()
        }
    }

    pub fn of_verdict(found: &Identification) -> Self {
        let Some(endomorphisms) = &found.endomorphisms else {
            return Self::default();
        };
        let field = found.endomorphism_field.as_ref();
        // A discriminant may be too large for a column of integers.
        let subfields = |field: &EndomorphismField| {
            let texts: Vec<String> = field
                .quadratic_subfields
                .iter()
                .map(Integer::to_string)
                .collect();
            texts.join(",")
        };
        let automorphisms = &endomorphisms.automorphisms;
        Self {
            reason: Some(found.reason.clone()),
            open_components: Some(endomorphisms.open_components.clone()),
            endomorphisms: Some(endomorphisms.algebra.clone()),
            proof_primes: endomorphisms.primes.clone(),
            automorphisms: (!automorphisms.is_empty())
                .then(|| automorphisms.join(BETWEEN_AUTOMORPHISMS)),
            component_group: found
                .group()
                .map(|group| group.component_group_name().into()),
            quadratic_subfields: field.map(subfields),
            endomorphism_field: field.and_then(|field| field.polynomial.clone()),
            ..Self::default()
        }
    }

    /// Without the matches, which have their own table. None if the discriminants cannot be read.
    pub(super) fn into_identification(self, verdict: Verdict) -> Option<Identification> {
        let mut found = Identification::bare(verdict, Vec::new());
        found.reason = self.reason.unwrap_or_default();
        if let (Some(open_components), Some(algebra)) = (self.open_components, self.endomorphisms) {
            let automorphisms = self
                .automorphisms
                .iter()
                .flat_map(|all| all.split(BETWEEN_AUTOMORPHISMS));
            found.endomorphisms = Some(Endomorphisms {
                open_components,
                algebra,
                primes: self.proof_primes,
                automorphisms: automorphisms.map(String::from).collect(),
            });
        }
        if let Some(subfields) = self.quadratic_subfields {
            let discriminants = subfields
                .split_terminator(',')
                .map(|text| text.parse().ok());
            found.endomorphism_field = Some(EndomorphismField {
                quadratic_subfields: discriminants.collect::<Option<_>>()?,
                polynomial: self.endomorphism_field,
            });
        }
        Some(found)
    }
}
