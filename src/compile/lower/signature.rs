//! Reads a machine's inputs, outputs, requirements and example.

use std::ops::Range;

use super::{Lowered, Lowerer};
use crate::compile::load::Module;
use crate::error::{Diagnostic, did_you_mean};
use crate::formula::{Formula, FormulaError};
use crate::machine::{Condition, Port, Type};
use crate::syntax::ast::{self, GenericKind, PortType};
use crate::syntax::tokens::{Token, tokens};

const ENTRY_TYPES: [&str; 4] = ["nat", "int", "bits", "complex"];

/// The names that a machine's formulas may mention: its number parameters, its `nat` inputs, and the
/// length of any input.
pub fn formula_names(machine: &ast::Machine) -> Vec<String> {
    let numbers =
        machine.generics.iter().filter(|generic| matches!(generic.kind, GenericKind::Number { .. }));
    let naturals = machine.inputs.iter().filter(|port| is_nat(&port.kind));
    let names = naturals.map(|port| &port.name).chain(numbers.map(|generic| &generic.name));
    let lengths = machine.inputs.iter().map(|port| format!("len({})", port.name.text));
    names.map(|name| name.text.clone()).chain(lengths).collect()
}

/// An expression over unbounded numbers, which the host works out and the machine never sees.
pub fn formula(module: &Module, expr: &ast::Expr, known: &[&str]) -> Result<Formula, Diagnostic> {
    let written: &str = &module.file.text[expr.span.range()];
    // The same formula must come out however it is laid out over lines.
    let mut text: String = String::new();
    let mut end: usize = 0;
    for (_, span) in tokens(written).filter(|&(token, _)| token != Token::Comment) {
        text.push_str(if span.start > end { " " } else { "" });
        text.push_str(&written[span.range()]);
        end = span.end;
    }
    Formula::parse(&text, known).map_err(|error: FormulaError| {
        let start: usize = expr.span.start;
        let range: Range<usize> = if text == written {
            start + error.range.start..start + error.range.end
        } else {
            expr.span.range()
        };
        Diagnostic::from(error).label(&module.file, range, "")
    })
}

fn is_nat(kind: &PortType) -> bool {
    matches!(kind, PortType::Entry(name, _) if name.text == "nat")
}

impl<'a> Lowerer<'a> {
    pub fn signature(&mut self, machine: &'a ast::Machine) -> Lowered<()> {
        let known: Vec<String> = formula_names(machine);
        let known: Vec<&str> = known.iter().map(String::as_str).collect();
        for generic in machine.generics.iter().filter(|generic| known.contains(&generic.name.text.as_str())) {
            self.used.insert(self.place(generic.name.span));
        }
        self.flow.signature.summary = machine.summary.clone();
        self.flow.signature.inputs = self.ports(&machine.inputs, &known, true)?;
        self.flow.signature.outputs = self.ports(&machine.outputs, &known, false)?;
        self.flow.signature.requirements = self.conditions(&machine.requirements, &known)?;
        self.flow.signature.assumptions = self.conditions(&machine.assumptions, &known)?;
        let inputs: Vec<&str> = machine.inputs.iter().map(|port| port.name.text.as_str()).collect();
        for ast::Binding { name, value, .. } in &machine.example {
            if !inputs.contains(&name.text.as_str()) {
                let hint: String = did_you_mean(&name.text, inputs);
                return Err(self.fail(format!("the machine has no input `{}`", name.text), name.span, hint));
            }
            self.flow.signature.example.push((name.text.clone(), value.clone()));
        }
        Ok(())
    }

    pub fn formula(&mut self, expr: &ast::Expr, known: &[&str]) -> Lowered<Formula> {
        formula(&self.modules[self.env.module], expr, known).map_err(|error| self.report(error))
    }

    fn conditions(&mut self, conditions: &[ast::Condition], known: &[&str]) -> Lowered<Vec<Condition>> {
        let condition = |condition: &ast::Condition| -> Lowered<Condition> {
            Ok(Condition {
                formula: self.formula(&condition.test, known)?,
                message: condition.message.clone(),
            })
        };
        conditions.iter().map(condition).collect()
    }

    fn ports(&mut self, ports: &'a [ast::Port], known: &[&str], are_inputs: bool) -> Lowered<Vec<Port>> {
        let port = |port: &'a ast::Port| -> Lowered<Port> {
            if let Some(default) = port.default.as_ref().filter(|_| !are_inputs || !is_nat(&port.kind)) {
                let hint: &str = "give a value to run with in the machine's `example`";
                return Err(self.fail("only a `nat` input can have a default", default.span, hint));
            }
            Ok(Port {
                name: port.name.text.clone(),
                tape: self.port_tape(port)?,
                kind: self.port_type(&port.kind, known, port.name.span)?,
                default: port.default.as_ref().map(|default| self.formula(default, known)).transpose()?,
            })
        };
        let ports: Vec<Lowered<Port>> = ports.iter().map(port).collect();
        ports.into_iter().collect()
    }

    fn port_type(&mut self, kind: &'a PortType, known: &[&str], span: ast::Span) -> Lowered<Type> {
        let (kind, spellings): (Type, &str) = match kind {
            PortType::Word(pattern) => (Type::Word(Some(self.symbols(pattern)?.iter().collect())), ""),
            PortType::List(entry) | PortType::Array(_, entry) => {
                let entry: Box<Type> = Box::new(self.port_type(entry, known, span)?);
                let separator: &str = if matches!(*entry, Type::Bits(_)) { "" } else { "," };
                let PortType::Array(shape, _) = kind else {
                    return self.spelled(Type::List(entry), separator, span);
                };
                let shape: Vec<Formula> =
                    shape.iter().map(|axis| self.formula(axis, known)).collect::<Lowered<_>>()?;
                (Type::Array { shape, entry }, separator)
            }
            PortType::Entry(name, size) => match (name.text.as_str(), size) {
                ("nat", None) => (Type::Nat, ""),
                ("int", None) => (Type::Int, "+-"),
                ("bits", Some(width)) => (Type::Bits(self.formula(width, known)?), ""),
                ("complex", Some(precision)) => (Type::Complex(self.formula(precision, known)?), "+-"),
                _ => {
                    let near: Option<&str> =
                        crate::error::closest(&name.text, ENTRY_TYPES).filter(|&near| near != name.text);
                    let hint: String = near.map_or_else(
                        || "the types are `nat`, `int`, `bits(b)`, `complex(p)`, `word of bit`, `list of nat` and `[n] of nat`".to_owned(),
                        |near| format!("did you mean `{near}`?"),
                    );
                    return Err(self.fail(
                        format!("`{}` is not a type as it stands", name.text),
                        name.span,
                        hint,
                    ));
                }
            },
        };
        self.spelled(kind, spellings, span)
    }

    /// Adds the symbols that values of a type are written with to the alphabet.
    fn spelled(&mut self, kind: Type, spellings: &str, span: ast::Span) -> Lowered<Type> {
        spellings.chars().try_for_each(|spelling| self.symbol(spelling, span).map(drop))?;
        Ok(kind)
    }
}
