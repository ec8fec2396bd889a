//! Checks against published data, which the project does not carry.
//!
//! `SATOTATE_REFERENCE` names a folder with `groups.jsonl`, from the data of Fité, Kedlaya and
//! Sutherland, and `genus3-curves.txt`, the first 10,000 lines of Sutherland's table of curves.

use crate::support::Desk;
use satotate::{Record, Status};
use serde_json::Value;

fn published(file: &str) -> String {
    let folder = std::env::var("SATOTATE_REFERENCE")
        .expect("SATOTATE_REFERENCE names the folder of published data");
    std::fs::read_to_string(std::path::Path::new(&folder).join(file)).unwrap()
}

fn survey<'a>(settings: &str, lines: impl Iterator<Item = &'a str>) -> Vec<Record> {
    let desk = Desk::with(&format!(
        "{settings}\nkeep_lpolys = false\n[[list]]\nname = 't'\npath = 't.txt'"
    ));
    desk.write("t.txt", lines.collect::<Vec<_>>().join("\n"));
    desk.ok("run s.toml --out r");
    desk.records("r")
}

#[test]
#[ignore = "needs SATOTATE_REFERENCE"]
fn all_410_groups_equal_the_published_ones() {
    let ours: Vec<Value> = serde_json::from_str(&Desk::with("").ok("groups --json").out).unwrap();
    let theirs: Vec<Value> = published("groups.jsonl")
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!((ours.len(), theirs.len()), (410, 410));
    for expected in theirs {
        let found = ours
            .iter()
            .find(|group| group["label"] == expected["label"])
            .unwrap();
        for key in [
            "name",
            "component_group",
            "simplex",
            "a1_moments",
            "a2_moments",
            "a3_moments",
            "densities",
        ] {
            assert_eq!(found[key], expected[key], "{key} of {}", expected["label"]);
        }
    }
}

#[test]
#[ignore = "needs SATOTATE_REFERENCE"]
fn sutherlands_table_is_screened_and_identified() {
    let table = published("genus3-curves.txt");
    let records = survey("bound = '2^14'\nscreen = true", table.lines());
    assert_eq!(records.len(), 10_000);
    assert_eq!(
        records[..2000]
            .iter()
            .filter(|record| record.outcome.status != Status::Generic)
            .count(),
        176
    );
    for (record, line) in records
        .iter()
        .zip(table.lines())
        .filter(|(record, _)| record.outcome.status != Status::Generic)
    {
        let discriminant: i64 = line.split(':').next().unwrap().parse().unwrap();
        let odd_primes =
            (3..1 << 14).filter(|&p| discriminant % p == 0 && (2..p).all(|q| p % q != 0));
        assert!(
            odd_primes.eq(record.outcome.bad_primes.iter().map(|&p| i64::from(p))),
            "{line}"
        );
        assert!(
            record.outcome.status == Status::Complete && record.outcome.group().is_some(),
            "{line}"
        );
    }

    let generic = table
        .lines()
        .zip(&records)
        .filter(|(_, record)| record.outcome.status == Status::Generic);
    let records = survey("bound = '2^12'", generic.map(|(line, _)| line).take(1000));
    let right = records
        .iter()
        .filter(|record| {
            record
                .outcome
                .group()
                .is_some_and(|group| group.name() == "USp(6)")
        })
        .count();
    println!("{right} of 1000 generic curves come out as USp(6) at 2^12");
    assert!(right >= 990);
}
