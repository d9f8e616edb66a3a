//! What the names in a contract's formulas mean.

use super::contract::{Claim, Contract, TapeState, TapeType, When};
use crate::formula::{Formula, FormulaError, Scope, Sort};

/// Which part of a contract a formula is.
#[derive(Debug, Clone, Copy)]
pub enum Role<'a> {
    /// A size in a type.
    Size,
    Require,
    /// A condition of `computes`.
    Holds,
    /// The right side of `NAME[indices] = ...`.
    Defines {
        tape: usize,
        indices: &'a [String],
    },
    /// With the names that `calls(...)` and `steps(...)` can count.
    Cost {
        given: &'a [&'a str],
    },
}

/// A name in a formula. Tapes are indices into [`Contract::tapes`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Term<'a> {
    Constant(i64),
    Of(Measure, usize, When),
    Moved(usize),
    /// Of something that the procedure is given to call.
    Spent(Spent, &'a str),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Spent {
    Calls,
    Steps,
}

const SPENT: [(&str, Spent); 2] = [("calls", Spent::Calls), ("steps", Spent::Steps)];

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Measure {
    Value,
    /// The cells from the head to the next blank, or those of the word that the head is declared to end.
    Len,
    /// The entries of a list or an array.
    Count,
    /// The cells of its longest entry.
    Widest,
}

const MEASURES: [(&str, Measure); 3] =
    [("len", Measure::Len), ("count", Measure::Count), ("widest", Measure::Widest)];

/// The `x` of `function(x)`.
pub fn subject<'a>(name: &'a str, function: &str) -> Option<&'a str> {
    name.strip_prefix(function)?.strip_prefix('(')?.strip_suffix(')')
}

impl Contract {
    /// Parses one of its formulas. Its tapes and numbers must be there already.
    pub fn formula(&self, text: &str, role: Role) -> Result<Formula, FormulaError> {
        let scope = self.scope(role);
        let Role::Defines { tape, indices } = role else { return Formula::parse_in(text, &scope) };
        let name = &self.tapes[tape].name;
        let refuse = |message: String| Err(FormulaError::new(message, 0..text.len(), None));
        for (nth, index) in indices.iter().enumerate() {
            if self.term(index).is_some() || indices[..nth].contains(index) {
                return refuse(format!("the index `{index}` of `{name}` needs a name of its own"));
            }
        }
        match self.sort(tape, When::After) {
            whole if indices.is_empty() => Formula::parse_as(text, &scope, &whole).map_err(|mut error| {
                if error.hint.is_none() && self.kind(tape, When::After).is_none() {
                    error.hint = Some(format!("`{name}` has no type, so it is taken as a word"));
                }
                error
            }),
            Sort::Array(axes, entry) if axes == indices.len() => Formula::parse_as(text, &scope, &entry),
            sort => {
                refuse(format!("`{name}[{}]` does not fit `{name}`, which is {sort}", indices.join(", ")))
            }
        }
    }

    pub fn scope(&self, role: Role) -> Scope {
        let mut scope = Scope::default();
        for (tape, declared) in self.tapes.iter().enumerate() {
            let (name, output) = (&declared.name, format!("output({})", declared.name));
            let mut add = |name: String, sort: Sort, when: When| match (role, when) {
                (Role::Require, When::After) => scope.bar(name, "`require` speaks only of what is given"),
                (Role::Size, _) if sort != Sort::Number => scope.bar(name, "a size is made of numbers"),
                _ => scope.add(name, sort),
            };
            for (spelling, when) in [(name, declared.named_at()), (&output, When::After)] {
                add(spelling.clone(), self.sort(tape, when), when);
                for (function, _) in MEASURES {
                    add(format!("{function}({spelling})"), Sort::Number, when);
                }
            }
            add(format!("moved({name})"), Sort::Number, When::After);
        }
        self.numbers.iter().for_each(|(name, _)| scope.add(name, Sort::Number));
        match role {
            Role::Defines { indices, .. } => scope.set_indices(indices),
            Role::Cost { given } => {
                for (function, _) in SPENT {
                    given.iter().for_each(|name| scope.add(format!("{function}({name})"), Sort::Number));
                }
            }
            Role::Size | Role::Require | Role::Holds => {}
        }
        scope
    }

    pub fn term<'a>(&self, name: &'a str) -> Option<Term<'a>> {
        let tape = |name: &str| self.tapes.iter().position(|tape| tape.name == name);
        if let Some(term) =
            SPENT.iter().find_map(|&(function, spent)| Some(Term::Spent(spent, subject(name, function)?)))
        {
            return Some(term);
        }
        if let Some(moved) = subject(name, "moved") {
            return tape(moved).map(Term::Moved);
        }
        let measured =
            MEASURES.iter().find_map(|&(function, measure)| Some((measure, subject(name, function)?)));
        let (measure, of) = measured.unwrap_or((Measure::Value, name));
        if let Some(output) = subject(of, "output") {
            return Some(Term::Of(measure, tape(output)?, When::After));
        }
        match tape(of) {
            Some(tape) => Some(Term::Of(measure, tape, self.tapes[tape].named_at())),
            None => {
                self.numbers.iter().find(|(known, _)| known == name).map(|&(_, value)| Term::Constant(value))
            }
        }
    }

    /// The tapes whose final words a formula mentions, once for each such name.
    pub fn results_in<'a>(&'a self, formula: &'a Formula) -> impl Iterator<Item = usize> + 'a {
        formula.names().iter().filter_map(|name| match self.term(name)? {
            Term::Of(_, tape, When::After) => Some(tape),
            _ => None,
        })
    }

    /// Whether a call may leave another word on a tape. A black box must leave the other tapes alone.
    pub fn changes(&self, tape: usize) -> bool {
        let declared = &self.tapes[tape];
        let is_claimed = |claim: &Claim| {
            matches!(claim, Claim::Defines { tape: defined, .. } if *defined == tape)
                || self.results_in(&claim.clause().formula).any(|result| result == tape)
        };
        let keeps_type = declared.before == declared.after || declared.after == TapeState::Like(tape);
        !keeps_type || self.reference.is_some() || self.computes.iter().any(is_claimed)
    }

    /// What it computes, as it is written after `computes`. `reference` names a procedure by its index.
    pub fn spell_claims<'a>(&self, reference: impl Fn(usize) -> &'a str) -> String {
        let spell = |claim: &Claim| match claim {
            Claim::Holds(clause) => clause.formula.text().to_owned(),
            Claim::Defines { tape, indices, value } => {
                let entry =
                    if indices.is_empty() { String::new() } else { format!("[{}]", indices.join(", ")) };
                format!("{}{entry} = {}", self.tapes[*tape].name, value.formula.text())
            }
        };
        let referred = self.reference.map(|index| format!("what `{}` does", reference(index)));
        self.computes.iter().map(spell).chain(referred).collect::<Vec<String>>().join(", ")
    }

    /// A tape with no type is a word.
    fn sort(&self, tape: usize, when: When) -> Sort {
        self.kind(tape, when).map_or_else(Sort::word, TapeType::sort)
    }
}

impl TapeType {
    pub fn sort(&self) -> Sort {
        let of_entry = |entry: &TapeType| match entry.sort() {
            Sort::Array(..) => Sort::word(),
            single => single,
        };
        match self {
            TapeType::Nat | TapeType::Int | TapeType::Ruler | TapeType::Bits(_) => Sort::Number,
            TapeType::Complex(_) => Sort::Complex,
            TapeType::Array { shape, entry } => Sort::array(shape.len(), of_entry(entry)),
            TapeType::List(entry) => Sort::array(1, of_entry(entry)),
            TapeType::Word(_) => Sort::word(),
        }
    }
}
