//! Types, `require`, `computes` and `cost` at run time.

mod black_boxes;
mod oracles;
mod procedures;
mod shown;

use crate::common::{Folder, Ran};

/// Runs a command in which `p.tm` is this source.
fn on(source: &str, command: &str) -> Ran {
    Folder::with(&[("p.tm", source)]).tmc(command)
}

fn checked(source: &str, arguments: &str) -> Ran {
    on(source, &format!("run p.tm --checked {arguments}"))
}
