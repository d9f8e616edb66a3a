//! Reads one whole number, exactly or not at all.

use num_bigint::{BigInt, BigUint};

use crate::error::{Diagnostic, Error};
use crate::values::spelling::excerpt;

/// Decimal conversion is slower than linear. Hexadecimal and binary have no such limit.
const MAX_DIGITS: usize = 1_000_000;
/// An exponent adds digits that the text does not have, so it gets a tighter limit.
const MAX_EXPONENT: i64 = 400;

/// Why a text is not a whole number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Flaw {
    NotANumber,
    Fraction,
    /// Printed from a floating-point number that cannot be trusted in its last digits.
    Rounded,
    /// Such as `1,000` or `1.000`.
    Grouped,
    TooLong,
}

impl Flaw {
    pub fn error(self, text: &str, place: &str) -> Error {
        let title = |fault: &str| Diagnostic::error(format!("{place}: `{}` {fault}", excerpt(text)));
        match self {
            Flaw::NotANumber => title("is not a number").into(),
            Flaw::Fraction => title("is not a whole number").into(),
            Flaw::Rounded => title("may have been rounded when it was saved")
                .hint("save every digit: `fmt='%d'` in NumPy, or cells formatted as text in a spreadsheet")
                .into(),
            Flaw::Grouped => title("could have a thousands separator or a decimal mark")
                .hint("write whole numbers as plain digits")
                .into(),
            Flaw::TooLong => {
                title(&format!("is past the limit of {MAX_DIGITS} digits and exponent {MAX_EXPONENT}"))
                    .hint("longer numbers can be given in hexadecimal, as in `0xff`")
                    .into_limit()
            }
        }
    }
}

/// A count such as `1000`, `1_000`, `1e3` or `0x3e8`.
pub fn natural(text: &str) -> Option<u64> {
    integer(text).ok()?.try_into().ok()
}

/// 1 for `true` and 0 for `false`, in any case, and also as NumPy 2 prints them in a list.
pub(super) fn truth(text: &str) -> Option<u8> {
    let word = text.strip_prefix("np.").and_then(|rest| rest.strip_suffix('_')).unwrap_or(text);
    ["false", "true"].iter().position(|known| word.eq_ignore_ascii_case(known)).map(|bit| bit as u8)
}

/// An entry of a matrix, which may be a truth value.
pub(super) fn entry(text: &str) -> Result<BigInt, Flaw> {
    truth(text).map_or_else(|| integer(text), |bit| Ok(bit.into()))
}

pub(super) fn integer(text: &str) -> Result<BigInt, Flaw> {
    if let Ok(small) = text.parse::<i64>() {
        return Ok(small.into());
    }
    let negative: Option<&str> = text.strip_prefix(['-', '\u{2212}']);
    let digits: &str = negative.or_else(|| text.strip_prefix('+')).unwrap_or(text);
    let magnitude: BigUint = match digits.split_at_checked(2) {
        Some(("0x" | "0X", rest)) => prefixed(rest, 16)?,
        Some(("0b" | "0B", rest)) => prefixed(rest, 2)?,
        _ => decimal(digits)?,
    };
    Ok(if negative.is_some() { -BigInt::from(magnitude) } else { magnitude.into() })
}

fn prefixed(digits: &str, radix: u32) -> Result<BigUint, Flaw> {
    let plain: bool = digits.starts_with(|c: char| c.is_digit(radix));
    BigUint::parse_bytes(digits.as_bytes(), radix).filter(|_| plain).ok_or(Flaw::NotANumber)
}

fn decimal(text: &str) -> Result<BigUint, Flaw> {
    let (mantissa, exponent): (&str, &str) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction): (&str, &str) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut digits: Vec<u8> = whole.bytes().filter(|&byte| byte != b'_').chain(fraction.bytes()).collect();
    if digits.is_empty() || whole.starts_with('_') || !digits.iter().all(u8::is_ascii_digit) {
        return Err(if is_grouped(text) { Flaw::Grouped } else { Flaw::NotANumber });
    }
    let power: i64 = exponent.parse::<i32>().map_err(|_| Flaw::NotANumber)?.into();
    if digits.len() > MAX_DIGITS || power > MAX_EXPONENT {
        return Err(Flaw::TooLong);
    }
    let zeros: i64 = power - fraction.len() as i64;
    let kept: usize = usize::try_from(digits.len() as i64 + zeros).unwrap_or(0);
    if digits.iter().skip(kept).any(|&digit| digit != b'0') {
        return Err(Flaw::Fraction);
    }
    digits.resize(kept, b'0');
    let number: BigUint = from_digits(&digits);

    // `1e30` was typed. `1.23457E+11` was printed short, and `1.8e+19` came from a double.
    let printed: bool = mantissa.contains('.') || exponent.starts_with('+');
    let trusted: u64 = if zeros > 0 { 1_000_000_000 } else { 1 << 53 };
    if printed && number >= BigUint::from(trusted) { Err(Flaw::Rounded) } else { Ok(number) }
}

/// By halves, since the library's own conversion is quadratic.
fn from_digits(digits: &[u8]) -> BigUint {
    if digits.len() <= 2000 {
        return BigUint::parse_bytes(digits, 10).unwrap_or_default();
    }
    let (high, low): (&[u8], &[u8]) = digits.split_at(digits.len() / 2);
    from_digits(high) * BigUint::from(10u8).pow(low.len() as u32) + from_digits(low)
}

/// Whether the text could be digits in groups of three, as in `1,000`, `1.000` or `1 000 000`.
pub(super) fn is_grouped(text: &str) -> bool {
    !unsigned(text).starts_with('0') && is_in_threes(text, &[',', '.', ' ', '\'', '\u{a0}', '\u{202f}'])
}

fn unsigned(text: &str) -> &str {
    text.trim_start_matches(['-', '+', '\u{2212}'])
}

/// Whether the text is a sign, up to three digits, and then at least one group of three after a separator.
pub(super) fn is_in_threes(text: &str, separators: &[char]) -> bool {
    let mut groups = unsigned(text).split(separators);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = |group: &str| (1..=3).contains(&group.len()) && digits(group);
    let follows = |group: &str| group.len() == 3 && digits(group);
    groups.next().is_some_and(leads) && groups.next().is_some_and(follows) && groups.all(follows)
}
