//! Talking to Slurm, directly or through a shell script that does the same.

use super::output::{self, shell_word};
use satotate::{Error, Result};
use std::io::Write;
use std::process::{Command, Stdio};

/// Slurm's default for `MaxArraySize`. Every index of an array is below it.
const DEFAULT_ARRAY_SIZE: u32 = 1001;

/// A batch script, and the options that go with it.
pub struct Job {
    pub options: Vec<String>,
    pub script: String,
}

/// A job that `sbatch` has taken.
#[derive(Debug, PartialEq)]
pub struct Accepted {
    pub number: String,
    /// Given only where there are several. Later jobs must go to the same one.
    pub cluster: Option<String>,
}

impl Accepted {
    /// Finds `123` or `123;cluster` on the last line that has it, after any banner of the site.
    fn find_in(answer: &str) -> Option<Self> {
        answer.lines().rev().find_map(|line| {
            // A wrapper may drop --parsable.
            let line = line
                .trim()
                .trim_start_matches("Submitted batch job ")
                .replace(" on cluster ", ";");
            let (number, cluster) = match line.split_once(';') {
                Some((number, cluster)) => (number, Some(cluster.to_owned())),
                None => (line.as_str(), None),
            };
            number.parse::<u64>().is_ok().then(|| Self {
                number: number.into(),
                cluster,
            })
        })
    }
}

/// The same as [`Accepted::find_in`], in the shell. It sets `job`, and adds the cluster to `cluster`.
pub const SHELL_PRELUDE: &str = r#"cluster=
accepted() {
    job=$(printf '%s\n' "$1" | sed 's/^Submitted batch job //; s/ on cluster /;/' | grep -E '^[0-9]+(;.*)?$' | tail -n 1)
    if [ -z "$job" ]; then
        echo "sbatch took a job, but gave no number: $1" >&2
        exit 1
    fi
    case $job in *';'*) cluster=--clusters=${job#*;} ;; esac
    job=${job%%;*}
    echo "job $job"
}
"#;

impl Job {
    /// Submits the job with some further options, which override its own.
    pub fn submit(&self, further: &[String]) -> Result<Accepted> {
        let mut command = Command::new("sbatch");
        command
            .args(&self.options)
            .args(further)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.spawn().map_err(|error| {
            Error::Failure(format!(
                "cannot run sbatch: {error}. Without Slurm, use `run --shard`"
            ))
        })?;
        if let Some(mut stdin) = child.stdin.take() {
            // If sbatch refuses its options it reads nothing, and its own message says why.
            stdin.write_all(self.script.as_bytes()).ok();
        }
        let finished = output::at("sbatch", child.wait_with_output())?;
        let answer = String::from_utf8_lossy(&finished.stdout);
        if finished.status.success()
            && let Some(accepted) = Accepted::find_in(&answer)
        {
            return Ok(accepted);
        }
        answer.lines().for_each(output::note);
        Err(Error::Failure(if finished.status.success() {
            "sbatch reported no error but gave no job number, so nothing can wait for the job. \
             Look for it with squeue, and when it has ended give this command again"
                .into()
        } else {
            format!("sbatch did not take the job ({})", finished.status)
        }))
    }

    /// Shell commands that submit it, after [`SHELL_PRELUDE`]. `further` is shell text.
    pub fn as_shell(&self, further: &str) -> String {
        let options: Vec<String> = self
            .options
            .iter()
            .map(|option| shell_word(option))
            .collect();
        let submit = format!(
            "sbatch {}{further} ${{cluster:+\"$cluster\"}}",
            options.join(" ")
        );
        format!(
            "answer=$({submit} <<'END'\n{}END\n)\naccepted \"$answer\"\n",
            self.script
        )
    }
}

/// The highest index that an array may have here.
pub fn highest_array_index() -> u32 {
    let answer = Command::new("scontrol")
        .args(["show", "config"])
        .stderr(Stdio::null())
        .output();
    let config = answer
        .map(|answer| String::from_utf8_lossy(&answer.stdout).into_owned())
        .unwrap_or_default();
    let size_in = |line: &str| {
        line.strip_prefix("MaxArraySize")?
            .trim_start_matches([' ', '='])
            .trim()
            .parse()
            .ok()
    };
    let size = config
        .lines()
        .find_map(size_in)
        .filter(|&size: &u32| size > 1);
    size.unwrap_or(DEFAULT_ARRAY_SIZE) - 1
}

/// Whether an option would keep `sbatch` from printing the number of the job.
pub fn is_quiet(option: &str) -> bool {
    option == "-Q" || option.len() >= "--qu".len() && "--quiet".starts_with(option)
}

/// The value of the last `--name=value` or `--name value` among some options.
pub fn option_value<'a>(options: &'a [String], name: &str) -> Option<&'a str> {
    options
        .iter()
        .enumerate()
        .rev()
        .find_map(|(i, option)| match option.strip_prefix(name)? {
            "" => options.get(i + 1).map(String::as_str),
            rest => rest.strip_prefix('='),
        })
}

/// A size as `--mem` takes it: megabytes, unless it ends in K, M, G or T. None for 0, which means all.
pub fn bytes_of(size: &str) -> Option<u64> {
    let size = size.to_ascii_uppercase();
    let digits = size.trim_end_matches(char::is_alphabetic);
    let shift = match size[digits.len()..].trim_end_matches('B') {
        "K" => 10,
        "" | "M" => 20,
        "G" => 30,
        "T" => 40,
        _ => return None,
    };
    digits
        .parse::<u64>()
        .ok()?
        .checked_mul(1 << shift)
        .filter(|&bytes| bytes > 0)
}
