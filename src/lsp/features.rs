//! Answers the requests that are about one open file.

use std::collections::BTreeMap;

use lsp_types::{DocumentHighlight, TextEdit};
use serde_json::{Value, json};

use super::analysed::Analysed;
use super::lookup::Lookup;
use super::positions::{self, Lines};
use super::protocol::{Answer, answer, field, refusal};
use super::workspace::{Document, Workspace};
use super::{completion, formatting, hover, outline, references, rename, signature, test_commands};
use crate::compile::Meaning;
use crate::syntax::ast::Span;

pub struct Question<'a> {
    pub workspace: &'a Workspace,
    pub document: &'a Document,
    pub analysed: &'a Analysed,
    pub params: &'a Value,
}

pub fn find(method: &str) -> Option<fn(&Question) -> Answer> {
    Some(match method.strip_prefix("textDocument/")? {
        "definition" => |it| it.definition(),
        "references" => |it| it.references(),
        "documentHighlight" => |it| it.highlights(),
        "prepareRename" => |it| it.prepare_rename(),
        "rename" => |it| it.rename(),
        "documentSymbol" => |it| answer(outline::outline(it.lookup())),
        "formatting" => |it| answer(formatting::edits(it.document)),
        "completion" => |it| answer(completion::complete(&*it.workspace.host, it.lookup(), it.cursor()?)),
        "signatureHelp" => |it| answer(signature::help(it.lookup(), it.cursor()?)),
        "hover" => |it| answer(hover::hover(it.lookup(), it.cursor()?)),
        "codeLens" => |it| answer(test_commands::lenses(it.analysed.module(), &it.document.uri)),
        "codeAction" => |it| {
            answer(test_commands::actions(it.analysed.module(), &it.document.uri, it.offset("/range/start")?))
        },
        _ => return None,
    })
}

impl Question<'_> {
    fn lookup(&self) -> Lookup<'_> {
        Lookup { analysis: &self.analysed.analysis, id: self.analysed.main }
    }

    fn offset(&self, pointer: &str) -> Answer<usize> {
        Ok(positions::offset(self.analysed.file(), field(self.params, pointer)?))
    }

    fn cursor(&self) -> Answer<usize> {
        self.offset("/position")
    }

    /// The name at the cursor.
    fn name(&self) -> Answer<Option<(&str, Meaning)>> {
        let lookup = self.lookup();
        Ok(lookup.at(self.cursor()?).map(|(word, meaning)| (&lookup.text()[word.range()], meaning)))
    }

    fn definition(&self) -> Answer {
        let modules = self.analysed.analysis.modules();
        let place = self.name()?.and_then(|(_, meaning)| match meaning {
            Meaning::Module(module) => {
                let machine = modules[module].ast.machine();
                Some(module.at(machine.map_or(Span { start: 0, end: 0 }, |machine| machine.name.span)))
            }
            _ => meaning.declaration(modules),
        });
        answer(self.workspace.locations(modules, place.as_slice()).map_err(refusal)?)
    }

    fn references(&self) -> Answer {
        let Some((name, meaning)) = self.name()? else { return Ok(Value::Null) };
        let mut mentions = references::everywhere(self.workspace, self.lookup(), name, meaning);
        let modules = mentions.analysis.modules();
        if field(self.params, "/context/includeDeclaration").ok() == Some(false) {
            mentions.places.retain(|&place| Some(place) != meaning.declaration(modules));
        }
        answer(self.workspace.locations(modules, &mentions.places).map_err(refusal)?)
    }

    fn highlights(&self) -> Answer {
        let Some((name, meaning)) = self.name()? else { return Ok(Value::Null) };
        let lines = Lines::new(self.analysed.file());
        let ranges = references::in_module(self.lookup(), name, meaning).into_iter();
        let ranges = ranges.map(|place| lines.range(place.span.range()));
        answer(ranges.map(|range| DocumentHighlight { range, kind: None }).collect::<Vec<_>>())
    }

    fn prepare_rename(&self) -> Answer {
        let (word, _) = rename::subject(self.lookup(), self.cursor()?).map_err(refusal)?;
        answer(Lines::new(self.analysed.file()).range(word.range()))
    }

    fn rename(&self) -> Answer {
        let new: String = field(self.params, "/newName")?;
        let mentions =
            rename::rename(self.workspace, self.lookup(), self.cursor()?, &new).map_err(refusal)?;
        let mut changes: BTreeMap<String, Vec<TextEdit>> = BTreeMap::new();
        for location in
            self.workspace.locations(mentions.analysis.modules(), &mentions.places).map_err(refusal)?
        {
            let edit = TextEdit::new(location.range, new.clone());
            changes.entry(location.uri.as_str().to_owned()).or_default().push(edit);
        }
        Ok(json!({ "changes": changes }))
    }
}
