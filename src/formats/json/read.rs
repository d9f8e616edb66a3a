//! Reads a machine file, and checks everything that later stages index or trust.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::check::{Bounds, Checked, Fault, at, distinct, each, fault, in_range};
use super::{locate, read_signature, schema};
use crate::error::{Diagnostic, Error, Result};
use crate::formats::format::{MAX_TAPES, machine_name};
use crate::machine::{
    BlackBox, BoxCall, Event, File, Frame, FrameId, FrameTape, Gap, MAX_SYMBOLS, Machine, Move, Places, Rule,
    Signature, Site, State, StateId, Symbol, TapeId, Verdict,
};
use crate::source::SourceFile;

pub fn read(file: &Arc<SourceFile>) -> Result<Machine> {
    // A later version may lay out the other keys differently, so they wait.
    let header: schema::Header = parse(file)?;
    check_header(&header).map_err(|fault| explain(file, fault))?;
    machine(parse(file)?, machine_name(file)).map_err(|fault| explain(file, fault))
}

fn parse<T: serde::de::DeserializeOwned>(file: &Arc<SourceFile>) -> Result<T> {
    serde_json::from_str(&file.text).map_err(|error| {
        let message: String = error.to_string();
        let cause: &str = message.rsplit_once(" at line ").map_or(&message, |(cause, _)| cause);
        let title: String = match error.classify() {
            serde_json::error::Category::Eof => "the machine file ends too soon".to_owned(),
            serde_json::error::Category::Data => format!("this is not a machine file: {cause}"),
            _ => format!("the machine file is not valid JSON: {cause}"),
        };
        let offset: usize = locate::offset(&file.text, &error);
        Diagnostic::error(title).label(file, offset..offset, "").into()
    })
}

fn explain(file: &Arc<SourceFile>, fault: Fault) -> Error {
    let offset: usize = locate::locate(&file.text, &fault.path).unwrap_or(0);
    let place: String = format!("in {}", locate::describe(&fault.path));
    Diagnostic::error(fault.message).label(file, offset..offset, place).into()
}

fn check_header(header: &schema::Header) -> Checked<()> {
    if header.format != schema::FORMAT {
        return at("format", fault(format!("the format is {:?}, not {:?}", header.format, schema::FORMAT)));
    }
    let version: Checked<()> = match header.version {
        schema::VERSION => Ok(()),
        0 => fault("there is no version 0 of the machine file"),
        newer => fault(format!(
            "this machine file is version {newer}, which needs a newer tmc: this one reads version {}",
            schema::VERSION
        )),
    };
    at("version", version)
}

fn count(key: &'static str, what: &str, count: usize, most: usize) -> Checked<()> {
    match count {
        0 => at(key, fault(format!("a machine needs at least one {what}"))),
        _ if count > most => at(key, fault(format!("{count} {what}s are too many: the most is {most}"))),
        _ => Ok(()),
    }
}

fn symbols<'a>(key: &'static str, names: &'a [String]) -> Checked<FxHashMap<&'a str, Symbol>> {
    count(key, "symbol", names.len(), MAX_SYMBOLS)?;
    each(key, names, |name| match name.is_empty() {
        true => fault("a symbol cannot be the empty string"),
        false => Ok(()),
    })?;
    distinct(key, names, |name| format!("the symbol {name:?}"))?;
    Ok(names.iter().enumerate().map(|(index, name)| (name.as_str(), Symbol::new(index))).collect())
}

fn machine(mut document: schema::Document, default_name: String) -> Checked<Machine> {
    count("tapes", "tape", document.tapes.len(), MAX_TAPES)?;
    count("states", "state", document.states.len(), u32::MAX as usize)?;

    let references = each("references", std::mem::take(&mut document.references), |reference| {
        if !reference.references.is_empty() {
            return at("references", fault("a reference cannot have references of its own"));
        }
        machine(reference, "reference".to_owned())
    })?;
    let written: Vec<schema::State> = std::mem::take(&mut document.states);
    let bounds: Bounds = Bounds {
        symbols: symbols("alphabet", &document.alphabet)?,
        tapes: document.tapes.len(),
        states: written.len(),
        sites: document.sites.len(),
    };
    let value_symbols = match &document.conventions.encoded_alphabet {
        Some(_) if document.alphabet.len() != 2 => {
            return at("alphabet", fault("a machine with an `encoded_alphabet` has two symbols"));
        }
        Some(names) => at("conventions", symbols("encoded_alphabet", names))?,
        None => bounds.symbols.clone(),
    };
    let signature: Signature =
        read_signature::signature(&document, &Bounds { symbols: value_symbols, ..bounds }, &references)?;
    let start: StateId = at("start", bounds.state(document.start))?;
    let states: Vec<State> = each("states", written, |each| state(each, &bounds, &signature.black_boxes))?;
    let places: Places = places(&document, &bounds)?;
    let name: String = document.name.unwrap_or(default_name);
    Ok(Machine {
        name,
        alphabet: document.alphabet,
        tapes: document.tapes,
        start,
        states,
        signature,
        places,
        references,
    })
}

fn distinct_tapes(key: &'static str, tapes: impl ExactSizeIterator<Item = usize>) -> Checked<()> {
    if tapes.len() < 2 { Ok(()) } else { distinct(key, tapes, |tape| format!("tape {tape}")) }
}

fn state(state: schema::State, bounds: &Bounds, boxes: &[BlackBox]) -> Checked<State> {
    let rules: Box<[schema::Rule]> = match (state.halt, state.rules) {
        (None, None) => return fault(format!("the state {:?} has neither `rules` nor `halt`", state.name)),
        (Some(_), Some(rules)) if !rules.is_empty() => {
            return at("rules", fault(format!("the state {:?} halts, so it cannot have rules", state.name)));
        }
        (_, rules) => rules.unwrap_or_default(),
    };
    let reads: Vec<TapeId> = each("reads", &state.reads, |&tape| bounds.tape(tape))?;
    distinct_tapes("reads", state.reads.iter().copied())?;
    let rules: Vec<Rule> = each("rules", rules, |each| rule(each, reads.len(), bounds, boxes))?;
    let gaps: Vec<Gap> = each("gaps", state.gaps, |gap| {
        let read: Vec<Option<Symbol>> = pattern(&gap.read, reads.len(), bounds)?;
        Ok(Gap { read, site: at("site", bounds.site(gap.site))?, reason: gap.reason, probes: Vec::new() })
    })?;
    let halt: Option<Verdict> = state.halt.map(|verdict| match verdict {
        schema::Verdict::Accept => Verdict::Accept,
        schema::Verdict::Reject => Verdict::Reject,
    });
    Ok(match halt {
        Some(_) => State { name: state.name, halt, ..State::default() },
        None => State { name: state.name, halt, reads, rules, gaps },
    })
}

fn pattern(read: &[Option<String>], reads: usize, bounds: &Bounds) -> Checked<Vec<Option<Symbol>>> {
    if read.len() != reads {
        let found: usize = read.len();
        let message: String =
            format!("`read` needs one entry for each tape in the state's `reads`: {reads}, not {found}");
        return at("read", fault(message));
    }
    each("read", read, |entry| entry.as_deref().map(|name| bounds.symbol(name)).transpose())
}

fn rule(rule: schema::Rule, reads: usize, bounds: &Bounds, boxes: &[BlackBox]) -> Checked<Rule> {
    distinct_tapes("write", rule.write.iter().map(|(tape, _)| *tape))?;
    distinct_tapes("move", rule.moves.iter().map(|(tape, _)| *tape))?;
    let direction = |letter: schema::Move| match letter {
        schema::Move::L => Move::Left,
        schema::Move::R => Move::Right,
    };
    Ok(Rule {
        read: pattern(&rule.read, reads, bounds)?,
        write: each("write", rule.write, |(tape, name)| Ok((bounds.tape(tape)?, bounds.symbol(&name)?)))?,
        moves: each("move", rule.moves, |(tape, letter)| Ok((bounds.tape(tape)?, direction(letter))))?,
        next: at("next", bounds.state(rule.next))?,
        site: at("site", rule.site.map(|site| bounds.site(site)).transpose())?,
        event: at("event", rule.event.map(|each| event(*each, bounds, boxes)).transpose())?,
        probes: Vec::new(),
    })
}

fn event(event: schema::Event, bounds: &Bounds, boxes: &[BlackBox]) -> Checked<Event> {
    Ok(match event {
        schema::Event::Call { from, black_box } => Event::Call {
            from: at("from", bounds.site(from))?,
            black_box: at("black_box", black_box.map(|call| box_call(call, bounds, boxes)).transpose())?,
        },
        schema::Event::Return { black_box } => Event::Return { black_box },
    })
}

fn box_call(call: schema::BoxCall, bounds: &Bounds, boxes: &[BlackBox]) -> Checked<BoxCall> {
    let callee: &BlackBox = &boxes[at("row", in_range("black box", call.row, boxes.len()))?];
    if call.tapes.len() != callee.parameters.len() {
        let (wanted, found): (usize, usize) = (callee.parameters.len(), call.tapes.len());
        return at("tapes", fault(format!("`{}` takes {wanted} tapes, not {found}", callee.name)));
    }
    if callee.contract.is_specified() && call.resume.is_none() {
        return fault(format!("`{}` says what it computes, so a call to it needs `resume`", callee.name));
    }
    Ok(BoxCall {
        row: call.row,
        tapes: each("tapes", call.tapes, |tape| bounds.tape(tape))?,
        resume: at("resume", call.resume.map(|state| bounds.state(state)).transpose())?,
    })
}

fn places(document: &schema::Document, bounds: &Bounds) -> Checked<Places> {
    let sites: Vec<Site> = each("sites", &document.sites, |site| {
        if site.line == 0 {
            return at("line", fault("lines are counted from 1"));
        }
        Ok(Site {
            frame: FrameId::new(at("frame", in_range("frame", site.frame, document.frames.len()))?),
            file: at("file", in_range("file", site.file, document.files.len()))?,
            line: site.line,
            types: Vec::new(),
            scratch: each("scratch", &site.scratch, |each| Ok((each.name.clone(), bounds.tape(each.tape)?)))?,
        })
    })?;
    let frames: Vec<Frame> = each("frames", document.frames.iter().enumerate(), |(index, frame)| {
        // Callers come first, so every chain of them ends.
        let caller = |site: usize| match bounds.site(site)? {
            id if sites[site].frame.index() < index => Ok(id),
            _ => {
                fault(format!("frame {index} is inlined at site {site}, whose frame does not come before it"))
            }
        };
        Ok(Frame {
            procedure: frame.procedure.clone(),
            contract: None,
            given: Vec::new(),
            header: at("header", bounds.site(frame.header))?,
            inlined_at: at("inlined_at", frame.inlined_at.map(caller).transpose())?,
            parameters: each("parameters", &frame.parameters, |each| {
                Ok(FrameTape { name: each.name.clone(), tape: bounds.tape(each.tape)?, moving: each.moving })
            })?,
        })
    })?;
    let files = document.files.iter().map(|file| File { name: file.name.clone(), source: None });
    Ok(Places { files: files.collect(), frames, sites })
}
