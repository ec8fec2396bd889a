//! A table with a row for each curve, and a few of its moments on each of two sides.

use super::numbers::{HEADLINE, deviation, rounded, signed};
use super::table::LongTable;
use crate::error::Result;
use crate::sato_tate::Estimate;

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

/// The moments of [`HEADLINE`] among all. Empty if there are none.
pub fn headline(moments: &[Estimate]) -> Vec<Estimate> {
    HEADLINE
        .iter()
        .filter_map(|monomial| moments.get(monomial.index()?))
        .copied()
        .collect()
}

pub struct Headlines(pub LongTable);

impl Headlines {
    pub fn new(last_heading: &str) -> Self {
        let mut headings = vec!["curve".to_owned()];
        for monomial in HEADLINE {
            headings.extend([format!(">{monomial} A"), ">B".into(), ">s.e.".into()]);
        }
        headings.push(last_heading.into());
        Self(LongTable::new(headings))
    }

    /// `a` and `b` are from [`headline`].
    pub fn push(
        &mut self,
        curve: &str,
        a: &[Estimate],
        b: &[Estimate],
        last: String,
    ) -> Result<()> {
        let mut cells = vec![curve.to_owned()];
        for i in 0..HEADLINE.len() {
            cells.push(a.get(i).map_or(String::new(), |&x| shown(x)));
            cells.push(b.get(i).map_or(String::new(), |&y| shown(y)));
            cells.push(match (a.get(i), b.get(i)) {
                (Some(&x), Some(&y)) => shown_deviation(x, y),
                _ => String::new(),
            });
        }
        cells.push(last);
        self.0.push(cells)
    }
}
