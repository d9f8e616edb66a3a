//! The one place where bytes become text: sources, machine files and matrices alike.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Diagnostic, Result};

/// A file's text, without a byte-order mark and with `\n` for every line break, and a note if the
/// encoding had to be guessed.
pub fn decode(name: &str, bytes: Vec<u8>) -> Result<(String, Option<Diagnostic>)> {
    let mut note: Option<Diagnostic> = None;
    let text: Option<String> = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(&bytes, UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(&bytes, UTF_16BE),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(not_text(name)
                .hint("save a spreadsheet as CSV, and one array with `numpy.save`")
                .into());
        }
        [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => {
            return Err(not_text(name).hint("save a picture as .pgm or .pbm").into());
        }
        _ => Some(String::from_utf8(bytes).unwrap_or_else(|error| {
            note = Some(Diagnostic::note(format!("{name} is not UTF-8, and is read as Windows-1252")));
            let bytes = error.as_bytes().strip_prefix(b"\xef\xbb\xbf").unwrap_or(error.as_bytes());
            WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
        })),
    };
    let text: String = text.filter(|text| !text.contains('\0')).ok_or_else(|| not_text(name))?;
    // Old editors for DOS end a file with Ctrl-Z.
    let bare: &str = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if bare.len() == text.len() && !text.contains('\r') {
        return Ok((text, note));
    }
    Ok((bare.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"), note))
}

fn not_text(name: &str) -> Diagnostic {
    Diagnostic::error(format!("{name} is not a text file in UTF-8 or UTF-16"))
}

fn utf16(bytes: &[u8], encoding: &'static Encoding) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Cow::into_owned)
}

/// The web's encodings, which are those of `encoding_rs`, do not include this one.
fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks::<4>() else { return None };
    units.iter().map(|&four| char::from_u32(unit(four))).collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let units = |text: &'static str| text.encode_utf16();
    for (bytes, noted) in [
        (b"1,\xc3\xa9\xe2\x82\xac\n2\n".to_vec(), false),
        (b"\xef\xbb\xbf1,\xc3\xa9\xe2\x82\xac\r\n2\r\n\x1a".to_vec(), false),
        (b"1,\xe9\x80\r2\r".to_vec(), true),
        (units("\u{feff}1,é€\r\n2\r\n").flat_map(u16::to_le_bytes).collect(), false),
        (units("1,é€\n2\n").flat_map(u16::to_be_bytes).collect(), false),
        ("\u{feff}1,é€\n2\n".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), false),
    ] {
        let (text, note) = decode("f", bytes).unwrap();
        assert_eq!((text.as_str(), note.is_some()), ("1,é€\n2\n", noted));
    }
    for bytes in [&b"PK\x03\x04"[..], b"\x7fELF\0\0", b"\xff\xfe1"] {
        assert!(decode("f", bytes.to_vec()).unwrap_err().to_string().contains("not a text file"));
    }
}
