//! Reads the Matrix Market exchange format, dense or sparse.

use num_bigint::BigInt;

use super::number;
use crate::error::{Diagnostic, Error, Result};
use crate::values::grid::{Grid, Sheet};
use crate::values::limits::{claimed_count, too_many_numbers};
use crate::values::spelling::{entries, excerpt};

/// Which entries the file leaves out.
#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    is_sparse: bool,
    /// The entries that are listed have no value, and are 1.
    is_pattern: bool,
    symmetry: Symmetry,
}

pub(super) fn is_banner(line: &str) -> bool {
    let start = line.trim_start().trim_start_matches(['"', '%']).get(..12);
    line.contains('%') && start.is_some_and(|start| start.eq_ignore_ascii_case("MatrixMarket"))
}

/// `text` starts with the banner, which is on the line `first_line` of the file.
pub(super) fn read(file: &str, text: &str, first_line: usize) -> Result<Grid> {
    let mut lines =
        (first_line..).zip(text.lines().map(str::trim)).map(|(number, text)| Line { file, number, text });
    let banner = lines.next().expect("the caller has seen it").banner()?;
    let mut lines = lines.filter(|line| !line.text.is_empty() && !line.text.starts_with('%'));
    let sizes = lines
        .next()
        .ok_or_else(|| Error::invalid(format!("{file} ends before the line that gives its size")))?;
    let fields = sizes.fields(if banner.is_sparse {
        &["rows", "columns", "entries"]
    } else {
        &["rows", "columns"]
    })?;
    let counts: Vec<usize> = fields.iter().map(|field| sizes.count(field)).collect::<Result<_>>()?;
    let (height, width) = (counts[0], counts[1]);
    let count = claimed_count(file, &[height, width])?;
    if banner.symmetry != Symmetry::General && height != width {
        return Err(sizes
            .fault(format!("a symmetric matrix must be square, and this is {height}×{width}"))
            .into());
    }

    // A dense matrix goes down each column, from the first row that symmetry does not give.
    let top = |column: usize| match banner.symmetry {
        Symmetry::General => 0,
        Symmetry::Symmetric => column,
        Symmetry::Skew => column + 1,
    };
    let mut places = (0..width).flat_map(|column| (top(column)..height).map(move |row| (row, column)));
    let expected = if banner.is_sparse { counts[2] } else { places.clone().count() };
    let mut numbers: Vec<BigInt> = vec![BigInt::ZERO; count];
    let mut is_given = vec![false; count];
    let mut found = 0;
    for line in lines {
        if found == expected {
            return Err(line.fault(format!("the file should end after {}", entries(expected))).into());
        }
        let ((row, column), value) = if banner.is_sparse {
            line.sparse_entry(&banner, height, width)?
        } else {
            (places.next().expect("they were counted"), line.value(line.fields(&["value"])?[0])?)
        };
        let (at, mirrored) = (row * width + column, column * width + row);
        if is_given[at] {
            return Err(line
                .fault(format!("row {}, column {} has a value already", row + 1, column + 1))
                .into());
        }
        if banner.symmetry == Symmetry::Skew && row == column && value != BigInt::ZERO {
            return Err(line.fault("a skew-symmetric matrix has zeros on its diagonal".to_owned()).into());
        }
        if banner.symmetry != Symmetry::General {
            numbers[mirrored] = if banner.symmetry == Symmetry::Skew { -&value } else { value.clone() };
            is_given[mirrored] = true;
        }
        (numbers[at], is_given[at]) = (value, true);
        found += 1;
    }
    if found < expected {
        return Err(Error::invalid(format!(
            "{file} ends after {}, but should have {expected}",
            entries(found)
        )));
    }
    Ok(Grid { lengths: vec![height, width], numbers, sheet: Some(Sheet::of_matrix(file, height)) })
}

struct Line<'a> {
    file: &'a str,
    number: usize,
    text: &'a str,
}

impl<'a> Line<'a> {
    fn place(&self) -> String {
        format!("line {} of {}", self.number, self.file)
    }

    fn fault(&self, message: String) -> Diagnostic {
        Diagnostic::error(format!("{}: {message}", self.place()))
    }

    fn fields(&self, names: &[&str]) -> Result<Vec<&'a str>> {
        let fields: Vec<&str> = self.text.split_whitespace().take(names.len() + 1).collect();
        if fields.len() != names.len() {
            return Err(self
                .fault(format!("expected `{}`, but found `{}`", names.join(" "), excerpt(self.text)))
                .into());
        }
        Ok(fields)
    }

    fn banner(&self) -> Result<Banner> {
        let words = self.fields(&["%%MatrixMarket", "matrix", "FORMAT", "FIELD", "SYMMETRY"])?;
        let choose = |word: &str, choices: &[&str]| {
            choices.iter().position(|choice| word.eq_ignore_ascii_case(choice)).ok_or_else(|| {
                let error = self.fault(format!("tmc does not read a matrix that is `{}`", excerpt(word)));
                error.hint(format!("this word can be {}", choices.join(", ")))
            })
        };
        choose(words[1], &["matrix"])?;
        let is_sparse = choose(words[2], &["array", "coordinate"])? == 1;
        let fields = ["integer", "unsigned-integer", "real", "double", "pattern"];
        let field = choose(words[3], &fields[..if is_sparse { 5 } else { 4 }])?;
        let symmetry = match choose(words[4], &["general", "symmetric", "hermitian", "skew-symmetric"])? {
            0 => Symmetry::General,
            1 | 2 => Symmetry::Symmetric,
            _ => Symmetry::Skew,
        };
        Ok(Banner { is_sparse, is_pattern: fields[field] == "pattern", symmetry })
    }

    fn value(&self, text: &str) -> Result<BigInt> {
        number::integer(text).map_err(|flaw| flaw.error(text, &self.place()))
    }

    fn count(&self, text: &str) -> Result<usize> {
        if !text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.fault(format!("`{}` is not a count", excerpt(text))).into());
        }
        text.parse().map_err(|_| too_many_numbers(self.file))
    }

    /// Its row and column, counted from 0, and its value.
    fn sparse_entry(&self, banner: &Banner, height: usize, width: usize) -> Result<((usize, usize), BigInt)> {
        let fields =
            self.fields(if banner.is_pattern { &["row", "column"] } else { &["row", "column", "value"] })?;
        let index = |text: &str, axis: &str, length: usize| match text.parse::<usize>() {
            Ok(index) if (1..=length).contains(&index) => Ok(index - 1),
            _ => Err(self
                .fault(format!("there is no {axis} `{}`: they are numbered 1 to {length}", excerpt(text)))),
        };
        let place = (index(fields[0], "row", height)?, index(fields[1], "column", width)?);
        Ok((place, fields.get(2).map_or(Ok(1.into()), |value| self.value(value))?))
    }
}
