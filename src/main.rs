//! The `satotate` command.

fn main() -> std::process::ExitCode {
    satotate::main()
}
