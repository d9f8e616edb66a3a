//! Runs programs over a range of sizes, and shows how their steps grow.
//!
//! A `plan` is a list of points. Each gives a `record`, the stored form of a result. `curves`
//! groups records, however they were collected, and `table` and `plot` show the curves.

mod curves;
mod plan;
mod plot;
pub mod range;
mod record;
mod table;
mod ties;

pub use curves::{Axes, Curves};
pub use plan::{Ending, Plan, Point, Variant};
pub use plot::Captions;
pub use record::{Record, holds_records, read_records};
pub use ties::{Tied, Ties};
