//! Mistakes that checking finds when it knows the values, and that otherwise come to light only once
//! the compile-time arguments do.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::flow::MAX_TAPES;
use super::modules::{Modules, Place};
use crate::error::{Diagnostic, Error};
use crate::machine::TapeId;

pub struct Fault {
    title: String,
    hint: String,
}

impl Fault {
    pub fn new(title: impl Into<String>, hint: impl Into<String>) -> Fault {
        Fault { title: title.into(), hint: hint.into() }
    }

    pub fn at(self, modules: &Modules, place: Place) -> Diagnostic {
        modules.error(self.title, place, "").hint(self.hint)
    }
}

pub fn range(least: i64, most: i64) -> Result<RangeInclusive<i64>, Fault> {
    if least > most {
        return Err(Fault::new("this range is empty", "the smaller end comes first"));
    }
    Ok(least..=most)
}

pub fn within(number: i64, range: Option<&RangeInclusive<i64>>) -> Result<(), Fault> {
    match range.filter(|range| !range.contains(&number)) {
        Some(range) => Err(Fault::new(
            format!("{number} is outside the range {range:?}"),
            "widen the range where it is declared",
        )),
        None => Ok(()),
    }
}

/// The title of the error, if `number` does not suit the compile-time parameter `name`.
pub fn outside_bounds(name: &str, number: i64, least: Option<i64>, most: Option<i64>) -> Option<String> {
    let allowed: String = match (least, most) {
        (Some(least), Some(most)) if number < least || number > most => format!("from {least} to {most}"),
        (Some(least), None) if number < least => format!("at least {least}"),
        (None, Some(most)) if number > most => format!("at most {most}"),
        _ => return None,
    };
    Some(format!("`{name}` must be {allowed}, not {number}"))
}

pub fn not_a_symbol(text: &str) -> Fault {
    let hint: &str = "only 0 and 1 are also symbols; write any other in quotes, as in `'2'`";
    Fault::new(format!("expected a symbol, but `{text}` is a number"), hint)
}

pub fn not_constant(text: &str) -> Fault {
    Fault::new(format!("`{text}` is not known at compile time"), "use numbers and number parameters here")
}

pub fn needs_choice(name: &str, parameter: &str) -> Fault {
    let hint: String = format!("give it in square brackets, as in `{name}[{parameter}]`");
    Fault::new(format!("`{name}` needs a choice for `{parameter}`"), hint)
}

pub fn twice_in_a_step(verb: &str, tape: &str) -> Fault {
    let hint: &str = "a step writes one cell of a tape and moves its head one cell";
    Fault::new(format!("this step {verb} `{tape}` twice"), hint)
}

/// There is no place if it is a chain of calls that needs them.
pub fn too_many_tapes(modules: &Modules, place: Option<Place>) -> Error {
    let title: String = format!("the machine needs more than the limit of {MAX_TAPES} tapes");
    let error: Diagnostic =
        place.map_or_else(|| Diagnostic::error(&title), |place| modules.error(&title, place, ""));
    error.hint("declare scratch tapes in the smallest block that needs them").into_limit()
}

pub fn too_many_parts(modules: &Modules, place: Place) -> Error {
    let title: String = format!("this record has more than the limit of {MAX_TAPES} parts");
    Fault::new(title, "does each level of a recursion wrap it again?").at(modules, place).into_limit()
}

/// The tapes of one call so far, with their names and the arguments that they came in.
#[derive(Default)]
pub struct Passed(FxHashMap<TapeId, (String, Place)>);

impl Passed {
    /// Refuses a tape that this call has been given already: the callee would take it for two.
    pub fn add(
        &mut self,
        modules: &Modules,
        tapes: Vec<(String, TapeId)>,
        place: Place,
    ) -> Result<(), Diagnostic> {
        for (name, tape) in tapes {
            if let Some((first_name, first)) = self.0.insert(tape, (name.clone(), place)) {
                let label: String = if first_name == name {
                    "first here".into()
                } else {
                    format!("first here, as `{first_name}`")
                };
                let error = modules.error(format!("the tape `{name}` is passed twice"), place, "");
                let hint: &str = "a tape has one head, so copy it to a scratch tape and pass that";
                return Err(modules.label(error, first, &label).hint(hint));
            }
        }
        Ok(())
    }
}
