//! What a verdict costs, and how often it is right on curves that are built to mislead.

use crate::hard_curves::{HardCurve, congruent, high_rank, twisted};
use rayon::prelude::*;
use satotate::{Curve, LPolynomial, Options, Statistics};
use std::hint::black_box;
use std::time::Instant;

const EXPONENTS: [u32; 7] = [8, 9, 10, 11, 12, 13, 14];
const CURVES_OF_EACH_KIND: u64 = 140;
const TURNS: usize = 15;

fn l_polynomials(curve: &Curve, bound: u64) -> Vec<LPolynomial> {
    let batches = curve
        .l_polynomials(0..bound, &Options::default())
        .expect("room for a small bound");
    batches
        .flat_map(|batch| batch.expect("a batch").polynomials)
        .collect()
}

/// The time for all moments, proofs, statistics and the field, over that for the L-polynomials.
fn share_of_statistics(curve: &Curve) -> f64 {
    const BOUND: u64 = 1 << 13;
    let turn = |_| {
        let start = Instant::now();
        let polynomials = l_polynomials(curve, BOUND);
        let computing = start.elapsed();
        let mut statistics = Statistics::of_curve(curve, None);
        polynomials
            .iter()
            .for_each(|polynomial| statistics.push(polynomial));
        black_box(statistics.summary(BOUND));
        (start.elapsed() - computing).as_secs_f64() / computing.as_secs_f64()
    };
    let mut shares: Vec<f64> = (0..TURNS).map(turn).collect();
    shares.sort_by(f64::total_cmp);
    shares[TURNS / 2]
}

pub fn cost() {
    let one_thread = rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .build()
        .expect("a thread");
    println!(
        "| y² = | type | statistics and verdict, over the L-polynomials below 2^13 |\n|---|---|--:|"
    );
    for (h, letter) in [
        ("x^7 - x + 1", 'A'),
        ("x^8 + 3x^2 + 1", 'C'),
        ("2x^7 + 4x^6 - 7x^4 + 4x^3 - 4x + 1", 'E'),
        ("x^7 + 1", 'H'),
        ("x^8 + 5x^4 + 3", 'I'),
        ("x^8 + 3", 'L'),
        ("x^8 + 14x^4 + 1", 'M'),
        ("x^7 + 2x", 'N'),
    ] {
        let curve = Curve::from_equation(&format!("y^2 = {h}")).expect("a curve");
        let share = one_thread.install(|| share_of_statistics(&curve));
        println!("| {h} | {letter} | {:.1}% |", 100.0 * share);
    }
}

/// At each bound: None if the verdict is not decided, and else whether it is right.
fn verdicts(HardCurve { curve, label }: &HardCurve) -> [Option<bool>; EXPONENTS.len()] {
    let polynomials = l_polynomials(curve, 1 << EXPONENTS[EXPONENTS.len() - 1]);
    let mut remaining = polynomials.iter().peekable();
    let mut statistics = Statistics::of_curve(curve, None);
    EXPONENTS.map(|exponent| {
        while let Some(polynomial) = remaining.next_if(|next| next.p() < 1 << exponent) {
            statistics.push(polynomial);
        }
        let found = statistics.identification();
        found
            .verdict
            .is_decided()
            .then(|| found.label() == Some(label))
    })
}

pub fn misleading() {
    let headings = EXPONENTS
        .map(|exponent| format!("2^{exponent}"))
        .join(" | ");
    println!("Right, and wrong, among the decided verdicts:\n");
    println!(
        "| kind | curves | {headings} |\n|---|--:|{}",
        "--:|".repeat(EXPONENTS.len())
    );
    let kinds = ["high rank", "congruent", "twisted"].into_iter();
    for (kind, build) in kinds.zip([high_rank, congruent, twisted]) {
        let curves = (0..CURVES_OF_EACH_KIND).into_par_iter().filter_map(build);
        let all: Vec<_> = curves.map(|curve| verdicts(&curve)).collect();
        let mut row = format!("| {kind} | {} |", all.len());
        for i in 0..EXPONENTS.len() {
            let count = |is_right| {
                all.iter()
                    .filter(|found| found[i] == Some(is_right))
                    .count()
            };
            row += &format!(" {}, {} |", count(true), count(false));
        }
        println!("{row}");
    }
}
