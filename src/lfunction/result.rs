//! What is found of an L-function, and on what basis.

use super::euler::EulerFactor;
use rug::Integer;

/// Why a factor is believed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// It is proved.
    Proved,
    /// It alone makes the functional equation hold numerically. It is conditional on that equation.
    Numerical,
    /// The user gave it.
    Given,
}

impl Basis {
    /// In one word.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Numerical => "numerical",
            Self::Given => "given",
        }
    }
}

/// The L-function at 2, or at a prime of its conductor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LocalFactor {
    /// The prime.
    pub p: Integer,
    /// Its exponent in the conductor. At an odd prime it is proved. At 2 it is None while undecided.
    pub exponent: Option<u32>,
    /// L_p(T), constant first. None if it is undecided, or if p is too large to count points.
    pub coefficients: Option<Vec<Integer>>,
    /// That of the coefficients.
    pub basis: Basis,
}

/// Why something is left undecided.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Doubt {
    /// Some bad primes are not known.
    #[error(
        "the conductor is undecided, as a part of the discriminant with {digits} digits will not factor"
    )]
    Unfactored {
        /// The length of that part.
        digits: usize,
    },
    /// The conductor is too large to test the functional equation.
    #[error("the sign and the rank are undecided, as the conductor is above the limit of {limit}")]
    AboveLimit {
        /// The limit.
        limit: u64,
    },
    /// No exponent at 2 within the limit fits.
    #[error(
        "the factor at 2 is undecided: no conductor up to the limit of {limit} fits, so its exponent is at least {least}"
    )]
    ExponentAboveLimit {
        /// The limit on the conductor.
        limit: u64,
        /// The least exponent that was not tried.
        least: u32,
    },
    /// No candidate fits.
    #[error("the functional equation fails, so a given factor or conductor is wrong")]
    GivenDoesNotFit,
    /// No candidate fits, though nothing was given.
    #[error(
        "the functional equation fails for every candidate. This is a bug or a hardware fault; please report it"
    )]
    NothingFits,
    /// Two candidates fit about as well.
    #[error("the factor at 2 is undecided between {0} and {1}")]
    Rivals(String, String),
    /// All is decided but the rank.
    #[error("the rank is undecided, as a derivative is too small to tell from zero")]
    Rank,
}

/// The L-function of a curve over Q. Whatever is None is undecided, and `doubt` says why.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LFunction {
    /// N, in Λ(s) = N^(s/2) Γ_C(s)³ L(s).
    pub conductor: Option<Integer>,
    /// It is proved if the curve is good at 2, and else conditional on the functional equation.
    pub is_conductor_proved: bool,
    /// The sign w in Λ(s) = w Λ(2 − s). It is numerical.
    pub root_number: Option<i8>,
    /// The order r of vanishing at s = 1. It is numerical.
    pub rank: Option<u32>,
    /// L^(r)(1)/r!, to about nine digits.
    pub leading_coefficient: Option<f64>,
    /// How far the functional equation is from holding, as a relative error. An answer has less than 10^−9.
    pub residual: Option<f64>,
    /// The c_n with n below this were used.
    pub terms: u64,
    /// At 2, and at the odd primes of the conductor, in order.
    pub factors: Vec<LocalFactor>,
    /// None if all is decided.
    pub doubt: Option<Doubt>,
    /// What the series took beside the proved factors.
    pub(super) unproved: Vec<EulerFactor>,
}

impl LFunction {
    /// The factors with which [`Curve::l_series`](crate::Curve::l_series) gives this L-function: those that
    /// were given, and the numerical one.
    pub fn unproved_factors(&self) -> &[EulerFactor] {
        &self.unproved
    }

    /// The primes whose factor is proved.
    pub fn proved_primes(&self) -> impl Iterator<Item = &Integer> {
        let is_proved =
            |factor: &&LocalFactor| factor.basis == Basis::Proved && factor.coefficients.is_some();
        self.factors
            .iter()
            .filter(is_proved)
            .map(|factor| &factor.p)
    }

    /// An object with a value or null for each prime. It is written by hand, as its integers may have any size.
    fn json_by_prime(&self, value: impl Fn(&LocalFactor) -> Option<String>) -> String {
        let entry = |factor: &LocalFactor| {
            format!(
                "\"{}\":{}",
                factor.p,
                value(factor).unwrap_or("null".into())
            )
        };
        format!(
            "{{{}}}",
            self.factors.iter().map(entry).collect::<Vec<_>>().join(",")
        )
    }

    pub(crate) fn factors_as_json(&self) -> String {
        self.json_by_prime(|factor| {
            let texts: Vec<String> = factor
                .coefficients
                .as_ref()?
                .iter()
                .map(Integer::to_string)
                .collect();
            Some(format!("[{}]", texts.join(",")))
        })
    }

    pub(crate) fn exponents_as_json(&self) -> String {
        self.json_by_prime(|factor| Some(factor.exponent?.to_string()))
    }

    /// About how many terms other programs need, to work to this many digits. None without a conductor.
    pub fn terms_for_digits(&self, digits: u32) -> Option<u64> {
        let error = libm::exp10(-f64::from(digits));
        Some(super::theta::terms_for(self.conductor.as_ref()?.to_f64(), error) as u64)
    }
}
