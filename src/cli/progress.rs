//! The progress bar. It is drawn only on a terminal.

use super::output;
use crate::survey::Observer;
use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use std::fmt::Write;
use std::time::Duration;

/// Steps of the bar to one unit of work.
const STEPS: f64 = 1e6;

pub struct Progress(ProgressBar);

impl Progress {
    /// `counted` says whether to show the number of units, as for the curves of a survey.
    pub fn new(counted: bool) -> Self {
        let units = move |state: &ProgressState, out: &mut dyn Write| {
            let [done, all] = [state.pos(), state.len().unwrap_or(0)].map(|steps| (steps as f64 / STEPS + 1e-3) as u64);
            if counted { write!(out, "{done}/{all} curves") } else { write!(out, "{:.0}%", 100.0 * state.fraction()) }
                .ok();
        };
        let style = ProgressStyle::with_template("{wide_bar} {units}, {elapsed} so far, about {eta} left");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).with_key("units", units);
        Self(ProgressBar::no_length().with_style(style))
    }

    /// Runs `write` with the bar out of the way.
    pub fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        self.0.suspend(write)
    }
}

impl Observer for Progress {
    fn begin(&self, units: u64) {
        self.0.set_length(units * STEPS as u64);
        self.0.reset();
        if !self.0.is_hidden() {
            self.0.enable_steady_tick(Duration::from_millis(250));
        }
    }

    fn advance(&self, units: f64) {
        self.0.inc((units * STEPS).round() as u64);
    }

    fn note(&self, message: &str) {
        self.aside(|| output::note(message));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
