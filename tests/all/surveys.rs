//! What a run writes, and what it reuses.

use crate::support::{Desk, mixed_desk};
use satotate::polars::prelude::{AnyValue, Column, ParquetReader, SerReader};
use satotate::{Backend, Monomial, Status};

/// Each row of a file as `{name: value, …}`, read with no code of ours.
fn rows(desk: &Desk, table: &str) -> Vec<String> {
    let frame = ParquetReader::new(std::fs::File::open(desk.path(table)).unwrap())
        .finish()
        .unwrap();
    let cell = |column: &Column, row: usize| match column.get(row).unwrap() {
        AnyValue::List(list) => format!(
            "{}: {:?}",
            column.name(),
            list.i64().unwrap().iter().flatten().collect::<Vec<_>>()
        ),
        value => format!("{}: {value}", column.name()),
    };
    let cells = |row: usize| {
        frame
            .columns()
            .iter()
            .map(|column| cell(column, row))
            .collect::<Vec<_>>()
    };
    (0..frame.height())
        .map(|row| format!("{{{}}}", cells(row).join(", ")))
        .collect()
}

#[test]
fn every_candidate_has_a_row_and_singular_ones_do_not_stop_the_run() {
    let desk = mixed_desk();
    assert!(
        desk.ok("run s.toml --dry-run")
            .out
            .starts_with("candidates  18\n")
    );
    assert!(!desk.path("results").exists());
    desk.ok("run s.toml");
    let records = desk.records("results/mixed");
    let curves = rows(&desk, "results/mixed/curves.parquet");
    let names: Vec<_> = records.iter().map(|record| record.curve.as_str()).collect();
    assert_eq!(
        names[..3],
        ["fermat", "diagonal:a=-1,b=2,c=0", "diagonal:a=-1,b=2,c=3"]
    );
    assert_eq!(
        names[13..],
        [
            "table:2",
            "table:4",
            "table:5",
            "table:6",
            "fermat over Q(i)"
        ]
    );
    let is_singular = |name: &str| name.ends_with("c=0") || name == "table:6";
    assert!(records.iter().all(|record| (record.outcome.status == Status::Singular) == is_singular(&record.curve)));
    // The discriminant of x⁷ − x + 1 is the prime −776887.
    assert!(
        curves[15].contains("bad_primes: []") && curves[0].contains("bad_primes: [3]"),
        "{}",
        curves[0]
    );
    assert!(
        curves[4].contains(r#"a: -1, b: "1/2", c: 3, reason: "#)
            && curves[4].contains(r#"pointless: "yes", obstructions: "3,inf""#)
    );
}

#[test]
fn moments_and_densities_are_those_of_the_oracle() {
    let desk = Desk::with(include_str!("../fixtures/curves.toml"));
    desk.ok("run s.toml --out r");
    let records = desk.records("r");
    let stored = rows(&desk, "r/lpolys/part-00000.parquet");
    assert_eq!(
        (
            records.len(),
            rows(&desk, "r/moments.parquet").len(),
            rows(&desk, "r/densities.parquet").len()
        ),
        (19, 19 * 78, 19 * 23)
    );
    assert_eq!(stored[0], r#"{curve: "C1", p: 5, a1: -6, a2: 19, a3: -45}"#);
    for record in records {
        let lines = include_str!("../fixtures/lpolys.csv")
            .lines()
            .filter_map(|line| line.strip_prefix(&format!("{},", record.curve)));
        let oracle = lines.map(|line| {
            line.split(',')
                .map(|x| x.parse().unwrap())
                .collect::<Vec<f64>>()
        });
        let oracle: Vec<_> = oracle.filter(|row| row[0] < 256.0).collect();
        let n = oracle.len() as f64;
        let summary = &record.outcome.summary;
        assert_eq!(summary.primes, oracle.len() as u64);
        for &monomial in Monomial::all() {
            let value = |row: &Vec<f64>| {
                (1..4)
                    .map(|i| (row[i] / row[0].powf(i as f64 / 2.0)).powi(monomial.0[i - 1] as i32))
                    .product::<f64>()
            };
            let mean = oracle.iter().map(value).sum::<f64>() / n;
            let error = (oracle
                .iter()
                .map(|row| (value(row) - mean).powi(2))
                .sum::<f64>()
                / n
                / (n - 1.0))
                .sqrt();
            let found = summary.moment(monomial).unwrap();
            assert!(
                (found.value - mean).abs() + (found.standard_error.unwrap() - error).abs()
                    < 1e-9 * error,
                "{monomial}"
            );
        }
        assert_eq!(
            summary.densities[0],
            oracle.iter().filter(|row| row[1] == 0.0).count() as f64 / n
        );
    }
}

#[test]
fn the_tables_do_not_depend_on_threads_memory_or_instructions() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out a --threads 1");
    for (i, backend) in Backend::available().into_iter().enumerate() {
        desk.ok(&format!(
            "run s.toml --out b{i} --threads 3 --memory 70M --backend {}",
            backend.name()
        ));
        assert_eq!(desk.tables(&format!("b{i}")), desk.tables("a"));
    }
}

#[test]
fn only_new_and_edited_curves_are_computed() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out r");
    assert!(desk.ok("run s.toml --out r").err.contains("up to date"));
    let edits = [
        (
            "a = \"-1..1\"",
            "a = \"-1..2\"",
            "18 of 22 candidates are done already; computing 4",
        ),
        (
            "name = \"fermat\"\nf = \"X^4",
            "name = \"edited\"\nf = \"2*X^4",
            "computing 1",
        ),
        ("bound = 2000", "bound = 9000", "computing 1"),
        ("bound = 1500", "bound = 700", "computing 21"),
    ];
    for (i, (old, new, says)) in edits.into_iter().enumerate() {
        desk.write("s.toml", desk.read("s.toml").replace(old, new));
        let said = desk.ok("run s.toml --out r").err;
        assert!(said.contains(says), "{said}");
        desk.ok(&format!("run s.toml --out fresh{i}"));
        assert_eq!(desk.tables("r"), desk.tables(&format!("fresh{i}")), "{new}");
    }
}

#[test]
fn screening_proves_only_generic_curves_and_stages_stop_early() {
    let family = "[[family]]\nname = 'm'\nequation = 'y^2 = x^8 + a*x^5 + x^2 + 3'\nparameters = { a = '0..4' }";
    let desk = Desk::with(&format!(
        "bound = '2^20'\nscreen = true\nstages = [40, 2000]\nkeep_lpolys = false\n{family}"
    ));
    desk.ok("run s.toml --out r");
    let records = desk.records("r");
    // At a = 0 there is the involution x → −x, which with the first primes proves the group.
    assert_eq!(
        (records[0].outcome.status, records[0].outcome.bound),
        (Status::Complete, 40)
    );
    for record in &records[1..] {
        assert_eq!(
            (record.outcome.status, record.outcome.witnesses.len()),
            (Status::Generic, 2)
        );
        assert_eq!(record.outcome.group().unwrap().name(), "USp(6)");
    }
    assert!(rows(&desk, "r/lpolys/part-00000.parquet").is_empty());
    desk.ok("verify r");
}

#[test]
fn verify_needs_only_the_manifest_and_names_the_first_difference() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out r");
    desk.write("curves.txt", "");
    assert!(desk.ok("verify r --method paper").out.contains("18 curves"));
    assert!(
        desk.ok("verify r --sample 5 --below 100")
            .out
            .contains("5 curves")
    );
    desk.write("r/lpolys/copy.parquet", "");
    desk.fails("verify r", 1, &["copy.parquet is not in the manifest"]);
    // The twist by −1 changes the sign of a1 at 3, where x⁷ − x + 1 is always 1.
    desk.write(
        "r/manifest.toml",
        desk.read("r/manifest.toml")
            .replace("y^2 = x^7 - x + 1", "-y^2 = x^7 - x + 1"),
    );
    desk.fails(
        "verify r",
        1,
        &[
            "curve \"table:5\" differs at p = 3: the table has [3,",
            "computes to [-3,",
        ],
    );
}

#[test]
fn verify_objects_to_each_altered_statistic_even_if_its_digest_is_right() {
    let desk = Desk::with("bound = 900\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 + 2x'");
    desk.ok("run s.toml --out lower --bound 800");
    for (table, part) in [
        ("moments", "its moments"),
        ("densities", "its densities"),
        ("matches", "its matches"),
        ("histograms", "its histograms"),
        ("convergence", "or convergence"),
        ("curves", "differs"),
    ] {
        desk.ok(&format!("run s.toml --out {table}"));
        let file = format!("{table}.parquet");
        let right = &desk.tables(table)[&file];
        let wrong = &desk.tables("lower")[&file];
        std::fs::copy(desk.path("lower").join(&file), desk.path(table).join(&file)).unwrap();
        desk.edit(&format!("{table}/manifest.toml"), right, wrong);
        desk.fails(
            &format!("verify {table}"),
            1,
            &["curve \"c\" differs", part],
        );
    }
}

#[test]
fn a_folder_is_extended_or_regenerated_from_its_manifest() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out r");
    desk.ok("run s.toml --out fresh --bound 2^12");
    desk.write("curves.txt", "");
    desk.ok("run r --bound 2^12")
        .says("11 candidates started from stored L-polynomials");
    assert_eq!(desk.tables("r"), desk.tables("fresh"));
    desk.ok("run r").says("up to date");

    desk.write("alone/manifest.toml", desk.read("r/manifest.toml"));
    desk.fails(
        "verify alone/manifest.toml",
        1,
        &["no tables", "`satotate run alone`"],
    );
    desk.ok("run alone/manifest.toml");
    assert_eq!(
        desk.read("alone/manifest.toml"),
        desk.read("r/manifest.toml")
    );
}

#[test]
fn each_parameter_has_a_column_of_its_own() {
    let equation = "equation = 'y^2 = x^7 + key*x^3 + parameter_key*x^2 + a2*x + parameter_a2'";
    let parameters =
        "parameters = { key = [1], parameter_key = [2], a2 = [3], parameter_a2 = [4] }";
    let desk = Desk::with(&format!(
        "bound = 100\n[[family]]\nname = 'm'\n{equation}\n{parameters}"
    ));
    desk.ok("run s.toml --out r");
    desk.ok("verify r");
    let row = &rows(&desk, "r/curves.parquet")[0];
    assert!(
        row.contains(
            "parameter_parameter_key: 1, parameter_key: 2, a2: 3, parameter_a2: 4, reason: "
        ),
        "{row}"
    );
    let csv = desk.ok("show r --format csv").out;
    let mut headings: Vec<&str> = csv.lines().next().unwrap().split(',').collect();
    assert!(headings.contains(&"parameter_parameter_a2"));
    headings.sort_unstable();
    assert!(headings.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn a_damaged_table_is_named_and_a_run_mends_it() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out r");
    let whole = desk.tables("r");
    for table in ["r/moments.parquet", "r/lpolys/part-00000.parquet"] {
        let bytes = std::fs::read(desk.path(table)).unwrap();
        desk.write(table, &bytes[..bytes.len() / 2]);
        for command in ["show r", "verify r", "report r", "compare r r"] {
            desk.fails(command, 1, &[table, "damaged"]);
        }
        assert!(desk.ok("run s.toml --out r").err.contains(table));
        assert_eq!(desk.tables("r"), whole);
    }
}

#[test]
fn a_folder_that_is_not_ours_is_left_alone() {
    let desk = mixed_desk();
    desk.write("mine/manifest.toml", "title = 'my notes'");
    desk.fails("run s.toml --out mine", 2, &["not a results folder"]);
    assert_eq!(std::fs::read_dir(desk.path("mine")).unwrap().count(), 1);
    desk.fails("run s.toml --out curves.txt", 2, &["not a results folder"]);
    desk.ok("run s.toml --out r");
    desk.write(
        "s.toml",
        desk.read("s.toml").replace("\"mixed\"", "\"other\""),
    );
    desk.fails("run s.toml --out r", 2, &["another survey"]);
}
