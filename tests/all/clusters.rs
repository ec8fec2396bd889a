//! Shards and the scripts for Slurm. `scripts/slurm-trial` tries them on the real thing.

use crate::support::mixed_desk;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

#[test]
fn shards_merge_into_the_tables_of_one_run_and_wrong_sets_are_refused() {
    let desk = mixed_desk();
    desk.ok("run s.toml --out whole");
    (1..=3).for_each(|i| drop(desk.ok(&format!("run s.toml --shard {i}/3 --out s{i}"))));
    desk.ok("merge s3 s1 s2 --out merged");
    assert_eq!(desk.tables("merged"), desk.tables("whole"));
    assert_eq!(desk.read("merged/manifest.toml"), desk.read("whole/manifest.toml"));
    desk.ok("verify s2");

    desk.ok("run s.toml --shard 3/3 --bound 99 --out lower");
    desk.ok("run s.toml --shard 30/30");
    desk.fails("merge s1 s3 --out m", 2, &["missing: 2/3"]);
    desk.fails("merge s1 s2 s2 s3 --out m", 2, &["repeats shard 2/3"]);
    desk.fails("merge s1 s2 lower --out m", 2, &["lower is a foreign shard"]);
    desk.fails("merge s1 s2 results/mixed.shards/30-of-30 --out m", 2, &["foreign"]);
    desk.fails("merge s1 whole --out m", 2, &["not a shard"]);
    desk.fails("merge s1 s2 s3 --out s1", 2, &["holds shard 1/3"]);
    assert!(!desk.path("m").exists());
}

#[test]
fn the_printed_script_runs_the_unfinished_shards_and_merges() {
    let (desk, out) = (mixed_desk(), "it's $HOME `x`");
    desk.ok("run s.toml --out whole");
    desk.ok(&format!("run|s.toml|--shard|2/3|--out|{out}.shards/2-of-3"));
    let script = desk.ok(&format!("submit|s.toml|--shards|3|--out|{out}|--print|--|--comment=a b")).out;
    assert!(script.contains("--array=1,3 '--comment=a b'") && script.contains("--dependency=afterok:"), "{script}");

    // A stand-in that runs each job at once.
    let sbatch = "#!/bin/sh\njob=$(cat)\nfor task in $(printf '%s\\n' \"$@\" --array=0 | sed -n 's/^--array=//p' | head -n 1 | tr , ' '); do\n\
                  SLURM_ARRAY_TASK_ID=$task sh -c \"$job\" >&2 || exit 1\ndone\necho 7\n";
    desk.write("bin/sbatch", sbatch);
    std::fs::set_permissions(desk.path("bin/sbatch"), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh").args(["-c", &script]).env("PATH", path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(desk.tables(out), desk.tables("whole"));
}
