//! The command `identify`, on curves and on files.

use crate::support::{Desk, Output, finished};
use serde_json::{Value, json};

fn run(desk: &Desk, arguments: &[&str]) -> Output {
    finished(desk.command("identify").args(arguments))
}

fn answer(desk: &Desk, arguments: &[&str]) -> Value {
    let output = run(desk, &[arguments, &["--json"]].concat());
    assert_eq!(output.status, 0, "{}", output.err);
    serde_json::from_str(&output.out).unwrap()
}

#[test]
fn it_answers_in_every_spelling_and_leaves_nothing_behind() {
    let desk = Desk::with("");
    let before = desk.names_in(".");
    for arguments in [
        &["y^2 = x^8 + 1"][..],
        &["--equation", "-y^2 + x^8 + 1 = 0"],
        &["--f", "X^4 + Z^4", "--g", "X*Z - Y^2"],
    ] {
        let found = answer(&desk, arguments);
        assert_eq!(found["verdict"], "identified");
        assert_eq!(found["endomorphisms"], "Q(sqrt(-1)) x M_2(Q(sqrt(-2)))");
        assert_eq!(found["open_components"], "ABCDEFGHIJKL");
        assert_eq!(found["quadratic_subfields"], json!([-8, -4, 8]));
    }
    assert_eq!(desk.names_in("."), before);

    let found = answer(&desk, &["y^2 = x^7 + 1", "--bound", "50"]);
    assert_eq!(
        (&found["verdict"], &found["label"]),
        (&json!("too few primes"), &Value::Null)
    );
    assert!(
        found["reason"]
            .as_str()
            .unwrap()
            .ends_with("Raise the bound.")
    );
    desk.fails("identify y^2=x^8", 2, &["singular"]);
    desk.fails("identify s.toml", 2, &["is a path"]);
    desk.fails("identify y^2=x^7+1 --field x^2-1", 2, &["reducible"]);
    desk.fails("identify y^2=x^7+1 --bound 3", 2, &["no odd prime"]);
}

#[test]
fn show_and_the_report_say_the_same() {
    let desk = Desk::with("bound = '2^12'\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 + 1'");
    desk.ok("run s.toml --out r");
    desk.ok("report r");
    let shown = desk.ok("show r c").out;
    let page = run(&desk, &["y^2 = x^7 + 1", "--bound", "2^12"]).out;
    let facts: Vec<&str> = page.lines().take_while(|line| !line.is_empty()).collect();
    assert!(facts.len() > 10);
    for line in facts {
        assert!(shown.contains(line), "{line}");
    }
    let found = answer(&desk, &["y^2 = x^7 + 1", "--bound", "2^12"]);
    assert!(
        desk.read("r/report.html")
            .contains(found["reason"].as_str().unwrap())
    );
    let exported: Value = serde_json::from_str(&desk.ok("show r --format json").out).unwrap();
    for key in [
        "reason",
        "open_components",
        "endomorphisms",
        "quadratic_subfields",
        "matches",
    ] {
        assert_eq!(exported[0][key], found[key], "{key}");
    }
}

fn desk_with_table(curve: &str) -> (Desk, String) {
    let desk = Desk::with(&format!(
        "bound = 4096\n[[curve]]\nname = 'one'\nequation = '{curve}'\n[[curve]]\nname = 'two'\nequation = 'y^2=x^7+1'"
    ));
    let table = desk
        .ok(&format!("lpolys --equation {curve} --bound 4096"))
        .out;
    (desk, table)
}

#[test]
fn every_kind_of_table_gives_the_group_and_a_conditional_proof() {
    let (desk, table) = desk_with_table("y^2=x^8+1");
    let rows: Vec<&str> = table.lines().skip(1).collect();
    let backwards: Vec<&str> = rows.iter().rev().copied().collect();
    desk.write("plain.csv", &table);
    desk.write(
        "smalljac.txt",
        format!("[x^8 + 1] 1 4096\n2,?\n{}\n", rows.join("\n")),
    );
    desk.write(
        "saved.csv",
        format!("\u{feff}{}", table.replace(',', ";").replace('\n', "\r\n")),
    );
    desk.write("backwards.txt", backwards.join("\n"));
    desk.ok("run s.toml --out r");
    let expected = answer(&desk, &["y^2 = x^8 + 1"]);
    for source in [
        &["plain.csv"][..],
        &["smalljac.txt"],
        &["saved.csv"],
        &["backwards.txt"],
        &["r/lpolys/part-00000.parquet", "--curve", "one"],
        &["r", "--curve", "one"],
    ] {
        let found = answer(&desk, &[&["--lpolys"], source].concat());
        for key in [
            "label",
            "verdict",
            "endomorphisms",
            "quadratic_subfields",
            "primes",
        ] {
            assert_eq!(found[key], expected[key], "{key} from {source:?}");
        }
        assert!(found["reason"].as_str().unwrap().contains("conditional"));
    }
    desk.fails(
        "identify --lpolys r",
        2,
        &["several curves", "\"one\", \"two\"", "--curve"],
    );
    desk.fails(
        "identify --lpolys r --curve ome",
        2,
        &["no rows for the curve"],
    );
}

#[test]
fn rows_that_cannot_be_right_are_refused_by_line() {
    let (desk, table) = desk_with_table("y^2=x^7-x+1");
    desk.write("t", &table);
    assert_eq!(answer(&desk, &["--lpolys", "t"])["verdict"], "proved");

    let residues = |reduce: fn(i64, i64) -> i64| {
        let mut text = String::new();
        for line in table.lines().skip(20) {
            let numbers: Vec<i64> = line.split(',').map(|n| n.parse().unwrap()).collect();
            let p = numbers[0];
            let [a1, a2, a3] = [1, 2, 3].map(|i| reduce(numbers[i], p));
            // Those that break the Weil bounds would give the others away.
            if satotate::LPolynomial::new(p as u32, [a1, a2, a3]).is_ok() {
                text += &format!("{p},{a1},{a2},{a3}\n");
            }
        }
        text
    };
    for (text, words) in [
        (
            residues(|a, p| (a + p / 2).rem_euclid(p) - p / 2),
            &["line 1:", "only residues"][..],
        ),
        (residues(i64::rem_euclid), &["line 1:", "only residues"]),
        (
            "p,a1,a2,a3\n3,0,0,0\n101,100,5,7".into(),
            &["line 3:", "Weil bounds", "residues"],
        ),
        (
            "[x^7+1] 1 100\n3,0\n5,0".into(),
            &["line 2:", "a1, a2 and a3 are needed"],
        ),
        ("3,0,0,0\n9,0,0,0".into(), &["line 2:", "not an odd prime"]),
        (
            "3,0,0,0\n5,0,0,0\n3,1,0,0".into(),
            &["line 3:", "another L-polynomial on line 1"],
        ),
        ("3,0,0,0\n5,0,0.5,0".into(), &["line 2:", "a2 is \"0.5\""]),
        (
            "[x^7+1] 1 4\n3,0,0,0\n[x^7+2] 1 4\n3,0,0,0".into(),
            &["line 3:", "another curve"],
        ),
        ("# mine\n#N/A,0,0,0".into(), &["line 2:", "p is \"#N/A\""]),
        ("p,a1,a2\n3,0,0".into(), &["line 1:", "no column a3"]),
        (String::new(), &["no rows"]),
        ("PAR1 and no more".into(), &["cannot be read as Parquet"]),
    ] {
        desk.write("t", text);
        desk.fails("identify --lpolys t", 2, words);
    }
    desk.fails("identify --lpolys absent", 2, &["there is no file"]);
}

#[test]
fn one_wrong_row_proves_nothing_and_missing_rows_are_mentioned() {
    let (desk, table) = desk_with_table("y^2=x^8+14x^4+1");
    let row = table.lines().find(|line| line.starts_with("17,")).unwrap();
    // The first is irreducible. The second is a product of three different curves.
    for wrong in ["17,1,2,3", "17,-6,62,-210"] {
        desk.write("t", table.replace(row, wrong));
        let found = answer(&desk, &["--lpolys", "t"]);
        assert_eq!(
            (&found["verdict"], &found["label"]),
            (&json!("no group fits"), &Value::Null)
        );
        assert!(
            found["reason"].as_str().unwrap().contains("p = 17"),
            "{}",
            found["reason"]
        );
    }

    let is_one_modulo_4 = |line: &&str| {
        line.split(',')
            .next()
            .unwrap()
            .parse()
            .is_ok_and(|p: u32| p % 4 == 1)
    };
    desk.write(
        "t",
        table
            .lines()
            .filter(is_one_modulo_4)
            .collect::<Vec<_>>()
            .join("\n"),
    );
    assert!(
        answer(&desk, &["--lpolys", "t"])["reason"]
            .as_str()
            .unwrap()
            .contains("have no row")
    );
    desk.write("t", &table);
    assert!(
        !answer(&desk, &["--lpolys", "t"])["reason"]
            .as_str()
            .unwrap()
            .contains("have no row")
    );
}
