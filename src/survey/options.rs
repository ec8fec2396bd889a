//! Choices for a run.

use crate::lpoly::Options;
use crate::store::Shard;
use std::time::Duration;

/// Choices for a run. Only the shard affects the tables.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The memory limit here is for the whole run.
    pub compute: Options,
    /// The share of the survey to run. None for all of it.
    pub shard: Option<Shard>,
    /// The least time between two checkpoints of one curve.
    pub checkpoint_interval: Duration,
}

impl Default for RunOptions {
    fn default() -> Self {
        Self {
            compute: Options::default(),
            shard: None,
            checkpoint_interval: Duration::from_secs(30),
        }
    }
}
