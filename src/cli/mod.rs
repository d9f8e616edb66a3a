//! The command line: the only stage that reads files, writes them, or talks to a terminal.
//!
//! A subcommand is a file with an `Args` and its `execute`, and a line in `commands!` below.

mod batch;
mod build;
mod check;
mod completions;
mod console;
mod examples;
mod exit;
mod files;
mod flags;
mod fmt;
mod lsp;
mod new;
mod open;
mod profile;
mod program;
mod progress;
mod report;
mod run;
mod save;
mod shell;
mod sweep;
mod test;
mod text;
mod trace;
mod view;
mod watched;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::exit::Exit;
use crate::error::Result;

macro_rules! commands {
    ($($name:ident => $module:ident,)*) => {
        /// Each takes its help from the doc comment of its `Args`.
        #[derive(Subcommand)]
        enum Command {
            $($name($module::Args),)*
        }

        impl Command {
            fn execute(self) -> Result<Exit> {
                match self {
                    $(Command::$name(args) => args.execute(),)*
                }
            }
        }
    };
}

commands! {
    Run => run,
    Build => build,
    Check => check,
    Test => test,
    Trace => trace,
    View => view,
    Fmt => fmt,
    New => new,
    Examples => examples,
    Profile => profile,
    Sweep => sweep,
    Lsp => lsp,
    Completions => completions,
}

const EXAMPLES: &str = "\
Examples:
  tmc run transpose_via_mul                        a bundled program, on its example
  tmc run transpose_via_mul a=@matrix.csv          on a matrix of your own
  tmc run multiply x=12 y=0xff --json              the result as one line of JSON
  tmc profile transpose_via_mul -o flame.svg       where the steps go
  tmc sweep multiply n=64..4096 x=random:n y=random:n
                                                   how the steps grow

Exit status: 0 accepted; 1 rejected, stuck or failed; 2 a bad command, program or input;
3 a limit was reached; 130 interrupted.";

/// Compiles a small language to multitape Turing machines, and counts their steps exactly
#[derive(Parser)]
#[command(name = "tmc", version, after_help = EXAMPLES, max_term_width = 110)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// When to use colour. `auto` follows the terminal and NO_COLOR
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        alias = "colour",
        display_order = 900
    )]
    color: clap::ColorChoice,
}

impl completions::Args {
    fn execute(self) -> Result<Exit> {
        self.print(Cli::command())
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let cli: Cli = parse();
    console::set_colour(cli.color);
    // Past `ulimit -f`, a write then fails like any other, instead of ending the process.
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGXFSZ).thread_block();
    ExitCode::from(cli.command.execute().unwrap_or_else(|error| Exit::after(&error)) as u8)
}

/// Help and usage errors are printed before `--color` has been parsed, so it is looked for first.
fn parse() -> Cli {
    let words: Vec<String> = std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    let words: Vec<&str> = words.iter().flat_map(|word| word.splitn(2, '=')).collect();
    let flag: Option<&[&str]> = words.windows(2).find(|pair| ["--color", "--colour"].contains(&pair[0]));
    let colour: clap::ColorChoice = flag.and_then(|pair| pair[1].parse().ok()).unwrap_or_default();
    Cli::from_arg_matches(&Cli::command().color(colour).get_matches()).unwrap_or_else(|error| error.exit())
}

/// What is wrong with a command line, if anything, found without running it.
pub fn usage_error(words: &[String]) -> Option<String> {
    Cli::try_parse_from(words).err().filter(clap::Error::use_stderr).map(|error| error.to_string())
}
