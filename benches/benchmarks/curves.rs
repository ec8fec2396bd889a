//! Single curves of the oracle.

use crate::run::{Bench, Timings, in_turns};

const STAGES: [&str; 6] = [
    "model",
    "product_tree",
    "remainders",
    "hasse_witt",
    "lifting",
    "statistics",
];

fn oracle() -> Vec<toml::Table> {
    let survey: toml::Table = include_str!("../../tests/fixtures/curves.toml")
        .parse()
        .expect("the fixture");
    survey["curve"]
        .as_array()
        .into_iter()
        .flatten()
        .filter_map(|curve| curve.as_table().cloned())
        .collect()
}

fn curve(name: &str) -> toml::Table {
    oracle()
        .into_iter()
        .find(|curve| curve["name"].as_str() == Some(name))
        .expect("a curve of the oracle")
}

/// The curve as a survey, so that statistics and tables are included.
fn survey(name: &str, exponent: u32, flags: &[&str]) -> Timings {
    let text = format!("bound = '2^{exponent}'\n[[curve]]\n{}", curve(name));
    Bench::new(&text).run(flags)
}

/// A whole curve of the oracle in one text.
pub fn equations(name: &str) -> String {
    let curve = curve(name);
    let text = |key: &str| curve.get(key).and_then(toml::Value::as_str);
    match text("g").zip(text("f")) {
        Some((g, f)) => format!("[{g}, {f}]"),
        None => text("equation").unwrap_or_default().into(),
    }
}

/// The same as flags, which every release reads.
pub fn flags_for(name: &str) -> Vec<String> {
    let curve = curve(name);
    let flag = |key: &str| Some(format!("--{key}={}", curve.get(key)?.as_str()?));
    ["f", "g", "equation"]
        .into_iter()
        .filter_map(flag)
        .collect()
}

/// The L-polynomials alone, on one thread.
fn lpolys(name: &str, flags: &[&str]) -> Timings {
    let equations = equations(name);
    let command = ["lpolys", "--threads", "1", "--equation", &equations];
    Timings::of(&[&command, flags].concat())
}

pub fn stages() {
    let [c1, c2, two_threads, portable] = in_turns(
        [
            ("C1", &[][..]),
            ("C2", &[]),
            ("C2", &["--threads", "2"]),
            ("C1", &["--backend", "portable"]),
        ],
        |(name, flags)| survey(name, 20, flags),
    );
    println!(
        "| curve | {} |\n|---|{}",
        STAGES.join(" | "),
        "--:|".repeat(STAGES.len())
    );
    for (name, timings) in [("C1", &c1), ("C2", &c2)] {
        let share = |stage| format!("{:.0}%", 100.0 * timings.get(stage) / timings.total());
        println!("| {name} | {} |", STAGES.map(share).join(" | "));
    }

    let [half, paper, short] = in_turns(
        [
            &["--bound", "2^18"][..],
            &["--bound", "2^18", "--method", "paper"],
            &["--bound", "2^20", "--from", "2^20-1000"],
        ],
        |flags| lpolys("C2", flags),
    );
    println!("\n| time | ratio |\n|---|--:|");
    for (title, first, second) in [
        ("C2 over C1", &c2, &c1),
        (
            "the portable back end over the fastest, on C1",
            &portable,
            &c1,
        ),
        ("one thread over two, on C2", &c2, &two_threads),
        ("`--method paper` over `half`, on C2 at 2^18", &paper, &half),
        (
            "the last 1,000 numbers with `--from` over the whole, on C2",
            &short,
            &c2,
        ),
    ] {
        println!("| {title} | {:.2} |", first.total() / second.total());
    }
}

/// Every other curve of the oracle against C2.
pub fn special() {
    let flags = ["--bound", "2^20"];
    let c2 = lpolys("C2", &flags).total();
    println!("| curve | seconds at 2^20 | of which lifting | against C2 |\n|---|--:|--:|--:|");
    for name in oracle()[2..]
        .iter()
        .filter_map(|curve| curve["name"].as_str())
    {
        let timings = lpolys(name, &flags);
        println!(
            "| {name} | {:.1} | {:.1} | {:.2} |",
            timings.total(),
            timings.get("lifting"),
            timings.total() / c2
        );
    }
}

/// C1 and C2 from 2^16 to 2^22.
pub fn scaling() {
    println!("| N | C1 s | C1 GB | C2 s | C2 GB |\n|---|--:|--:|--:|--:|");
    for exponent in [16, 18, 20, 22] {
        let bound = format!("2^{exponent}");
        let [c1, c2] = in_turns(["C1", "C2"], |name| lpolys(name, &["--bound", &bound]));
        println!(
            "| {bound} | {:.2} | {:.2} | {:.2} | {:.2} |",
            c1.total(),
            c1.gigabytes(),
            c2.total(),
            c2.gigabytes()
        );
    }
}
