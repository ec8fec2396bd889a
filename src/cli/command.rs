//! Choosing the command, and turning its ending into an exit status.

use super::host::Host;
use super::output::{self, Ending};
use super::{
    compare, groups, identify, lfunction, lpolys, lseries, merge, plot, prune, report, run, show,
    submit, verify,
};
use clap::{CommandFactory, Parser};
use satotate::{Error, Result};
use std::io::ErrorKind;

const SUCCESS: u8 = 0;
const FAILURE: u8 = 1;
const BAD_INPUT: u8 = 2;

/// Survey the Sato–Tate groups of genus 3 curves g(X,Y,Z) = 0, w² = f(X,Y,Z)
#[derive(Parser)]
#[command(name = "satotate", version, max_term_width = 100, after_help = EXAMPLES)]
enum Command {
    Identify(identify::Arguments),
    Run(run::Arguments),
    Lpolys(lpolys::Arguments),
    Lseries(lseries::Arguments),
    Lfunction(lfunction::Arguments),
    Show(show::Arguments),
    Groups(groups::Arguments),
    Compare(compare::Arguments),
    Report(report::Arguments),
    Plot(plot::Arguments),
    Verify(verify::Arguments),
    Merge(merge::Arguments),
    Submit(submit::Arguments),
    Prune(prune::Arguments),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  satotate completions bash > ~/.local/share/bash-completion/completions/satotate"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

const EXAMPLES: &str = "\
Examples:
  satotate identify 'y^2 = x^7 + 2x'
  satotate run surveys/tour.toml
  satotate show results/tour fermat
  satotate lpolys --equation 'y^2 = x^7 - x + 1' --bound 2^16

Exit status: 0 for success, 2 for bad input, 1 for any other failure, a failed
expectation or a difference that verify found.";

fn completions(shell: clap_complete::Shell) -> Result<Ending> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "satotate", &mut script);
    output::print(String::from_utf8_lossy(&script))?;
    Ok(Ending::Success)
}

/// What to type next.
fn advice(error: &Error) -> String {
    match error {
        Error::Memory { .. } => "; --memory sets it".into(),
        Error::FolderTaken { .. } => "; choose another folder with --out".into(),
        Error::SeveralCurves { .. } => "; choose one with --curve".into(),
        Error::NoTables { dir } => format!(
            ": copy them there, or compute them with `satotate run {}`",
            dir.display()
        ),
        _ => String::new(),
    }
}

/// The `satotate` command, which a process runs once. It returns the exit status.
pub fn main(host: Host) -> u8 {
    let host = host.install();
    let ending = match Command::parse_from(&host.arguments) {
        Command::Identify(arguments) => arguments.run(),
        Command::Run(arguments) => arguments.run(),
        Command::Lpolys(arguments) => arguments.run(),
        Command::Lseries(arguments) => arguments.run(),
        Command::Lfunction(arguments) => arguments.run(),
        Command::Show(arguments) => arguments.run(),
        Command::Groups(arguments) => arguments.run(),
        Command::Compare(arguments) => arguments.run(),
        Command::Report(arguments) => arguments.run(),
        Command::Plot(arguments) => arguments.run(),
        Command::Verify(arguments) => arguments.run(),
        Command::Merge(arguments) => arguments.run(),
        Command::Submit(arguments) => arguments.run(),
        Command::Prune(arguments) => arguments.run(),
        Command::Completions { shell } => completions(shell),
    };
    match ending {
        Ok(Ending::Success) => SUCCESS,
        Ok(Ending::Objection) => FAILURE,
        Err(Error::Io { source, .. }) if source.kind() == ErrorKind::BrokenPipe => SUCCESS,
        Err(error) => {
            let error = host.counted_in(error);
            output::note(format_args!("error: {error}{}", advice(&error)));
            if error.is_bad_input() {
                BAD_INPUT
            } else {
                FAILURE
            }
        }
    }
}
