//! Shards and the scripts for Slurm. `scripts/slurm-trial` tries them on the real thing.

use crate::support::{Desk, Output, mixed_desk};

/// Stands in for `sbatch`. It writes its options to `calls`, and runs each task at once. It runs no
/// merge after a task has failed. `before-task` may get in the way.
const SBATCH: &str = r#"
echo "$*" >>calls
job=$(cat)
tasks=0
for option in "$@"; do
    case $option in
    --array=*) tasks=$(echo "${option#*=}" | sed 's/%.*//' | tr , '\n' | while IFS=- read -r a b; do seq "$a" "${b:-$a}"; done) ;;
    --dependency=afterok*) [ -e failed ] && tasks= ;;
    --clusters=*,*) suffix=";${option##*,}" ;;
    --quiet | -Q) quiet=1 ;;
    esac
done
[ -e before-task ] && . ./before-task
for task in $tasks; do
    SLURM_ARRAY_TASK_ID=$task sh -c "$job" >>log 2>&1 || touch failed
done
echo "Welcome! Maintenance is on day 12"
[ -n "$quiet" ] || echo "$(wc -l <calls)$suffix"
"#;

const FAMILY: &str = "name = 'm'\nbound = 400\n[[family]]\nname = 'm'\nequation = 'y^2 = x^7 + a*x + 1'\nparameters = { a = '1..12' }";

fn cluster(desk: Desk) -> Desk {
    desk.install("sbatch", SBATCH);
    desk.install("scontrol", "exit 1");
    desk
}

#[track_caller]
fn submit(desk: &Desk, flags: &str) -> Output {
    let output = desk.shell(&format!(
        "rm -f calls log failed; \"$0\" submit s.toml {flags}"
    ));
    assert_eq!(output.status, 0, "{}", output.err);
    output
}

#[test]
fn shards_merge_into_the_tables_of_one_run_and_wrong_sets_are_refused() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out whole");
    (1..=3).for_each(|i| drop(desk.ok(&format!("run s.toml --shard {i}/3 --out s{i}"))));
    desk.ok("merge s3 s1 s2 --out merged");
    assert_eq!(desk.tables("merged"), desk.tables("whole"));
    assert_eq!(
        desk.read("merged/manifest.toml"),
        desk.read("whole/manifest.toml")
    );
    desk.ok("verify s2");

    desk.ok("run s.toml --shard 3/3 --bound 99 --out lower");
    desk.ok("run s.toml --shard 30/30");
    desk.fails("merge s1 s3 --out m", 2, &["missing: 2/3"]);
    desk.fails("merge s1 s2 s2 s3 --out m", 2, &["repeats shard 2/3"]);
    desk.fails(
        "merge s1 s2 lower --out m",
        2,
        &["lower is a foreign shard"],
    );
    desk.fails(
        "merge s1 s2 results/mixed.shards/30-of-30 --out m",
        2,
        &["foreign"],
    );
    desk.fails("merge s1 whole --out m", 2, &["not a shard"]);
    desk.fails("merge s1 s2 s3 --out s1", 2, &["holds shard 1/3"]);
    assert!(!desk.path("m").exists());
}

#[test]
fn the_printed_script_runs_the_unfinished_shards_and_merges() {
    let desk = cluster(mixed_desk());
    let out = "it's $HOME `x`";
    desk.ok("run s.toml --out whole");
    desk.ok(&format!("run|s.toml|--shard|2/3|--out|{out}.shards/2-of-3"));
    let script = desk
        .ok(&format!(
            "submit|s.toml|--shards|3|--out|{out}|--print|--|--comment=a b"
        ))
        .out;
    assert!(
        script.contains("--array=1,3 '--comment=a b'") && script.contains("--dependency=afterok:"),
        "{script}"
    );

    desk.write("script", script);
    assert_eq!(desk.shell("sh script").status, 0);
    assert_eq!(desk.tables(out), desk.tables("whole"));
}

#[test]
fn after_an_edit_the_shards_take_each_others_results_and_those_of_the_whole() {
    let desk = cluster(Desk::with(FAMILY));
    let computed = || -> u64 {
        let log = desk.read("log");
        let counts = log
            .lines()
            .filter_map(|line| line.split_once("; computing "));
        assert_eq!(log.matches("done already").count(), 4, "{log}");
        counts.map(|(_, count)| count.parse::<u64>().unwrap()).sum()
    };
    desk.ok("run s.toml");
    submit(&desk, "--shards 3");
    assert_eq!(computed(), 0);

    desk.write("results/m/manifest.toml", "");
    std::fs::remove_dir_all(desk.path("results/m.shards")).unwrap();
    submit(&desk, "--shards 3");
    assert_eq!(computed(), 0);

    std::fs::remove_dir_all(desk.path("results/m")).unwrap();
    desk.edit("s.toml", "1..12", "0..12");
    submit(&desk, "--shards 3");
    assert_eq!(computed(), 1);
    desk.ok("run s.toml --out whole");
    assert_eq!(desk.tables("results/m"), desk.tables("whole"));
}

#[test]
fn a_task_that_fails_says_so_and_old_results_are_not_published_as_new() {
    let desk = cluster(Desk::with(FAMILY));
    submit(&desk, "--shards 2 --out r");
    std::fs::remove_dir_all(desk.path("r")).unwrap();
    // A limit on the size of files fails writes as a full disk does.
    desk.write("before-task", "trap '' XFSZ; ulimit -f 8");
    submit(&desk, "--shards 2 --out r --bound 900");
    assert!(desk.path("failed").exists() && !desk.path("r").exists());

    // Even a merge that is run in spite of that refuses.
    desk.write("before-task", "case $* in *--array*) tasks= ;; esac");
    submit(&desk, "--shards 2 --out r --bound 900");
    assert!(
        desk.read("log").contains("than the one that was submitted") && !desk.path("r").exists()
    );

    desk.write("before-task", "echo '# edited' >>s.toml");
    submit(&desk, "--shards 2 --out r --bound 900");
    assert!(
        desk.read("log").contains("changed since it was submitted") && !desk.path("r").exists()
    );
}

#[test]
fn a_failed_expectation_fails_the_merge_and_not_the_task() {
    let desk = cluster(Desk::with(&format!("{FAMILY}\nexpect = 'U(3)'")));
    submit(&desk, "--shards 2 --out r");
    assert_eq!(desk.records("r").len(), 12);
    assert!(desk.path("failed").exists());
}

#[test]
fn the_merge_follows_the_array_through_banners_silence_and_several_clusters() {
    let desk = cluster(Desk::with(FAMILY));
    let last_call = || desk.read("calls").lines().last().unwrap().to_owned();
    let flags = "--shards 2 -- --quiet --clusters=a,b";
    assert_eq!(
        submit(&desk, &format!("--out r {flags}")).out,
        "shards: job 1\nmerge: job 2\n"
    );
    assert!(
        last_call().contains("--clusters=b --dependency=afterok:1 "),
        "{}",
        last_call()
    );
    submit(
        &desk,
        &format!("--out s --print {flags} >script && sh script"),
    );
    assert!(
        last_call().contains("--dependency=afterok:1 ") && last_call().ends_with("--clusters=b"),
        "{}",
        last_call()
    );
    assert_eq!(desk.tables("r"), desk.tables("s"));
}

#[test]
fn arrays_keep_within_the_limit_on_an_index() {
    let desk = cluster(Desk::with(FAMILY));
    let script = submit(&desk, "--shards 2100 --print").out;
    assert_eq!(
        [
            script.matches("--array=1-1000 ").count(),
            script.matches("--array=1-100 ").count()
        ],
        [2, 1]
    );

    desk.install("scontrol", "echo 'MaxArraySize            = 3'");
    submit(&desk, "--shards 5 --at-once 2 --out r");
    assert!(
        desk.read("calls").contains("afterany:2") && desk.read("calls").contains("afterok:1:2:3")
    );
    desk.ok("run s.toml --out whole");
    assert_eq!(desk.tables("r"), desk.tables("whole"));
}

#[test]
fn a_task_takes_the_cores_of_an_exclusive_node() {
    let desk = cluster(Desk::with(FAMILY));
    // The task's command is echoed in place of being run.
    desk.write(
        "before-task",
        "export SLURM_CPUS_ON_NODE=48; job=$(echo \"$job\" | sed 's/^[^ ]* *[^ ]* run /echo /')",
    );
    submit(&desk, "--shards 1 -- --exclusive");
    assert!(
        desk.read("log").contains("--threads 48"),
        "{}",
        desk.read("log")
    );
}

#[test]
fn too_little_memory_is_refused_before_anything_is_queued() {
    let desk = cluster(Desk::with(FAMILY));
    for flags in [
        "--memory 40M",
        "-- --mem=80M",
        "--threads 2 -- --mem-per-cpu 40",
    ] {
        let output = desk.shell(&format!(
            "\"$0\" submit s.toml --shards 2 --bound 2^26 {flags}"
        ));
        assert_eq!(output.says("needs about").status, 2);
        assert!(!desk.path("calls").exists());
    }
}
