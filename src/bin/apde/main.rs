//! The command line: arguments and printing.

mod bench;
mod describe;
mod input;
mod mistakes;
mod recipe;
mod report;
mod solve;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

type Outcome<T = ExitCode> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Constrained optimisation by differential evolution.
#[derive(Parser)]
#[command(name = "apde", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a problem. Exits 0 with a feasible result, 1 without one, and 2 on bad input
    Solve(solve::Solve),
    /// Print a problem as it was understood, as text or as LaTeX
    Show(solve::Show),
    /// Evaluate points: one a line on stdin, one {"f", "g", "h"} a line out
    Eval(solve::Eval),
    /// Print an algorithm's rules as a recipe, to edit and run with --recipe
    Recipe(recipe::Recipe),
    /// Run many seeds of algorithms on problems, on all cores
    Bench(bench::Bench),
    /// Merge CSV files from `bench` into tables
    Report(report::Report),
    /// List the algorithms with their parameters, the gallery and the presets
    List,
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Solve(command) => command.run(),
        Command::Show(command) => command.run(),
        Command::Eval(command) => command.run(),
        Command::Recipe(command) => command.run(),
        Command::Bench(command) => command.run(),
        Command::Report(command) => command.run(),
        Command::List => report::list(),
    };
    outcome.unwrap_or_else(|error| {
        // A reader such as `head` closing the pipe is no fault.
        if error.downcast_ref::<std::io::Error>().is_some_and(|error| error.kind() == std::io::ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        eprintln!("apde: {error}");
        ExitCode::from(2)
    })
}
