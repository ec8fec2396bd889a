//! From L-polynomials to a verdict: a proof where there is one, and else statistics within what is proved.

use super::background::{Background, horizon};
use super::catalogue::Group;
use super::identify::Identifier;
use super::number_field::NumberField;
use super::race::Observation;
use super::reason;
use super::sample::Sample;
use super::splitting::endomorphism_field;
use super::verdict::{Identification, Verdict};
use crate::curve::Involution;
use crate::endomorphisms::{EndomorphismField, Endomorphisms, Proof, Unknown, UpperBound};
use crate::lpoly::LPolynomial;
use rug::Integer;
use std::sync::{Arc, OnceLock};

/// So many L-polynomials are kept to look at again, which takes 260 kB. Among them a field of
/// degree 96 has about 85 split primes.
const MOST_KEPT: usize = 1 << 13;

/// A verdict, and whether more primes are worth having.
pub struct Conclusion {
    pub identification: Identification,
    /// Whether the verdict is proved, or can be relied on to stand at a higher bound.
    pub is_firm: bool,
    /// Whether a higher bound would find the field of the endomorphisms.
    pub field_needs_primes: bool,
}

impl Identification {
    /// For a curve that screening has proved generic with these primes.
    pub(crate) fn proved_generic(primes: Vec<u32>) -> Self {
        Self {
            reason: reason::generic(&primes),
            endomorphisms: Some(Endomorphisms::none(primes)),
            endomorphism_field: Some(EndomorphismField::trivial()),
            ..Self::proved(&Group::all()[0])
        }
    }
}

pub struct Evidence {
    background: Arc<dyn Background>,
    /// The base field, unless that is Q.
    field: Option<NumberField>,
    horizon: u32,
    upper_bound: UpperBound,
    identifier: Identifier,
    first_polynomials: Vec<LPolynomial>,
    involutions: OnceLock<Vec<Involution>>,
}

impl Evidence {
    pub fn new(background: Arc<dyn Background>, field: Option<&NumberField>) -> Self {
        Self {
            horizon: horizon(background.size() + field.map_or(0, NumberField::size)),
            background,
            field: field.filter(|field| field.degree() > 1).cloned(),
            upper_bound: UpperBound::default(),
            identifier: Identifier::default(),
            first_polynomials: Vec::new(),
            involutions: OnceLock::new(),
        }
    }

    /// A prime of weight 0 says nothing of the group over the field, but it does bound the endomorphisms.
    pub fn push(&mut self, polynomial: &LPolynomial, weight: f64) {
        if self.upper_bound.is_generic() {
            return;
        }
        let is_trusted = polynomial.p() > self.horizon;
        if self.upper_bound.offer(polynomial, is_trusted) {
            self.identifier.restrict(self.upper_bound.letters());
        }
        if self.first_polynomials.len() < MOST_KEPT {
            self.first_polynomials.push(*polynomial);
        }
        if weight > 0.0 {
            self.identifier.observe(Observation {
                sample: Sample::of(polynomial),
                weight,
                is_trusted,
            });
        }
    }

    pub fn is_contradicted_by(&self, group: &Group, polynomial: &LPolynomial) -> bool {
        let mut upper_bound = self.upper_bound.clone();
        upper_bound.examine(polynomial);
        let has_ideal = self
            .field
            .as_ref()
            .is_none_or(|field| field.primes_of_degree_one(polynomial.p()) > 0);
        !upper_bound.letters().contains(group.letter())
            || has_ideal && !group.allows(&Sample::of(polynomial))
    }

    pub fn conclusion(&self) -> Conclusion {
        self.by_proof(&self.upper_bound)
            .unwrap_or_else(|| self.by_statistics())
    }

    fn by_proof(&self, upper_bound: &UpperBound) -> Option<Conclusion> {
        let involutions = || {
            self.involutions
                .get_or_init(|| self.background.involutions())
                .clone()
        };
        let proof = Proof::new(upper_bound.letters(), involutions)?;
        let is_over_q = self.field.is_none();
        let contains_root = |d| self.field.as_ref()?.contains_square_root(d);
        let group = Group::find(proof.label(is_over_q, contains_root)?).ok()?;

        let mut endomorphisms = upper_bound.summary();
        let formulas = proof
            .involutions
            .iter()
            .map(|involution| involution.formula.clone());
        endomorphisms.automorphisms = formulas.collect();
        let radicands: Vec<Integer> = proof.cm_fields.iter().map(|&d| d.into()).collect();
        let field = if is_over_q {
            Some(EndomorphismField::multiquadratic(&radicands))
        } else {
            field_after_base_change(group)
        };
        let identification = Identification {
            reason: reason::proved(&proof, &endomorphisms, group),
            endomorphisms: Some(endomorphisms),
            endomorphism_field: field,
            ..Identification::proved(group)
        };
        Some(Conclusion {
            identification,
            is_firm: true,
            field_needs_primes: false,
        })
    }

    fn by_statistics(&self) -> Conclusion {
        let mut upper_bound = self.upper_bound.clone();
        let mut ranking = self.identifier.ranking();
        if let Some(leader) = ranking.leader
            && self.look_again(&mut upper_bound, leader.letter())
        {
            if let Some(conclusion) = self.by_proof(&upper_bound) {
                return conclusion;
            }
            let mut identifier = self.identifier.clone();
            identifier.restrict(upper_bound.letters());
            ranking = identifier.ranking();
        }

        let endomorphisms = upper_bound.summary();
        let mut sentences = vec![
            reason::upper_bound(&endomorphisms),
            reason::statistical(&ranking, Some(self.horizon)),
        ];
        let mut field = None;
        let mut field_needs_primes = false;
        if let Some(group) = ranking
            .leader
            .filter(|_| ranking.verdict == Verdict::Identified)
        {
            if self.field.is_some() {
                field = field_after_base_change(group);
            } else {
                match endomorphism_field(group, &self.first_polynomials, &*self.background) {
                    Ok(found) => {
                        if !found.is_factored() {
                            sentences.push(reason::UNFACTORED.into());
                        }
                        field = Some(found);
                    }
                    Err(cause) => {
                        let has_room = self.first_polynomials.len() < MOST_KEPT;
                        field_needs_primes = has_room && cause != Unknown::MissingRamification;
                        sentences.push(reason::unknown_field(cause).into());
                    }
                }
            }
        }
        Conclusion {
            is_firm: ranking.is_firm(),
            field_needs_primes,
            identification: Identification {
                endomorphisms: Some(endomorphisms),
                endomorphism_field: field,
                ..Identification::statistical(ranking, sentences.join(" "))
            },
        }
    }

    /// Most primes were passed over. If the angles point to fewer endomorphisms than are open, one of
    /// those primes should prove it. Returns whether the bound has changed.
    fn look_again(&self, upper_bound: &mut UpperBound, likeliest: char) -> bool {
        let mut has_changed = false;
        for polynomial in self.first_polynomials.iter().rev() {
            if upper_bound.letters().last() <= Some(likeliest) {
                break;
            }
            has_changed |= upper_bound.examine(polynomial);
        }
        has_changed
    }
}

/// Over a number field, only a trivial extension of it is named.
fn field_after_base_change(group: &Group) -> Option<EndomorphismField> {
    (group.order() == 1).then(EndomorphismField::trivial)
}
