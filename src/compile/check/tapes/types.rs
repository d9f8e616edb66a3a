//! What the types of tapes have to do with one another. Sizes are left to checked runs.

use crate::machine::TapeType::{self, Array, Bits, Complex, Int, List, Nat, Ruler, Word};

/// Whether a tape that holds `found` may be right where `wanted` is declared.
pub fn fits(found: &TapeType, wanted: &TapeType) -> bool {
    match (found, wanted) {
        (Word(_), _) | (_, Word(None)) => true,
        (Int | Complex(_), Word(Some(symbols))) => symbols.contains(&'+') || symbols.contains(&'-'),
        (_, Word(Some(symbols))) => is_all_bits(found) || symbols.contains(&','),
        (Nat | Bits(_), Nat | Bits(_)) | (Int, Int) | (Ruler, Ruler) | (Complex(_), Complex(_)) => true,
        (List(found) | Array { entry: found, .. }, List(wanted) | Array { entry: wanted, .. }) => {
            // Only entries of a fixed width have no commas.
            matches!(**found, Bits(_)) == matches!(**wanted, Bits(_)) && fits(found, wanted)
        }
        (List(_) | Array { .. }, Bits(_)) => is_all_bits(found),
        (Bits(_), List(_) | Array { .. }) => is_all_bits(wanted),
        _ => false,
    }
}

pub fn is_all_bits(kind: &TapeType) -> bool {
    match kind {
        Nat | Ruler | Bits(_) => true,
        List(entry) | Array { entry, .. } => matches!(**entry, Bits(_)),
        Int | Complex(_) | Word(_) => false,
    }
}

pub fn is_never_empty(kind: &TapeType) -> bool {
    matches!(kind, Nat | Int | Complex(_))
}

pub fn in_words(kind: &TapeType) -> String {
    let plural = |entry: &TapeType| match entry {
        Nat => " of natural numbers",
        Int => " of integers",
        Ruler => " of rulers",
        Bits(_) => " of fixed-width entries",
        Complex(_) => " of complex numbers",
        _ => "",
    };
    match kind {
        Nat => "a natural number".to_owned(),
        Int => "an integer".to_owned(),
        Ruler => "a ruler".to_owned(),
        Bits(_) => "a binary number".to_owned(),
        Complex(_) => "a complex number".to_owned(),
        Array { entry, .. } => format!("an array{}", plural(entry)),
        List(entry) => format!("a list{}", plural(entry)),
        Word(None) => "a word".to_owned(),
        Word(Some(symbols)) => format!("a word of `{}`", String::from_iter(symbols)),
    }
}

/// As it would be written after `as`.
pub fn spelling(kind: &TapeType) -> &'static str {
    match kind {
        Nat => "nat",
        Int => "int",
        Ruler => "ruler",
        Complex(_) => "complex",
        Word(_) => "word",
        _ if is_all_bits(kind) => "bits",
        _ => "list",
    }
}
