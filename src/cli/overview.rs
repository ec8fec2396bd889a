//! What several commands say of a folder.

use super::output;
use satotate::report::{Tally, sieve_lines, write_overview};
use satotate::{Result, Results, ResultsSoFar};

/// Prints the curves or their groups, and then whatever went wrong.
pub fn overview(results: &Results) -> Result<Tally> {
    let mut table = Vec::new();
    let tally = write_overview(results, &mut table)?;
    let printed = output::print(String::from_utf8_lossy(&table));
    let dir = output::shell_word(&results.dir().display().to_string());
    sieve_lines(results).iter().for_each(output::note);
    output::note(tally.totals());
    output::note(format_args!(
        "Results are in {dir}. For more, see `satotate show {dir}` and `satotate report {dir}`."
    ));
    output::alarm(&tally.problem_lines());
    // A closed pipe must not hide a failure.
    if tally.problems == 0 {
        printed?;
    }
    Ok(tally)
}

pub fn mention_unfinished_run(results: &ResultsSoFar) -> Result<()> {
    let dir = results.dir().display();
    match results.finished() {
        Some(finished) if finished.has_later_run() => {
            output::note(format_args!(
                "a later run in {dir} has not finished: these are the results before it"
            ));
        }
        Some(_) => {}
        None => {
            let done = results.records()?.count();
            let all = results.candidates()?;
            output::note(format_args!(
                "the run in {dir} has not finished: {done} of {all} candidates are done"
            ));
        }
    }
    Ok(())
}
