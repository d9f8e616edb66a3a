//! Applies a table's rules to tapes. Nothing here knows the language, limits, oracles or the ledger.
//!
//! Both engines take steps until their fuel is spent, no rule matches, or the rule that matches
//! is *hooked*. Whoever calls them then deals with that rule.

mod blocks;
mod configuration;
mod fast;
mod memo;
mod native;
pub mod plain;
mod race;
#[cfg(test)]
pub mod random;
mod raw;
mod sweep;
mod table;
mod tally;
mod tape;

pub use configuration::{Configuration, OutOfMemory};
pub use fast::{Fast, Tuning};
pub use table::{RuleId, Table};
pub use tally::{Place, Tally};
pub use tape::Tape;
