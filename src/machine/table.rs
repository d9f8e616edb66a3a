//! A machine: its states and their rules.

use super::contract::Contract;
use super::ids::{SiteId, StateId, Symbol, TapeId};
use super::places::{Places, Probe};
use super::signature::Signature;

/// The most symbols that an alphabet may hold.
pub const MAX_SYMBOLS: usize = 256;

/// A deterministic Turing machine with a fixed number of two-way infinite tapes.
///
/// Every index in it is in range: the compiler and the readers of files see to that.
#[derive(Debug, Clone, PartialEq)]
pub struct Machine {
    pub(crate) name: String,
    /// The blank comes first.
    pub(crate) alphabet: Vec<String>,
    pub(crate) tapes: Vec<String>,
    pub(crate) start: StateId,
    pub(crate) states: Vec<State>,
    pub(crate) signature: Signature,
    pub(crate) places: Places,
    /// The procedures that contracts name after `computes by`. The first tapes of each are those
    /// of the contract, in order.
    pub(crate) references: Vec<Machine>,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct State {
    pub name: String,
    /// A halting state has no rules.
    pub halt: Option<Verdict>,
    pub reads: Vec<TapeId>,
    /// The first rule that matches applies.
    pub rules: Vec<Rule>,
    /// Why some cases have no rule. The first that matches explains a stuck machine.
    pub gaps: Vec<Gap>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Verdict {
    Accept,
    Reject,
}

/// One step: write, then move, then change state.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Rule {
    /// One entry for each of the state's `reads`. `None` matches any symbol.
    pub read: Vec<Option<Symbol>>,
    /// A tape appears at most once.
    pub write: Vec<(TapeId, Symbol)>,
    /// A tape appears at most once.
    pub moves: Vec<(TapeId, Move)>,
    pub next: StateId,
    /// The source line that this step is charged to.
    pub site: Option<SiteId>,
    pub event: Option<Event>,
    /// What the source passed on its way to this step, in order. Only a checked compilation has
    /// any. They concern the tapes as they are before the step.
    pub probes: Vec<Probe>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Move {
    Left,
    Right,
}

/// Marks the first and last step of a call to a shared procedure, for the ledger and the profile.
/// Both steps belong to the callee. Events never change what the table does.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Event {
    Call {
        /// The statement in the caller.
        from: SiteId,
        /// Set when the call goes through a procedure parameter of the machine.
        black_box: Option<BoxCall>,
    },
    Return {
        /// Whether the call that this ends went through a procedure parameter.
        black_box: bool,
    },
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct BoxCall {
    /// An index into [`Signature::black_boxes`], which is also the row of the ledger.
    pub row: usize,
    /// The tapes passed, in the order of the black box's parameters.
    pub tapes: Vec<TapeId>,
    /// The state after the call has returned, where an oracle goes on. It is there whenever the
    /// black box says what it computes.
    pub resume: Option<StateId>,
}

/// A case that has no rule on purpose: a failed assertion, or a `match` with no arm for it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Gap {
    /// As in [`Rule::read`].
    pub read: Vec<Option<Symbol>>,
    pub site: SiteId,
    pub reason: String,
    /// As in [`Rule::probes`].
    pub probes: Vec<Probe>,
}

impl Machine {
    /// The number of states, halting ones included.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The number of tapes.
    pub fn tape_count(&self) -> usize {
        self.tapes.len()
    }

    /// The number of rules in all states.
    pub fn rule_count(&self) -> usize {
        self.states.iter().map(|state| state.rules.len()).sum()
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    /// Whether a tape holds the locals of a recursion, each level's to the right of those of its callers.
    pub(crate) fn is_local(&self, tape: TapeId) -> bool {
        self.tapes[tape.index()].starts_with("local.")
    }

    /// What one of its contracts computes, such as `z = x * y`.
    pub(crate) fn spell_claims(&self, contract: &Contract) -> String {
        contract.spell_claims(|reference| &self.references[reference].name)
    }

    /// The symbol with this spelling.
    pub(crate) fn symbol(&self, name: &str) -> Option<Symbol> {
        self.alphabet.iter().position(|symbol| symbol == name).map(Symbol::new)
    }
}

impl State {
    /// Whether it only stands for another tool's missing rule. Readers leave a gap in it, to say so.
    pub fn is_dead_end(&self) -> bool {
        self.halt.is_none() && self.rules.is_empty() && !self.gaps.is_empty()
    }
}

impl Rule {
    /// A rule with no place in any source.
    pub fn new(
        read: Vec<Option<Symbol>>,
        write: Vec<(TapeId, Symbol)>,
        moves: Vec<(TapeId, Move)>,
        next: StateId,
    ) -> Rule {
        Rule { read, write, moves, next, site: None, event: None, probes: Vec::new() }
    }

    /// Whether it is the first or the last step of a call to a black box.
    pub fn borders_black_box(&self) -> bool {
        matches!(self.event, Some(Event::Call { black_box: Some(_), .. } | Event::Return { black_box: true }))
    }

    pub fn written(&self, tape: TapeId) -> Option<Symbol> {
        self.write.iter().find(|&&(changed, _)| changed == tape).map(|&(_, symbol)| symbol)
    }

    pub fn movement(&self, tape: TapeId) -> Option<Move> {
        self.moves.iter().find(|&&(moved, _)| moved == tape).map(|&(_, way)| way)
    }
}
