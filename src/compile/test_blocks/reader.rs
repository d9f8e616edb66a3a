//! The machine that a file's tests speak of, and the names that it gives them.

use crate::compile::check::formula;
use crate::compile::modules::{ItemId, Module};
use crate::compile::resolve::Names;
use crate::compile::tree::{Declaration, Port, Ports, Trees};
use crate::error::{Diagnostic, did_you_mean};
use crate::formula::{Formula, FormulaError, Scope, Sort};
use crate::syntax::ast::{self, GenericKind};

pub type Read<T> = Result<T, Diagnostic>;

pub struct Reader<'a> {
    pub module: &'a Module,
    pub names: &'a Names,
    pub trees: &'a Trees,
    pub machine: &'a ast::Machine,
    pub ports: &'a Ports,
}

impl Reader<'_> {
    pub fn input(&self, name: &str) -> Option<&Port> {
        self.ports.inputs.iter().find(|port| port.name == name)
    }

    /// The machine's compile-time numbers, or else its procedure parameters.
    pub fn parameters(&self, numbers: bool) -> impl Iterator<Item = &str> {
        let is_wanted =
            move |generic: &&ast::Generic| matches!(generic.kind, GenericKind::Number { .. }) == numbers;
        self.machine.generics.iter().filter(is_wanted).map(|generic| generic.name.text.as_str())
    }

    /// The inputs, the outputs and the compile-time numbers. An output with an input's name is only `output(x)`.
    pub fn values(&self) -> Scope {
        let inputs = self.ports.inputs.iter().map(|port| (port.name.clone(), port));
        let outputs = self.ports.outputs.iter().map(|port| (self.output_name(&port.name), port));
        let mut scope = Scope::default();
        for (name, port) in inputs.chain(outputs) {
            scope.add(format!("len({name})"), Sort::Number);
            if matches!(port.kind.sort(), Sort::Array(..)) {
                scope.add(format!("count({name})"), Sort::Number);
                scope.add(format!("widest({name})"), Sort::Number);
            }
            scope.add(name, port.kind.sort());
        }
        self.parameters(true).for_each(|name| scope.add(name, Sort::Number));
        scope
    }

    pub fn output_name(&self, name: &str) -> String {
        if self.input(name).is_some() { format!("output({name})") } else { name.to_owned() }
    }

    pub fn formula(
        &self,
        expr: &ast::Expr,
        parse: impl FnOnce(&str) -> Result<Formula, FormulaError>,
    ) -> Read<Formula> {
        let constant = |item: ItemId| match self.trees.declaration(item) {
            Declaration::Constant(number) => Some(*number),
            _ => None,
        };
        formula((self.module, self.names), expr, constant, parse)
    }

    pub fn error(&self, title: String, span: ast::Span) -> Diagnostic {
        Diagnostic::error(title).label(&self.module.file, span.range(), "")
    }

    pub fn unknown<'n>(
        &self,
        what: &str,
        name: &ast::Name,
        known: impl Iterator<Item = &'n str>,
    ) -> Diagnostic {
        self.error(format!("the machine has no {what} `{}`", name.text), name.span)
            .hint(did_you_mean(&name.text, known))
    }
}
