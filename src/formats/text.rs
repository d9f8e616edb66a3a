//! The table as a person reads it.

use crate::machine::{Code, Event, Machine, Move, Port, Rule, State, StateId, Symbol, TapeId, Type, Verdict};
use crate::source::cut;

/// A name is repeated on every line that refers to it, so a longer one is cut short.
const LONGEST_NAME: usize = 200;

/// A table, and how to write it.
pub struct Listing<'a> {
    pub machine: &'a Machine,
    /// What to call each state.
    pub names: Vec<String>,
    /// Whether each rule comes with its source line.
    pub has_lines: bool,
}

/// With the source line of each rule.
pub fn write(machine: &Machine) -> String {
    // Names need not be distinct, so the index comes with them.
    let name = |(index, state): (usize, &State)| format!("#{index} {}", legible(&state.name));
    Listing { machine, names: machine.states.iter().enumerate().map(name).collect(), has_lines: true }.write()
}

/// A line for each input and output.
pub fn ports(machine: &Machine) -> String {
    let mut out = String::new();
    for (role, ports) in [("input", &machine.signature.inputs), ("output", &machine.signature.outputs)] {
        out.extend(ports.iter().map(|each| format!("  {role:8} {}\n", port(machine, each))));
    }
    out
}

/// The block of cells that stands for each symbol, if the machine has been lowered to two symbols.
pub fn encoding(machine: &Machine) -> Option<String> {
    let names = machine.signature.conventions.encoded_alphabet.as_ref()?;
    let code = Code::new(names.len());
    let each = names.iter().enumerate().map(|(index, name)| {
        let block: String =
            code.block(Symbol::new(index)).map(|cell| legible(&machine.alphabet[cell.index()])).collect();
        format!("`{}` is {block}", legible(name))
    });
    Some(each.collect::<Vec<String>>().join(", "))
}

/// A name as it is, or in quotes if it has spaces or control characters.
pub fn legible(name: &str) -> String {
    let name: &str = &cut(name, LONGEST_NAME);
    let plain: bool = !name.is_empty() && !name.chars().any(|c| c.is_whitespace() || c.is_control());
    if plain { name.to_owned() } else { format!("'{}'", name.escape_debug()) }
}

fn port(machine: &Machine, port: &Port) -> String {
    let default: String = port.default.as_ref().map_or(String::new(), |each| format!(" = {}", each.text()));
    let tape: String = legible(&machine.tapes[port.tape.index()]);
    format!("{}: {}{default}, on tape {tape}", legible(&port.name), kind(&port.kind))
}

/// A type as the source spells it, less the symbols of a word.
pub fn kind(of: &Type) -> String {
    match of {
        Type::Nat => "nat".to_owned(),
        Type::Int => "int".to_owned(),
        Type::Bits(width) => format!("bits({})", width.text()),
        Type::Complex(precision) => format!("complex({})", precision.text()),
        Type::Array { shape, entry } => {
            let shape: Vec<&str> = shape.iter().map(|length| length.text()).collect();
            format!("[{}] of {}", shape.join(", "), kind(entry))
        }
        Type::List(entry) => format!("list of {}", kind(entry)),
        Type::Word(_) => "word".to_owned(),
    }
}

impl Listing<'_> {
    pub fn write(&self) -> String {
        let machine = self.machine;
        let list =
            |names: &[String]| names.iter().map(|name| legible(name)).collect::<Vec<String>>().join(" ");
        let mut out = format!("machine {}\n", legible(&machine.name));
        out += &format!("  symbols  {}\n", list(&machine.alphabet));
        out += &format!("  tapes    {}\n", list(&machine.tapes));
        out += &ports(machine);
        out += &format!("  start    {}\n", self.names[machine.start.index()]);
        out += &format!("  size     {} states, {} rules\n", machine.state_count(), machine.rule_count());
        out.extend((0..machine.states.len()).map(|index| self.state(StateId::new(index))));
        out
    }

    fn state(&self, id: StateId) -> String {
        let machine = self.machine;
        let state: &State = machine.state(id);
        let remark: &str = match (state.halt, machine.verdict_without_rule(id)) {
            (Some(Verdict::Accept), _) if machine.signature.conventions.no_verdicts => ": halts",
            (Some(Verdict::Accept), _) => ": accept",
            (Some(Verdict::Reject), _) => ": reject",
            (None, Some(Verdict::Accept)) => ": accept if no rule matches",
            (None, Some(Verdict::Reject)) => ": reject if no rule matches",
            (None, None) if state.rules.is_empty() => ": no rules",
            (None, None) => "",
        };
        let rules = state.rules.iter().map(|rule| {
            let next: String = format!("-> {}", self.names[rule.next.index()]);
            let origin: String = cut(&self.origin(rule), LONGEST_NAME);
            [condition(machine, state, &rule.read), actions(machine, rule), next, origin]
        });
        let gaps = state.gaps.iter().map(|gap| {
            let place = match self.has_lines {
                true => format!("{}  {}", cut(&machine.places.describe(gap.site), LONGEST_NAME), gap.reason),
                false => gap.reason.clone(),
            };
            [condition(machine, state, &gap.read), "no rule".to_owned(), String::new(), place]
        });
        let rows: Vec<[String; 4]> = rules.chain(gaps).collect();
        // One very long name must not widen every row.
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count().min(60)).max().unwrap_or(0);
        let [a, b, c]: [usize; 3] = [0, 1, 2].map(width);
        let mut out: String = format!("\n{}{remark}\n", self.names[id.index()]);
        for [condition, actions, next, origin] in &rows {
            let row: String = format!("  {condition:a$}  {actions:b$}  {next:c$}  {origin}");
            out.extend(row.trim_end().chars().map(|c| if c.is_control() { ' ' } else { c }).chain(['\n']));
        }
        out
    }

    fn origin(&self, rule: &Rule) -> String {
        let Machine { places, signature, .. } = self.machine;
        let event = match &rule.event {
            None => String::new(),
            Some(Event::Call { black_box: None, .. }) => "call".to_owned(),
            Some(Event::Call { black_box: Some(call), .. }) => {
                format!("call of {}", signature.black_boxes[call.row].name)
            }
            Some(Event::Return { .. }) => "return".to_owned(),
        };
        if !self.has_lines {
            return event;
        }
        let place = rule.site.map_or(String::new(), |site| places.describe(site));
        match &rule.event {
            Some(Event::Call { from, .. }) => format!("{place}  {event} from {}", places.describe(*from)),
            _ => format!("{place}  {event}"),
        }
    }
}

fn condition(machine: &Machine, state: &State, read: &[Option<Symbol>]) -> String {
    match tests(machine, state, read) {
        tests if !tests.is_empty() => tests,
        _ if state.rules.len() + state.gaps.len() == 1 => "always".to_owned(),
        _ => "else".to_owned(),
    }
}

/// Such as `x=0 y=_`.
pub fn tests(machine: &Machine, state: &State, read: &[Option<Symbol>]) -> String {
    let test = |(tape, symbol): (&TapeId, &Option<Symbol>)| {
        let symbol: &str = &machine.alphabet[(*symbol)?.index()];
        Some(format!("{}={}", legible(&machine.tapes[tape.index()]), legible(symbol)))
    };
    state.reads.iter().zip(read).filter_map(test).collect::<Vec<String>>().join(" ")
}

/// Such as `x <- 1, right x`.
pub fn actions(machine: &Machine, rule: &Rule) -> String {
    let tape = |id: TapeId| legible(&machine.tapes[id.index()]);
    let write = |&(id, symbol): &(TapeId, Symbol)| {
        format!("{} <- {}", tape(id), legible(&machine.alphabet[symbol.index()]))
    };
    let shift = |&(id, direction): &(TapeId, Move)| {
        format!("{} {}", if direction == Move::Left { "left" } else { "right" }, tape(id))
    };
    let all: Vec<String> = rule.write.iter().map(write).chain(rule.moves.iter().map(shift)).collect();
    if all.is_empty() { "stay".to_owned() } else { all.join(", ") }
}
