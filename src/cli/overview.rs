//! What `run` and `merge` print at their end.

use super::output;
use crate::error::{Error, Result};
use crate::report::terminal::{Listing, Tally};
use crate::store::{Detail, Results};

/// More curves than this are counted by group and not listed.
const LISTED: u64 = 40;

/// Prints the curves or their groups, and then whatever went wrong.
pub fn overview(results: &Results) -> Result<Tally> {
    let mut tally = Tally::default();
    for record in results.records_with(Detail::Groups)? {
        tally.push(&record?);
    }
    let printed = if (1..=LISTED).contains(&tally.candidates) {
        let mut listing = Listing::new();
        for record in results.records_with(Detail::Moments)? {
            listing.push(&record?)?;
        }
        output::print_with(|print| listing.0.print(print))
    } else {
        output::print(tally.by_group()).map(drop)
    };
    let dir = output::shell_word(&results.dir().display().to_string());
    output::note(tally.totals());
    output::note(format_args!(
        "Results are in {dir}. For more, see `satotate show {dir}` and `satotate report {dir}`."
    ));
    tally.problem_lines().for_each(|line| output::alarm(&line));
    match printed {
        // A closed pipe must not hide a failure.
        Err(Error::Io { .. }) if tally.problems > 0 => Ok(tally),
        other => other.map(|()| tally),
    }
}
