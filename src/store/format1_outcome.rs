//! An outcome as the first layout of the journal holds it. The encoding goes by position, so these
//! structs must never change.

use super::record::{Outcome, Status};
use crate::sato_tate::{Estimate, Identification, Match, Snapshot, Summary, Verdict};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct OldOutcome {
    f: Option<String>,
    g: Option<String>,
    equation: Option<String>,
    field: Option<String>,
    bound: u64,
    status: Status,
    message: Option<String>,
    bad_primes: Vec<u32>,
    witnesses: Vec<u32>,
    pointless: Option<String>,
    obstructions: Option<String>,
    summary: OldSummary,
}

#[derive(Deserialize)]
struct OldSummary {
    primes: u64,
    ideals: u64,
    moments: Vec<Estimate>,
    densities: Vec<f64>,
    identification: Option<OldIdentification>,
    histograms: Vec<u64>,
    snapshots: Vec<Snapshot>,
}

#[derive(Deserialize)]
struct OldIdentification {
    verdict: Verdict,
    matches: Vec<Match>,
}

impl From<OldOutcome> for Outcome {
    fn from(old: OldOutcome) -> Self {
        let bare = |found: OldIdentification| Identification::bare(found.verdict, found.matches);
        Self {
            f: old.f,
            g: old.g,
            equation: old.equation,
            field: old.field,
            bound: old.bound,
            status: old.status,
            message: old.message,
            bad_primes: old.bad_primes,
            witnesses: old.witnesses,
            pointless: old.pointless,
            obstructions: old.obstructions,
            summary: Summary {
                primes: old.summary.primes,
                ideals: old.summary.ideals,
                moments: old.summary.moments,
                densities: old.summary.densities,
                identification: old.summary.identification.map(bare),
                histograms: old.summary.histograms,
                snapshots: old.summary.snapshots,
            },
            moduli: None,
            trace_hash: None,
            l_function: None,
        }
    }
}
