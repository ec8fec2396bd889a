//! Runs that are stopped, and runs that meet.

use crate::support::{Desk, mixed_desk};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

fn start(desk: &Desk, words: &str) -> Child {
    desk.command(words).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

const LONG: &str = "bound = 150000\n[[curve]]\nname = 'long'\nequation = 'y^2 = x^7 - x + 1'\n";

/// Starts the long curve, and waits until it has a checkpoint.
fn start_long(desk: &Desk) -> Child {
    let mut child = start(desk, "run s.toml --out r --checkpoint 0 --memory 100M --threads 1");
    let is_checkpoint = |entry: std::fs::DirEntry| entry.path().extension().is_some_and(|end| end == "checkpoint");
    while !std::fs::read_dir(desk.path("r/.satotate/work")).is_ok_and(|entries| entries.flatten().any(is_checkpoint)) {
        assert!(child.try_wait().unwrap().is_none(), "the run ended with no checkpoint");
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

#[test]
fn a_run_killed_at_twenty_moments_ends_with_the_same_tables() {
    let desk = mixed_desk();
    desk.write("s.toml", desk.read("s.toml").replace("bound = 2000", "bound = 30000"));
    let started = Instant::now();
    desk.ok("run s.toml --out whole --checkpoint 0");
    let (length, mut rng, mut interrupted) = (started.elapsed(), fastrand::Rng::with_seed(30), 0);
    for moment in 0..20 {
        let words = format!("run s.toml --out r{moment} --checkpoint 0");
        // Half are killed twice, the second time while they recover.
        for _ in 0..=moment % 2 {
            let child = start(&desk, &words);
            std::thread::sleep(length.mul_f64(rng.f64()));
            kill(child);
        }
        interrupted += usize::from(!desk.ok(&words).err.contains("up to date"));
        assert_eq!(desk.tables(&format!("r{moment}")), desk.tables("whole"), "moment {moment}");
    }
    assert!(interrupted > 0);
}

#[test]
fn a_long_curve_resumes_from_its_checkpoint_and_survives_a_torn_journal() {
    let desk = Desk::with(LONG);
    desk.ok("run s.toml --out whole");
    for torn in [false, true] {
        kill(start_long(&desk));
        desk.fails("show r", 1, &["has not finished"]);
        if torn {
            let journal = std::fs::read(desk.path("r/.satotate/work/journal-1")).unwrap();
            desk.write("r/.satotate/work/journal-1", &journal[..100]);
        }
        assert_eq!(desk.ok("run s.toml --out r").err.contains("carries on from"), !torn);
        assert_eq!(desk.tables("r"), desk.tables("whole"));
        std::fs::remove_dir_all(desk.path("r")).unwrap();
    }
}

#[test]
fn a_second_run_on_a_folder_is_refused() {
    let desk = Desk::with(&LONG.replace("150000", "400000"));
    let first = start_long(&desk);
    let second = desk.run("run s.toml --out r");
    kill(first);
    assert!(second.status == 1 && second.err.contains("another run is using r"), "{}", second.err);
}

#[test]
fn a_run_that_cannot_write_says_so_and_carries_on_later() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out whole");
    // A limit on the size of files fails writes as a full disk does.
    let limited = "trap '' XFSZ; ulimit -f 40; exec \"$0\" run s.toml --out r";
    let output = Command::new("sh")
        .args(["-c", limited, env!("CARGO_BIN_EXE_satotate")])
        .current_dir(desk.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("journal"));
    assert!(desk.ok("run s.toml --out r").err.contains("done already"));
    assert_eq!(desk.tables("r"), desk.tables("whole"));
}
