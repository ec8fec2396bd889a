//! The tables against the slow route, on families whose equations reduce in awkward ways.

use super::sifter::{Sifter, Trace};
use crate::lpoly::Options;
use crate::survey::Survey;

#[derive(Default)]
struct SlowCount(u64);

impl Trace for SlowCount {
    fn slow<T>(&mut self, work: impl FnOnce() -> T) -> T {
        self.0 += 1;
        work()
    }
}

/// The survivors, and how many members took the slow route.
fn sift(survey: &Survey, sifter: &Sifter) -> (Vec<u64>, u64) {
    let entry = &survey.entries[0];
    let mut survivors = Vec::new();
    let mut slow = SlowCount::default();
    // The second range starts inside a row of the grid.
    for stretch in survey.stretches(entry, [0..37, 37..entry.count].into_iter()) {
        let keep = |number| {
            survivors.push(number);
            Ok(())
        };
        sifter.sift(&stretch, &mut slow, keep).unwrap();
    }
    (survivors, slow.0)
}

#[test]
fn the_tables_drop_most_members_and_no_survivor() {
    for (equations, seek, parameters) in [
        (
            "equation = 'y^2 = x^8 + a*x^6 + b*x^4 + a*x^2 + 1'",
            "['G', 'J', 'M']",
            "a = '-7..7', b = ['-9..-1', '3..14']",
        ),
        (
            "equation = 'y^2 = x^7 + a*x^3 + b*x^2 + x'",
            "'rare'",
            "a = '-2..2 by 1/3', b = '-1..1 by 1/10'",
        ),
        (
            "equation = 'y^2 = x^7 + x^3/a + (b/15)*x^2 + x'",
            "'B'",
            "a = '-12..12', b = '-5..5'",
        ),
        (
            "equation = 'a*y^2 + a*x*y = a*x^7 + a*b*x^2 + 105x - a*x^2/4'",
            "'rare'",
            "a = '-16..16', b = '-4..4'",
        ),
        (
            "equation = 'a*y^2 - (x^8 + b*x^3 + x^2 + 1)'",
            "'C'",
            "a = '-10..10', b = '-5..5'",
        ),
        (
            "f = 'X^4 + b*X*Y^3 + Y^4 + 2Z^4'\ng = 'a*X^2 + 21Y^2 + 3a*Z^2'",
            "'I'",
            "a = '-15..15', b = '-3..3'",
        ),
        (
            "f = 'a*w^2 = x^4 + b*x*y^3 + 3y + 2'\ng = 'x^2 + y^2 + 1'",
            "'C'",
            "a = ['-15..-1', '1..15'], b = '-3..3'",
        ),
    ] {
        for sample in ["", "sample = 200"] {
            let text = format!(
                "bound = 9\nseek = {seek}\n[[family]]\nname = 'm'\n{equations}\nparameters = {{ {parameters} }}\n{sample}"
            );
            let survey: Survey = text.parse().unwrap();
            let entry = &survey.entries[0];
            let options = Options::default();
            let sought = survey.sought(entry, &options).unwrap();
            // As if the box were large, so that every prime has a table.
            let (survivors, slow) = sift(&survey, &Sifter::new(entry, sought, 1 << 30, &options));
            let (expected, _) = sift(&survey, &Sifter::slow(sought, &options));
            assert_eq!(survivors, expected, "{equations}");
            assert!(
                !expected.is_empty() || equations.contains("21Y"),
                "{equations}"
            );
            assert!(2 * slow < entry.count, "{equations}: {slow}");
        }
    }
}

#[test]
fn a_parameter_in_an_exponent_gets_no_table() {
    let text = "bound = 9\nseek = 'B'\n[[family]]\nname = 'm'\nequation = 'y^2 = x^7 + 2^a*x^2 + x'\nparameters = { a = '0..99' }";
    let survey: Survey = text.parse().unwrap();
    let entry = &survey.entries[0];
    let sifter = Sifter::new(
        entry,
        ['B'].into_iter().collect(),
        1 << 30,
        &Options::default(),
    );
    assert!(sifter.tables.is_none());
}
