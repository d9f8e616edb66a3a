//! Resolves the names in declarations: their headers, types, contracts and tests.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{BUILT_IN_TYPES, LocalKind, Meaning, Names, Resolution, is_record};
use super::resolver::Resolver;
use crate::compile::modules::{ItemId, ModuleId, Modules};
use crate::error::{Problems, closest};
use crate::syntax::ast::{self, ExprKind, GenericKind, GivenKind, ItemKind, ParameterKind, TypeKind};

/// `earlier` has the names of all that the module imports.
pub fn module(modules: &Modules, earlier: &Resolution, id: ModuleId, problems: &mut Problems) -> Names {
    let mut resolver = Resolver::new(modules, earlier, id, problems);
    resolver.top_level();
    let items: &[ast::Item] = &modules[id].ast.items;
    // A path such as `a.b.c` needs the types of parts, whichever record comes first.
    for item in items {
        if let ItemKind::Record(record) = &item.kind {
            record.fields.iter().for_each(|part| resolver.parameter_type(part));
        }
    }
    for (index, item) in items.iter().enumerate() {
        resolver.scoped(|this| this.item(ItemId { module: id, index }, item));
    }
    resolver.warn_of_unused();
    resolver.names
}

/// The names in a choice for a compile-time parameter, which has a module to itself. `known` says what
/// each name before a dot means.
pub fn choice(
    modules: &Modules,
    earlier: &Resolution,
    (id, choice): (ModuleId, &ast::Expr),
    known: FxHashMap<String, Meaning>,
    problems: &mut Problems,
) -> Names {
    let mut resolver = Resolver::new(modules, earlier, id, problems);
    resolver.names.top = known.into_iter().map(|(name, meaning)| (name, (meaning, choice.span))).collect();
    resolver.expression(choice);
    resolver.names
}

impl<'a> Resolver<'a> {
    fn item(&mut self, id: ItemId, item: &'a ast::Item) {
        let end: usize = item.span.end;
        match &item.kind {
            ItemKind::Symbols(pattern) => pattern.iter().for_each(|symbol| self.expression(symbol)),
            ItemKind::Constant(value) => self.expression(value),
            ItemKind::Record(record) => self.record(id, record, end),
            ItemKind::ProcInterface(header) => self.header(header, end, None),
            ItemKind::RecordInterface(headers) => {
                headers.iter().for_each(|header| self.scoped(|this| this.header(header, end, None)));
            }
            ItemKind::Proc(procedure) => self.procedure(procedure),
            ItemKind::Machine(machine) => self.machine(machine, end),
        }
    }

    fn record(&mut self, id: ItemId, record: &'a ast::Record, end: usize) {
        if let Some(interface) = &record.conforms {
            self.path(interface);
        }
        self.generics(&record.generics, end);
        for (index, part) in record.fields.iter().enumerate() {
            self.bind(&part.name, Meaning::Part(id, index));
        }
        record.fields.iter().for_each(|part| self.sizes(part));
        // Only to refuse a name that is taken: a local name may hide a procedure of the record.
        self.scoped(|this| {
            record.methods.iter().for_each(|method| this.bind(&method.header.name, Meaning::Unknown))
        });
        self.receiver = Some(id);
        record.methods.iter().for_each(|method| self.scoped(|this| this.procedure(method)));
        self.receiver = None;
    }

    fn procedure(&mut self, procedure: &'a ast::Proc) {
        let end: usize = procedure.body.span.end;
        if let Some(interface) = &procedure.conforms {
            self.path(interface);
        }
        self.generics(&procedure.generics, end);
        self.header(&procedure.header, end, Some("parameter"));
        self.block(&procedure.body);
    }

    fn generics(&mut self, generics: &'a [ast::Generic], end: usize) {
        for generic in generics {
            let kind: LocalKind = match &generic.kind {
                GenericKind::Number { least, most } => {
                    [least].into_iter().chain(most.as_deref()).for_each(|bound| self.expression(bound));
                    LocalKind::Value
                }
                GenericKind::Proc(interface) => {
                    self.path(interface);
                    LocalKind::Procedure
                }
            };
            generic.default.iter().for_each(|default| self.expression(default));
            self.declare(&generic.name, kind, end, Some("compile-time parameter"));
        }
    }

    fn header(&mut self, header: &'a ast::Header, end: usize, role: Option<&'static str>) {
        header.result.iter().for_each(|result| self.finite_type(result));
        header.contract.reference.iter().for_each(|reference| self.reference(reference));
        self.parameters(&header.parameters, end, role);
        self.contract(&header.contract);
    }

    /// A size may mention any parameter, and no other part of a type can mention one.
    fn parameters(&mut self, parameters: &'a [ast::Parameter], end: usize, role: Option<&'static str>) {
        parameters.iter().for_each(|parameter| self.parameter_type(parameter));
        for parameter in parameters {
            self.declare(&parameter.name, self.parameter_kind(self.module, parameter), end, role);
        }
        parameters.iter().for_each(|parameter| self.sizes(parameter));
    }

    fn parameter_type(&mut self, parameter: &ast::Parameter) {
        parameter.before().into_iter().chain(&parameter.after).for_each(|kind| self.tape_type(kind));
        match &parameter.kind {
            ParameterKind::Finite(finite) => self.finite_type(finite),
            ParameterKind::Block(tapes) => tapes.iter().for_each(|tape| self.parameter_type(tape)),
            ParameterKind::Tapes(_) => {}
        }
    }

    fn sizes(&mut self, parameter: &ast::Parameter) {
        for kind in parameter.before().into_iter().chain(&parameter.after) {
            kind.sizes().into_iter().for_each(|size| self.formula(size));
            if let TypeKind::Like(name) = &kind.kind {
                self.path(&ast::Path { names: vec![name.clone()], span: name.span });
            }
        }
    }

    pub fn finite_type(&mut self, finite: &ast::FiniteType) {
        if let ast::FiniteType::Range(least, most) = finite {
            self.expression(least);
            self.expression(most);
        }
    }

    /// All of a type but its sizes.
    pub fn tape_type(&mut self, kind: &ast::Type) {
        match &kind.kind {
            TypeKind::Named(path, _) if self.is_meant_as_built_in(path) => {}
            TypeKind::Named(path, _) => {
                self.path(path);
            }
            TypeKind::Word(pattern) => pattern.iter().for_each(|symbol| self.expression(symbol)),
            _ => {}
        }
    }

    /// Also if it is misspelt, as the check of types has the better message for that.
    fn is_meant_as_built_in(&self, path: &ast::Path) -> bool {
        let [name] = &path.names[..] else { return false };
        let is_built_in: bool = BUILT_IN_TYPES.contains(&name.text.as_str());
        match self.names.top.get(&name.text) {
            Some(&(Meaning::Item(item), _)) => is_built_in && !is_record(self.modules, item),
            Some(_) => is_built_in,
            None => {
                let near: Option<&str> = closest(&name.text, self.names.top.keys().map(String::as_str));
                is_built_in || (name.text.starts_with(char::is_lowercase) && near.is_none())
            }
        }
    }

    fn contract(&mut self, contract: &ast::Contract) {
        contract.requirements.iter().chain(&contract.costs).for_each(|formula| self.formula(formula));
        for claim in &contract.computes {
            match claim {
                ast::Claim::Defines(result, value) => {
                    [result, &**value].into_iter().for_each(|side| self.formula(side))
                }
                ast::Claim::Holds(condition) => self.formula(condition),
            }
        }
    }

    pub fn formula(&mut self, formula: &ast::Expr) {
        if let ExprKind::Reference(reference @ ast::Reference { arguments: None, .. }) = &formula.kind {
            self.path_in_formula(&reference.path);
        }
        formula.operands().into_iter().for_each(|operand| self.formula(operand));
    }

    fn machine(&mut self, machine: &'a ast::Machine, end: usize) {
        machine.contract.reference.iter().for_each(|reference| self.reference(reference));
        self.generics(&machine.generics, end);
        // A number may be there only for the host's formulas, or for a sweep.
        let numbers =
            machine.generics.iter().filter(|generic| matches!(generic.kind, GenericKind::Number { .. }));
        self.used.extend(numbers.map(|generic| generic.name.span.start));

        machine.inputs.iter().for_each(|port| self.declare(&port.name, LocalKind::Tape, end, None));
        // An output with the name of an input is read from that input's tape.
        let mut unshared: FxHashSet<&str> =
            machine.inputs.iter().map(|port| port.name.text.as_str()).collect();
        for port in &machine.outputs {
            if unshared.remove(port.name.text.as_str()) {
                self.mention(&port.name);
            } else {
                self.declare(&port.name, LocalKind::Tape, end, None);
            }
        }
        for port in machine.inputs.iter().chain(&machine.outputs) {
            if let TypeKind::Word(_) = port.kind.kind {
                self.tape_type(&port.kind);
            }
            port.kind.sizes().into_iter().chain(&port.default).for_each(|size| self.formula(size));
        }
        machine
            .requirements
            .iter()
            .chain(&machine.assumptions)
            .for_each(|condition| self.formula(&condition.test));
        self.contract(&machine.contract);
        machine.example.iter().for_each(|binding| self.mention(&binding.name));
        self.block(&machine.body);

        self.modules[self.module].ast.tests.iter().for_each(|test| self.test(test));
    }

    fn test(&mut self, test: &ast::Test) {
        test.with.iter().for_each(|binding| self.mention(&binding.name));
        test.oracles.iter().for_each(|name| self.mention(name));
        for given in &test.given {
            self.mention(&given.name);
            match &given.kind {
                GivenKind::Formula(formula) => self.formula(formula),
                GivenKind::Generator(sizes) => sizes.iter().for_each(|size| self.formula(size)),
                GivenKind::Value | GivenKind::Range => {}
            }
        }
        for expectation in &test.expectations {
            if let ast::Expectation::Output(binding) = expectation {
                self.mention(&binding.name);
            }
            expectation.formulas().into_iter().for_each(|formula| self.formula(formula));
        }
    }

    /// A name of the machine's own. Whoever reads it says what is wrong if it is none.
    fn mention(&mut self, name: &ast::Name) {
        if let Some(meaning) = self.local(&name.text) {
            self.note(name, meaning);
        }
    }
}
