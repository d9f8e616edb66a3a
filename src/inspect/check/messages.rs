//! Words a failure at its place in the source.

use crate::error::Diagnostic;
use crate::inspect::backtrace::{self, Backtrace};
use crate::inspect::failure::Failure;
use crate::inspect::show;
use crate::machine::{Machine, SiteId, Symbol, TapeId};
use crate::run::{Session, Stuck};

/// A failure at the innermost place of a backtrace. If that is in the library, the call that led
/// there from the user's own file is marked too.
pub fn located(machine: &Machine, title: String, backtrace: &Backtrace, text: &str) -> Diagnostic {
    let mut message: Diagnostic = Diagnostic::error(title);
    let (first, own): (Option<SiteId>, Option<SiteId>) =
        (backtrace.sites.first().copied(), backtrace.own_site(&machine.places));
    if let Some(site) = first {
        message = backtrace::label(message, &machine.places, site, text);
    }
    match own.filter(|_| own != first) {
        Some(site) => backtrace::label(message, &machine.places, site, "inside this call"),
        None => message,
    }
}

pub fn failed(message: Diagnostic, backtrace: &Backtrace, session: &Session) -> Failure {
    Failure::from(message).at(session.machine(), backtrace, session.tapes(), session.steps())
}

pub fn stuck(session: &Session, seen: &Stuck) -> Failure {
    let backtrace: Backtrace = Backtrace::now(session);
    failed(located(session.machine(), why_stuck(session, seen), &backtrace, ""), &backtrace, session)
}

/// The reason that the source gives, or else what the state has no rule for.
pub fn why_stuck(session: &Session, seen: &Stuck) -> String {
    if let Some(gap) = &seen.gap {
        return show::plain(&gap.reason);
    }
    let (machine, backtrace): (&Machine, Backtrace) = (session.machine(), Backtrace::now(session));
    let reading = |&(tape, symbol): &(TapeId, Symbol)| {
        format!("`{}` is `{}`", backtrace.tape_name(machine, tape), show::symbol(machine, symbol))
    };
    let read: String = seen.read.iter().map(reading).collect::<Vec<String>>().join(" and ");
    let when: &str = if read.is_empty() { "" } else { " when " };
    let text: String = format!("the state `{}` has no rule{when}{read}", machine.state(session.state()).name);
    show::plain(&text)
}
