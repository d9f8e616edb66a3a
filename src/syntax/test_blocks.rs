//! Builds `test` blocks, and the values that they and a machine's example spell.

use super::ast::{Binding, Expectation, Given, GivenKind, Name, Test};
use super::grammar::Rule;
use super::pairs::{Builder, Pair, Parts, name, path, span, string};
use crate::error::Result;

impl Builder<'_> {
    pub fn test(&self, mut parts: Parts<'_>) -> Result<Test> {
        let title = parts.pop();
        let mut test = Test {
            name: Name { span: span(&title), text: string(title) },
            with: Vec::new(),
            oracles: Vec::new(),
            given: Vec::new(),
            cases: None,
            expectations: Vec::new(),
        };
        for line in parts {
            let rule = line.as_rule();
            for pair in Parts::inside(line) {
                match (rule, pair.as_rule()) {
                    (Rule::with, _) => test.with.push(self.binding(pair)),
                    (Rule::oracle, _) => test.oracles.push(dotted(pair)),
                    (Rule::given, _) => test.given.push(self.given(pair)?),
                    (Rule::cases, _) => {
                        test.cases = Some((pair.as_str().parse().unwrap_or(usize::MAX), span(&pair)))
                    }
                    (_, Rule::binding) => test.expectations.push(Expectation::Output(self.binding(pair))),
                    (_, Rule::reject) => test.expectations.push(Expectation::Reject(span(&pair))),
                    _ => test.expectations.push(Expectation::Claim(self.claim(pair)?)),
                }
            }
        }
        Ok(test)
    }

    pub fn binding(&self, pair: Pair<'_>) -> Binding {
        let whole = span(&pair);
        let mut parts = Parts::inside(pair);
        Binding { name: dotted(parts.pop()), value: self.spelling(parts.pop()), span: whole }
    }

    fn given(&self, pair: Pair<'_>) -> Result<Given> {
        let mut parts = Parts::inside(pair);
        let (name, pair) = (parts.name(), parts.pop());
        let text = self.spelling(pair.clone());
        let kind = match pair.as_rule() {
            Rule::value => GivenKind::Value,
            Rule::sizes => GivenKind::Range,
            Rule::generator => GivenKind::Generator(
                Parts::inside(pair).skip(1).map(|size| self.expression(size)).collect::<Result<_>>()?,
            ),
            _ => GivenKind::Formula(self.expression(pair)?),
        };
        Ok(Given { name, text, kind })
    }

    /// A value or a range comes on one line, without the spaces and comments that it was laid out with.
    fn spelling(&self, pair: Pair<'_>) -> String {
        let items =
            |pair| Parts::inside(pair).map(|item| self.spelling(item)).collect::<Vec<String>>().join(",");
        match pair.as_rule() {
            Rule::value if pair.as_str().starts_with('[') => format!("[{}]", items(pair)),
            Rule::sizes => items(pair),
            Rule::string => string(pair),
            _ => self.file.text[span(&pair).range()].to_owned(),
        }
    }
}

fn dotted(pair: Pair<'_>) -> Name {
    match pair.as_rule() {
        Rule::path => Name { span: span(&pair), text: path(pair).join(".") },
        _ => name(pair),
    }
}
