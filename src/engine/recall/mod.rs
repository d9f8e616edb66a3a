//! Remembers what calls did, and does it again at once.
//!
//! Steps depend only on their state and on the cells that the heads come to. So a call is stored
//! with a *window* on each tape that it touched: the cells that it visited, before and after. It is
//! replayed only when every window holds just what it held then. The hash that finds it, and all
//! that is learned about its site, decide only whether that is tried.

mod recorder;
mod site;
mod store;

pub use recorder::{Key, Recall};
