//! Runs that are stopped, and runs that meet.

use crate::support::{Desk, kill, mixed_desk, wait_until};
use std::process::Child;

const LONG: &str = "bound = 150000\n[[curve]]\nname = 'long'\nequation = 'y^2 = x^7 - x + 1'\n";
/// Forty short curves, and then one that is never finished at this bound.
const SHORT_THEN_LONG: &str = "
[[family]]
name = 'short'
equation = 'y^2 = x^7 + a*x + 1'
parameters = { a = '1..40' }
bound = 2000
[[family]]
name = 'long'
equation = 'y^2 = x^7 + a*x + 2'
parameters = { a = [1] }
bound = 200000";

/// Starts a run with a long curve, and waits until that has a checkpoint.
fn start_long(desk: &Desk, flags: &str) -> Child {
    let mut child = desk.start(&format!(
        "run s.toml --out r --checkpoint 0 --memory 100M --threads 1{flags}"
    ));
    wait_until(&mut child, || desk.has_checkpoint("r"));
    child
}

#[test]
fn a_run_killed_at_twenty_moments_keeps_its_work_and_ends_with_the_same_tables() {
    const CANDIDATES: u64 = 60;
    /// Each of those takes more of the journal than this.
    const LEAST_BYTES: u64 = 3000;
    let desk = Desk::with(
        "bound = 2000\n[[family]]\nname = 'm'\nequation = 'y^2 = x^7 + a*x + 1'\nparameters = { a = '1..60' }",
    );
    desk.ok("run s.toml --out whole");
    let mut resumed_midway = 0;
    for moment in 0..20 {
        let dir = format!("r{moment}");
        let words = format!("run s.toml --out {dir} --checkpoint 0");
        // The moments are set by the work that is done. Half are killed twice.
        for more in 1..=1 + moment % 2 {
            let mut child = desk.start(&words);
            while desk.journal_size(&dir) < (3 * moment + 5 * more) * LEAST_BYTES
                && child.try_wait().unwrap().is_none()
            {
                std::thread::yield_now();
            }
            kill(child);
        }
        let output = desk.ok(&words);
        let done = output.number_before(" of 60 candidates are done");
        assert!(
            done > moment || output.err.contains("up to date"),
            "moment {moment}: {}",
            output.err
        );
        resumed_midway += u64::from((1..CANDIDATES).contains(&done));
        assert_eq!(desk.tables(&dir), desk.tables("whole"), "moment {moment}");
    }
    assert!(
        resumed_midway >= 10,
        "only {resumed_midway} kills came in the middle of the work"
    );
}

#[test]
fn a_long_curve_resumes_from_its_checkpoint_and_survives_a_torn_journal() {
    for survey in [LONG.to_owned(), format!("keep_lpolys = false\n{LONG}")] {
        let desk = Desk::with(&survey);
        desk.ok("run s.toml --out whole");
        for is_torn in [false, true] {
            kill(start_long(&desk, ""));
            if is_torn {
                let journal = desk.journal("r").unwrap();
                desk.write(
                    &journal,
                    &std::fs::read(desk.path(&journal)).unwrap()[..100],
                );
            }
            let said = desk.ok("run s.toml --out r").err;
            assert_eq!(said.contains("carries on from"), !is_torn);
            assert!(
                !said.contains("damaged") && !said.contains("set aside"),
                "{said}"
            );
            assert_eq!(desk.tables("r"), desk.tables("whole"));
            std::fs::remove_dir_all(desk.path("r")).unwrap();
        }
    }
}

#[test]
fn a_stopped_extension_outlives_a_run_at_the_old_bound() {
    let desk = Desk::with(&LONG.replace("150000", "1000"));
    desk.ok("run s.toml --out r");
    let before = desk.tables("r");
    kill(start_long(&desk, " --bound 150000"));
    desk.ok("show r").says("has not finished");
    desk.ok("run s.toml --out r")
        .says("up to date")
        .says("set aside")
        .says("1 checkpoint");
    assert_eq!(desk.tables("r"), before);
    desk.ok("run s.toml --out r --bound 150000")
        .says("carries on from");
    desk.ok("verify r");
}

#[test]
fn pruning_leaves_a_stopped_run_its_work_even_after_an_edit() {
    let desk = Desk::with(SHORT_THEN_LONG);
    kill(start_long(&desk, ""));
    desk.edit("s.toml", "1..40", "0..40");
    let mut second = desk.start("run s.toml --out r --threads 1");
    wait_until(&mut second, || {
        desk.read("r/manifest.toml").contains("0..40")
    });
    kill(second);
    desk.ok("prune r").says("left in place");
    assert!(desk.ok("show r").number_before(" of 42 candidates") >= 40);
}

#[test]
fn a_run_in_progress_has_a_report_and_plots() {
    let desk = Desk::with(SHORT_THEN_LONG);
    let running = start_long(&desk, "");
    let report = desk.run("report r");
    kill(running);
    report.says("has not finished");
    assert!(desk.read("r/report.html").contains("id=\"unfinished\">41<"));
    desk.ok("plot r short:a=1");
    desk.ok("run s.toml --out r");
    desk.ok("verify r --sample 2 --below 1000");
}

#[test]
fn a_changed_byte_in_the_journal_costs_only_its_own_result() {
    let desk = Desk::with(SHORT_THEN_LONG);
    kill(start_long(&desk, ""));
    let journal = desk.journal("r").unwrap();
    let mut bytes = std::fs::read(desk.path(&journal)).unwrap();
    bytes[10_000] ^= 1;
    desk.write(&journal, bytes);
    desk.ok("run s.toml --out r")
        .says("is damaged")
        .says("39 of 41 candidates are done")
        .says("carries on from");
    desk.ok("verify r");
}

#[test]
fn a_failed_read_stops_the_run_with_everything_in_place() {
    let desk = Desk::with(SHORT_THEN_LONG);
    kill(start_long(&desk, ""));
    let journal = || std::fs::read(desk.path(&desk.journal("r").unwrap())).unwrap();
    let before = journal();
    assert_eq!(
        desk.run_with_shim("SHIM_READ", "journal", "run s.toml --out r")
            .says("Input/output error")
            .status,
        1
    );
    assert!(journal() == before);
    desk.ok("run s.toml --out r")
        .says("40 of 41 candidates are done");

    let tables = desk.tables("r");
    let output = desk.run_with_shim("SHIM_READ", "part-00000", "run s.toml --out r --bound 100");
    assert_eq!(output.says("Input/output error").status, 1);
    assert_eq!(desk.tables("r"), tables);
}

#[test]
fn a_run_in_progress_can_be_shown_but_not_joined_and_says_how_to_go_on() {
    let desk = Desk::with(&SHORT_THEN_LONG.replace("200000", "600000"));
    let first = start_long(&desk, "");
    let second = desk.run("run s.toml --out r");
    let pruning = desk.run("prune r");
    let shown = desk.run("show r --sort name");
    desk.shell(&format!("kill -TERM {}", first.id()));
    let last_words = String::from_utf8(first.wait_with_output().unwrap().stderr).unwrap();

    assert_eq!(second.says("another run is using r").status, 1);
    assert_eq!(
        shown.says("has not finished: 40 of 41").out.lines().count(),
        41
    );
    assert_eq!(pruning.says("another run is using r").status, 1);
    assert!(
        last_words.contains("are saved in r. To go on: ")
            && last_words.contains("run s.toml --out r"),
        "{last_words}"
    );
}

#[test]
fn a_file_system_with_no_locks_does_not_stop_a_run() {
    let desk = mixed_desk();
    for error in ["37", "524", "38"] {
        assert_eq!(
            desk.run_with_shim("SHIM_FLOCK", error, &format!("run s.toml --out r{error}"))
                .says("no locks")
                .status,
            0
        );
    }
    assert_eq!(
        desk.run_with_shim("SHIM_FLOCK", "5", "run s.toml --out r")
            .says("Input/output error")
            .status,
        1
    );
}

#[test]
fn a_run_that_cannot_write_says_so_and_carries_on_later() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out whole");
    // A limit on the size of files fails writes as a full disk does.
    assert_eq!(
        desk.shell("trap '' XFSZ; ulimit -f 40; exec \"$0\" run s.toml --out r")
            .says("journal")
            .status,
        1
    );
    desk.ok("run s.toml --out r").says("done already");
    assert_eq!(desk.tables("r"), desk.tables("whole"));
}
