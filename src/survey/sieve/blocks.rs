//! The members of a sieved entry, in consecutive blocks. A block is what is saved, and what is dealt to a shard.

use crate::store::{Key, Shard};
use std::ops::Range;

// Stored blocks depend on these two, so they must not change.
/// With 10^13 members a block then takes about a minute, and the journal's index 2 MB.
const MOST_BLOCKS: u64 = 1 << 15;
/// Small enough that a short list is shared among threads and shards.
const LEAST_SIZE: u64 = 1 << 6;

#[derive(Clone, Copy)]
pub struct Blocks {
    /// That of the sieve.
    key: Key,
    members: u64,
    size: u64,
}

impl Blocks {
    pub fn new(key: Key, members: u64) -> Self {
        Self {
            key,
            members,
            size: members.div_ceil(MOST_BLOCKS).max(LEAST_SIZE),
        }
    }

    /// The numbers of the blocks of a shard, or of all.
    pub fn in_shard(self, shard: Option<Shard>) -> impl Iterator<Item = u64> + Clone + Send {
        let first = shard.map_or(0, |shard| shard.number() - 1);
        let step = shard.map_or(1, Shard::count);
        let has_no_rows = shard.is_some_and(Shard::splits_primes);
        let count = if has_no_rows {
            0
        } else {
            self.members.div_ceil(self.size)
        };
        (u64::from(first)..count).step_by(step as usize)
    }

    /// The numbers of its members, within the entry.
    pub fn members(self, block: u64) -> Range<u64> {
        block * self.size..self.members.min((block + 1) * self.size)
    }

    pub fn count_members(self, blocks: impl Iterator<Item = u64>) -> u64 {
        blocks
            .map(|block| self.members(block))
            .map(|range| range.end - range.start)
            .sum()
    }

    /// Those of some increasing numbers that are in a block.
    pub fn select(self, block: u64, numbers: &[u64]) -> &[u64] {
        let Range { start, end } = self.members(block);
        &numbers[numbers.partition_point(|&n| n < start)..numbers.partition_point(|&n| n < end)]
    }

    /// Its key in a journal.
    pub fn key(self, block: u64) -> Key {
        Key::of([&self.key.0[..], &block.to_le_bytes()].concat())
    }
}
