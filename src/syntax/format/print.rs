//! Prints pieces, and breaks the groups that do not fit, outermost first.
//!
//! It is Oppen's algorithm with all the sizes worked out beforehand, so it takes linear time.

use super::pieces::{Break, Piece};

const WIDTH: usize = 110;
const INDENT: usize = 4;

pub fn print(pieces: &[Piece<'_>]) -> String {
    let needs: Vec<usize> = needs(pieces);
    let mut page: Page = Page::default();
    let mut groups: Vec<Group> = Vec::new();
    let mut statement: Group = Group { margin: 0, broken: true };
    for (index, &piece) in pieces.iter().enumerate() {
        let group: Group = groups.last().copied().unwrap_or(statement);
        let inner: usize = group.margin + INDENT;
        match piece {
            Piece::Text(text) => page.write(text),
            Piece::Space => page.space = true,
            Piece::Open => groups.push(Group {
                margin: page.new_line.unwrap_or(page.margin),
                broken: group.broken && needs[index] > page.room(),
            }),
            Piece::Close => drop(groups.pop()),
            Piece::Break(_) | Piece::LastComma if !group.broken => {}
            Piece::Break(Break::Fill) if needs[index] <= page.room() => {}
            Piece::Break(Break::Out) => page.new_line = Some(group.margin),
            Piece::Break(_) => page.new_line = Some(inner),
            Piece::LastComma => page.write(","),
            Piece::Line(depth) => {
                statement.margin = depth * INDENT;
                page.new_line = Some(statement.margin);
            }
            Piece::Blank => page.blank = true,
            Piece::Remark(text) => {
                page.text.extend([" ", text]);
                page.new_line = Some(inner);
            }
            Piece::Comment(text) => {
                let margin: usize = *page.new_line.get_or_insert(inner);
                page.write(text);
                page.new_line = Some(margin);
            }
        }
    }
    if !page.text.is_empty() {
        page.text.push('\n');
    }
    page.text
}

#[derive(Clone, Copy)]
struct Group {
    /// The indentation of the line that it began on.
    margin: usize,
    broken: bool,
}

/// Spaces and line breaks wait for the next text, so that no line ends in a space.
#[derive(Default)]
struct Page {
    text: String,
    margin: usize,
    column: usize,
    /// The indentation of a line that is due.
    new_line: Option<usize>,
    blank: bool,
    space: bool,
}

impl Page {
    fn write(&mut self, text: &str) {
        if let Some(margin) = self.new_line.take() {
            let breaks: usize = if self.text.is_empty() { 0 } else { 1 + usize::from(self.blank) };
            self.text.extend(["\n".repeat(breaks), " ".repeat(margin)]);
            (self.margin, self.column) = (margin, margin);
        } else if self.space {
            self.text.push(' ');
            self.column += 1;
        }
        self.text.push_str(text);
        self.column += text.chars().count();
        (self.blank, self.space) = (false, false);
    }

    fn room(&self) -> usize {
        WIDTH.saturating_sub(self.new_line.unwrap_or(self.column + usize::from(self.space)))
    }
}

/// For each piece, the columns from its start to the first place where the line could end, with a
/// group that starts there kept whole.
fn needs(pieces: &[Piece<'_>]) -> Vec<usize> {
    let mut needs: Vec<usize> = vec![0; pieces.len() + 1];
    // Going backwards: the width of all that follows, and of what follows up to the next break.
    let (mut rest, mut run): (usize, usize) = (0, 0);
    let mut closes: Vec<(usize, usize)> = Vec::new();
    for (index, piece) in pieces.iter().enumerate().rev() {
        let width: usize = match piece {
            Piece::Text(text) => text.chars().count(),
            Piece::Space => 1,
            Piece::Remark(_) | Piece::Comment(_) => WIDTH + 1,
            _ => 0,
        };
        rest += width;
        run = match piece {
            Piece::Break(_) | Piece::Line(_) | Piece::Remark(_) | Piece::Comment(_) => 0,
            Piece::LastComma => 1,
            _ => run + width,
        };
        needs[index] = match piece {
            Piece::Close => {
                closes.push((rest, run));
                run
            }
            Piece::Open => closes.pop().map_or(0, |(after, tail)| rest - after + tail),
            Piece::Space | Piece::Break(_) => width + needs[index + 1],
            _ => run,
        };
    }
    needs
}
