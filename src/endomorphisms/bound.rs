//! The algebras that the primes so far leave possible. See "A bound on the endomorphisms" in
//! docs/identification.md.

use super::algebra::{ALGEBRAS, Algebra, Letters};
use super::centre::Centre;
use super::dealing::{Centres, allowed_centres, covers, insert, intersection};
use super::frobenius::{SimpleFactor, simple_factors};
use crate::lpoly::LPolynomial;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Every prime is examined until so many that are not supersingular have ruled out nothing. If the true
/// algebra were smaller, at least one in six would have. Passing over a prime is always sound.
const PATIENCE: u64 = 16;
/// After that the gaps between examined primes are this fraction of the primes so far.
const PRIMES_PER_GAP: u64 = 4;

/// What is proved about the endomorphism algebra over Q̄.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Endomorphisms {
    /// The letters of the identity components that no prime has ruled out, such as `ACE`.
    pub open_components: String,
    /// The largest algebra that is still possible, such as `Q(sqrt(-1)) x M_2(Q)`.
    pub algebra: String,
    /// The primes whose L-polynomials rule out the rest.
    pub primes: Vec<u32>,
    /// The automorphisms that show the algebra to be no smaller, where the group is proved by them.
    pub automorphisms: Vec<String>,
}

impl Endomorphisms {
    /// Where these primes prove that there are none but the integers.
    pub(crate) fn none(primes: Vec<u32>) -> Self {
        Self {
            open_components: "A".into(),
            algebra: "Q".into(),
            primes,
            automorphisms: Vec::new(),
        }
    }
}

/// An algebra that is still possible, and each choice of centres that is.
#[derive(Clone)]
struct OpenAlgebra {
    algebra: &'static Algebra,
    choices: Vec<Centres>,
}

#[derive(Clone)]
pub struct UpperBound {
    /// In the order of [`ALGEBRAS`].
    open: Vec<OpenAlgebra>,
    /// The primes that ruled something out, or named a centre.
    primes: Vec<u32>,
    /// The primes that were offered, and the count at which the next is examined.
    count: u64,
    next_examined: u64,
    /// The informative primes since the last of `primes`.
    uneventful: u64,
}

impl Default for UpperBound {
    fn default() -> Self {
        let anything = |algebra: &'static Algebra| OpenAlgebra {
            algebra,
            choices: vec![vec![None; algebra.blocks.len()]],
        };
        Self {
            open: ALGEBRAS.iter().map(anything).collect(),
            primes: Vec::new(),
            count: 0,
            next_examined: 0,
            uneventful: 0,
        }
    }
}

impl UpperBound {
    /// It follows only the algebras with these letters.
    pub fn within(letters: Letters) -> Self {
        let mut bound = Self::default();
        bound
            .open
            .retain(|open| letters.contains(open.algebra.letter));
        bound
    }

    /// Takes the next prime, which may be passed over, and says whether the bound has changed.
    /// A prime that is not trusted does not count towards [`PATIENCE`].
    pub fn offer(&mut self, polynomial: &LPolynomial, is_trusted: bool) -> bool {
        self.count += 1;
        if self.count < self.next_examined {
            return false;
        }
        let Some(factors) = simple_factors(polynomial) else {
            return false;
        };
        let has_changed = self.narrow(polynomial.p(), &factors);
        if has_changed {
            self.uneventful = 0;
        } else if is_trusted {
            self.uneventful += 1;
        }
        if self.uneventful >= PATIENCE {
            self.next_examined = self.count + self.count / PRIMES_PER_GAP;
        }
        has_changed
    }

    /// Takes any prime, and says whether the bound has changed.
    pub fn examine(&mut self, polynomial: &LPolynomial) -> bool {
        simple_factors(polynomial).is_some_and(|factors| self.narrow(polynomial.p(), &factors))
    }

    /// Keeps what the factors at p allow.
    fn narrow(&mut self, p: u32, factors: &[SimpleFactor]) -> bool {
        let mut has_changed = false;
        for open in &mut self.open {
            let allowed = allowed_centres(open.algebra, factors);
            let mut choices = Vec::new();
            for old in std::mem::take(&mut open.choices) {
                if allowed.iter().any(|new| covers(new, &old)) {
                    insert(&mut choices, old);
                    continue;
                }
                has_changed = true;
                for both in allowed.iter().filter_map(|new| intersection(&old, new)) {
                    insert(&mut choices, both);
                }
            }
            open.choices = choices;
        }
        self.open.retain(|open| !open.choices.is_empty());
        if has_changed {
            self.primes
                .insert(self.primes.partition_point(|&q| q < p), p);
        }
        has_changed
    }

    /// Whether it is proved that there are no endomorphisms but the integers.
    pub fn is_generic(&self) -> bool {
        self.open.len() == 1
    }

    pub fn letters(&self) -> Letters {
        self.open.iter().map(|open| open.algebra.letter).collect()
    }

    pub fn summary(&self) -> Endomorphisms {
        let largest = self.open.iter().max_by_key(|open| open.algebra.dimension());
        let largest = largest.expect("no prime rules out the algebra Q");
        Endomorphisms {
            open_components: self.letters().to_string(),
            algebra: largest.to_text(),
            primes: self.primes.clone(),
            automorphisms: Vec::new(),
        }
    }
}

impl OpenAlgebra {
    /// A centre is named if all choices agree on it, once equal blocks have been put in order.
    fn to_text(&self) -> String {
        let blocks = self.algebra.blocks;
        let equal_blocks = blocks
            .iter()
            .take_while(|block| **block == blocks[0])
            .count();
        let mut choices = self.choices.clone();
        for centres in &mut choices {
            let size = |centre: &Option<Arc<Centre>>| centre.as_ref().map(|field| field.size());
            centres[..equal_blocks].sort_by_cached_key(|centre| (centre.is_none(), size(centre)));
        }

        let mut factors = Vec::new();
        for (i, block) in blocks.iter().enumerate() {
            let is_agreed = |field: &&Arc<Centre>| {
                let is_same = |other: &Arc<Centre>| !other.differs_from(field);
                choices
                    .iter()
                    .all(|centres| centres[i].as_ref().is_some_and(is_same))
            };
            let centre = choices[0][i].as_ref().filter(is_agreed);
            factors.push(block.to_text(centre.map(|field| field.to_string())));
        }
        factors.join(" x ")
    }
}
