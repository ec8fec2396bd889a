//! Ranking the groups by likelihood, and the set that the data still allow.
//!
//! For independent samples from a group, the mean likelihood of all 410 divided by its own is a
//! martingale with mean 1. By Ville's inequality it ever exceeds 100 with probability at most 1%.
//! So the groups for which it does not are a 99% confidence set, at every size at once.

use super::catalogue::{Group, MIXTURES};
use super::likelihood::Sample;
use super::monomials::Monomial;
use serde::{Deserialize, Serialize};

const ODDS: f64 = 100.0;
/// A group this far behind in log-likelihood is dropped. The true one is with probability e^−40.
const HOPELESS: f64 = 46.0;
/// But this many are always followed, to have runners-up.
const FOLLOWED: usize = 6;
/// The groups reported, unless more are consistent.
const REPORTED: usize = 5;
/// Samples between two prunings, and between two logarithms.
const PERIOD: u64 = 8;
/// No verdict is given on fewer primes.
const FEWEST_PRIMES: u64 = 25;
/// The means of these are compared with the group's, in case even the best group is wrong.
const PROBES: [Monomial; 4] = [
    Monomial([1, 0, 0]),
    Monomial([0, 1, 0]),
    Monomial([0, 0, 1]),
    Monomial([2, 0, 0]),
];
const LARGEST_DEVIATION: f64 = 7.0;

/// What the data say. Only `Proved` is a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Verdict {
    /// The group is proved to be USp(6).
    Proved,
    /// One group is consistent with the data.
    Identified,
    /// Several are, and they have the same distribution.
    Tie,
    /// Several distributions are: a higher bound will tell.
    Undecided,
    /// There are too few primes to say anything.
    TooFewPrimes,
    /// No group fits.
    NoFit,
}

impl Verdict {
    pub(crate) const ALL: [Self; 6] = [
        Self::Proved,
        Self::Identified,
        Self::Tie,
        Self::Undecided,
        Self::TooFewPrimes,
        Self::NoFit,
    ];

    /// The word in the `verdict` column.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Identified => "identified",
            Self::Tie => "tie",
            Self::Undecided => "undecided",
            Self::TooFewPrimes => "too few primes",
            Self::NoFit => "no group fits",
        }
    }

    /// Whether more primes have nothing left to decide.
    pub fn is_decided(self) -> bool {
        matches!(self, Self::Proved | Self::Identified | Self::Tie)
    }
}

/// One group in the ranking.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Match {
    /// The LMFDB label.
    pub label: String,
    /// From 1. Groups with the same distribution share a rank.
    pub rank: u32,
    /// The natural logarithm of its likelihood over the best group's: 0 or less.
    pub score: f64,
    /// Whether it is in the 99% confidence set.
    pub consistent: bool,
}

/// The ranking and the verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Identification {
    /// The verdict.
    pub verdict: Verdict,
    /// All consistent groups and a few runners-up, best first. A group that some prime rules out is never here.
    pub matches: Vec<Match>,
}

impl Identification {
    pub(crate) fn proved_generic() -> Self {
        let only = Match {
            label: Group::all()[0].label().into(),
            rank: 1,
            score: 0.0,
            consistent: true,
        };
        Self {
            verdict: Verdict::Proved,
            matches: vec![only],
        }
    }

    /// The label of the best consistent group, given enough primes.
    pub fn label(&self) -> Option<&str> {
        self.consistent()
            .next()
            .filter(|_| self.verdict != Verdict::TooFewPrimes)
    }

    /// The labels of the consistent groups, best first.
    pub fn consistent(&self) -> impl Iterator<Item = &str> {
        self.matches
            .iter()
            .filter(|found| found.consistent)
            .map(|found| found.label.as_str())
    }
}

#[derive(Clone)]
struct Contender {
    group: &'static Group,
    order: f64,
    /// The likelihood is exp(log) · factor.
    log: f64,
    factor: f64,
}

impl Contender {
    fn log_likelihood(&self) -> f64 {
        self.log + libm::log(self.factor)
    }
}

/// Follows the likelihood of the groups along a stream of samples.
#[derive(Clone)]
pub struct Identifier {
    contenders: Vec<Contender>,
    /// The components of the contenders, and room for the likelihood of each component.
    needed: Vec<usize>,
    likelihoods: Vec<f64>,
    count: u64,
    /// Σ w, Σ w², and Σ w · probe.
    weights: [f64; 2],
    probes: [f64; 4],
}

impl Default for Identifier {
    fn default() -> Self {
        let contender = |group: &'static Group| Contender {
            group,
            order: group.order().into(),
            log: 0.0,
            factor: 1.0,
        };
        let (contenders, components) = (
            Group::all().iter().map(contender).collect(),
            MIXTURES.components.len(),
        );
        let (needed, likelihoods) = ((0..components).collect(), vec![0.0; components]);
        Self {
            contenders,
            needed,
            likelihoods,
            count: 0,
            weights: [0.0; 2],
            probes: [0.0; 4],
        }
    }
}

impl Identifier {
    /// Takes one sample. Its weight is 1 over Q, and else the share of the field's degree that
    /// the primes of degree 1 above it have: they are copies, not independent samples.
    pub fn push(&mut self, sample: &Sample, weight: f64) {
        for &index in &self.needed {
            self.likelihoods[index] = MIXTURES.components[index].likelihood(sample);
        }
        let before = self.contenders.len();
        self.contenders.retain_mut(|contender| {
            let terms = contender
                .group
                .counts()
                .iter()
                .map(|&(index, count)| self.likelihoods[index] * f64::from(count));
            let likelihood = terms.sum::<f64>() / contender.order;
            contender.factor *= if weight == 1.0 {
                likelihood
            } else {
                libm::pow(likelihood, weight)
            };
            likelihood > 0.0
        });
        let [a1, a2, a3] = sample.coefficients();
        self.probes
            .iter_mut()
            .zip([a1, a2, a3, a1 * a1])
            .for_each(|(sum, x)| *sum += weight * x);
        self.weights = [self.weights[0] + weight, self.weights[1] + weight * weight];
        self.count += 1;
        if self.count.is_multiple_of(PERIOD) {
            self.prune();
        }
        if self.contenders.len() < before {
            self.needed = self
                .contenders
                .iter()
                .flat_map(|c| c.group.counts())
                .map(|&(index, _)| index)
                .collect();
            self.needed.sort_unstable();
            self.needed.dedup();
        }
    }

    /// Sorts the contenders, best first, and drops the hopeless.
    fn prune(&mut self) {
        self.contenders
            .iter_mut()
            .for_each(|c| (c.log, c.factor) = (c.log_likelihood(), 1.0));
        self.contenders.sort_by(|a, b| {
            b.log
                .total_cmp(&a.log)
                .then(a.group.index.cmp(&b.group.index))
        });
        let hopeful = self
            .contenders
            .partition_point(|c| c.log > self.contenders[0].log - HOPELESS);
        self.contenders.truncate(hopeful.max(FOLLOWED));
    }

    /// Whether the low moments are within a few of the group's own standard deviations.
    fn fits(&self, group: &Group) -> bool {
        PROBES.iter().zip(self.probes).all(|(&probe, sum)| {
            let [mean, square] =
                [1, 2].map(|n| group.moment(Monomial(probe.0.map(|e| n * e))).unwrap_or(0) as f64);
            (sum - mean * self.weights[0]).abs()
                <= LARGEST_DEVIATION * ((square - mean * mean) * self.weights[1]).sqrt()
        })
    }

    /// The ranking on the samples so far.
    pub fn identification(&self) -> Identification {
        let mut ranked = self.clone();
        ranked.prune();
        let (contenders, enough) = (&ranked.contenders, self.count >= FEWEST_PRIMES);
        let score = |contender: &Contender| contender.log - contenders[0].log;
        let mean =
            contenders.iter().map(|c| libm::exp(score(c))).sum::<f64>() / Group::all().len() as f64;
        let (mut matches, mut allowed) = (Vec::<Match>::new(), Vec::new());
        for (i, contender) in contenders.iter().enumerate() {
            let likely = libm::exp(score(contender)) * ODDS >= mean;
            let twin = contenders[..i].iter().position(|other| {
                (other.log - contender.log).abs() < 1e-6
                    && other.group.same_distribution(contender.group)
            });
            if !likely && i >= REPORTED && twin.is_none() {
                break;
            }
            let consistent = likely && (!enough || self.fits(contender.group));
            allowed.extend(consistent.then_some(contender.group));
            let (label, rank) = (contender.group.label().into(), twin.unwrap_or(i) as u32 + 1);
            matches.push(Match {
                label,
                rank,
                score: score(&contenders[rank as usize - 1]),
                consistent,
            });
        }
        let verdict = match allowed[..] {
            _ if !enough => Verdict::TooFewPrimes,
            [] => Verdict::NoFit,
            [_] => Verdict::Identified,
            [first, ..] if allowed.iter().all(|group| group.same_distribution(first)) => {
                Verdict::Tie
            }
            _ => Verdict::Undecided,
        };
        Identification { verdict, matches }
    }
}
