//! Finding the factor at 2, its exponent and the root number from the functional equation.
//!
//! The method is that of Booker, Sijsling, Sutherland, Voight and Yasaki, *A database of genus 2 curves
//! over the rational numbers*, section 5.2. A rough test takes a sixth of the terms of a fine one. So
//! the series grows until some candidate passes roughly, and then at once to what that one needs.

use super::euler::{Coefficients, DEGREE, degree, is_proper_factor};
use super::series::LSeries;
use super::theta::{OddTerms, OddTheta, terms_for};
use crate::error::Result;
use crate::observer::Observer;
use crate::wording::format_seconds;

// These sizes are relative to that of the theta function.

/// Candidates are first tried when the error from missing terms is below this.
const ROUGH_ERROR: f64 = 3e-6;
/// An answer needs that error below this.
pub const FINE_ERROR: f64 = 3e-11;
/// Rounding leaves about a hundredth of this.
const ROUNDING_ERROR: f64 = 1e-12;
/// A candidate passes if its residual is within this many times the error. So an answer's is below 10^−9.
const MARGIN: f64 = 30.0;
/// Another candidate with a residual below this is too near.
const RIVAL_RESIDUAL: f64 = 1e-6;
/// A derivative below this is taken as zero.
const VANISHING: f64 = 1e-9;
/// One above this is not. In between, the rank is undecided.
const NONVANISHING: f64 = 1e-7;
/// The usual size of the theta function, in units of Q times the size of c_n/√n.
const TYPICAL_SIZE: f64 = 0.3;

/// Shorter series cost hardly less.
const FEWEST_TERMS: u64 = 1 << 10;
/// The time is estimated for a series of more terms than this, which takes seconds.
const ANNOUNCED_TERMS: u64 = 1 << 19;
const HIGHEST_RANK: u32 = 30;

/// What may be true at 2.
pub struct Candidates {
    pub exponent: u32,
    pub factors: Vec<Coefficients>,
}

/// One candidate, tested.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    pub exponent: u32,
    pub factor: Coefficients,
    pub root_number: i8,
    pub residual: f64,
    /// The residual that a true candidate would about have.
    error: f64,
}

/// The order of vanishing at s = 1, and L^(r)(1)/r!.
pub struct Centre {
    pub rank: u32,
    pub leading_coefficient: f64,
}

pub enum Finding {
    /// The centre is None if a derivative is too small to tell from zero.
    Fit(Trial, Option<Centre>),
    Rivals([Trial; 2]),
    /// With the best candidate, if any could be tested.
    NoFit(Option<Trial>),
}

pub struct Search<'a> {
    /// Its factor at 2 is not used.
    pub series: LSeries,
    pub odd_conductor: f64,
    /// By increasing exponent.
    pub candidates: &'a [Candidates],
    pub observer: &'a dyn Observer,
}

impl Trial {
    fn passes(&self) -> bool {
        self.residual <= MARGIN * self.error
    }

    /// Leaving out a factor such as 1 + aT + 2T², and raising the exponent by its degree, multiplies
    /// Λ by a polynomial in 2^−s that has a functional equation of its own. That is no other solution.
    fn is_multiple_of(&self, other: &Self) -> bool {
        self.exponent as usize + degree(&self.factor)
            == other.exponent as usize + degree(&other.factor)
            && is_proper_factor(&self.factor, &other.factor)
    }

    fn is_rival_of(&self, best: &Self) -> bool {
        let is_same = (self.exponent, self.factor, self.root_number)
            == (best.exponent, best.factor, best.root_number);
        self.residual < RIVAL_RESIDUAL && !is_same && !self.is_multiple_of(best)
    }
}

fn trials_of(odd: &OddTheta, candidates: &Candidates) -> Vec<Trial> {
    let mut trials = Vec::new();
    for &factor in &candidates.factors {
        let theta = odd.with_factor(&factor);
        let size = theta.size();
        for root_number in [1, -1] {
            trials.push(Trial {
                exponent: candidates.exponent,
                factor,
                root_number,
                residual: theta.defect(root_number) / size,
                error: (odd.error / size).max(ROUNDING_ERROR),
            });
        }
    }
    trials
}

fn centre(odd: &OddTheta, trial: &Trial) -> Option<Centre> {
    let theta = odd.with_factor(&trial.factor);
    let least = u32::from(trial.root_number < 0);
    for rank in (least..=HIGHEST_RANK).step_by(2) {
        let derivative = theta.derivative(rank);
        let relative = derivative.value.abs() / derivative.size;
        if relative > VANISHING {
            let factorial: f64 = (1..=rank).map(f64::from).product();
            let leading_coefficient = derivative.value / factorial / odd.q;
            return (relative > NONVANISHING).then_some(Centre {
                rank,
                leading_coefficient,
            });
        }
    }
    None
}

/// The terms that an answer usually takes.
pub fn usual_terms(conductor: f64) -> f64 {
    terms_for(conductor, FINE_ERROR * TYPICAL_SIZE)
}

impl Search<'_> {
    fn conductor(&self, exponent: u32) -> f64 {
        self.odd_conductor * f64::from(exponent).exp2()
    }

    /// It also gives the number of terms that it took.
    pub fn run(mut self) -> Result<(Finding, u64)> {
        let mut terms = OddTerms::new(self.odd_conductor);
        let least = self.conductor(self.candidates[0].exponent);
        let mut wanted = match self.candidates {
            [_] => usual_terms(least),
            _ => terms_for(least, ROUGH_ERROR * TYPICAL_SIZE),
        };
        loop {
            self.extend(&mut terms, wanted as u64)?;
            let mut trials = Vec::new();
            let mut untested = None;
            for candidates in self.candidates {
                let odd = terms.theta(candidates.exponent);
                if odd.error > ROUGH_ERROR * TYPICAL_SIZE * terms.amplitude() * odd.q {
                    untested = Some(candidates.exponent);
                    break;
                }
                trials.extend(trials_of(&odd, candidates));
            }

            trials.sort_by(|a, b| a.residual.total_cmp(&b.residual));
            let passing = trials
                .iter()
                .filter(|trial| trial.passes())
                .min_by_key(|trial| trial.exponent);
            wanted = match (passing, untested) {
                (Some(best), _) if best.error <= FINE_ERROR => {
                    let finding = match trials.iter().find(|other| other.is_rival_of(best)) {
                        Some(&rival) => Finding::Rivals([*best, rival]),
                        None => Finding::Fit(*best, centre(&terms.theta(best.exponent), best)),
                    };
                    return Ok((finding, terms.terms));
                }
                (Some(best), _) => {
                    let odd = terms.theta(best.exponent);
                    let size = odd.error / best.error / (odd.q * terms.amplitude());
                    // Half, so that a small change in the amplitude does not ask for more.
                    terms_for(self.conductor(best.exponent), FINE_ERROR * size / 2.0)
                }
                // Twice the terms reach two more exponents.
                (None, Some(_)) => 2.0 * terms.terms as f64,
                (None, None) => 0.0,
            };
            if (wanted as u64).min(self.series.horizon()) <= terms.terms {
                return Ok((Finding::NoFit(trials.first().copied()), terms.terms));
            }
        }
    }

    fn extend(&mut self, terms: &mut OddTerms, wanted: u64) -> Result<()> {
        let wanted = wanted.max(FEWEST_TERMS).min(self.series.horizon());
        self.series.extend_to(wanted)?;
        if wanted > ANNOUNCED_TERMS {
            let time = format_seconds(self.series.estimate_seconds()?);
            self.observer.note(&format!(
                "taking the series to {wanted} terms: about {time}"
            ));
        }
        self.observer.begin(1);
        self.observer.expect_effort(1.0);
        let mut reported = 0.0;
        while let Some(coefficients) = self.series.next().transpose()? {
            terms.extend(&coefficients);
            let step = self.series.progress() - reported;
            self.observer.advance(step);
            self.observer.spend_effort(step);
            reported += step;
        }
        self.observer.add_timings(self.series.timings());
        Ok(())
    }
}

/// Whether a factor of this degree can go with this exponent. The tame part of the exponent is 6 less
/// the degree, and there is a wild part only where the reduction has an additive part.
pub fn can_have_exponent(factor: &Coefficients, toric_rank: usize, exponent: u32) -> bool {
    let tame = DEGREE - degree(factor);
    let is_semistable = tame == toric_rank;
    exponent as usize == tame || exponent as usize > tame && !is_semistable
}
