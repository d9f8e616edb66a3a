//! A run with its steps sorted into two trees: by procedure, and by line.

use std::fmt;

use super::tapes;
use super::tree::Tree;
use crate::error::Result;
use crate::machine::{Frame, FrameId, Machine, Places, Site, SiteId};
use crate::run::{Context, Inputs, Outcome, Place, Profile, RunOptions, Session};

/// A run, and where every one of its steps went.
pub struct Profiled<'m> {
    pub machine: &'m Machine,
    pub outcome: Outcome,
    pub(super) procedures: Tree<Procedure<'m>>,
    /// Paths of call sites, down to the line of each step. The root is no line.
    pub(super) lines: Tree<Option<Line>>,
    /// For each tape, what the source calls it where it is a scratch tape.
    pub(super) source_names: Vec<Vec<String>>,
}

/// A procedure, or a state of a machine that has no source.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Procedure<'m> {
    pub name: &'m str,
    /// The machine's parameter that it was called through.
    pub parameter: Option<&'m str>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Line {
    pub file: usize,
    pub number: u32,
}

/// Gives each state of a table that has no procedures a place in the call tree. Such a table's
/// lines may each serve several states, so every state gets its own copy of the sites it uses.
pub fn split_by_state(machine: &mut Machine) {
    let places: &mut Places = &mut machine.places;
    if places.frames.len() != 1 {
        return;
    }
    for state in &mut machine.states {
        let (frame, header): (FrameId, SiteId) = (FrameId::new(places.frames.len()), places.frames[0].header);
        places.frames.push(Frame::new(state.name.clone(), header, None, Vec::new()));
        for site in state.rules.iter_mut().filter_map(|rule| rule.site.as_mut()) {
            let copy: Site = Site { frame, ..places.site(*site).clone() };
            *site = SiteId::new(places.sites.len());
            places.sites.push(copy);
        }
    }
}

pub fn profile<'m>(machine: &'m Machine, inputs: &Inputs, options: &RunOptions) -> Result<Profiled<'m>> {
    let mut session: Session = Session::new(machine, inputs, options)?.with_profile();
    session.run_to_end()?;
    let raw: Profile = session.profile().expect("the session keeps one");
    let mut profiled: Profiled = Profiled {
        machine,
        outcome: session.finish()?,
        procedures: Tree::new(Procedure { name: &machine.name, parameter: None }),
        lines: Tree::new(None),
        source_names: tapes::source_names(machine, &raw),
    };
    let mut nodes: Vec<(usize, usize)> = Vec::new();
    for context in &raw.contexts {
        let node: (usize, usize) =
            context.parent.map_or((0, 0), |(parent, from)| profiled.called(nodes[parent], from, context));
        profiled.procedures.nodes[node.0].counts.calls += context.calls;
        context.steps.iter().for_each(|(&place, &steps)| profiled.charge(node, place, steps));
        nodes.push(node);
    }
    profiled.procedures.add_up();
    profiled.lines.add_up();
    Ok(profiled)
}

impl<'m> Profiled<'m> {
    /// The nodes of a site in the two trees, below those of the shared procedure that it is in.
    fn at(&mut self, (procedure, line): (usize, usize), site: SiteId) -> (usize, usize) {
        let places: &'m Places = &self.machine.places;
        let chain: Vec<&Site> = places.inline_chain(site).map(|id| places.site(id)).collect();
        // The outermost frame is the context's own, unless `split_by_state` made it.
        let is_state: bool = procedure == 0 && chain[chain.len() - 1].frame != FrameId(0);
        let inlined = chain
            .iter()
            .rev()
            .skip(usize::from(!is_state))
            .map(|site| Procedure { name: &places.frame(site.frame).procedure, parameter: None });
        let lines = chain.iter().rev().map(|site| Some(Line { file: site.file, number: site.line }));
        (self.procedures.descend(procedure, inlined), self.lines.descend(line, lines))
    }

    fn called(&mut self, caller: (usize, usize), from: SiteId, context: &Context) -> (usize, usize) {
        let machine: &'m Machine = self.machine;
        let (procedure, line): (usize, usize) = self.at(caller, from);
        let name: &str = match context.callee {
            _ if context.row.is_some_and(|row| self.outcome.ledger[row].oracle) => "oracle",
            Some(frame) => &machine.places.frame(frame).procedure,
            None => "?",
        };
        let parameter: Option<&str> = context.row.map(|row| machine.signature.black_boxes[row].name.as_str());
        (self.procedures.descend(procedure, [Procedure { name, parameter }]), line)
    }

    fn charge(&mut self, context: (usize, usize), place: Place, steps: u64) {
        let (procedure, line): (usize, usize) = match place {
            Place::Site(site) => self.at(context, site),
            Place::State(id) => {
                let state: Procedure = Procedure { name: &self.machine.state(id).name, parameter: None };
                (self.procedures.descend(context.0, [state]), 0)
            }
        };
        self.procedures.nodes[procedure].counts.own += steps;
        self.lines.nodes[line].counts.own += steps;
    }

    pub(super) fn oracles(&self) -> impl Iterator<Item = &str> {
        self.outcome.ledger.iter().filter(|row| row.oracle).map(|row| row.name.as_str())
    }
}

impl fmt::Display for Procedure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.parameter {
            Some(parameter) => write!(f, "{parameter}={}", self.name),
            None => f.write_str(self.name),
        }
    }
}
