//! Turns well-formed words into the values of formulas, and back.

use std::rc::Rc;

use num_bigint::{BigInt, Sign};
use num_traits::{Signed, ToPrimitive};

use super::form::{Entry, Form, Symbols};
use crate::formula::{Array, Datum, Small};

/// The most cells of a result that an oracle writes.
pub(super) const MAX_CELLS: usize = 1 << 27;

/// The sizes of a type, worked out for one call.
#[derive(Debug, Clone, Default)]
pub(super) struct Sizes {
    /// Empty unless it is an array.
    pub shape: Vec<usize>,
    /// The width or the precision of an entry.
    pub size: Option<usize>,
}

impl Form {
    /// The number in the first `len` of some padded cells, or [`Small::UNKNOWN`].
    #[inline]
    pub fn small(&self, symbols: &Symbols, cells: &[u8], len: usize) -> i128 {
        let magnitude = |cells: &[u8], len: usize| symbols.bits?.small(cells, len);
        let number = match self.entry {
            _ if self.is_many => None,
            Entry::Nat | Entry::Bits => magnitude(cells, len),
            Entry::Int if Some(cells[0]) == symbols.minus => {
                magnitude(&cells[1..], len - 1).map(|number| -number)
            }
            Entry::Int => magnitude(&cells[1..], len - 1),
            Entry::Ruler => Some(len as i128),
            Entry::Complex | Entry::Word(_) => None,
        };
        number.unwrap_or(Small::UNKNOWN)
    }

    /// For a word that has been scanned, and fits its sizes.
    pub fn read(&self, symbols: &Symbols, word: &[u8], sizes: Sizes) -> Datum {
        if !self.is_many {
            return self.entry.read(symbols, word);
        }
        let (entry, symbols, word): (Entry, Symbols, Box<[u8]>) =
            (self.entry.clone(), symbols.clone(), word.into());
        let bits = word.len() as u64;
        let shape = |count: usize| if sizes.shape.is_empty() { vec![count] } else { sizes.shape.clone() };
        let array = if self.has_commas() {
            let commas = (0..word.len()).filter(|&at| Some(word[at]) == symbols.comma);
            let starts: Vec<usize> = std::iter::once(0).chain(commas.map(|at| at + 1)).collect();
            let shape = shape(starts.len() - 1);
            let read = move |nth: usize| entry.read(&symbols, &word[starts[nth]..starts[nth + 1] - 1]);
            Array { shape, bits, entry: Box::new(read) }
        } else {
            let width = sizes.width(word.len());
            let shape = shape(word.len().checked_div(width).unwrap_or(0));
            let read = move |nth: usize| entry.read(&symbols, &word[nth * width..][..width]);
            Array { shape, bits, entry: Box::new(read) }
        };
        Datum::Array(Rc::new(array))
    }

    /// Adds one entry of a list or an array, or a whole single value. An error says what is wrong with it.
    pub fn write(
        &self,
        symbols: &Symbols,
        entry: &Datum,
        size: Option<usize>,
        word: &mut Vec<u8>,
    ) -> Result<(), String> {
        let mut writer = Writer { symbols, word };
        match (&self.entry, entry) {
            (Entry::Nat, Datum::Number(number)) => writer.natural(number, None)?,
            (Entry::Bits, Datum::Number(number)) => {
                writer.natural(number, size.or(self.is_many.then_some(1)))?
            }
            (Entry::Int, Datum::Number(number)) => writer.signed(number)?,
            (Entry::Ruler, Datum::Number(number)) if number.is_negative() => return Err(NEGATIVE.to_owned()),
            (Entry::Ruler, Datum::Number(number)) => {
                let length = number.to_usize().unwrap_or(usize::MAX);
                writer.make_room(length)?;
                (0..length).try_for_each(|_| writer.symbol(symbols.one, "1"))?;
            }
            (Entry::Complex, Datum::Number(re)) => writer.signed(re).and(writer.signed(&BigInt::ZERO))?,
            (Entry::Complex, Datum::Complex(re, im)) => writer.signed(re).and(writer.signed(im))?,
            (Entry::Word(allowed), Datum::Number(_)) => writer.letter(entry, allowed.as_deref())?,
            (Entry::Word(allowed), Datum::Array(letters)) => {
                (0..letters.count())
                    .try_for_each(|nth| writer.letter(&(letters.entry)(nth), allowed.as_deref()))?;
            }
            _ => return Err("it is not of the result's type".to_owned()),
        }
        if self.has_commas() { writer.symbol(symbols.comma, ",") } else { Ok(()) }
    }
}

impl Sizes {
    /// Of entries that have no commas, in a word of this length. A list that does not say is one of bits.
    pub fn width(&self, len: usize) -> usize {
        let even_share = || {
            if self.shape.is_empty() { 1 } else { len.checked_div(self.shape.iter().product()).unwrap_or(0) }
        };
        self.size.unwrap_or_else(even_share)
    }
}

impl Entry {
    fn read(&self, symbols: &Symbols, cells: &[u8]) -> Datum {
        let magnitude = |cells: &[u8]| symbols.bits.map(|bits| bits.read(cells)).unwrap_or_default();
        let signed = |cells: &[u8]| {
            let sign = if Some(cells[0]) == symbols.minus { Sign::Minus } else { Sign::Plus };
            BigInt::from_biguint(sign, magnitude(&cells[1..]))
        };
        match self {
            Entry::Nat | Entry::Bits => magnitude(cells).into(),
            Entry::Int => signed(cells).into(),
            Entry::Ruler => cells.len().into(),
            Entry::Complex => {
                let is_sign = |&cell: &u8| Some(cell) == symbols.plus || Some(cell) == symbols.minus;
                let (re, im) = cells.split_at(cells.iter().rposition(is_sign).expect("it has been scanned"));
                Datum::Complex(signed(re), signed(im))
            }
            Entry::Word(_) => {
                let (shape, bits) = (vec![cells.len()], cells.len() as u64);
                let (numbers, word): (_, Box<[u8]>) = (symbols.numbers.clone(), cells.into());
                let entry = Box::new(move |nth: usize| numbers[usize::from(word[nth])].into());
                Datum::Array(Rc::new(Array { shape, bits, entry }))
            }
        }
    }
}

const NEGATIVE: &str = "it is negative";

struct Writer<'a> {
    symbols: &'a Symbols,
    word: &'a mut Vec<u8>,
}

impl Writer<'_> {
    fn make_room(&self, cells: usize) -> Result<(), String> {
        match self.word.len().saturating_add(cells) {
            0..=MAX_CELLS => Ok(()),
            _ => Err(format!("the result is past the limit of {MAX_CELLS} cells")),
        }
    }

    fn symbol(&mut self, symbol: Option<u8>, spelling: &str) -> Result<(), String> {
        self.word.push(symbol.ok_or_else(|| format!("the alphabet lacks `{spelling}`"))?);
        Ok(())
    }

    fn natural(&mut self, number: &BigInt, width: Option<usize>) -> Result<(), String> {
        let (bits, needed) =
            (self.symbols.bits.ok_or("the alphabet lacks `0` or `1`")?, number.bits() as usize);
        let width = width.unwrap_or(needed.max(1));
        if number.is_negative() {
            return Err(NEGATIVE.to_owned());
        } else if needed > width {
            return Err(format!("it needs {needed} bits, and has room for {width}"));
        }
        self.make_room(width)?;
        let (start, mut bytes) = (self.word.len(), number.magnitude().to_bytes_le());
        bytes.resize(width / 8 + 1, 0);
        self.word.resize(start + width, 0);
        bits.write(&bytes, &mut self.word[start..]);
        Ok(())
    }

    fn signed(&mut self, number: &BigInt) -> Result<(), String> {
        if number.is_negative() {
            self.symbol(self.symbols.minus, "-")?
        } else {
            self.symbol(self.symbols.plus, "+")?
        }
        self.natural(&number.abs(), None)
    }

    fn letter(&mut self, letter: &Datum, allowed: Option<&[bool]>) -> Result<(), String> {
        let number = if let Datum::Number(number) = letter { number.to_u32() } else { None };
        let is_meant = |&symbol: &usize| {
            Some(self.symbols.numbers[symbol]) == number && allowed.is_none_or(|allowed| allowed[symbol])
        };
        let symbol = (1..self.symbols.numbers.len()).find(is_meant);
        self.make_room(1)?;
        self.word.push(symbol.ok_or_else(|| format!("{letter} is no symbol of the result's type"))? as u8);
        Ok(())
    }
}
