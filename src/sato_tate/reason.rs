//! The reason for a verdict, in plain words. Each sentence is about a proof or about statistics, never both.

use super::catalogue::Group;
use super::fit::Misfit;
use super::ranking::{FEWEST_PRIMES, FIRM_LEAD, Ranking};
use super::verdict::Verdict;
use crate::curve::Lift;
use crate::endomorphisms::{Endomorphisms, Proof, Unknown};
use crate::wording::{counted, in_words};
use std::f64::consts::LN_10;

/// A longer formula is left to the column of automorphisms.
const LONGEST_FORMULA: usize = 100;

/// "The primes 3 and 5 prove"
fn primes_prove(primes: &[u32]) -> String {
    match primes {
        [p] => format!("The prime {p} proves"),
        _ => format!("The primes {} prove", in_words(primes)),
    }
}

pub fn upper_bound(endomorphisms: &Endomorphisms) -> String {
    if endomorphisms.primes.is_empty() {
        return "No prime has yet proved a bound on the endomorphisms.".into();
    }
    format!(
        "{} that the endomorphism algebra is no larger than {}.",
        primes_prove(&endomorphisms.primes),
        endomorphisms.algebra
    )
}

pub fn generic(primes: &[u32]) -> String {
    format!(
        "{} that the only endomorphisms are the integers. So the group is USp(6), and no more primes are needed.",
        primes_prove(primes)
    )
}

pub fn proved(proof: &Proof, endomorphisms: &Endomorphisms, group: &Group) -> String {
    let lower_bound = match &proof.involutions[..] {
        [] => return generic(&endomorphisms.primes),
        [only] => {
            let automorphism = if only.formula.len() <= LONGEST_FORMULA {
                format!("The automorphism {}", only.formula)
            } else {
                "An automorphism".into()
            };
            match only.lift {
                Lift::OrderFour => format!("{automorphism} has order 4, and gives Q(sqrt(-1))."),
                Lift::Bielliptic { cm: None } => {
                    format!("{automorphism} splits off an elliptic curve without CM.")
                }
                Lift::Bielliptic { cm: Some(d) } => {
                    format!("{automorphism} splits off an elliptic curve with CM by Q(sqrt({d})).")
                }
            }
        }
        _ => format!(
            "Three involutions split the Jacobian into elliptic curves over Q, {} with CM.",
            ["none", "one", "two", "all"][proof.cm_fields.len()]
        ),
    };
    format!(
        "{} {lower_bound} So the group is {}, and no more primes are needed.",
        upper_bound(endomorphisms),
        group.name()
    )
}

/// `horizon` is the last prime that is not trusted, if the samples are from primes.
pub fn statistical(ranking: &Ranking, horizon: Option<u32>) -> String {
    let samples = counted(
        ranking.sample_count,
        if horizon.is_some() { "prime" } else { "sample" },
    );
    let best = ranking.leader.map_or("", Group::name);
    let consistent: Vec<&str> = ranking
        .matches
        .iter()
        .filter(|found| found.consistent)
        .filter_map(|found| Group::find(&found.label).ok().map(Group::name))
        .collect();
    match ranking.verdict {
        Verdict::TooFewPrimes => {
            format!(
                "Statistics need {FEWEST_PRIMES} primes, and have only {}. Raise the bound.",
                ranking.sample_count
            )
        }
        Verdict::NoFit => no_fit(best, ranking.misfit.as_ref()),
        Verdict::Undecided => format!(
            "Statistically, {} groups still fit the {samples}, and {best} fits best.{} Raise the bound.",
            consistent.len(),
            distrust(ranking, horizon).unwrap_or_default()
        ),
        Verdict::Tie => format!(
            "Statistically, the {samples} fit {}, which have the same distribution. No bound tells them apart.",
            in_words(&consistent)
        ),
        Verdict::Identified | Verdict::Proved => {
            let advice = if ranking.is_firm() {
                "A higher bound would only sharpen the moments."
            } else {
                "Raise the bound to make that firm."
            };
            let digits = (ranking.lead.min(FIRM_LEAD) / LN_10).floor();
            format!(
                "Statistically, the {samples} fit {best} over 10^{digits} times better than any other group. {advice}"
            )
        }
    }
}

fn no_fit(best: &str, misfit: Option<&Misfit>) -> String {
    let finding = match misfit {
        Some(Misfit {
            statistic,
            observed,
            expected,
        }) => format!(
            "Statistically {best} is the likeliest group, but {statistic} is {observed:.3} where it should be {expected:.3}."
        ),
        None => "Every group is ruled out by the angles at some prime.".into(),
    };
    format!(
        "{finding} Raise the bound, and if that does not help, check that the primes were not selected."
    )
}

/// Said only if it has cost at least half of the primes.
fn distrust(ranking: &Ranking, horizon: Option<u32>) -> Option<String> {
    let horizon = horizon.filter(|_| 2 * ranking.trusted_count <= ranking.sample_count)?;
    Some(format!(
        " Coefficients of this size can imitate another curve at the primes up to {horizon}, so those alone decide nothing."
    ))
}

pub const UNFACTORED: &str =
    "A discriminant of the field would not factor, so it may not be fundamental.";

pub fn unknown_field(cause: Unknown) -> &'static str {
    match cause {
        Unknown::TooFewPrimes => "The field of the endomorphisms needs a higher bound.",
        Unknown::MissingRamification => {
            "The field of the endomorphisms was not found: it may be ramified at a large prime that is not known."
        }
        Unknown::NotConfirmed => {
            "The field of the endomorphisms failed its check by base change: try a higher bound."
        }
    }
}
