//! Whether a run accepted or rejected, also where its file has no way to say so.

use crate::machine::Machine;
use crate::run::{Limit, Outcome, Status};

/// Whether the run came to an end that its own simulator only calls a halt, with or without a rule.
pub(super) fn only_halted(machine: &Machine, outcome: &Outcome) -> bool {
    machine.signature.conventions.no_verdicts && matches!(outcome.status, Status::Halted | Status::Stuck)
}

/// `accept` or `reject`, if the run did either.
pub(super) fn verdict(machine: &Machine, outcome: &Outcome) -> Option<&'static str> {
    match outcome.status {
        _ if only_halted(machine, outcome) => named(&outcome.state),
        Status::Halted => Some("accept"),
        Status::Rejected => Some("reject"),
        _ => None,
    }
}

/// The verdict, or else how the run ended, in a word.
pub fn result(machine: &Machine, outcome: &Outcome) -> &'static str {
    verdict(machine, outcome).unwrap_or(match outcome.status {
        _ if only_halted(machine, outcome) => "halted",
        Status::Limit(Limit::Repeats { .. }) => "cycles",
        status => status.name(),
    })
}

/// The one verdict that a state's name has in it, unless the name denies it.
fn named(state: &str) -> Option<&'static str> {
    let letters: String = state.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
    let mut found =
        ["accept", "reject"].into_iter().filter_map(|word| Some((word, letters.split_once(word)?.0)));
    let (word, before) = found.next().filter(|_| found.next().is_none())?;
    let is_denied = ["no", "not", "non", "un", "dont", "never"].iter().any(|denial| before.ends_with(denial));
    (!is_denied).then_some(word)
}

#[test]
fn a_name_gives_a_verdict_only_if_it_is_plain() {
    assert_eq!(["halt-accept", "qAccept", "ACCEPTED"].map(named), [Some("accept"); 3]);
    assert_eq!(["halt_reject", "rejected2"].map(named), [Some("reject"); 2]);
    assert_eq!(["halt", "Z", "halt-not-accepted", "unaccepted", "accept_or_reject"].map(named), [None; 5]);
}
