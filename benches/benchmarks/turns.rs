//! Pairs of runs in turns on one thread, by processor time.

use crate::curves::{equations, flags_for};
use crate::run::{Bench, PROGRAM, ROUNDS, Timings, baseline, in_turns};
use crate::surveys::family;
use satotate::Backend;

const SHARDS: u32 = 8;
/// It has the involution x ↦ −x, and no other but the hyperelliptic one.
const BIELLIPTIC: &str = "y^2 = x^8 + 2x^6 - x^4 + 3x^2 + 1";

/// The median of the ratios of the first to the second.
fn ratio(mut first: impl FnMut() -> Timings, mut second: impl FnMut() -> Timings) -> f64 {
    let mut ratios: Vec<f64> = (0..ROUNDS)
        .map(|_| first().processor() / second().processor())
        .collect();
    ratios.sort_by(f64::total_cmp);
    ratios[ROUNDS / 2]
}

fn lpolys(program: &str, curve: &[String], flags: &[&str]) -> Timings {
    let mut words = vec!["lpolys", "--threads", "1"];
    words.extend(curve.iter().map(String::as_str));
    words.extend(flags);
    Timings::of_program(program, &words)
}

/// Against the build that `SATOTATE_BASELINE` names.
pub fn against_baseline() {
    let old = baseline();
    println!("| work | back end | times faster |\n|---|---|--:|");
    let row = |name: &str, curve: &[String], bound: &str, backend: &str| {
        let flags = ["--bound", bound, "--backend", backend];
        let gain = ratio(
            || lpolys(&old, curve, &flags),
            || lpolys(PROGRAM, curve, &flags),
        );
        println!("| {name} at {bound} | {backend} | {gain:.2} |");
    };
    let fastest = Backend::default().name();
    for backend in Backend::available()
        .iter()
        .map(|backend| backend.name())
        .filter(|&name| name != "portable")
    {
        for name in ["C1", "C2"] {
            for bound in ["2^18", "2^20"] {
                row(name, &flags_for(name), bound, backend);
            }
        }
    }
    let bielliptic = [format!("--equation={BIELLIPTIC}")];
    row("a curve with an involution", &bielliptic, "2^20", fastest);
    row("shimura-57", &flags_for("shimura-57"), "2^20", fastest);

    let on_a_conic = Bench::new(
        "bound = '2^10'\n[[family]]\nname = 'f'\nf = 'X^4 + a*X^3*Y + b*Y*Z^3 + X*Y*Z^2 - 2Y^4 + Z^4'\n\
         g = 'X^2 + Y^2 + Z^2'\nparameters = { a = '1..20', b = '1..20' }",
    );
    let near_c1 = family("2^10", "", &["-2..2", "-2..2", "-2..2", "-1..2"]);
    for (name, bench) in [
        ("a family near C1", near_c1),
        ("a family on a pointless conic", on_a_conic),
    ] {
        let gain = ratio(|| bench.run_baseline(), || bench.run(&[]));
        println!("| {name} at 2^10 | {fastest} | {gain:.2} |");
    }
}

/// In little memory. At 2^24 there is one round, which takes a quarter of an hour.
pub fn passes() {
    println!(
        "| work | limit | peak MB | seconds | with ample memory | its peak MB | ratio |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for (name, bound, limit) in [("C1", "2^20", "48M"), ("C2", "2^24", "500M")] {
        let within = |memory| {
            lpolys(
                PROGRAM,
                &flags_for(name),
                &["--bound", bound, "--memory", memory],
            )
        };
        let limits = [limit, "8G"];
        let [tight, ample] = if name == "C1" {
            in_turns(limits, within)
        } else {
            limits.map(within)
        };
        println!(
            "| {name} at {bound} | {limit} | {:.0} | {:.1} | {:.1} | {:.0} | {:.2} |",
            1e3 * tight.gigabytes(),
            tight.processor(),
            ample.processor(),
            1e3 * ample.gigabytes(),
            tight.processor() / ample.processor()
        );
    }
}

/// C2 at 2^22, with `--split-primes`.
pub fn shards() {
    let bench = Bench::new(&format!(
        "bound = '2^22'\n[[curve]]\nname = 'C2'\nequation = '{}'",
        equations("C2")
    ));
    let before = bench.run(&[]).processor();
    let share = |number| {
        bench
            .run(&["--shard", &format!("{number}/{SHARDS}"), "--split-primes"])
            .processor()
    };
    let shares: Vec<f64> = (1..=SHARDS).map(share).collect();
    let whole = (before + bench.run(&[]).processor()) / 2.0;
    let ratios: Vec<String> = shares
        .iter()
        .map(|share| format!("{:.2}", share / whole))
        .collect();
    println!(
        "The whole takes {whole:.1} s, and the shards these shares of it: {}.",
        ratios.join(", ")
    );
}
