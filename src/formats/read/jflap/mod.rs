//! JFLAP's `.jff` files, from version 6.4 to 7.1, with several tapes or with building blocks.

mod cases;
mod document;
mod flatten;

use std::sync::Arc;

use super::builder::Builder;
use crate::error::Result;
use crate::formats::format::{Imported, JFLAP_BLANK};
use crate::machine::StateId;
use crate::source::SourceFile;

pub fn read(file: &Arc<SourceFile>) -> Result<Imported> {
    let mut builder: Builder = Builder::new(file, JFLAP_BLANK);
    builder.conventions.accepting = Some(Vec::new());
    let automata: Vec<document::Automaton> = document::read(&mut builder)?;
    let cases: Vec<Vec<Vec<cases::Case>>> = cases::of(&mut builder, &automata)?;
    let start: StateId = flatten::flatten(&mut builder, &automata, &cases)?;
    Ok(builder.finish(start))
}
