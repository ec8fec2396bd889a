//! `--memory` is true. These measure the largest resident size of the command.

use crate::support::Desk;

fn family(count: u32, settings: &str) -> Desk {
    let equation = "equation = 'y^2 = x^7 + a*x^3 + b*x + 1'";
    let parameters = format!("parameters = {{ a = '1..100', b = '1..{}' }}", count / 100);
    Desk::with(&format!(
        "{settings}\n[[family]]\nname = 'm'\n{equation}\n{parameters}"
    ))
}

#[track_caller]
fn assert_fits(desk: &Desk, words: &str, megabytes: u64) {
    let (_, peak) = desk.peak_memory(&format!("{words} --memory {megabytes}M"));
    assert!(peak <= megabytes * 1_000_000, "{words} took {peak} bytes");
}

fn assert_all_commands_fit(count: u32, settings: &str, megabytes: u64) {
    let desk = family(count, settings);
    assert_fits(&desk, "run s.toml --out r", megabytes);
    assert_fits(&desk, "run s.toml --out low --bound 8", megabytes);
    for words in [
        "show r",
        "show r --sort rarity --limit 10",
        "show r --sort name --format csv",
        "compare r low",
        "compare r USp(6)",
        "verify r --sample 500",
    ] {
        assert_fits(&desk, words, megabytes);
    }
    // These may need more. If so they must say how much, and fit in that.
    desk.ok("run s.toml --out half --shard 1/2 --bound 8");
    for words in ["compare r half", "run s.toml --out low"] {
        let (output, peak) =
            desk.peak_memory_of_any_ending(&format!("{words} --memory {megabytes}M"));
        assert!(peak <= megabytes * 1_000_000, "{words} took {peak} bytes");
        if output.status != 0 {
            let needed = output.says("needs about").number_before(" MB of memory");
            assert!(needed <= megabytes * 4 / 3, "{}", output.err);
            assert_fits(&desk, words, needed);
        }
    }
}

#[test]
fn ten_thousand_candidates_fit_in_48_megabytes() {
    assert_all_commands_fit(10_000, "bound = 14", 48);
}

#[test]
#[ignore = "several minutes"]
fn slow_a_hundred_thousand_candidates_fit_in_64_megabytes() {
    assert_all_commands_fit(100_000, "bound = 14", 64);
    assert_all_commands_fit(100_000, "bound = 14\nscreen = true", 64);
}

#[test]
fn verify_plans_only_for_the_primes_that_it_checks() {
    let desk = Desk::with(
        "bound = '2^19'\n[[curve]]\nname = 'c'\nf = 'X^4 + 5X*Y^3 + 7Y*Z^3 + Z^4'\ng = 'X^2 + Y^2 + Z^2'",
    );
    desk.ok("run s.toml --out r");
    desk.fails("verify r --memory 45M", 2, &["needs about"]);
    assert_fits(&desk, "verify r --below 50", 45);
}

#[test]
fn a_curve_that_needs_more_than_its_share_waits_for_all_of_the_memory() {
    let desk = Desk::with("bound = 30000\nscreen = true\n[[list]]\nname = 'l'\npath = 'l.txt'");
    let small = "y^2 = x^8 + x^2 + 3\n".repeat(4);
    desk.write("l.txt", format!("{small}y^2 = x^8 + (7^100 + 1)*x^2 + 3\n"));
    assert_fits(&desk, "run s.toml --out r --threads 4", 100);

    // Where even that is too little, it takes passes.
    assert_fits(&desk, "run s.toml --out s --threads 4", 50);
    assert_eq!(desk.tables("s"), desk.tables("r"));
    desk.fails(
        "run s.toml --out t --threads 4 --memory 40M",
        2,
        &["the limit is 40 MB"],
    );
}

#[test]
fn the_default_respects_a_limit_on_the_address_space() {
    let desk = Desk::with("");
    let output =
        desk.shell("ulimit -v 600000; exec \"$0\" lpolys --equation 'y^2 = x^7 + x + 1' --bound 2^32 --method paper --threads 2");
    assert_eq!(output.says("needs about").status, 2);
    assert!(output.number_before(" MB;") <= 307, "{}", output.err);
}

#[test]
fn any_number_of_threads_keeps_to_the_limit() {
    let desk = Desk::with("");
    let curve = "--f X^4+5X*Y^3+7Y*Z^3+Z^4 --g X^2+Y^2+Z^2 --bound 2^17";
    for (threads, megabytes) in [(1, 40), (2, 50), (4, 80), (32, 60), (32, 170)] {
        let words = format!("lpolys {curve} --threads {threads}");
        assert_fits(&desk, &words, megabytes);
    }
}
