//! Puts tapes and counts into short text for a terminal.

use num_bigint::BigUint;

use crate::machine::{Machine, Symbol};
pub use crate::measure::layout::{counted, grouped, plain};
use crate::run::{Tape, read_bits};
use crate::source::cut;

/// A longer word loses its middle.
const LONGEST_WORD: usize = 24;
/// A longer number is not worth reading in decimal.
const MOST_BITS: usize = 128;
const MOST_ENTRIES: usize = 6;

/// The start of a text that may be long.
pub fn excerpt(text: &str, most: usize) -> String {
    plain(&cut(text, most))
}

/// Such as `2 cells to the left`.
pub fn offset(cells: i64) -> String {
    format!("{} to the {}", counted(cells.unsigned_abs(), "cell"), if cells < 0 { "left" } else { "right" })
}

/// A symbol in a form that can be seen.
pub fn symbol(machine: &Machine, symbol: Symbol) -> String {
    match machine.alphabet[symbol.index()].as_str() {
        name if !name.trim().is_empty() => excerpt(name, LONGEST_WORD),
        _ if symbol == Symbol::BLANK => "_".to_owned(),
        _ => "␣".to_owned(),
    }
}

/// The cells around a head, in two halves so that the heads of several tapes can be lined up.
pub struct Strip {
    pub before: String,
    /// It starts with the cell under the head, in brackets.
    pub from_head: String,
}

impl Strip {
    /// At most `reach` cells on each side. Outer blanks are cut, and `…` stands for what does not fit.
    pub fn new(machine: &Machine, tape: &Tape, reach: usize) -> Strip {
        let gap: &str =
            if machine.alphabet.iter().any(|name| name.chars().nth(1).is_some()) { " " } else { "" };
        let side = |way: i64| -> Vec<String> {
            let cell = |distance: usize| tape.symbol(tape.head() + way * distance as i64);
            // Looking further than this would make a trace of a long tape slow.
            let last: Option<usize> = (1..=reach + 64).rfind(|&distance| cell(distance) != Symbol::BLANK);
            let shown = (1..=last.unwrap_or(0).min(reach)).map(|distance| symbol(machine, cell(distance)));
            shown.chain(last.filter(|&last| last > reach).map(|_| "…".to_owned())).collect()
        };
        let mut before: Vec<String> = side(-1);
        before.reverse();
        Strip {
            before: before.join(gap),
            from_head: format!("[{}]{}", symbol(machine, tape.read()), side(1).join(gap)),
        }
    }
}

impl std::fmt::Display for Strip {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.before, self.from_head)
    }
}

/// The word under a head as it stands. If the head is not at the start of one, the cells around it.
pub fn cells(machine: &Machine, tape: &Tape) -> String {
    let word: &[u8] = tape.word();
    if !tape.is_rewound() || word.is_empty() {
        let strip: String = Strip::new(machine, tape, LONGEST_WORD / 2).to_string();
        let is_bare: bool = strip == format!("[{}]", symbol(machine, Symbol::BLANK));
        return if is_bare { "blank".to_owned() } else { strip };
    }
    let spell =
        |cells: &[u8]| -> String { cells.iter().map(|&cell| symbol(machine, Symbol(cell))).collect() };
    match word.len() > LONGEST_WORD {
        true => format!("{}…{}", spell(&word[..8]), spell(&word[word.len() - 4..])),
        false => spell(word),
    }
}

/// What a procedure is handed on a tape that has no type. A word is given as it stands and then as
/// what it may mean: `1011 (13)`, `111 (7, 3 ones)`, `+101 (+5)`, `1,01, ([1, 2])`.
pub fn operand(machine: &Machine, tape: &Tape) -> String {
    let (word, text): (&[u8], String) = (tape.word(), cells(machine, tape));
    if !tape.is_rewound() {
        return text;
    }
    let is_ruler: bool =
        word.len() > 1 && word.iter().all(|&cell| machine.alphabet[usize::from(cell)] == "1");
    let is_long: bool = word.len() > LONGEST_WORD;
    let mut meanings: Vec<String> = Vec::new();
    meanings.extend(meaning(machine, word).filter(|_| word.len() > 1 && !(is_ruler && is_long)));
    meanings.extend(
        (is_ruler || is_long).then(|| counted(word.len() as u64, if is_ruler { "one" } else { "cell" })),
    );
    if meanings.is_empty() { text } else { format!("{text} ({})", meanings.join(", ")) }
}

/// A word as a number or a list of numbers, if it is laid out as one.
fn meaning(machine: &Machine, word: &[u8]) -> Option<String> {
    let is_comma = |&cell: &u8| machine.alphabet[usize::from(cell)] == ",";
    let (last, entries): (&u8, &[u8]) = word.split_last()?;
    if !is_comma(last) {
        return numbers(machine, word);
    }
    let shown = entries.split(is_comma).take(MOST_ENTRIES).map(|entry| numbers(machine, entry));
    let mut shown: Vec<String> = shown.collect::<Option<_>>()?;
    let count: usize = entries.split(is_comma).count();
    shown.extend((count > MOST_ENTRIES).then(|| format!("… {} in all", grouped(count as u64))));
    Some(format!("[{}]", shown.join(", ")))
}

/// A natural number, a signed one, or a complex one as two signed parts.
fn numbers(machine: &Machine, word: &[u8]) -> Option<String> {
    let name = |cell: u8| machine.alphabet[usize::from(cell)].as_str();
    let is_sign = |&cell: &u8| matches!(name(cell), "+" | "-");
    let natural = |bits: &[u8]| natural(machine, bits).filter(|_| bits.len() <= MOST_BITS);
    let signed = |part: &[u8]| Some(format!("{}{}", name(part[0]), natural(&part[1..])?));
    if word.len() > 2 * MOST_BITS + 2 || !is_sign(word.first()?) {
        return natural(word.get(..=MOST_BITS).unwrap_or(word)).map(|number| number.to_string());
    }
    match word[1..].iter().position(is_sign) {
        Some(at) => Some(format!("{}{}i", signed(&word[..=at])?, signed(&word[at + 1..])?)),
        None => signed(word),
    }
}

/// The number that a word spells, if it is bits with no high zeros.
fn natural(machine: &Machine, word: &[u8]) -> Option<BigUint> {
    let (zero, one): (u8, u8) = (machine.symbol("0")?.0, machine.symbol("1")?.0);
    if word != [zero] && (word.last() != Some(&one) || word.iter().any(|&cell| cell != zero && cell != one)) {
        return None;
    }
    Some(read_bits(word, one))
}

/// Rows of cells as lines, each column as wide as its widest cell. Columns in `right` are set flush right.
pub fn columns<const N: usize>(rows: &[[String; N]], gaps: [&str; N], right: &[usize]) -> Vec<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: [usize; N] = std::array::from_fn(width);
    let line = |row: &[String; N]| {
        let cells = (0..N).map(|column| {
            let (gap, cell): (&str, &str) = (gaps[column], &row[column]);
            let padding: String = " ".repeat(widths[column] - cell.chars().count());
            if right.contains(&column) {
                format!("{gap}{padding}{cell}")
            } else {
                format!("{gap}{cell}{padding}")
            }
        });
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{CompileOptions, Program, compile};

    fn shown(word: &str, head: usize) -> String {
        let source = "machine m { input x: list of int; step right(x); }";
        let machine = compile(&Program::from_source(source).unwrap(), &CompileOptions::default()).unwrap();
        let cells: Vec<Symbol> = word.chars().map(|c| machine.symbol(&c.to_string()).unwrap()).collect();
        operand(&machine, &Tape::new(&cells, head).unwrap())
    }

    #[test]
    fn operands_say_what_they_may_mean() {
        assert_eq!(shown("", 0), "blank");
        assert_eq!(shown("1", 0), "1");
        assert_eq!(shown("1011", 0), "1011 (13)");
        assert_eq!(shown("0100", 0), "0100");
        assert_eq!(shown("111", 0), "111 (7, 3 ones)");
        assert_eq!(shown(&"1".repeat(2000), 0), "11111111…1111 (2,000 ones)");
        assert_eq!(shown("-101", 0), "-101 (-5)");
        assert_eq!(shown("+01-11,+0+1,", 0), "+01-11,+0+1, ([+2-3i, +0+1i])");
        assert_eq!(shown("1,,", 0), "1,,");
        assert_eq!(shown("+-", 0), "+-");
        assert_eq!(shown("1011", 2), "10[1]1");
        assert_eq!(shown("1011", 4), "1011[_]");
        assert_eq!(shown(&format!("{}1", "0".repeat(30)), 0), "00000000…0001 (1073741824, 31 cells)");
    }
}
