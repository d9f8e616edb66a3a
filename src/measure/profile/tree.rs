//! A tree of steps, whose nodes are told apart by their path from the root.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::FxHashMap;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    /// The steps taken here, and not in anything called from here.
    pub own: u64,
    pub total: u64,
    /// Only calls of shared procedures leave a mark on a run, so this is 0 for inline ones.
    pub calls: u64,
}

#[derive(Debug)]
pub struct Node<K> {
    pub key: K,
    pub counts: Counts,
    pub depth: usize,
    parent: usize,
    children: Vec<usize>,
}

/// The root is node 0, and a node comes after its parent.
#[derive(Debug)]
pub struct Tree<K> {
    pub nodes: Vec<Node<K>>,
    index: FxHashMap<(usize, K), usize>,
}

impl<K: Clone + Ord + Hash> Tree<K> {
    pub fn new(key: K) -> Tree<K> {
        let root: Node<K> =
            Node { key, counts: Counts::default(), depth: 0, parent: 0, children: Vec::new() };
        Tree { nodes: vec![root], index: FxHashMap::default() }
    }

    /// The node at the end of a path from another, made if need be.
    pub fn descend(&mut self, from: usize, path: impl IntoIterator<Item = K>) -> usize {
        path.into_iter().fold(from, |parent, key| {
            *self.index.entry((parent, key.clone())).or_insert_with(|| {
                let (id, depth): (usize, usize) = (self.nodes.len(), self.nodes[parent].depth + 1);
                self.nodes.push(Node { key, counts: Counts::default(), depth, parent, children: Vec::new() });
                self.nodes[parent].children.push(id);
                id
            })
        })
    }

    /// Works out the totals, once all the steps are in.
    pub fn add_up(&mut self) {
        for id in (0..self.nodes.len()).rev() {
            let node: &mut Node<K> = &mut self.nodes[id];
            node.counts.total += node.counts.own;
            let (parent, total): (usize, u64) = (node.parent, node.counts.total);
            self.nodes[parent].counts.total += if id == 0 { 0 } else { total };
        }
    }

    /// Every node, each before its children, and the costliest child first.
    pub fn walk(&self) -> impl Iterator<Item = &Node<K>> {
        let mut stack: Vec<&Node<K>> = vec![&self.nodes[0]];
        std::iter::from_fn(move || {
            let node: &Node<K> = stack.pop()?;
            let start: usize = stack.len();
            stack.extend(node.children.iter().map(|&id| &self.nodes[id]));
            stack[start..].sort_by_key(|child| (child.counts.total, Reverse(&child.key)));
            Some(node)
        })
    }

    /// The counts of each key over the whole tree, most own steps first. A step below two nodes
    /// with the same key is in its total once.
    pub fn by_key(&self) -> Vec<(&K, Counts)> {
        let mut sums: FxHashMap<&K, (Counts, usize)> = FxHashMap::default();
        let mut path: Vec<&K> = Vec::new();
        for node in self.walk() {
            path.drain(node.depth..).for_each(|left| sums.entry(left).or_default().1 -= 1);
            path.push(&node.key);
            let (sum, on_path): &mut (Counts, usize) = sums.entry(&node.key).or_default();
            sum.own += node.counts.own;
            sum.calls += node.counts.calls;
            sum.total += if *on_path == 0 { node.counts.total } else { 0 };
            *on_path += 1;
        }
        let mut rows: Vec<(&K, Counts)> = sums.into_iter().map(|(key, (counts, _))| (key, counts)).collect();
        rows.sort_by_key(|&(key, counts)| (Reverse(counts.own), Reverse(counts.total), key));
        rows
    }
}
