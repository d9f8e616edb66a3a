//! Applies a table's rules to tapes. Nothing here knows the language, limits, oracles or the ledger.
//!
//! Both engines take steps until their fuel is spent, no rule matches, or the rule that matches
//! is *hooked*. Whoever calls them then deals with that rule, unless it has given the fast engine
//! [guards](guard) that pass. The fast engine may also stop when its fuel is low, and before any call
//! or return. It lists in its [`Notes`] the calls that it has made and not yet ended.

mod blocks;
mod configuration;
mod fast;
pub mod guard;
mod memo;
mod native;
mod notes;
pub mod plain;
mod product;
mod race;
#[cfg(test)]
pub mod random;
mod recall;
mod rule;
mod sweep;
mod table;
mod tally;
mod tape;
mod watchers;

pub use configuration::Configuration;
#[cfg(test)]
pub use fast::Techniques;
pub use fast::{Fast, Tuning};
pub use native::Duties;
#[cfg(test)]
pub use native::has_vectors;
pub use notes::Notes;
pub use product::{ACCOUNTS, Product};
pub use recall::{Key, Recall};
pub use rule::RuleId;
pub use table::Table;
pub use tally::{Place, Tally};
pub use tape::{OutOfMemory, Tape};
pub use watchers::Watchers;
