//! Saving a stream between two batches, and carrying on from there.
//!
//! ```text
//! fingerprint (32) | where the next batch begins (8) | number of forests (1) | their positions
//!                  | where the pass ends (8) | the size of its leaves (1)
//! ```
//!
//! Format 1 has one pass and the usual leaves, and ends after the positions.

use super::options::Options;
use super::passes::{Passes, SavedPass};
use super::stream::LPolynomials;
use crate::bigmat::Layout;
use crate::curve::Curve;
use crate::forest::{Forest, LeafSize, Position};
use sha2::{Digest, Sha256};
use std::io::{self, Read, Write};

/// Change this when a saved position of the forest comes to mean something else.
const POSITION_VERSION: &str = "0.1.0";

fn listed(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

fn read_bytes<const N: usize>(from: &mut impl Read) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    from.read_exact(&mut bytes).ok()?;
    Some(bytes)
}

impl Passes {
    /// A digest of all that a saved position depends on. Any change to this text outdates every checkpoint.
    fn fingerprint(&self) -> [u8; 32] {
        let model = &self.scheme.model;
        let h = listed(
            model
                .h
                .iter()
                .map(|c| format!("Quadratic([{}, {}])", c.0[0], c.0[1])),
        );
        let d = model.d().map_or("None".into(), |d| format!("Some({d})"));
        let units_of = |forest: &Forest| listed(forest.units().iter().map(u64::to_string));
        let units = listed(self.pass.forests.iter().map(units_of));
        let layout = match self.scheme.layout {
            Layout::Dense => "",
            Layout::Chains => " in chains",
        };
        Sha256::digest(format!("{POSITION_VERSION} {h} {d} {units}{layout}")).into()
    }
}

impl LPolynomials {
    /// Whether there is anything to [`Self::save`].
    pub(crate) fn has_position(&self) -> bool {
        self.passes.is_some() && self.reached < self.range().end
    }

    /// Writes what [`Self::resume`] needs to carry on after the last batch.
    pub(crate) fn save(&self, out: &mut impl Write) -> io::Result<()> {
        let Some(passes) = &self.passes else {
            return Ok(());
        };
        let pass = &passes.pass;
        out.write_all(&passes.fingerprint())?;
        out.write_all(&self.reached.to_le_bytes())?;
        out.write_all(&[pass.forests.len() as u8])?;
        for forest in &pass.forests {
            forest.position().write(out)?;
        }
        out.write_all(&pass.primes.end.to_le_bytes())?;
        out.write_all(&[pass.leaf_size.0])
    }

    /// Carries on a saved stream of the same curve and bound. None if it does not apply here.
    pub(crate) fn resume(
        curve: &Curve,
        bound: u64,
        options: &Options,
        saved: &mut impl Read,
    ) -> Option<Self> {
        let fingerprint = read_bytes(saved)?;
        let start = u64::from_le_bytes(read_bytes(saved)?);
        let [forests] = read_bytes(saved)?;
        let mut positions = Vec::new();
        for _ in 0..forests {
            positions.push(Position::read(saved).ok()?);
        }
        let end = read_bytes(saved).map_or(bound, u64::from_le_bytes);
        let leaf_size =
            read_bytes(saved).map_or(LeafSize::default(), |[halvings]| LeafSize(halvings));
        let pass = SavedPass {
            end,
            leaf_size,
            positions,
        };
        let stream = Self::new(curve, start..bound, options, Some(pass)).ok()?;
        (stream.passes.as_ref()?.fingerprint() == fingerprint).then_some(stream)
    }
}
