//! Which primes split in the field of the endomorphisms, given the group over Q.
//!
//! A prime splits completely just when Frobenius lies in the identity component. That is certain
//! where its angles are possible there and in no other component.

use super::background::Background;
use super::catalogue::Group;
use super::mixtures::MIXTURES;
use super::number_field::NumberField;
use super::sample::Sample;
use crate::arith::field::PrimeField;
use crate::arith::primes::odd_primes;
use crate::endomorphisms::{EndomorphismField, FieldSearch, Subfields, Unknown};
use crate::lpoly::LPolynomial;
use rug::Integer;

/// Of the primes that have no L-polynomial, so many of the smallest are tried as ramified. A curve
/// seldom has more bad primes, but a table may have gaps.
const MOST_MISSING: usize = 64;
/// They are sought below this, which is above the last prime that is kept of a table without gaps.
const LARGEST_MISSING: u64 = 1 << 17;
/// The primes that split in every quadratic subfield, at which the base change is checked.
const CONFIRMING_PRIMES: usize = 24;

#[derive(Clone, Copy, PartialEq)]
enum Splitting {
    Complete,
    NotComplete,
    /// The angles are possible in the identity component and in another.
    Unclear,
}

fn splitting(group: &Group, polynomial: &LPolynomial) -> Splitting {
    let sample = Sample::of(polynomial);
    let allows = |index: usize| MIXTURES.components[index].likelihood(&sample) > 0.0;
    let identity = group.identity_index();
    let mut others = group.mixture().iter().filter(|term| term.index != identity);
    if !allows(identity) {
        Splitting::NotComplete
    } else if others.any(|term| allows(term.index)) {
        Splitting::Unclear
    } else {
        Splitting::Complete
    }
}

/// The polynomials are at all good odd primes up to some bound, in order.
pub fn endomorphism_field(
    group: &Group,
    polynomials: &[LPolynomial],
    background: &dyn Background,
) -> Result<EndomorphismField, Unknown> {
    if group.order() == 1 {
        return Ok(EndomorphismField::trivial());
    }
    let search = |ramified: &[Integer]| {
        let split_primes: Vec<u32> = polynomials
            .iter()
            .rev()
            .filter(|polynomial| splitting(group, polynomial) == Splitting::Complete)
            .map(LPolynomial::p)
            .take(FieldSearch::primes_wanted(ramified.len()))
            .collect();
        let search = FieldSearch {
            group: group.galois_group(),
            split_primes: &split_primes,
        };
        search.run(ramified)
    };
    // Factoring the discriminant is the last resort.
    let subfields = match search(&missing_primes(polynomials)) {
        Err(Unknown::MissingRamification) => search(
            &background
                .bad_factors()
                .ok_or(Unknown::MissingRamification)?,
        )?,
        other => other?,
    };
    if !is_confirmed(group, polynomials, &subfields) {
        return Err(Unknown::NotConfirmed);
    }
    Ok(EndomorphismField::new(
        &subfields.radicands,
        subfields.polynomial.as_deref(),
    ))
}

fn missing_primes(polynomials: &[LPolynomial]) -> Vec<Integer> {
    let end = polynomials.last().map_or(0, LPolynomial::p);
    let is_missing = |p: &u32| polynomials.binary_search_by_key(p, LPolynomial::p).is_err();
    let primes = odd_primes(0..u64::from(end).min(LARGEST_MISSING));
    primes
        .into_iter()
        .filter(is_missing)
        .take(MOST_MISSING)
        .map(Integer::from)
        .collect()
}

/// Over the whole field the group must be connected: a prime has a root of the polynomial above it
/// just when Frobenius lies in the identity component. The search used only one half of that, and
/// worked with residue symbols, so this is a check on it and on the polynomial.
fn is_confirmed(group: &Group, polynomials: &[LPolynomial], subfields: &Subfields) -> bool {
    let Some(polynomial) = &subfields.polynomial else {
        return true;
    };
    let field = NumberField::of_irreducible(polynomial.clone());
    let splits_in_quadratics = |polynomial: &&LPolynomial| {
        let residues = PrimeField::new(polynomial.p());
        subfields
            .radicands
            .iter()
            .all(|d| residues.of_big(d).character() == 1)
    };
    let mut chosen = polynomials
        .iter()
        .rev()
        .filter(splits_in_quadratics)
        .take(CONFIRMING_PRIMES);
    chosen.all(|polynomial| match field.splits_completely(polynomial.p()) {
        Some(true) => splitting(group, polynomial) != Splitting::NotComplete,
        Some(false) => splitting(group, polynomial) != Splitting::Complete,
        None => true,
    })
}
