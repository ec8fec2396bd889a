//! Signs that a table is not what it claims to be. One wrong row is enough to "prove" anything.

use crate::arith::primes::estimated_count;
use crate::lpoly::LPolynomial;
use crate::sato_tate::{Identification, NumberField, Statistics, Verdict};

/// The rows are dealt into this many parts. A wrong row misleads only one, and the others agree.
const PARTS: usize = 3;
/// A part takes no more rows than this. They decide any group.
const MOST_ROWS_PER_PART: usize = 1 << 13;
/// Bad primes seldom take more than this share of a range, and this many more.
const MISSING_SHARE: f64 = 0.1;
const MISSING_MARGIN: f64 = 40.0;

struct Opinion {
    statistics: Statistics,
    found: Identification,
}

/// Where most parts of the table agree on a group, and a row contradicts it: their
/// identification with that objection. `whole` is the identification from all rows.
pub fn objection(
    polynomials: &[LPolynomial],
    field: Option<&NumberField>,
    whole: &Identification,
) -> Option<Identification> {
    let mut opinions = Vec::new();
    for part in 0..PARTS {
        let mut statistics = Statistics::new(field.cloned());
        for polynomial in polynomials
            .iter()
            .skip(part)
            .step_by(PARTS)
            .take(MOST_ROWS_PER_PART)
        {
            statistics.push(polynomial);
        }
        let found = statistics.identification();
        if found.verdict.is_decided() && found.label() != whole.label() {
            opinions.push(Opinion { statistics, found });
        }
    }
    let is_shared = |opinion: &&Opinion| {
        opinions
            .iter()
            .filter(|other| other.found.label() == opinion.found.label())
            .count()
            > PARTS / 2
    };
    let Opinion { statistics, found } = opinions.iter().find(is_shared)?;
    let group = found.group()?;
    let culprit = polynomials
        .iter()
        .find(|polynomial| statistics.is_contradicted_by(group, polynomial))?;

    let mut objection = found.clone();
    objection.verdict = Verdict::NoFit;
    objection.endomorphism_field = None;
    for candidate in &mut objection.matches {
        candidate.consistent = false;
    }
    objection.reason = format!(
        "Statistically, most of the table fits {}. But the row at p = {} is impossible for that group. Check that row, and leave it out if it is wrong or the prime is bad.",
        group.name(),
        culprit.p()
    );
    Some(objection)
}

/// A warning, if many primes between the first and the last have no row.
pub fn gaps(polynomials: &[LPolynomial]) -> Option<String> {
    let [first, last] =
        [polynomials.first()?, polynomials.last()?].map(|polynomial| u64::from(polynomial.p()));
    let expected = estimated_count(last) - estimated_count(first);
    let missing = expected - polynomials.len() as f64;
    (missing > MISSING_SHARE * expected + MISSING_MARGIN).then(|| {
        format!(
            "About {:.0}% of the primes in the table's range have no row. If they were not left out at random, the group may be too small.",
            100.0 * missing / expected
        )
    })
}
