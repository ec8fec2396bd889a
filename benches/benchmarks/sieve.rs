//! The sieve on two large boxes, against computing a sample of their members.
//!
//! `SATOTATE_BASELINE` may name another build of the command, to compute the sample.

use crate::run::Bench;

struct SearchBox {
    title: &'static str,
    family: &'static str,
    members: f64,
    seek: &'static str,
    sample: u32,
}

const BOXES: [SearchBox; 2] = [
    SearchBox {
        title: "y² = x⁸ + ax⁶ + bx⁴ + ax² + 1, for G, H and J to N",
        family: "equation = 'y^2 = x^8 + a*x^6 + b*x^4 + a*x^2 + 1'\nparameters = { a = '-5000..4999', b = '-5000..4999' }",
        members: 1e8,
        seek: "['G', 'H', 'J', 'K', 'L', 'M', 'N']",
        sample: 500,
    },
    SearchBox {
        title: "aX⁴ + bXY³ + cYZ³ + dXYZ² + Z⁴, for all but A",
        // Where c = 0, or b = d = 0, every member has an involution. The box leaves those out.
        family: "f = 'a*X^4 + b*X*Y^3 + c*Y*Z^3 + d*X*Y*Z^2 + Z^4'\ng = 'X^2 + Y^2 + Z^2'\n\
                 parameters = { a = '1..200', b = '1..200', c = '1..125', d = '1..200' }",
        members: 1e9,
        seek: "['B', 'C', 'D', 'E', 'F', 'G', 'H', 'I', 'J', 'K', 'L', 'M', 'N']",
        sample: 20_000,
    },
];

pub fn boxes() {
    println!(
        "| family | members | each, with no sieve | each, sieved | ratio | one thread / two | peak GB |\n|---|--:|--:|--:|--:|--:|--:|"
    );
    for SearchBox {
        title,
        family,
        members,
        seek,
        sample,
    } in BOXES
    {
        let survey = |last_line: String| {
            Bench::new(&format!(
                "bound = '2^10'\nscreen = true\n[[family]]\nname = 'm'\n{family}\n{last_line}"
            ))
        };
        let unsieved = survey(format!("sample = {sample}"));
        let sieved = survey(format!("seek = {seek}"));
        // The sample runs before and after, in case the machine drifts.
        let before = unsieved.run_baseline().total();
        let one = sieved.run(&[]);
        let after = unsieved.run_baseline().total();
        let two = sieved.run(&["--threads", "2"]);
        let each_unsieved = (before + after) / 2.0 / f64::from(sample);
        let each_sieved = one.total() / members;
        println!(
            "| {title} | {members:e} | {:.0} µs | {:.0} ns | {:.0} | {:.2} | {:.2} |",
            1e6 * each_unsieved,
            1e9 * each_sieved,
            each_unsieved / each_sieved,
            one.total() / two.total(),
            one.gigabytes().max(two.gigabytes())
        );
    }
}
