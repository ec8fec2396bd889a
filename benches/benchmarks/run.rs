//! Running the command, and reading what `--timings` says.

use std::collections::HashMap;
use std::process::{Child, Command, Stdio};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_satotate");

/// The build that `SATOTATE_BASELINE` names, or else this one.
pub fn baseline() -> String {
    std::env::var("SATOTATE_BASELINE").unwrap_or(PROGRAM.into())
}

/// The processor time of all children that have ended. Linux counts it in hundredths of a second.
fn seconds_of_children() -> f64 {
    let status = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let after_name = status.rsplit(')').next().unwrap_or_default();
    let user_and_system = after_name.split_whitespace().skip(13).take(2);
    user_and_system
        .filter_map(|ticks| ticks.parse::<f64>().ok())
        .sum::<f64>()
        / 100.0
}

fn start(program: &str, arguments: &[&str]) -> Child {
    let mut command = Command::new(program);
    command
        .args(arguments)
        .arg("--timings")
        .stdout(Stdio::null())
        .stderr(Stdio::piped());
    command.spawn().expect("satotate starts")
}

/// How often each of several runs in turns is made.
pub const ROUNDS: usize = 3;

/// For each case, its run with the median time. The cases take turns, so that drift is shared.
pub fn in_turns<Case: Copy, const N: usize>(
    cases: [Case; N],
    run: impl Fn(Case) -> Timings,
) -> [Timings; N] {
    let mut runs: [Vec<Timings>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..ROUNDS {
        for (runs, case) in runs.iter_mut().zip(cases) {
            runs.push(run(case));
        }
    }
    runs.map(|mut runs| {
        runs.sort_by(|a, b| a.total().total_cmp(&b.total()));
        runs.swap_remove(ROUNDS / 2)
    })
}

pub struct Timings(HashMap<String, String>);

impl Timings {
    pub fn of(arguments: &[&str]) -> Self {
        Self::of_program(PROGRAM, arguments)
    }

    pub fn of_program(program: &str, arguments: &[&str]) -> Self {
        let before = seconds_of_children();
        let mut timings = Self::read(start(program, arguments));
        timings.0.insert(
            "processor".into(),
            (seconds_of_children() - before).to_string(),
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

    pub fn processor(&self) -> f64 {
        self.get("processor")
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
        let arguments = [
            "run",
            &self.path("s.toml"),
            "--out",
            &self.path("out"),
            "--threads",
            "1",
        ];
        Timings::of_program(&baseline(), &arguments)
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
