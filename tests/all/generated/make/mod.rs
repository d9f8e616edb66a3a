//! Makes random well-formed programs. Every loop takes a step or counts, so none is refused as endless.

mod expressions;
mod statements;

use fastrand::Rng;

use super::tree::*;

/// Which tapes a name may stand for, one bit each. Two names that share no bit are surely apart.
type Tapes = u128;

/// What may be written at one place of a program.
#[derive(Clone, Default)]
struct Scope {
    tapes: Vec<(String, Tapes)>,
    /// With whether each may be assigned.
    values: Vec<(String, Type, bool)>,
    records: Vec<(String, Parameter, Tapes)>,
    /// The block parameter, and how many tapes it takes.
    block: Option<(String, usize)>,
    has_number: bool,
    has_plug: bool,
    in_loop: bool,
    /// There if `return` is allowed.
    returns: Option<Option<Type>>,
    /// The procedures that may be called back into, for as long as no scratch tape can be in use.
    cycle: Vec<Procedure>,
}

struct Maker {
    rng: Rng,
    /// As far as it is finished, so that calls into it are not recursive.
    program: Program,
    names: u32,
    tapes: u32,
}

/// The first two procedures, `p0` and `p1`, fit the machine's parameter `P`.
pub fn program(rng: &mut Rng) -> Program {
    let mut maker = Maker { rng: rng.fork(), program: Program::default(), names: 0, tapes: 0 };
    for name in ["p0", "p1"] {
        let parameters = ["a", "b"].map(|tape| (tape.to_owned(), Parameter::Tape)).into();
        let header =
            Procedure { name: name.to_owned(), inline: rng.bool(), parameters, ..Procedure::default() };
        maker.define(header, Scope::default());
    }
    for _ in 0..rng.usize(1..=4) {
        match rng.u8(0..5) {
            0 => maker.record(),
            1 => maker.cycle(),
            _ => {
                let header = maker.header(true);
                maker.define(header, Scope::default());
            }
        }
    }
    let tapes = PORTS.map(|port| (port.to_owned(), maker.new_tape())).into();
    let mut scope = Scope { tapes, has_number: true, has_plug: true, ..Scope::default() };
    let body = (0..rng.usize(3..8)).flat_map(|_| maker.statement(&mut scope, 2)).collect();
    Program { body, ..maker.program }
}

impl Maker {
    fn one_in(&mut self, n: u32) -> bool {
        self.rng.u32(..n) == 0
    }

    fn pick<T>(&mut self, items: impl IntoIterator<Item = T>) -> Option<T> {
        self.rng.choice(items.into_iter().collect::<Vec<T>>())
    }

    fn new_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}_{}", self.names)
    }

    fn new_tape(&mut self) -> Tapes {
        self.tapes += 1;
        1 << (self.tapes % Tapes::BITS)
    }

    /// Up to `count` tapes that are apart from each other and from `taken`, which they are added to.
    fn apart(&mut self, scope: &Scope, count: usize, taken: &mut Tapes) -> Vec<String> {
        let mut next = || {
            let (name, tapes) = self.pick(scope.tapes.iter().filter(|(_, tapes)| tapes & *taken == 0))?;
            *taken |= tapes;
            Some(name.clone())
        };
        (0..count).map_while(|_| next()).collect()
    }

    fn finite_type(&mut self) -> Type {
        self.pick([Type::Bool, Type::Symbol, Type::Range(0, 1), Type::Range(0, 2), Type::Range(-1, 1)])
            .unwrap()
    }

    /// Only a `free` procedure has compile-time parameters, records or a block.
    fn header(&mut self, free: bool) -> Procedure {
        let mut kinds = vec![Parameter::Tape; self.rng.usize(1..=2)];
        (0..self.rng.usize(0..=2)).for_each(|_| kinds.push(Parameter::Finite(self.finite_type())));
        if let Some(i) = self.pick(0..self.program.records.len()).filter(|_| free && self.rng.bool()) {
            let by_name = !self.program.records[i].sized && self.rng.bool();
            kinds[0] = if by_name { Parameter::Record(i) } else { Parameter::Interface(i) };
            kinds.truncate(1);
            kinds.push(Parameter::Tape);
        }
        self.rng.shuffle(&mut kinds);
        let inline = self.rng.bool();
        let takes_block = free && inline && self.rng.bool();
        kinds.extend(takes_block.then(|| Parameter::Block(self.rng.usize(0..=1))));
        Procedure {
            name: self.new_name("f"),
            inline,
            number: (free && self.one_in(3)).then(|| self.rng.i64(0..=2)),
            plugged: free && self.one_in(4),
            parameters: kinds.into_iter().map(|kind| (self.new_name("a"), kind)).collect(),
            result: (!takes_block && !self.one_in(3)).then(|| self.finite_type()),
            body: Vec::new(),
        }
    }

    fn add_record(&mut self, scope: &mut Scope, name: &str, kind: Parameter, parts: [Tapes; 2]) {
        scope.records.push((name.to_owned(), kind, parts[0] | parts[1]));
        if let Parameter::Record(_) = kind {
            scope.tapes.extend(PARTS.map(|part| format!("{name}.{part}")).into_iter().zip(parts));
        }
    }

    fn with_body(&mut self, header: Procedure, mut scope: Scope) -> Procedure {
        scope.has_number |= header.number.is_some();
        (scope.has_plug, scope.returns) = (header.plugged, Some(header.result));
        for (name, kind) in header.parameters.iter().cloned() {
            match kind {
                Parameter::Tape => scope.tapes.push((name, self.new_tape())),
                Parameter::Finite(kind) => scope.values.push((name, kind, false)),
                Parameter::Block(tapes) => scope.block = Some((name, tapes)),
                _ => {
                    let parts = [self.new_tape(), self.new_tape()];
                    self.add_record(&mut scope, &name, kind, parts);
                }
            }
        }
        let mut body = self.statement(&mut scope, 2);
        if let Some(call) = self.pick(&scope.cycle).and_then(|it| self.call_of(it, &it.name, 0, &scope, 1)) {
            // Recursion that a word's end stops, so that some runs come back up.
            let tape = scope.tapes[0].0.clone();
            let more = Expr::Is(Box::new(name(&tape)), false, vec![Pattern::One(Value::Symbol(BLANK))]);
            let then = vec![Statement::Step(Vec::new(), vec![(tape, 1)]), Statement::Call(call)];
            body.push(Statement::If(vec![(more, then)], None));
        }
        if let Some(mut call) = header.number.and_then(|_| self.call_of(&header, &header.name, 0, &scope, 0))
        {
            call.number = Some(Box::new(binary(name("N"), "-", number(1))));
            body.push(Statement::If(
                vec![(binary(name("N"), ">", number(0)), vec![Statement::Call(call)])],
                None,
            ));
        }
        (0..self.rng.usize(0..3)).for_each(|_| body.extend(self.statement(&mut scope, 1)));
        body.extend(header.result.map(|kind| Statement::Return(Some(self.fitting(kind, &scope, 2, true)))));
        Procedure { body, ..header }
    }

    fn define(&mut self, header: Procedure, scope: Scope) {
        let procedure = self.with_body(header, scope);
        self.program.procedures.push(procedure);
    }

    fn record(&mut self) {
        let tapes = PARTS.map(|part| (part.to_owned(), self.new_tape())).into();
        let (sized, mut header) = (self.rng.bool(), self.header(false));
        if let Some(first) = header.parameters.iter().position(|(_, kind)| *kind == Parameter::Tape) {
            header.parameters.remove(first);
        }
        let method = self.with_body(header, Scope { tapes, has_number: sized, ..Scope::default() });
        self.program.records.push(Record { sized, method });
    }

    /// One or two shared procedures that call each other.
    fn cycle(&mut self) {
        let count = self.rng.usize(1..=2);
        let cycle: Vec<_> = (0..count).map(|_| Procedure { inline: false, ..self.header(false) }).collect();
        let scope = Scope { cycle: cycle.clone(), ..Scope::default() };
        let defined: Vec<_> = cycle.into_iter().map(|header| self.with_body(header, scope.clone())).collect();
        self.program.procedures.extend(defined);
    }
}
