//! Curves whose groups Fité, Kedlaya and Sutherland proved.

use crate::support::Desk;
use satotate::Verdict;

#[test]
fn the_proved_examples_rank_first() {
    let examples = [
        ("x^7 - x + 1", "x", "1.6.A.1.1a"),
        ("x^7 + 3x^5 + 4x^3 + 2x", "x", "1.6.B.2.1a"),
        ("x^7 + 3x^5 + 4x^3 + 2x", "x^2 + 1", "1.6.B.1.1a"),
        ("2x^7 + 4x^6 - 7x^4 + 4x^3 - 4x + 1", "x", "1.6.E.6.1a"),
        ("x^7 + 1", "x", "1.6.H.6.2a"),
        ("x^7 + 1", "x^3 - x^2 - 2x + 1", "1.6.H.2.1a"),
        // The components come from the Galois group of the seventh roots of unity, and no others.
        ("x^7 + 1", "x^3 - 2", "1.6.H.6.2a"),
        ("x^7 + 1", "x^2 + 7", "1.6.H.3.1a"),
    ];
    let entry = |(h, field, _): &(&str, &str, &str)| {
        format!("[[curve]]\nname = '{h} over {field}'\nequation = 'y^2 = {h}'\nfield = '{field}'\n")
    };
    let desk = Desk::with(&format!(
        "bound = '2^16'\n{}",
        examples.iter().map(entry).collect::<String>()
    ));
    desk.ok("run s.toml --out r");
    let records = desk.records("r");
    assert_eq!(records.len(), examples.len());
    for (record, (_, _, label)) in records.into_iter().zip(examples) {
        let found = record.outcome.summary.identification.unwrap();
        // An automorphism proves types A and B.
        let is_provable = label < "1.6.C";
        let verdict = if is_provable {
            Verdict::Proved
        } else {
            Verdict::Identified
        };
        assert_eq!(
            (found.verdict, found.label()),
            (verdict, Some(label)),
            "{}",
            record.curve
        );
    }
}

#[test]
fn a_failed_expectation_is_loud_and_keeps_the_results() {
    let desk = Desk::with(
        "bound = 4096\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 - x + 1'\nexpect = 'U(3)'",
    );
    for _ in 0..2 {
        desk.fails(
            "run s.toml",
            1,
            &[
                "EXPECTATION FAILED",
                "expected 1.6.B.1.1a",
                "found 1.6.A.1.1a",
            ],
        );
    }
    assert!(desk.ok("show results/s").out.contains("NOT AS EXPECTED"));
    desk.edit("s.toml", "x^7 - x + 1", "x^7 + 1");
    assert!(
        desk.run("run s.toml --bound 30 --out few")
            .out
            .contains("too few primes")
    );
}
