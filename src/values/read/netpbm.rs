//! Reads Netpbm's pictures in black and white (PBM) and in grey (PGM). A pixel's value is kept as it is.

use std::fmt::Write;

use num_bigint::BigInt;

use crate::error::{Diagnostic, Error, Result};
use crate::values::grid::{Grid, Sheet, cell};
use crate::values::limits::claimed_count;
use crate::values::spelling::{excerpt, extension};

struct Header {
    /// Whether the pixels are bytes, and not digits.
    is_raw: bool,
    width: usize,
    height: usize,
    /// `None` for black and white.
    white: Option<u16>,
    /// Where its last number ends.
    end: usize,
}

/// Whether the bytes start with a magic number and a size. In a table, `P1` can only be a column's name.
pub(super) fn is_picture(file: &str, bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'1'..=b'6', gap, ..] if gap.is_ascii_whitespace() || *gap == b'#')
        && bytes.get(next_field(bytes, 2)).is_some_and(u8::is_ascii_digit)
        && !matches!(extension(file).as_str(), "csv" | "tsv")
}

/// The first place from `at` on that is neither a space nor in a comment.
fn next_field(bytes: &[u8], mut at: usize) -> usize {
    let mut is_in_comment = false;
    while let Some(&byte) = bytes.get(at) {
        is_in_comment = byte == b'#' || (is_in_comment && !matches!(byte, b'\n' | b'\r'));
        if !is_in_comment && !byte.is_ascii_whitespace() {
            break;
        }
        at += 1;
    }
    at
}

fn header(file: &str, bytes: &[u8]) -> Result<Header> {
    let mut end = 2;
    let mut number = |what: &str| {
        let start = next_field(bytes, end);
        end = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        if start == end || bytes.get(end).is_some_and(|&next| !next.is_ascii_whitespace() && next != b'#') {
            return Err(Error::invalid(format!(
                "the header of {file} does not give its {what} as a whole number"
            )));
        }
        Ok(String::from_utf8_lossy(&bytes[start..end]).parse().unwrap_or(usize::MAX))
    };
    let (width, height) = (number("width")?, number("height")?);
    let white = match bytes[1] {
        b'1' | b'4' => None,
        b'2' | b'5' => {
            let out_of_range = || Error::invalid(format!("the maximum value of {file} must be 1 to 65535"));
            Some(
                u16::try_from(number("maximum value")?)
                    .ok()
                    .filter(|&white| white > 0)
                    .ok_or_else(out_of_range)?,
            )
        }
        _ => {
            let error = Diagnostic::error(format!(
                "{file} is a picture in colour, with three numbers for each pixel"
            ));
            return Err(error.hint("make it grey, as `ppmtopgm` does").into());
        }
    };
    claimed_count(file, &[height, width])?;
    Ok(Header { is_raw: bytes[1] >= b'4', width, height, white, end })
}

/// Reads a picture whose pixels are written in digits.
pub(super) fn read(file: &str, text: &str) -> Result<Grid> {
    let Header { is_raw, width, height, white, end } = header(file, text.as_bytes())?;
    if is_raw {
        return Err(Error::invalid(format!(
            "{file} is a binary picture that has been changed or saved as text"
        )));
    }
    let words = text[end..].lines().flat_map(|line| line.split('#').next().unwrap_or("").split_whitespace());
    // Bits need no space between them.
    let pixels = words.flat_map(|word| word.split_inclusive(|_| white.is_none()));
    let (count, most) = (width * height, white.unwrap_or(1));
    let mut numbers: Vec<BigInt> = Vec::new();
    for pixel in pixels {
        if numbers.len() == count {
            return Err(Error::invalid(format!(
                "{file} has more than the {width}×{height} pixels that its header gives"
            )));
        }
        let Some(value) = pixel.parse::<u16>().ok().filter(|&value| value <= most) else {
            let place = cell(file, numbers.len() / width + 1, numbers.len() % width + 1);
            return Err(Error::invalid(format!(
                "{place}: `{}` is not a pixel from 0 to {most}",
                excerpt(pixel)
            )));
        };
        numbers.push(value.into());
    }
    if numbers.len() < count {
        return Err(Error::invalid(format!(
            "{file} ends after {} of its {width}×{height} pixels",
            numbers.len()
        )));
    }
    Ok(Grid {
        lengths: vec![height, width],
        numbers,
        sheet: Some(Sheet { white, ..Sheet::of_matrix(file, height) }),
    })
}

/// The same picture with its pixels in digits. `None` if they are already.
pub(super) fn raw_as_text(file: &str, bytes: &[u8]) -> Result<Option<String>> {
    if bytes[1] < b'4' {
        return Ok(None);
    }
    let Header { width, height, white, end, .. } = header(file, bytes)?;
    let row_bytes = match white {
        None => width.div_ceil(8),
        Some(..256) => width,
        Some(_) => 2 * width,
    };
    // Exactly one space ends the header, perhaps after a comment: the next byte is a pixel, whatever it is.
    let is_line_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let comment = if bytes.get(end) == Some(&b'#') {
        bytes[end..].iter().take_while(|byte| !is_line_break(byte)).count()
    } else {
        0
    };
    let rest = bytes.get(end + comment + 1..).unwrap_or_default();
    let size = row_bytes * height;
    let ends_in_line_break = rest.len() == size + 1 && rest[size] == b'\n' && bytes[end + comment] != b'\r';
    if rest.len() != size && !ends_in_line_break {
        let found = rest.len();
        return Err(Error::invalid(format!(
            "{file} has {found} bytes of pixels, but {width}×{height} of them take {size}"
        )));
    }

    let mut text =
        white.map_or(format!("P1 {width} {height}\n"), |white| format!("P2 {width} {height} {white}\n"));
    for row in rest[..size].chunks(row_bytes.max(1)) {
        for column in 0..width {
            let pixel: u16 = match white {
                None => (row[column / 8] >> (7 - column % 8) & 1).into(),
                Some(..256) => row[column].into(),
                Some(_) => u16::from_be_bytes([row[2 * column], row[2 * column + 1]]),
            };
            write!(text, "{pixel} ").expect("a string takes any text");
        }
    }
    Ok(Some(text))
}
