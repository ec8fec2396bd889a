//! Running the library and the command from tests.

use satotate::{Curve, Options, Record, Results};
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

pub const SPHERE: &str = "X^2 + Y^2 + Z^2";

pub type Row = (u32, [i64; 3]);

/// The L-polynomials and the bad primes.
pub fn compute(curve: &Curve, primes: Range<u64>, options: &Options) -> (Vec<Row>, Vec<u32>) {
    let (mut rows, mut bad) = (Vec::new(), Vec::new());
    for batch in curve.l_polynomials(primes, options).unwrap() {
        let batch = batch.unwrap_or_else(|error| panic!("{curve}: {error}"));
        rows.extend(batch.polynomials.iter().map(|l| (l.p(), l.coefficients())));
        bad.extend(batch.bad_primes);
    }
    (rows, bad)
}

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

pub struct Output {
    pub status: i32,
    pub out: String,
    pub err: String,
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
        let mut command = Command::new(env!("CARGO_BIN_EXE_satotate"));
        command.args(words.split(if words.contains('|') { '|' } else { ' ' })).current_dir(self.0.path());
        command
    }

    pub fn run(&self, words: &str) -> Output {
        let output = self.command(words).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Output { status: output.status.code().unwrap(), out, err }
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
    pub fn fails(&self, words: &str, status: i32, says: &[&str]) {
        let output = self.run(words);
        assert_eq!(output.status, status, "{words}: {}", output.err);
        assert!(says.iter().all(|part| output.err.contains(part)), "{says:?} not in: {}", output.err);
    }

    pub fn records(&self, dir: &str) -> Vec<Record> {
        Results::open(&self.path(dir)).unwrap().records().unwrap().map(Result::unwrap).collect()
    }

    /// The digest of each table in a results folder.
    pub fn tables(&self, dir: &str) -> BTreeMap<String, String> {
        let list = |dir: &Path| fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path());
        let files = list(&self.path(dir)).chain(list(&self.path(dir).join("lpolys")));
        let tables = files.filter(|path| path.extension().is_some_and(|extension| extension == "parquet"));
        tables
            .map(|path| (path.file_name().unwrap().to_string_lossy().into(), sha256(fs::read(&path).unwrap())))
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
