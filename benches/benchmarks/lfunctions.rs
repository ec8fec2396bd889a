//! What an L-function costs, beside the coefficients that it needs.

use satotate::{Curve, LFunctionOptions, Options, Threads};
use std::time::Instant;

const SPACING: usize = 10;
/// The first two are bad at 2, so their exponent there is searched for.
const LARGE: [&str; 3] = [
    "[X^2 + Y^2 + 3Z^2, X^4 + Y^4 + Z^4]",
    "[X^2 + Y^2 + Z^2, X^4 + 2Y^4 + 5Z^4]",
    "[2x^6 + 2x^5 + x^4 + x^2 - x + 2, x^4 + x^3 + x + 1]",
];

/// On one thread.
fn timed<T: Send>(work: impl FnOnce() -> satotate::Result<T> + Send) -> (T, f64) {
    let measured = Threads::new(1).install(|| {
        let start = Instant::now();
        Ok((work()?, start.elapsed().as_secs_f64()))
    });
    measured.expect("the work succeeds")
}

/// Every tenth curve of the table in `SATOTATE_REFERENCE`.
fn table() {
    let Ok(folder) = std::env::var("SATOTATE_REFERENCE") else {
        return println!("SATOTATE_REFERENCE is not set, so Sutherland's table is left out.\n");
    };
    let table = std::fs::read_to_string(format!("{folder}/genus3-curves.txt")).expect("the table");
    let mut whole = 0.0;
    let mut polynomials = 0.0;
    let mut count = 0.0;
    for line in table.lines().step_by(SPACING) {
        let curve = Curve::from_equation(line).expect("a curve");
        whole += timed(|| curve.l_function(&LFunctionOptions::default(), &())).1;
        polynomials += timed(|| {
            curve
                .l_polynomials(0..1 << 12, &Options::default())?
                .try_for_each(|batch| batch.map(drop))
        })
        .1;
        count += 1.0;
    }
    println!(
        "A curve of the table takes {:.1} ms: {:.2} times its L-polynomials to 2^12.\n",
        1e3 * whole / count,
        whole / polynomials
    );
}

pub fn cost() {
    table();
    println!("| conductor | terms | seconds | over `lseries` for those terms |\n|--:|--:|--:|--:|");
    for equations in LARGE {
        let curve = Curve::from_equation(equations).expect("a curve");
        let (found, whole) = timed(|| curve.l_function(&LFunctionOptions::default(), &()));
        let ((), series) = timed(|| {
            curve
                .l_series(found.terms, &[], &Options::default())?
                .try_for_each(|run| run.map(drop))
        });
        let conductor = found.conductor.expect("it is decided").to_f64();
        println!(
            "| {conductor:.1e} | {} | {whole:.1} | {:.2} |",
            found.terms,
            whole / series
        );
    }
}
