//! `tmc completions`.

use super::console;
use super::exit::Exit;
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  tmc completions bash > ~/.local/share/bash-completion/completions/tmc
  tmc completions zsh > ~/.zfunc/_tmc
  tmc completions fish > ~/.config/fish/completions/tmc.fish";

/// Prints the completion script for a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    shell: clap_complete::Shell,
}

impl Args {
    pub(super) fn print(self, mut command: clap::Command) -> Result<Exit> {
        let mut script: Vec<u8> = Vec::new();
        clap_complete::generate(self.shell, &mut command, "tmc", &mut script);
        console::print(&String::from_utf8_lossy(&script)).map(|()| Exit::Success)
    }
}
