//! The groups that the samples still allow. See "Likelihood" in docs/identification.md.
//!
//! For independent samples from a group, the mean likelihood of all 410 divided by its own is a
//! martingale with mean 1. By Ville's inequality it ever exceeds 100 with probability at most 1%.
//! So the groups for which it does not are a 99% confidence set, at every size at once.

use super::catalogue::Group;
use super::fit::Misfit;
use super::race::{Contender, FEWEST_REPORTED, Race};
use super::verdict::{Identification, Match, Verdict};

/// The 100 above: one over the probability of losing the true group.
const LARGEST_LIKELIHOOD_RATIO: f64 = 100.0;
/// A verdict is firm with this lead in log-likelihood. By the same inequality, a wrong group ever has
/// it with probability at most 410·e^−30, which is 4·10^−11.
pub const FIRM_LEAD: f64 = 30.0;
/// Groups with the same distribution differ in log-likelihood by rounding alone, far less than this.
/// It only spares most pairs the exact comparison.
const TWIN_TOLERANCE: f64 = 1e-6;
/// No statistical verdict is given on fewer primes. It is a choice: the number of primes below 100.
pub const FEWEST_PRIMES: u64 = 25;

pub struct Ranking {
    pub verdict: Verdict,
    pub matches: Vec<Match>,
    /// None only if every group is ruled out.
    pub leader: Option<&'static Group>,
    /// The least log-likelihood by which it leads another distribution, on the trusted samples and on all.
    pub lead: f64,
    /// Where it fails the test of fit.
    pub misfit: Option<Misfit>,
    pub sample_count: u64,
    pub trusted_count: u64,
}

/// The least log-likelihood in the confidence set. Groups that were dropped count as 0 in the mean.
fn threshold(contenders: &[Contender], log_likelihood: fn(&Contender) -> f64) -> f64 {
    let best = contenders
        .iter()
        .map(log_likelihood)
        .fold(f64::NEG_INFINITY, f64::max);
    let relative = |contender: &Contender| libm::exp(log_likelihood(contender) - best);
    let mean = contenders.iter().map(relative).sum::<f64>() / Group::all().len() as f64;
    best + libm::log(mean / LARGEST_LIKELIHOOD_RATIO)
}

fn are_twins(a: &Contender, b: &Contender) -> bool {
    (a.total() - b.total()).abs() < TWIN_TOLERANCE && a.group.same_distribution(b.group)
}

impl Ranking {
    pub fn new(mut race: Race, sample_count: u64) -> Self {
        race.prune();
        let mut contenders = race.contenders;
        contenders.sort_by(|a, b| b.total().total_cmp(&a.total()));
        let leader = contenders.first();
        let has_enough_primes = sample_count >= FEWEST_PRIMES;
        let misfit = leader
            .filter(|_| has_enough_primes)
            .and_then(|leader| race.observations.misfit(leader.group));

        // A group stays if all samples allow it, or if the trusted ones do. So does the best group
        // with the most endomorphisms that no prime rules out: it takes a prime to say that it is wrong.
        let least_total = threshold(&contenders, Contender::total);
        let least_trusted = threshold(&contenders, |contender| contender.trusted);
        let sheltered = contenders
            .iter()
            .position(|contender| Some(contender.group.letter()) == race.sheltered);

        let mut matches = Vec::new();
        let mut consistent_groups = Vec::new();
        let mut lead = f64::INFINITY;
        for (i, contender) in contenders.iter().enumerate() {
            let is_likely = contender.total() >= least_total || contender.trusted >= least_trusted;
            let consistent = misfit.is_none() && (is_likely || sheltered == Some(i));
            // Twins share the rank and the score of the first of them.
            let position = contenders[..i]
                .iter()
                .position(|other| are_twins(other, contender))
                .unwrap_or(i);
            let score = contenders[position].total() - contenders[0].total();
            if position > 0 {
                lead = lead
                    .min(-score)
                    .min(contenders[0].trusted - contender.trusted);
            }
            if consistent {
                consistent_groups.push(contender.group);
            }
            if consistent || position < FEWEST_REPORTED {
                matches.push(Match {
                    label: contender.group.label().into(),
                    rank: position as u32 + 1,
                    score,
                    consistent,
                });
            }
        }

        Self {
            verdict: if has_enough_primes {
                verdict(&consistent_groups)
            } else {
                Verdict::TooFewPrimes
            },
            matches,
            leader: leader.map(|leader| leader.group),
            lead,
            misfit,
            sample_count,
            trusted_count: race.observations.count,
        }
    }

    /// Whether the verdict can be relied on to stand at a higher bound.
    pub fn is_firm(&self) -> bool {
        self.verdict.is_decided() && self.lead >= FIRM_LEAD
    }
}

impl Identification {
    pub(super) fn statistical(ranking: Ranking, reason: String) -> Self {
        Self {
            reason,
            ..Self::bare(ranking.verdict, ranking.matches)
        }
    }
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
