//! Running the command, and reading what `--timings` says.

use std::collections::HashMap;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const PROGRAM: &str = env!("CARGO_BIN_EXE_satotate");

fn start(program: &str, arguments: &[&str]) -> Child {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .arg("--timings")
        .stdout(Stdio::null())
        .stderr(Stdio::piped());
    command.spawn().expect("satotate starts")
}

fn signal(child: &Child, name: &str) {
    let status = Command::new("sh")
        .args(["-c", &format!("kill -{name} {}", child.id())])
        .status();
    assert!(
        status.is_ok_and(|status| status.success()),
        "cannot send {name}"
    );
}

pub struct Timings(HashMap<String, String>);

impl Timings {
    pub fn of(arguments: &[&str]) -> Self {
        Self::read(start(PROGRAM, arguments))
    }

    /// A long run, paused every few seconds for something else, so that both meet the same drift of
    /// the machine. Its total leaves out the pauses, but its stages do not.
    pub fn in_turns(arguments: &[&str], mut meanwhile: impl FnMut()) -> Self {
        const TURN: Duration = Duration::from_secs(15);
        let mut child = start(PROGRAM, arguments);
        let mut running = Duration::ZERO;
        let mut turn = Instant::now();
        while child.try_wait().expect("satotate runs").is_none() {
            std::thread::sleep(TURN / 100);
            if turn.elapsed() > TURN {
                signal(&child, "STOP");
                running += turn.elapsed();
                meanwhile();
                signal(&child, "CONT");
                turn = Instant::now();
            }
        }
        let mut timings = Self::read(child);
        timings.0.insert(
            "total".into(),
            (running + turn.elapsed()).as_secs_f64().to_string(),
        );
        timings
    }

    fn read(child: Child) -> Self {
        let output = child.wait_with_output().expect("satotate runs");
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{messages}");
        let line = messages
            .lines()
            .find_map(|line| line.strip_prefix("timings:"))
            .expect("a line of timings");
        Self(
            line.split_whitespace()
                .filter_map(|pair| pair.split_once('='))
                .map(|(key, value)| (key.into(), value.into()))
                .collect(),
        )
    }

    /// The fastest of several, since other work on the machine only ever adds time.
    pub fn best(tries: usize, run: impl FnMut() -> Self) -> Self {
        std::iter::repeat_with(run)
            .take(tries)
            .min_by(|a, b| a.total().total_cmp(&b.total()))
            .expect("a try")
    }

    pub fn get(&self, key: &str) -> f64 {
        self.0
            .get(key)
            .and_then(|value| value.parse().ok())
            .unwrap_or(f64::NAN)
    }

    pub fn total(&self) -> f64 {
        self.get("total")
    }

    pub fn gigabytes(&self) -> f64 {
        self.get("peak_memory") / 1e9
    }

    pub fn backend(&self) -> &str {
        &self.0["backend"]
    }
}

/// A survey file in a temporary folder.
pub struct Bench(tempfile::TempDir);

impl Bench {
    pub fn new(survey: &str) -> Self {
        let bench = Self(tempfile::tempdir().expect("a temporary folder"));
        std::fs::write(bench.path("s.toml"), survey).expect("room for a survey");
        bench
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    /// On one thread, with the build that `SATOTATE_BASELINE` names, or else with this one.
    pub fn run_baseline(&self) -> Timings {
        std::fs::remove_dir_all(self.path("out")).ok();
        let program = std::env::var("SATOTATE_BASELINE").unwrap_or(PROGRAM.into());
        let arguments = [
            "run",
            &self.path("s.toml"),
            "--out",
            &self.path("out"),
            "--threads",
            "1",
        ];
        Timings::read(start(&program, &arguments))
    }

    /// Runs the survey from nothing, on one thread unless the flags say otherwise.
    pub fn run(&self, flags: &[&str]) -> Timings {
        std::fs::remove_dir_all(self.path("out")).ok();
        let threads: &[&str] = if flags.contains(&"--threads") {
            &[]
        } else {
            &["--threads", "1"]
        };
        Timings::of(
            &[
                &["run", &self.path("s.toml"), "--out", &self.path("out")],
                threads,
                flags,
            ]
            .concat(),
        )
    }
}
