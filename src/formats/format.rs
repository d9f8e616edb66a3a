//! The formats, what their readers and writers must agree on, and what those give.

use crate::error::Diagnostic;
use crate::machine::Machine;
use crate::source::SourceFile;

/// The most tapes that a machine from a file may have.
pub const MAX_TAPES: usize = 4096;

/// Laying out more states takes minutes, and nobody can read the result.
pub const LEGIBLE_STATES: usize = 200;

pub const JFLAP_MAX_TAPES: usize = 5;
pub const JFLAP_BLANK: char = '□';

/// Two tools know no verdicts. An exported machine keeps its own where they do not look: in a
/// comment, or under keys that they ignore.
pub const MORPHETT_REJECTS: &str = "$REJECTS:";
pub const YAML_REJECTS: &str = "rejecting states";
pub const YAML_STUCK: &str = "stuck states";

/// A format that holds a whole machine, so that it can be read as well as written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// tmc's machine file
    Json,
    /// One line, such as 1RB1LB_1LA1RZ
    #[value(alias = "bb")]
    Bbchallenge,
    /// Anthony Morphett's simulator
    Morphett,
    /// The YAML of turingmachine.io
    #[value(name = "turingmachine-io", aliases = ["turingmachine.io", "yaml"])]
    TuringMachineIo,
    /// Martin Ugarte's turingmachinesimulator.com
    #[value(name = "turingmachinesimulator", aliases = ["turingmachinesimulator.com", "ugarte"])]
    TuringMachineSimulator,
    /// A JFLAP .jff file
    #[value(alias = "jff")]
    Jflap,
}

/// A machine from a file, and what was odd about the file.
pub struct Imported {
    pub machine: Machine,
    pub warnings: Vec<Diagnostic>,
    /// A further warning, if the file does not say where the machine starts.
    pub guessed_start: Option<Diagnostic>,
}

/// A file's text, and how it differs from the machine that it was made from.
pub struct Written {
    pub text: String,
    pub notes: Vec<Diagnostic>,
}

/// The file's name without its folders and extension.
pub fn machine_name(file: &SourceFile) -> String {
    let name: &str = base_name(file);
    name.rsplit_once('.').map_or(name, |(stem, _)| stem).to_owned()
}

pub fn base_name(file: &SourceFile) -> &str {
    file.name.rsplit(['/', '\\']).next().unwrap_or_default()
}
