//! Finds the loop statement around some lines. A loop's own line takes no step, so no rule names it.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::compile::on_deep_stack;
use crate::error::Label;
use crate::inspect::backtrace::source_line;
use crate::machine::{Places, SiteId};
use crate::source::SourceFile;
use crate::syntax::ast::{self, Block, ItemKind, Statement, StatementKind};

/// A label on the innermost loop that holds all these sites, which are of one procedure.
pub fn around(places: &Places, sites: &BTreeSet<SiteId>) -> Option<Label> {
    let (file, _) = source_line(places, *sites.first()?)?;
    let lines = || sites.iter().map(|&site| places.site(site).line as usize);
    let lines: RangeInclusive<usize> = lines().min()?..=lines().max()?;
    let search = || {
        let tree: ast::File = crate::syntax::parse(file).ok()?;
        bodies(&tree).find_map(|body| innermost(file, body, &lines))
    };
    let line: usize = on_deep_stack(|| Ok(search())).ok()??;
    let message: String = "the second half of the run never left this loop".to_owned();
    Some(Label { file: file.clone(), range: file.line_range(line)?, message })
}

fn bodies(tree: &ast::File) -> impl Iterator<Item = &Block> {
    let procedures = tree.items.iter().flat_map(|item| match &item.kind {
        ItemKind::Proc(procedure) => std::slice::from_ref(procedure),
        ItemKind::Record(record) => &record.methods,
        _ => &[],
    });
    procedures.map(|procedure| &procedure.body).chain(tree.machine().map(|machine| &machine.body))
}

/// The line that the loop starts on.
fn innermost(file: &SourceFile, block: &Block, lines: &RangeInclusive<usize>) -> Option<usize> {
    let holds = |statement: &&Statement| {
        file.line_of(statement.span.start) <= *lines.start()
            && *lines.end() <= file.line_of(statement.span.end)
    };
    block.statements.iter().filter(holds).find_map(|statement| {
        let (blocks, repeats): (Vec<&Block>, bool) = match &statement.kind {
            StatementKind::Loop(_, body) => (vec![body], true),
            StatementKind::Call(_, Some(argument)) => (vec![&argument.body], true),
            StatementKind::Block(body) => (vec![body], false),
            StatementKind::If(arms, other) => {
                (arms.iter().map(|(_, body)| body).chain(other).collect(), false)
            }
            StatementKind::Match(_, arms, other) => {
                (arms.iter().map(|(_, body)| body).chain(other).collect(), false)
            }
            _ => return None,
        };
        let inner: Option<usize> = blocks.into_iter().find_map(|body| innermost(file, body, lines));
        inner.or(repeats.then(|| file.line_of(statement.span.start)))
    })
}
