//! `seek`: what it keeps, and that shards, interruptions and later runs change nothing.

use crate::support::{Desk, kill, wait_until};
use satotate::{Record, Results};
use std::collections::BTreeSet;

const KLEIN: &str = "[[family]]\nname = 'm'\nequation = 'y^2 = x^8 + a*x^6 + b*x^4 + a*x^2 + 1'";

fn klein_desk(seek: &str, a: &str, b: &str) -> Desk {
    Desk::with(&format!(
        "bound = 600\nseek = {seek}\n{KLEIN}\nparameters = {{ a = '{a}', b = '{b}' }}"
    ))
}

fn names<'a>(records: impl IntoIterator<Item = &'a Record>) -> BTreeSet<&'a str> {
    records
        .into_iter()
        .map(|record| record.curve.as_str())
        .collect()
}

#[test]
fn it_keeps_every_member_that_the_full_computation_puts_in_a_sought_component() {
    let cover = "[[family]]\nname = 'm'\nf = 'a*X^4 + b*X*Y^3 + c*Y*Z^3 + d*X*Y*Z^2 + Z^4'\ng = 'X^2 + Y^2 + Z^2'";
    for (family, parameters, seek, letters) in [
        (
            KLEIN,
            "a = '-12..12', b = '-15..15'",
            "['G', 'H', 'J', 'K', 'L', 'SU(2)_3', 'U(1)_3']",
            "GHJKLMN",
        ),
        (
            KLEIN,
            "a = '-3..3 by 1/3', b = '-4..4 by 1/2'",
            "'rare'",
            "BDFGHIJKLMN",
        ),
        (
            cover,
            "a = '-1..2', b = '-1..2', c = '-1..2', d = '-1..2'",
            "'rare'",
            "BCDEFGHIJKLMN",
        ),
    ] {
        let desk = Desk::with(&format!(
            "bound = 1024\n{family}\nparameters = {{ {parameters} }}\n"
        ));
        desk.ok("run s.toml --out all");
        desk.write("s.toml", format!("{}seek = {seek}", desk.read("s.toml")));
        let said = desk.ok("run s.toml --out some");
        let [all, some] = ["all", "some"].map(|dir| desk.records(dir));

        let is_sought = |record: &&Record| {
            record
                .outcome
                .group()
                .is_some_and(|group| letters.contains(group.letter()))
        };
        let wanted = names(all.iter().filter(is_sought));
        assert!(
            wanted.len() > 3 && wanted.is_subset(&names(&some)),
            "{seek}"
        );
        assert!(2 * some.len() < all.len() && some.iter().all(|record| all.contains(record)));

        let dropped = (all.len() - some.len()) as u64;
        said.says(&format!("dropped {dropped} of the {} members", all.len()));
        let results = Results::open(&desk.path("some")).unwrap();
        assert_eq!(
            (
                results.sieves()[0].dropped,
                results.sieves()[0].sought.as_str()
            ),
            (dropped, letters)
        );
        desk.ok("verify some")
            .says(&format!("on {} members", all.len()));
    }
}

#[test]
fn lists_and_samples_are_sieved_and_single_curves_are_not() {
    let desk = Desk::with(&format!(
        "bound = 300\nseek = 'I'\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 - x + 1'
        [[list]]\nname = 'l'\npath = 'l.txt'\nseek = ['U(3)']\n{KLEIN}\nsample = 150\nparameters = {{ a = '0..3', b = '3..60' }}"
    ));
    desk.write(
        "l.txt",
        "y^2 = x^7 - x + 1\n# odd\ny^2 = x^7 + x^3 + x\ny^2 = x^8\n",
    );
    desk.ok("run s.toml --out r");
    let records = desk.records("r");
    assert_eq!(names(&records[..2]), ["c", "l:3"].into());
    // At a = 0 there is the rotation of order 4.
    assert!(
        records
            .iter()
            .filter(|record| record.curve.starts_with("m:a=0,"))
            .count()
            > 20
    );
    assert!(records.len() < 70);
    desk.ok("verify r --sample 40");
}

#[test]
fn shards_threads_and_memory_change_nothing_and_no_block_is_sieved_twice() {
    let desk = klein_desk("'GM'", "-40..40", "-40..40");
    desk.ok("run s.toml --out whole");
    desk.fails("show whole m:a=1,b=1", 2, &["the sieve dropped it"]);
    desk.ok("run s.toml --out small --threads 1 --memory 47M");
    assert_eq!(desk.tables("small"), desk.tables("whole"));
    for shard in ["1/3", "2/3", "3/3"] {
        desk.ok(&format!("run s.toml --shard {shard}"));
    }
    desk.ok("verify results/s.shards/2-of-3 --sample 50");
    let merged = desk.ok("merge results/s.shards/1-of-3 results/s.shards/2-of-3 results/s.shards/3-of-3 --out merged");
    assert_eq!(desk.tables("merged"), desk.tables("whole"));
    assert_eq!(
        desk.read("merged/manifest.toml"),
        desk.read("whole/manifest.toml")
    );

    let again = [
        merged,
        desk.ok("run s.toml --out whole"),
        desk.ok("run whole --bound 900"),
        desk.ok("run s.toml --shard 1/2"),
    ];
    assert!(again.iter().all(|output| !output.err.contains("sieving")));

    // What another box no longer needs is set aside, and comes back.
    desk.edit("s.toml", "a = '-40..40'", "a = '0..1'");
    desk.ok("run s.toml --out merged").says("of a sieve");
    desk.edit("s.toml", "a = '0..1'", "a = '-40..40'");
    assert!(!desk.ok("run s.toml --out merged").err.contains("sieving"));
    assert_eq!(desk.tables("merged"), desk.tables("small"));
}

#[test]
fn a_killed_sieve_carries_on() {
    let desk = klein_desk("'N'", "1..1500", "1..1500");
    let mut child = desk.start("run s.toml --out r --threads 1");
    wait_until(&mut child, || desk.journal_size("r") > 2000);
    kill(child);
    desk.ok("show r").says("has not finished");
    desk.ok("run s.toml --out r").says("sieving the other");
    desk.ok("run s.toml --out fresh");
    assert_eq!(
        desk.read("r/manifest.toml"),
        desk.read("fresh/manifest.toml")
    );
}

#[test]
fn verify_sees_a_survivor_with_no_row_and_a_row_that_should_be_dropped() {
    for (run_with, claimed, finding) in [
        ("'M'", "'I'", "has no row"),
        ("'I'", "'M'", "the sieve drops it"),
    ] {
        let desk = klein_desk(run_with, "0..2", "10..16");
        desk.ok("run s.toml --out r");
        desk.edit(
            "r/manifest.toml",
            &format!("seek = {run_with}"),
            &format!("seek = {claimed}"),
        );
        desk.fails("verify r", 1, &["curve \"m:a=", finding]);
    }
}

#[test]
fn a_vast_box_is_counted_and_a_bad_seek_is_named() {
    let desk = klein_desk("'N'", "1..10^7", "1..10^6");
    let forecast = desk.ok("run s.toml --dry-run").out;
    assert!(
        forecast.contains("sieved      10000000000000,") && forecast.contains("days"),
        "{forecast}"
    );
    assert_eq!(desk.names_in("."), ["s.toml"]);

    let survey = desk.read("s.toml");
    for (old, new, words) in [
        ("10^7", "10^8", &["limit", "10^13"][..]),
        ("seek = 'N'", "", &["limit of 10^9", "`seek`"]),
        ("'N'", "'Q'", &["s.toml:2", "a letter from A to N"]),
        ("'N'", "['N(U(3))']", &["not connected", "B"]),
        ("'N'", "['rare', 'N']", &["alone"]),
        ("'N'", "[]", &["names no identity component"]),
        ("'N'", "true", &["text in quotes"]),
    ] {
        desk.write("s.toml", survey.replace(old, new));
        desk.fails("run s.toml", 2, words);
    }
}

#[test]
fn with_no_survivor_there_is_no_table() {
    let desk = Desk::with(
        "bound = 300\nseek = 'N'\n[[family]]\nname = 'f'\nequation = 'y^2 = x^7 + a*x + 1'\nparameters = { a = '1..5' }",
    );
    assert_eq!(desk.ok("run s.toml").says("No curves.").out, "");
}
