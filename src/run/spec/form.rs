//! Tells whether a word is laid out as its type says, apart from sizes.

use std::ffi::CStr;
use std::sync::Arc;

use crate::formula::symbol_number;
use crate::machine::{Machine, TapeType};
use crate::run::bits::Bits;

pub const NOT_REWOUND: &str = "the head is not on the first cell of the word";

/// The symbols of one machine that values are written with.
#[derive(Debug, Clone)]
pub(super) struct Symbols {
    pub bits: Option<Bits>,
    pub zero: Option<u8>,
    pub one: Option<u8>,
    pub plus: Option<u8>,
    pub minus: Option<u8>,
    pub comma: Option<u8>,
    /// What each symbol is in a formula.
    pub numbers: Arc<[u32]>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Form {
    pub entry: Entry,
    /// Whether it is a list or an array.
    pub is_many: bool,
    /// Whether high zeros and `-0` are faults.
    pub is_strict: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Entry {
    Nat,
    Int,
    Ruler,
    Bits,
    Complex,
    /// For each symbol, whether it is allowed.
    Word(Option<Box<[bool]>>),
}

/// What a scan finds out on its way.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Extent {
    pub len: usize,
    /// Of the entries that end in a comma.
    pub count: usize,
    pub widest: usize,
    /// The bits of the longest number.
    pub longest: usize,
}

/// Each has the distance from the head to the cell at fault.
#[derive(Debug, Clone, Copy)]
pub(super) enum Flaw {
    Expected(usize, &'static str),
    HighZero(usize),
    NegativeZero(usize),
}

impl Symbols {
    pub fn of(machine: &Machine) -> Symbols {
        let find = |name: &str| machine.symbol(name).map(|symbol| symbol.0).filter(|&symbol| symbol != 0);
        let number = |name: &String| name.chars().next().map_or(0, symbol_number);
        Symbols {
            bits: Bits::of(machine),
            zero: find("0"),
            one: find("1"),
            plus: find("+"),
            minus: find("-"),
            comma: find(","),
            numbers: machine.alphabet.iter().map(number).collect(),
        }
    }

    #[inline]
    pub fn run_of_bits(&self, cells: &[u8]) -> usize {
        self.bits.map_or(0, |bits| bits.run(cells))
    }

    /// The extent of any word, taken as a list.
    pub fn split(&self, cells: &[u8]) -> Extent {
        let mut extent = Extent { len: word_len(cells), ..Extent::default() };
        for (nth, entry) in cells[..extent.len].split(|&cell| Some(cell) == self.comma).enumerate() {
            extent.count = nth;
            extent.widest = extent.widest.max(entry.len());
        }
        extent
    }
}

/// The cells before the first blank. Here and below, `cells` ends in eight blanks or more.
#[inline]
pub(super) fn word_len(cells: &[u8]) -> usize {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    // The standard library's search is faster only on a long word.
    for (nth, &eight) in cells.as_chunks::<8>().0.iter().take(8).enumerate() {
        let eight = u64::from_le_bytes(eight);
        let blanks = eight.wrapping_sub(ONES) & !eight & (ONES << 7);
        if blanks != 0 {
            return 8 * nth + blanks.trailing_zeros() as usize / 8;
        }
    }
    CStr::from_bytes_until_nul(cells).map_or(cells.len(), CStr::count_bytes)
}

impl Form {
    pub fn new(kind: &TapeType, machine: &Machine, is_strict: bool) -> Form {
        let entry = match kind.entry() {
            TapeType::Nat => Entry::Nat,
            TapeType::Int => Entry::Int,
            TapeType::Ruler => Entry::Ruler,
            TapeType::Bits(_) => Entry::Bits,
            TapeType::Complex(_) => Entry::Complex,
            TapeType::Word(Some(allowed)) => {
                let is_allowed =
                    |name: &String| name.chars().next().is_some_and(|first| allowed.contains(&first));
                Entry::Word(Some(machine.alphabet.iter().map(is_allowed).collect()))
            }
            TapeType::Word(None) | TapeType::List(_) | TapeType::Array { .. } => Entry::Word(None),
        };
        Form { entry, is_many: matches!(kind, TapeType::List(_) | TapeType::Array { .. }), is_strict }
    }

    pub const WORD: Form = Form { entry: Entry::Word(None), is_many: false, is_strict: false };

    /// Whether each entry is followed by a comma.
    pub fn has_commas(&self) -> bool {
        self.is_many && !matches!(self.entry, Entry::Bits)
    }

    #[inline]
    pub fn scan(&self, symbols: &Symbols, cells: &[u8]) -> Result<Extent, Flaw> {
        let mut extent = Extent::default();
        if !self.has_commas() {
            self.pass_entry(symbols, cells, &mut extent)?;
            return if cells[extent.len] == 0 {
                Ok(extent)
            } else {
                Err(Flaw::Expected(extent.len, "the end of the word"))
            };
        }
        while cells[extent.len] != 0 {
            let start = extent.len;
            self.pass_entry(symbols, cells, &mut extent)?;
            if Some(cells[extent.len]) != symbols.comma {
                return Err(Flaw::Expected(extent.len, "`,`"));
            }
            extent.widest = extent.widest.max(extent.len - start);
            extent.count += 1;
            extent.len += 1;
        }
        Ok(extent)
    }

    #[inline]
    fn pass_entry(&self, symbols: &Symbols, cells: &[u8], extent: &mut Extent) -> Result<(), Flaw> {
        let rest = &cells[extent.len..];
        match &self.entry {
            Entry::Nat => self.pass_nat(symbols, cells, extent)?,
            Entry::Int => self.pass_int(symbols, cells, extent)?,
            Entry::Complex => {
                self.pass_int(symbols, cells, extent)?;
                self.pass_int(symbols, cells, extent)?;
            }
            Entry::Bits => extent.len += symbols.run_of_bits(rest),
            Entry::Ruler => extent.len += symbols.bits.map_or(0, |bits| bits.ones(rest)),
            Entry::Word(None) if !self.is_many => extent.len += word_len(rest),
            Entry::Word(allowed) => {
                let end = symbols.comma.filter(|_| self.is_many).unwrap_or(0);
                let is_allowed = |cell: u8| allowed.as_ref().is_none_or(|allowed| allowed[usize::from(cell)]);
                extent.len +=
                    rest.iter().take_while(|&&cell| cell != 0 && cell != end && is_allowed(cell)).count();
                if ![0, end].contains(&cells[extent.len]) {
                    return Err(Flaw::Expected(extent.len, "a symbol of its type"));
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn pass_nat(&self, symbols: &Symbols, cells: &[u8], extent: &mut Extent) -> Result<(), Flaw> {
        let length = symbols.run_of_bits(&cells[extent.len..]);
        if length == 0 {
            return Err(Flaw::Expected(extent.len, "`0` or `1`"));
        }
        extent.len += length;
        extent.longest = extent.longest.max(length);
        if self.is_strict && length > 1 && Some(cells[extent.len - 1]) == symbols.zero {
            return Err(Flaw::HighZero(extent.len - 1));
        }
        Ok(())
    }

    #[inline]
    fn pass_int(&self, symbols: &Symbols, cells: &[u8], extent: &mut Extent) -> Result<(), Flaw> {
        let (at, sign) = (extent.len, Some(cells[extent.len]));
        if sign != symbols.plus && sign != symbols.minus {
            return Err(Flaw::Expected(at, "`+` or `-`"));
        }
        extent.len += 1;
        self.pass_nat(symbols, cells, extent)?;
        if self.is_strict && Some(cells[extent.len - 1]) == symbols.zero && sign == symbols.minus {
            return Err(Flaw::NegativeZero(at));
        }
        Ok(())
    }

    #[cold]
    pub fn describe(&self, flaw: Flaw, machine: &Machine, cells: &[u8]) -> String {
        let place = |at: usize| match at {
            0 => "the cell under the head".to_owned(),
            _ => format!("the cell {at} to the right of the head"),
        };
        if self.entry == Entry::Nat && !self.is_many {
            let is_bits = Symbols::of(machine).run_of_bits(cells) == word_len(cells);
            return match cells[0] {
                0 => "there is no number under the head (zero is `0`)",
                _ if is_bits => "the number has a high zero",
                _ => "the word has symbols other than bits",
            }
            .to_owned();
        }
        match flaw {
            Flaw::HighZero(at) => format!("{} is a high zero", place(at)),
            Flaw::NegativeZero(at) => format!("{} is the sign of `-0` (zero is `+0`)", place(at)),
            Flaw::Expected(at, wanted) => {
                let wanted = match self.entry {
                    Entry::Ruler if !self.is_many => "`1`",
                    Entry::Bits => "`0` or `1`",
                    _ => wanted,
                };
                let found = match cells[at] {
                    0 => "blank".to_owned(),
                    cell => format!("`{}`", machine.alphabet[usize::from(cell)].escape_debug()),
                };
                format!("{} is {found}, where {wanted} should be", place(at))
            }
        }
    }
}
