//! The `tmc` command.

fn main() -> std::process::ExitCode {
    tmc::cli::main()
}
