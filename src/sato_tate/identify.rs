//! Ranking the groups by likelihood, and the set that the data still allow.
//! See "Likelihood" in docs/identification.md.
//!
//! For independent samples from a group, the mean likelihood of all 410 divided by its own is a
//! martingale with mean 1. By Ville's inequality it ever exceeds 100 with probability at most 1%.
//! So the groups for which it does not are a 99% confidence set, at every size at once.

use super::catalogue::Group;
use super::mixtures::MIXTURES;
use super::monomials::Monomial;
use super::sample::Sample;
use super::verdict::{Identification, Match, Verdict};

/// The 100 above: one over the probability of losing the true group.
const LARGEST_LIKELIHOOD_RATIO: f64 = 100.0;
/// A group this far behind the best in log-likelihood is dropped. As 46 is about 40 + log 410,
/// Ville's inequality says that the true one is with probability about e^−40 at most.
const LARGEST_DEFICIT: f64 = 46.0;
/// The groups reported, unless more are consistent. A matter of presentation.
const FEWEST_REPORTED: usize = 5;
/// So many are followed however far behind, to have runners-up, and room for the twin of the last.
const FEWEST_CONTENDERS: usize = FEWEST_REPORTED + 1;
/// Samples between two prunings, and between two logarithms. A likelihood is 0 or above about
/// 2^−115, so a product of eight does not underflow. Stored scores depend on it in their last bits.
const PRUNING_PERIOD: u64 = 8;
/// Groups with the same distribution differ in log-likelihood by rounding alone, far less than this.
/// It only spares most pairs the exact comparison.
const TWIN_TOLERANCE: f64 = 1e-6;
/// No verdict is given on fewer primes. It is a choice: the number of primes below 100.
const FEWEST_PRIMES: u64 = 25;
/// a1, a2, a3 and a1². Their means are compared with the group's, in case even the best group is wrong.
const CHECKED_MONOMIALS: [Monomial; 4] = [
    Monomial([1, 0, 0]),
    Monomial([0, 1, 0]),
    Monomial([0, 0, 1]),
    Monomial([2, 0, 0]),
];
/// The standard deviations by which they may differ. It is a choice, wide enough that the check
/// takes next to nothing from the 99%.
const LARGEST_DEVIATION: f64 = 7.0;

/// A group that is still followed. Its likelihood is exp(`log_likelihood`) · `recent_likelihood`.
#[derive(Clone)]
struct Contender {
    group: &'static Group,
    /// The number of its components.
    order: f64,
    /// Over the samples up to the last pruning.
    log_likelihood: f64,
    /// Over the samples since.
    recent_likelihood: f64,
}

impl Contender {
    fn new(group: &'static Group) -> Self {
        Self {
            group,
            order: group.order().into(),
            log_likelihood: 0.0,
            recent_likelihood: 1.0,
        }
    }

    /// Takes one sample, by its likelihood under each component. False if that rules the group out.
    fn update(&mut self, component_likelihoods: &[f64], weight: f64) -> bool {
        let mut sum = 0.0;
        for term in self.group.mixture() {
            sum += component_likelihoods[term.index] * f64::from(term.count);
        }
        let likelihood = sum / self.order;
        self.recent_likelihood *= if weight == 1.0 {
            likelihood
        } else {
            libm::pow(likelihood, weight)
        };
        likelihood > 0.0
    }

    /// Whether the two groups have the same distribution.
    fn is_twin_of(&self, other: &Self) -> bool {
        let gap = (self.log_likelihood - other.log_likelihood).abs();
        gap < TWIN_TOLERANCE && self.group.same_distribution(other.group)
    }
}

/// A test of fit. Likelihoods only compare the groups with each other, and some group is always best.
#[derive(Clone, Default)]
struct MomentCheck {
    /// Σ w, over the weights w of the samples.
    total_weight: f64,
    /// Σ w²
    total_squared_weight: f64,
    /// Σ wx, for each x of [`CHECKED_MONOMIALS`].
    sums: [f64; 4],
}

impl MomentCheck {
    fn push(&mut self, sample: &Sample, weight: f64) {
        let [a1, a2, a3] = sample.coefficients();
        for (sum, x) in self.sums.iter_mut().zip([a1, a2, a3, a1 * a1]) {
            *sum += weight * x;
        }
        self.total_weight += weight;
        self.total_squared_weight += weight * weight;
    }

    /// Whether each sum is within a few of the group's own standard deviations of its expectation.
    fn fits(&self, group: &Group) -> bool {
        let moment = |monomial| group.moment(monomial).unwrap_or(0) as f64;
        CHECKED_MONOMIALS
            .into_iter()
            .zip(self.sums)
            .all(|(x, sum)| {
                let mean = moment(x);
                let variance = moment(x.squared()) - mean * mean;
                let expected = mean * self.total_weight;
                let deviation = (variance * self.total_squared_weight).sqrt();
                (sum - expected).abs() <= LARGEST_DEVIATION * deviation
            })
    }
}

/// Follows the likelihood of the groups along a stream of samples.
#[derive(Clone)]
pub struct Identifier {
    contenders: Vec<Contender>,
    /// The indices of the components that some contender has.
    live_components: Vec<usize>,
    /// The likelihood of the latest sample under each live component, at its index.
    component_likelihoods: Vec<f64>,
    sample_count: u64,
    moment_check: MomentCheck,
}

impl Default for Identifier {
    fn default() -> Self {
        let component_count = MIXTURES.components.len();
        Self {
            contenders: Group::all().iter().map(Contender::new).collect(),
            live_components: (0..component_count).collect(),
            component_likelihoods: vec![0.0; component_count],
            sample_count: 0,
            moment_check: MomentCheck::default(),
        }
    }
}

impl Identifier {
    /// Takes one sample. Its weight is 1 over Q, and else the share of the field's degree that
    /// the primes of degree 1 above it have: they are copies, not independent samples.
    pub fn push(&mut self, sample: &Sample, weight: f64) {
        for &index in &self.live_components {
            self.component_likelihoods[index] = MIXTURES.components[index].likelihood(sample);
        }
        let contenders_before = self.contenders.len();
        self.contenders
            .retain_mut(|contender| contender.update(&self.component_likelihoods, weight));
        self.moment_check.push(sample, weight);

        self.sample_count += 1;
        if self.sample_count.is_multiple_of(PRUNING_PERIOD) {
            prune(&mut self.contenders);
        }
        if self.contenders.len() < contenders_before {
            self.live_components = components_of(&self.contenders);
        }
    }

    /// The ranking on the samples so far.
    pub fn identification(&self) -> Identification {
        let mut contenders = self.contenders.clone();
        prune(&mut contenders);
        let has_enough_primes = self.sample_count >= FEWEST_PRIMES;

        // Likelihoods are relative to the best. Those of the groups that were dropped count as 0.
        let score = |i: usize| contenders[i].log_likelihood - contenders[0].log_likelihood;
        let likelihood = |i: usize| libm::exp(score(i));
        let total_likelihood: f64 = (0..contenders.len()).map(likelihood).sum();
        let mean_likelihood = total_likelihood / Group::all().len() as f64;

        let mut matches = Vec::new();
        let mut consistent_groups = Vec::new();
        for (i, contender) in contenders.iter().enumerate() {
            let is_likely = likelihood(i) * LARGEST_LIKELIHOOD_RATIO >= mean_likelihood;
            let earlier_twin = contenders[..i]
                .iter()
                .position(|other| other.is_twin_of(contender));
            if !is_likely && i >= FEWEST_REPORTED && earlier_twin.is_none() {
                break;
            }
            let consistent =
                is_likely && (!has_enough_primes || self.moment_check.fits(contender.group));
            if consistent {
                consistent_groups.push(contender.group);
            }
            // Twins share the rank and the score of the first of them.
            let position = earlier_twin.unwrap_or(i);
            matches.push(Match {
                label: contender.group.label().into(),
                rank: position as u32 + 1,
                score: score(position),
                consistent,
            });
        }

        let verdict = if has_enough_primes {
            verdict(&consistent_groups)
        } else {
            Verdict::TooFewPrimes
        };
        Identification { verdict, matches }
    }
}

/// Brings the log-likelihoods up to date, sorts the contenders best first, and drops the hopeless.
fn prune(contenders: &mut Vec<Contender>) {
    for contender in contenders.iter_mut() {
        contender.log_likelihood += libm::log(contender.recent_likelihood);
        contender.recent_likelihood = 1.0;
    }
    contenders.sort_by(|a, b| {
        let by_likelihood = b.log_likelihood.total_cmp(&a.log_likelihood);
        by_likelihood.then(a.group.index.cmp(&b.group.index))
    });
    if let Some(best) = contenders.first() {
        let threshold = best.log_likelihood - LARGEST_DEFICIT;
        let hopeful = contenders.partition_point(|other| other.log_likelihood > threshold);
        contenders.truncate(hopeful.max(FEWEST_CONTENDERS));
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

fn verdict(consistent: &[&Group]) -> Verdict {
    match consistent {
        [] => Verdict::NoFit,
        [_] => Verdict::Identified,
        [first, rest @ ..] if rest.iter().all(|group| group.same_distribution(first)) => {
            Verdict::Tie
        }
        _ => Verdict::Undecided,
    }
}
