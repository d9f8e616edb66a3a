//! Checks parameters, and the types of tapes and finite values.

use super::entity::{Known, Slot};
use super::state::{Checked, Checker, Failed, all};
use crate::compile::flow::Kind;
use crate::compile::modules::{ItemId, ModuleId};
use crate::compile::resolve::{BUILT_IN_TYPES, Meaning};
use crate::compile::tree::{Domain, Expr, ExprKind, Parameter, ParameterKind};
use crate::error::closest;
use crate::formula::Formula;
use crate::machine::{TapeState, TapeType};
use crate::syntax::ast::{self, ItemKind, TypeKind};

/// What becomes of the sizes in a type.
#[derive(Clone, Copy)]
pub enum Sizes<'k> {
    /// They may mention these names, or be left out.
    Optional(&'k [String]),
    /// In a machine's signature.
    Required(&'k [String]),
    /// Nothing would check them.
    Refused,
}

impl Checker<'_> {
    /// `parts` are those of the record that the procedure belongs to.
    pub fn parameters(
        &mut self,
        parameters: &[ast::Parameter],
        is_inline: bool,
        parts: &[ast::Parameter],
    ) -> Checked<Vec<Parameter>> {
        let mut known: Vec<String> = Vec::new();
        let mut types =
            parameters.iter().flat_map(|parameter| parameter.before().into_iter().chain(&parameter.after));
        if types.any(|kind| !kind.sizes().is_empty()) {
            known.extend(self.numbers_in_scope());
            for parameter in parts.iter().chain(parameters) {
                self.measures(self.module, parameter, "", &mut known)?;
            }
        }
        let sizes = Sizes::Optional(&known);
        all(parameters.iter().map(|parameter| self.parameter(parameter, parameters, is_inline, sizes)))
    }

    /// Adds what a size may say of a parameter that is declared in `module`.
    fn measures(
        &mut self,
        module: ModuleId,
        of: &ast::Parameter,
        prefix: &str,
        known: &mut Vec<String>,
    ) -> Checked<()> {
        let ast::ParameterKind::Tapes(kind) = &of.kind else { return Ok(()) };
        let name: String = format!("{prefix}{}", of.name.text);
        if let Some(record) =
            kind.as_ref().and_then(|kind| self.resolution[module].record(self.modules, kind))
        {
            self.record_size(record)?;
            let ItemKind::Record(declared) = &self.modules.item(record).kind else { return Ok(()) };
            let prefix: String = format!("{name}.");
            return declared
                .fields
                .iter()
                .try_for_each(|part| self.measures(record.module, part, &prefix, known));
        }
        known.extend(["len", "count", "widest"].map(|measure| format!("{measure}({name})")));
        known.extend(
            kind.as_ref()
                .is_some_and(|kind| ["nat", "int", "ruler"].iter().any(|w| kind.is(w)))
                .then_some(name),
        );
        Ok(())
    }

    fn parameter(
        &mut self,
        parameter: &ast::Parameter,
        siblings: &[ast::Parameter],
        is_inline: bool,
        sizes: Sizes<'_>,
    ) -> Checked<Parameter> {
        let ast::Parameter { name, moving, out, .. } = parameter;
        let mut checked = Parameter {
            name: name.text.clone(),
            place: self.place(name.span),
            moving: *moving,
            kind: ParameterKind::Tape,
            before: None,
            after: None,
        };
        let kind: Option<&ast::Type> = match &parameter.kind {
            ast::ParameterKind::Tapes(kind) => kind.as_ref(),
            _ if *moving => {
                return Err(self.fail("only a tape has a head to move", name.span, "remove `moving`"));
            }
            _ if *out || parameter.after.is_some() => {
                let hint: &str = "a finite result is declared as in `proc f(x) -> bool`";
                return Err(self.fail("only a tape can be changed by a call", name.span, hint));
            }
            ast::ParameterKind::Finite(finite) => {
                return Ok(Parameter { kind: ParameterKind::Finite(self.domain(finite)?), ..checked });
            }
            ast::ParameterKind::Block(tapes) if is_inline => {
                return Ok(Parameter { kind: ParameterKind::Block(self.block_tapes(tapes)?), ..checked });
            }
            ast::ParameterKind::Block(_) => {
                return Err(self.fail(
                    "only an inline procedure can take a block",
                    name.span,
                    "write `inline proc`",
                ));
            }
        };
        // A record's name stands for the types of its parts, which is `None`.
        let record: Option<ItemId> = kind.and_then(|kind| self.names().record(self.modules, kind));
        let mut state = |kind: &ast::Type| match self.names().record(self.modules, kind) {
            named @ Some(_) if named == record => Ok(None),
            _ => self.state(kind, siblings, sizes).map(Some),
        };
        let declared: Option<TapeState> = kind.map_or(Ok(Some(TapeState::Any)), &mut state)?;
        let after: Option<Option<TapeState>> = parameter.after.as_ref().map(state).transpose()?;
        if let Some(record) = record {
            self.record_size(record)?;
            checked.kind = ParameterKind::Record(record);
        }
        let keeps_type: bool = !moving && matches!(declared, None | Some(TapeState::Holds(_)));
        (checked.before, checked.after) = match after {
            Some(_) if *out => {
                let hint: &str = "`out z: nat` is short for `z: blank -> nat`, so write one or the other";
                return Err(self.fail("an `out` parameter takes no arrow", name.span, hint));
            }
            None if *out => (Some(TapeState::Blank), declared),
            Some(after) => (declared, after),
            None if keeps_type => (declared.clone(), declared),
            None => (declared, Some(TapeState::Any)),
        };
        self.check_states(&checked).map(|()| checked)
    }

    fn check_states(&mut self, parameter: &Parameter) -> Checked<()> {
        let (title, hint): (&str, &str) = match (&parameter.before, &parameter.after) {
            (Some(TapeState::Inside | TapeState::Like(_)), _) => (
                "`inside` and `like` say how a call leaves a tape",
                "write them after an arrow, or as the type of an `out` parameter",
            ),
            (_, Some(TapeState::Inside | TapeState::End)) if !parameter.moving => {
                ("only a `moving` head can end somewhere else", "write `moving` before the parameter's name")
            }
            _ => return Ok(()),
        };
        Err(self.fail(title, parameter.place.span, hint))
    }

    fn block_tapes(&mut self, tapes: &[ast::Parameter]) -> Checked<Vec<Parameter>> {
        let checked = all(tapes.iter().map(|tape| self.parameter(tape, &[], false, Sizes::Refused)))?;
        match checked.iter().find(|tape| !matches!(tape.kind, ParameterKind::Tape)) {
            Some(other) => {
                Err(self.fail("a block takes only tapes", other.place.span, "it can see the names around it"))
            }
            None => Ok(checked),
        }
    }

    /// `like` may name one of `siblings`.
    pub fn state(
        &mut self,
        kind: &ast::Type,
        siblings: &[ast::Parameter],
        sizes: Sizes<'_>,
    ) -> Checked<TapeState> {
        Ok(match &kind.kind {
            TypeKind::Blank => TapeState::Blank,
            TypeKind::Named(_, None) if kind.is("start") => TapeState::Start,
            TypeKind::Named(_, None) if kind.is("inside") => TapeState::Inside,
            TypeKind::Named(_, None) if kind.is("end") => TapeState::End,
            TypeKind::Like(name) => {
                let is_model = |other: &ast::Parameter| {
                    self.names().get(name) == Some(Meaning::Local(self.place(other.name.span)))
                        && matches!(other.kind, ast::ParameterKind::Tapes(_))
                        && other.before().is_none_or(|kind| self.names().record(self.modules, kind).is_none())
                };
                TapeState::Like(siblings.iter().position(is_model).ok_or_else(|| {
                    self.fail(
                        "`like` names a tape among the parameters",
                        name.span,
                        "as in `copy(x: word, out y: like x)`",
                    )
                })?)
            }
            _ => TapeState::Holds(self.tape_type(kind, sizes)?),
        })
    }

    pub fn tape_type(&mut self, kind: &ast::Type, sizes: Sizes<'_>) -> Checked<TapeType> {
        let is_port: bool = matches!(sizes, Sizes::Required(_));
        let (path, size) = match &kind.kind {
            TypeKind::Named(path, size) => (path, size.as_deref()),
            TypeKind::Word(pattern) => return Ok(TapeType::Word(Some(self.symbols(pattern)?))),
            TypeKind::List(entry) => return Ok(TapeType::List(self.entry_type(entry, sizes)?)),
            TypeKind::Array(shape, entry) => {
                let entry: Box<TapeType> = self.entry_type(entry, sizes)?;
                return Ok(TapeType::Array {
                    shape: all(shape.iter().map(|axis| self.size(axis, sizes)))?,
                    entry,
                });
            }
            TypeKind::Like(_) | TypeKind::Blank => return Err(self.not_a_type(kind, is_port)),
        };
        if self.names().get(path.last()).is_some() {
            return Err(self.mismatch("a type", path));
        }
        let size: Option<Formula> = size.map(|size| self.size(size, sizes)).transpose()?;
        Ok(match (path.join(".").as_str(), size) {
            ("nat", None) => TapeType::Nat,
            ("int", None) => TapeType::Int,
            ("bits", size) if size.is_some() || !is_port => TapeType::Bits(size),
            ("complex", size) if size.is_some() || !is_port => TapeType::Complex(size),
            ("ruler", None) if !is_port => TapeType::Ruler,
            ("word", None) if !is_port => TapeType::Word(None),
            ("list", None) if !is_port => TapeType::List(Box::new(TapeType::Word(None))),
            _ => return Err(self.not_a_type(kind, is_port)),
        })
    }

    fn entry_type(&mut self, entry: &ast::Type, sizes: Sizes<'_>) -> Checked<Box<TapeType>> {
        match self.tape_type(entry, sizes)? {
            TapeType::List(_) => {
                Err(self.fail("an entry cannot be a list", entry.span, "an array can have several axes"))
            }
            entry => Ok(Box::new(entry)),
        }
    }

    fn size(&mut self, size: &ast::Expr, sizes: Sizes<'_>) -> Checked<Formula> {
        match sizes {
            Sizes::Optional(known) | Sizes::Required(known) => self.formula(size, known),
            Sizes::Refused => {
                let hint: &str = "leave it out: write `bits` for entries of one width, or a list such as `list of complex`";
                Err(self.fail(
                    "only parameters, parts of records, inputs and outputs have sizes",
                    size.span,
                    hint,
                ))
            }
        }
    }

    fn not_a_type(&mut self, kind: &ast::Type, is_port: bool) -> Failed {
        let span = if let TypeKind::Named(path, _) = &kind.kind { path.span } else { kind.span };
        let name: String = self.quote(span);
        let types: &[&str] = if is_port { &["nat", "int", "bits", "complex"] } else { &BUILT_IN_TYPES };
        let hint: String = match closest(&name, types.iter().copied()).filter(|&near| near != name) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!(
                "the types are `nat`, `int`, {}`bits(b)`, `complex(p)`, `word of bit`, `list of nat` and `[n] of nat`",
                if is_port { "" } else { "`ruler`, `word`, " }
            ),
        };
        let is_inner: bool = is_port && ["ruler", "word", "list"].contains(&name.as_str());
        let fault: &str = if is_inner {
            "cannot be the type of an input or an output"
        } else {
            "is not a type as it stands"
        };
        self.fail(format!("`{name}` {fault}"), span, hint)
    }

    pub fn domain(&mut self, finite: &ast::FiniteType) -> Checked<Domain> {
        let (least, most) = match finite {
            ast::FiniteType::Bool => return Ok(Domain { kind: Kind::Bool, bounds: None }),
            ast::FiniteType::Symbol => return Ok(Domain { kind: Kind::Symbol, bounds: None }),
            ast::FiniteType::Range(least, most) => (self.constant(least)?, self.constant(most)?),
        };
        if let (Known::Number(low), Known::Number(high)) = (least.known, most.known)
            && let Err(fault) = crate::compile::faults::range(low, high)
        {
            return Err(self.report(fault.at(self.modules, self.place(least.expr.span.to(most.expr.span)))));
        }
        Ok(Domain { kind: Kind::Number, bounds: Some(Box::new([least.expr, most.expr])) })
    }
}

/// The value of a compile-time number, if no parameter is in it. [`Checker::constant`] has folded it then.
pub fn fixed(number: &Expr) -> Option<i64> {
    if let ExprKind::Number(number) = number.kind { Some(number) } else { None }
}

pub fn slot(domain: &Domain) -> Slot {
    let range = domain.bounds.as_deref().and_then(|[least, most]| Some(fixed(least)?..=fixed(most)?));
    Slot { kind: domain.kind, range }
}
