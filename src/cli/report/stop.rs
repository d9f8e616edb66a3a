//! Explains a run that did not halt.

use crate::error::Diagnostic;
use crate::formats::text::legible;
use crate::inspect::{Backtrace, label};
use crate::machine::{Machine, Places, State, Symbol, TapeId};
use crate::measure::layout::{counted, grouped, plain};
use crate::run::{Limit, Outcome, RunOptions, Status, Stuck};

/// How many of the calls that a line was inlined at are shown.
const MOST_CALLERS: usize = 4;

/// A warning, if the machine halted while a call to a black box was open.
pub fn ended_inside(outcome: &Outcome) -> Option<Diagnostic> {
    let row = outcome.ledger.iter().find(|row| row.is_unfinished)?;
    let is_halted = matches!(outcome.status, Status::Halted | Status::Rejected);
    let title = format!("the run ended inside the black box `{}`, which never returned", plain(&row.name));
    let hint = "the rest of the reduction was not run. `--checked` refuses this, and shows where it halted";
    is_halted.then(|| Diagnostic::warning(title).hint(hint))
}

/// Why and where the machine stopped, unless it halted as it should.
pub fn why_stopped(machine: &Machine, outcome: &Outcome, options: &RunOptions) -> Option<Diagnostic> {
    if let Some(warning) = ended_inside(outcome) {
        return Some(warning);
    }
    let when: String =
        format!("in state `{}` after {}", plain(&outcome.state), counted(outcome.steps, "step"));
    let diagnostic: Diagnostic = match outcome.status {
        Status::Halted => return None,
        // Some simulators reject wherever a rule is missing.
        Status::Rejected => {
            let state: &State = Some(machine.state(outcome.state_id)).filter(|state| state.halt.is_none())?;
            let read: String = reading(machine, outcome, &Stuck::new(state, &outcome.tapes));
            return Some(Diagnostic::note(format!("no rule applies {when}{read}, so the machine rejects")));
        }
        Status::Stuck if machine.signature.conventions.accepting.is_some() => {
            return Some(left_open(machine, outcome, outcome.stuck.as_ref()?, &when));
        }
        Status::Stuck => stuck(machine, outcome, outcome.stuck.as_ref()?, &when),
        Status::Interrupted => Diagnostic::note(format!("interrupted {when}")),
        Status::Limit(Limit::Steps) => {
            Diagnostic::error(format!("the step limit was reached {when}")).hint("`--max-steps` sets it")
        }
        Status::Limit(Limit::Memory) => {
            let limit: String = grouped(options.max_memory);
            Diagnostic::error(format!("the tapes passed the memory limit of {limit} bytes {when}"))
                .hint("`--max-memory` sets it. A head that runs off over blanks also uses memory")
        }
        Status::Limit(Limit::SystemMemory) => {
            Diagnostic::error(format!("the system had no more memory for the tapes {when}"))
                .hint("that is below the limit that `--max-memory` sets")
        }
        Status::Limit(Limit::Repeats { period }) => {
            Diagnostic::error(format!("the machine will never halt: it repeats itself {when}"))
                .hint(format!(
                    "its state, heads and tapes are just as they were {} before",
                    counted(period, "step")
                ))
                .hint("with `--max-steps` it runs on to that step")
        }
        Status::Limit(Limit::CallDepth) => Diagnostic::error(format!(
            "calls passed the limit of {} deep {when}",
            grouped(Limit::MAX_CALL_DEPTH as u64)
        )),
    };
    let Some(site) = outcome.site else { return Some(diagnostic) };
    let places: &Places = &machine.places;
    let here: String = format!("in {}", plain(&places.frame(places.site(site).frame).procedure));
    let callers = places.inline_chain(site).skip(1).take(MOST_CALLERS);
    Some(callers.fold(label(diagnostic, places, site, &here), |all, call| {
        label(all, places, call, "called from here")
    }))
}

fn stuck(machine: &Machine, outcome: &Outcome, stuck: &Stuck, when: &str) -> Diagnostic {
    let read: String = reading(machine, outcome, stuck);
    let reason: String =
        stuck.gap.as_ref().map_or_else(|| "no rule applies".to_owned(), |gap| plain(&gap.reason));
    if machine.signature.conventions.no_verdicts {
        return Diagnostic::note(format!("the machine halts for want of a rule {when}{read}: {reason}"));
    }
    Diagnostic::error(format!("the machine is stuck {when}{read}: {reason}"))
}

/// For a file that does not settle the next step. A choice has a gap at each of its two rules.
fn left_open(machine: &Machine, outcome: &Outcome, stuck: &Stuck, when: &str) -> Diagnostic {
    let reason = stuck.gap.as_ref().map_or("", |gap| &gap.reason);
    let read = reading(machine, outcome, stuck);
    let mut error = Diagnostic::error(format!("the run stops {when}{read}: {}", plain(reason)));
    for gap in machine.state(outcome.state_id).gaps.iter().filter(|gap| gap.reason == reason).take(2) {
        error = label(error, &machine.places, gap.site, "here");
    }
    error
}

/// The symbols for which there was no rule, as the end of a sentence.
fn reading(machine: &Machine, outcome: &Outcome, stuck: &Stuck) -> String {
    let place = Backtrace { sites: Vec::from_iter(outcome.site), omitted: 0 };
    let reading = |&(tape, symbol): &(TapeId, Symbol)| {
        let symbol: String = match symbol {
            Symbol::BLANK => "blank".to_owned(),
            _ => format!("`{}`", legible(&machine.alphabet[symbol.index()])),
        };
        format!("{symbol} on `{}`", plain(place.tape_name(machine, tape)))
    };
    let read: Vec<String> = stuck.read.iter().map(reading).collect();
    if read.is_empty() { String::new() } else { format!(", reading {}", read.join(", ")) }
}
