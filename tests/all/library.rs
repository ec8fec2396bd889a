//! What a program can do with the library, beyond the first release.

use crate::support::{Desk, mixed_desk};
use satotate::report::{self, Format, Order, Selection};
use satotate::rug::Rational;
use satotate::{
    Curve, Error, LPolynomial, Options, Results, ResultsSoFar, RunOptions, Stage, Survey, Table,
};

/// The rows of the oracle for one curve, below 256.
fn oracle(curve: &str) -> Vec<LPolynomial> {
    let lines = include_str!("../fixtures/lpolys.csv").lines();
    let rows = lines.filter_map(|line| line.strip_prefix(curve)?.strip_prefix(','));
    let polynomials = rows.map(|row| {
        let numbers: Vec<i64> = row
            .split(',')
            .map(|number| number.parse().unwrap())
            .collect();
        LPolynomial::new(numbers[0] as u32, [numbers[1], numbers[2], numbers[3]]).unwrap()
    });
    polynomials
        .filter(|polynomial| polynomial.p() < 256)
        .collect()
}

#[test]
fn a_curve_from_coefficients_gives_one_prime_at_a_time() {
    let mut quartic = [0; 15];
    quartic[0] = -7;
    quartic[5] = 22;
    quartic[14] = 1;
    let curve = Curve::from_conic_coefficients(&quartic, &[9, 0, 0, 1, 0, 2]).unwrap();
    let at = |p: u32| curve.l_polynomial(p, &Options::default());
    for expected in oracle("shimura-14-3") {
        assert_eq!(at(expected.p()).unwrap(), Some(expected));
    }
    assert_eq!(at(7).unwrap(), None);
    assert!(at(2).is_err() && at(9).is_err());

    let r = [
        (1, 2),
        (0, 1),
        (0, 1),
        (0, 1),
        (0, 1),
        (0, 1),
        (0, 1),
        (3, 1),
    ]
    .map(Rational::from);
    assert_eq!(
        Curve::from_coefficients(&r, &[1.into()])
            .unwrap()
            .to_string(),
        "y^2 + (1)*y = 3*x^7 + 1/2"
    );
    assert!(matches!(
        Curve::from_coefficients(&[1, 0, 1], &[]),
        Err(Error::Singular(_))
    ));
}

#[test]
fn outside_l_polynomials_are_checked() {
    assert!(LPolynomial::new(5, [0, 15, 0]).is_ok());
    for (p, coefficients) in [
        (5, [0, 16, 0]),
        (5, [14, 0, 0]),
        (5, [i64::MIN; 3]),
        (9, [0; 3]),
        (2, [0; 3]),
    ] {
        assert!(
            matches!(LPolynomial::new(p, coefficients), Err(Error::Input(_))),
            "{p} {coefficients:?}"
        );
    }
}

#[test]
fn screening_proves_only_the_generic_curve() {
    let screen = |equation: &str| {
        Curve::from_equation(equation)
            .unwrap()
            .prove_generic(&Options::default())
            .unwrap()
    };
    assert!(screen("y^2 = x^7 - x + 1").is_some());
    assert!(screen("y^2 = x^7 + 3x^5 + 4x^3 + 2x").is_none());
}

#[test]
fn a_survey_from_a_string_gives_frames_polynomials_and_reports() {
    let desk = Desk::with("");
    let survey: Survey = include_str!("../fixtures/curves.toml").parse().unwrap();
    let results = survey
        .run(&desk.path("r"), &RunOptions::default(), &())
        .unwrap();
    assert_eq!(results.l_polynomials("C2").unwrap(), oracle("C2"));
    assert!(results.l_polynomials("C3").is_err());
    assert_eq!(results.table(Table::Moments).unwrap().shape(), (19 * 78, 6));
    let rows: usize = results
        .frames(Table::LPolynomials)
        .map(|frame| frame.unwrap().height())
        .sum();
    assert_eq!(
        rows as u64,
        desk.records("r")
            .iter()
            .map(|record| record.outcome.summary.primes)
            .sum::<u64>()
    );

    report::write_html(&results, &desk.path("page.html")).unwrap();
    assert!(desk.read("page.html").contains("\"name\":\"C2\""));
    let mut selection = Selection::default();
    selection.order = Order::Curve;
    selection.limit = Some(2);
    let mut csv = Vec::new();
    report::write_curves(
        &ResultsSoFar::from(results),
        &selection,
        Format::Csv,
        &mut csv,
    )
    .unwrap();
    assert!(
        String::from_utf8(csv)
            .unwrap()
            .lines()
            .map(|line| &line[..2])
            .eq(["cu", "C1", "C2"])
    );
}

#[test]
fn a_table_with_no_rows_keeps_its_columns() {
    let desk = Desk::with(
        "bound = 50\nscreen = true\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 - x + 1'",
    );
    desk.ok("run s.toml --out r");
    assert_eq!(
        Results::open(&desk.path("r"))
            .unwrap()
            .table(Table::LPolynomials)
            .unwrap()
            .shape(),
        (0, 5)
    );
}

#[test]
fn errors_are_typed_and_name_no_flag() {
    let desk = mixed_desk();
    let survey = Survey::open(&desk.path("s.toml"), None).unwrap();
    let mut options = RunOptions::default();
    let taken = survey.run(&desk.path(""), &options, &()).unwrap_err();
    assert!(matches!(&taken, Error::FolderTaken { dir, .. } if *dir == desk.path("")));

    options.compute.memory = 1000;
    let lacking = survey.run(&desk.path("r"), &options, &()).unwrap_err();
    let Error::Memory {
        needed,
        limit: 1000,
        ..
    } = lacking
    else {
        panic!("{lacking}")
    };
    options.compute.memory = needed;
    survey.run(&desk.path("r"), &options, &()).unwrap();

    desk.write("r/moments.parquet", "");
    let damaged = Results::open(&desk.path("r")).unwrap_err();
    assert!(matches!(&damaged, Error::Damaged { path, .. } if path.ends_with("moments.parquet")));
    assert!(
        [taken, lacking, damaged]
            .iter()
            .all(|error| !error.to_string().contains("--"))
    );
}

#[test]
fn each_stream_has_its_own_timings() {
    let curve = Curve::from_equation("y^2 = x^7 - x + 1").unwrap();
    let idle = curve.l_polynomials(0..2000, &Options::default()).unwrap();
    let mut busy = curve.l_polynomials(0..2000, &Options::default()).unwrap();
    busy.by_ref().for_each(drop);
    assert!(idle.timings().of(Stage::Lifting).is_zero());
    assert!(!busy.timings().of(Stage::Lifting).is_zero());
}
