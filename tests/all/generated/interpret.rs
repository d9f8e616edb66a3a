//! Runs a generated program directly, as docs/language.md describes it, and counts its steps.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use super::tree::*;

/// Why a statement did not go on to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Exit {
    Break,
    Continue,
    Return(Option<Value>),
    Accepted,
    Rejected,
    Stuck,
    OutOfSteps,
    /// A scratch tape was left with more than one word, after which the language promises nothing.
    Dirty,
}

#[derive(Default)]
pub struct Tape {
    /// Those that are not blank.
    pub cells: BTreeMap<i64, char>,
    pub head: i64,
}

impl Tape {
    fn read(&self) -> char {
        self.cells.get(&self.head).copied().unwrap_or(BLANK)
    }

    fn write(&mut self, symbol: char) {
        match symbol {
            BLANK => self.cells.remove(&self.head),
            _ => self.cells.insert(self.head, symbol),
        };
    }
}

type Shared = Rc<RefCell<Tape>>;
type Names<'p> = BTreeMap<String, Meaning<'p>>;

#[derive(Clone)]
enum Meaning<'p> {
    Tape(Shared),
    Finite(Rc<Cell<Value>>, Option<Type>),
    /// With the names that its procedure sees.
    Record(&'p Record, Names<'p>),
    /// With whether it came from a parameter of the machine.
    Procedure(&'p Procedure, bool),
    Block(&'p (Vec<String>, Vec<Statement>), Names<'p>),
}

pub struct Run<'p> {
    program: &'p Program,
    checked: bool,
    max_steps: u64,
    pub ports: Vec<Shared>,
    pub steps: u64,
    pub box_calls: u64,
    pub box_steps: u64,
}

impl<'p> Run<'p> {
    pub fn new(program: &'p Program, inputs: &[String], checked: bool, max_steps: u64) -> Run<'p> {
        let tape =
            |word: &String| Rc::new(RefCell::new(Tape { cells: (0..).zip(word.chars()).collect(), head: 0 }));
        let ports = inputs.iter().map(tape).collect();
        Run { program, checked, max_steps, ports, steps: 0, box_calls: 0, box_steps: 0 }
    }

    pub fn machine(&mut self, n: i64, plug: &str) -> Exit {
        let tapes = self.ports.iter().cloned().map(Meaning::Tape);
        let mut names: Names = PORTS.map(String::from).into_iter().zip(tapes).collect();
        names.insert("N".to_owned(), constant(Value::Number(n)));
        names.insert("P".to_owned(), Meaning::Procedure(self.procedure(plug, &names).0, true));
        let ended = self.block(&self.program.body, names).and_then(|()| self.tick());
        ended.err().unwrap_or(Exit::Accepted)
    }

    fn tick(&mut self) -> Result<(), Exit> {
        if self.steps == self.max_steps {
            return Err(Exit::OutOfSteps);
        }
        self.steps += 1;
        Ok(())
    }

    fn block(&mut self, body: &'p [Statement], mut names: Names<'p>) -> Result<(), Exit> {
        let mut scratch = Vec::new();
        let ended = body.iter().try_for_each(|it| self.statement(it, &mut names, &mut scratch));
        if let Ok(()) | Err(Exit::Break | Exit::Continue | Exit::Return(_)) = ended {
            scratch.iter().try_for_each(|tape| self.clear(&mut tape.borrow_mut()))?;
        }
        ended
    }

    fn clear(&mut self, tape: &mut Tape) -> Result<(), Exit> {
        let mut steps = 2;
        while tape.read() != BLANK {
            (tape.head, steps) = (tape.head + 1, steps + 1);
        }
        tape.head -= 1;
        while tape.cells.remove(&tape.head).is_some() {
            (tape.head, steps) = (tape.head - 1, steps + 1);
        }
        if tape.cells.is_empty() { (0..steps).try_for_each(|_| self.tick()) } else { Err(Exit::Dirty) }
    }

    fn statement(
        &mut self,
        it: &'p Statement,
        names: &mut Names<'p>,
        scratch: &mut Vec<Shared>,
    ) -> Result<(), Exit> {
        let mut blank_tape = || {
            scratch.push(Shared::default());
            Meaning::Tape(scratch[scratch.len() - 1].clone())
        };
        let (name, meaning) = match it {
            Statement::Var(name, kind, value) => {
                let value = convert(self.value(value, names)?, *kind)?;
                (name, Meaning::Finite(Rc::new(Cell::new(value)), Some(*kind)))
            }
            Statement::Let(name, value) => (name, constant(self.value(value, names)?)),
            Statement::Scratch(name, None) => (name, blank_tape()),
            Statement::Scratch(name, Some(i)) => {
                let parts = PARTS.map(|part| (part.to_owned(), blank_tape()));
                (name, Meaning::Record(&self.program.records[*i], parts.into()))
            }
            Statement::Build(name, i, size, tapes) => {
                let tapes = tapes.iter().map(|tape| look_up(tape, names));
                let mut parts: Names = PARTS.map(String::from).into_iter().zip(tapes).collect();
                if let Some(size) = size {
                    parts.insert("N".to_owned(), constant(self.value(size, names)?));
                }
                (name, Meaning::Record(&self.program.records[*i], parts))
            }
            _ => return self.act(it, names),
        };
        names.insert(name.clone(), meaning);
        Ok(())
    }

    /// A statement that declares nothing.
    fn act(&mut self, it: &'p Statement, names: &Names<'p>) -> Result<(), Exit> {
        match it {
            Statement::Step(writes, moves) => {
                let mut symbols = Vec::new();
                for (name, value) in writes {
                    let Value::Symbol(symbol) = convert(self.value(value, names)?, Type::Symbol)? else {
                        panic!()
                    };
                    symbols.push((tape(name, names), symbol));
                }
                self.tick()?;
                symbols.iter().for_each(|(tape, symbol)| tape.borrow_mut().write(*symbol));
                moves.iter().for_each(|(name, by)| tape(name, names).borrow_mut().head += by);
                Ok(())
            }
            Statement::Assign(name, value) => {
                let Meaning::Finite(cell, Some(kind)) = &names[name] else { panic!("{name} is no variable") };
                cell.set(convert(self.value(value, names)?, *kind)?);
                Ok(())
            }
            Statement::Assert(test) if self.checked && !self.holds(test, names)? => Err(Exit::Stuck),
            Statement::If(branches, otherwise) => {
                for (test, body) in branches {
                    if self.holds(test, names)? {
                        return self.block(body, names.clone());
                    }
                }
                self.block(otherwise.as_deref().unwrap_or(&[]), names.clone())
            }
            Statement::Match(subject, arms, otherwise) => {
                let value = self.value(subject, names)?;
                let arm = arms.iter().find(|(pattern, _)| matches(value, pattern)).map(|(_, body)| body);
                self.block(arm.or(otherwise.as_ref()).ok_or(Exit::Stuck)?, names.clone())
            }
            Statement::Loop(test, body) => {
                while test.as_ref().map_or(Ok(true), |test| self.holds(test, names))? {
                    match self.block(body, names.clone()) {
                        Ok(()) | Err(Exit::Continue) => {}
                        Err(Exit::Break) => break,
                        Err(exit) => return Err(exit),
                    }
                }
                Ok(())
            }
            Statement::Block(body) => self.block(body, names.clone()),
            Statement::Call(call) => self.call(call, names).map(drop),
            Statement::Return(None) => Err(Exit::Return(None)),
            Statement::Return(Some(value)) => {
                let Meaning::Procedure(Procedure { result: Some(kind), .. }, _) = names["return"] else {
                    panic!()
                };
                Err(Exit::Return(Some(convert(self.value(value, names)?, *kind)?)))
            }
            Statement::Break => Err(Exit::Break),
            Statement::Continue => Err(Exit::Continue),
            Statement::Accept => self.tick().and(Err(Exit::Accepted)),
            Statement::Reject => self.tick().and(Err(Exit::Rejected)),
            _ => Ok(()),
        }
    }

    fn procedure(&self, name: &str, names: &Names<'p>) -> (&'p Procedure, bool) {
        match names.get(name) {
            Some(&Meaning::Procedure(procedure, boxed)) => (procedure, boxed),
            _ => (self.program.procedures.iter().find(|it| it.name == name).unwrap(), false),
        }
    }

    fn call(&mut self, call: &'p Call, names: &Names<'p>) -> Result<Option<Value>, Exit> {
        let given = |argument: &Expr| match argument {
            Expr::Name(name) => look_up(name, names),
            _ => panic!("a tape or a record is given by its name"),
        };
        let ((callee, boxed), mut inner) = match names.get(call.callee.split('.').next().unwrap()) {
            Some(Meaning::Block((tapes, body), outer)) => {
                let mut inner = outer.clone();
                inner.extend(tapes.iter().cloned().zip(call.arguments.iter().map(given)));
                return self.block(body, inner).map(|()| None);
            }
            Some(Meaning::Record(record, parts)) => ((&record.method, false), parts.clone()),
            _ => (self.procedure(&call.callee, names), Names::new()),
        };
        inner.insert("return".to_owned(), Meaning::Procedure(callee, false));
        if let Some(plug) = &call.plug {
            let (procedure, boxed) = self.procedure(plug, names);
            inner.insert("P".to_owned(), Meaning::Procedure(procedure, boxed));
        }
        if let Some(default) = callee.number {
            let n = call.number.as_ref().map_or(Ok(Value::Number(default)), |n| self.value(n, names))?;
            inner.insert("N".to_owned(), constant(n));
        }
        for (index, (name, kind)) in callee.parameters.iter().enumerate() {
            let meaning = match *kind {
                Parameter::Finite(kind) => {
                    constant(convert(self.value(&call.arguments[index], names)?, kind)?)
                }
                Parameter::Block(_) => Meaning::Block(call.block.as_ref().unwrap(), names.clone()),
                _ => given(&call.arguments[index]),
            };
            inner.insert(name.clone(), meaning);
        }

        let (start, paid) = (self.steps, u8::from(boxed || !callee.inline));
        (0..paid).try_for_each(|_| self.tick())?;
        let result = match self.block(&callee.body, inner) {
            Ok(()) => Ok(None),
            Err(Exit::Return(result)) => Ok(result),
            Err(exit) => Err(exit),
        };
        let result = result.and_then(|result| (0..2 * paid).try_for_each(|_| self.tick()).and(Ok(result)));
        if boxed {
            (self.box_calls, self.box_steps) = (self.box_calls + 1, self.box_steps + self.steps - start);
        }
        result
    }

    fn holds(&mut self, test: &'p Expr, names: &Names<'p>) -> Result<bool, Exit> {
        Ok(self.value(test, names)? == Value::Bool(true))
    }

    fn value(&mut self, it: &'p Expr, names: &Names<'p>) -> Result<Value, Exit> {
        Ok(match it {
            Expr::Literal(value) => *value,
            Expr::Name(name) => match look_up(name, names) {
                Meaning::Finite(cell, _) => cell.get(),
                _ => Value::Symbol(tape(name, names).borrow().read()),
            },
            Expr::Bit(inner) => Value::Number((self.value(inner, names)? == Value::Symbol('1')).into()),
            Expr::Not(inner) => Value::Bool(!self.holds(inner, names)?),
            Expr::Negate(inner) => apply("-", Value::Number(0), self.value(inner, names)?)?,
            Expr::Binary("and", left, right) => {
                Value::Bool(self.holds(left, names)? && self.holds(right, names)?)
            }
            Expr::Binary("or", left, right) => {
                Value::Bool(self.holds(left, names)? || self.holds(right, names)?)
            }
            Expr::Binary(operator, left, right) => {
                apply(operator, self.value(left, names)?, self.value(right, names)?)?
            }
            Expr::Is(subject, wanted, it) => Value::Bool(matches(self.value(subject, names)?, it) == *wanted),
            Expr::If(test, yes, no) => {
                let branch = if self.holds(test, names)? { yes } else { no };
                self.value(branch, names)?
            }
            Expr::Call(call) => self.call(call, names)?.unwrap(),
        })
    }
}

fn constant<'p>(value: Value) -> Meaning<'p> {
    Meaning::Finite(Rc::new(Cell::new(value)), None)
}

fn look_up<'p>(path: &str, names: &Names<'p>) -> Meaning<'p> {
    match path.split_once('.').map(|(record, part)| (&names[record], part)) {
        Some((Meaning::Record(_, parts), part)) => parts[part].clone(),
        _ => names[path].clone(),
    }
}

fn tape(path: &str, names: &Names) -> Shared {
    let Meaning::Tape(tape) = look_up(path, names) else { panic!("{path} is no tape") };
    tape
}

fn convert(value: Value, kind: Type) -> Result<Value, Exit> {
    match (value, kind) {
        (Value::Number(0), Type::Symbol) => Ok(Value::Symbol('0')),
        (Value::Number(1), Type::Symbol) => Ok(Value::Symbol('1')),
        (Value::Number(n), Type::Range(least, most)) if (least..=most).contains(&n) => Ok(value),
        (Value::Number(_), _) => Err(Exit::Stuck),
        _ => Ok(value),
    }
}

fn matches(value: Value, pattern: &[Pattern]) -> bool {
    pattern.iter().any(|it| match *it {
        Pattern::One(one) => value == one,
        Pattern::Bit => ['0', '1'].map(Value::Symbol).contains(&value),
        Pattern::Letter => LETTERS.map(Value::Symbol).contains(&value),
    })
}

fn apply(operator: &str, left: Value, right: Value) -> Result<Value, Exit> {
    let (Value::Number(a), Value::Number(b)) = (left, right) else {
        return Ok(Value::Bool((left == right) == (operator == "==")));
    };
    let number = match operator {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "/" => (b > 0).then(|| a.div_euclid(b)),
        "%" => (b > 0).then(|| a.rem_euclid(b)),
        "^" => a.checked_pow(b as u32),
        _ if operator == "!=" => return Ok(Value::Bool(a != b)),
        _ => {
            return Ok(Value::Bool(operator.contains(if a < b {
                '<'
            } else if a > b {
                '>'
            } else {
                '='
            })));
        }
    };
    number.map(Value::Number).ok_or(Exit::Stuck)
}
