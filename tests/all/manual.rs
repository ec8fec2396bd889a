//! The manual's `console` blocks are run, and must show what the commands print.
//!
//! A line `…` stands for any lines. A `toml` block that starts with `# NAME.toml` is that file.

use crate::support::Desk;
use std::path::Path;

const ELLIPSIS: &str = "…";

struct Example<'a> {
    command: &'a str,
    shown: Vec<&'a str>,
}

fn agree(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [ELLIPSIS, rest @ ..] => {
            (0..=printed.len()).any(|skipped| agree(rest, &printed[skipped..]))
        }
        [line, rest @ ..] => printed.first() == Some(line) && agree(rest, &printed[1..]),
    }
}

fn examples(block: &str) -> Vec<Example<'_>> {
    let mut examples: Vec<Example> = Vec::new();
    for line in block.lines() {
        match line.strip_prefix("$ ") {
            Some(command) => examples.push(Example {
                command,
                shown: Vec::new(),
            }),
            None => examples.last_mut().unwrap().shown.push(line),
        }
    }
    examples
}

fn follow(page: &str) {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
    let desk = Desk::with("");
    desk.install(
        "satotate",
        &format!("exec '{}' \"$@\"", crate::support::program()),
    );
    let mut commands = 0;
    for block in text.split("```").skip(1).step_by(2) {
        if let Some(named) = block.strip_prefix("toml\n# ") {
            let (name, contents) = named.split_once('\n').unwrap();
            desk.write(name, contents);
        }
        for Example { command, shown } in examples(block.strip_prefix("console\n").unwrap_or("")) {
            let output = desk.shell(command);
            assert_eq!(output.status, 0, "{page}: {command}\n{}", output.err);
            let printed: Vec<&str> = output.out.lines().collect();
            assert!(
                agree(&shown, &printed),
                "{page}: {command} prints\n{}",
                output.out
            );
            commands += 1;
        }
    }
    assert!(commands > 0, "{page} has no commands");
}

#[test]
fn the_manual_shows_real_output() {
    for page in ["README.md", "docs/tutorial.md", "docs/lfunction.md"] {
        follow(page);
    }
}
