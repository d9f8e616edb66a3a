//! Writes the machine file, one rule to a line so that files compare well.

use serde::Serialize;

use super::{schema, write_contract};
use crate::machine::{
    BlackBox, Condition, Conventions, Event, Machine, Move, Places, Port, Rule, Signature, State, Symbol,
    TapeId, Type, Verdict,
};

pub fn write(machine: &Machine) -> String {
    let mut out: String = format!("{{\n\"format\":{},\"version\":{}", json(&schema::FORMAT), schema::VERSION);
    key(&mut out, "name", &machine.name);
    if !machine.signature.summary.is_empty() {
        key(&mut out, "summary", &machine.signature.summary);
    }
    key(&mut out, "alphabet", &machine.alphabet);
    key(&mut out, "tapes", &machine.tapes);
    signature(&mut out, machine);
    key(&mut out, "start", &machine.start.0);
    out.push_str(",\n\"states\":");
    lines(&mut out, " ", machine.states.iter().map(|each| state(machine, each)));
    places(&mut out, &machine.places);
    if !machine.references.is_empty() {
        out.push_str(",\n\"references\":");
        lines(
            &mut out,
            "",
            machine.references.iter().map(|reference| write(reference).trim_end().to_owned()),
        );
    }
    out + "\n}\n"
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("the schema has only strings for keys")
}

fn key(out: &mut String, name: &str, value: &impl Serialize) {
    out.push_str(&format!(",\n\"{name}\":{}", json(value)));
}

/// An array with each item on a line of its own.
fn lines(out: &mut String, indent: &str, items: impl Iterator<Item = String>) {
    out.push('[');
    for (index, item) in items.enumerate() {
        out.extend([if index == 0 { "\n" } else { ",\n" }, indent, &item]);
    }
    out.push(']');
}

/// A key that is left out if it has no items.
fn optional_list<T: Serialize>(out: &mut String, name: &str, items: impl ExactSizeIterator<Item = T>) {
    if items.len() > 0 {
        out.push_str(&format!(",\n\"{name}\":"));
        lines(out, " ", items.map(|item| json(&item)));
    }
}

fn spell(machine: &Machine, symbol: Symbol) -> String {
    machine.alphabet[symbol.index()].clone()
}

fn signature(out: &mut String, machine: &Machine) {
    let signature: &Signature = &machine.signature;
    for (name, list) in [("input", &signature.inputs), ("output", &signature.outputs)] {
        out.push_str(&format!(",\n\"{name}s\":"));
        lines(out, " ", ports(&machine.for_values(), name, list).iter().map(json));
    }
    let numbers = signature.numbers.iter().map(|(name, value)| schema::Named { name: name.clone(), value });
    optional_list(out, "numbers", numbers);
    optional_list(out, "black_boxes", signature.black_boxes.iter().map(black_box));
    optional_list(out, "requires", signature.requirements.iter().map(condition));
    optional_list(out, "assumes", signature.assumptions.iter().map(condition));
    let example = signature.example.iter().map(|(name, value)| schema::Named { name: name.clone(), value });
    optional_list(out, "example", example);

    if let Some(contract) = write_contract::of_machine(&signature.contract) {
        key(out, "contract", &contract);
    }

    let own: &Conventions = &signature.conventions;
    let conventions: schema::Conventions = schema::Conventions {
        open_alphabet: own.open_alphabet,
        blank_alias: own.blank_alias,
        head_marker: own.head_marker,
        accepting: own.accepting.as_ref().map(|states| states.iter().map(|state| state.index()).collect()),
        no_verdicts: own.no_verdicts,
        encoded_alphabet: own.encoded_alphabet.clone(),
    };
    if conventions != schema::Conventions::default() {
        key(out, "conventions", &conventions);
    }
}

/// Values that share a tape are the parts of one word, so that each port still has its own tape.
fn ports(machine: &Machine, whole: &str, ports: &[Port]) -> Vec<schema::Port> {
    let port = |port: &Port| schema::Port {
        name: port.name.clone(),
        tape: port.tape.index(),
        kind: (port.kind != Type::Word(None)).then(|| kind(machine, &port.kind)),
        default: port.default.as_ref().map(|formula| formula.text().to_owned()),
        ..schema::Port::default()
    };
    let parts: Vec<schema::Port> = ports.iter().map(port).collect();
    match machine.signature.conventions.separator {
        Some(separator) if parts.len() > 1 => {
            let separator: Option<String> = Some(spell(machine, separator));
            vec![schema::Port { name: whole.to_owned(), separator, parts, ..schema::Port::default() }]
        }
        _ => parts,
    }
}

fn kind(machine: &Machine, of: &Type) -> schema::Type {
    match of {
        Type::Nat => schema::Type::Nat,
        Type::Int => schema::Type::Int,
        Type::Bits(width) => schema::Type::Bits { width: width.text().to_owned() },
        Type::Complex(precision) => schema::Type::Complex { precision: precision.text().to_owned() },
        Type::Array { shape, entry } => schema::Type::Array {
            shape: shape.iter().map(|length| length.text().to_owned()).collect(),
            entry: Box::new(kind(machine, entry)),
        },
        Type::List(entry) => schema::Type::List { entry: Box::new(kind(machine, entry)) },
        Type::Word(symbols) => schema::Type::Word {
            symbols: symbols.as_ref().map(|all| all.iter().map(|&symbol| spell(machine, symbol)).collect()),
        },
    }
}

fn black_box(of: &BlackBox) -> schema::BlackBox {
    schema::BlackBox {
        name: of.name.clone(),
        choice: of.choice.clone(),
        parameters: of.parameters.clone(),
        computes: of
            .contract
            .as_arithmetic()
            .map(|(result, formula)| schema::Computes { result, formula: formula.text().to_owned() }),
        contract: write_contract::of_black_box(&of.contract),
    }
}

fn condition(of: &Condition) -> schema::Condition {
    schema::Condition { formula: of.formula.text().to_owned(), message: of.message.clone() }
}

fn state(machine: &Machine, state: &State) -> String {
    let mut out: String = format!("{{\"name\":{}", json(&state.name));
    match state.halt {
        Some(Verdict::Accept) => out.push_str(",\"halt\":\"accept\""),
        Some(Verdict::Reject) => out.push_str(",\"halt\":\"reject\""),
        None => {
            out.push_str(&format!(",\"reads\":{},\"rules\":", json(&indices(&state.reads))));
            lines(&mut out, "  ", state.rules.iter().map(|each| json(&rule(machine, each))));
        }
    }
    if !state.gaps.is_empty() {
        let gaps = state.gaps.iter().map(|gap| schema::Gap {
            read: pattern(machine, &gap.read),
            site: gap.site.index(),
            reason: gap.reason.clone(),
        });
        out.push_str(",\"gaps\":");
        lines(&mut out, "  ", gaps.map(|gap| json(&gap)));
    }
    out + "}"
}

fn indices(tapes: &[TapeId]) -> Vec<usize> {
    tapes.iter().map(|tape| tape.index()).collect()
}

fn pattern(machine: &Machine, read: &[Option<Symbol>]) -> Box<[Option<String>]> {
    read.iter().map(|entry| entry.map(|symbol| spell(machine, symbol))).collect()
}

fn rule(machine: &Machine, rule: &Rule) -> schema::Rule {
    let letter = |direction: Move| if direction == Move::Left { schema::Move::L } else { schema::Move::R };
    schema::Rule {
        read: pattern(machine, &rule.read),
        write: rule.write.iter().map(|&(tape, symbol)| (tape.index(), spell(machine, symbol))).collect(),
        moves: rule.moves.iter().map(|&(tape, direction)| (tape.index(), letter(direction))).collect(),
        next: rule.next.index(),
        site: rule.site.map(|site| site.index()),
        event: rule.event.as_ref().map(|each| Box::new(event(each))),
    }
}

fn event(event: &Event) -> schema::Event {
    match event {
        Event::Call { from, black_box } => schema::Event::Call {
            from: from.index(),
            black_box: black_box.as_ref().map(|call| schema::BoxCall {
                row: call.row,
                tapes: indices(&call.tapes),
                resume: call.resume.map(|state| state.index()),
            }),
        },
        &Event::Return { black_box } => schema::Event::Return { black_box },
    }
}

fn places(out: &mut String, places: &Places) {
    let named = |name: &str, tape: TapeId, moving: bool| schema::NamedTape {
        name: name.to_owned(),
        tape: tape.index(),
        moving,
    };
    optional_list(out, "files", places.files.iter().map(|file| schema::File { name: file.name.clone() }));
    let frames = places.frames.iter().map(|frame| schema::Frame {
        procedure: frame.procedure.clone(),
        header: frame.header.index(),
        inlined_at: frame.inlined_at.map(|site| site.index()),
        parameters: frame.parameters.iter().map(|each| named(&each.name, each.tape, each.moving)).collect(),
    });
    optional_list(out, "frames", frames);
    let sites = places.sites.iter().map(|site| schema::Site {
        frame: site.frame.index(),
        file: site.file,
        line: site.line,
        scratch: site.scratch.iter().map(|(name, tape)| named(name, *tape, false)).collect(),
    });
    optional_list(out, "sites", sites);
}
