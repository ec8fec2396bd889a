//! The `satotate` command.

#![forbid(unsafe_code)]

mod cli;

fn main() -> std::process::ExitCode {
    let host = cli::Host {
        arguments: std::env::args_os().collect(),
        launcher: None,
        memory: 0,
    };
    cli::main(host).into()
}
