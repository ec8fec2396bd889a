//! What the forests of one curve compute under each [`Method`].

use super::options::Method;
use crate::arith::lanes::Backend;
use crate::bigmat::Layout;
use crate::curve::{Curve, Model};
use crate::error::Result;
use crate::forest::{Product, Recurrence};
use crate::hasse_witt::{self, Congruence, Translates};
use rug::Integer;
use std::ops::Range;

/// A model of a curve, and the way from it to Hasse–Witt matrices.
pub(super) struct Scheme {
    pub model: Model,
    /// The three translates of the paper's method. None for the half-length method.
    translates: Option<Translates>,
    pub layout: Layout,
}

impl Scheme {
    /// The quickest.
    pub fn new(curve: &Curve, method: Method) -> Self {
        let dense = Self::dense(curve, method);
        if method == Method::Half
            && let Some(model) = Model::even(curve, &dense.model)
        {
            return Self {
                model,
                translates: None,
                layout: Layout::Chains,
            };
        }
        dense
    }

    /// The one that makes no use of an involution.
    pub fn dense(curve: &Curve, method: Method) -> Self {
        let model = Model::of(curve);
        let translates = match method {
            Method::Half => None,
            Method::Paper => Some(Translates::of(&model)),
        };
        Self {
            model,
            translates,
            layout: Layout::Dense,
        }
    }

    /// One for each forest.
    pub fn recurrences(&self) -> Vec<Recurrence> {
        match &self.translates {
            Some(translates) => translates.recurrences(&self.model).into(),
            None => vec![Recurrence {
                layout: self.layout,
                ..hasse_witt::recurrence(&self.model.h, self.model.d())
            }],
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

    /// What is known of L_p modulo p, for a run of the primes of a tree. `products` has a list for each forest.
    pub fn congruences(
        &self,
        backend: Backend,
        products: &[Vec<Product>],
        run: Range<usize>,
    ) -> Result<Vec<Congruence>> {
        let Some(translates) = &self.translates else {
            return hasse_witt::by_half_products(backend, &self.model, &products[0][run]);
        };
        let at = |i: usize| [0, 1, 2].map(|forest| &products[forest][i]);
        run.map(|i| translates.congruence(&self.model, at(i)))
            .collect()
    }
}
