//! The XML of a JFLAP file, as automata whose states may be further automata.

use std::sync::Arc;

use roxmltree::{Document, Node};
use rustc_hash::FxHashMap;

use crate::error::{Diagnostic, Error, Result};
use crate::formats::format::JFLAP_MAX_TAPES;
use crate::formats::read::builder::Builder;
use crate::formats::read::pieces::{quoted, single};
use crate::machine::{Move, Symbol};
use crate::source::SourceFile;

/// The machine, or the body of a building block.
pub struct Automaton {
    pub name: String,
    pub line: usize,
    pub vertices: Vec<Vertex>,
    /// Only the body of a block may lack one.
    pub initial: Option<usize>,
}

/// A state or a building block.
pub struct Vertex {
    pub name: String,
    pub line: usize,
    pub is_final: bool,
    /// An index into the list of automata.
    pub body: Option<usize>,
    pub transitions: Vec<Transition>,
}

pub struct Transition {
    pub line: usize,
    pub to: usize,
    pub reads: Vec<Pattern>,
    /// For each tape, the symbol written and the move. `None` keeps the symbol, or stays.
    pub effects: Vec<(Option<Symbol>, Option<Move>)>,
}

#[derive(Clone, PartialEq)]
pub enum Pattern {
    Is(Symbol),
    /// `~`
    Any,
    /// `!x`
    Not(Symbol),
    /// `a,b}w`, which also stores the symbol in the variable `w`.
    Store(Vec<Symbol>, Symbol),
    /// `~}w`
    StoreAny(Symbol),
}

impl Transition {
    /// The variable that it stores the symbol read in.
    pub fn variable(&self) -> Option<Symbol> {
        match self.reads[0] {
            Pattern::Store(_, variable) | Pattern::StoreAny(variable) => Some(variable),
            _ => None,
        }
    }
}

/// The machine comes first.
pub fn read(builder: &mut Builder) -> Result<Vec<Automaton>> {
    let file: Arc<SourceFile> = builder.file.clone();
    let text: &str = file.text.trim_start_matches('\u{feff}').trim_start();
    let skipped: usize = file.text.len() - text.len();
    let document: Document = Document::parse(text).map_err(|error| not_xml(builder, skipped, &error))?;
    let mut reader: Reader = Reader {
        builder,
        skipped,
        elements: FxHashMap::default(),
        queue: Vec::new(),
        queued: FxHashMap::default(),
    };
    for element in document.descendants().filter(Node::is_element) {
        reader.elements.entry(element.tag_name().name()).or_insert(element);
    }
    reader.header(document.root_element())?;
    reader.queue.push(document.root_element());
    let mut automata: Vec<Automaton> = Vec::new();
    while let Some(&element) = reader.queue.get(automata.len()) {
        automata.push(reader.automaton(element)?);
    }
    Ok(automata)
}

fn not_xml(builder: &Builder, skipped: usize, error: &roxmltree::Error) -> Error {
    let last: usize = builder.file.line_of(builder.file.text.trim_end().len());
    let line: usize = builder.file.line_of(skipped) + error.pos().row as usize - 1;
    match error {
        roxmltree::Error::DtdDetected => {
            let line: usize = builder.file.line_of(builder.file.text.find("<!DOCTYPE").unwrap_or(0));
            builder.error(line, "a JFLAP file has no DOCTYPE, and tmc does not expand entities").into()
        }
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            builder.error(last, "the file is not valid XML: it ends too soon").into()
        }
        _ => builder.error(line, format!("the file is not valid XML: {error}")).into(),
    }
}

fn children<'a>(parent: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.children().filter(move |child| child.has_tag_name(name))
}

fn child_text<'a>(parent: Node<'a, 'a>, name: &'static str) -> Option<&'a str> {
    children(parent, name).next().map(|child| child.text().unwrap_or("").trim())
}

/// Old files have no `<automaton>` round their states.
fn contents<'a>(element: Node<'a, 'a>) -> Node<'a, 'a> {
    children(element, "automaton").next().unwrap_or(element)
}

fn is_vertex(node: &Node) -> bool {
    node.has_tag_name("state") || node.has_tag_name("block")
}

struct Reader<'a> {
    builder: &'a mut Builder,
    skipped: usize,
    /// The first element of each name, which is where a block of that tag has its body.
    elements: FxHashMap<&'a str, Node<'a, 'a>>,
    /// The elements that hold automata, in the order of their indices.
    queue: Vec<Node<'a, 'a>>,
    /// By tag. `None` for an empty body.
    queued: FxHashMap<&'a str, Option<usize>>,
}

impl<'a> Reader<'a> {
    fn line(&self, node: Node) -> usize {
        self.builder.file.line_of(self.skipped + node.range().start)
    }

    fn error(&self, node: Node, title: impl Into<String>) -> Diagnostic {
        self.builder.error(self.line(node), title)
    }

    fn warn(&mut self, node: Node, title: String, hint: &str) {
        self.builder.warn(self.builder.warning(self.line(node), title).hint(hint));
    }

    fn header(&mut self, root: Node<'a, 'a>) -> Result<()> {
        match children(root, "type").next().map(|node| (node, node.text().unwrap_or("").trim())) {
            Some((_, "turing" | "turingbb")) => {}
            Some((node, other)) => {
                let title: String =
                    format!("this JFLAP file is of type {}, not a Turing machine", quoted(other));
                return Err(self.error(node, title).into());
            }
            None if root.has_attribute("type") => {
                let error =
                    self.error(root, "this file is in the layout of JFLAP 8, which tmc does not read");
                return Err(error.hint("tmc reads the files of JFLAP 6.4 to 7.1").into());
            }
            None => return Err(self.error(root, "this is not a JFLAP file: it has no `<type>`").into()),
        }
        if let Some(node) = children(root, "tapes").next() {
            self.builder.tapes = match node.text().unwrap_or("").trim().parse() {
                Ok(count @ 1..=JFLAP_MAX_TAPES) => count,
                _ => {
                    return Err(self.error(node, format!("`<tapes>` must be 1 to {JFLAP_MAX_TAPES}")).into());
                }
            };
        }
        Ok(())
    }

    fn automaton(&mut self, element: Node<'a, 'a>) -> Result<Automaton> {
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut by_id: FxHashMap<&str, usize> = FxHashMap::default();
        let mut initial: Option<usize> = None;
        for node in contents(element).children().filter(is_vertex) {
            let id: &str =
                node.attribute("id").ok_or_else(|| self.error(node, "this state has no `id`"))?.trim();
            if by_id.insert(id, vertices.len()).is_some() {
                return Err(self.error(node, format!("two states have the id {}", quoted(id))).into());
            }
            if child_text(node, "initial").is_some() && initial.replace(vertices.len()).is_some() {
                return Err(self.error(node, "this is a second initial state").into());
            }
            vertices.push(Vertex {
                name: node.attribute("name").map_or(format!("q{id}"), str::to_owned),
                line: self.line(node),
                is_final: child_text(node, "final").is_some(),
                body: self.body(node)?,
                transitions: Vec::new(),
            });
        }
        for node in children(contents(element), "transition") {
            let end = |name: &'static str| {
                let missing = || self.error(node, format!("this transition has no `<{name}>`"));
                let id: &str = child_text(node, name).ok_or_else(missing)?;
                let unknown =
                    || self.error(node, format!("`<{name}>` is {}, which is no state's id", quoted(id)));
                by_id.get(id).copied().ok_or_else(unknown)
            };
            let (from, to): (usize, usize) = (end("from")?, end("to")?);
            vertices[from].transitions.push(self.transition(node, to)?);
        }
        if initial.is_none() && element == self.queue[0] {
            return Err(self.error(element, "no state here is marked as initial").into());
        }
        let name: String = element.tag_name().name().trim_end_matches(".jff").chars().take(100).collect();
        Ok(Automaton { name, line: self.line(element), vertices, initial })
    }

    /// Version 6.4 writes an ordinary state as a block with an empty body.
    fn body(&mut self, block: Node<'a, 'a>) -> Result<Option<usize>> {
        let Some(tag) = child_text(block, "tag") else { return Ok(None) };
        if let Some(&known) = self.queued.get(tag) {
            return Ok(known);
        }
        let Some(&element) = self.elements.get(tag) else {
            let title = format!("the file lacks the body of the block {}", quoted(tag));
            self.warn(block, title, "it is an ordinary state, as in JFLAP");
            return Ok(None);
        };
        let body: Option<usize> =
            contents(element).children().any(|node| is_vertex(&node)).then_some(self.queue.len());
        self.queue.extend(body.map(|_| element));
        self.queued.insert(tag, body);
        Ok(body)
    }

    fn transition(&mut self, node: Node<'a, 'a>, to: usize) -> Result<Transition> {
        let tapes: usize = self.builder.tapes;
        let of_block: bool = node.attribute("block") == Some("true");
        if of_block && tapes > 1 {
            let title =
                "in JFLAP 7.0, a block's transition also erases and moves right on every tape but the first";
            self.warn(node, title.to_owned(), "tmc leaves all the tapes and heads as they are");
        }
        let usual: (Option<Symbol>, Option<Move>) =
            if of_block { (None, None) } else { (Some(Symbol::BLANK), Some(Move::Right)) };
        let (mut reads, mut effects) = (vec![Pattern::Is(Symbol::BLANK); tapes], vec![usual; tapes]);
        for part in node.children().filter(Node::is_element) {
            let tape: usize = match part.attribute("tape").map_or(Ok(1), |number| number.trim().parse()) {
                Ok(number) if (1..=tapes).contains(&number) => number - 1,
                _ => {
                    return Err(self
                        .error(part, format!("`tape` must be a number from 1 to {tapes}"))
                        .into());
                }
            };
            let raw: &str = part.text().unwrap_or("");
            // A lone space is a symbol. Other whitespace is layout.
            let text: &str = if raw == " " { raw } else { raw.trim() };
            match (part.tag_name().name(), text) {
                ("read", _) => reads[tape] = self.pattern(part, text)?,
                _ if of_block => {}
                ("write", "~") => effects[tape].0 = None,
                ("write", _) => effects[tape].0 = Some(self.symbol(part, text)?),
                ("move", "L") => effects[tape].1 = Some(Move::Left),
                ("move", "R" | "") => effects[tape].1 = Some(Move::Right),
                ("move", "S") => effects[tape].1 = None,
                ("move", _) => {
                    let error: Diagnostic = self.error(part, format!("{} is not a move", quoted(text)));
                    return Err(error.hint("write `L`, `R` or `S`").into());
                }
                _ => {}
            }
        }
        Ok(Transition { line: self.line(node), to, reads, effects })
    }

    fn pattern(&mut self, node: Node, text: &str) -> Result<Pattern> {
        let (negated, store) = (text.strip_prefix('!'), text.split_once('}').filter(|_| text != "}"));
        match (negated, store) {
            _ if text == "~" => Ok(Pattern::Any),
            (None, None) => Ok(Pattern::Is(self.symbol(node, text)?)),
            _ if self.builder.tapes > 1 => {
                let first = self.first_character(node, text, "`!` and `}` have a meaning only on one tape");
                Ok(if first == "~" { Pattern::Any } else { Pattern::Is(self.symbol(node, first)?) })
            }
            (Some(_), Some(_)) => Err(self.error(node, "`!` and `}` cannot be mixed").into()),
            (Some(others), None) => {
                let other = self.first_character(node, others, "`!` excludes only one symbol");
                Ok(Pattern::Not(self.symbol(node, other)?))
            }
            (None, Some((list, variable))) => self.store(node, list, variable),
        }
    }

    /// The part of a text that JFLAP looks at.
    fn first_character<'t>(&mut self, node: Node, text: &'t str, why: &str) -> &'t str {
        let first = &text[..text.chars().next().map_or(0, char::len_utf8)];
        if first != text {
            self.warn(node, format!("{} is read as {}, as in JFLAP", quoted(text), quoted(first)), why);
        }
        first
    }

    fn store(&mut self, node: Node, list: &str, variable: &str) -> Result<Pattern> {
        let names = || list.split(',').map(str::trim);
        let symbols = names().filter(|&name| name != "~").map(|name| self.symbol(node, name));
        let mut symbols: Vec<Symbol> = symbols.collect::<Result<_>>()?;
        symbols.sort_unstable();
        symbols.dedup();
        let variable_symbol = self.symbol(node, variable.trim())?;
        if variable_symbol == Symbol::BLANK {
            return Err(self.error(node, "a variable must follow `}`").into());
        }
        if names().any(|name| name == "~") {
            return Ok(Pattern::StoreAny(variable_symbol));
        }
        let title =
            format!("JFLAP lets {} match every symbol, by a bug", quoted(&format!("{list}}}{variable}")));
        self.warn(node, title, "tmc matches only the symbols listed");
        Ok(Pattern::Store(symbols, variable_symbol))
    }

    fn symbol(&mut self, node: Node, text: &str) -> Result<Symbol> {
        match single(text) {
            _ if text.is_empty() => Ok(Symbol::BLANK),
            Some(name) => self.builder.symbol(name, self.line(node)),
            None => Err(self.error(node, format!("the symbol {} is not one character", quoted(text))).into()),
        }
    }
}
