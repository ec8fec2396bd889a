//! Families of curves around C1.

use crate::run::{Bench, in_turns};

/// C1, with a parameter added to each of its coefficients from x² on.
pub fn family(bound: &str, settings: &str, ranges: &[&str]) -> Bench {
    let names = || ranges.iter().zip('a'..).zip(2..);
    let terms: String = names()
        .map(|((_, name), power)| format!(" + {name}*x^{power}"))
        .collect();
    let parameters: Vec<_> = names()
        .map(|((range, name), _)| format!("{name} = '{range}'"))
        .collect();
    Bench::new(&format!(
        "bound = '{bound}'\n{settings}\n[[family]]\nname = 'near'\n\
         equation = 'y^2 = 2x^8 - 2x^7 + 3x^6 - 2x^5 - 4x^4 + 2x^3 + 2x + 2{terms}'\nparameters = {{ {} }}",
        parameters.join(", ")
    ))
}

pub fn families() {
    let complete = family("2^12", "", &["-2..2", "-2..2", "-2..2", "-1..2"]);
    let screened = family("2^12", "screen = true", &["-4..5"; 4]);
    let cases = [(&complete, "1"), (&complete, "2"), (&screened, "1")];
    let [one, two, screening] =
        in_turns(cases, |(bench, threads)| bench.run(&["--threads", threads]));
    println!("| work | figure |\n|---|--:|");
    println!("| a complete curve | {:.1} ms |", 1e3 * one.total() / 500.0);
    println!(
        "| a screened curve | {:.0} µs |",
        1e6 * screening.total() / 10_000.0
    );
    println!("| one thread over two | {:.2} |", one.total() / two.total());
}

pub fn million() {
    println!("| screened candidates | seconds on 2 threads | peak GB | files |\n|--:|--:|--:|--:|");
    let seconds = [("-4..5", 100_000), ("-49..50", 1_000_000)].map(|(range, count)| {
        let bench = family(
            "2^12",
            "screen = true",
            &[range, "-4..5", "-4..5", "-4..5", "-4..5"],
        );
        let timings = bench.run(&["--threads", "2"]);
        let files: usize = ["out", "out/lpolys", "out/.satotate"]
            .map(|dir| std::fs::read_dir(bench.path(dir)).map_or(0, Iterator::count))
            .iter()
            .sum();
        println!(
            "| {count} | {:.1} | {:.2} | {} |",
            timings.total(),
            timings.gigabytes(),
            files - 2
        );
        timings.total()
    });
    println!("\nratio: {:.1}", seconds[1] / seconds[0]);
}
