//! A table with a row for each curve, and a few of its moments on each of two sides.

use super::numbers::{deviation, rounded, signed};
use super::table::LongTable;
use crate::error::Result;
use crate::sato_tate::{Estimate, Monomial};

/// An exact moment is shown as the integer that it is.
pub fn shown(estimate: Estimate) -> String {
    let is_exact = estimate.standard_error == Some(0.0) && estimate.value.fract() == 0.0;
    if is_exact {
        estimate.value.to_string()
    } else {
        rounded(estimate.value)
    }
}

pub fn shown_deviation(a: Estimate, b: Estimate) -> String {
    deviation(a, b).map_or_else(|| "differs".into(), signed)
}

/// These moments among all. Empty if there are none.
pub fn chosen(monomials: &[Monomial], moments: &[Estimate]) -> Vec<Estimate> {
    monomials
        .iter()
        .filter_map(|monomial| moments.get(monomial.index()?))
        .copied()
        .collect()
}

/// Takes a curve, its [`chosen`] moments on each side, and a note.
pub type Receiver<'a> = dyn FnMut(&str, &[Estimate], &[Estimate], String) -> Result<()> + 'a;

pub struct Headlines {
    pub table: LongTable,
    count: usize,
}

impl Headlines {
    pub fn new(monomials: &[Monomial], last_heading: &str) -> Self {
        let mut headings = vec!["curve".to_owned()];
        for monomial in monomials {
            headings.extend([format!(">{monomial} A"), ">B".into(), ">s.e.".into()]);
        }
        headings.push(last_heading.into());
        Self {
            table: LongTable::new(headings),
            count: monomials.len(),
        }
    }

    /// `a` and `b` are from [`chosen`].
    pub fn push(
        &mut self,
        curve: &str,
        a: &[Estimate],
        b: &[Estimate],
        last: String,
    ) -> Result<()> {
        let mut cells = vec![curve.to_owned()];
        for i in 0..self.count {
            cells.push(a.get(i).map_or(String::new(), |&x| shown(x)));
            cells.push(b.get(i).map_or(String::new(), |&y| shown(y)));
            cells.push(match (a.get(i), b.get(i)) {
                (Some(&x), Some(&y)) => shown_deviation(x, y),
                _ => String::new(),
            });
        }
        cells.push(last);
        self.table.push(cells)
    }
}
