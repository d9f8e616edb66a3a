//! Builds parameters, types and contracts.

use super::ast::*;
use super::grammar::Rule;
use super::pairs::{Builder, Pair, Parts, path, span};
use crate::error::Result;

impl Builder<'_> {
    pub fn parameter(&self, pair: Pair<'_>) -> Result<Parameter> {
        let mut parts: Parts<'_> = Parts::inside(pair);
        let (moving, out) = (parts.flag(Rule::moving), parts.flag(Rule::out));
        let name: Name = parts.name();
        let kind: ParameterKind = if let Some(block) = parts.pop_if(Rule::block_type) {
            ParameterKind::Block(Parts::inside(block).list(Rule::parameters, |pair| self.parameter(pair))?)
        } else if let Some(finite) = parts.pop_if(Rule::finite_type) {
            ParameterKind::Finite(self.finite_type(finite)?)
        } else {
            ParameterKind::Tapes(parts.optional(Rule::tape_type, |pair| self.tape_type(pair))?)
        };
        let after = parts.optional(Rule::afterwards, |pair| self.tape_type(Parts::inside(pair).pop()))?;
        Ok(Parameter { name, moving, out, kind, after })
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

    pub fn tape_type(&self, pair: Pair<'_>) -> Result<Type> {
        self.one_type(Parts::inside(pair).pop())
    }

    fn one_type(&self, pair: Pair<'_>) -> Result<Type> {
        let (rule, span) = (pair.as_rule(), span(&pair));
        let mut parts: Parts<'_> = Parts::inside(pair);
        let kind: TypeKind = match rule {
            Rule::array_type => {
                let axes = std::iter::from_fn(|| parts.pop_if(Rule::expression));
                let shape: Vec<Expr> = axes.map(|pair| self.expression(pair)).collect::<Result<_>>()?;
                TypeKind::Array(shape, Box::new(self.one_type(parts.pop())?))
            }
            Rule::list_type => TypeKind::List(Box::new(self.one_type(parts.pop())?)),
            Rule::word_type => TypeKind::Word(self.pattern(parts.pop())?),
            Rule::like_type => TypeKind::Like(parts.name()),
            Rule::blank => TypeKind::Blank,
            _ => TypeKind::Named(
                path(parts.pop()),
                parts.optional(Rule::expression, |pair| self.expression(pair))?.map(Box::new),
            ),
        };
        Ok(Type { kind, span })
    }

    /// The next part, if it is a contract.
    pub fn contract(&self, parts: &mut Parts<'_>) -> Result<Contract> {
        let mut contract = Contract::default();
        for clause in parts.pop_if(Rule::contract).into_iter().flat_map(Parts::inside) {
            self.clause(clause, &mut contract)?;
        }
        Ok(contract)
    }

    pub fn claim(&self, pair: Pair<'_>) -> Result<Claim> {
        let mut sides: Parts<'_> = Parts::inside(pair);
        let left: Expr = self.expression(sides.pop())?;
        Ok(match sides.next() {
            Some(right) => Claim::Defines(left, Box::new(self.expression(right)?)),
            None => Claim::Holds(left),
        })
    }

    pub fn clause(&self, clause: Pair<'_>, contract: &mut Contract) -> Result<()> {
        let keyword: Rule = clause.as_rule();
        for pair in Parts::inside(clause) {
            match (keyword, pair.as_rule()) {
                (Rule::precondition, _) => contract.requirements.push(self.expression(pair)?),
                (Rule::cost, _) => contract.costs.push(self.expression(pair)?),
                (_, Rule::by) => {
                    contract.reference = Some(self.reference(&mut Parts::inside(Parts::inside(pair).pop()))?);
                }
                _ => contract.computes.push(self.claim(pair)?),
            }
        }
        Ok(())
    }
}
