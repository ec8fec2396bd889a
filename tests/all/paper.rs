//! What goes into a paper: tables in LaTeX, figures, and comparisons in each format.

use crate::support::{Desk, finished};
use serde_json::Value;
use std::process::Command;

const SURVEY: &str = r#"bound = 1000
[[curve]]
name = "X₀(71)"
equation = "y^2 = x^8 + 4*x^7 - 2*x^6 - 38*x^5 - 77*x^4 - 26*x^3 + 111*x^2 + 148*x + 37"
[[curve]]
name = "generic"
equation = "y^2 = x^7 - x + 1"
[[curve]]
name = "split"
equation = "y^2 = x^8 + x^4 + 4"
"#;

const AWKWARD_SURVEY: &str = r#"bound = 300
[[curve]]
name = "[x] 100% #1 & $a_b^c$ \\end{document} ~ {é Ω 曲线 🙂} <|>"
equation = "y^2 = x^7 + 10^70*x^3 - 1/3^90*x + 1"
[[curve]]
name = "*WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW"
equation = "y^2 = x^7 + 1"
field = "x^3 + x^2 - 2*x - 1"
[[family]]
name = "many"
equation = "y^2 = x^8 + a*x^4 + b"
parameters = { a = "0..9", b = "1..9" }
"#;

fn desk() -> Desk {
    let desk = Desk::with(SURVEY);
    desk.ok("run s.toml --out r");
    desk
}

fn shipped(name: &str) -> String {
    format!("{}/results/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Compiles the output of a command in `amsart`, and counts the pages.
#[track_caller]
fn pages_that_fit(desk: &Desk, words: &str) -> u64 {
    desk.write("table.tex", desk.ok(&format!("{words}|--format|latex")).out);
    desk.write(
        "paper.tex",
        r"\documentclass{amsart}\begin{document}\input{table}\end{document}",
    );
    let mut command = Command::new("pdflatex");
    command.args(["-halt-on-error", "paper.tex"]);
    let status = finished(command.current_dir(desk.path(""))).status;
    let log = std::fs::read(desk.path("paper.log")).unwrap();
    let log = String::from_utf8_lossy(&log);
    assert_eq!(status, 0, "{words}: {log}");
    assert!(!log.contains("Overfull"), "{words}: {log}");
    assert!(!log.contains("Missing character"), "{words}: {log}");
    let (_, pages) = log.split_once("paper.pdf (").unwrap();
    pages.split(' ').next().unwrap().parse().unwrap()
}

#[test]
#[ignore = "needs pdflatex"]
fn slow_tables_compile_and_fit_the_page_of_amsart() {
    let desk = desk();
    desk.write("awkward.toml", AWKWARD_SURVEY);
    desk.ok("run awkward.toml --out awkward");
    let (tour, atlas) = (shipped("tour"), shipped("atlas"));
    let all_columns = "--columns|curve,label,group,verdict,bound,primes,moments,equations";
    let high_moments = "--moments|a1^2,a1^4,a1^6,a1^8,a1^10,a1^12,a2^12,a3^12";
    for words in [
        format!("show|{tour}"),
        format!("show|{tour}|fermat"),
        format!("show|{tour}|{all_columns}|{high_moments}"),
        format!("compare|{tour}:fermat|{tour}:generic"),
        format!("compare|{tour}|USp(6)"),
        format!("compare|{tour}|r"),
        "show|r".into(),
        "show|r|X₀(71)".into(),
        "show|r|--group|U(3)".into(),
        "show|awkward".into(),
        "compare|awkward|r:X₀(71)".into(),
    ] {
        pages_that_fit(&desk, &words);
    }
    assert!(pages_that_fit(&desk, &format!("show|{atlas}")) > 1);
}

#[test]
fn a_latex_table_has_the_chosen_columns_and_the_exact_moments() {
    let desk = desk();
    let table = desk
        .ok("show r --format latex --moments a1^2,a1^4,a1^6,a1^8")
        .out;
    // The moments of the trace on USp(6), from Kedlaya and Sutherland.
    assert!(table.contains("$1$ & $3$ & $15$ & $104$"), "{table}");
    assert!(table.contains("$y^2 = x^7 - x + 1$"), "{table}");

    let table = desk.ok("show r --format latex --columns label,curve").out;
    assert!(table.contains("1.6.A.1.1a & generic \\\\"), "{table}");
    assert!(!table.contains("M["), "{table}");

    desk.fails("show r --columns curve", 2, &["--format latex"]);
    desk.fails(
        "show r --format latex --columns curve,exact",
        2,
        &["`moments`"],
    );
    desk.fails("show r --format latex --moments a4", 2, &["a4"]);
}

#[test]
fn a_comparison_comes_as_json_and_as_csv() {
    let desk = desk();
    let words = "compare USp(6) N(U(3)) --moments a1^4,a1^6 --format";
    let rows: Value = serde_json::from_str(&desk.ok(&format!("{words} json")).out).unwrap();
    // From the tables of Fité, Kedlaya and Sutherland.
    for (row, [a, b]) in [[3.0, 6.0], [15.0, 60.0]].into_iter().enumerate() {
        assert_eq!([&rows[row]["a"], &rows[row]["b"]], [a, b]);
    }
    assert_eq!(rows.as_array().unwrap().len(), 2);
    let csv = desk.ok(&format!("{words} csv")).out;
    assert!(
        csv.starts_with("curve,statistic,a,") && csv.contains("\n,a1^6,15.0,0.0,60.0,0.0,"),
        "{csv}"
    );

    let csv = desk.ok("compare r USp(6) --moments a2 --format csv").out;
    let curves: Vec<&str> = csv
        .lines()
        .filter_map(|line| line.split(',').next())
        .collect();
    assert_eq!(curves, ["curve", "X₀(71)", "generic", "split"]);
}

#[test]
fn a_plot_shows_point_masses_only_where_the_group_has_some() {
    let desk = desk();
    let generic = desk.ok("plot r generic").out;
    assert!(generic.starts_with("<svg") && !generic.contains("NaN"));
    assert!(!generic.contains("point masses"));

    desk.write(
        "u.toml",
        "bound = 1000\n[[curve]]\nname = 'u'\nequation = 'y^2 = x^7 + x^3 + 3*x'",
    );
    desk.ok("run u.toml --out u");
    // An automorphism of order 4 makes a1 zero at the primes that are 3 modulo 4.
    desk.ok("plot u u --coefficient 1 --out u.svg");
    assert!(desk.read("u.svg").contains("point masses"));

    let convergence = desk.ok("plot r split --figure convergence").out;
    assert_eq!(convergence.matches("<polygon").count(), 3);

    desk.fails("plot r generic --out a.png", 2, &["SVG"]);
    desk.fails("plot r generic --coefficient 4", 2, &["1, 2 or 3"]);
    desk.fails("plot r absent", 2, &["absent"]);
}
