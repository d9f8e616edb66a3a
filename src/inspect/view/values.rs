//! Follows the values of the typed tapes through a window of a run.
//!
//! A write takes a tape's value away. It is read again at the next statement that finds the head at
//! the start of the word.

use serde_json::{Value as Json, json};

use crate::inspect::backtrace::{Backtrace, tapes_in_scope};
use crate::inspect::typed;
use crate::machine::{Contract, Machine, SiteId, TapeContract, TapeId, TapeState, When};
use crate::run::Session;

/// A longer word is not read, as that may be needed at every step.
const LONGEST_WORD: usize = 4096;

pub struct Values {
    ports: Contract,
    port_ids: Vec<TapeId>,
    /// For each tape, whether it has been read since its last write, and whether that gave a value.
    read: Vec<Option<bool>>,
    /// From each moment on, a tape has this value, or none if the text is empty.
    changes: Vec<(usize, TapeId, String)>,
    /// Roughly the bytes that they will take.
    pub weight: usize,
}

impl Values {
    pub fn new(machine: &Machine) -> Values {
        let conventions = &machine.signature.conventions;
        let is_plain = conventions.separator.is_none() && conventions.encoded_alphabet.is_none();
        Values {
            ports: if is_plain {
                Contract::of_ports(&machine.signature, &machine.alphabet)
            } else {
                Contract::default()
            },
            port_ids: machine.signature.ports().filter(|_| is_plain).map(|port| port.tape).collect(),
            read: vec![None; machine.tapes.len()],
            changes: Vec::new(),
            weight: 0,
        }
    }

    /// A tape has been written on, just before this moment.
    pub fn forget(&mut self, moment: usize, tape: TapeId) {
        if self.read[tape.index()].take() == Some(true) {
            self.change(moment, tape, String::new());
        }
    }

    pub fn observe(&mut self, moment: usize, session: &Session, place: &Backtrace) {
        let in_scope = place.sites.iter().flat_map(|&site| tapes_in_scope(&session.machine().places, site));
        for id in in_scope.map(|(_, id)| id) {
            let tape = session.tape(id);
            if self.read[id.index()].is_some() || !tape.is_rewound() {
                continue;
            }
            let length = tape.ahead().iter().take(LONGEST_WORD).position(|&cell| cell == 0);
            if length.is_none_or(|length| length == 0) {
                self.read[id.index()] = Some(false);
                continue;
            }
            let as_port = || on_contract(session, &self.ports, &self.port_ids, id);
            // With no value it is tried again, as a later place may know its type.
            if let Some(value) =
                place.sites.iter().find_map(|&site| at_site(session, site, id)).or_else(as_port)
            {
                self.read[id.index()] = Some(true);
                self.change(moment, id, value);
            }
        }
    }

    fn change(&mut self, moment: usize, tape: TapeId, value: String) {
        self.weight += 16 + value.len();
        self.changes.push((moment, tape, value));
    }

    pub fn to_json(&self) -> Json {
        self.changes.iter().map(|(moment, tape, value)| json!([moment, tape.0, value])).collect()
    }
}

/// By the type that a tape is declared with at a site.
fn at_site(session: &Session, site: SiteId, id: TapeId) -> Option<String> {
    let places = &session.machine().places;
    let (site, frame) = (places.site(site), places.frame(places.site(site).frame));
    if let Some((_, kind)) = site.types.iter().find(|(typed, _)| *typed == id) {
        let tape = TapeContract {
            name: String::new(),
            before: TapeState::Holds(kind.clone()),
            after: TapeState::Any,
            moving: true,
        };
        return on_contract(session, &Contract { tapes: vec![tape], ..Contract::default() }, &[id], id);
    }
    let ids: Vec<TapeId> = frame.parameters.iter().map(|parameter| parameter.tape).collect();
    on_contract(session, frame.contract.as_deref()?, &ids, id)
}

fn on_contract(session: &Session, contract: &Contract, ids: &[TapeId], id: TapeId) -> Option<String> {
    let index = ids.iter().position(|&own| own == id)?;
    let value = |when: When| typed::value(session.machine(), contract, index, when, session.tapes(), ids);
    value(When::Before).or_else(|| value(When::After))
}
