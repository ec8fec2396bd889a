use super::arguments::{Resources, SurveyArguments, shard_folder};
use super::output::{self, shell_word};
use crate::error::{AtPath, Error, Result};
use crate::store::{Folder, Results, Shard};
use crate::survey::Survey;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Send a survey to Slurm: a job array of shards, and a merge that waits for them
///
/// Shards that are finished are left out, so the same command resubmits what was cancelled.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satotate submit family.toml --shards 64 --threads 4 -- --time=12:00:00 --mem=16G
  satotate submit family.toml --shards 64 --print")]
pub struct Arguments {
    #[command(flatten)]
    survey: SurveyArguments,
    /// The number of shards
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    shards: u32,
    /// Run at most this many shards at a time
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..))]
    at_once: Option<u32>,
    #[command(flatten)]
    resources: Resources,
    /// Print a shell script that would submit the jobs, and submit nothing
    #[arg(long, alias = "dry-run")]
    print: bool,
    /// Options for sbatch, for both jobs
    #[arg(last = true, value_name = "SBATCH OPTIONS")]
    sbatch: Vec<String>,
}

/// A batch script, and the options that go with it.
struct Job {
    options: Vec<String>,
    script: String,
}

fn word(path: &Path) -> Result<String> {
    let text = path.to_str().filter(|text| !text.contains(['\n', '\\']));
    text.map(shell_word).ok_or_else(|| Error::input(format!("Slurm cannot be given the path {}", path.display())))
}

/// `1-3,7` for 1, 2, 3 and 7.
fn ranges(numbers: &[u32]) -> String {
    let range = |run: &[u32]| if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(",")
}

impl Job {
    /// Submits the job, and returns its number.
    fn submit(&self, after: Option<&str>) -> Result<String> {
        let mut command = Command::new("sbatch");
        command
            .args(&self.options)
            .args(after.map(dependency).into_iter().flatten())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command
            .spawn()
            .map_err(|error| Error::failure(format!("cannot run sbatch: {error}. Without Slurm, use `run --shard`")))?;
        // If sbatch refuses its options it reads nothing, and its own message says why.
        child.stdin.take().map(|mut stdin| stdin.write_all(self.script.as_bytes()));
        let finished = child.wait_with_output().at(Path::new("sbatch"))?;
        let answer = String::from_utf8_lossy(&finished.stdout);
        let number =
            answer.trim().split(';').next().filter(|number| finished.status.success() && number.parse::<u64>().is_ok());
        number
            .map(String::from)
            .ok_or_else(|| Error::failure(format!("sbatch did not take the job ({})", finished.status)))
    }

    /// A shell command that submits it. `extra` is shell text.
    fn as_shell(&self, extra: &str) -> String {
        let options: Vec<_> = self.options.iter().map(|option| shell_word(option)).collect();
        format!("sbatch {}{extra} <<'END'\n{}END\n", options.join(" "), self.script)
    }
}

fn dependency(array: &str) -> [String; 2] {
    [format!("--dependency=afterok:{array}"), "--kill-on-invalid-dep=yes".into()]
}

impl Arguments {
    /// The shards that are not finished for this very survey, or have curves that failed.
    fn unfinished(&self, survey: &Survey, out: &Path) -> Result<Vec<u32>> {
        let mut numbers = Vec::new();
        for number in 1..=self.shards {
            let dir = shard_folder(out, number, self.shards);
            let current = Folder::check(&dir, survey.name(), Some(Shard::new(number, self.shards)?))?
                .is_some_and(|found| found.survey == *survey.source());
            let finished = current
                && Results::open(&dir).and_then(|results| results.has_failures()).is_ok_and(|failures| !failures);
            numbers.extend((!finished).then_some(number));
        }
        Ok(numbers)
    }

    fn jobs(&self, survey: &Survey, out: &Path, logs: &Path) -> Result<(Option<Job>, Job)> {
        let program = word(&std::env::current_exe().at(Path::new("satotate"))?)?;
        let (count, name) =
            (self.shards, survey.default_folder().file_name().unwrap_or_default().to_string_lossy().into_owned());
        let shards = word(shard_folder(out, 0, count).parent().unwrap_or(out))?;
        // The user's options come after ours and override them.
        let options = |job: &str, log: &str, own: Vec<String>| {
            let output = format!("--output={}/{log}", logs.display().to_string().replace('%', "%%"));
            ["--parsable".into(), format!("--job-name={name}{job}"), output]
                .into_iter()
                .chain(own)
                .chain(self.sbatch.clone())
                .collect()
        };

        let flags = [
            self.survey.bound.map(|bound| format!(" --bound {bound}")),
            self.resources.memory.map(|memory| format!(" --memory {memory}")),
        ];
        let (file, flags) = (word(&absolute(&self.survey.path)?)?, flags.map(Option::unwrap_or_default).concat());
        let script = format!(
            "#!/bin/sh\nshard={shards}/\"$SLURM_ARRAY_TASK_ID\"-of-{count}\n\
             {program} run {file} --shard \"$SLURM_ARRAY_TASK_ID/{count}\" --out \"$shard\" --threads \"${{SLURM_CPUS_PER_TASK:-1}}\"{flags}\n\
             status=$?\n\
             # A failed expectation gives status 1, but the shard is whole and the merge should go on.\n\
             [ \"$status\" -eq 1 ] && grep -qx 'complete = true' \"$shard/manifest.toml\" && exit 0\nexit \"$status\"\n"
        );
        let unfinished = self.unfinished(survey, out)?;
        let array =
            format!("--array={}{}", ranges(&unfinished), self.at_once.map_or(String::new(), |most| format!("%{most}")));
        let own = [array]
            .into_iter()
            .chain(self.resources.threads.map(|threads| format!("--cpus-per-task={threads}")))
            .collect();
        let array = (!unfinished.is_empty()).then(|| Job { options: options("", "shard-%a.log", own), script });
        let script = format!("#!/bin/sh\nexec {program} merge {shards}/*-of-{count} --out {}\n", word(out)?);
        Ok((array, Job { options: options("-merge", "merge.log", Vec::new()), script }))
    }

    pub fn run(self) -> super::Outcome {
        let survey = self.survey.open()?;
        if let Some(option) =
            self.sbatch.iter().find(|option| option.starts_with("--array") || option.starts_with("-a"))
        {
            return Err(Error::input(format!("{option}: the array is set by --shards and --at-once")));
        }
        let out = absolute(&self.survey.out.clone().unwrap_or_else(|| survey.default_folder()))?;
        Folder::check(&out, survey.name(), None)?;
        let logs = shard_folder(&out, 0, self.shards).with_file_name("logs");
        let (array, merge) = self.jobs(&survey, &out, &logs)?;
        if self.print {
            let wait =
                array.as_ref().map_or(String::new(), |_| format!(" {}", dependency("\"${array%%;*}\"").join(" ")));
            let array = array.map_or(String::new(), |array| format!("array=$({})\n", array.as_shell("")));
            return output::print(format_args!(
                "#!/bin/sh\nset -e\nmkdir -p {}\n{array}{}",
                word(&logs)?,
                merge.as_shell(&wait)
            ));
        }
        std::fs::create_dir_all(&logs).at(&logs)?;
        let array = array.map(|array| array.submit(None)).transpose()?;
        output::print(
            array.as_ref().map_or("all shards are finished\n".into(), |number| format!("shards: job {number}\n")),
        )?;
        output::print(format_args!("merge: job {}\n", merge.submit(array.as_deref())?))?;
        output::note(format_args!("Logs go to {}, and the results to {}.", logs.display(), out.display()));
        Ok(true)
    }
}

fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(path).at(path)
}
