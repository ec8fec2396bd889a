//! The likelihoods of some groups along a sequence of samples.

use super::catalogue::Group;
use super::fit::Observations;
use super::mixtures::MIXTURES;
use super::sample::Sample;
use crate::endomorphisms::Letters;

/// A group this far behind the best in log-likelihood is dropped. As 46 is about 40 + log 410,
/// Ville's inequality says that the true one is with probability about e^−40 at most.
const LARGEST_DEFICIT: f64 = 46.0;
/// The groups reported, unless more are consistent. A matter of presentation.
pub const FEWEST_REPORTED: usize = 5;
/// So many are followed however far behind, to have runners-up, and room for the twin of the last.
const FEWEST_CONTENDERS: usize = FEWEST_REPORTED + 1;
/// Samples between two prunings, and between two logarithms. A likelihood is 0 or above about
/// 2^−115, so a product of eight does not underflow. Stored scores depend on it in their last bits.
const PRUNING_PERIOD: u64 = 8;

/// A sample, and what it counts for.
#[derive(Clone, Copy)]
pub struct Observation {
    pub sample: Sample,
    pub weight: f64,
    /// False for a prime so small that the curve could have been built to mislead there.
    pub is_trusted: bool,
}

/// A group that is still followed.
#[derive(Clone)]
pub struct Contender {
    pub group: &'static Group,
    /// The number of its components.
    order: f64,
    /// The log-likelihood of the trusted samples, up to the last pruning.
    pub trusted: f64,
    /// The likelihood of the trusted samples since.
    recent: f64,
    /// The log-likelihood of the other samples.
    suspect: f64,
}

impl Contender {
    fn new(group: &'static Group) -> Self {
        Self {
            group,
            order: group.order().into(),
            trusted: 0.0,
            recent: 1.0,
            suspect: 0.0,
        }
    }

    /// The log-likelihood of all samples.
    pub fn total(&self) -> f64 {
        self.trusted + self.suspect
    }

    /// Takes one sample, by its likelihood under each component. False if that rules the group out.
    fn update(&mut self, component_likelihoods: &[f64], observation: &Observation) -> bool {
        let mut sum = 0.0;
        for term in self.group.mixture() {
            sum += component_likelihoods[term.index] * f64::from(term.count);
        }
        let likelihood = sum / self.order;
        if !observation.is_trusted {
            self.suspect += observation.weight * libm::log(likelihood);
        } else if observation.weight == 1.0 {
            self.recent *= likelihood;
        } else {
            self.recent *= libm::pow(likelihood, observation.weight);
        }
        likelihood > 0.0
    }
}

#[derive(Clone)]
pub struct Race {
    /// At each pruning they are sorted by the trusted samples, best first.
    pub contenders: Vec<Contender>,
    /// The groups that a sample has ruled out.
    pub excluded: Vec<&'static Group>,
    pub observations: Observations,
    /// The likeliest group of this identity component is never dropped.
    pub sheltered: Option<char>,
    /// The indices of the components that some contender has.
    live_components: Vec<usize>,
    /// The likelihood of the latest sample under each live component, at its index.
    component_likelihoods: Vec<f64>,
}

impl Race {
    pub fn new(groups: impl Iterator<Item = &'static Group>, sheltered: Option<char>) -> Self {
        let contenders: Vec<Contender> = groups.map(Contender::new).collect();
        Self {
            live_components: components_of(&contenders),
            contenders,
            excluded: Vec::new(),
            observations: Observations::default(),
            sheltered,
            component_likelihoods: vec![0.0; MIXTURES.components.len()],
        }
    }

    pub fn push(&mut self, observation: &Observation) {
        for &index in &self.live_components {
            let likelihood = MIXTURES.components[index].likelihood(&observation.sample);
            self.component_likelihoods[index] = likelihood;
            if likelihood > 0.0 && observation.is_trusted {
                self.observations.on_support[index] += observation.weight;
            }
        }
        let contenders_before = self.contenders.len();
        self.contenders.retain_mut(|contender| {
            let is_possible = contender.update(&self.component_likelihoods, observation);
            if !is_possible {
                self.excluded.push(contender.group);
            }
            is_possible
        });

        if observation.is_trusted {
            self.observations
                .push(&observation.sample, observation.weight);
            if self.observations.count.is_multiple_of(PRUNING_PERIOD) {
                self.prune();
            }
        }
        if self.contenders.len() < contenders_before {
            self.live_components = components_of(&self.contenders);
        }
    }

    /// Removes the groups whose identity component is not open.
    pub fn restrict(&mut self, open: Letters) {
        self.contenders
            .retain(|contender| open.contains(contender.group.letter()));
        self.sheltered = open.last();
    }

    pub fn leader(&self) -> Option<&'static Group> {
        self.contenders.first().map(|contender| contender.group)
    }

    /// Brings the log-likelihoods up to date, sorts the contenders, and drops the hopeless.
    pub fn prune(&mut self) {
        for contender in &mut self.contenders {
            contender.trusted += libm::log(contender.recent);
            contender.recent = 1.0;
        }
        self.contenders.sort_by(|a, b| {
            let by_likelihood = b.trusted.total_cmp(&a.trusted);
            by_likelihood.then(a.group.index.cmp(&b.group.index))
        });
        let Some(best) = self.contenders.first() else {
            return;
        };
        let threshold = best.trusted - LARGEST_DEFICIT;
        let hopeful = self
            .contenders
            .partition_point(|other| other.trusted > threshold);
        let mut kept = hopeful.max(FEWEST_CONTENDERS);
        let is_sheltered = |contender: &Contender| Some(contender.group.letter()) == self.sheltered;
        if let Some(position) = self.contenders.iter().position(is_sheltered)
            && position >= kept
        {
            self.contenders.swap(kept, position);
            kept += 1;
        }
        self.contenders.truncate(kept);
    }
}

/// The indices of their components, each once.
fn components_of(contenders: &[Contender]) -> Vec<usize> {
    let mut indices: Vec<usize> = contenders
        .iter()
        .flat_map(|contender| contender.group.mixture())
        .map(|term| term.index)
        .collect();
    indices.sort_unstable();
    indices.dedup();
    indices
}
