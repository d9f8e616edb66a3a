//! The machine file: a table and all that is known about it, as JSON.

mod check;
mod locate;
mod read;
mod read_contract;
mod read_signature;
mod schema;
mod write;
mod write_contract;

pub use read::read;
pub use write::write;
