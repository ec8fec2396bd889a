//! An L-function for the terminal, as JSON, and for PARI.

use super::limits::written;
use super::pages::Facts;
use super::table::TextTable;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lfunction::{Basis, LFunction, LSeries, LocalFactor, polynomial_text};
use crate::notation::Equations;
use serde::Serialize;
use serde_json::value::RawValue;
use std::io::Write;

pub(super) const CAVEAT: &str =
    "What is numerical is not proved, and is conditional on the functional equation.";
/// PARI's default precision, its least, and what our own test uses.
const DIGITS_FOR_PARI: [u32; 3] = [38, 19, 11];
/// PARI's check takes a little more than its digits ask for.
const SPARE_DIGITS: u32 = 3;
/// A file has more digits than ours only while this many terms suffice, which takes seconds.
const CHEAP_TERMS: u64 = 1 << 20;
const TERMS_PER_LINE: u64 = 20;

fn factor_cells(factor: &LocalFactor) -> [String; 4] {
    let (polynomial, basis) = match (&factor.coefficients, factor.basis) {
        (Some(coefficients), basis) => (polynomial_text(coefficients), basis.as_str()),
        (None, Basis::Proved) => ("not counted, as p is too large".into(), ""),
        (None, _) => ("undecided".into(), ""),
    };
    let exponent = factor
        .exponent
        .map_or("?".into(), |exponent| exponent.to_string());
    [factor.p.to_string(), exponent, polynomial, basis.into()]
}

fn conductor_text(found: &LFunction) -> Option<String> {
    let power = |factor: &LocalFactor| match factor.exponent? {
        0 => None,
        1 => Some(factor.p.to_string()),
        exponent => Some(format!("{}^{exponent}", factor.p)),
    };
    let powers: Vec<String> = found.factors.iter().filter_map(power).collect();
    let conductor = found.conductor.as_ref()?.to_string();
    let product = powers.join(" · ");
    let factored = if product == conductor || powers.is_empty() {
        conductor
    } else {
        format!("{conductor} = {product}")
    };
    let basis = if found.is_conductor_proved {
        "proved"
    } else {
        "numerical"
    };
    Some(format!("{factored} ({basis})"))
}

pub(super) fn l_function_facts(curve: &Curve, found: &LFunction) -> Facts {
    let mut facts = Facts::default();
    facts.add("equations", curve.to_string());
    let mut add =
        |name, value: Option<String>| facts.add(name, value.unwrap_or("undecided".into()));
    add("conductor", conductor_text(found));
    add(
        "root number",
        found
            .root_number
            .map(|sign| format!("{sign:+} (numerical)")),
    );
    add(
        "analytic rank",
        found.rank.map(|rank| format!("{rank} (numerical)")),
    );
    add(
        "leading coefficient",
        found
            .leading_coefficient
            .map(|value| format!("{} (numerical)", nine_digits(value))),
    );
    let outcome = if found.root_number.is_some() {
        "holds to"
    } else {
        "fails by"
    };
    let check = |residual| format!("{outcome} {residual:.1e}, on {} terms", found.terms - 1);
    facts.add_if_any("functional equation", found.residual.map(check));
    facts
}

fn nine_digits(value: f64) -> String {
    let decimals = (8.0 - value.abs().log10().floor()).max(0.0) as usize;
    format!("{value:.decimals$}")
}

pub(super) fn factor_table(found: &LFunction) -> TextTable {
    let mut table = TextTable::new([">p", ">exponent", "L_p(T)", "basis"]);
    found
        .factors
        .iter()
        .for_each(|factor| table.push(factor_cells(factor)));
    table
}

/// The conductor, the sign, the rank, the check, and the factors at 2 and at the primes of the conductor.
pub fn l_function_page(curve: &Curve, found: &LFunction) -> String {
    format!(
        "{}\n{}\n{CAVEAT}\n",
        l_function_facts(curve, found),
        factor_table(found)
    )
}

/// JSON with integers of any size.
type Raw = Box<RawValue>;

fn raw(json: String) -> Raw {
    RawValue::from_string(json).expect("it is JSON")
}

#[derive(Serialize)]
struct LFunctionJson {
    name: String,
    equation: Option<String>,
    f: Option<String>,
    g: Option<String>,
    conductor: Option<Raw>,
    root_number: Option<i8>,
    rank: Option<u32>,
    leading_coefficient: Option<f64>,
    euler_factors: Raw,
    proved: Vec<Raw>,
    residual: Option<f64>,
    exponents: Raw,
    conductor_proved: bool,
    terms: u64,
    undecided: Option<String>,
}

/// One JSON object, on one line.
pub fn l_function_json(curve: &Curve, found: &LFunction) -> String {
    let (equation, f, g) = match curve.equations() {
        Equations::Cover { f, g } => (None, Some(f.to_text(true)), Some(g.to_text(true))),
        Equations::Hyperelliptic { .. } => (Some(curve.to_string()), None, None),
    };
    let object = LFunctionJson {
        name: curve.to_string(),
        equation,
        f,
        g,
        conductor: found.conductor.as_ref().map(|n| raw(n.to_string())),
        root_number: found.root_number,
        rank: found.rank,
        leading_coefficient: found.leading_coefficient,
        euler_factors: raw(found.factors_as_json()),
        proved: found.proved_primes().map(|p| raw(p.to_string())).collect(),
        residual: found.residual,
        exponents: raw(found.exponents_as_json()),
        conductor_proved: found.is_conductor_proved,
        terms: found.terms,
        undecided: found.doubt.as_ref().map(ToString::to_string),
    };
    serde_json::to_string(&object).expect("the keys are strings") + "\n"
}

/// The terms for a file for PARI: enough for its default precision, or else for as many digits as are cheap.
pub fn terms_for_pari(found: &LFunction) -> u64 {
    let needed = DIGITS_FOR_PARI
        .into_iter()
        .filter_map(|digits| found.terms_for_digits(digits + SPARE_DIGITS));
    needed
        .into_iter()
        .find(|&terms| terms <= CHEAP_TERMS)
        .unwrap_or(0)
        .max(found.terms)
}

/// Writes what `lfuncreate(read(file))` takes. `series` must have the [unproved factors](LFunction::unproved_factors).
pub fn write_gp(
    curve: &Curve,
    found: &LFunction,
    series: LSeries,
    out: &mut dyn Write,
) -> Result<()> {
    let (Some(conductor), Some(root_number)) = (&found.conductor, found.root_number) else {
        let doubt = found
            .doubt
            .as_ref()
            .map_or(String::new(), ToString::to_string);
        return Err(Error::failure(format!(
            "there is no file for PARI: {doubt}"
        )));
    };
    let has_terms_for =
        |digits: &u32| found.terms_for_digits(digits + SPARE_DIGITS) <= Some(series.horizon());
    let digits = (1..=DIGITS_FOR_PARI[0])
        .rev()
        .find(has_terms_for)
        .unwrap_or(0);
    written(writeln!(out, "\\\\ The L-function of {curve}"))?;
    written(writeln!(
        out,
        "\\\\ Use it as L = lfuncreate(read(\"FILE\")). It has terms for at least {digits} digits."
    ))?;
    written(write!(out, "{{[["))?;
    let mut n = 0;
    for run in series {
        for c in run? {
            let comma = if n == 0 { "" } else { "," };
            let line_break = if n % TERMS_PER_LINE == 0 { "\n" } else { "" };
            written(write!(out, "{comma}{line_break}{c}"))?;
            n += 1;
        }
    }
    written(writeln!(
        out,
        "\n], 0, [0, 0, 0, 1, 1, 1], 2, {conductor}, {root_number}]}}"
    ))
}
