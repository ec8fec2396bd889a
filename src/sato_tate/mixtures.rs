//! Each group as a mixture of the distributions on its components.
//!
//! Few distinct distributions occur among the components of all 410 groups. So whatever is computed
//! for a distribution is computed once, and a group only takes a weighted mean.

use super::classify::Classifier;
use super::component::Component;
use super::exact::Integrals;
use super::groups_txt::DEFINITIONS;
use std::collections::{BTreeMap, HashMap};
use std::sync::{LazyLock, OnceLock};

pub static MIXTURES: LazyLock<Mixtures> = LazyLock::new(Mixtures::new);

/// `count` components of a group have the distribution `MIXTURES.components[index]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MixtureTerm {
    pub index: usize,
    pub count: u32,
}

pub struct Mixtures {
    /// The distinct distributions, in the order in which they are met.
    pub components: Vec<Component>,
    /// The integrals of each, computed on first use.
    integrals: Vec<OnceLock<Integrals>>,
    /// For each group, its terms in the order of their indices.
    pub by_group: Vec<Vec<MixtureTerm>>,
    /// For each group, the index of its identity component.
    pub identities: Vec<usize>,
}

impl Mixtures {
    fn new() -> Self {
        let mut classifier = Classifier::default();
        let mut components = Vec::new();
        let mut indices = HashMap::new();
        let mut by_group = Vec::new();
        let mut identities = Vec::new();
        for group in DEFINITIONS.iter() {
            let own_components = classifier
                .components(&group.factors, &group.generators)
                .expect(group.label);
            let mut counts = BTreeMap::new();
            for component in own_components {
                let index = *indices.entry(component).or_insert_with_key(|new| {
                    components.push(new.clone());
                    components.len() - 1
                });
                // The search starts at the identity.
                if counts.is_empty() {
                    identities.push(index);
                }
                *counts.entry(index).or_insert(0) += 1;
            }
            let terms = counts
                .into_iter()
                .map(|(index, count)| MixtureTerm { index, count });
            by_group.push(terms.collect());
        }
        Self {
            integrals: components.iter().map(|_| OnceLock::new()).collect(),
            components,
            by_group,
            identities,
        }
    }

    pub fn integrals(&self, index: usize) -> &Integrals {
        self.integrals[index].get_or_init(|| Integrals::of(&self.components[index]))
    }
}
