//! A transition table, and what is known about it. Nothing here knows the language or an engine.

mod alphabets;
mod code;
mod contract;
mod conventions;
mod ids;
mod places;
mod signature;
mod table;
mod terms;
mod verdicts;

pub use alphabets::spare_characters;
pub use code::Code;
pub use contract::{Claim, Clause, Contract, Cost, Given, TapeContract, TapeState, TapeType, When};
pub use conventions::Conventions;
pub use ids::{FrameId, SiteId, StateId, Symbol, TapeId};
pub use places::{File, Frame, FrameTape, Places, Probe, Site};
pub use signature::{BlackBox, Condition, Port, Signature, Type};
pub use table::{BoxCall, Event, Gap, MAX_SYMBOLS, Machine, Move, Rule, State, Verdict};
pub use terms::{Measure, Role, Spent, Term, subject};
