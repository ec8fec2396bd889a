//! Little memory costs only time, and one curve can be shared among shards.

use crate::support::{Desk, kill, sha256, wait_until};

const FERMAT: &str = "[X^2 + Y^2 + Z^2, X^4 + Y^4 + Z^4]";

fn long_curve(bound: &str) -> String {
    format!("bound = '{bound}'\n[[curve]]\nname = 'c'\nequation = 'y^2 = x^7 - x + 1'\n")
}

/// Runs the shards of `s.toml` that have these numbers, of three.
fn run_shares(desk: &Desk, numbers: &[u32]) {
    for number in numbers {
        desk.ok(&format!("run s.toml --shard {number}/3 --split-primes"));
    }
}

const MERGE: &str =
    "merge results/s.shards/1-of-3 results/s.shards/2-of-3 results/s.shards/3-of-3 --out results/s";

#[test]
fn many_passes_give_the_digest_of_pari_within_the_limit() {
    const LIMIT: u64 = 22_000_000;
    let words =
        format!("lpolys|--equation|{FERMAT}|--from|256|--bound|2^16|--threads|2|--memory|{LIMIT}");
    let (output, peak) = Desk::with("").peak_memory(&words);
    assert!(output.number_before(" passes") >= 2, "{}", output.err);
    assert!(peak <= LIMIT, "{peak}");
    let digest = sha256(output.out.strip_prefix("p,a1,a2,a3\n").unwrap());
    assert!(
        include_str!("../fixtures/digests.csv").contains(&format!("fermat,65536,6488,{digest}"))
    );
}

#[test]
fn a_run_in_passes_resumes_with_the_same_memory_or_any_other() {
    let desk = Desk::with(&long_curve("2^18"));
    desk.ok("run s.toml --out whole");
    for (dir, memory) in [("same", "52M"), ("more", "1G"), ("less", "49M")] {
        let mut child = desk.start(&format!(
            "run s.toml --out {dir} --checkpoint 0 --memory 52M --threads 1"
        ));
        // Into a later pass.
        wait_until(&mut child, || {
            desk.journal_size(dir) > 100_000 && desk.has_checkpoint(dir)
        });
        kill(child);
        let output = desk.ok(&format!(
            "run s.toml --out {dir} --memory {memory} --threads 1"
        ));
        output.says("started from stored");
        if dir != "less" {
            output.says("carries on from");
        }
        assert_eq!(desk.tables(dir), desk.tables("whole"));
    }
}

#[test]
fn shares_of_the_primes_merge_into_the_tables_of_one_run() {
    let extras = "[[curve]]\nname = 'low'\nequation = 'x^7 - x + 1'\nbound = 9000\nfield = 'x^2 + 1'\n\
        [[family]]\nname = 'f'\nequation = 'x^8 + a*x^4 + b*x + 1'\nparameters = { a = '1..3', b = [0, 1] }\n\
        [[family]]\nname = 'g'\nequation = 'x^7 + a*x^3 + x'\nparameters = { a = '0..9' }\nseek = 'N'";
    for settings in [
        "",
        "screen = true\nstages = [100, 300]",
        "keep_lpolys = false",
    ] {
        let desk = Desk::with(&format!("{settings}\n{}{extras}", long_curve("20000")));
        run_shares(&desk, &[3, 1, 2]);
        let merged = desk.ok(MERGE);
        assert!(
            settings.contains("stages") || merged.err.contains("computed 0 more"),
            "{}",
            merged.err
        );
        desk.ok("run s.toml --out whole");
        assert_eq!(desk.tables("results/s"), desk.tables("whole"), "{settings}");
        assert_eq!(
            desk.read("results/s/manifest.toml"),
            desk.read("whole/manifest.toml")
        );
    }
}

#[test]
fn a_share_is_resumed_guarded_and_starts_from_what_is_known() {
    let desk = Desk::with(&long_curve("2^18"));
    let second = "results/s.shards/2-of-3";
    let mut child = desk.start("run s.toml --shard 2/3 --split-primes --checkpoint 0 --threads 1");
    wait_until(&mut child, || desk.has_checkpoint(second));
    kill(child);
    desk.ok(&format!("run {second}")).says("carries on from");
    desk.ok(&format!("run {second}")).says("up to date");
    desk.fails(&format!("prune {second}"), 2, &["merge it"]);
    desk.fails("run s.toml --shard 2/3", 2, &["2/3 of the primes"]);
    desk.fails("run s.toml --split-primes", 2, &["--shard"]);

    run_shares(&desk, &[1]);
    desk.ok("run s.toml --shard 3/3 --out other");
    desk.fails(
        &MERGE.replace("results/s.shards/3-of-3", "other"),
        2,
        &["foreign"],
    );
    run_shares(&desk, &[3]);
    desk.ok(MERGE).computed_nothing();
    desk.ok("verify results/s --below 20000");

    desk.write("s.toml", long_curve("300000"));
    desk.ok("run s.toml --shard 1/3 --split-primes")
        .computed_nothing();
    let script = desk
        .ok("submit s.toml --shards 3 --split-primes --print")
        .out;
    assert!(script.contains("--array=2-3") && script.contains("--split-primes"));
}
