//! Remembers the step that each case of a state has led to.
//!
//! A table loop is bound by the chain of loads from one step to the next. So a step carries all
//! that it needs in one cache line, including how to read the next case. That is worth a third in speed.

use super::rule::{Digit, RuleId, cases, distance};
use super::tape::Tape;
use crate::machine::{Machine, Rule, StateId};

/// States and rules wider than these, and states met after the memo is full, are not remembered.
const MOST_DIGITS: usize = 4;
const MOST_EFFECTS: usize = 5; // As many as fit in the cache line.
const MOST_STEPS: usize = 1 << 20;

pub struct Memo {
    /// For each state, once it has been met.
    readers: Vec<Option<Reader>>,
    /// The cases of each state in turn. Case 0 belongs to none, and stays unknown.
    steps: Vec<Step>,
}

/// How to find a state's case. [`NOWHERE`] always finds case 0.
#[derive(Debug, Clone, Copy)]
pub struct Reader {
    first_case: u32,
    digits: [Digit; MOST_DIGITS],
    count: u16,
}

#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub struct Step {
    /// `None` until the case has been met, or if no rule matches.
    pub rule: Option<RuleId>,
    /// Whether the rule is known, fits here and is not hooked. If not, what follows means nothing.
    pub ready: bool,
    /// The effects that write come first.
    effects: [Effect; MOST_EFFECTS],
    writes: u8,
    count: u8,
    pub next: StateId,
    pub reader: Reader,
}

#[derive(Debug, Clone, Copy)]
struct Effect {
    tape: u16,
    symbol: u8,
    shift: i8,
}

const NOWHERE: Reader =
    Reader { first_case: 0, digits: [Digit { tape: 0, top: 0, weight: 0 }; MOST_DIGITS], count: 0 };
const UNKNOWN: Step = Step {
    rule: None,
    ready: false,
    effects: [Effect { tape: 0, symbol: 0, shift: 0 }; MOST_EFFECTS],
    writes: 0,
    count: 0,
    next: StateId(0),
    reader: NOWHERE,
};
const _: () = assert!(size_of::<Step>() == 64);

impl Memo {
    pub fn new(machine: &Machine) -> Memo {
        Memo { readers: vec![None; machine.states.len()], steps: vec![UNKNOWN] }
    }

    #[inline(always)]
    pub fn reader(&self, state: StateId) -> &Reader {
        self.readers[state.index()].as_ref().unwrap_or(&NOWHERE)
    }

    #[inline(always)]
    pub fn look_up(&self, reader: &Reader, tapes: &[Tape]) -> &Step {
        &self.steps[reader.case(tapes)]
    }

    pub fn has_met(&self, state: StateId) -> bool {
        self.readers[state.index()].is_some()
    }

    /// Makes room for a state's cases, if they fit.
    pub(super) fn meet(&mut self, state: StateId, digits: Option<Vec<Digit>>) {
        let mut reader: Reader = NOWHERE;
        if let Some(digits) =
            digits.filter(|digits| digits.len() <= MOST_DIGITS && self.steps.len() < MOST_STEPS)
        {
            reader.first_case = self.steps.len() as u32;
            reader.digits[..digits.len()].copy_from_slice(&digits);
            reader.count = digits.len() as u16;
            self.steps.resize(self.steps.len() + cases(&digits), UNKNOWN);
        }
        self.readers[state.index()] = Some(reader);
    }

    /// Records that this rule matches the symbols under the heads.
    pub fn remember(&mut self, state: StateId, tapes: &[Tape], id: RuleId, rule: &Rule, hooked: bool) {
        let case: usize = self.reader(state).case(tapes);
        if case == 0 {
            return;
        }
        let mut step: Step =
            Step { rule: Some(id), next: rule.next, reader: *self.reader(rule.next), ..UNKNOWN };
        let mut effects: Vec<Effect> = rule
            .write
            .iter()
            .map(|&(tape, symbol)| Effect { tape: tape.0, symbol: symbol.0, shift: 0 })
            .collect();
        for &(tape, way) in &rule.moves {
            match effects[..rule.write.len()].iter_mut().find(|effect| effect.tape == tape.0) {
                Some(effect) => effect.shift = distance(way),
                None => effects.push(Effect { tape: tape.0, symbol: 0, shift: distance(way) }),
            }
        }
        if !hooked && effects.len() <= MOST_EFFECTS {
            step.effects[..effects.len()].copy_from_slice(&effects);
            (step.ready, step.writes, step.count) = (true, rule.write.len() as u8, effects.len() as u8);
        }
        self.steps[case] = step;
    }
}

impl Reader {
    #[inline(always)]
    fn case(&self, tapes: &[Tape]) -> usize {
        let value =
            |digit: &Digit| usize::from(tapes[usize::from(digit.tape)].read().0).min(usize::from(digit.top));
        if self.count == 0 {
            return self.first_case as usize;
        }
        // The first weight is 1, and most states have no other.
        let first = self.first_case as usize + value(&self.digits[0]);
        let others = self.digits.iter().take(usize::from(self.count)).skip(1);
        others.fold(first, |case, digit| case + value(digit) * usize::from(digit.weight))
    }
}

impl Step {
    /// Writes and moves, as a step that is ready does.
    #[inline(always)]
    pub fn apply(&self, tapes: &mut [Tape]) {
        for (index, effect) in (0..self.count).zip(&self.effects) {
            let tape: &mut Tape = &mut tapes[usize::from(effect.tape)];
            if index < self.writes {
                tape.write(effect.symbol);
            }
            tape.shift(isize::from(effect.shift));
        }
    }
}
