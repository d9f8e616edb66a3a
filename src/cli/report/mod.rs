//! Words a machine and its run, for people and as JSON.

mod bounds;
mod json;
mod ledger;
mod machine;
mod stop;
mod values;
mod verdict;

pub use bounds::{bounds, bounds_json};
pub use json::{Fitting, json};
pub use ledger::steps;
pub use machine::{heading, signature, size};
pub use stop::{ended_inside, why_stopped};
pub use values::{brief, inputs, marks, outputs, outputs_of, tapes};
pub use verdict::result;

/// The sections that have anything in them, with a blank line between each two.
pub fn join(sections: &[String]) -> String {
    sections
        .iter()
        .map(String::as_str)
        .filter(|section| !section.is_empty())
        .collect::<Vec<&str>>()
        .join("\n")
}
