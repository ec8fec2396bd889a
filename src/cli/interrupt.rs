//! Last words and tidying when the user or a scheduler stops the program.

use super::output;
use satotate::remove_partial_files;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use std::io::IsTerminal;
use std::path::PathBuf;

/// On a signal to stop: removes half-written files from `dir`, prints the message, and then
/// dies of the signal as usual. Nothing has to be saved, since the journal is written as work ends.
pub fn on_stop(dir: PathBuf, message: String) {
    let heeded = [SIGINT, SIGTERM, SIGHUP]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = Signals::new(heeded) else {
        return;
    };
    std::thread::spawn(move || {
        let Some(signal) = signals.forever().next() else {
            return;
        };
        remove_partial_files(&dir);
        if std::io::stderr().is_terminal() {
            // The progress bar is on the present line.
            output::note("");
        }
        output::note(message);
        signal_hook::low_level::emulate_default_handler(signal).ok();
    });
}

/// Whether the program was started with the signal ignored, as by `nohup`.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (signal - 1) & 1 == 1)
}
