//! Makes the values `random`, `ones` and `zeros`.
//!
//! Published step counts depend on what a seed gives, so nothing here may ever change that.

use std::ops::Deref;
use std::sync::OnceLock;

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::decode::shown_lengths;
use super::encode::{entry_type, in_disc, parts, spell_bits, words_as_entries};
use super::grid::Grid;
use super::limits::{MAX_CELLS, too_many_cells};
use super::sizes::Sizes;
use super::spelling::excerpt;
use super::value::Value;
use super::word::{self, Word};
use crate::error::{Diagnostic, Error, Result};
use crate::formula::Formula;
use crate::machine::{Machine, Port, Symbol, Type};

const NUMBER_BITS: usize = 32;
const ENTRY_BITS: usize = 8;
const LIST_COUNT: usize = 8;
const WORD_LENGTH: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Fill {
    Random,
    Ones,
    Zeros,
}

fn fill_of(spelling: &str) -> Option<Fill> {
    match spelling.split(':').next()? {
        "random" => Some(Fill::Random),
        "ones" => Some(Fill::Ones),
        "zeros" => Some(Fill::Zeros),
        _ => None,
    }
}

/// Whether a spelling is `random`, `ones` or `zeros`, with or without sizes after colons.
pub fn is_generator(spelling: &str) -> bool {
    fill_of(spelling).is_some()
}

/// Such as `random:100:8`.
#[derive(Debug, Clone)]
pub(super) struct Generator {
    fill: Fill,
    /// The entries of a list, or the symbols of a word.
    count: Option<Formula>,
    pub bits: Option<Formula>,
}

impl Generator {
    /// `None` if the spelling is some other kind of value. Sizes may mention the names in `known`.
    pub fn parse(port: &Port, spelling: &str, known: &[&str]) -> Result<Option<Generator>> {
        let Some(fill) = fill_of(spelling) else { return Ok(None) };
        let counted: bool = matches!(port.kind, Type::List(_) | Type::Word(_));
        let sized: bool = matches!(entry_type(&port.kind), Type::Nat | Type::Int | Type::Bits(_));
        let mut fields = spelling.split(':').skip(1);
        let mut field = |wanted: bool| -> Result<Option<Formula>> {
            let text: Option<&str> = if wanted { fields.next() } else { None };
            let origin: String = format!("the size of {}", port.name);
            Ok(text.map(|text| Formula::parse_argument(&origin, text, known)).transpose()?)
        };
        let generator: Generator = Generator { fill, count: field(counted)?, bits: field(sized)? };
        if fields.next().is_none() {
            return Ok(Some(generator));
        }
        let form: &str = match (counted, sized) {
            (true, true) => "random:COUNT:BITS",
            (true, false) => "random:LENGTH",
            (false, true) => "random:BITS",
            (false, false) => "random",
        };
        let title: String = format!("`{}` has too many sizes for `{}`", excerpt(spelling), port.name);
        Err(Diagnostic::error(title).hint(format!("its type takes `{form}`")).into())
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.count.iter().chain(&self.bits)
    }

    pub fn word(&self, machine: &Machine, port: &Port, sizes: &Sizes, seed: u64) -> Result<Word> {
        let choices: Vec<Symbol> = match (self.fill, &port.kind) {
            (Fill::Ones, _) => vec![word::symbol(machine, "1")?],
            (Fill::Zeros, _) => machine.symbol("0").into_iter().collect(),
            (_, Type::Word(Some(allowed))) => allowed.clone(),
            _ => match (word::symbol(machine, "0"), word::symbol(machine, "1")) {
                (Ok(zero), Ok(one)) => vec![zero, one],
                _ => (1..machine.alphabet.len()).map(Symbol::new).collect(),
            },
        };
        let allowed =
            |symbol: &Symbol| !matches!(&port.kind, Type::Word(Some(only)) if !only.contains(symbol));
        let mut choices: Vec<Symbol> = choices.into_iter().filter(allowed).collect();
        // By spelling, since the order of an alphabet may change with the compiler.
        choices.sort_by_key(|symbol| &machine.alphabet[symbol.index()]);
        if choices.is_empty() {
            return Err(Error::invalid(format!("`{}` has no symbol to make such a word from", port.name)));
        }
        let mut random: SplitMix = SplitMix::new(seed, &port.name);
        let length: usize = size(self.count.as_ref(), WORD_LENGTH, sizes)?;
        let cells = (0..length).map(|_| choices[(random.next() % choices.len() as u64) as usize]);
        Ok(Word { cells: cells.collect(), head: 0 })
    }

    /// A random array of narrow entries, written straight on its tape. `None` for any other value.
    pub fn array(
        &self,
        machine: &Machine,
        port: &Port,
        sizes: &Sizes,
        seed: u64,
    ) -> Result<Option<(Word, InputValue)>> {
        let (Fill::Random, Type::Array { .. }, Type::Bits(width), None) =
            (self.fill, &port.kind, entry_type(&port.kind), &self.bits)
        else {
            return Ok(None);
        };
        let (lengths, bits) = (shown_lengths(&machine.signature, port, sizes, 0)?, sizes.length(width)?);
        let count: usize = lengths.iter().product();
        if !(1..=64).contains(&bits) || count * bits > MAX_CELLS {
            return Ok(None);
        }
        let symbols = [word::symbol(machine, "0")?, word::symbol(machine, "1")?];
        let array = RandomArray { random: SplitMix::new(seed, &port.name), lengths, bits };
        let mut cells = Vec::with_capacity(count * bits);
        array.entries().take(count).for_each(|entry| cells.extend(spell_bits(entry, bits, symbols)));
        Ok(Some((Word { cells, head: 0 }, InputValue { value: OnceLock::new(), array: Some(array) })))
    }

    pub fn grid(&self, machine: &Machine, port: &Port, sizes: &Sizes, seed: u64) -> Result<Grid> {
        let count: usize = size(self.count.as_ref(), LIST_COUNT, sizes)?;
        let lengths: Vec<usize> = shown_lengths(&machine.signature, port, sizes, count)?;
        let entry: &Type = entry_type(&port.kind);
        let bits: usize = match entry {
            Type::Bits(width) | Type::Complex(width) => sizes.length(self.bits.as_ref().unwrap_or(width))?,
            Type::Word(_) => return Err(words_as_entries(port)),
            _ => size(self.bits.as_ref(), if lengths.is_empty() { NUMBER_BITS } else { ENTRY_BITS }, sizes)?,
        };
        let total: usize = lengths.iter().product();
        if total.saturating_mul(bits) > MAX_CELLS {
            return Err(too_many_cells(&format!("`{}`", port.name)));
        }

        let mut random: SplitMix = SplitMix::new(seed, &port.name);
        let unit: BigInt = BigInt::one() << bits;
        let mut numbers: Vec<BigInt> = Vec::with_capacity(total);
        while numbers.len() < total {
            match (self.fill, entry) {
                (Fill::Zeros, _) => numbers.resize(numbers.len() + parts(entry), BigInt::ZERO),
                (Fill::Ones, Type::Complex(_)) => numbers.extend([unit.clone(), BigInt::ZERO]),
                (Fill::Ones, _) => numbers.push(&unit - 1),
                (Fill::Random, Type::Complex(_)) => {
                    let z: [BigInt; 2] = [(); 2].map(|()| random.below_power(bits + 1) - &unit);
                    if in_disc(&z[0], &z[1], bits as u64) {
                        numbers.extend(z);
                    }
                }
                (Fill::Random, _) => {
                    // A number on its own has its top bit set, so that its length is the one asked for.
                    let top: BigInt =
                        if matches!(port.kind, Type::Nat | Type::Int) { &unit >> 1 } else { BigInt::ZERO };
                    let magnitude: BigInt = random.below_power(bits) | top;
                    numbers.push(if *entry == Type::Int && random.next() % 2 == 1 {
                        -magnitude
                    } else {
                        magnitude
                    });
                }
            }
        }
        Ok(Grid { lengths, numbers, sheet: None })
    }
}

/// The value of an input. That of a random array takes 32 bytes an entry, so it is made only when
/// someone looks at it.
#[derive(Debug, Clone)]
pub(crate) struct InputValue {
    value: OnceLock<Value>,
    array: Option<RandomArray>,
}

#[derive(Debug, Clone)]
struct RandomArray {
    random: SplitMix,
    lengths: Vec<usize>,
    /// From 1 to 64.
    bits: usize,
}

impl RandomArray {
    fn entries(&self) -> impl Iterator<Item = u64> {
        let mut random = self.random.clone();
        std::iter::repeat_with(move || random.next() >> (64 - self.bits))
    }
}

impl InputValue {
    /// As [`Value::lengths`] and [`Value::bits`].
    pub fn extent(&self) -> (Vec<usize>, u64) {
        let Some(array) = self.array.as_ref().filter(|array| !array.lengths.contains(&0)) else {
            return (self.lengths(), self.bits());
        };
        let all = array.entries().take(array.lengths.iter().product()).fold(0, |all, entry| all | entry);
        (array.lengths.clone(), u64::from(u64::BITS - all.leading_zeros()))
    }
}

impl From<Value> for InputValue {
    fn from(value: Value) -> InputValue {
        InputValue { value: value.into(), array: None }
    }
}

impl Deref for InputValue {
    type Target = Value;

    fn deref(&self) -> &Value {
        self.value.get_or_init(|| {
            let array = self.array.as_ref().expect("any other value is there from the start");
            Value::nested(&array.lengths, &mut array.entries().map(BigInt::from))
        })
    }
}

fn size(formula: Option<&Formula>, default: usize, sizes: &Sizes) -> Result<usize> {
    formula.map_or(Ok(default), |formula| sizes.length(formula))
}

/// The SplitMix64 generator of Steele, Lea and Flood.
#[derive(Debug, Clone)]
struct SplitMix(u64);

impl SplitMix {
    /// Each input has its own stream, so that changing one leaves the others as they were.
    fn new(seed: u64, name: &str) -> SplitMix {
        name.bytes().fold(SplitMix(seed), |mut state, byte| SplitMix(state.next() ^ u64::from(byte)))
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z: u64 = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z: u64 = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Uniform below 2^bits.
    fn below_power(&mut self, bits: usize) -> BigInt {
        let words: usize = bits.div_ceil(64);
        let bytes: Vec<u8> = (0..words).flat_map(|_| self.next().to_le_bytes()).collect();
        (BigUint::from_bytes_le(&bytes) >> (64 * words - bits)).into()
    }
}

#[test]
fn the_generator_gives_the_published_sequence() {
    let mut random = SplitMix(1234567);
    assert_eq!([random.next(), random.next()], [6457827717110365317, 3203168211198807973]);
}

#[test]
fn an_array_written_straight_on_its_tape_is_the_one_that_its_numbers_give() {
    let machine =
        crate::compile(&crate::Program::bundled("transpose_folklore").unwrap(), &Default::default()).unwrap();
    for bits in [1, 13, 64] {
        // With its width spelled out, it is made as numbers first.
        let [straight, by_numbers] = ["random".to_owned(), format!("random:{bits}")].map(|a| {
            crate::Arguments::new()
                .set("n1", 3)
                .set("n2", 5)
                .set("b", bits)
                .set("a", a)
                .bind(&machine)
                .unwrap()
        });
        assert_eq!(straight.inputs(), by_numbers.inputs());
        assert_eq!(straight.values[3].1.extent(), by_numbers.values[3].1.extent());
        assert!(straight.values[3].1.value.get().is_none());
        assert_eq!(straight.input("a"), by_numbers.input("a"));
    }
}
