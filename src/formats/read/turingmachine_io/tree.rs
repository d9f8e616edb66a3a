//! A YAML document as a tree whose scalars stay text, and whose aliases are shared, not copied.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use saphyr_parser::{Event, Parser, ScalarStyle};

use super::layout::{made_strict, without_indenting_tabs};
use crate::error::{Diagnostic, Result};
use crate::formats::read::builder::line_span;
use crate::source::SourceFile;

const MAX_DEPTH: usize = 64;
/// The most nodes, counting the entries that `<<` copies.
const MAX_NODES: usize = 4_000_000;

pub type NodeId = usize;
/// A key and its value.
pub type Entry = (NodeId, NodeId);

pub enum Value {
    Scalar(String, ScalarStyle),
    List(Vec<NodeId>),
    Map(Vec<Entry>),
}

pub struct Node {
    pub value: Value,
    pub line: usize,
}

pub struct Tree {
    nodes: Vec<Node>,
    pub root: NodeId,
    copied: usize,
}

/// A list or map whose end is still to come.
struct Open {
    is_map: bool,
    anchor: usize,
    line: usize,
    items: Vec<NodeId>,
}

impl Tree {
    /// Parses the first document of `text`, which starts after `skipped` lines of `file`.
    pub fn parse(file: &Arc<SourceFile>, text: &str, skipped: usize) -> Result<Tree> {
        let text: String = without_indenting_tabs(text.trim_start_matches('\u{feff}'));
        Tree::parse_strictly(file, &text, skipped).or_else(|error| match made_strict(&text) {
            Some(strict) => Tree::parse_strictly(file, &strict, skipped),
            None => Err(error),
        })
    }

    fn parse_strictly(file: &Arc<SourceFile>, text: &str, skipped: usize) -> Result<Tree> {
        let error =
            |line: usize, title: String| Diagnostic::error(title).label(file, line_span(file, line), "");
        let mut tree: Tree = Tree { nodes: Vec::new(), root: 0, copied: 0 };
        let mut open: Vec<Open> = Vec::new();
        let mut anchors: FxHashMap<usize, NodeId> = FxHashMap::default();
        let mut root: Option<NodeId> = None;
        for event in Parser::new_from_str(text) {
            let (event, span) = event.map_err(|fault| {
                error(
                    skipped + fault.marker().line(),
                    format!("the file is not valid YAML: {}", fault.info()),
                )
            })?;
            let line: usize = skipped + span.start.line();
            if open.len() > MAX_DEPTH || tree.nodes.len() + tree.copied > MAX_NODES {
                let title: String =
                    format!("the YAML nests deeper than {MAX_DEPTH}, or has over {MAX_NODES} nodes");
                return Err(error(line, title).into_limit());
            }
            let (node, anchor): (NodeId, usize) = match event {
                Event::Scalar(text, style, anchor, _) => {
                    (tree.add(Value::Scalar(text.into_owned(), style), line), anchor)
                }
                Event::Alias(anchor) => match anchors.get(&anchor) {
                    Some(&node) => (node, 0),
                    None => {
                        return Err(error(line, "this alias refers to something that holds it".into()).into());
                    }
                },
                Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                    let is_map: bool = matches!(event, Event::MappingStart(..));
                    open.push(Open { is_map, anchor, line, items: Vec::new() });
                    continue;
                }
                Event::SequenceEnd | Event::MappingEnd => {
                    let Some(done) = open.pop() else { continue };
                    let value: Value =
                        if done.is_map { tree.map(&done.items) } else { Value::List(done.items) };
                    (tree.add(value, done.line), done.anchor)
                }
                Event::DocumentEnd | Event::StreamEnd => break,
                _ => continue,
            };
            anchors.insert(anchor, node);
            match open.last_mut() {
                Some(parent) => parent.items.push(node),
                None => root = Some(node),
            }
        }
        tree.root = root.ok_or_else(|| error(skipped + 1, "the file holds no machine".to_owned()))?;
        Ok(tree)
    }

    fn add(&mut self, value: Value, line: usize) -> NodeId {
        self.nodes.push(Node { value, line });
        self.nodes.len() - 1
    }

    /// Pairs keys with values. The key `<<` brings in the entries of other maps, unless they are there.
    fn map(&mut self, items: &[NodeId]) -> Value {
        let pairs = items.chunks_exact(2).map(|pair| (pair[0], pair[1]));
        let (merges, mut entries): (Vec<Entry>, Vec<Entry>) =
            pairs.partition(|&(key, _)| self.text(key) == Some("<<"));
        if merges.is_empty() {
            return Value::Map(entries);
        }
        let mut copied: usize = self.copied;
        let mut keys: FxHashSet<&str> = entries.iter().filter_map(|&(key, _)| self.text(key)).collect();
        let sources = merges.iter().flat_map(|(_, value)| match &self.nodes[*value].value {
            Value::List(several) => several.as_slice(),
            _ => std::slice::from_ref(value),
        });
        for &source in sources {
            copied += 1;
            if copied > MAX_NODES {
                break;
            }
            for &(key, value) in self.entries(source).unwrap_or_default() {
                copied += 1 + self.text(key).map_or(0, |text| text.len() / 64);
                if self.text(key).is_none_or(|text| keys.insert(text)) {
                    entries.push((key, value));
                }
            }
        }
        self.copied = copied;
        Value::Map(entries)
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id]
    }

    pub fn line(&self, id: NodeId) -> usize {
        self.nodes[id].line
    }

    pub fn text(&self, id: NodeId) -> Option<&str> {
        if let Value::Scalar(text, _) = &self.nodes[id].value { Some(text) } else { None }
    }

    pub fn is_null(&self, id: NodeId) -> bool {
        matches!(&self.nodes[id].value, Value::Scalar(text, ScalarStyle::Plain) if matches!(&**text, "" | "~" | "null" | "Null" | "NULL"))
    }

    /// The entries of a map. No value at all counts as an empty map, and so does an empty list.
    pub fn entries(&self, id: NodeId) -> Option<&[Entry]> {
        match &self.nodes[id].value {
            Value::Map(entries) => Some(entries),
            Value::List(items) => items.is_empty().then_some(&[]),
            Value::Scalar(..) => self.is_null(id).then_some(&[]),
        }
    }

    /// The key and value of an entry of the outermost map.
    pub fn top(&self, name: &str) -> Option<Entry> {
        self.entries(self.root)?.iter().copied().find(|&(key, _)| self.text(key) == Some(name))
    }
}
