//! An input that a test leaves open with `random`: its shape is fixed, and its entries are free.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, ToPrimitive};

use crate::machine::{Machine, Port, Type};
use crate::values::Value;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Open {
    pub name: String,
    kind: Kind,
    /// The length of each axis. A complex number is an axis of two.
    lengths: Vec<usize>,
    entries: Vec<BigInt>,
}

/// What an entry may be.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Kind {
    /// Of at most this many bits.
    Natural(u64),
    Signed(u64),
    /// A part of a point of the unit disc, at this precision.
    Complex(u64),
    /// An index into these.
    Symbols(Vec<char>),
}

impl Open {
    /// From a random value, and the one whose numbers are the largest that it could have had.
    pub fn new(machine: &Machine, port: &Port, value: &Value, largest: &Value) -> Open {
        let name = port.name.clone();
        let entry = match &port.kind {
            Type::Array { entry, .. } | Type::List(entry) => entry,
            single => single,
        };
        if let (Type::Word(allowed), Value::Word(word)) = (entry, value) {
            let spellings = allowed.iter().flatten().map(|symbol| &machine.alphabet[symbol.index()]);
            let mut symbols: Vec<char> =
                spellings.flat_map(|text| text.chars()).chain(word.chars()).collect();
            symbols.sort_unstable();
            symbols.dedup();
            let index = |symbol: char| symbols.partition_point(|&other| other < symbol).into();
            let entries: Vec<BigInt> = word.chars().map(index).collect();
            return Open { name, kind: Kind::Symbols(symbols), lengths: vec![entries.len()], entries };
        }
        let bits = largest.bits();
        let kind = match entry {
            Type::Int => Kind::Signed(bits),
            Type::Complex(_) => Kind::Complex(bits.saturating_sub(1)),
            _ => Kind::Natural(bits),
        };
        Open { name, kind, lengths: value.lengths(), entries: value.numbers().cloned().collect() }
    }

    pub fn entries(&self) -> &[BigInt] {
        &self.entries
    }

    pub fn is_signed(&self) -> bool {
        matches!(self.kind, Kind::Signed(_) | Kind::Complex(_))
    }

    /// The greatest magnitude of an entry.
    pub fn largest(&self) -> BigInt {
        match &self.kind {
            Kind::Natural(bits) | Kind::Signed(bits) => (BigInt::one() << bits) - 1,
            Kind::Complex(precision) => BigInt::one() << precision,
            Kind::Symbols(symbols) => symbols.len().saturating_sub(1).into(),
        }
    }

    pub fn width(&self) -> u64 {
        self.largest().bits()
    }

    /// Changes the entries, and then brings each back within its type.
    pub fn edit(&mut self, change: impl FnOnce(&mut [BigInt])) {
        change(&mut self.entries);
        let (largest, is_signed) = (self.largest(), self.is_signed());
        for entry in &mut self.entries {
            let sign = if is_signed && entry.is_negative() { Sign::Minus } else { Sign::Plus };
            *entry = BigInt::from_biguint(sign, entry.magnitude().min(largest.magnitude()).clone());
        }
        if let Kind::Complex(_) = self.kind {
            for point in self.entries.chunks_mut(2) {
                let square: BigInt = point.iter().map(|part| part * part).sum();
                if square > &largest * &largest {
                    let radius: BigInt = square.sqrt() + 1;
                    point.iter_mut().for_each(|part| *part = &*part * &largest / &radius);
                }
            }
        }
    }

    /// Takes the entries of the same input at another size. What is too long loses a piece, whose place is
    /// `cut`: 0 for its start and 1 for its end. What is too short is repeated.
    pub fn take_after(&mut self, other: &Open, cut: f64) {
        if other.entries.is_empty() {
            return;
        }
        let flat = |open: &Open| vec![open.entries.len()];
        let (ours, theirs) = match self.lengths.len() == other.lengths.len() {
            true => (self.lengths.clone(), other.lengths.clone()),
            false => (flat(self), flat(other)),
        };
        let width = self.width();
        self.edit(|entries| {
            for (mut rest, entry) in entries.iter_mut().enumerate() {
                let (mut source, mut stride) = (0, 1);
                for (&our, &their) in ours.iter().zip(&theirs).rev() {
                    let index = rest % our;
                    let lost =
                        if index < (our as f64 * cut) as usize { 0 } else { their.saturating_sub(our) };
                    source += (index + lost) % their * stride;
                    (rest, stride) = (rest / our, stride * their);
                }
                *entry = narrowed(&other.entries[source], width, cut);
            }
        });
    }

    /// As on the command line, with no spaces.
    pub fn spelled(&self) -> String {
        if let Kind::Symbols(symbols) = &self.kind {
            let word = self.entries.iter().filter_map(|entry| symbols.get(entry.to_usize()?));
            return format!("\"{}\"", word.collect::<String>());
        }
        nested(&self.lengths, &self.entries)
    }
}

/// A long number is hexadecimal, which shows its pattern and is quick to convert.
pub fn spell(number: &BigInt) -> String {
    if number.bits() <= 32 { number.to_string() } else { format!("{number:#x}") }
}

fn nested(lengths: &[usize], entries: &[BigInt]) -> String {
    let Some((&length, inner)) = lengths.split_first() else { return spell(&entries[0]) };
    let size: usize = inner.iter().product();
    let items: Vec<String> =
        (0..length).map(|index| nested(inner, &entries[index * size..][..size])).collect();
    format!("[{}]", items.join(","))
}

/// The number without those of its bits, at the place `cut`, that keep it from fitting in `width`.
fn narrowed(number: &BigInt, width: u64, cut: f64) -> BigInt {
    let (lost, kept) = (number.bits().saturating_sub(width), (width as f64 * cut) as u64);
    let magnitude = number.magnitude();
    let low = magnitude - (magnitude >> kept << kept);
    BigInt::from_biguint(number.sign(), (magnitude >> (kept + lost) << kept) | low)
}
