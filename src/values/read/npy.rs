//! Turns NumPy's `.npy` file of integers, booleans or whole floats into nested lists.

use std::fmt::Write;

use crate::error::{Diagnostic, Error, Result};
use crate::values::grid::position;
use crate::values::limits::claimed_count;
use crate::values::spelling::excerpt;

const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_AXES: usize = 33;

struct Array<'a> {
    file: &'a str,
    lengths: Vec<usize>,
    /// For each axis, the entries from one index to the next.
    strides: Vec<usize>,
    entry: Entry,
    data: &'a [u8],
}

#[derive(Clone, Copy)]
struct Entry {
    kind: Kind,
    bytes: usize,
    is_big_endian: bool,
}

#[derive(Clone, Copy)]
enum Kind {
    Boolean,
    Unsigned,
    Signed,
    Float,
}

pub(super) fn is_array(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub(super) fn as_text(file: &str, bytes: &[u8]) -> Result<String> {
    let damaged = || Error::invalid(format!("the header of {file} is not that of a NumPy array"));
    let (header, data) = split_header(&bytes[MAGIC.len()..]).ok_or_else(damaged)?;
    let entry = Entry::parse(file, value_of(header, "descr").ok_or_else(damaged)?)?;
    let lengths = value_of(header, "shape").and_then(shape).ok_or_else(damaged)?;
    let by_columns = match value_of(header, "fortran_order") {
        Some(value) if value.starts_with("True") => true,
        Some(value) if value.starts_with("False") => false,
        _ => return Err(damaged()),
    };
    let size = claimed_count(file, &lengths)? * entry.bytes;
    if data.len() != size {
        return Err(Error::invalid(format!(
            "{file} has {} bytes of data, but its shape takes {size}",
            data.len()
        )));
    }
    let stride =
        |axis: usize| if by_columns { &lengths[..axis] } else { &lengths[axis + 1..] }.iter().product();
    let array = Array { file, strides: (0..lengths.len()).map(stride).collect(), lengths, entry, data };
    let mut text = String::new();
    array.write(&mut Vec::new(), &mut text)?;
    Ok(text)
}

/// The header, which is a Python dictionary, and the data after it.
fn split_header(bytes: &[u8]) -> Option<(&str, &[u8])> {
    let (length, rest): (usize, &[u8]) = match *bytes {
        [1, _, a, b, ref rest @ ..] => (u16::from_le_bytes([a, b]).into(), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]).try_into().ok()?, rest),
        _ => return None,
    };
    let (header, data) = rest.split_at_checked(length)?;
    Some((str::from_utf8(header).ok()?, data))
}

/// The rest of the header, from the value of a key on.
fn value_of<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let after = header.split_once(key)?.1.strip_prefix(['\'', '"'])?;
    Some(after.trim_start().strip_prefix(':')?.trim_start())
}

/// A tuple such as `(2, 3)`, `(4,)` or `()`. Python 2 wrote `2L`.
fn shape(value: &str) -> Option<Vec<usize>> {
    let (tuple, _) = value.strip_prefix('(')?.split_once(')')?;
    let length = |field: &str| {
        let digits = field.trim().trim_end_matches('L');
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then(|| digits.parse().unwrap_or(usize::MAX))
    };
    let lengths: Vec<usize> =
        tuple.trim().split_terminator(',').take(MAX_AXES + 1).map(length).collect::<Option<_>>()?;
    (lengths.len() <= MAX_AXES).then_some(lengths)
}

impl Entry {
    /// From a type such as `'<i8'`.
    fn parse(file: &str, value: &str) -> Result<Entry> {
        let name = value
            .strip_prefix(['\'', '"'])
            .and_then(|rest| rest.split(['\'', '"']).next())
            .unwrap_or("record");
        let (kind, bytes) = match *name.as_bytes() {
            [b'|', b'b', b'1'] => (Kind::Boolean, b'1'),
            [b'<' | b'>' | b'|', b'u', bytes @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Unsigned, bytes),
            [b'<' | b'>' | b'|', b'i', bytes @ (b'1' | b'2' | b'4' | b'8')] => (Kind::Signed, bytes),
            [b'<' | b'>', b'f', bytes @ (b'4' | b'8')] => (Kind::Float, bytes),
            _ => {
                let title =
                    format!("{file} has entries of the type `{}`, which are not integers", excerpt(name));
                return Err(Diagnostic::error(title)
                    .hint("save `a.astype(int)`, or larger numbers as text")
                    .into());
            }
        };
        Ok(Entry { kind, bytes: usize::from(bytes - b'0'), is_big_endian: name.starts_with('>') })
    }

    /// The number in these bytes, or what is wrong with it.
    fn read(self, bytes: &[u8]) -> Result<i128, String> {
        let append = |raw: u64, &byte: &u8| raw << 8 | u64::from(byte);
        let raw =
            if self.is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
        let unused = 64 - 8 * self.bytes;
        let (float, exact_bits) = match self.kind {
            Kind::Boolean => return Ok((raw != 0).into()),
            Kind::Unsigned => return Ok(raw.into()),
            Kind::Signed => return Ok(((raw << unused).cast_signed() >> unused).into()),
            Kind::Float if self.bytes == 4 => (f32::from_bits(raw as u32).into(), f32::MANTISSA_DIGITS),
            Kind::Float => (f64::from_bits(raw), f64::MANTISSA_DIGITS),
        };
        if float.fract() != 0.0 {
            Err(format!("`{float:?}` is not a whole number"))
        } else if float.abs() >= (1_u64 << exact_bits) as f64 {
            Err(format!("`{float:?}` may have been rounded, as it is a float"))
        } else {
            Ok(float as i128)
        }
    }
}

impl Array<'_> {
    /// Writes the part of the array whose indices start with `path`.
    fn write(&self, path: &mut Vec<usize>, text: &mut String) -> Result<()> {
        let Some(&length) = self.lengths.get(path.len()) else {
            let index: usize = path.iter().zip(&self.strides).map(|(index, stride)| index * stride).sum();
            let number = self.entry.read(&self.data[index * self.entry.bytes..][..self.entry.bytes]);
            let number = number
                .map_err(|flaw| Error::invalid(format!("{} of {}: {flaw}", position(path), self.file)))?;
            write!(text, "{number}").expect("a string takes any text");
            return Ok(());
        };
        text.push('[');
        for index in 0..length {
            text.push_str(if index == 0 { "" } else { "," });
            path.push(index);
            self.write(path, text)?;
            path.pop();
        }
        text.push(']');
        Ok(())
    }
}
