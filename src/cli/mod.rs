//! The command line. Each command has a file: arguments in, library call, output.

mod check;
mod compare;
mod crack;
mod derive;
mod exit;
mod interrupt;
mod kernel;
mod kernel_inputs;
mod paths;
mod plot;
mod progress;
mod release_rate;
mod simulate;
mod sweep;
mod unfixed;
mod verify;

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use exit::Failure;

/// Derives, checks and evaluates the energy release rate of a moving, curved crack front.
///
/// The shear wave speed is 1. Exit status: 0 holds, 1 does not hold, 2 bad input or usage,
/// 3 undecided or not converged.
#[derive(Parser)]
#[command(name = "crackfront", version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Verify(verify::Arguments),
    Check(check::Arguments),
    Derive(derive::Arguments),
    Kernel(kernel::Arguments),
    Compare(compare::Arguments),
    ReleaseRate(Box<release_rate::Arguments>),
    Simulate(simulate::Arguments),
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    run(std::env::args_os().collect()).into()
}

/// Runs a command line, from the program's name on, and gives its exit status.
pub fn run(arguments: Vec<std::ffi::OsString>) -> u8 {
    let command = CommandLine::parse_from(arguments).command;
    interrupt::watch();
    let mut out = BufWriter::new(interrupt::Stdout);
    let outcome = match command {
        Command::Verify(arguments) => verify::run(&arguments, &mut out),
        Command::Check(arguments) => check::run(&arguments, &mut out),
        Command::Derive(arguments) => derive::run(&arguments, &mut out),
        Command::Kernel(arguments) => kernel::run(&arguments, &mut out),
        Command::Compare(arguments) => compare::run(&arguments, &mut out),
        Command::ReleaseRate(arguments) => release_rate::run(&arguments, &mut out),
        Command::Simulate(arguments) => simulate::run(&arguments, &mut out),
    };
    let flushed = out.flush();
    outcome
        .and_then(|exit| exit.after(flushed))
        .unwrap_or_else(Failure::report) as u8
}
