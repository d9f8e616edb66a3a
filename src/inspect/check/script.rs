//! What to check before each rule, laid out in one place.
//!
//! A rule's probes lead to sites, frames and their parameters, all over memory. Following them
//! at every stop took longer than the checks themselves.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::machine::{FrameId, Machine, Probe, Rule, SiteId, TapeId};

pub struct Script<'a> {
    machine: &'a Machine,
    /// The tapes of the locals that each frame declares.
    locals: FxHashMap<FrameId, BTreeSet<TapeId>>,
    /// For each rule that has been met.
    scenes: Vec<Option<Scene>>,
    checks: Vec<Check>,
    kept: Vec<TapeId>,
}

#[derive(Clone)]
pub struct Scene {
    checks: Range<u32>,
    /// Whether the rule halts the machine, or begins or ends a call of a black box.
    pub is_eventful: bool,
}

impl Scene {
    /// Leaves out the checks that guards have made. Says whether they made the one for its event too.
    #[inline]
    pub fn skip(&mut self, guards: usize) -> bool {
        let checks: usize = self.checks.len();
        self.checks.start += guards.min(checks) as u32;
        guards > checks
    }
}

#[derive(Clone, Copy)]
pub enum Check {
    Enter(Callee),
    Leave(Callee, SiteId),
    /// The procedure that has been entered declares a local on this tape.
    Occupy(TapeId),
    /// It is about to return.
    Release(TapeId),
    /// Any other probe, as it stands.
    Other(Probe),
}

#[derive(Clone, Copy)]
pub struct Callee {
    pub frame: FrameId,
    pub has_contract: bool,
    /// Where the tapes are listed whose heads it must put back.
    kept: [u32; 2],
}

impl<'a> Script<'a> {
    pub fn new(machine: &'a Machine) -> Script<'a> {
        let mut locals: FxHashMap<FrameId, BTreeSet<TapeId>> = FxHashMap::default();
        for site in &machine.places.sites {
            for &(_, tape) in site.scratch.iter().filter(|(_, tape)| machine.is_local(*tape)) {
                locals.entry(site.frame).or_default().insert(tape);
            }
        }
        Script {
            machine,
            locals,
            scenes: vec![None; machine.rule_count()],
            checks: Vec::new(),
            kept: Vec::new(),
        }
    }

    /// Whether there is anything to check before a rule.
    pub fn matters(&self, rule: &Rule) -> bool {
        self.is_eventful(rule) || rule.probes.iter().any(|&probe| self.is_telling(probe))
    }

    fn is_eventful(&self, rule: &Rule) -> bool {
        rule.borders_black_box() || self.machine.state(rule.next).halt.is_some()
    }

    /// A procedure such as an untyped `rewind` promises nothing.
    fn is_telling(&self, probe: Probe) -> bool {
        let id = match probe {
            Probe::Enter(frame) => frame,
            Probe::Leave(site) => self.machine.places.site(site).frame,
            _ => return true,
        };
        let frame = self.machine.places.frame(id);
        frame.contract.is_some()
            || frame.parameters.iter().any(|tape| !tape.moving)
            || self.locals.contains_key(&id)
    }

    /// `index` is the rule's place among all of the machine's.
    #[inline]
    pub fn scene(&mut self, index: usize, rule: &Rule) -> Scene {
        if let Some(known) = &self.scenes[index] {
            return known.clone();
        }
        let scene = Scene { is_eventful: self.is_eventful(rule), ..self.write(&rule.probes) };
        self.scenes[index].insert(scene).clone()
    }

    #[cold]
    pub fn write(&mut self, probes: &[Probe]) -> Scene {
        let start = self.checks.len() as u32;
        for &probe in probes {
            match probe {
                _ if !self.is_telling(probe) => {}
                Probe::Enter(frame) => {
                    let callee = self.callee(frame);
                    self.checks.push(Check::Enter(callee));
                    self.checks
                        .extend(self.locals.get(&frame).into_iter().flatten().copied().map(Check::Occupy));
                }
                Probe::Leave(site) => {
                    let callee = self.callee(self.machine.places.site(site).frame);
                    self.checks.extend(
                        self.locals.get(&callee.frame).into_iter().flatten().copied().map(Check::Release),
                    );
                    self.checks.push(Check::Leave(callee, site));
                }
                other => self.checks.push(Check::Other(other)),
            }
        }
        Scene { checks: start..self.checks.len() as u32, is_eventful: false }
    }

    fn callee(&mut self, id: FrameId) -> Callee {
        let (frame, start) = (self.machine.places.frame(id), self.kept.len() as u32);
        self.kept.extend(frame.parameters.iter().filter(|tape| !tape.moving).map(|tape| tape.tape));
        Callee { frame: id, has_contract: frame.contract.is_some(), kept: [start, self.kept.len() as u32] }
    }

    #[inline]
    pub fn checks(&self, scene: &Scene) -> &[Check] {
        &self.checks[scene.checks.start as usize..scene.checks.end as usize]
    }

    #[inline]
    pub fn kept(&self, callee: Callee) -> &[TapeId] {
        &self.kept[callee.kept[0] as usize..callee.kept[1] as usize]
    }
}
