//! Numbers the rules, call stacks and places that a page mentions, so that it holds each just once.

use std::collections::BTreeSet;

use serde_json::{Value as Json, json};

use super::listing::{Case, Listing};
use crate::inspect::backtrace::{self, tapes_in_scope};
use crate::machine::{File, Machine, Move, Rule, Site, SiteId, State, StateId};
use crate::numbered::Numbered;
use crate::source::cut;

/// Of a longer file, the page gets only the lines near those that it mentions.
const LONGEST_WHOLE_FILE: usize = 100_000;
const NEARBY_LINES: usize = 8;
const LONGEST_LINE: usize = 300;

pub struct Catalog<'m> {
    machine: &'m Machine,
    cases: Numbered<Case>,
    stacks: Numbered<Vec<usize>>,
    sites: Numbered<SiteId>,
    /// Roughly the bytes that all this will take.
    pub weight: usize,
}

impl<'m> Catalog<'m> {
    pub fn new(machine: &'m Machine) -> Catalog<'m> {
        Catalog {
            machine,
            cases: Numbered::default(),
            stacks: Numbered::default(),
            sites: Numbered::default(),
            weight: 0,
        }
    }

    pub fn case(&mut self, id: StateId, rule: Option<&Rule>) -> usize {
        let state: &State = self.machine.state(id);
        let index: Option<usize> =
            rule.and_then(|rule| state.rules.iter().position(|each| std::ptr::eq(each, rule)));
        let (number, is_new): (usize, bool) = self.cases.insert_full((id, index));
        if is_new {
            self.weight +=
                200 + rule.map_or(0, |rule| 8 * (rule.read.len() + rule.write.len() + rule.moves.len()));
        }
        number
    }

    /// Takes the sites innermost first.
    pub fn stack(&mut self, sites: impl Iterator<Item = SiteId>) -> usize {
        let sites: Vec<usize> = sites.map(|site| self.site(site)).collect();
        let length: usize = sites.len();
        let (number, is_new): (usize, bool) = self.stacks.insert_full(sites);
        self.weight += if is_new { 5 * length } else { 0 };
        number
    }

    pub fn site(&mut self, site: SiteId) -> usize {
        let (number, is_new): (usize, bool) = self.sites.insert_full(site);
        if is_new {
            self.weight += 60
                + tapes_in_scope(&self.machine.places, site).map(|(name, _)| name.len() + 8).sum::<usize>();
        }
        number
    }

    pub fn write(&self, data: &mut Json) {
        let listing: Option<Listing> = Listing::unless_source(self.machine, &self.cases);
        data["cases"] = self.cases.iter().map(|&case| self.case_json(case, listing.as_ref())).collect();
        data["stacks"] = json!(Vec::from_iter(&self.stacks));
        data["sites"] = self.sites.iter().map(|&site| self.site_json(site)).collect();
        data["files"] =
            self.machine.places.files.iter().enumerate().map(|(id, file)| self.file_json(id, file)).collect();
        data["listing"] = json!(listing.map(|listing| listing.lines));
        data["isCompiled"] = backtrace::is_compiled(&self.machine.places).into();
    }

    fn case_json(&self, case: Case, listing: Option<&Listing>) -> Json {
        let state: &State = self.machine.state(case.0);
        let rule: Option<Json> = case.1.map(|index| &state.rules[index]).map(|rule| {
            let moves = rule.moves.iter().map(|&(tape, way)| (tape.0, if way == Move::Left { -1 } else { 1 }));
            json!({
                "reads": state.reads.iter().map(|tape| tape.0).collect::<Vec<u16>>(),
                "writes": rule.write.iter().map(|&(tape, symbol)| (tape.0, symbol.0)).collect::<Vec<(u16, u8)>>(),
                "moves": moves.collect::<Vec<(u16, i8)>>(),
            })
        });
        json!({"state": cut(&state.name, 80), "rule": rule, "line": listing.map(|listing| listing.line_of(case))})
    }

    fn site_json(&self, id: SiteId) -> Json {
        let site: &Site = self.machine.places.site(id);
        let tapes =
            tapes_in_scope(&self.machine.places, id).map(|(name, tape)| json!([cut(name, 60), tape.0]));
        json!({
            "file": site.file,
            "line": site.line,
            "procedure": cut(backtrace::procedure(&self.machine.places, id), 80),
            "tapes": tapes.collect::<Json>(),
        })
    }

    /// Its name, and its lines as pairs of a number and a text.
    fn file_json(&self, id: usize, file: &File) -> Json {
        let sites = self.sites.iter().map(|&site| self.machine.places.site(site));
        let used: BTreeSet<usize> =
            sites.filter(|site| site.file == id).map(|site| site.line as usize).collect();
        let text: &str = file.source.as_ref().filter(|_| !used.is_empty()).map_or("", |source| &source.text);
        let is_wanted = |&(number, _): &(usize, &str)| {
            text.len() <= LONGEST_WHOLE_FILE
                || used.range(number.saturating_sub(NEARBY_LINES)..=number + NEARBY_LINES).next().is_some()
        };
        let lines = (1..)
            .zip(text.lines())
            .filter(is_wanted)
            .map(|(number, line)| json!([number, cut(line, LONGEST_LINE)]));
        json!({"name": cut(&file.name, 200), "lines": lines.collect::<Json>()})
    }
}
