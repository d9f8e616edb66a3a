//! The style: the spaces between tokens, and where each construct may break.

use super::pieces::{Break, Piece, Writer};
use super::words::{Words, closes, is_leaf, opens};
use crate::syntax::grammar::Rule;
use crate::syntax::pairs::Pair;

/// A broken list is filled if none of its items has more characters than this, spaces and commas aside.
const SHORT_ITEM: usize = 12;

/// The operators that a line may break before, loosest first.
const OPERATORS: [(&[&str], Break); 5] = [
    (&["or"], Break::In),
    (&["and"], Break::In),
    (&["==", "!=", "<", "<=", ">", ">="], Break::In),
    (&["+", "-"], Break::Fill),
    (&["*", "/", "%"], Break::Fill),
];

pub fn pieces<'t>(tree: Pair<'t>, words: &Words<'t>) -> Vec<Piece<'t>> {
    let mut layout: Layout<'_, 't> = Layout { out: Writer::new(words), depth: 0, tight: true };
    layout.lines(&children(&tree));
    layout.out.pieces
}

struct Layout<'w, 't> {
    out: Writer<'w, 't>,
    /// The number of blocks around here.
    depth: usize,
    /// Whether the next token follows without a space.
    tight: bool,
}

impl<'t> Layout<'_, 't> {
    fn node(&mut self, pair: &Pair<'t>) {
        let parts: Vec<Pair<'t>> = children(pair);
        match pair.as_rule() {
            _ if parts.is_empty() => self.token(pair),
            Rule::block | Rule::methods | Rule::requirements | Rule::machine | Rule::test => {
                self.body(&parts)
            }
            Rule::selection => self.body(&parts),
            Rule::conditional | Rule::while_loop => self.branches(&parts),
            Rule::block_argument => self.block_argument(&parts),
            Rule::imported | Rule::generics | Rule::parameters | Rule::static_arguments | Rule::arguments => {
                self.tight = true;
                self.list(pair.as_rule(), &parts);
            }
            Rule::value if parts.len() > 1 => self.list(Rule::value, &parts),
            Rule::procedure | Rule::interface => self.with_contract(&parts),
            Rule::action | Rule::named_type if closes(parts[parts.len() - 1].as_rule()) => {
                self.node(&parts[0]);
                self.tight = true;
                self.series(&parts[1..], Break::Fill);
            }
            Rule::require | Rule::assume | Rule::assertion => self.series(&parts, Break::In),
            Rule::step | Rule::scratch | Rule::inputs | Rule::outputs | Rule::example | Rule::array_type => {
                self.series(&parts, Break::Fill);
            }
            Rule::with | Rule::oracle | Rule::given | Rule::expect => self.series(&parts, Break::Fill),
            Rule::sizes => self.series(&parts, Break::Fill),
            Rule::generator => {
                for part in &parts {
                    self.node(part);
                    self.tight = part.as_rule() == Rule::COLON;
                }
            }
            Rule::precondition | Rule::computes | Rule::cost => self.series(&parts, Break::Fill),
            Rule::expression => self.operators(&parts, &OPERATORS),
            Rule::pattern => self.operators(&parts, &[(&["|"], Break::Fill)]),
            Rule::choose => self.choose(&parts),
            _ => self.nodes(&parts),
        }
    }

    fn nodes(&mut self, parts: &[Pair<'t>]) {
        parts.iter().for_each(|part| self.node(part));
    }

    fn token(&mut self, leaf: &Pair<'t>) {
        let rule: Rule = leaf.as_rule();
        let joins: bool = matches!(rule, Rule::DOT | Rule::DOTS_EQUALS) || leaf.as_str() == "^";
        let ends: bool = matches!(rule, Rule::COMMA | Rule::SEMICOLON | Rule::COLON | Rule::DOTS)
            || matches!(rule, Rule::CLOSE_PAREN | Rule::CLOSE_BRACKET);
        if !joins && !ends {
            self.space();
        }
        self.out.token();
        self.tight = joins || matches!(rule, Rule::OPEN_PAREN | Rule::OPEN_BRACKET | Rule::negate);
    }

    fn space(&mut self) {
        if !std::mem::replace(&mut self.tight, true) {
            self.out.push(Piece::Space);
        }
    }

    fn offer(&mut self, kind: Break) {
        self.out.end_line(Piece::Break(kind));
    }

    fn group(&mut self, write: impl FnOnce(&mut Self)) {
        self.space();
        self.out.open();
        write(self);
        self.out.push(Piece::Close);
    }

    /// Declarations or statements, one a line. The last part is the token that ends them.
    fn lines(&mut self, parts: &[Pair<'t>]) {
        let mut goes_on: bool = false;
        for part in &parts[..parts.len() - 1] {
            if !goes_on && part.as_rule() != Rule::SEMICOLON {
                self.out.start_line(self.depth);
            }
            self.node(part);
            goes_on = matches!(part.as_rule(), Rule::PROC | Rule::ELSE | Rule::FAT_ARROW);
        }
        self.out.end_line(Piece::Line(self.depth));
        self.out.comments();
    }

    /// Anything that ends in lines between braces.
    fn body(&mut self, parts: &[Pair<'t>]) {
        let brace: usize = parts.iter().position(|part| part.as_rule() == Rule::OPEN_BRACE).unwrap_or(0);
        self.nodes(&parts[..brace]);
        self.level_with_statement();
        self.token(&parts[brace]);
        self.after_brace(&parts[brace + 1..]);
    }

    fn after_brace(&mut self, parts: &[Pair<'t>]) {
        if parts.len() > 1 || self.out.has_comments() {
            self.depth += 1;
            self.lines(parts);
            self.depth -= 1;
            self.out.push(Piece::Line(self.depth));
        }
        self.tight = true;
        self.token(&parts[parts.len() - 1]);
    }

    /// If a comment pushes the next token onto a new line, that line is not indented.
    fn level_with_statement(&mut self) {
        if self.out.has_comments() {
            self.out.end_line(Piece::Line(self.depth));
        }
    }

    /// After a condition of several lines the brace has its own, which sets the body apart.
    fn branches(&mut self, parts: &[Pair<'t>]) {
        let mut rest = parts.iter();
        while let Some(part) = rest.next() {
            if part.as_rule() == Rule::ELSE {
                self.level_with_statement();
            }
            let Some(block) = (part.as_rule() == Rule::expression).then(|| rest.next()).flatten() else {
                self.node(part);
                continue;
            };
            let block: Vec<Pair<'t>> = children(block);
            self.group(|this| {
                this.node(part);
                this.offer(Break::Out);
                this.token(&block[0]);
            });
            self.after_brace(&block[1..]);
        }
    }

    /// Each clause of a contract has a line of its own, and then so has the brace of the body. An
    /// interface with one clause stays on one line if it fits.
    fn with_contract(&mut self, parts: &[Pair<'t>]) {
        let Some(at) = parts.iter().position(|part| part.as_rule() == Rule::contract) else {
            return self.nodes(parts);
        };
        let (clauses, end) = (children(&parts[at]), &parts[at + 1]);
        if let ([clause], Rule::SEMICOLON) = (&clauses[..], end.as_rule()) {
            return self.group(|this| {
                this.nodes(&parts[..at]);
                this.offer(Break::In);
                this.node(clause);
                this.token(end);
            });
        }
        self.nodes(&parts[..at]);
        for clause in &clauses {
            self.out.end_line(Piece::Line(self.depth + 1));
            self.node(clause);
        }
        if end.as_rule() == Rule::block {
            self.out.end_line(Piece::Line(self.depth));
        }
        self.node(end);
    }

    fn block_argument(&mut self, parts: &[Pair<'t>]) {
        for (index, part) in parts.iter().enumerate() {
            self.tight |= index == 1 || (index > 0 && part.as_rule() == Rule::BAR);
            self.node(part);
        }
    }

    /// Items between brackets. If they do not fit, they go on lines between those of the brackets.
    fn list(&mut self, rule: Rule, parts: &[Pair<'t>]) {
        let inside: &[Pair<'t>] = &parts[1..parts.len() - 1];
        let short = |item: &Pair<'t>| {
            let tokens = item.clone().into_inner().flatten().filter(is_leaf);
            let sizes: Vec<usize> =
                tokens.filter(|leaf| leaf.as_rule() != Rule::COMMA).map(|leaf| leaf.as_str().len()).collect();
            (sizes.len() <= 1 || rule == Rule::value) && sizes.iter().sum::<usize>() <= SHORT_ITEM
        };
        let between: Break = if inside.iter().all(short) { Break::Fill } else { Break::In };
        self.group(|this| {
            this.token(&parts[0]);
            this.tight = true;
            for (index, part) in inside.iter().enumerate() {
                if matches!(part.as_rule(), Rule::cast | Rule::over) {
                    this.node(part);
                } else if part.as_rule() != Rule::COMMA {
                    this.offer(if index == 0 { Break::In } else { between });
                    this.group(|this| this.node(part));
                } else if index + 1 < inside.len() {
                    this.token(part);
                } else {
                    this.out.skip_token();
                }
            }
            if !inside.is_empty() {
                this.out.push(Piece::LastComma);
            }
            if !inside.is_empty() || this.out.has_comments() {
                this.close_bracket();
            }
            this.tight = true;
            this.token(&parts[parts.len() - 1]);
        });
    }

    fn close_bracket(&mut self) {
        if self.out.has_comments() {
            self.offer(Break::In);
            self.out.comments();
        }
        self.offer(Break::Out);
    }

    /// Items with commas between them, which run on from the line that they start on.
    fn series(&mut self, parts: &[Pair<'t>], between: Break) {
        self.group(|this| {
            for part in parts {
                match part.as_rule() {
                    Rule::COMMA => {
                        this.token(part);
                        this.offer(between);
                    }
                    _ if is_leaf(part) => this.token(part),
                    _ => this.group(|this| this.node(part)),
                }
            }
        });
    }

    fn operators(&mut self, parts: &[Pair<'t>], levels: &[(&[&str], Break)]) {
        let Some((&(marks, kind), tighter)) = levels.split_first() else { return self.nodes(parts) };
        let splits = |part: &Pair<'t>| {
            matches!(part.as_rule(), Rule::infix | Rule::BAR) && marks.contains(&part.as_str())
        };
        if !parts.iter().any(splits) {
            return self.operators(parts, tighter);
        }
        self.group(|this| {
            for (index, term) in parts.chunk_by(|_, next| !splits(next)).enumerate() {
                let (mark, operand): (&[Pair<'t>], &[Pair<'t>]) = term.split_at(index.min(1));
                if index > 0 {
                    this.offer(kind);
                }
                this.group(|this| {
                    this.nodes(mark);
                    this.operators(operand, tighter);
                });
            }
        });
    }

    fn choose(&mut self, parts: &[Pair<'t>]) {
        self.group(|this| {
            for part in parts {
                if closes(part.as_rule()) {
                    this.close_bracket();
                }
                this.node(part);
                if opens(part.as_rule()) {
                    this.offer(Break::In);
                }
            }
        });
    }
}

fn children<'t>(pair: &Pair<'t>) -> Vec<Pair<'t>> {
    pair.clone().into_inner().collect()
}
