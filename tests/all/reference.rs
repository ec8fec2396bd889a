//! Checks against published data, which the project does not carry.
//!
//! `SATOTATE_REFERENCE` names a folder with `groups.jsonl`, from the data of Fité, Kedlaya and
//! Sutherland, `genus3-curves.txt`, the first 10,000 lines of Sutherland's table of curves, and
//! `endomorphisms.txt`, the algebras that Costa, Mascot, Sijsling and Voight found for 440 of its curves.

use crate::support::Desk;
use rayon::prelude::*;
use satotate::{Curve, IdentifyOptions, LFunctionOptions, NumberField, Record, Status, Verdict};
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
    assert_eq!(right, 1000);
}

/// A polynomial of the table, as a number field.
fn field_text(coefficients: &Value) -> String {
    let terms = coefficients.as_array().unwrap().iter().enumerate();
    let terms: Vec<String> = terms.map(|(i, c)| format!("({c})*x^{i}")).collect();
    terms.join(" + ")
}

/// The squarefree part of the discriminant of a quadratic.
fn radicand(quadratic: &Value) -> i64 {
    let [c, b, a] = [0, 1, 2].map(|i| quadratic[i].as_i64().unwrap());
    let d = b * b - 4 * a * c;
    (1..=d.abs())
        .map(|k| k * k)
        .filter(|square| d % square == 0)
        .map(|square| d / square)
        .next_back()
        .unwrap()
}

/// A factor is its type, its centre, and the size of its matrices.
fn factor_text(factor: &Value) -> String {
    let centre = match factor[1].as_array().unwrap().len() - 1 {
        1 => "Q".into(),
        2 => format!("Q(sqrt({}))", radicand(&factor[1])),
        _ => {
            assert_eq!(factor[1], serde_json::json!([1, -1, 1, -1, 1, -1, 1]));
            "Q(zeta_7)".into()
        }
    };
    match factor[2].as_i64().unwrap() {
        1 => centre,
        size => format!("M_{size}({centre})"),
    }
}

#[test]
#[ignore = "needs SATOTATE_REFERENCE"]
fn all_440_endomorphism_algebras_and_their_fields_are_the_published_ones() {
    let table = published("endomorphisms.txt");
    assert_eq!(table.lines().count(), 440);
    let mut proved = 0;
    for line in table.lines() {
        let [_, curve, data] = line.splitn(3, ':').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let data: Value = serde_json::from_str(&data.replace('\'', "\"")).unwrap();
        // The table has every subfield of the field of the endomorphisms, that one first.
        let subfields = data[1].as_array().unwrap();
        let degree = |entry: &Value| entry[0].as_array().unwrap().len() - 1;
        let mut factors: Vec<String> = subfields[0][1][0]
            .as_array()
            .unwrap()
            .iter()
            .map(factor_text)
            .collect();
        let radicands = subfields
            .iter()
            .filter(|entry| degree(entry) == 2)
            .map(|entry| radicand(&entry[0]));
        let mut discriminants: Vec<i64> = radicands
            .map(|d| if d.rem_euclid(4) == 1 { d } else { 4 * d })
            .collect();

        let curve = Curve::from_equation(curve).unwrap();
        let mut options = IdentifyOptions::default();
        let found = curve.identify(&options).unwrap().identification;
        let algebra = &found.endomorphisms.as_ref().unwrap().algebra;
        let mut our_factors: Vec<&str> = algebra.split(" x ").collect();
        our_factors.sort_unstable();
        factors.sort_unstable();
        discriminants.sort_unstable();
        assert_eq!(our_factors, factors, "{line}");
        assert!(found.verdict.is_decided(), "{line}");
        assert_eq!(
            found.group().unwrap().component_group()[0] as usize,
            degree(&subfields[0]),
            "{line}"
        );
        let field = found.endomorphism_field.unwrap();
        assert_eq!(field.quadratic_subfields, discriminants, "{line}");
        proved += usize::from(found.verdict == Verdict::Proved);

        // Of one degree, and with the group connected over both, the two fields are the same.
        if degree(&subfields[0]) > 1 {
            for polynomial in [field.polynomial.unwrap(), field_text(&subfields[0][0])] {
                let field: NumberField = polynomial.parse().unwrap();
                assert_eq!(field.degree(), degree(&subfields[0]), "{line}");
                options.field = Some(field);
                let group = curve.identify(&options).unwrap().group().unwrap();
                assert_eq!(group.component_group(), [1, 1], "{line}");
            }
        }
    }
    println!("{proved} of the 440 groups are proved");
}

/// `SATOTATE_EVERY=1` takes all 10,000 curves, in some minutes.
#[test]
#[ignore = "needs SATOTATE_REFERENCE"]
fn conductors_are_those_of_sutherlands_table() {
    let spacing = std::env::var("SATOTATE_EVERY").map_or(10, |text| text.parse().unwrap());
    let table = published("genus3-curves.txt");
    let lines: Vec<&str> = table.lines().step_by(spacing).collect();
    let is_decided = |line: &&&str| {
        let [_, conductor, equation] = line.split(':').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let curve = Curve::from_equation(equation).unwrap();
        let found = curve.l_function(&LFunctionOptions::default(), &()).unwrap();
        let ours = found.conductor.map(|n| n.to_string());
        assert!(ours.is_none_or(|ours| ours == conductor), "{line}");
        found.doubt.is_none()
    };
    let decided = lines.par_iter().filter(is_decided).count();
    println!("{decided} of {} are decided", lines.len());
    assert!(1000 * decided >= 995 * lines.len());
}
