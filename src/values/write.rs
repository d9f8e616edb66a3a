//! Writes a value as a file that the readers take back.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::grid::position;
use super::sizes::brief;
use super::value::Value;
use super::word;
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Port, Type};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FileKind {
    Csv,
    Tsv,
    Json,
    Pbm,
    Pgm,
}

impl FileKind {
    pub const BY_EXTENSION: [(&str, FileKind); 5] = [
        ("csv", FileKind::Csv),
        ("tsv", FileKind::Tsv),
        ("json", FileKind::Json),
        ("pbm", FileKind::Pbm),
        ("pgm", FileKind::Pgm),
    ];
}

/// Whether an empty file says all about a value of this type that has no entries.
pub(super) fn empty_file_suits(kind: &Type) -> bool {
    matches!(kind, Type::List(_)) || matches!(kind, Type::Array { shape, .. } if shape.len() == 1)
}

/// How one output is to be saved.
pub struct Saver {
    port: Port,
    kind: FileKind,
    /// That of the input picture, so that the output looks like it.
    white: Option<u16>,
}

impl Saver {
    /// `depth` is how deeply the value's lists will be nested.
    pub(super) fn new(port: &Port, depth: usize, kind: FileKind, white: Option<u16>) -> Result<Saver> {
        let fault = match kind {
            FileKind::Csv | FileKind::Tsv if depth > 2 => {
                format!("has lists {depth} deep, and a table has only rows and columns")
            }
            FileKind::Pbm | FileKind::Pgm if depth != 2 => {
                "is not a matrix, so it cannot be a picture".to_owned()
            }
            _ => return Ok(Saver { port: port.clone(), kind, white }),
        };
        Err(Diagnostic::error(format!("`{}` {fault}", port.name)).hint("save it as .json").into())
    }

    pub fn bytes(&self, value: &Value) -> Result<Vec<u8>> {
        let is_empty = value.lengths().contains(&0);
        let json = || format!("{}\n", value.to_json(false)).into_bytes();
        match self.kind {
            FileKind::Json => Ok(json()),
            FileKind::Pbm | FileKind::Pgm if is_empty => {
                Err(Error::invalid(format!("`{}` has no entries, so it cannot be a picture", self.port.name)))
            }
            FileKind::Pbm => self.black_and_white(value),
            FileKind::Pgm => self.grey(value),
            // Rows without cells would not show.
            _ if is_empty && !empty_file_suits(&self.port.kind) => Ok(json()),
            FileKind::Csv => Ok(table(value, b',')),
            FileKind::Tsv => Ok(table(value, b'\t')),
        }
    }

    fn black_and_white(&self, value: &Value) -> Result<Vec<u8>> {
        let rows = self.pixels(value, 1)?;
        let byte = |eight: &[u16]| (0..).zip(eight).map(|(at, &bit)| (bit as u8) << (7 - at)).sum::<u8>();
        let mut bytes = format!("P4\n{} {}\n", rows[0].len(), rows.len()).into_bytes();
        bytes.extend(rows.iter().flat_map(|row| row.chunks(8)).map(byte));
        Ok(bytes)
    }

    fn grey(&self, value: &Value) -> Result<Vec<u8>> {
        let rows = self.pixels(value, u16::MAX)?;
        let brightest = rows.iter().flatten().copied().max().unwrap_or(0).max(1);
        let white =
            self.white.filter(|&white| white >= brightest).unwrap_or(u16::MAX >> brightest.leading_zeros());
        let mut bytes = format!("P5\n{} {}\n{white}\n", rows[0].len(), rows.len()).into_bytes();
        let unused = usize::from(white < 256);
        bytes.extend(rows.iter().flatten().flat_map(|pixel| pixel.to_be_bytes().into_iter().skip(unused)));
        Ok(bytes)
    }

    fn pixels(&self, value: &Value, most: u16) -> Result<Vec<Vec<u16>>> {
        let mut rows: Vec<Vec<u16>> = Vec::new();
        for row in items(value) {
            let pixel = |(column, number): (usize, &BigInt)| {
                number.to_u16().filter(|&pixel| pixel <= most).ok_or_else(|| {
                    let (name, place) = (&self.port.name, position(&[rows.len(), column]));
                    let title =
                        format!("`{name}` at {place} is {}, but a pixel here is 0 to {most}", brief(number));
                    Diagnostic::error(title).hint("a .pbm holds bits, a .pgm 16-bit numbers, and a .csv any")
                })
            };
            let pixels = row.numbers().enumerate().map(pixel).collect::<Result<_, _>>()?;
            rows.push(pixels);
        }
        Ok(rows)
    }
}

fn table(value: &Value, delimiter: u8) -> Vec<u8> {
    let cell =
        |value: &Value| if let Value::Word(word) = value { word::to_cell(word) } else { value.to_string() };
    // Outside quotes, the spaces at the ends of a word would be taken for layout.
    let has_margins = matches!(value, Value::Word(word) if word.trim() != word);
    let quotes = if has_margins { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
    let mut writer =
        csv::WriterBuilder::new().delimiter(delimiter).quote_style(quotes).from_writer(Vec::new());
    for row in items(value) {
        writer.write_record(items(row).iter().map(cell)).expect("rows of one length go to memory");
    }
    writer.into_inner().expect("rows go to memory")
}

fn items(value: &Value) -> &[Value] {
    value.items().unwrap_or(std::slice::from_ref(value))
}
