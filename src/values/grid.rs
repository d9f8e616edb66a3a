//! A rectangular block of numbers that has not yet met its type.

use num_bigint::BigInt;

#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct Grid {
    /// Outermost first. A single number has none.
    pub lengths: Vec<usize>,
    /// Row-major.
    pub numbers: Vec<BigInt>,
    /// There if the numbers came as lines of a file, without brackets.
    pub sheet: Option<Sheet>,
}

/// Where a table's numbers were in its file.
#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct Sheet {
    pub file: String,
    /// The row of the file that each row of numbers was in.
    pub rows: Vec<usize>,
    /// The empty columns on the left.
    pub margin: usize,
    /// There if the table is one column whose numbers are all spelled with `0` and `1`, so that each
    /// may be a row of bits. It has their spellings, one on a line.
    pub bit_rows: Option<String>,
    /// For a grey picture, the value of white.
    pub white: Option<u16>,
}

impl Sheet {
    /// For a file that is not laid out as its matrix is, so that a place is one in the matrix.
    pub fn of_matrix(file: &str, height: usize) -> Sheet {
        Sheet { file: file.to_owned(), rows: (1..=height).collect(), ..Sheet::default() }
    }
}

impl Grid {
    /// Whether this is one row or one column of a file, which may as well be a flat list.
    pub fn is_line(&self) -> bool {
        self.sheet.is_some() && self.lengths.contains(&1)
    }

    /// Where the user will find the number with this index, such as `row 2, column 3`.
    pub fn place(&self, index: usize) -> String {
        if let Some(sheet) = &self.sheet {
            let width: usize = self.numbers.len() / sheet.rows.len();
            return cell(&sheet.file, sheet.rows[index / width], sheet.margin + index % width + 1);
        }
        let mut rest: usize = index;
        let mut path: Vec<usize> = vec![0; self.lengths.len()];
        for (position, length) in path.iter_mut().zip(&self.lengths).rev() {
            (rest, *position) = (rest / length, rest % length);
        }
        position(&path)
    }
}

/// A cell of a file, counted from 1 as a spreadsheet does.
pub(super) fn cell(file: &str, row: usize, column: usize) -> String {
    format!("row {row}, column {column} of {file}")
}

/// A place in nested lists, given as indices from 0 and worded from 1.
pub(super) fn position(path: &[usize]) -> String {
    match path {
        [index] => format!("entry {}", index + 1),
        [row, column] => format!("row {}, column {}", row + 1, column + 1),
        _ => format!("position {:?}", path.iter().map(|index| index + 1).collect::<Vec<usize>>()),
    }
}
