//! What format 1 wrote must open, verify, merge and extend. The fixtures are never regenerated.

use crate::support::Desk;

fn released_desk() -> Desk {
    let desk = Desk::with("");
    desk.copy_fixture("released/.", ".");
    desk
}

#[test]
fn it_opens_and_verifies() {
    let desk = released_desk();
    let records = desk.records("results");
    assert_eq!(records.len(), 10);
    assert_eq!(records[0].outcome.group().unwrap().name(), "M(C_1)");
    assert_eq!(
        records[2].parameters,
        [
            ("a".into(), "2".into()),
            ("parameter_name".into(), "0".into())
        ]
    );
    for dir in ["results", "shards/1-of-2", "shards/2-of-2"] {
        desk.ok(&format!("verify {dir}"));
        desk.ok(&format!("show {dir} --format csv"));
        desk.ok(&format!("report {dir}"));
    }
}

/// A record holds its key, so this pins the keys too. Only the verdicts may differ, and with them
/// the stage at which a curve ends.
#[test]
fn the_same_survey_gives_the_same_records_and_keys() {
    let desk = released_desk();
    desk.ok("run survey.toml --out fresh");
    let mut compared = 0;
    for (old, mut new) in desk
        .records("results")
        .into_iter()
        .zip(desk.records("fresh"))
    {
        assert_eq!(old.outcome.group(), new.outcome.group(), "{}", old.curve);
        new.outcome.summary.identification = old.outcome.summary.identification.clone();
        new.outcome.moduli = None;
        if old.outcome.bound == new.outcome.bound {
            assert_eq!(old, new);
            compared += 1;
        }
    }
    assert!(compared >= 7, "{compared}");
}

#[test]
fn its_verdicts_are_called_old_and_are_renewed() {
    let desk = released_desk();
    desk.ok("verify results").says("older method");
    let name = &desk.records("results")[0].curve;
    assert!(
        desk.ok(&format!("show results {name}"))
            .out
            .contains("older method")
    );

    desk.ok("run survey.toml --out results")
        .says("started from stored L-polynomials");
    assert!(!desk.ok("verify results").err.contains("older method"));
    desk.ok("run survey.toml --out fresh");
    assert_eq!(desk.tables("results"), desk.tables("fresh"));
    desk.ok("run survey.toml --out results").says("up to date");
}

#[test]
fn its_shards_merge() {
    let desk = released_desk();
    desk.ok("merge shards/1-of-2 shards/2-of-2 --out merged")
        .says("started from stored L-polynomials");
    desk.ok("run survey.toml --out fresh");
    assert_eq!(desk.tables("merged"), desk.tables("fresh"));
}

#[test]
fn it_extends() {
    let desk = released_desk();
    desk.edit("survey.toml", "stages = [\"2^9\"]", "");
    desk.ok("run survey.toml --bound 2^12 --out results")
        .says("started from stored L-polynomials");
    desk.ok("run survey.toml --bound 2^12 --out fresh");
    assert_eq!(desk.tables("results"), desk.tables("fresh"));

    desk.ok("run shards/2-of-2 --bound 2^12");
    desk.ok("verify shards/2-of-2");
}

#[test]
fn its_unfinished_run_is_resumed() {
    let desk = Desk::with("");
    desk.copy_fixture("unfinished/manifest.toml", "r");
    desk.copy_fixture("unfinished/work", "r/.satotate");
    desk.ok("run r")
        .says("taken over")
        .says("3 candidates started from stored L-polynomials")
        .says("carries on from");
    desk.ok("verify r");
}

#[test]
fn its_forest_for_an_even_curve_carries_on_as_it_began() {
    let desk = Desk::with("");
    desk.copy_fixture("unfinished-even/manifest.toml", "r");
    desk.copy_fixture("unfinished-even/work", "r/.satotate");
    desk.ok("run r").says("carries on from p = 11520");
    desk.ok("verify r");
}

#[test]
fn a_line_that_it_misread_is_computed_again() {
    let desk = Desk::with("");
    desk.copy_fixture("misread/.", "r");
    desk.fails("verify r", 1, &["curve \"l:1\" differs"]);
    desk.ok("run r")
        .says("1 candidate started from stored L-polynomials");
    let equations: Vec<String> = desk
        .records("r")
        .iter()
        .map(|record| record.outcome.equations())
        .collect();
    assert_eq!(
        equations[..2],
        [
            "X^2 + Y^2 + Z^2 = 0, w^2 = X^4 + Y^4 + Z^4",
            "y^2 = x^7 + 7/2*x^3 + x + 1"
        ]
    );
}
