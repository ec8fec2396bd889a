//! Quadratic twists of one curve are computed once.
//!
//! If f is multiplied by λ, then a1 and a3 are multiplied by the symbol (λ/p). This finds the twists
//! whose equations differ in just that way.

use crate::arith::field::PrimeField;
use crate::arith::primes::odd_primes;
use crate::curve::Curve;
use crate::error::Result;
use crate::lpoly::{LPolynomial, Options};
use crate::notation::{Equations, completed_square};
use crate::store::{Key, Segment};
use rug::Rational;
use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// So many curves are remembered, and then all are forgotten. That takes about 300 kB.
const MOST_REMEMBERED: usize = 1 << 11;

/// The equations of a curve, as λ times those with leading coefficient 1.
pub struct TwistClass {
    monic: Key,
    lambda: Rational,
}

impl TwistClass {
    pub fn of(curve: &Curve) -> Option<Self> {
        let (f, conic) = match curve.equations() {
            Equations::Cover { f, g } => (f.clone(), g.to_uppercase_text()),
            Equations::Hyperelliptic { q, r } => (completed_square(q, r).ok()?, String::new()),
        };
        let lambda = f.terms().next_back()?.1.clone();
        let monic = f.scaled(&lambda.clone().recip()).to_lowercase_text();
        Some(Self {
            monic: Key::of(format!("{conic},{monic}")),
            lambda,
        })
    }
}

/// A curve whose L-polynomials are in the journal, and the λ by which another is its twist.
#[derive(Clone)]
pub struct Twist {
    pub of: Key,
    lambda: Rational,
}

/// The curves that this run has finished, by their monic equations.
#[derive(Default)]
pub struct KnownTwists(Mutex<HashMap<Key, Twist>>);

impl KnownTwists {
    fn known(&self) -> MutexGuard<'_, HashMap<Key, Twist>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `key` is that of the curve in the journal.
    pub fn remember(&self, class: TwistClass, key: Key) {
        let mut known = self.known();
        if known.len() == MOST_REMEMBERED {
            known.clear();
        }
        let lambda = class.lambda;
        known
            .entry(class.monic)
            .or_insert(Twist { of: key, lambda });
    }

    pub fn find(&self, class: &TwistClass) -> Option<Twist> {
        let mut twist = self.known().get(&class.monic)?.clone();
        twist.lambda /= &class.lambda;
        Some(twist)
    }
}

impl Twist {
    /// The L-polynomials of `curve` up to `end` at most, from those of its twist. A prime that is bad
    /// for that one, or that divides λ, is computed on its own.
    pub fn apply(
        &self,
        stored: &Segment,
        end: u64,
        curve: &Curve,
        options: &Options,
    ) -> Result<Segment> {
        let range = stored.range.start..stored.range.end.min(end);
        let mut known = stored.polynomials.iter().peekable();
        let mut polynomials = Vec::new();
        for p in odd_primes(range.clone()) {
            let field = PrimeField::new(p);
            let sign =
                (field.of_big(self.lambda.numer()) * field.of_big(self.lambda.denom())).character();
            match known.next_if(|polynomial| polynomial.p() == p) {
                Some(polynomial) if sign != 0 => {
                    let [a1, a2, a3] = polynomial.coefficients();
                    polynomials.push(LPolynomial::unchecked(p, [sign * a1, a2, sign * a3]));
                }
                _ => polynomials.extend(curve.l_polynomial(p, options)?),
            }
        }
        Ok(Segment { range, polynomials })
    }
}
