//! The 410 groups, built from their definitions on first use.

use super::component::Component;
use super::element::Classifier;
use super::exact::{self, Integrals};
use super::monomials::{Event, Monomial};
use super::notation::{self, Definition};
use std::collections::{BTreeMap, HashMap};
use std::sync::{LazyLock, OnceLock};

static DEFINITIONS: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    notation::read(include_str!("groups.txt")).expect("the tests read groups.txt")
});

static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| {
    (0..DEFINITIONS.len())
        .map(|index| Group {
            index,
            moments: OnceLock::new(),
        })
        .collect()
});

pub(super) static MIXTURES: LazyLock<Mixtures> = LazyLock::new(Mixtures::new);

/// Each group as a mixture of the few distributions that components have.
pub(super) struct Mixtures {
    pub components: Vec<Component>,
    integrals: Vec<OnceLock<Integrals>>,
    /// For each group: indices of components in order, each with how often it occurs.
    pub counts: Vec<Vec<(usize, u32)>>,
}

impl Mixtures {
    fn new() -> Self {
        let (mut classifier, mut indices, mut components) =
            (Classifier::default(), HashMap::new(), Vec::new());
        let mixture = |group: &Definition| {
            let mut counts = BTreeMap::new();
            for component in classifier
                .components(&group.factors, &group.generators)
                .expect(group.label)
            {
                let index = indices.entry(component).or_insert_with_key(|component| {
                    components.push(component.clone());
                    components.len() - 1
                });
                *counts.entry(*index).or_insert(0) += 1;
            }
            counts.into_iter().collect()
        };
        let counts = DEFINITIONS.iter().map(mixture).collect();
        Self {
            integrals: components.iter().map(|_| OnceLock::new()).collect(),
            components,
            counts,
        }
    }

    pub fn integrals(&self, index: usize) -> &Integrals {
        self.integrals[index].get_or_init(|| Integrals::of(&self.components[index]))
    }
}

/// A Sato–Tate group of abelian threefolds.
#[derive(Debug)]
pub struct Group {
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

    /// The group of components as GAP identifies it: its order, and its number among those.
    pub fn component_group(&self) -> [u32; 2] {
        let number = self
            .label()
            .rsplit('.')
            .next()
            .and_then(|last| last.trim_end_matches(char::is_alphabetic).parse().ok());
        [
            self.order(),
            number.expect("a label ends in a number and a letter"),
        ]
    }

    pub(super) fn counts(&self) -> &'static [(usize, u32)] {
        &MIXTURES.counts[self.index]
    }

    pub(super) fn order(&self) -> u32 {
        self.counts().iter().map(|(_, count)| count).sum()
    }

    /// The exact moments, in the order of [`Monomial::all`].
    pub fn moments(&self) -> &[i64] {
        self.moments.get_or_init(|| {
            exact::moments(
                &self
                    .counts()
                    .iter()
                    .map(|&(index, count)| (MIXTURES.integrals(index), count))
                    .collect::<Vec<_>>(),
            )
        })
    }

    /// The exact moment of one monomial, if it is among [`Monomial::all`].
    pub fn moment(&self, monomial: Monomial) -> Option<i64> {
        monomial.index().map(|index| self.moments()[index])
    }

    /// The probability of an event, as a numerator and a denominator in lowest terms.
    pub fn density(&self, event: Event) -> [u32; 2] {
        let on = self
            .counts()
            .iter()
            .filter(|(index, _)| event.holds(MIXTURES.integrals(*index).constants));
        let count = on.map(|(_, count)| count).sum();
        [count, self.order()].map(|n| n / num_integer::gcd(count, self.order()))
    }

    /// Whether characteristic polynomials are distributed alike in both, so that no data tell them apart.
    pub fn same_distribution(&self, other: &Self) -> bool {
        let scaled = |group: &Self, by: u32| {
            group
                .counts()
                .iter()
                .map(move |&(index, count)| (index, count * by))
        };
        scaled(self, other.order()).eq(scaled(other, self.order()))
    }
}
