//! What the commands print.

use crate::support::{Desk, mixed_desk, wait_until};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

#[test]
fn lpolys_prints_csv_and_lists_bad_primes_apart() {
    // The values are those of shimura-14-3 in the oracle.
    let output = Desk::with("")
        .ok("lpolys|--f|-7*X^4 + 22*X^2*Z^2 + Z^4|--g|Y^2 + 9*X^2 + 2*Z^2|--bound|2^3");
    let row = include_str!("../fixtures/lpolys.csv")
        .lines()
        .find_map(|line| line.strip_prefix("shimura-14-3,"))
        .unwrap();
    assert_eq!(
        (output.out, output.err),
        (format!("p,a1,a2,a3\n{row}\n"), "bad primes: 3, 7\n".into())
    );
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
    assert_eq!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap(),
        "p,a1,a2,a3"
    );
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
        curves
            .iter()
            .map(|curve| curve["curve"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(names("--group M(C_1)"), ["fermat", "fermat over Q(i)"]);
    assert_eq!(names("--sort group --limit 2"), ["table:2", "table:5"]);
    assert_eq!(names("--status singular").len(), 7);
    let csv = desk.ok("show r --format csv").out;
    assert_eq!(
        csv::Reader::from_reader(csv.as_bytes())
            .records()
            .map(Result::unwrap)
            .count(),
        18
    );
    assert!(
        desk.ok("show r fermat")
            .out
            .contains("pointless, obstructed at 2, inf")
    );
    desk.fails("show r nobody", 2, &["no curve \"nobody\""]);
}

#[test]
fn compare_takes_runs_curves_and_groups() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out a");
    desk.write(
        "s.toml",
        desk.read("s.toml")
            .replace("name = \"fermat\"", "name = \"renamed\"")
            .replace("2000", "3000"),
    );
    desk.ok("run s.toml --out b");
    let changes = desk.ok("compare a b").out;
    assert!(
        changes.contains("16 unchanged, 1 changed, 1 added, 1 removed")
            && changes.contains("bound 2000 → 3000"),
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
    assert_eq!(
        line("compare USp(6) 1.6.B.1.1a"),
        ["1", "2", "-1.000", "differs"]
    );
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
    let run = desk.ok("run s.toml");
    let dir = "results/_.__b_up";
    assert!(!run.out.contains('\x1b') && run.out.contains("\\u{1b}[31m"));
    assert!(
        desk.ok(&format!("show {dir} --format csv"))
            .out
            .contains("\n'=1+1")
    );
    assert!(
        desk.ok(&format!("show {dir} --format latex"))
            .out
            .replace(r"\allowbreak{}", "")
            .contains(r"\textbackslash{}input\{x\} 5\%")
    );
    desk.ok(&format!("report {dir}"));
    let page = desk.read(&format!("{dir}/report.html"));
    assert!(
        page.contains("\\u003cimg src=x>")
            && page.contains("&lt;b&gt;up")
            && !page.contains("<img")
    );
}

#[test]
fn bad_primes_come_with_their_bound_and_zero_has_no_sign() {
    let desk = Desk::with(
        "bound = 1000\n[[family]]\nname = 'm'\nequation = 'y^2 = x^7 - x + a'\nparameters = { a = '1..40' }",
    );
    desk.ok("run s.toml --out r");
    assert!(
        desk.ok("show r m:a=1")
            .out
            .contains("bad odd primes      none below 1000\n")
    );
    for a in 1..=40 {
        let printed = desk.ok(&format!("show r m:a={a}")).out
            + &desk.ok(&format!("compare r:m:a={a} USp(6)")).out;
        assert!(
            printed
                .split_whitespace()
                .all(|word| word != "-0.0" && word != "-0.000"),
            "{printed}"
        );
    }
}

#[test]
fn euler_factors_must_obey_the_weil_bound() {
    let desk = Desk::with("");
    let lseries = |factor: &str| format!("lseries --equation y^2=x^7+1 --terms 9 --euler {factor}");
    for factor in [
        "2:1-2T",
        "2:1+3T+7T^2+11T^3+15T^4",
        "2:1+3T+2T^2",
        "7:1+2T",
        "2:(1+T+2T^2)(1+3T+T^2)",
        "2:1+4T^2",
    ] {
        desk.fails(&lseries(factor), 2, &["Weil bound"]);
    }
    for factor in [
        "2:1",
        "2:(1+2T+2T^2)^3",
        "2:(1-2T^2)^2(1+T)",
        "7:1-T^3",
        "7:(1+5T+7T^2)(1+T+T^2)",
        "2:1-T+T^2-2T^3+4T^4",
    ] {
        desk.ok(&lseries(factor));
    }
}

#[test]
fn groups_are_found_by_their_aliases_and_near_matches_are_suggested() {
    let desk = mixed_desk();
    // The LMFDB resolves these in the same way.
    for (alias, label) in [
        ("SU(2)^3", "1.6.E.1.1a"),
        ("SU(2)xSU(2)xSU(2)", "1.6.E.1.1a"),
        ("USp(4)XSU(2)", "1.6.C.1.1a"),
        ("SU(2)xU(1)^2", "1.6.G.1.1a"),
        ("U(1) x SU(2)_2", "1.6.J.1.1a"),
        ("U(1)_3", "1.6.N.1.1a"),
        ("1.6.B.2.1", "1.6.B.2.1a"),
        ("1.6.N(U(3))", "1.6.B.2.1a"),
    ] {
        assert!(
            desk.ok(&format!("groups|{alias}"))
                .out
                .lines()
                .next()
                .unwrap()
                .ends_with(label),
            "{alias}"
        );
    }
    desk.fails("groups M(C1)", 2, &["Did you mean \"M(C_1)\""]);
    desk.ok("run s.toml --out r");
    desk.fails("show r fremat", 2, &["Did you mean \"fermat\""]);
    desk.edit("s.toml", "field", "feild");
    desk.fails("run s.toml", 2, &["Did you mean \"field\""]);
}

#[test]
fn a_report_goes_where_it_is_told_and_leaves_nothing_when_it_is_stopped() {
    let desk = Desk::with(
        "bound = 14\n[[family]]\nname = 'm'\nequation = 'y^2 = x^7 + a*x + 1'\nparameters = { a = '1..1500' }",
    );
    desk.ok("run s.toml --out r");
    let before = desk.names_in("r");
    assert_eq!(desk.ok("report r --out page.html").out, "page.html\n");
    assert!(desk.read("page.html").ends_with("</html>\n"));

    let mut child = desk.start("report r");
    wait_until(&mut child, || desk.names_in("r").len() > before.len());
    desk.shell(&format!("kill -TERM {}", child.id()));
    child.wait().unwrap();
    assert!(
        desk.names_in("r")
            .iter()
            .all(|name| before.contains(name) || name == "report.html")
    );
}

#[test]
fn groups_and_completions_print() {
    let desk = Desk::with("");
    assert_eq!(desk.ok("groups").out.lines().count(), 411);
    let one: serde_json::Value =
        serde_json::from_str(&desk.ok("groups|N(U(3))|--json").out).unwrap();
    assert_eq!(
        (&one[0]["label"], &one[0]["densities"][0]),
        (&"1.6.B.2.1a".into(), &"1/2".into())
    );
    assert!(desk.ok("completions zsh").out.contains("--dry-run"));
}
