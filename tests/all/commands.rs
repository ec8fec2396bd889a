//! What the commands print.

use crate::support::{Desk, mixed_desk};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn lpolys_prints_csv_and_lists_bad_primes_apart() {
    // The values are those of shimura-14-3 in the oracle.
    let output = Desk::with("").ok("lpolys|--f|-7*X^4 + 22*X^2*Z^2 + Z^4|--g|Y^2 + 9*X^2 + 2*Z^2|--bound|2^3");
    let row =
        include_str!("../fixtures/lpolys.csv").lines().find_map(|line| line.strip_prefix("shimura-14-3,")).unwrap();
    assert_eq!((output.out, output.err), (format!("p,a1,a2,a3\n{row}\n"), "bad primes: 3, 7\n".into()));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::with("");
    let mut child = desk
        .command("lpolys --equation y^2=x^7+x+1 --bound 2^17")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "p,a1,a2,a3");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn show_filters_sorts_and_exports() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out r");
    let names = |flags: &str| {
        let curves: Vec<serde_json::Value> =
            serde_json::from_str(&desk.ok(&format!("show r --format json {flags}")).out).unwrap();
        curves.iter().map(|curve| curve["curve"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(names("--group M(C_1)"), ["fermat", "fermat over Q(i)"]);
    assert_eq!(names("--sort group --limit 2"), ["table:2", "table:5"]);
    assert_eq!(names("--status singular").len(), 7);
    let csv = desk.ok("show r --format csv").out;
    assert_eq!(csv::Reader::from_reader(csv.as_bytes()).records().map(Result::unwrap).count(), 18);
    assert!(desk.ok("show r fermat").out.contains("pointless, obstructed at 2, inf"));
    desk.fails("show r nobody", 2, &["no curve \"nobody\""]);
}

#[test]
fn compare_takes_runs_curves_and_groups() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out a");
    desk.write(
        "s.toml",
        desk.read("s.toml").replace("name = \"fermat\"", "name = \"renamed\"").replace("2000", "3000"),
    );
    desk.ok("run s.toml --out b");
    let changes = desk.ok("compare a b").out;
    assert!(
        changes.contains("16 unchanged, 1 changed, 1 added, 1 removed") && changes.contains("bound 2000 → 3000"),
        "{changes}"
    );
    let line = |words: &str| {
        desk.ok(words)
            .out
            .lines()
            .find(|line| line.starts_with("a1^2  "))
            .unwrap()
            .split_whitespace()
            .skip(1)
            .map(String::from)
            .collect::<Vec<_>>()
    };
    assert_eq!(line("compare USp(6) 1.6.B.1.1a"), ["1", "2", "-1.000", "differs"]);
    assert_eq!(line("compare a:fermat b/renamed")[2..], ["0.000", "+0.0"]);
    assert!(line("compare a:fermat USp(6)")[3].parse::<f64>().unwrap() > 5.0);
    assert!(desk.ok("compare a USp(6)").out.contains("table:5"));
    desk.fails("compare a:table:6 a", 2, &["no moments"]);
}

#[test]
fn names_stay_text_everywhere() {
    let name = r#"=1+1 </script><img src=x> \\input{x} 5% \u001b[31m"#;
    let desk = Desk::with(&format!(
        "name = '../<b>up'\nbound = 300\n[[curve]]\nname = \"{name}\"\nequation = 'y^2 = x^7 - x + 1'"
    ));
    let (run, dir) = (desk.ok("run s.toml"), "results/_.__b_up");
    assert!(!run.out.contains('\x1b') && run.out.contains("\\u{1b}[31m"));
    assert!(desk.ok(&format!("show {dir} --format csv")).out.contains("\n'=1+1"));
    assert!(desk.ok(&format!("show {dir} --format latex")).out.contains(r"\textbackslash{}input\{x\} 5\%"));
    desk.ok(&format!("report {dir}"));
    let page = desk.read(&format!("{dir}/report.html"));
    assert!(page.contains("\\u003cimg src=x>") && page.contains("&lt;b&gt;up") && !page.contains("<img"));
}

#[test]
fn groups_and_completions_print() {
    let desk = Desk::with("");
    assert_eq!(desk.ok("groups").out.lines().count(), 411);
    let one: serde_json::Value = serde_json::from_str(&desk.ok("groups|N(U(3))|--json").out).unwrap();
    assert_eq!((&one[0]["label"], &one[0]["densities"][0]), (&"1.6.B.2.1a".into(), &"1/2".into()));
    assert!(desk.ok("completions zsh").out.contains("--dry-run"));
}
