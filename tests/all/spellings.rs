//! Flags, surveys and lists all read each spelling of a curve as the same curve.

use crate::support::Desk;

/// Each curve as written, and in plain form.
fn spellings() -> impl Iterator<Item = (&'static str, &'static str)> {
    include_str!("../fixtures/spellings.tsv")
        .lines()
        .skip(1)
        .map(|line| line.split_once('\t').unwrap())
}

#[test]
fn on_the_first_line_of_a_list_and_in_a_survey() {
    let desk = Desk::with("bound = 50\n[[list]]\nname = 'l'\npath = 'l.txt'");
    for (written, plain) in spellings() {
        desk.write("l.txt", format!("{written}\n{plain}\n"));
        desk.write(
            "one.toml",
            format!("bound = 50\n[[curve]]\nname = 'c'\nequation = '{written}'"),
        );
        desk.ok("run s.toml --out list");
        desk.ok("run one.toml --out one");
        let records = [desk.records("list"), desk.records("one")].concat();
        assert_eq!(records.len(), 3, "{written}");
        assert!(records[1].outcome.summary.primes > 0);
        assert!(
            records
                .iter()
                .all(|record| record.outcome == records[1].outcome),
            "{written}"
        );
    }
}

#[test]
fn after_a_flag() {
    let desk = Desk::with("");
    let lpolys = |flags: &str| desk.ok(&format!("lpolys|--bound|50|{flags}")).out;
    for (written, plain) in spellings() {
        assert_eq!(
            lpolys(&format!("--equation|{written}")),
            lpolys(&format!("--equation|{plain}")),
            "{written}"
        );
    }
    assert_eq!(
        lpolys("--f|x0^4+2*x1^4+x2^4|--g|[1,0,0,1,0,3]"),
        lpolys("--f|X^4+2Y^4+Z^4|--g|X^2+Y^2+3Z^2")
    );
}

#[test]
fn a_skipped_header_is_reported_and_mistakes_get_hints() {
    let desk = Desk::with("bound = 50\n[[list]]\nname = 'l'\npath = 'l.txt'");
    desk.write("l.txt", "disc:cond:[r,q]\n[x^7+x+1,0]");
    desk.ok("run s.toml").says("l.txt:1: skipped as a header");
    desk.write("l.txt", "y^2 = x^7 +\n    x + 1");
    desk.fails("run s.toml", 2, &["l.txt:1", "next line"]);
    desk.write("l.txt", "[x^4+1,x^7+x+1]");
    desk.fails("run s.toml", 2, &["l.txt:1", "swapped"]);
}
