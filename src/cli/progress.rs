//! The progress bar. It is drawn only on a terminal.

use super::output;
use indicatif::{HumanDuration, ProgressBar, ProgressState, ProgressStyle};
use satotate::{Observer, Timings};
use std::fmt::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Steps of the bar to one unit of work.
const STEPS: f64 = 1e6;
/// No estimate is made from a smaller share of the effort, unless it has taken this long.
const LEAST_SHARE: f64 = 0.01;
const LONG_ENOUGH: Duration = Duration::from_secs(20);

/// The time that is left, from the mean pace since the start.
///
/// A long curve reports only after each tree. The pace of the last few seconds would swing with that.
#[derive(Default)]
struct Pace {
    expected: f64,
    spent: f64,
    /// When effort was last reported.
    measured_at: Duration,
}

impl Pace {
    /// None while there is nothing to go by, or the estimate has been overtaken.
    fn time_left(&self, now: Duration) -> Option<Duration> {
        if self.spent < LEAST_SHARE * self.expected && self.measured_at < LONG_ENOUGH {
            return None;
        }
        let total = self.measured_at.as_secs_f64() * self.expected / self.spent;
        Duration::try_from_secs_f64(total - now.as_secs_f64()).ok()
    }
}

pub struct Progress {
    bar: ProgressBar,
    pace: Arc<Mutex<Pace>>,
    timings: Mutex<Timings>,
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Progress {
    /// It shows nothing until work begins.
    pub fn new() -> Self {
        let pace = Arc::new(Mutex::new(Pace::default()));
        let shared = pace.clone();
        let write_position = move |state: &ProgressState, out: &mut dyn Write| {
            let units = |steps: u64| (steps as f64 / STEPS + 1e-3) as u64;
            match units(state.len().unwrap_or(0)) {
                0 | 1 => write!(out, "{:.0}%", 100.0 * state.fraction()).ok(),
                all => write!(out, "{}/{all} curves", units(state.pos())).ok(),
            };
        };
        let write_left = move |state: &ProgressState, out: &mut dyn Write| {
            if let Some(left) = locked(&shared).time_left(state.elapsed()) {
                write!(
                    out,
                    ", about {:#} left",
                    HumanDuration(left.max(Duration::from_secs(1)))
                )
                .ok();
            }
        };
        let style = ProgressStyle::with_template("{wide_bar} {position}, {elapsed} so far{left}")
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .with_key("position", write_position)
            .with_key("left", write_left);
        Self {
            bar: ProgressBar::no_length().with_style(style),
            pace,
            timings: Mutex::default(),
        }
    }

    /// Starts the bar for the work of one curve.
    pub fn begin_one(&self) {
        self.begin(1);
        self.expect_effort(1.0);
    }

    /// Takes the bar off the terminal.
    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    pub fn timings(&self) -> Timings {
        *locked(&self.timings)
    }

    /// Says that this share of the work of one curve is done.
    pub fn reach(&self, share: f64) {
        let step = share - locked(&self.pace).spent;
        self.advance(step);
        self.spend_effort(step);
    }

    /// Runs `write` with the bar out of the way.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }
}

impl Observer for Progress {
    fn begin(&self, units: u64) {
        self.bar.set_length(units * STEPS as u64);
        self.bar.reset();
        *locked(&self.pace) = Pace::default();
        if !self.bar.is_hidden() {
            self.bar.enable_steady_tick(Duration::from_millis(250));
        }
    }

    fn advance(&self, units: f64) {
        let steps = (units.abs() * STEPS).round() as u64;
        if units < 0.0 {
            self.bar.dec(steps)
        } else {
            self.bar.inc(steps)
        }
    }

    fn expect_effort(&self, effort: f64) {
        locked(&self.pace).expected += effort;
    }

    fn spend_effort(&self, effort: f64) {
        let now = self.bar.elapsed();
        let mut pace = locked(&self.pace);
        pace.spent += effort;
        pace.measured_at = now;
    }

    fn add_timings(&self, timings: Timings) {
        *locked(&self.timings) += timings;
    }

    fn note(&self, message: &str) {
        self.aside(|| output::note(message));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_no_estimate_before_the_first_tree_and_it_counts_down_between_trees() {
        let seconds = Duration::from_secs;
        let mut pace = Pace {
            expected: 100.0,
            ..Pace::default()
        };
        assert_eq!(pace.time_left(seconds(9)), None);
        pace.spent = 25.0;
        pace.measured_at = seconds(10);
        assert_eq!(pace.time_left(seconds(10)), Some(seconds(30)));
        assert_eq!(pace.time_left(seconds(19)), Some(seconds(21)));
        assert_eq!(pace.time_left(seconds(41)), None);
    }
}
