//! Between byte offsets and the protocol's positions, which count UTF-16 units.

use lsp_types::{Position, Range};

use crate::source::SourceFile;

pub struct Lines<'a> {
    file: &'a SourceFile,
    /// In order, so that a position takes no longer to find on a very long line.
    wide: Vec<Wide>,
}

/// A character that is not ASCII.
struct Wide {
    end: usize,
    /// How many more bytes than units there are up to its end.
    surplus: usize,
}

impl<'a> Lines<'a> {
    pub fn new(file: &'a SourceFile) -> Lines<'a> {
        let mut wide = Vec::new();
        let mut surplus = 0;
        for (at, character) in file.text.char_indices().filter(|(_, character)| !character.is_ascii()) {
            surplus += character.len_utf8() - character.len_utf16();
            wide.push(Wide { end: at + character.len_utf8(), surplus });
        }
        Lines { file, wide }
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.file.text.floor_char_boundary(offset);
        let line = self.file.line_of(offset);
        let character = self.units(offset) - self.units(self.file.line_start(line));
        Position::new(line as u32 - 1, character as u32)
    }

    pub fn range(&self, bytes: std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    fn units(&self, offset: usize) -> usize {
        let before = &self.wide[..self.wide.partition_point(|wide| wide.end <= offset)];
        offset - before.last().map_or(0, |wide| wide.surplus)
    }
}

/// A position past the end of its line, or of the file, stands for that end.
pub fn offset(file: &SourceFile, position: Position) -> usize {
    let line = position.line as usize + 1;
    if line > file.line_of(file.text.len()) {
        return file.text.len();
    }
    let start = file.line_start(line);
    let mut units = 0;
    for (at, character) in file.text[start..].char_indices() {
        units += character.len_utf16();
        if character == '\n' || units > position.character as usize {
            return start + at;
        }
    }
    file.text.len()
}

#[test]
fn positions_count_utf16_units() {
    let file = SourceFile::new("f", "é𝔽x\n€y\n");
    let lines = Lines::new(&file);
    for (at, line, character) in [(0, 0, 0), (2, 0, 1), (6, 0, 3), (7, 0, 4), (11, 1, 1), (13, 2, 0)] {
        assert_eq!(lines.position(at), Position::new(line, character));
        assert_eq!(offset(&file, Position::new(line, character)), at);
    }
    // Inside a pair of surrogates, past a line, and past the file.
    for (line, character, at) in [(0, 2, 2), (0, 99, 7), (u32::MAX, u32::MAX, 13)] {
        assert_eq!(offset(&file, Position::new(line, character)), at);
    }
}
