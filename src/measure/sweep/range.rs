//! The values that a sweep's variable takes.

use crate::error::{Diagnostic, Result};
use crate::values::natural;

/// The most points in a sweep.
pub const MAX_POINTS: usize = 100_000;
/// Sizes are stored as JSON numbers, which are exact up to here.
pub const MAX_SIZE: u64 = 1 << 53;

const FORMS: &str =
    "`8..64` doubles, `8..64:+8` adds, `8..64:x1.5` multiplies, and `8,12,20` lists the values";

/// Whether a text is meant as a range or a list of sizes, and not as a value or a formula.
pub fn is_range(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
        && (text.contains("..") || (text.contains(',') && !text.contains('(')))
}

/// The values in ascending order. Both ends of a range are among them.
pub fn values(name: &str, text: &str) -> Result<Vec<u64>> {
    let mut values: Vec<u64> = Vec::new();
    for part in text.split(',') {
        extend(&mut values, part.trim()).ok_or_else(|| {
            Diagnostic::error(format!("`{name}={text}` is not a range of sizes")).hint(FORMS)
        })?;
        if values.len() > MAX_POINTS {
            let title = format!("the range of `{name}` is past the limit of {MAX_POINTS} points");
            return Err(Diagnostic::error(title).into_limit());
        }
    }
    values.sort_unstable();
    values.dedup();
    Ok(values)
}

fn extend(values: &mut Vec<u64>, part: &str) -> Option<()> {
    let (ends, step): (&str, &str) = part.split_once(':').unwrap_or((part, "x2"));
    let (first, last): (&str, &str) = ends.split_once("..").unwrap_or((ends, ends));
    let (first, last): (u64, u64) = (size(first)?, size(last.trim_start_matches('='))?);
    let (factor, increment): (f64, u64) = match step.strip_prefix(['x', '*']) {
        Some(factor) => (factor.parse().ok().filter(|&factor| factor > 1.0)?, 0),
        None => (1.0, size(step).filter(|&increment| increment > 0)?),
    };
    // The unrounded value goes on, so that `x1.4142136` still meets the powers of two.
    let next = |&value: &f64| {
        Some(if value == 0.0 && increment == 0 { 1.0 } else { value * factor + increment as f64 })
    };
    let series = std::iter::successors(Some(first as f64), next).map(|value| value.round() as u64);
    values.extend(series.take_while(|&value| value < last).take(MAX_POINTS).chain([last]));
    (first <= last).then_some(())
}

/// Such as `1024`, `1e3` or `2^10`.
fn size(text: &str) -> Option<u64> {
    let (base, exponent): (&str, &str) = text.split_once('^').unwrap_or((text, "1"));
    natural(base)?.checked_pow(exponent.parse().ok()?).filter(|&size| size <= MAX_SIZE)
}

#[test]
fn ranges_include_both_ends() {
    for (text, expected) in [
        ("12..80", &[12, 24, 48, 80][..]),
        ("0..2^2", &[0, 1, 2, 4]),
        ("8..32:+8", &[8, 16, 24, 32]),
        ("8..32:x1.4142136", &[8, 11, 16, 23, 32]),
        ("20,1..2,7,20", &[1, 2, 7, 20]),
    ] {
        assert_eq!(values("n", text).unwrap(), expected);
    }
    for text in ["8..4", "1..9:x1", "1..9:+0", "1..", "1,,2", "1..2^60", "1..1e9:+1"] {
        assert!(values("n", text).is_err(), "{text}");
    }
}
