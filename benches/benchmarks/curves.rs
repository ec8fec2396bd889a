//! Single curves of the oracle.

use crate::run::{Bench, Timings};
use rug::Integer;
use satotate::Backend;
use std::time::Instant;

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
    let bench = Bench::new(&format!(
        "bound = '2^{exponent}'\n[[curve]]\n{}",
        curve(name)
    ));
    Timings::median(if exponent <= 20 { 3 } else { 1 }, || bench.run(flags))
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
fn lpolys(name: &str, tries: usize, flags: &[&str]) -> Timings {
    let equations = equations(name);
    let words = [
        &["lpolys", "--threads", "1", "--equation", &equations],
        flags,
    ]
    .concat();
    Timings::median(tries, || Timings::of(&words))
}

/// Seconds for GMP to multiply two integers of 2^22 bits: a unit that moves with the machine.
fn unit() -> f64 {
    let [a, b] = [(3, 2_646_311), (5, 1_806_387)]
        .map(|(base, exponent)| Integer::from(Integer::u_pow_u(base, exponent)));
    let time = |_| {
        let start = Instant::now();
        std::hint::black_box(Integer::from(&a * &b));
        start.elapsed().as_secs_f64()
    };
    (0..20).map(time).fold(f64::MAX, f64::min)
}

pub fn stages() {
    let unit = unit();
    println!(
        "| run | back end | total s | in GMP products | {} | peak GB |\n|---|---|{}",
        STAGES.join(" | "),
        "--:|".repeat(9)
    );
    let row = |title: &str, timings: Timings| {
        let stages = STAGES
            .map(|stage| format!("{:.3}", timings.get(stage)))
            .join(" | ");
        let total = timings.total();
        println!(
            "| {title} | {} | {total:.3} | {:.0} | {stages} | {:.2} |",
            timings.backend(),
            total / unit,
            timings.gigabytes()
        );
        timings
    };
    let c1 = row("C1 2^20", survey("C1", 20, &[]));
    let c2 = row("C2 2^20", survey("C2", 20, &[]));
    let two = row("C2 2^20, 2 threads", survey("C2", 20, &["--threads", "2"]));
    row(
        "C2 2^20, --memory 0.3G",
        survey("C2", 20, &["--memory", "0.3G"]),
    );
    for backend in &Backend::available()[1..] {
        row("C1 2^20", survey("C1", 20, &["--backend", backend.name()]));
    }
    let half = row("C2 2^18", lpolys("C2", 3, &["--bound", "2^18"]));
    let paper = row(
        "C2 2^18, --method paper",
        lpolys("C2", 1, &["--bound", "2^18", "--method", "paper"]),
    );
    let short = row(
        "C2, the last 1000 below 2^20",
        lpolys("C2", 3, &["--bound", "2^20", "--from", "2^20-1000"]),
    );
    let small = row("C2 2^16", survey("C2", 16, &[]));
    println!("\nOne GMP product: {:.1} ms", 1e3 * unit);
    println!("C2 / C1: {:.2}", c2.total() / c1.total());
    println!(
        "lifting's share of C2: {:.1}%",
        100.0 * c2.get("lifting") / c2.total()
    );
    println!("one thread / two: {:.2}", c2.total() / two.total());
    println!("paper / half: {:.1}", paper.total() / half.total());
    println!("short range / whole: {:.3}", short.total() / c2.total());
    let computing: f64 = STAGES[..5].iter().map(|stage| small.get(stage)).sum();
    println!(
        "statistics and identification / computing, at 2^16: {:.3}",
        small.get("statistics") / computing
    );
}

/// Every other curve of the oracle against C2.
pub fn special() {
    let flags = ["--bound", "2^20"];
    let c2 = lpolys("C2", 2, &flags).total();
    println!("| curve | seconds at 2^20 | of which lifting | against C2 |\n|---|--:|--:|--:|");
    for name in oracle()[2..]
        .iter()
        .filter_map(|curve| curve["name"].as_str())
    {
        let timings = lpolys(name, 1, &flags);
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
        let [c1, c2] = ["C1", "C2"].map(|name| {
            lpolys(
                name,
                if exponent <= 20 { 3 } else { 1 },
                &["--bound", &format!("2^{exponent}")],
            )
        });
        println!(
            "| 2^{exponent} | {:.2} | {:.2} | {:.2} | {:.2} |",
            c1.total(),
            c1.gigabytes(),
            c2.total(),
            c2.gigabytes()
        );
    }
}
