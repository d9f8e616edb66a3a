//! Settles each input in turn, until all are known or nothing more follows.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::arguments::{Argument, Arguments};
use super::binding::{Binding, Source};
use super::finish::{self, Settled};
use super::solve::{self, Constraint, Relation};
use super::{axes, bit_rows};
use crate::error::{Diagnostic, Error, Result, did_you_mean};
use crate::formula::Formula;
use crate::machine::{Machine, Port, Signature, TapeId, Type};
use crate::values::decode::shown_lengths;
use crate::values::encode::{encode, entry_type, formulas, parts};
use crate::values::generate::Generator;
use crate::values::grid::Grid;
use crate::values::limits::{MAX_CELLS, too_many_cells};
use crate::values::sizes::Sizes;
use crate::values::spelling::{excerpt, unquoted};
use crate::values::value::Value;
use crate::values::word::{self, Word};
use crate::values::write::empty_file_suits;
use crate::values::{blocks, read};

/// The name under which a machine without outputs takes a raw word for its first tape. If it
/// declares no inputs either, `input2` and so on are for the others.
const RAW_INPUT: &str = "input";

pub(super) fn bind<'m>(machine: &'m Machine, arguments: &Arguments) -> Result<Binding<'m>> {
    let ports: Vec<Port> = ports(machine, arguments)?;
    let mut binder: Binder = Binder {
        machine: machine.for_values(),
        signature: &machine.signature,
        ports: &ports,
        slots: vec![Slot::Missing; ports.len()],
        sizes: Sizes::default(),
        constraints: Vec::new(),
        notes: Vec::new(),
        seed: arguments.seed,
        cells: 0,
        white: None,
    };
    machine.signature.numbers.iter().for_each(|(name, value)| binder.sizes.set(name, *value));
    binder.read_all(arguments)?;
    while binder.settle()? || binder.infer(false)? || binder.infer(true)? || binder.apply_defaults()? {}
    let settled: Vec<Settled> = binder.settled()?;
    let mut binding = finish::finish(binder.machine, &ports, settled, binder.sizes, binder.notes)?;
    binding.white = binder.white;
    if machine.signature.conventions.encoded_alphabet.is_some() {
        let original = std::mem::replace(&mut binding.machine, Cow::Borrowed(machine)).into_owned();
        binding.inputs = blocks::spread(&original, &binding.inputs)?;
        binding.original = Some(Box::new(original));
    }
    Ok(binding)
}

/// The tape that a name such as `input` or `input2` puts a raw word on, if no input has that name.
pub fn raw_tape(machine: &Machine, name: &str) -> Option<TapeId> {
    let signature: &Signature = &machine.signature;
    // A lowered machine's inputs are one word on its tape, which may be given whole.
    let is_raw: bool = signature.outputs.is_empty() || signature.conventions.separator.is_some();
    let tape: usize = match name.strip_prefix(RAW_INPUT)? {
        "" => 0,
        number if number.starts_with(['0', '+']) || !signature.inputs.is_empty() => return None,
        number => number.parse::<usize>().ok().filter(|&number| number >= 2)? - 1,
    };
    let is_declared: bool = signature.inputs.iter().any(|port| port.name == name);
    (is_raw && !is_declared && tape < machine.tapes.len()).then(|| TapeId::new(tape))
}

/// The inputs that the arguments are for.
fn ports(machine: &Machine, arguments: &Arguments) -> Result<Vec<Port>> {
    let mut ports: Vec<Port> = machine.signature.inputs.clone();
    let given = arguments.given.iter().map(|(name, _)| name.as_str());
    for name in ports.is_empty().then_some(RAW_INPUT).into_iter().chain(given) {
        if let Some(tape) = raw_tape(machine, name) {
            ports.retain(|port| port.tape != tape);
            ports.push(Port { name: name.to_owned(), tape, kind: Type::Word(None), default: None });
        }
    }
    for (index, (name, _)) in arguments.given.iter().enumerate() {
        if !ports.iter().any(|port| port.name == *name) {
            let hint: String = match machine.signature.has_parameter(name) {
                true => format!("`{name}` is a compile-time parameter: write `--with {name}=...`"),
                false => did_you_mean(name, ports.iter().map(|port| port.name.as_str())),
            };
            return Err(Diagnostic::error(format!("`{}` has no input `{}`", machine.name, excerpt(name)))
                .hint(hint)
                .into());
        }
        if arguments.given[..index].iter().any(|(earlier, _)| earlier == name) {
            return Err(Error::invalid(format!("`{name}` is given twice")));
        }
    }
    Ok(ports)
}

#[derive(Debug, Clone)]
enum Slot {
    Missing,
    /// Waits for the sizes in its type.
    Numbers(Grid, Source),
    Generator(Generator),
    Settled(Settled),
}

struct Binder<'a, 'm> {
    machine: Cow<'m, Machine>,
    signature: &'m Signature,
    ports: &'a [Port],
    slots: Vec<Slot>,
    sizes: Sizes,
    constraints: Vec<Constraint<'a>>,
    notes: Vec<Diagnostic>,
    seed: u64,
    cells: usize,
    white: Option<u16>,
}

impl<'a> Binder<'a, '_> {
    fn read_all(&mut self, arguments: &Arguments) -> Result<()> {
        for (index, port) in self.ports.iter().enumerate() {
            match arguments.given.iter().find(|(name, _)| *name == port.name) {
                Some((_, argument)) => self.read(index, argument)?,
                None if port.kind == Type::Word(None) => {
                    self.settle_word(index, Word::default(), Source::Default)?
                }
                None => {}
            }
        }
        // Numbers come first, then the most deeply nested arrays, whose axes say how to read the others.
        let depth = |slot: &Slot| if let Slot::Numbers(grid, _) = slot { grid.lengths.len() } else { 0 };
        let mut order: Vec<usize> = (0..self.ports.len()).collect();
        order.sort_by_key(|&index| {
            (self.ports[index].kind != Type::Nat, std::cmp::Reverse(depth(&self.slots[index])))
        });
        for index in order {
            let (port, Slot::Numbers(grid, _)) = (&self.ports[index], &mut self.slots[index]) else {
                continue;
            };
            bit_rows::settle(self.signature, port, grid, &self.sizes, &mut self.notes)?;
            self.white = self.white.or(grid.sheet.as_ref().and_then(|sheet| sheet.white));
            let found: Vec<Constraint> = axes::constraints(self.signature, port, grid, &self.sizes)?;
            if port.kind == Type::Nat {
                self.settle_slot(index)?;
            }
            for constraint in found {
                if let ([axis], Relation::Axis(_) | Relation::LeftOut) =
                    (constraint.factors, constraint.relation)
                    && let Some(name) = axis.as_name()
                {
                    self.assign(name, constraint.target.into(), Source::Inferred)?;
                }
                self.constraints.push(constraint);
            }
        }
        Ok(())
    }

    fn read(&mut self, index: usize, argument: &Argument) -> Result<()> {
        let port: &'a Port = &self.ports[index];
        let naturals = self.ports.iter().filter(|port| port.kind == Type::Nat).map(|port| port.name.as_str());
        let known: Vec<&str> =
            naturals.chain(self.signature.numbers.iter().map(|(name, _)| name.as_str())).collect();
        if let Argument::Inline(text) = argument
            && let Some(generator) = Generator::parse(port, text, &known)?
        {
            if let (Type::Bits(width), Some(bits)) = (entry_type(&port.kind), &generator.bits)
                && bits.names().is_empty()
            {
                let (factors, target): (&[Formula], u64) =
                    (std::slice::from_ref(width), self.sizes.length(bits)? as u64);
                self.constraints.push(Constraint {
                    port: &port.name,
                    factors,
                    relation: Relation::Width,
                    target,
                });
            }
            self.slots[index] = Slot::Generator(generator);
            return Ok(());
        }
        if let Type::Word(allowed) = &port.kind {
            let text: Cow<str> = match argument {
                Argument::Inline(text) => Cow::Borrowed(unquoted(text).unwrap_or(text)),
                Argument::File { name, text } => word::from_file(name, text),
            };
            let word: Word = word::read(&mut self.machine, &port.name, &text, allowed.as_deref())?;
            return self.settle_word(index, word, Source::Given);
        }
        let grid: Grid = match argument {
            Argument::Inline(text) => read::inline(&format!("`{}`", port.name), text)?,
            Argument::File { name, text } if text.trim().is_empty() && empty_file_suits(&port.kind) => {
                self.notes
                    .push(Diagnostic::note(format!("{name} is empty, so `{}` has no entries", port.name)));
                Grid { lengths: vec![0], ..Grid::default() }
            }
            Argument::File { name, text } => read::file(&port.name, name, text, &mut self.notes)?,
        };
        self.slots[index] = Slot::Numbers(grid, Source::Given);
        Ok(())
    }

    /// Encodes the values whose sizes are all known. Says whether there were any.
    fn settle(&mut self) -> Result<bool> {
        let mut progress: bool = false;
        for index in 0..self.ports.len() {
            if !matches!(self.slots[index], Slot::Missing | Slot::Settled(_)) && self.needs(index).is_empty()
            {
                self.settle_slot(index)?;
                progress = true;
            }
        }
        Ok(progress)
    }

    /// The names that an input's type and generator are waiting for.
    fn needs(&self, index: usize) -> Vec<&str> {
        let generator =
            if let Slot::Generator(generator) = &self.slots[index] { Some(generator) } else { None };
        let all =
            formulas(&self.ports[index].kind).chain(generator.into_iter().flat_map(Generator::formulas));
        all.flat_map(|formula| self.sizes.missing(formula)).collect()
    }

    fn settle_slot(&mut self, index: usize) -> Result<()> {
        let port: &Port = &self.ports[index];
        let (grid, source): (Grid, Source) = match std::mem::replace(&mut self.slots[index], Slot::Missing) {
            Slot::Numbers(grid, source) => (grid, source),
            Slot::Generator(generator) if matches!(port.kind, Type::Word(_)) => {
                let word: Word = generator.word(&self.machine, port, &self.sizes, self.seed)?;
                return self.settle_word(index, word, Source::Generated);
            }
            Slot::Generator(generator) => {
                if let Some((word, value)) = generator.array(&self.machine, port, &self.sizes, self.seed)? {
                    return self.store(index, Settled { value, source: Source::Generated, word });
                }
                (generator.grid(&self.machine, port, &self.sizes, self.seed)?, Source::Generated)
            }
            Slot::Missing | Slot::Settled(_) => unreachable!("only a waiting input is settled"),
        };
        let shape =
            self.constraints.iter().filter(|each| each.port == port.name && each.relation != Relation::Width);
        shape.into_iter().try_for_each(|constraint| finish::check(constraint, &self.sizes))?;
        let word: Word = Word { cells: encode(&self.machine, port, &grid, &self.sizes)?, head: 0 };
        if port.kind == Type::Nat {
            self.sizes.set(&port.name, grid.numbers[0].clone());
        }
        let lengths: Vec<usize> =
            shown_lengths(self.signature, port, &self.sizes, grid.numbers.len() / parts(&port.kind))?;
        self.store(
            index,
            Settled { value: Value::nested(&lengths, &mut grid.numbers.into_iter()).into(), source, word },
        )
    }

    fn settle_word(&mut self, index: usize, word: Word, source: Source) -> Result<()> {
        let cells: Vec<u8> = word.cells.iter().map(|symbol| symbol.0).collect();
        self.store(
            index,
            Settled { value: Value::Word(word::spell(&self.machine, &cells)).into(), source, word },
        )
    }

    fn store(&mut self, index: usize, settled: Settled) -> Result<()> {
        let name: &str = &self.ports[index].name;
        self.cells += settled.word.cells.len();
        if self.cells > MAX_CELLS {
            return Err(too_many_cells(&format!("`{name}`")));
        }
        self.sizes.set(format!("len({name})"), settled.word.cells.len());
        self.slots[index] = Slot::Settled(settled);
        Ok(())
    }

    /// The `nat` input of this name, if it has no value.
    fn missing(&self, name: &str) -> Option<usize> {
        let index: usize = self.ports.iter().position(|port| port.name == name && port.kind == Type::Nat)?;
        matches!(self.slots[index], Slot::Missing).then_some(index)
    }

    fn assign(&mut self, name: &str, value: BigInt, source: Source) -> Result<()> {
        let Some(index) = self.missing(name) else { return Ok(()) };
        self.slots[index] = Slot::Numbers(Grid { numbers: vec![value], ..Grid::default() }, source);
        self.settle_slot(index)
    }

    /// Solves for one size that a shape, or else a width, leaves as its only unknown.
    fn infer(&mut self, from_width: bool) -> Result<bool> {
        let in_shape = |name: &str| {
            let shapes = self.constraints.iter().filter(|each| each.relation != Relation::Width);
            shapes
                .flat_map(|each| each.factors)
                .any(|factor| factor.names().iter().any(|other| other == name))
        };
        let usable = self.constraints.iter().filter(|each| (each.relation == Relation::Width) == from_width);
        let mut unknowns = usable.filter_map(|each| each.only_unknown(&self.sizes));
        let Some(name) =
            unknowns.find(|name| self.missing(name).is_some() && !(from_width && in_shape(name)))
        else {
            return Ok(false);
        };
        let relevant: Vec<&Constraint> =
            self.constraints.iter().filter(|each| each.only_unknown(&self.sizes) == Some(name)).collect();
        let value: u64 = solve::least(name, &relevant, &self.signature.requirements, &self.sizes)
            .ok_or_else(|| finish::unsolvable(name, &relevant, &self.sizes))?;
        self.assign(name, value.into(), Source::Inferred).map(|()| true)
    }

    /// All at once, so that no optional axis is stretched to make up for a wrong count.
    fn apply_defaults(&mut self) -> Result<bool> {
        let missing = self.ports.iter().filter(|port| self.missing(&port.name).is_some());
        let defaults = missing.filter_map(|port| Some((port.name.as_str(), port.default.as_ref()?)));
        let ready: Vec<(&str, &Formula)> =
            defaults.filter(|(_, default)| self.sizes.knows(default)).collect();
        for (name, default) in &ready {
            self.assign(name, self.sizes.natural(default)?, Source::Default)?;
        }
        Ok(!ready.is_empty())
    }

    fn settled(&mut self) -> Result<Vec<Settled>> {
        let unsettled =
            self.ports.iter().zip(&self.slots).filter(|(_, slot)| !matches!(slot, Slot::Settled(_)));
        let (absent, waiting): (Vec<_>, Vec<_>) =
            unsettled.partition(|(_, slot)| matches!(slot, Slot::Missing));
        if !absent.is_empty() || !waiting.is_empty() {
            let ports = |slots: Vec<(&'a Port, &Slot)>| {
                slots.into_iter().map(|(port, _)| port).collect::<Vec<&Port>>()
            };
            return Err(finish::missing(&self.machine, &ports(absent), &ports(waiting)));
        }
        let settled = |slot: Slot| if let Slot::Settled(settled) = slot { Some(settled) } else { None };
        Ok(std::mem::take(&mut self.slots).into_iter().filter_map(settled).collect())
    }
}
