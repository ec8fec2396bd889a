//! Running the library and the command from tests.

use satotate::{Curve, Method, Options, Record, Results};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

pub const SPHERE: &str = "X^2 + Y^2 + Z^2";

pub type Row = (u32, [i64; 3]);

/// The least bound at which a forest is used.
const FOREST_BOUND: u64 = (1 << 13) + 1;

/// The L-polynomials and the bad primes. Small ones are computed twice, with a forest and without.
pub fn compute(curve: &Curve, primes: Range<u64>, options: &Options) -> (Vec<Row>, Vec<u32>) {
    let found = compute_once(curve, primes.clone(), options);
    if primes.end < FOREST_BOUND && options.method == Method::Half {
        let (mut rows, mut bad) = compute_once(curve, primes.start..FOREST_BOUND, options);
        rows.retain(|&(p, _)| u64::from(p) < primes.end);
        bad.retain(|&p| u64::from(p) < primes.end);
        assert_eq!((rows, bad), found, "{curve}");
    }
    found
}

fn compute_once(curve: &Curve, primes: Range<u64>, options: &Options) -> (Vec<Row>, Vec<u32>) {
    let mut rows = Vec::new();
    let mut bad = Vec::new();
    for batch in curve.l_polynomials(primes, options).unwrap() {
        let batch = batch.unwrap_or_else(|error| panic!("{curve}: {error}"));
        rows.extend(batch.polynomials.iter().map(|l| (l.p(), l.coefficients())));
        bad.extend(batch.bad_primes);
    }
    (rows, bad)
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The command under test. `SATOTATE_PROGRAM` names another, such as an earlier release.
pub fn program() -> String {
    std::env::var("SATOTATE_PROGRAM").unwrap_or_else(|_| env!("CARGO_BIN_EXE_satotate").into())
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

/// The library that `tests/fixtures/shim.c` describes, built on first use.
fn shim() -> &'static Path {
    static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
        let dir = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let built = dir.join(format!("shim-{}.so", std::process::id()));
        let mut compiler = Command::new("cc");
        compiler
            .args(["-shared", "-fPIC", "-Wall", "-Werror", "-o"])
            .arg(&built)
            .arg(fixture("shim.c"))
            .arg("-ldl");
        assert!(compiler.status().unwrap().success());
        fs::rename(&built, dir.join("shim.so")).unwrap();
        dir.join("shim.so")
    });
    &LIBRARY
}

pub fn finished(command: &mut Command) -> Output {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Output {
        status: output
            .status
            .code()
            .unwrap_or_else(|| panic!("{}: {err}", output.status)),
        out,
        err,
    }
}

/// Waits until something is true, which must be before the child ends.
#[track_caller]
pub fn wait_until(child: &mut Child, mut is_true: impl FnMut() -> bool) {
    while !is_true() {
        assert!(child.try_wait().unwrap().is_none(), "it ended too soon");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}

pub fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Output {
    #[track_caller]
    pub fn says(&self, part: &str) -> &Self {
        assert!(self.err.contains(part), "{part:?} is not in: {}", self.err);
        self
    }

    /// Requires that a run found every L-polynomial in store.
    #[track_caller]
    pub fn computed_nothing(&self) -> &Self {
        let was_all_there = self.err.contains("computing 0\n") || self.err.contains("up to date");
        if was_all_there {
            self
        } else {
            self.says("computed 0 more")
        }
    }

    /// The number that stands before these words on standard error, or 0.
    pub fn number_before(&self, words: &str) -> u64 {
        let before = self
            .err
            .split_once(words)
            .and_then(|(before, _)| before.split_whitespace().last());
        before.map_or(0, |number| number.parse().unwrap())
    }
}

/// A temporary working folder.
pub struct Desk(tempfile::TempDir);

impl Desk {
    /// With `s.toml` holding this survey.
    pub fn with(survey: &str) -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("s.toml", survey);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The words are separated by spaces, or by `|` if there is one.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(program());
        command
            .args(words.split(if words.contains('|') { '|' } else { ' ' }))
            .current_dir(self.0.path());
        command
    }

    pub fn run(&self, words: &str) -> Output {
        finished(&mut self.command(words))
    }

    pub fn start(&self, words: &str) -> Child {
        self.command(words)
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap()
    }

    /// Runs a command with one of the variables of `tests/fixtures/shim.c`.
    pub fn run_with_shim(&self, variable: &str, value: &str, words: &str) -> Output {
        finished(
            self.command(words)
                .env("LD_PRELOAD", shim())
                .env(variable, value),
        )
    }

    /// Runs a command that must succeed, and measures its largest resident size in bytes.
    #[track_caller]
    pub fn peak_memory(&self, words: &str) -> (Output, u64) {
        let (output, bytes) = self.peak_memory_of_any_ending(words);
        assert_eq!(output.status, 0, "{words}: {}", output.err);
        (output, bytes)
    }

    pub fn peak_memory_of_any_ending(&self, words: &str) -> (Output, u64) {
        let output = self.run_with_shim("SHIM_PEAK", "1", words);
        let kilobytes = output
            .err
            .rsplit_once("VmHWM:")
            .unwrap()
            .1
            .split_whitespace()
            .next()
            .unwrap();
        let bytes = kilobytes.parse::<u64>().unwrap() << 10;
        (output, bytes)
    }

    /// Runs a shell script in which `$0` is the command, and `bin` comes first on the path.
    pub fn shell(&self, script: &str) -> Output {
        let path = format!(
            "{}:{}",
            self.path("bin").display(),
            std::env::var("PATH").unwrap()
        );
        finished(
            Command::new("sh")
                .args(["-c", script, &program()])
                .env("PATH", path)
                .current_dir(self.path("")),
        )
    }

    /// Puts a script in `bin`.
    pub fn install(&self, name: &str, script: &str) {
        self.write("bin/source", format!("#!/bin/sh\n{script}"));
        // Another process writes it, since a file that this one had open while forking could not be run.
        assert_eq!(
            self.shell(&format!("cp bin/source bin/{name} && chmod +x bin/{name}"))
                .status,
            0
        );
    }

    /// Copies a fixture, or all that is in one, into a folder.
    pub fn copy_fixture(&self, name: &str, to: &str) {
        let script = format!(
            "mkdir -p {to} && cp -R '{}' {to} && chmod -R u+w .",
            fixture(name).display()
        );
        assert_eq!(self.shell(&script).status, 0);
    }

    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{old} is not in {name}");
        self.write(name, text.replace(old, new));
    }

    /// The names in a folder. None if there is no such folder.
    pub fn names_in(&self, dir: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(dir)).into_iter().flatten().flatten();
        entries
            .map(|entry| entry.file_name().to_string_lossy().into_owned())
            .collect()
    }

    pub fn has_checkpoint(&self, dir: &str) -> bool {
        self.names_in(&format!("{dir}/.satotate/work"))
            .iter()
            .any(|name| name.ends_with(".checkpoint"))
    }

    /// The journal of the run in a folder, once there is one.
    pub fn journal(&self, dir: &str) -> Option<String> {
        let work = format!("{dir}/.satotate/work");
        let name = self
            .names_in(&work)
            .into_iter()
            .find(|name| name.starts_with("journal"))?;
        Some(format!("{work}/{name}"))
    }

    pub fn journal_size(&self, dir: &str) -> u64 {
        let metadata = self
            .journal(dir)
            .and_then(|journal| fs::metadata(self.path(&journal)).ok());
        metadata.map_or(0, |metadata| metadata.len())
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn ok(&self, words: &str) -> Output {
        let output = self.run(words);
        assert_eq!(output.status, 0, "{words}: {}", output.err);
        output
    }

    /// Runs a command that must fail with this status, and say all of these things.
    #[track_caller]
    pub fn fails(&self, words: &str, status: i32, says: &[&str]) -> Output {
        let output = self.run(words);
        assert_eq!(output.status, status, "{words}: {}", output.err);
        assert!(
            says.iter().all(|part| output.err.contains(part)),
            "{says:?} not in: {}",
            output.err
        );
        output
    }

    pub fn records(&self, dir: &str) -> Vec<Record> {
        Results::open(&self.path(dir))
            .unwrap()
            .records()
            .unwrap()
            .map(Result::unwrap)
            .collect()
    }

    /// The digest of each table in a results folder.
    pub fn tables(&self, dir: &str) -> BTreeMap<String, String> {
        let list = |dir: &Path| {
            fs::read_dir(dir)
                .unwrap()
                .map(|entry| entry.unwrap().path())
        };
        let files = list(&self.path(dir)).chain(list(&self.path(dir).join("lpolys")));
        let tables = files.filter(|path| {
            path.extension()
                .is_some_and(|extension| extension == "parquet")
        });
        tables
            .map(|path| {
                (
                    path.file_name().unwrap().to_string_lossy().into(),
                    sha256(fs::read(&path).unwrap()),
                )
            })
            .collect()
    }
}

/// A survey with some of everything, and its list.
pub fn mixed_desk() -> Desk {
    let desk = Desk::with(
        r#"
name = "mixed"
bound = 1500

[[curve]]
name = "fermat"
f = "X^4 + Y^4 + Z^4"
g = "X^2 + Y^2 + Z^2"

[[family]]
name = "diagonal"
f = "a*X^4 + b*Y^4 + Z^4"
g = "X^2 + Y^2 + c*Z^2"
parameters = { a = "-1..1", b = [2, "1/2"], c = [0, 3] }

[[list]]
name = "table"
path = "curves.txt"

[[curve]]
name = "fermat over Q(i)"
f = "X^4 + Y^4 + Z^4"
g = "X^2 + Y^2 + Z^2"
field = "x^2 + 1"
bound = 2000
"#,
    );
    desk.write(
        "curves.txt",
        "# three forms\n1:1:[x^7+x^2+x,x^4+1]\n\n[X^2+Y^2+Z^2,X^3*Y-X*Y^3]\ny^2 = x^7 - x + 1\ny^2 = x^7\n",
    );
    desk
}
