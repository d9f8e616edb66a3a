//! Builds the top level of a file: imports, procedures, records, the machine and its tests.

use super::ast::*;
use super::grammar::Rule;
use super::pairs::{Builder, Pair, Parts, name, path, span};
use super::tokens::doc_comment;
use crate::error::Result;

impl Builder<'_> {
    pub fn file(&self, pair: Pair<'_>) -> File {
        let mut file: File = File::default();
        for item in Parts::inside(pair) {
            self.or_skip(item, |this, item| this.declaration(item, &mut file));
        }
        file
    }

    fn declaration(&self, item: Pair<'_>, file: &mut File) -> Result<()> {
        let span: Span = span(&item);
        let mut parts: Parts<'_> = Parts::inside(item);
        let public: bool = parts.flag(Rule::public);
        let pair: Pair<'_> = parts.pop();
        match pair.as_rule() {
            Rule::import => file.imports.push(import(Parts::inside(pair))),
            Rule::test => file.tests.push(self.test(Parts::inside(pair))?),
            Rule::machine => {
                let machine: Machine = self.machine(pair)?;
                let name: Name = machine.name.clone();
                file.items.push(Item { public: true, name, kind: ItemKind::Machine(machine), span });
            }
            Rule::procedure => {
                let procedure: Proc = self.procedure(Parts::inside(pair), public)?;
                let name: Name = procedure.header.name.clone();
                file.items.push(Item { public, name, kind: ItemKind::Proc(procedure), span });
            }
            rule => {
                let mut parts: Parts<'_> = Parts::inside(pair);
                let name: Name = parts.name();
                file.items.push(Item { public, kind: self.item(rule, &name, parts)?, name, span });
            }
        }
        Ok(())
    }

    fn item(&self, rule: Rule, name: &Name, mut parts: Parts<'_>) -> Result<ItemKind> {
        Ok(match rule {
            Rule::symbols => ItemKind::Symbols(self.pattern(parts.pop())?),
            Rule::number_constant => ItemKind::Constant(self.expression(parts.pop())?),
            Rule::record => ItemKind::Record(self.record(parts)?),
            _ => match parts.pop_if(Rule::requirements) {
                Some(requirements) => {
                    let headers = Parts::inside(requirements).map(Parts::inside);
                    let headers = headers.map(|mut parts| self.header(parts.name(), &mut parts));
                    ItemKind::RecordInterface(headers.collect::<Result<Vec<Header>>>()?)
                }
                None => {
                    let mut header: Header = self.header(name.clone(), &mut parts)?;
                    header.contract = self.contract(&mut parts)?;
                    ItemKind::ProcInterface(header)
                }
            },
        })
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
        let mut header: Header = self.header(name, &mut parts)?;
        let conforms: Option<Path> = conformance(&mut parts);
        header.contract = self.contract(&mut parts)?;
        Ok(Proc { public, inline, header, generics, conforms, body: self.block(parts.pop()) })
    }

    fn header(&self, name: Name, parts: &mut Parts<'_>) -> Result<Header> {
        Ok(Header {
            name,
            parameters: parts.list(Rule::parameters, |pair| self.parameter(pair))?,
            result: parts.optional(Rule::result, |pair| self.finite_type(Parts::inside(pair).pop()))?,
            contract: Contract::default(),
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
                    most: bounds.optional(Rule::bound, |pair| self.expression(pair))?.map(Box::new),
                }
            }
        };
        Ok(Generic { name, kind, default: parts.optional(Rule::expression, |pair| self.expression(pair))? })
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
            contract: Contract::default(),
            body: Block { statements: Vec::new(), span: whole },
        };
        for pair in parts {
            match pair.as_rule() {
                Rule::inputs => machine.inputs.extend(self.ports(pair)?),
                Rule::outputs => machine.outputs.extend(self.ports(pair)?),
                Rule::require => machine.requirements.push(self.condition(Parts::inside(pair))?),
                Rule::assume => machine.assumptions.push(self.condition(Parts::inside(pair))?),
                Rule::example => machine.example.extend(Parts::inside(pair).map(|pair| self.binding(pair))),
                Rule::promise => self.clause(Parts::inside(pair).pop(), &mut machine.contract)?,
                _ => machine.body.statements.extend(self.or_skip(pair, Self::statement)),
            }
        }
        Ok(machine)
    }

    fn ports(&self, pair: Pair<'_>) -> Result<Vec<Port>> {
        let port = |mut parts: Parts<'_>| -> Result<Port> {
            Ok(Port {
                name: parts.name(),
                kind: self.tape_type(parts.pop())?,
                default: parts.optional(Rule::expression, |pair| self.expression(pair))?,
            })
        };
        Parts::inside(pair).map(Parts::inside).map(port).collect()
    }
}

fn import(mut parts: Parts<'_>) -> Import {
    let module: Path = path(parts.pop());
    Import { module, names: parts.next().map(|pair| Parts::inside(pair).map(name).collect()) }
}

fn conformance(parts: &mut Parts<'_>) -> Option<Path> {
    parts.pop_if(Rule::conformance).map(|pair| path(Parts::inside(pair).pop()))
}
