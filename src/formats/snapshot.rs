//! A machine as text that changes only when the machine does, and not when its source lines move.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::text::{self, Listing, legible};
use crate::machine::Machine;

impl Machine {
    /// The table for a person to read, and for a snapshot test to keep. It has no line numbers, so a new
    /// comment or blank line leaves it as it is.
    ///
    /// ```
    /// let table = |source: &str| {
    ///     let program = tmc::Program::from_source(source)?;
    ///     tmc::compile(&program, &tmc::CompileOptions::default()).map(|machine| machine.to_table())
    /// };
    /// let source = "machine mark { output x: nat; step x <- 1; }";
    /// assert!(table(source)?.contains("always  x <- 1  -> mark#2"));
    /// assert_eq!(table(source)?, table(&format!("// Writes a one.\n{source}"))?);
    /// # Ok::<(), tmc::Error>(())
    /// ```
    pub fn to_table(&self) -> String {
        Listing { machine: self, names: stable_names(self), has_lines: false }.write()
    }

    /// A few lines in place of a [table](Machine::to_table) that is too long to review: the signature, the sizes,
    /// the rules that each source file gave, and a digest that changes when the table does.
    pub fn to_summary(&self) -> String {
        let signature = &self.signature;
        let mut out = format!("machine {}\n", legible(&self.name));
        let boxes = signature.black_boxes.iter().map(|each| (&each.name, each.choice.clone()));
        let numbers = signature.numbers.iter().map(|(name, value)| (name, value.to_string()));
        for (name, choice) in boxes.chain(numbers) {
            out += &format!("  with     {} = {}\n", legible(name), choice.escape_debug());
        }
        out += &text::ports(self);
        let (states, rules) = (self.state_count(), self.rule_count());
        let (tapes, symbols) = (self.tape_count(), self.alphabet.len());
        out += &format!("  size     {states} states, {rules} rules, {tapes} tapes, {symbols} symbols\n");
        out += &format!("  digest   {:016x}\n", digest(&self.to_table()));

        let mut by_file: BTreeMap<&str, usize> = BTreeMap::new();
        for site in self.states.iter().flat_map(|state| &state.rules).filter_map(|rule| rule.site) {
            *by_file.entry(&self.places.files[self.places.site(site).file].name).or_default() += 1;
        }
        if !by_file.is_empty() {
            out += "\n    rules  from\n";
            out.extend(by_file.iter().map(|(file, rules)| format!("{rules:9}  {}\n", legible(file))));
        }
        out
    }
}

/// States are counted within their procedure, so a change to one procedure renames no state of another.
fn stable_names(machine: &Machine) -> Vec<String> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    let mut names = Vec::new();
    for state in &machine.states {
        let parts = without_line(&state.name);
        let (stem, values) = parts.unwrap_or((&state.name, ""));
        let count = counts.entry(stem).or_default();
        *count += 1;
        names.push(match (parts, *count) {
            (None, 1) => legible(stem),
            _ => format!(
                "{}#{count}{}",
                legible(stem),
                if values.is_empty() { String::new() } else { legible(values) }
            ),
        });
    }
    names
}

/// The procedure and the variables in a name such as `nat.add:12.2[carry=1]`. Lowering adds to such a name
/// and may cut it short, and then its variables are left out.
fn without_line(name: &str) -> Option<(&str, &str)> {
    let (procedure, rest) =
        name.split_once(':').filter(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()))?;
    let values = rest.find('[').filter(|_| rest.ends_with(']')).map_or("", |start| &rest[start..]);
    Some((procedure, values))
}

/// FNV-1a. The standard library's hashes may change from one release to the next.
fn digest(text: &str) -> u64 {
    text.bytes()
        .fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

#[test]
fn the_digest_has_its_published_values() {
    assert_eq!([digest("a"), digest("foobar")], [0xaf63_dc4c_8601_ec8c, 0x8594_4171_f739_67e8]);
}
