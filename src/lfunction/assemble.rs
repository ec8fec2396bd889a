//! From a curve to its L-function: what can be proved, and then the rest.

use super::euler::{Coefficients, EulerFactor, polynomial_text, possible_at_two, whole};
use super::local::{OddReduction, factor_at_two};
use super::result::{Basis, Doubt, LFunction, LocalFactor};
use super::search::{Candidates, Finding, Search, Trial, can_have_exponent, usual_terms};
use super::series::LSeries;
use crate::arith::integers::{is_known_prime, prime_divisors, split_off};
use crate::arith::primes::BOUND_LIMIT;
use crate::curve::Curve;
use crate::error::{Error, Result};
use crate::lpoly::Options;
use crate::observer::Observer;
use crate::wording::format_seconds;
use rug::Integer;
use rug::ops::Pow;

/// Brumer and Kramer's bound on the exponent at 2, in dimension 3.
const HIGHEST_EXPONENT: u32 = 28;
/// Beyond this conductor 2^32 terms are too few.
const HIGHEST_LIMIT: u64 = 400_000_000_000_000_000;
/// Hours of work.
const DEFAULT_LIMIT: u64 = 10u64.pow(16);
/// A series may need this many times the usual terms, if its coefficients are large.
const SPARE_TERMS: f64 = 3.0;
/// Counting points on a component for more steps than this takes over a second.
const QUICK_STEPS: u64 = 1 << 27;
/// A step of the recurrence modulo one prime. Measured with AVX2.
const SECONDS_PER_STEP: f64 = 1e-8;

/// Choices for [`Curve::l_function`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LFunctionOptions {
    /// How to compute the coefficients.
    pub compute: Options,
    /// Factors at 2 and at bad primes, which replace those that would be found.
    pub factors: Vec<EulerFactor>,
    /// The conductor, if it is known.
    pub conductor: Option<Integer>,
    /// No larger conductor is tested. The work grows as its square root.
    pub limit: u64,
}

impl Default for LFunctionOptions {
    fn default() -> Self {
        Self {
            compute: Options::default(),
            factors: Vec::new(),
            conductor: None,
            limit: DEFAULT_LIMIT,
        }
    }
}

impl LFunctionOptions {
    /// A limit on the conductor, written as `1e12` or `10^12`.
    pub fn parse_limit(text: &str) -> Result<u64> {
        let limit = crate::units::parse_positive(text)?
            .to_u64()
            .filter(|&limit| limit <= HIGHEST_LIMIT);
        limit.ok_or_else(|| Error::input("the limit on the conductor can be at most 4e17"))
    }

    fn factor_at(&self, p: &Integer) -> Option<Vec<Integer>> {
        self.factors
            .iter()
            .find(|factor| *p == factor.p)
            .map(|factor| factor.polynomial.clone())
    }
}

/// The odd primes of the conductor.
struct OddPart {
    reductions: Vec<OddReduction>,
    conductor: Integer,
    /// The part of the discriminant whose primes were not found.
    unfactored: Integer,
}

impl OddPart {
    fn of(curve: &Curve, given: Option<&Integer>) -> Result<Self> {
        let (mut primes, composites): (Vec<_>, Vec<_>) = curve
            .odd_bad_factors(given)
            .into_iter()
            .partition(is_known_prime);
        primes.extend(
            given
                .into_iter()
                .flat_map(|n| prime_divisors(n).primes)
                .filter(Integer::is_odd),
        );
        primes.sort();
        primes.dedup();

        let mut part = Self {
            reductions: Vec::new(),
            conductor: 1.into(),
            unfactored: composites.into_iter().product(),
        };
        for p in primes {
            let reduction = OddReduction::of(curve, &p);
            check_exponent(given, &p, reduction.exponent)?;
            if reduction.exponent > 0 {
                part.conductor *= p.pow(reduction.exponent);
                part.reductions.push(reduction);
            }
        }
        Ok(part)
    }

    /// A slow count of points is left out unless it `is_worth_waiting`.
    fn factors(
        &self,
        options: &LFunctionOptions,
        is_worth_waiting: bool,
        observer: &dyn Observer,
    ) -> Result<Vec<LocalFactor>> {
        let mut factors = Vec::new();
        for reduction in &self.reductions {
            let p = reduction.p.clone();
            let given = options.factor_at(&p);
            let basis = if given.is_some() {
                Basis::Given
            } else {
                Basis::Proved
            };
            let is_slow = reduction.steps() > QUICK_STEPS;
            let coefficients = if given.is_some() || is_slow && !is_worth_waiting {
                given
            } else {
                if is_slow {
                    let time = format_seconds(reduction.steps() as f64 * SECONDS_PER_STEP);
                    observer.note(&format!("counting points modulo {p}: about {time}"));
                }
                reduction.euler_factor(options.compute.backend)?
            };
            factors.push(LocalFactor {
                p,
                exponent: Some(reduction.exponent),
                coefficients,
                basis,
            });
        }
        Ok(factors)
    }
}

fn check_exponent(conductor: Option<&Integer>, p: &Integer, proved: u32) -> Result<()> {
    match conductor.map(|n| split_off(n, p).1) {
        Some(given) if given != proved => Err(Error::input(format!(
            "the exponent of {p} in the conductor is proved to be {proved}, and in the given one it is {given}"
        ))),
        _ => Ok(()),
    }
}

/// What is proved or given at 2.
fn known_at_two(curve: &Curve, options: &LFunctionOptions) -> Result<(LocalFactor, bool)> {
    let p = Integer::from(2);
    let proved =
        factor_at_two(curve).map(|factor| factor.all_coefficients().map(Integer::from).to_vec());
    let is_good = proved.is_some();
    if is_good {
        check_exponent(options.conductor.as_ref(), &p, 0)?;
    }
    let exponent = options
        .conductor
        .as_ref()
        .map(|n| split_off(n, &p).1)
        .or(is_good.then_some(0));
    let (coefficients, basis) = match (options.factor_at(&p), proved) {
        (Some(given), _) => (Some(given), Basis::Given),
        (None, Some(proved)) => (Some(proved), Basis::Proved),
        (None, None) => (None, Basis::Numerical),
    };
    Ok((
        LocalFactor {
            p,
            exponent,
            coefficients,
            basis,
        },
        is_good,
    ))
}

/// The factors that can go with an exponent.
fn candidates(two: &LocalFactor, exponent: u32) -> Candidates {
    let factors = match &two.coefficients {
        Some(known) => vec![super::euler::truncated(known)],
        None => {
            let possible = possible_at_two().iter();
            let fitting = possible
                .filter(|shape| can_have_exponent(&shape.factor, shape.toric_rank, exponent));
            fitting
                .map(|shape| shape.factor)
                .collect::<Vec<Coefficients>>()
        }
    };
    Candidates { exponent, factors }
}

impl LFunction {
    fn accept(&mut self, trial: &Trial, odd_conductor: Integer) {
        let two = &mut self.factors[0];
        two.exponent = Some(trial.exponent);
        if two.coefficients.is_none() {
            let polynomial = whole(&trial.factor);
            two.coefficients = Some(polynomial.clone());
            self.unproved.push(EulerFactor { p: 2, polynomial });
        }
        self.conductor = Some(odd_conductor << trial.exponent);
        self.root_number = Some(trial.root_number);
        self.residual = Some(trial.residual);
    }
}

fn described(trial: &Trial) -> String {
    let factor = polynomial_text(&whole(&trial.factor));
    format!(
        "{factor} with the exponent {} and the sign {}",
        trial.exponent, trial.root_number
    )
}

impl Curve {
    /// The proved Euler factor and exponent at any prime, good or bad. Both are None at 2 if the curve is bad there.
    pub fn local_factor(&self, p: &Integer, options: &Options) -> Result<LocalFactor> {
        if *p < 2 || !is_known_prime(p) {
            return Err(Error::input(format!("{p} is not a prime")));
        }
        if *p == 2 {
            return Ok(known_at_two(self, &LFunctionOptions::default())?.0);
        }
        let reduction = OddReduction::of(self, p);
        Ok(LocalFactor {
            coefficients: reduction.euler_factor(options.backend)?,
            p: reduction.p,
            exponent: Some(reduction.exponent),
            basis: Basis::Proved,
        })
    }

    /// The conductor, the bad factors, the root number and the analytic rank.
    ///
    /// All is proved at the odd primes, and at 2 if the curve is good there. The rest is numerical, and
    /// conditional on the functional equation. It takes about 5√N terms, and tells `observer` before a long wait.
    pub fn l_function(
        &self,
        options: &LFunctionOptions,
        observer: &dyn Observer,
    ) -> Result<LFunction> {
        self.check_factors(&options.factors)?;
        let given = options.conductor.as_ref();
        if given.is_some_and(|n| *n < 1) {
            return Err(Error::input("the conductor must be positive"));
        }
        let odd = OddPart::of(self, given)?;
        let (two, is_good_at_two) = known_at_two(self, options)?;
        let limit = options.limit.min(HIGHEST_LIMIT);
        let is_factored = odd.unfactored == 1;

        let exponents = two
            .exponent
            .map_or(0..=HIGHEST_EXPONENT, |known| known..=known);
        let is_within_limit = |&exponent: &u32| Integer::from(&odd.conductor << exponent) <= limit;
        let tried: Vec<Candidates> = exponents
            .clone()
            .take_while(is_within_limit)
            .map(|e| candidates(&two, e))
            .collect();
        let doubt = if !is_factored && given.is_none() {
            Some(Doubt::Unfactored {
                digits: odd.unfactored.to_string().len(),
            })
        } else if tried.is_empty() || given.is_some_and(|n| *n > limit) {
            Some(Doubt::AboveLimit { limit })
        } else {
            None
        };

        let is_conductor_proved = is_factored && is_good_at_two;
        let mut found = LFunction {
            conductor: is_conductor_proved.then(|| odd.conductor.clone()),
            is_conductor_proved,
            factors: [vec![two], odd.factors(options, doubt.is_none(), observer)?].concat(),
            doubt,
            unproved: options.factors.clone(),
            ..LFunction::default()
        };
        let Some(highest) = tried
            .last()
            .filter(|_| found.doubt.is_none())
            .map(|last| last.exponent)
        else {
            return Ok(found);
        };

        let most_terms =
            SPARE_TERMS * usual_terms(Integer::from(&odd.conductor << highest).to_f64());
        let horizon = (most_terms as u64).clamp(1 << 12, BOUND_LIMIT);
        let known = found.factors[1..].iter().filter_map(|factor| {
            Some(EulerFactor {
                p: factor.p.to_u32()?,
                polynomial: factor.coefficients.clone()?,
            })
        });
        let known: Vec<EulerFactor> = known.chain(options.factors.iter().cloned()).collect();
        let search = Search {
            series: LSeries::empty(self, horizon, &known, &options.compute)?,
            odd_conductor: odd.conductor.to_f64(),
            candidates: &tried,
            observer,
        };
        let finding;
        (finding, found.terms) = search.run()?;
        match finding {
            Finding::Fit(trial, centre) => {
                found.accept(&trial, odd.conductor);
                found.rank = centre.as_ref().map(|centre| centre.rank);
                found.leading_coefficient =
                    centre.as_ref().map(|centre| centre.leading_coefficient);
                found.doubt = centre.is_none().then_some(Doubt::Rank);
            }
            Finding::Rivals([first, second]) => {
                found.doubt = Some(Doubt::Rivals(described(&first), described(&second)));
            }
            Finding::NoFit(best) => {
                found.residual = best.map(|trial| trial.residual);
                found.doubt = Some(
                    if highest < *exponents.end() && options.factors.is_empty() {
                        Doubt::ExponentAboveLimit {
                            limit,
                            least: highest + 1,
                        }
                    } else if given.is_some() || !options.factors.is_empty() {
                        Doubt::GivenDoesNotFit
                    } else {
                        Doubt::NothingFits
                    },
                );
            }
        }
        Ok(found)
    }

    /// The given factors and, if the curve is bad at 2 and none is given there, the numerical one.
    /// With them [`Curve::l_series`] is complete.
    pub fn completed_factors(
        &self,
        options: &LFunctionOptions,
        observer: &dyn Observer,
    ) -> Result<Vec<EulerFactor>> {
        let mut factors = options.factors.clone();
        self.check_factors(&factors)?;
        if factor_at_two(self).is_none() && factors.iter().all(|factor| factor.p != 2) {
            let own = LFunctionOptions {
                factors: Vec::new(),
                ..options.clone()
            };
            let found = self.l_function(&own, observer)?;
            match found.doubt {
                None | Some(Doubt::Rank) => factors.extend(found.unproved),
                Some(doubt) => {
                    return Err(Error::Failure(format!(
                        "the series cannot be completed: {doubt}"
                    )));
                }
            }
        }
        Ok(factors)
    }
}
