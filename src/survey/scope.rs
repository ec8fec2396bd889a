//! Which members of a survey are the candidates of a folder.

use super::definition::Entry;
use crate::store::Shard;
use std::collections::HashMap;

pub(super) struct Scope {
    /// None for the whole survey.
    pub shard: Option<Shard>,
    /// By the name of a sieved entry: the numbers within it of the survivors in this shard, increasing.
    survivors: HashMap<String, Vec<u64>>,
}

impl Scope {
    /// No member of a sieved entry is a candidate yet.
    pub fn before_sieve(shard: Option<Shard>) -> Self {
        Self {
            shard,
            survivors: HashMap::new(),
        }
    }

    /// Whether the folder holds a range of the primes of every curve, and so has rows for none.
    pub fn has_no_rows(&self) -> bool {
        self.shard.is_some_and(Shard::splits_primes)
    }

    pub fn set_survivors(&mut self, entry: &Entry, survivors: Vec<u64>) {
        self.survivors.insert(entry.name.clone(), survivors);
    }

    pub fn survivors(&self, entry: &Entry) -> &[u64] {
        self.survivors.get(&entry.name).map_or(&[], Vec::as_slice)
    }
}
