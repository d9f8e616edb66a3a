//! Puts the findings into words.

use super::conditions::single;
use super::facts::{Cell, Fact, Head, Holds, Mismatch};
use super::types::{in_words, spelling};
use super::walker::{Finding, Given, Walker};
use crate::compile::tree::{Call, Expr, ExprKind, Leaf};
use crate::error::Diagnostic;
use crate::machine::{TapeId, TapeState, TapeType};
use crate::syntax::ast::Span;

impl<'a> Walker<'a> {
    pub fn warn_of_argument(
        &mut self,
        call: &Call,
        tape: &Given<'a>,
        fact: Fact<'a>,
        mismatch: Mismatch<'a>,
    ) {
        let written: &str = self.modules.text(self.module.at(call.span));
        let callee: &str = written.split(['(', '[']).next().unwrap_or(written).trim();
        let (name, parameter) = (&tape.name, &tape.leaf.name);
        let title: String = match mismatch {
            Mismatch::NotRewound => {
                format!(
                    "the head of `{name}` is {}, but `{callee}` needs it on the first cell",
                    position(fact)
                )
            }
            Mismatch::NotAtEnd => {
                format!("the head of `{name}` is on a symbol, but `{callee}` needs it after the word")
            }
            Mismatch::NotBlank => {
                format!("`{name}` is not blank, but `{callee}` needs a blank tape for `{parameter}`")
            }
            Mismatch::Empty(wanted) => {
                format!(
                    "{}, but `{callee}` needs {} for `{parameter}`",
                    emptiness(name, fact),
                    in_words(wanted)
                )
            }
            Mismatch::WrongType { found, wanted } => {
                let has: &str = if let Holds::Typed(_) = fact.holds { "holds" } else { "is declared for" };
                let needs: &str = if *tape.leaf.before == TapeState::Blank { "writes" } else { "needs" };
                format!(
                    "`{name}` {has} {}, but `{callee}` {needs} {} for `{parameter}`",
                    in_words(found),
                    in_words(wanted)
                )
            }
        };
        let mut warning: Diagnostic = self.explained(title, tape.span, name, fact, mismatch);
        warning = self.modules.label(warning, tape.leaf.place, &format!("`{parameter}` is declared here"));
        if let Mismatch::WrongType { wanted, .. } = mismatch
            && *tape.leaf.before != TapeState::Blank
            && !name.contains('(')
        {
            warning = warning.hint(format!("if it is meant, write `{name} as {}`", spelling(wanted)));
        }
        self.find(tape.span, tape.leaf.tape, warning);
    }

    pub fn warn_of_promise(&mut self, leaf: &Leaf<'a>, span: Span, fact: Fact<'a>, mismatch: Mismatch<'a>) {
        let (owner, name) = (&self.promises.name, &leaf.name);
        let title: String = match mismatch {
            Mismatch::NotRewound if self.promises.is_machine => {
                format!(
                    "the head of `{name}` is left {}, and an output is read from its head on",
                    position(fact)
                )
            }
            Mismatch::NotRewound => format!("{owner} leaves the head of `{name}` {}", position(fact)),
            Mismatch::NotAtEnd => {
                format!("{owner} promises to leave the head of `{name}` after the word, and does not")
            }
            Mismatch::NotBlank => format!("{owner} promises to leave `{name}` blank, and does not"),
            Mismatch::Empty(wanted) => {
                format!("{}, but {owner} promises {} there", emptiness(name, fact), in_words(wanted))
            }
            Mismatch::WrongType { found, wanted } => {
                format!("`{name}` holds {}, but {owner} promises {} there", in_words(found), in_words(wanted))
            }
        };
        let warning: Diagnostic = self.explained(title, span, name, fact, mismatch);
        self.find(span, leaf.tape, warning);
    }

    /// In a test or a `require`, `x == y` is about whole numbers. In code it is about one cell of each.
    pub fn warn_of_one_cell(&mut self, left: &Expr, right: &Expr) {
        let number = |side: &Expr| {
            let ExprKind::Read(tape) = &side.kind else { return None };
            match self.certain(single(tape)?) {
                Fact {
                    head: Head::Start,
                    holds: Holds::Typed(kind @ (TapeType::Nat | TapeType::Int)),
                    ..
                } => Some((single(tape)?, spelling(kind), self.modules.quote(self.module.at(side.span)))),
                _ => None,
            }
        };
        let Some((tape, kind, name)) = number(left) else { return };
        let span: Span = left.span.to(right.span);
        let warning = |title: String| self.modules.warning(title, self.module.at(span), "");
        let warning: Diagnostic = match (&right.kind, number(right)) {
            (ExprKind::Number(digit), _) if kind == "nat" => {
                warning(format!("this looks only at the cell under the head of `{name}`"))
                    .hint(format!("for the whole number, write `nat.is_digit({name}, {digit})`"))
                    .hint(format!(
                        "if one cell is meant, write `{name} is {digit}` or `{name} is not {digit}`"
                    ))
            }
            (_, Some((_, _, other))) => {
                warning(format!("this compares only the first cells of `{name}` and `{other}`"))
                    .hint(format!("for the whole numbers, write `{kind}.compare({name}, {other}) == 0`"))
                    .hint(match kind {
                        "nat" => format!("if one cell is meant, write `bit({name}) == bit({other})`"),
                        _ => format!("if the signs are meant, write `({name} is '-') == ({other} is '-')`"),
                    })
            }
            _ => return,
        };
        self.found.push(Finding { key: (span, tape), path: None, warning });
    }

    pub fn on_second_round(&self, finding: Finding, repetition: Span) -> Finding {
        let warning =
            self.modules.label(finding.warning, self.module.at(repetition), "when this goes round again");
        Finding { warning, ..finding }
    }

    fn explained(
        &self,
        title: String,
        span: Span,
        name: &str,
        fact: Fact<'a>,
        mismatch: Mismatch<'a>,
    ) -> Diagnostic {
        let mut warning: Diagnostic = self.modules.warning(title, self.module.at(span), "");
        if let Some(since) = fact.since.filter(|since| !since.contains(span)) {
            let label: &str =
                if mismatch == Mismatch::NotRewound { "the head moves here" } else { "it is so from here" };
            let may_be_empty: bool = match (mismatch, fact.head) {
                (Mismatch::NotRewound | Mismatch::NotBlank, Head::Inside) => fact.may_be_empty,
                (Mismatch::NotBlank, _) => true,
                _ => false,
            };
            let unless: &str =
                if may_be_empty && fact.cell != Cell::Filled { ", unless the word is empty" } else { "" };
            warning = self.modules.label(warning, self.module.at(since), &format!("{label}{unless}"));
        }
        if let Some(proviso) = fact.proviso {
            warning = self.modules.label(warning, self.module.at(proviso.repetition), "if this runs at all");
        }
        let hint: String = match mismatch {
            Mismatch::NotRewound => format!("is `word.rewind({name})` missing?"),
            Mismatch::NotAtEnd => format!("is `word.to_end({name})` missing?"),
            Mismatch::NotBlank => format!("is `word.clear({name})` missing?"),
            Mismatch::Empty(TapeType::Nat) => format!("zero is `0`, which `nat.set(0, {name})` writes"),
            Mismatch::WrongType { found: TapeType::Nat, wanted: TapeType::Ruler } => {
                format!("a ruler is a length in unary: `ruler.from_nat({name}, size)` makes one")
            }
            Mismatch::WrongType { found: TapeType::Ruler, wanted: TapeType::Nat } => {
                format!("`ruler.to_nat({name}, n)` gives its length as a number")
            }
            Mismatch::WrongType { found: TapeType::List(entry), .. }
                if !matches!(**entry, TapeType::Bits(_)) =>
            {
                format!("`list.next({name}, x)` copies one entry")
            }
            Mismatch::Empty(_) | Mismatch::WrongType { .. } => return warning,
        };
        warning.hint(hint)
    }

    fn find(&mut self, span: Span, tape: TapeId, warning: Diagnostic) {
        self.found.push(Finding { key: (span, tape), path: self.path(), warning });
    }
}

fn position(fact: Fact<'_>) -> &'static str {
    match (fact.head, fact.cell) {
        (Head::Inside, Cell::Blank) => "at the end of its word",
        (Head::Inside, Cell::Unknown) => "at the end of its word or inside it",
        _ => "past the first cell of its word",
    }
}

fn emptiness(name: &str, fact: Fact<'_>) -> String {
    if fact.holds == Holds::Nothing {
        format!("`{name}` is blank")
    } else {
        format!("the head of `{name}` is on a blank")
    }
}
