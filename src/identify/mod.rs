//! The group of one curve, or of one table of L-polynomials, with no survey and no folder.

mod analysis;
mod background;
mod doubts;
#[cfg(feature = "tables")]
mod residues;
#[cfg(feature = "tables")]
mod table;
#[cfg(feature = "tables")]
mod text;

pub use analysis::{Analysis, IdentifyOptions, identify};
#[cfg(feature = "tables")]
pub use table::{TableRow, check_l_polynomials, read_l_polynomials};
