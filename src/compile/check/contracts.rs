//! Checks `require`, `computes` and `cost`.

use super::shapes::difference;
use super::state::{Checked, Checker, Failed, all};
use crate::compile::tree::{Choice, Definition, Header, ParameterKind, Routine, tape_contracts};
use crate::error::did_you_mean;
use crate::machine::{Claim, Clause, Contract, Cost, Role, TapeState, TapeType};
use crate::syntax::ast::{self, ExprKind, ItemKind};

impl Checker<'_> {
    /// An interface that says what it computes owes its tapes natural numbers, unless it gives types.
    pub fn interface(&mut self, written: &ast::Header) -> Checked<Header> {
        let mut header: Header = self.header(written, false, &[])?;
        let contract: &ast::Contract = &written.contract;
        if contract.computes.is_empty() && contract.reference.is_none() {
            return Ok(header);
        }
        let mut kinds = header.parameters.iter().map(|parameter| (&parameter.kind, parameter.moving));
        if header.result.is_some()
            || !kinds.all(|kind| matches!(kind, (ParameterKind::Tape | ParameterKind::Record(_), false)))
        {
            let hint: &str = "an oracle reads values from tapes, writes others, and moves no head";
            return Err(self.fail(
                "`computes` needs an interface of plain tapes and no result",
                written.name.span,
                hint,
            ));
        }
        let is_defined = |name: &str| {
            contract.computes.iter().any(
                |claim| matches!(claim, ast::Claim::Defines(result, _) if self.quote(result.span) == name),
            )
        };
        let number = Some(TapeState::Holds(TapeType::Nat));
        for parameter in
            header.parameters.iter_mut().filter(|parameter| parameter.after == Some(TapeState::Any))
        {
            if parameter.before == Some(TapeState::Any) {
                parameter.before =
                    if is_defined(&parameter.name) { Some(TapeState::Blank) } else { number.clone() };
            }
            parameter.after = number.clone();
        }
        Ok(header)
    }

    /// Fills in the contract and the reference of a definition whose tapes are there.
    pub fn contract(
        &mut self,
        routine: Routine,
        written: &ast::Contract,
        definition: &mut Definition,
    ) -> Checked<()> {
        let header: &Header = self.trees.header(routine).ok_or(Failed)?;
        let ast::Contract { requirements, computes, reference, costs } = written;
        if let Some(reference) = reference {
            definition.reference = Some(self.reference_procedure(routine, reference)?);
        }
        if requirements.is_empty() && computes.is_empty() && costs.is_empty() {
            return Ok(());
        }
        let tapes = || header.parameters.iter().zip(definition.tapes.iter().map(Option::as_ref));
        let leaves = self.trees.all_leaves(definition.receiver.as_ref(), tapes());
        let numbers = self.numbers_in_scope().into_iter().map(|name| (name, 0)).collect();
        let names =
            Contract { tapes: tape_contracts(&leaves, &header.parameters), numbers, ..Contract::default() };
        let given = self.trees.given(routine, definition.receiver.as_ref(), tapes());
        let given: Vec<&str> = given.iter().map(|(name, _)| name.as_str()).collect();

        let requirements = all(requirements.iter().map(|test| self.clause(&names, test, Role::Require)));
        let computes = all(computes.iter().map(|claim| self.claim(&names, claim)));
        let costs = all(costs
            .iter()
            .map(|cost| self.clause(&names, cost, Role::Cost { given: &given }).map(Cost::new)));
        definition.contract =
            Contract { requirements: requirements?, computes: computes?, costs: costs?, ..names };
        Ok(())
    }

    fn clause(&mut self, names: &Contract, expr: &ast::Expr, role: Role<'_>) -> Checked<Clause> {
        let formula = self.formula_by(expr, |text| names.formula(text, role))?;
        Ok(Clause { formula, source: Some((self.modules[self.module].file.clone(), expr.span.range())) })
    }

    fn claim(&mut self, names: &Contract, claim: &ast::Claim) -> Checked<Claim> {
        let (result, value) = match claim {
            ast::Claim::Holds(test) => return self.clause(names, test, Role::Holds).map(Claim::Holds),
            ast::Claim::Defines(result, value) => (result, value),
        };
        let plain = |expr: &ast::Expr| match &expr.kind {
            ExprKind::Reference(ast::Reference { path, arguments: None, statics, .. }) => {
                Some((path.join("."), statics.len()))
            }
            _ => None,
        };
        let index = |expr: &ast::Expr| plain(expr).filter(|(name, inner)| *inner == 0 && !name.contains('.'));
        let indices: Option<Vec<String>> =
            result.operands().into_iter().map(|expr| Some(index(expr)?.0)).collect();
        let Some(((name, _), indices)) = plain(result).zip(indices) else {
            let hint: &str = "write `z = ...` or `t[j, i] = ...`, or state a condition with `==`";
            return Err(self.fail("`=` defines a result, or each of its entries", result.span, hint));
        };
        let Some(tape) = names.tapes.iter().position(|tape| tape.name == name) else {
            let hint: String = did_you_mean(&name, names.tapes.iter().map(|tape| tape.name.as_str()));
            return Err(self.fail(format!("`{name}` is not a parameter"), result.span, hint));
        };
        let value: Clause = self.clause(names, value, Role::Defines { tape, indices: &indices })?;
        Ok(Claim::Defines { tape, indices, value })
    }

    /// It is run by itself, on copies of the tapes.
    fn reference_procedure(&mut self, routine: Routine, reference: &ast::Reference) -> Checked<Choice> {
        let header: &Header = self.trees.header(routine).ok_or(Failed)?;
        let outer = std::mem::take(&mut self.body);
        let choice: Checked<Choice> = self.choice(reference, &[]);
        self.body = outer;
        let choice: Choice = choice?;
        let is_plain: bool = routine.method.is_none()
            && header.result.is_none()
            && header
                .parameters
                .iter()
                .all(|parameter| matches!(parameter.kind, ParameterKind::Tape | ParameterKind::Record(_)));
        let (title, hint): (&str, String) = if choice.item() == routine.item {
            ("a procedure cannot be its own reference", "name a second one, as plain as it can be".to_owned())
        } else if !is_plain
            || reference.arguments.is_some()
            || !matches!(self.modules.item(choice.item()).kind, ItemKind::Proc(_))
        {
            (
                "`computes by` names a procedure of tapes alone",
                "it takes the same tapes, and has no finite result".to_owned(),
            )
        } else if let Some(difference) =
            difference(self.trees.header(choice.item().into()).ok_or(Failed)?, header)
        {
            ("a reference must have the same parameters", difference)
        } else {
            return self.require_all_plain(&header.parameters, reference.span).map(|()| choice);
        };
        Err(self.fail(title, reference.span, hint))
    }
}
