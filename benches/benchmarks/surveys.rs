//! Families of curves around C1.

use crate::run::{Bench, Timings};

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
    let time = |flags: &[&str]| Timings::median(3, || complete.run(flags)).total() / 500.0;
    let one = time(&[]);
    let two = time(&["--threads", "2"]);
    println!(
        "a complete curve at 2^12, statistics and tables included: {:.2} ms",
        1e3 * one
    );
    for backend in &satotate::Backend::available()[1..] {
        println!(
            "the same on {}: {:.2} ms",
            backend.name(),
            1e3 * time(&["--backend", backend.name()])
        );
    }
    println!("one thread / two: {:.2}", one / two);
    let screened = family("2^12", "screen = true", &["-4..5"; 4]);
    let screening = Timings::median(3, || screened.run(&[])).total() / 10_000.0;
    println!(
        "a screened curve: {:.0} µs, which is 1/{:.0} of a complete one",
        1e6 * screening,
        one / screening
    );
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
