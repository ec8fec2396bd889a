//! The 410 groups, built from their definitions on first use.

use super::exact::{self, RepeatedIntegrals};
use super::groups_txt::DEFINITIONS;
use super::mixtures::{MIXTURES, MixtureTerm};
use super::monomials::{Event, Monomial};
use super::sample::Sample;
use std::sync::{LazyLock, OnceLock};

static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| {
    (0..DEFINITIONS.len())
        .map(|index| Group {
            index,
            moments: OnceLock::new(),
        })
        .collect()
});

/// A Sato–Tate group of abelian threefolds.
#[derive(Debug)]
pub struct Group {
    /// Its position in groups.txt.
    pub(super) index: usize,
    moments: OnceLock<Vec<i64>>,
}

impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl Group {
    /// All 410, by identity component. The first is USp(6).
    pub fn all() -> &'static [Self] {
        &GROUPS
    }

    /// The LMFDB label, such as `1.6.B.2.1a`.
    pub fn label(&self) -> &'static str {
        DEFINITIONS[self.index].label
    }

    /// The name, such as `N(U(3))`.
    pub fn name(&self) -> &'static str {
        DEFINITIONS[self.index].name
    }

    /// The identity component, such as `U(1) x SU(2)_2`.
    pub fn identity_component(&self) -> &'static str {
        DEFINITIONS[self.index].identity
    }

    /// The letter of the identity component, from A to N.
    pub fn letter(&self) -> char {
        // It follows "1.6." in the label.
        char::from(self.label().as_bytes()[4])
    }

    /// The index of the distribution on the identity component. No other component has it.
    pub(super) fn identity_index(&self) -> usize {
        MIXTURES.identities[self.index]
    }

    /// The group of components as GAP identifies it: its order, and its number among those.
    pub fn component_group(&self) -> [u32; 2] {
        // The label 1.6.L.24.14e has order 24 and number 14.
        let last_field = self.label().rsplit('.').next().unwrap_or_default();
        let number = last_field
            .trim_end_matches(char::is_alphabetic)
            .parse()
            .expect("a label ends in a number and a letter");
        [self.order(), number]
    }

    /// The distributions on its components, and how often each occurs.
    pub(super) fn mixture(&self) -> &'static [MixtureTerm] {
        &MIXTURES.by_group[self.index]
    }

    /// Whether the sample lies on some component.
    pub(super) fn allows(&self, sample: &Sample) -> bool {
        let mut components = self
            .mixture()
            .iter()
            .map(|term| &MIXTURES.components[term.index]);
        components.any(|component| component.likelihood(sample) > 0.0)
    }

    /// The number of its components.
    pub(super) fn order(&self) -> u32 {
        self.mixture().iter().map(|term| term.count).sum()
    }

    /// The exact moments, in the order of [`Monomial::all`].
    pub fn moments(&self) -> &[i64] {
        self.moments.get_or_init(|| self.compute_moments())
    }

    fn compute_moments(&self) -> Vec<i64> {
        let mut components = Vec::new();
        for term in self.mixture() {
            components.push(RepeatedIntegrals {
                integrals: MIXTURES.integrals(term.index),
                count: term.count,
            });
        }
        exact::moments(&components)
    }

    /// The exact moment of one monomial, if it is among [`Monomial::all`].
    pub fn moment(&self, monomial: Monomial) -> Option<i64> {
        monomial.index().map(|index| self.moments()[index])
    }

    /// The probability of an event, as a numerator and a denominator in lowest terms.
    pub fn density(&self, event: Event) -> [u32; 2] {
        // On each component an event holds everywhere or almost nowhere.
        let mut count = 0;
        for term in self.mixture() {
            if event.holds(MIXTURES.integrals(term.index).constants) {
                count += term.count;
            }
        }
        let order = self.order();
        let gcd = num_integer::gcd(count, order);
        [count / gcd, order / gcd]
    }

    /// Whether characteristic polynomials are distributed alike in both, so that no data tell them apart.
    pub fn same_distribution(&self, other: &Self) -> bool {
        // The shares count/order are compared over a common denominator.
        let ours = self.scaled_mixture(other.order());
        let theirs = other.scaled_mixture(self.order());
        ours.eq(theirs)
    }

    fn scaled_mixture(&self, scale: u32) -> impl Iterator<Item = MixtureTerm> {
        self.mixture().iter().map(move |term| MixtureTerm {
            index: term.index,
            count: term.count * scale,
        })
    }
}
