//! The whole L-function, against PARI's for Jacobians that split.

use crate::support::{Desk, fixture, sha256};
use satotate::{Curve, Doubt, LFunctionOptions, Options, Results, Table};
use serde_json::{Value, json};

/// Larger conductors take seconds.
const SMALL_CONDUCTOR: u64 = 10u64.pow(9);
const FERMAT: &str = "--f|X^4 + Y^4 + Z^4|--g|X^2 + Y^2 + Z^2";
const BAD_AT_TWO: &str = "[x^5-x^4+x^3,x^4+1]";

fn oracle() -> Vec<Value> {
    let text = std::fs::read_to_string(fixture("lfunctions.jsonl")).unwrap();
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn is_small(expected: &Value) -> bool {
    expected["conductor"].as_u64().unwrap() < SMALL_CONDUCTOR
}

fn equations(expected: &Value) -> String {
    let text = |key: &str| expected[key].as_str();
    text("equation").map_or_else(
        || format!("[{}, {}]", text("g").unwrap(), text("f").unwrap()),
        String::from,
    )
}

fn assert_eight_digits(found: f64, expected: &Value) {
    let ratio = found / expected["leading_coefficient"].as_f64().unwrap();
    assert!(
        (ratio - 1.0).abs() < 1e-9,
        "{found} for {}",
        expected["name"]
    );
}

fn check(expected: &Value) {
    let output = Desk::with("").ok(&format!("lfunction|{}|--json", equations(expected)));
    let found: Value = serde_json::from_str(&output.out).unwrap();
    for key in ["conductor", "root_number", "rank", "euler_factors"] {
        assert_eq!(found[key], expected[key], "{key} of {}", expected["name"]);
    }
    assert_eight_digits(found["leading_coefficient"].as_f64().unwrap(), expected);
    assert!(found["residual"].as_f64().unwrap() < 1e-9);
    let proved = found["proved"].as_array().unwrap();
    let odd_primes = expected["euler_factors"].as_object().unwrap().len() - 1;
    assert_eq!(proved.iter().filter(|&p| p != 2).count(), odd_primes);
    assert!(expected["conductor"].as_u64().unwrap() % 2 == 1 || !proved.contains(&json!(2)));
}

#[test]
fn the_small_curves_of_the_oracle() {
    let small: Vec<Value> = oracle().into_iter().filter(is_small).collect();
    assert_eq!(small.len(), 9);
    small.iter().for_each(check);
}

#[test]
#[ignore = "several minutes"]
fn exhaustive_conductors_up_to_seven_trillion() {
    oracle()
        .iter()
        .filter(|curve| !is_small(curve))
        .for_each(check);
}

#[test]
fn local_data_are_those_of_the_elliptic_factors() {
    let text = std::fs::read_to_string(fixture("local.tsv")).unwrap();
    for line in text.lines().skip(1) {
        let [f, g, p, exponent, factor] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let curve = Curve::from_conic(f, g).unwrap();
        let found = curve
            .local_factor(&p.parse().unwrap(), &Options::default())
            .unwrap();
        assert_eq!(found.exponent, exponent.parse().ok(), "{line}");
        assert_eq!(
            format!("{:?}", found.coefficients.unwrap()).replace(' ', ""),
            factor,
            "{line}"
        );
    }
}

#[test]
fn another_model_gives_the_same_l_function() {
    // X₀(33) on the conic XZ = Y², after a change of coordinates of determinant 2^5·3·5.
    let f = "A^4 + 10A^3C - 8A^2BC + 47A^2C^2 - 40ABC^2 + 82AC^3 - 44BC^3 + 33C^4";
    let moved = |text: &str| {
        text.replace('A', "(8X + 3Y + Z)")
            .replace('B', "(12Y + Z)")
            .replace('C', "(5Z)")
    };
    let curve = Curve::from_conic(&moved(f), &moved("AC - B^2")).unwrap();
    let found = curve.l_function(&LFunctionOptions::default(), &()).unwrap();
    assert!(found.is_conductor_proved);
    assert_eq!(found.conductor.unwrap(), 3993);
    assert_eight_digits(found.leading_coefficient.unwrap(), &oracle()[0]);
}

#[test]
fn one_altered_coefficient_fails_the_check() {
    let desk = Desk::with("");
    let curve = equations(&oracle()[0]);
    desk.ok(&format!("lfunction|{curve}|--euler|11:(1-T)^3"));
    for altered in [
        "11:(1-T)^2(1+T)",
        "2:(1+2T+2T^2)^2(1+2T^2)",
        "3:(1+T+3T^2)^2(1-T)",
    ] {
        let output = desk.fails(
            &format!("lfunction|{curve}|--euler|{altered}|--json"),
            1,
            &["equation fails"],
        );
        let found: Value = serde_json::from_str(&output.out).unwrap();
        assert!(found["residual"].as_f64().unwrap() > 1e-6, "{altered}");
        assert_eq!([&found["root_number"], &found["rank"]], [&Value::Null; 2]);
    }
}

#[test]
fn what_is_undecided_is_said_and_can_be_given() {
    let desk = Desk::with("");
    let page = desk.ok(&format!("lfunction|{FERMAT}")).out;
    assert!(page.contains("7077888 = 2^18 · 3^3 (numerical)") && page.contains("0 (numerical)"));
    let output = desk.fails(
        &format!("lfunction|{FERMAT}|--limit|1e4"),
        1,
        &["at least 9", "--limit"],
    );
    assert!(output.out.contains("1 + 3T + 3T^2 + T^3") && output.out.contains("undecided"));
    desk.ok(&format!(
        "lfunction|{FERMAT}|--conductor|2^18*27|--euler|2:1"
    ));
    desk.fails(
        &format!("lfunction|{FERMAT}|--conductor|2^17*27"),
        1,
        &["equation fails"],
    );
    desk.fails(
        &format!("lfunction|{FERMAT}|--conductor|2^18*9"),
        2,
        &["exponent of 3", "proved to be 3"],
    );
    desk.fails(
        &format!("lfunction|{FERMAT}|--conductor|2^18*27*5"),
        2,
        &["exponent of 5"],
    );
    desk.fails(
        &format!("lfunction|{FERMAT}|--conductor|0"),
        2,
        &["positive"],
    );
    desk.fails(
        &format!("lfunction|{FERMAT}|--euler|5:1"),
        2,
        &["good reduction at 5"],
    );

    // X₀(48), with x moved by a product of two large primes.
    let scaled = "(M*x+1)^8 + 14(M*x+1)^4 + 1".replace('M', "(2^89-1)*(2^107-1)");
    desk.fails(
        &format!("lfunction|{scaled}"),
        1,
        &["will not factor", "--conductor"],
    );
    assert!(
        desk.ok(&format!("lfunction|{scaled}|--conductor|27648"))
            .out
            .contains("0.244990085")
    );
}

#[test]
fn a_prime_beyond_the_limit_gets_its_exponent() {
    // A twist by a prime ≡ 1 mod 4 is additive there, and keeps good reduction at 2.
    let p = "(2^64+13)";
    let curve = Curve::from_equation(&format!("y^2 = {p}*(4x^7 + 1)")).unwrap();
    let found = curve.l_function(&LFunctionOptions::default(), &()).unwrap();
    assert!(matches!(found.doubt, Some(Doubt::AboveLimit { .. })));
    let last = found.factors.last().unwrap();
    assert_eq!(last.p, (1u128 << 64) + 13);
    assert_eq!(
        (last.exponent, last.coefficients.clone()),
        (Some(6), Some(vec![1.into()]))
    );
}

#[test]
fn the_series_has_every_proved_factor_and_can_be_completed() {
    let desk = Desk::with("");
    // The digest is of the product of PARI's `ellan` for the three elliptic curves of conductor 57.
    let output = desk.ok(&format!(
        "lseries|--equation|{}|--terms|1e5",
        equations(&oracle()[5])
    ));
    assert_eq!(
        sha256(output.out),
        "30c0acf45dff8d98688185c90cc4d14d2c298a754719e3013a7da8d8b0df5d10"
    );
    assert_eq!(output.err, "");

    // The factors at 2 and 3 are 1 + T − T² − T³ and 1 + 5T + ….
    let lseries = format!("lseries|--equation|{}|--terms|5", equations(&oracle()[7]));
    let output = desk.ok(&lseries);
    assert_eq!(
        output.says("taken as 1 at 2;").out,
        "n,c_n\n1,1\n2,0\n3,-5\n4,0\n"
    );
    let output = desk.ok(&format!("{lseries}|--complete"));
    assert_eq!(
        output.says("numerical").out,
        "n,c_n\n1,1\n2,-1\n3,-5\n4,2\n"
    );
    let output = desk.ok(&format!("{lseries}|--complete|--euler|3:1+T"));
    assert_eq!(output.out, "n,c_n\n1,1\n2,-1\n3,-1\n4,2\n");
    desk.fails(
        &format!("{lseries}|--complete|--limit|100"),
        1,
        &["cannot be completed"],
    );
}

#[test]
#[ignore = "needs PARI"]
fn slow_pari_accepts_the_exported_files() {
    let desk = Desk::with("");
    let curves = oracle()
        .into_iter()
        .filter(is_small)
        .map(|curve| equations(&curve));
    for curve in curves.chain([BAD_AT_TWO.into(), "y^2 + y = x^7".into()]) {
        desk.write(
            "l.gp",
            desk.ok(&format!("lfunction|{curve}|--format|gp")).out,
        );
        let script = "v = read(\"l.gp\"); print(lfuncheckfeq(lfuncreate(v)));\nv[1][13]++; print(lfuncheckfeq(lfuncreate(v))); quit";
        desk.write("check.gp", script);
        let mut gp = std::process::Command::new("gp");
        gp.args([
            "-q",
            "-f",
            "-D",
            "parisizemax=2G",
            "-D",
            "realprecision=19",
            "check.gp",
        ])
        .current_dir(desk.path(""));
        let output = crate::support::finished(gp.stdin(std::process::Stdio::null()));
        let bits: Vec<i32> = output
            .out
            .lines()
            .map(|line| line.parse().unwrap())
            .collect();
        assert!(
            bits[0] < -50 && bits[1] > -30,
            "{curve}: {bits:?} {}",
            output.err
        );
    }
}

#[test]
fn a_survey_has_a_table_that_is_kept_mended_merged_and_verified() {
    let curves = oracle();
    let section = |i: usize| {
        format!(
            "[[curve]]\nname = '{i}'\nequation = '{}'\n",
            equations(&curves[i])
        )
    };
    let sections = [0, 5, 8, 9].map(section).concat();
    let survey = format!("bound = 256\nlfunction = true\nconductor_limit = 1e7\n{sections}");
    let desk = Desk::with(&format!("bound = 256\n{sections}"));
    desk.ok("run s.toml --out r");
    assert!(!desk.path("r/lfunctions.parquet").exists());
    desk.write("s.toml", &survey);
    desk.ok("run s.toml --out r").computed_nothing();

    let table = Results::open(&desk.path("r"))
        .unwrap()
        .table(Table::LFunctions)
        .unwrap();
    assert_eq!(table.height(), 3);
    for record in desk.records("r") {
        let expected = &curves[record.curve.parse::<usize>().unwrap()];
        let Some(found) = record.outcome.l_function else {
            assert!(!is_small(expected));
            continue;
        };
        assert_eq!(
            json!([found.conductor, found.rank]),
            json!([expected["conductor"], expected["rank"]])
        );
        assert_eq!(
            serde_json::from_str::<Value>(&found.euler_factors).unwrap(),
            expected["euler_factors"]
        );
        assert_eight_digits(found.leading_coefficient.unwrap(), expected);
    }
    desk.ok("verify r");
    assert!(desk.ok("show r 5").out.contains("185193"));

    let bytes = || std::fs::read(desk.path("r/lfunctions.parquet")).unwrap();
    let whole = bytes();
    desk.write("r/lfunctions.parquet", "damaged");
    desk.fails("verify r", 1, &["lfunctions.parquet"]);
    desk.ok("run s.toml --out r --threads 1 --backend portable");
    assert_eq!(bytes(), whole);
    desk.ok("run s.toml --shard 1/2 --out a");
    desk.ok("run s.toml --shard 2/2 --out b");
    desk.ok("merge a b --out m");
    assert_eq!(
        std::fs::read(desk.path("m/lfunctions.parquet")).unwrap(),
        whole
    );

    desk.write("s.toml", survey.replace("true", "false"));
    desk.ok("run s.toml --out r");
    assert!(!desk.path("r/lfunctions.parquet").exists());
    desk.write("s.toml", survey.replace("lfunction = true", ""));
    desk.fails("run s.toml --out r", 2, &["lfunction = true"]);
}
