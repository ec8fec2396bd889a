use super::arguments::{Resources, SurveyArguments};
use super::host::Host;
use super::output::{self, Ending, shell_word};
use super::slurm::{self, Job};
use satotate::{Error, Options, Result, Shard, Survey, Threads};
use std::path::{Path, PathBuf};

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
    /// Share the primes of each curve among the shards, not the curves
    #[arg(long)]
    split_primes: bool,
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

/// Further threads start only where there is memory for them, and so cannot cause a refusal.
const MOST_THREADS_PLANNED: u16 = 8;
const DROP_IF_IMPOSSIBLE: &str = "--kill-on-invalid-dep=yes";

/// The jobs for one survey.
struct Submission<'a> {
    arguments: &'a Arguments,
    survey: Survey,
    out: PathBuf,
    logs: PathBuf,
    /// As words of the shell.
    program: String,
}

/// How a task starts the command.
fn program() -> Result<String> {
    let Some(launcher) = &Host::get().launcher else {
        return word(&output::at("satotate", std::env::current_exe())?);
    };
    let words = launcher.iter().map(|part| word(Path::new(part)));
    Ok(words.collect::<Result<Vec<_>>>()?.join(" "))
}

fn word(path: &Path) -> Result<String> {
    let text = path.to_str().filter(|text| !text.contains(['\n', '\\']));
    text.map(shell_word)
        .ok_or_else(|| Error::Input(format!("Slurm cannot be given the path {}", path.display())))
}

fn absolute(path: &Path) -> Result<PathBuf> {
    output::at(path.display(), std::path::absolute(path))
}

/// `1-3,7` for 1, 2, 3 and 7.
fn ranges(numbers: &[u32]) -> String {
    let range = |run: &[u32]| {
        if let [first, .., last] = run {
            format!("{first}-{last}")
        } else {
            run[0].to_string()
        }
    };
    numbers
        .chunk_by(|a, b| a + 1 == *b)
        .map(range)
        .collect::<Vec<_>>()
        .join(",")
}

impl Arguments {
    pub fn run(self) -> Result<Ending> {
        let opened = self.survey.open()?;
        if let Some(option) = self
            .sbatch
            .iter()
            .find(|option| option.starts_with("--array") || option.starts_with("-a"))
        {
            return Err(Error::Input(format!(
                "{option}: the array is set by --shards and --at-once"
            )));
        } else if let Some(shard) = opened.shard {
            return Err(Error::Input(format!(
                "{} holds only shard {shard}",
                self.survey.path.display()
            )));
        }
        let out = absolute(self.survey.out.as_ref().unwrap_or(&opened.default_folder))?;
        opened.survey.check_folder(&out, None)?;
        let submission = Submission {
            arguments: &self,
            survey: opened.survey,
            logs: Shard::parent_folder(&out).join("logs"),
            out,
            program: program()?,
        };
        let unfinished = submission.unfinished_shards()?;
        submission.check_memory(&unfinished)?;
        let arrays = submission.arrays(&unfinished)?;
        if self.print {
            output::print(submission.script(&arrays)?)?;
        } else {
            submission.send(&arrays)?;
        }
        Ok(Ending::Success)
    }

    /// The threads of a task, as far as the options tell.
    fn threads(&self) -> u16 {
        let asked = slurm::option_value(&self.sbatch, "--cpus-per-task")
            .or(slurm::option_value(&self.sbatch, "-c"));
        asked
            .and_then(|count| count.parse().ok())
            .or(self.resources.threads)
            .unwrap_or(1)
    }

    /// The memory limit of a task, if the options tell. A task takes half of what Slurm gives it.
    fn memory(&self) -> Option<u64> {
        let size = |name: &str| slurm::bytes_of(slurm::option_value(&self.sbatch, name)?);
        let for_all_cpus = size("--mem-per-cpu").map(|each| each * u64::from(self.threads()));
        let is_exclusive = self
            .sbatch
            .iter()
            .any(|option| option.starts_with("--exclusive"));
        let given = if is_exclusive {
            size("--mem")
        } else {
            size("--mem").or(for_all_cpus)
        };
        self.resources
            .memory
            .limit_in_bytes
            .or(given.map(|bytes| bytes / 2))
    }
}

impl Submission<'_> {
    /// The shards that are not finished for this very survey, or have curves that failed.
    fn unfinished_shards(&self) -> Result<Vec<Shard>> {
        let mut shards = Vec::new();
        for number in 1..=self.arguments.shards {
            let shard = Shard::new(number, self.arguments.shards)?
                .splitting_primes(self.arguments.split_primes);
            if !self
                .survey
                .is_finished_in(&shard.folder(&self.out), Some(shard))?
            {
                shards.push(shard);
            }
        }
        Ok(shards)
    }

    /// Refuses now what a task would refuse after its wait in the queue.
    fn check_memory(&self, shards: &[Shard]) -> Result<()> {
        let Some(memory) = self.arguments.memory() else {
            return Ok(());
        };
        let mut options = Options::default();
        options.memory = Host::get().left_of(memory);
        let check = || self.survey.check_memory_of_shards(shards, &options);
        let threads = Threads::new(self.arguments.threads().min(MOST_THREADS_PLANNED).into());
        let checked = threads.within_memory(options.memory).install(check);
        if checked.is_err() && self.arguments.resources.memory.limit_in_bytes.is_none() {
            output::note("a task may use half of the memory that Slurm gives it");
        }
        checked
    }

    /// Our options, and then the user's, which override them.
    fn options(&self, suffix: &str, log: &str, own: Vec<String>) -> Vec<String> {
        let folder = self.survey.default_folder();
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        let logs = self.logs.display().to_string().replace('%', "%%");
        let mut options = vec![
            "--parsable".into(),
            format!("--job-name={name}{suffix}"),
            format!("--output={logs}/{log}"),
        ];
        options.extend(own);
        options.extend(
            self.arguments
                .sbatch
                .iter()
                .filter(|option| !slurm::is_quiet(option))
                .cloned(),
        );
        options
    }

    /// As many job arrays as Slurm's limit on an index makes necessary.
    fn arrays(&self, shards: &[Shard]) -> Result<Vec<Job>> {
        let size = if shards.is_empty() {
            1
        } else {
            slurm::highest_array_index()
        };
        let offset = |shard: &Shard| (shard.number() - 1) / size * size;
        let mut arrays = Vec::new();
        for block in shards.chunk_by(|a, b| offset(a) == offset(b)) {
            let offset = offset(&block[0]);
            let indices: Vec<u32> = block.iter().map(|shard| shard.number() - offset).collect();
            let throttle = self
                .arguments
                .at_once
                .map_or(String::new(), |most| format!("%{most}"));
            let mut own = vec![format!("--array={}{throttle}", ranges(&indices))];
            own.extend(
                self.arguments
                    .resources
                    .threads
                    .map(|threads| format!("--cpus-per-task={threads}")),
            );
            let log = if offset == 0 {
                "shard-%a.log".into()
            } else {
                format!("shard-{offset}+%a.log")
            };
            arrays.push(Job {
                options: self.options("", &log, own),
                script: self.task_script(offset)?,
            });
        }
        Ok(arrays)
    }

    fn task_script(&self, offset: u32) -> Result<String> {
        let Arguments {
            survey,
            shards: count,
            resources,
            ..
        } = self.arguments;
        let mut words = vec![
            format!(
                "exec {} run {}",
                self.program,
                word(&absolute(&survey.path)?)?
            ),
            format!("--submitted {}", self.survey.fingerprint()),
            format!("--shard \"$number/{count}\""),
            format!(
                "--out {}/\"$number\"-of-{count}",
                word(&Shard::parent_folder(&self.out))?
            ),
            // Slurm sets the first only if --cpus-per-task was given.
            "--threads \"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}\"".into(),
        ];
        words.extend(self.arguments.split_primes.then(|| "--split-primes".into()));
        words.extend(survey.bound.map(|bound| format!("--bound {bound}")));
        words.extend(
            resources
                .memory
                .limit_in_bytes
                .map(|memory| format!("--memory {memory}")),
        );
        Ok(format!(
            "#!/bin/sh\nnumber=$((SLURM_ARRAY_TASK_ID + {offset}))\n{}\n",
            words.join(" ")
        ))
    }

    fn merge_job(&self) -> Result<Job> {
        let script = format!(
            "#!/bin/sh\nexec {} merge {}/*-of-{} --submitted {} --out {}\n",
            self.program,
            word(&Shard::parent_folder(&self.out))?,
            self.arguments.shards,
            self.survey.fingerprint(),
            word(&self.out)?
        );
        Ok(Job {
            options: self.options("-merge", "merge.log", Vec::new()),
            script,
        })
    }

    /// A shell script that does what [`Self::send`] does.
    fn script(&self, arrays: &[Job]) -> Result<String> {
        let mut script = format!(
            "#!/bin/sh\nset -e\nmkdir -p {}\n{}",
            word(&self.logs)?,
            slurm::SHELL_PRELUDE
        );
        for (i, array) in arrays.iter().enumerate() {
            let waits = i > 0 && self.arguments.at_once.is_some();
            script += &array.as_shell(if waits {
                " --dependency=afterany:\"$job\""
            } else {
                ""
            });
            script += if i == 0 {
                "arrays=$job\n"
            } else {
                "arrays=$arrays:$job\n"
            };
        }
        let wait = format!(" --dependency=afterok:\"$arrays\" {DROP_IF_IMPOSSIBLE}");
        Ok(script
            + &self
                .merge_job()?
                .as_shell(if arrays.is_empty() { "" } else { &wait }))
    }

    fn send(&self, arrays: &[Job]) -> Result<()> {
        let merge = self.merge_job()?;
        output::at(self.logs.display(), std::fs::create_dir_all(&self.logs))?;
        let mut numbers: Vec<String> = Vec::new();
        let mut same_cluster = Vec::new();
        for array in arrays {
            let mut further = same_cluster.clone();
            // The limit on running tasks is for one array, so the arrays take turns.
            if let (Some(previous), Some(_)) = (numbers.last(), self.arguments.at_once) {
                further.push(format!("--dependency=afterany:{previous}"));
            }
            let accepted = array.submit(&further)?;
            if let Some(cluster) = accepted.cluster {
                same_cluster = vec![format!("--clusters={cluster}")];
            }
            numbers.push(accepted.number);
        }
        let mut further = same_cluster;
        if !numbers.is_empty() {
            further.extend([
                format!("--dependency=afterok:{}", numbers.join(":")),
                DROP_IF_IMPOSSIBLE.into(),
            ]);
        }
        // The merge is sent before anything is printed, since printing may fail.
        let merged = merge.submit(&further);
        let mut lines: String = numbers
            .iter()
            .map(|number| format!("shards: job {number}\n"))
            .collect();
        if numbers.is_empty() {
            lines += "all shards are finished\n";
        }
        output::print(lines)?;
        output::print(format_args!("merge: job {}\n", merged?.number))?;
        output::note(format_args!(
            "Logs go to {}, and the results to {}.",
            self.logs.display(),
            self.out.display()
        ));
        Ok(())
    }
}
