//! Builds the top level of a file: imports, procedures, records, the machine and its tests.

use super::ast::*;
use super::pairs::{Builder, Pair, Parts, name, path, span, string};
use super::{Rule, doc_comment};
use crate::error::Result;

impl Builder<'_> {
    pub fn file(&self, pair: Pair<'_>) -> Result<File> {
        let mut file: File = File::default();
        for item in Parts::inside(pair) {
            let mut parts: Parts<'_> = Parts::inside(item);
            let public: bool = parts.flag(Rule::public);
            let pair: Pair<'_> = parts.pop();
            match pair.as_rule() {
                Rule::import => file.imports.push(import(Parts::inside(pair))),
                Rule::machine => file.machines.push(self.machine(pair)?),
                Rule::test => file.tests.push(self.test(Parts::inside(pair))?),
                _ => file.items.push(self.item(pair, public)?),
            }
        }
        Ok(file)
    }

    fn item(&self, pair: Pair<'_>, public: bool) -> Result<Item> {
        let rule: Rule = pair.as_rule();
        let mut parts: Parts<'_> = Parts::inside(pair);
        if rule == Rule::procedure {
            let procedure: Proc = self.procedure(parts, public)?;
            return Ok(Item { public, name: procedure.header.name.clone(), kind: ItemKind::Proc(procedure) });
        }
        let name: Name = parts.name();
        let kind: ItemKind = if rule == Rule::symbols {
            ItemKind::Symbols(self.pattern(parts.pop())?)
        } else if rule == Rule::record {
            ItemKind::Record(self.record(parts)?)
        } else if let Some(requirements) = parts.pop_if(Rule::requirements) {
            let headers = Parts::inside(requirements).map(Parts::inside);
            let headers = headers.map(|mut parts| self.header(parts.name(), &mut parts));
            ItemKind::RecordInterface(headers.collect::<Result<Vec<Header>>>()?)
        } else {
            let header: Header = self.header(name.clone(), &mut parts)?;
            let computes: Option<Computes> = parts.optional(Rule::computes, |pair| {
                let mut parts: Parts<'_> = Parts::inside(pair);
                Ok(Computes { result: parts.name(), formula: self.expression(parts.pop())? })
            })?;
            ItemKind::ProcInterface(header, computes)
        };
        Ok(Item { public, name, kind })
    }

    fn record(&self, mut parts: Parts<'_>) -> Result<Record> {
        Ok(Record {
            generics: parts.list(Rule::generics, |pair| self.generic(pair))?,
            fields: parts.list(Rule::parameters, |pair| self.parameter(pair))?,
            conforms: conformance(&mut parts),
            methods: parts.list(Rule::methods, |pair| {
                let mut parts: Parts<'_> = Parts::inside(pair);
                let public: bool = parts.flag(Rule::public);
                self.procedure(Parts::inside(parts.pop()), public)
            })?,
        })
    }

    fn procedure(&self, mut parts: Parts<'_>, public: bool) -> Result<Proc> {
        let inline: bool = parts.flag(Rule::inline);
        let name: Name = parts.name();
        let generics: Vec<Generic> = parts.list(Rule::generics, |pair| self.generic(pair))?;
        let header: Header = self.header(name, &mut parts)?;
        let conforms: Option<Path> = conformance(&mut parts);
        Ok(Proc { public, inline, header, generics, conforms, body: self.block(parts.pop())? })
    }

    fn header(&self, name: Name, parts: &mut Parts<'_>) -> Result<Header> {
        Ok(Header {
            name,
            parameters: parts.list(Rule::parameters, |pair| self.parameter(pair))?,
            result: parts.optional(Rule::result, |pair| self.finite_type(Parts::inside(pair).pop()))?,
        })
    }

    fn generic(&self, pair: Pair<'_>) -> Result<Generic> {
        let mut parts: Parts<'_> = Parts::inside(pair);
        let name: Name = parts.name();
        let kind: GenericKind = match parts.pop_if(Rule::path) {
            Some(interface) => GenericKind::Proc(path(interface)),
            None => {
                let mut bounds: Parts<'_> = Parts::inside(parts.pop());
                let least: Expr = self.expression(bounds.pop())?;
                GenericKind::Number {
                    least,
                    most: bounds.optional(Rule::bound, |pair| self.expression(pair))?,
                }
            }
        };
        Ok(Generic { name, kind, default: parts.optional(Rule::expression, |pair| self.expression(pair))? })
    }

    fn parameter(&self, pair: Pair<'_>) -> Result<Parameter> {
        let mut parts: Parts<'_> = Parts::inside(pair);
        let moving: bool = parts.flag(Rule::moving);
        let name: Name = parts.name();
        let kind: ParameterKind = match parts.next() {
            None => ParameterKind::Tape,
            Some(pair) if pair.as_rule() == Rule::path => ParameterKind::Record(path(pair)),
            Some(pair) if pair.as_rule() == Rule::block_type => {
                ParameterKind::Block(Parts::inside(pair).count())
            }
            Some(pair) => ParameterKind::Finite(self.finite_type(pair)?),
        };
        Ok(Parameter { name, moving, kind })
    }

    pub fn finite_type(&self, pair: Pair<'_>) -> Result<FiniteType> {
        let pair: Pair<'_> = Parts::inside(pair).pop();
        Ok(match pair.as_rule() {
            Rule::bool_type => FiniteType::Bool,
            Rule::symbol_type => FiniteType::Symbol,
            _ => {
                let mut bounds: Parts<'_> = Parts::inside(pair);
                let least: Expr = self.expression(bounds.pop())?;
                FiniteType::Range(Box::new(least), Box::new(self.expression(bounds.pop())?))
            }
        })
    }

    fn machine(&self, pair: Pair<'_>) -> Result<Machine> {
        let whole: Span = span(&pair);
        let docs: String = doc_comment(self.file, whole.start);
        let mut parts: Parts<'_> = Parts::inside(pair);
        let mut machine: Machine = Machine {
            name: parts.name(),
            summary: docs.lines().take_while(|line| !line.is_empty()).collect::<Vec<&str>>().join(" "),
            generics: parts.list(Rule::generics, |pair| self.generic(pair))?,
            inputs: Vec::new(),
            outputs: Vec::new(),
            requirements: Vec::new(),
            assumptions: Vec::new(),
            example: Vec::new(),
            body: Block { statements: Vec::new(), span: whole },
        };
        for pair in parts {
            match pair.as_rule() {
                Rule::inputs => machine.inputs.extend(self.ports(pair)?),
                Rule::outputs => machine.outputs.extend(self.ports(pair)?),
                Rule::require => machine.requirements.push(self.condition(Parts::inside(pair))?),
                Rule::assume => machine.assumptions.push(self.condition(Parts::inside(pair))?),
                Rule::example => machine.example.extend(Parts::inside(pair).map(|pair| self.binding(pair))),
                _ => machine.body.statements.push(self.statement(pair)?),
            }
        }
        Ok(machine)
    }

    fn ports(&self, pair: Pair<'_>) -> Result<Vec<Port>> {
        let port = |mut parts: Parts<'_>| -> Result<Port> {
            Ok(Port {
                name: parts.name(),
                kind: self.port_type(Parts::inside(parts.pop()).pop())?,
                default: parts.optional(Rule::expression, |pair| self.expression(pair))?,
            })
        };
        Parts::inside(pair).map(Parts::inside).map(port).collect()
    }

    fn port_type(&self, pair: Pair<'_>) -> Result<PortType> {
        let rule: Rule = pair.as_rule();
        let mut parts: Parts<'_> = Parts::inside(pair);
        Ok(match rule {
            Rule::array_type => {
                let axes = std::iter::from_fn(|| parts.pop_if(Rule::expression));
                let shape: Vec<Expr> =
                    axes.map(|pair| self.expression(pair)).collect::<Result<Vec<Expr>>>()?;
                PortType::Array(shape, Box::new(self.port_type(parts.pop())?))
            }
            Rule::list_type => PortType::List(Box::new(self.port_type(parts.pop())?)),
            Rule::word_type => PortType::Word(self.pattern(parts.pop())?),
            _ => {
                PortType::Entry(parts.name(), parts.optional(Rule::expression, |pair| self.expression(pair))?)
            }
        })
    }

    fn test(&self, mut parts: Parts<'_>) -> Result<Test> {
        let title: Pair<'_> = parts.pop();
        let mut test: Test = Test {
            name: Name { span: span(&title), text: string(title) },
            with: Vec::new(),
            oracles: Vec::new(),
            given: Vec::new(),
            expectations: Vec::new(),
        };
        for line in parts {
            let rule: Rule = line.as_rule();
            for pair in Parts::inside(line) {
                match (rule, pair.as_rule()) {
                    (Rule::with, _) => test.with.push(self.binding(pair)),
                    (Rule::oracle, _) => test.oracles.push(name(pair)),
                    (Rule::given, _) => test.given.push(self.binding(pair)),
                    (_, Rule::binding) => test.expectations.push(Expectation::Output(self.binding(pair))),
                    (_, Rule::reject) => test.expectations.push(Expectation::Reject(span(&pair))),
                    _ => test.expectations.push(Expectation::Holds(self.expression(pair)?)),
                }
            }
        }
        Ok(test)
    }

    fn binding(&self, pair: Pair<'_>) -> Binding {
        let whole: Span = span(&pair);
        let mut parts: Parts<'_> = Parts::inside(pair);
        let name: Name = parts.name();
        let pair: Pair<'_> = parts.pop();
        let value: String = match pair.as_rule() {
            Rule::value => value(pair),
            Rule::string => string(pair),
            _ => self.file.text[span(&pair).range()].to_owned(),
        };
        Binding { name, value, span: whole }
    }
}

fn import(mut parts: Parts<'_>) -> Import {
    let module: Path = path(parts.pop());
    Import { module, names: parts.next().map(|pair| Parts::inside(pair).map(name).collect()) }
}

fn conformance(parts: &mut Parts<'_>) -> Option<Path> {
    parts.pop_if(Rule::conformance).map(|pair| path(Parts::inside(pair).pop()))
}

/// A value on one line, without the spaces and comments that it was laid out with.
fn value(pair: Pair<'_>) -> String {
    if pair.as_str().starts_with('[') {
        format!("[{}]", Parts::inside(pair).map(value).collect::<Vec<String>>().join(","))
    } else {
        pair.as_str().to_owned()
    }
}
