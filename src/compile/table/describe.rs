//! Puts states into words: their names, and the errors for a table that cannot be built.

use std::collections::{BTreeMap, BTreeSet};

use super::explore::{Explorer, Point, Position, slots_in};
use crate::compile::flow::{Instance, Kind, Node, Op, Variable};
use crate::compile::modules::Place;
use crate::compile::symbols::SymbolSet;
use crate::error::{Diagnostic, Error};
use crate::machine::{Frame, MAX_SYMBOLS, Site, Symbol, TapeId};
use crate::numbered::Numbered;

/// How many of the variables to blame are shown.
const MOST_BLAMED: usize = 5;

impl<'a> Explorer<'a> {
    /// A state's procedure and line, such as `nat.add:12`, and its variables, such as `[carry=1]`.
    pub fn name(&self, point: &Point) -> (String, String) {
        match point {
            Point::At(position) => {
                let instance: &Instance = &self.flow.instances[position.instance];
                // A checked table has the same names as the ordinary one.
                let not_probe = |node: &&Node| !matches!(node.op, Op::Probe(_));
                let node: &Node =
                    instance.nodes[position.node..].iter().find(not_probe).unwrap_or(&instance.nodes[0]);
                let line: usize = self.modules[node.place.module].file.line_of(node.place.span.start);
                let live: u128 = self.live[position.instance][position.node];
                let values =
                    self.variables(position, live).map(|(variable, value)| self.spell(variable, value));
                let values: String = values.collect::<Vec<String>>().join(",");
                let procedure: &str = &self.flow.places.frame(node.frame).procedure;
                (
                    format!("{procedure}:{line}"),
                    if values.is_empty() { values } else { format!("[{values}]") },
                )
            }
            Point::Returning { site, .. } => {
                let frame: &Frame = self.flow.places.frame(self.flow.places.site(*site).frame);
                (format!("{}:return", frame.procedure), String::new())
            }
            Point::Halted(_) => (String::new(), String::new()),
        }
    }

    fn variables<'p>(
        &self,
        position: &'p Position,
        mask: u128,
    ) -> impl Iterator<Item = (&'a Variable, i64)> + use<'a, 'p> {
        let instance: &'a Instance = &self.flow.instances[position.instance];
        let values = slots_in(mask).zip(&position.values);
        values.filter_map(move |(slot, &value)| Some((instance.variable(slot, position.node)?, value)))
    }

    fn spell(&self, variable: &Variable, value: i64) -> String {
        // A value that the source gave no name is called by the start of its expression.
        let name: &str = variable.name.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("");
        match variable.kind {
            Kind::Number => format!("{name}={value}"),
            Kind::Bool => format!("{name}={}", value != 0),
            Kind::Symbol => format!("{name}={}", self.flow.alphabet.spelling(Symbol(value as u8))),
        }
    }

    pub fn loop_without_step(&self, instance: usize, node: usize, known: &[(TapeId, SymbolSet)]) -> Error {
        let nodes: &[Node] = &self.flow.instances[instance].nodes;
        let node: &Node = &nodes[node];
        let line: usize = self.modules[node.place.module].file.line_of(node.place.span.start);
        let in_scope = self
            .flow
            .places
            .sites
            .iter()
            .filter(|site| site.frame == node.frame && site.line as usize == line);
        let scratch = in_scope.flat_map(|site: &Site| &site.scratch).map(|(name, tape)| (name, *tape));
        let parameters =
            self.flow.places.frame(node.frame).parameters.iter().map(|tape| (&tape.name, tape.tape));
        let names: BTreeMap<TapeId, &String> =
            parameters.chain(scratch).map(|(name, tape)| (tape, name)).collect();
        let example = known.iter().filter_map(|(tape, set)| {
            Some(format!("`{}` is `{}`", names.get(tape)?, self.flow.alphabet.spelling(set.first()?)))
        });
        let example: String = example.collect::<Vec<String>>().join(" and ");
        let label: String = if example.is_empty() { example } else { format!("for instance when {example}") };
        self.modules
            .error("this loop can go round for ever without a step", node.place, &label)
            .hint("tests are free, so nothing changes until a `step` moves a head or writes a cell")
            .into()
    }

    pub fn too_many_states(&self) -> Error {
        let title: String = format!("the table has more than the limit of {} states", self.state_limit.most);
        self.blame_states(Diagnostic::error(title)).hint(self.state_limit.hint("--max-states")).into_limit()
    }

    pub fn too_many_rules(&self, point: &Point) -> Error {
        let mut error: Diagnostic =
            Diagnostic::error(format!("the table has more than the limit of {} rules", self.rule_limit.most));
        if let Point::At(position) = point {
            let place: Place = self.flow.instances[position.instance].nodes[position.node].place;
            error = self.modules.label(error, place, "it ran out here");
        }
        self.blame_states(error)
            .hint(
                "a state has a rule for each combination of symbols that it tells apart before its next step",
            )
            .hint(self.rule_limit.hint("--max-rules"))
            .into_limit()
    }

    pub fn too_much_work(&self, instance: usize, node: usize) -> Error {
        let place: Place = self.flow.instances[instance].nodes[node].place;
        self.modules
            .error("the finite control does more work between steps than the limit allows", place, "")
            .hint("count long loops on a tape; the limit grows with `--max-rules`")
            .into_limit()
    }

    pub fn too_many_labels(&self, labels: &Numbered<Position>) -> Error {
        let last: &Position = &labels[labels.len() - 1];
        let title: String =
            format!("a shared procedure has more than the limit of {} ways to return", MAX_SYMBOLS - 1);
        let error: Diagnostic =
            self.modules.error(title, self.flow.instances[last.instance].nodes[last.node].place, "");
        let kept = labels
            .iter()
            .map(|label| (label, self.kept_across(label.instance, label.node, self.call_at(label))));
        self.blame(error, kept)
            .hint("each call, with each value of the variables that outlive it, needs a symbol; make the procedure `inline`")
            .into_limit()
    }

    fn blame_states(&self, error: Diagnostic) -> Diagnostic {
        let positions = self.points.iter().filter_map(|point| match point {
            Point::At(position) => Some((position, self.live[position.instance][position.node])),
            _ => None,
        });
        self.blame(error, positions)
    }

    /// Points at the variables that take the most values at the busiest node.
    fn blame<'p>(
        &self,
        mut error: Diagnostic,
        positions: impl Iterator<Item = (&'p Position, u128)>,
    ) -> Diagnostic {
        let mut by_node: BTreeMap<(usize, usize), Vec<(&Position, u128)>> = BTreeMap::new();
        for (position, mask) in positions {
            by_node.entry((position.instance, position.node)).or_default().push((position, mask));
        }
        let busiest: Vec<(&Position, u128)> = by_node.into_values().max_by_key(Vec::len).unwrap_or_default();
        let mut seen: BTreeMap<(Place, &str), BTreeSet<i64>> = BTreeMap::new();
        for (variable, value) in busiest.iter().flat_map(|&(position, mask)| self.variables(position, mask)) {
            seen.entry((variable.place, &variable.name)).or_default().insert(value);
        }
        let mut counts: Vec<((Place, &str), usize)> =
            seen.into_iter().map(|(key, values)| (key, values.len())).collect();
        counts.retain(|&(_, count)| count > 1);
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        for &((place, name), count) in counts.iter().take(MOST_BLAMED) {
            error = self.modules.label(error, place, &format!("`{name}` takes {count} values or more"));
        }
        if counts.is_empty() {
            return error.hint(
                "a shared procedure is compiled once for each set of tapes, and an inline one at each call",
            );
        }
        error.hint("each combination of live variables is a state of its own, so keep large values on a tape")
    }
}
