//! Collects the symbols, states and rules that a reader finds, within the limits.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::{Diagnostic, Error, Result};
use crate::formats::format::{Imported, base_name, machine_name};
use crate::machine::{
    Conventions, File, Frame, FrameId, Gap, MAX_SYMBOLS, Machine, Move, Places, Rule, Signature, Site,
    SiteId, State, StateId, Symbol, TapeId,
};
use crate::source::SourceFile;

/// The most states and rules together, once wildcards, aliases and blocks are spelled out.
pub const MAX_SIZE: usize = 1_000_000;
/// The most comparisons that spelling them out may take.
const MAX_WORK: usize = 50_000_000;
const MAX_WARNINGS: usize = 20;
/// Copies of a block share its names, so long ones would multiply.
const LONGEST_NAME: usize = 1000;

/// What a rule does on one tape. `None` is any symbol, no write and no move.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Action {
    pub read: Option<Symbol>,
    pub write: Option<Symbol>,
    pub shift: Option<Move>,
}

/// Places are lines of the file, counted from 1.
pub struct Builder {
    pub file: Arc<SourceFile>,
    pub name: String,
    pub tapes: usize,
    pub states: Vec<State>,
    pub conventions: Conventions,
    /// The frame that new rules belong to.
    pub frame: FrameId,
    alphabet: Vec<char>,
    by_name: FxHashMap<String, StateId>,
    places: Places,
    sites: FxHashMap<(FrameId, usize), SiteId>,
    example: Vec<(String, String)>,
    warnings: Vec<Diagnostic>,
    size: usize,
    work: usize,
}

impl Builder {
    pub fn new(file: &Arc<SourceFile>, blank: char) -> Builder {
        let files: Vec<File> = vec![File { name: base_name(file).to_owned(), source: Some(file.clone()) }];
        let mut builder: Builder = Builder {
            file: file.clone(),
            name: machine_name(file),
            tapes: 1,
            states: Vec::new(),
            conventions: Conventions { open_alphabet: true, ..Conventions::default() },
            frame: FrameId(0),
            alphabet: vec![blank],
            by_name: FxHashMap::default(),
            places: Places { files, ..Places::default() },
            sites: FxHashMap::default(),
            example: Vec::new(),
            warnings: Vec::new(),
            size: 0,
            work: 0,
        };
        builder.open_frame(machine_name(file), 1, None);
        builder
    }

    pub fn span(&self, line: usize) -> Range<usize> {
        line_span(&self.file, line)
    }

    pub fn error(&self, line: usize, title: impl Into<String>) -> Diagnostic {
        Diagnostic::error(title).label(&self.file, self.span(line), "")
    }

    pub fn warning(&self, line: usize, title: impl Into<String>) -> Diagnostic {
        Diagnostic::warning(title).label(&self.file, self.span(line), "")
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        match self.warnings.len() {
            0..MAX_WARNINGS => self.warnings.push(warning),
            MAX_WARNINGS => self.warnings.push(Diagnostic::note("further warnings are not shown")),
            _ => {}
        }
    }

    /// The refusal of two rules that apply to one case.
    pub fn nondeterministic(&self, case: &str, lines: [usize; 2]) -> Error {
        let [first, second]: [usize; 2] = lines;
        let title: String = format!(
            "the machine is nondeterministic: the rules on lines {first} and {second} both apply {case}"
        );
        Diagnostic::error(title)
            .label(&self.file, self.span(second), "the second rule")
            .label(&self.file, self.span(first), "the first rule")
            .hint("tmc runs deterministic machines only: remove one of the two, or make them read different symbols")
            .into()
    }

    pub fn symbol(&mut self, name: char, line: usize) -> Result<Symbol> {
        if let Some(known) = self.alphabet.iter().position(|&symbol| symbol == name) {
            return Ok(Symbol::new(known));
        }
        if self.alphabet.len() == MAX_SYMBOLS {
            return Err(self
                .error(line, format!("the machine has more than {MAX_SYMBOLS} symbols"))
                .into_limit());
        }
        self.alphabet.push(name);
        Ok(Symbol::new(self.alphabet.len() - 1))
    }

    /// Every symbol, for a wildcard that has to be spelled out. The alphabet must then be complete
    /// before the input is known, so it gains all of ASCII and takes nothing more.
    pub fn all_symbols(&mut self, line: usize) -> Result<Vec<Symbol>> {
        if std::mem::take(&mut self.conventions.open_alphabet) {
            for name in ' '..='~' {
                self.symbol(name, line)?;
            }
        }
        Ok((0..self.alphabet.len()).map(Symbol::new).collect())
    }

    pub fn alphabet(&self) -> &[char] {
        &self.alphabet
    }

    /// The state with this name, which is new if it has not been mentioned.
    pub fn state(&mut self, name: &str, line: usize) -> Result<StateId> {
        if let Some(known) = self.find_state(name) {
            return Ok(known);
        }
        let id: StateId = self.new_state(name, line)?;
        self.by_name.insert(name.to_owned(), id);
        Ok(id)
    }

    pub fn find_state(&self, name: &str) -> Option<StateId> {
        self.by_name.get(name).copied()
    }

    /// A further state, whose name need not be its own.
    pub fn new_state(&mut self, name: &str, line: usize) -> Result<StateId> {
        if name.len() > LONGEST_NAME {
            let title: String = format!("a state's name is longer than {LONGEST_NAME} bytes");
            return Err(self.error(line, title).into_limit());
        }
        self.grow(1 + name.len() / 100 + self.tapes / 16, line)?;
        let reads: Vec<TapeId> = (0..self.tapes).map(TapeId::new).collect();
        self.states.push(State { name: name.to_owned(), reads, ..State::default() });
        Ok(StateId::new(self.states.len() - 1))
    }

    /// Adds a rule after the others of its state. There is an action for each tape.
    pub fn rule(&mut self, state: StateId, actions: &[Action], next: StateId, line: usize) -> Result<()> {
        self.grow(1, line)?;
        let tapes = || actions.iter().enumerate().map(|(tape, action)| (TapeId::new(tape), action));
        let changes = tapes().filter(|(_, action)| action.write != action.read);
        let mut rule: Rule = Rule::new(
            actions.iter().map(|action| action.read).collect(),
            changes.filter_map(|(tape, action)| Some((tape, action.write?))).collect(),
            tapes().filter_map(|(tape, action)| Some((tape, action.shift?))).collect(),
            next,
        );
        rule.site = Some(self.site(line));
        self.states[state.index()].rules.push(rule);
        Ok(())
    }

    /// For a tool that counts a step when it finds no rule. Here that is a real step, which changes
    /// nothing and enters a state that has the name the tool reports, and no rules.
    pub fn dead_end(&mut self, from: StateId, read: Option<Symbol>, end: DeadEnd, line: usize) -> Result<()> {
        let sink: StateId = self.new_state(end.name, line)?;
        self.gap(sink, vec![None], end.reason, line);
        self.rule(from, &[Action { read, write: None, shift: None }], sink, line)
    }

    /// Says why a case has no rule.
    pub fn gap(&mut self, state: StateId, read: Vec<Option<Symbol>>, reason: String, line: usize) {
        let gap = Gap { read, site: self.site(line), reason, probes: Vec::new() };
        self.states[state.index()].gaps.push(gap);
    }

    /// Starts a part of the machine that profiles show on its own, and gives it the new rules.
    pub fn open_frame(&mut self, procedure: String, line: usize, inlined_at: Option<SiteId>) {
        self.frame = FrameId::new(self.places.frames.len());
        let header: SiteId = self.site(line);
        self.places.frames.push(Frame::new(procedure, header, inlined_at, Vec::new()));
    }

    pub fn site(&mut self, line: usize) -> SiteId {
        let (frame, sites): (FrameId, &mut Vec<Site>) = (self.frame, &mut self.places.sites);
        *self.sites.entry((frame, line)).or_insert_with(|| {
            sites.push(Site::new(frame, 0, line.max(1) as u32, Vec::new()));
            SiteId::new(sites.len() - 1)
        })
    }

    /// The input that the file itself gives, for a run that is given none.
    pub fn default_input(&mut self, word: &str, line: usize) -> Result<()> {
        let special: [Option<char>; 2] = [self.conventions.blank_alias, self.conventions.head_marker];
        for name in word.chars().filter(|&name| !special.contains(&Some(name))) {
            self.symbol(name, line)?;
        }
        // In quotes, so that a word such as `ones` means only its own symbols.
        let quoted: String = format!("\"{word}\"");
        self.example = if word.is_empty() { Vec::new() } else { vec![("input".to_owned(), quoted)] };
        Ok(())
    }

    pub fn grow(&mut self, by: usize, line: usize) -> Result<()> {
        self.size += by;
        if self.size <= MAX_SIZE {
            return Ok(());
        }
        let title: String = format!("spelled out, the machine has more than {MAX_SIZE} states and rules");
        Err(self.error(line, title).into_limit())
    }

    pub fn spend(&mut self, work: usize, line: usize) -> Result<()> {
        self.work += work;
        if self.work <= MAX_WORK {
            return Ok(());
        }
        let title: String = format!("spelling the machine out takes more than {MAX_WORK} comparisons");
        Err(self.error(line, title).into_limit())
    }

    pub fn finish(mut self, start: StateId) -> Imported {
        for state in self.states.iter_mut().filter(|state| state.halt.is_some()) {
            state.reads.clear();
            state.rules.clear();
        }
        let tapes: Vec<String> = match self.tapes {
            1 => vec!["tape".to_owned()],
            count => (1..=count).map(|number| format!("tape{number}")).collect(),
        };
        let machine: Machine = Machine {
            name: self.name,
            alphabet: self.alphabet.iter().map(char::to_string).collect(),
            tapes,
            start,
            states: self.states,
            signature: Signature {
                example: self.example,
                conventions: self.conventions,
                ..Signature::default()
            },
            places: self.places,
            references: Vec::new(),
        };
        Imported { machine, warnings: self.warnings, guessed_start: None }
    }
}

pub struct DeadEnd<'a> {
    pub name: &'a str,
    pub reason: String,
}

/// The bytes of a line, or the end of the file if it has no such line.
pub fn line_span(file: &SourceFile, line: usize) -> Range<usize> {
    file.line_range(line).unwrap_or(file.text.len()..file.text.len())
}

/// The lines of a file with their numbers.
pub fn numbered(file: &SourceFile) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(file.text.trim_start_matches('\u{feff}').lines())
}
