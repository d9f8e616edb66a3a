//! Refuses a file that would not fit in memory once parsed, before any parser sees it.

use super::format::Format;
use crate::error::{Diagnostic, Result};

const MAX_LINES: usize = 8_000_000;

/// Counting the characters that start or part things overestimates, which the limits allow for.
pub fn check(name: &str, text: &str, format: Format) -> Result<()> {
    let (mebibytes, marks): (usize, &[(u8, usize, &str)]) = match format {
        Format::Json => (256, &[(b'{', 3_000_000, "objects"), (b',', 16_000_000, "values")]),
        Format::Jflap => (64, &[(b'<', 4_000_000, "tags"), (b'=', 4_000_000, "attributes")]),
        Format::TuringMachineIo => (4, &[]),
        Format::Bbchallenge | Format::Morphett | Format::TuringMachineSimulator => (64, &[]),
    };
    let past = |limit: String| {
        Err(Diagnostic::error(format!("{name} is past the limit of {limit} for a file in its format"))
            .into_limit())
    };
    if text.len() > mebibytes << 20 {
        return past(format!("{mebibytes} MiB"));
    }
    for &(mark, most, what) in marks.iter().chain(&[(b'\n', MAX_LINES, "lines")]) {
        if text.len() > most && text.bytes().filter(|&byte| byte == mark).count() > most {
            return past(format!("{most} {what}"));
        }
    }
    Ok(())
}
