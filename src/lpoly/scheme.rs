//! What the forests of one curve compute under each [`Method`].

use super::options::Method;
use crate::curve::{Curve, Model};
use crate::error::Result;
use crate::forest::{Product, Recurrence};
use crate::hasse_witt::{self, Congruence, Translates};
use rug::Integer;

/// A model of a curve, and the way from it to Hasse–Witt matrices.
pub(super) struct Scheme {
    pub model: Model,
    /// The three translates of the paper's method. None for the half-length method.
    translates: Option<Translates>,
}

impl Scheme {
    pub fn new(curve: &Curve, method: Method) -> Self {
        let model = Model::of(curve);
        let translates = match method {
            Method::Half => None,
            Method::Paper => Some(Translates::of(&model)),
        };
        Self { model, translates }
    }

    /// One for each forest.
    pub fn recurrences(&self) -> Vec<Recurrence> {
        match &self.translates {
            Some(translates) => translates.recurrences(&self.model).into(),
            None => vec![hasse_witt::recurrence(&self.model.h, self.model.d())],
        }
    }

    /// The number of steps of the recurrence that a prime needs.
    pub fn steps(&self) -> fn(u32) -> u64 {
        match self.translates {
            Some(_) => hasse_witt::full_length,
            None => hasse_witt::half_length,
        }
    }

    /// The forests do not handle the primes that divide this.
    pub fn exceptional(&self) -> Integer {
        match &self.translates {
            Some(translates) => translates.exceptional(&self.model) * &self.model.exceptional,
            None => self.model.exceptional.clone(),
        }
    }

    /// What is known of L_p modulo p, for the `i`-th prime of a tree. `products` has a list for each forest.
    pub fn congruence(&self, products: &[Vec<Product>], i: usize) -> Result<Congruence> {
        match &self.translates {
            Some(translates) => {
                translates.congruence(&self.model, [0, 1, 2].map(|forest| &products[forest][i]))
            }
            None => hasse_witt::by_half_product(&self.model, &products[0][i]),
        }
    }
}
