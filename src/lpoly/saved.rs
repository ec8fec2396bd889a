//! Saving a stream between two batches, and carrying on from there.
//!
//! ```text
//! fingerprint (32) | where the next batch begins (8) | number of forests (1) | their positions
//! ```

use super::options::Options;
use super::stream::LPolynomials;
use crate::curve::Curve;
use crate::forest::{Forest, Position};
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

impl LPolynomials {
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
        let units = listed(self.forests.iter().map(units_of));
        Sha256::digest(format!("{POSITION_VERSION} {h} {d} {units}")).into()
    }

    /// Writes what [`Self::resume`] needs to carry on after the last batch.
    pub(crate) fn save(&self, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&self.fingerprint())?;
        out.write_all(&self.reached.to_le_bytes())?;
        out.write_all(&[self.forests.len() as u8])?;
        for forest in &self.forests {
            forest.position().write(out)?;
        }
        Ok(())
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
        let stream = Self::new(curve, start..bound, options, positions).ok()?;
        (stream.fingerprint() == fingerprint).then_some(stream)
    }
}
