//! Matches the nesting of a value with the axes of its type.

use std::slice;

use num_bigint::BigInt;

use super::solve::{Constraint, Relation};
use crate::error::{Diagnostic, Error, Result};
use crate::formula::Formula;
use crate::machine::{Port, Signature, Type};
use crate::values::decode::is_optional;
use crate::values::encode::{entry_type, parts};
use crate::values::grid::Grid;
use crate::values::sizes::Sizes;

/// What a value shows about the sizes in its type.
pub(super) fn constraints<'a>(
    signature: &Signature,
    port: &'a Port,
    grid: &Grid,
    sizes: &Sizes,
) -> Result<Vec<Constraint<'a>>> {
    let lengths: &[usize] = entry_lengths(port, grid)?;
    let is_line: bool = grid.is_line() && parts(&port.kind) == 1;
    let mut found: Vec<Constraint> = match &port.kind {
        Type::Array { shape, .. } if !lengths.is_empty() => {
            Axes { signature, port, shape, sizes }.constraints(lengths, is_line)?
        }
        Type::List(_) if lengths.len() == 1 || is_line => Vec::new(),
        Type::Array { .. } | Type::List(_) => return Err(wrong_nesting(port, lengths)),
        _ if lengths.is_empty() || (grid.sheet.is_some() && lengths.iter().all(|&n| n == 1)) => Vec::new(),
        _ => return Err(wrong_nesting(port, lengths)),
    };
    if let Type::Bits(width) = entry_type(&port.kind) {
        let target: u64 = grid.numbers.iter().map(BigInt::bits).max().unwrap_or(0).max(1);
        found.push(Constraint {
            port: &port.name,
            factors: slice::from_ref(width),
            relation: Relation::Width,
            target,
        });
    }
    Ok(found)
}

/// The lengths of the nesting around the entries, which for complex ones leaves out the pairs.
fn entry_lengths<'a>(port: &Port, grid: &'a Grid) -> Result<&'a [usize]> {
    match grid.lengths.split_last() {
        _ if parts(&port.kind) == 1 => Ok(&grid.lengths),
        Some((0, _)) => Ok(&grid.lengths),
        Some((2, outer)) => Ok(outer),
        // A table has the two parts of a single number on two lines.
        Some((1, [2])) if grid.sheet.is_some() && matches!(port.kind, Type::Complex(_)) => Ok(&[]),
        _ => Err(Diagnostic::error(format!(
            "`{}` is complex, so its innermost lists must be pairs",
            port.name
        ))
        .hint("a complex number is `[re, im]`, with both parts scaled by 2^p for the precision p")
        .into()),
    }
}

fn wrong_nesting(port: &Port, lengths: &[usize]) -> Error {
    let found: String = match lengths {
        [] => "a single entry".to_owned(),
        [length] => format!("a list of {length}"),
        _ => format!("a {} array", lengths.iter().map(usize::to_string).collect::<Vec<String>>().join("×")),
    };
    let wanted: String = match &port.kind {
        Type::Array { shape, .. } => format!("an array of shape {}", shape_text(shape)),
        Type::List(_) => "a flat list, such as `[1,2,3]`".to_owned(),
        _ => "a single number".to_owned(),
    };
    Error::invalid(format!("`{}` must be {wanted}, but is {found}", port.name))
}

fn shape_text(shape: &[Formula]) -> String {
    format!("[{}]", shape.iter().map(Formula::text).collect::<Vec<&str>>().join(", "))
}

struct Axes<'a, 'b> {
    signature: &'b Signature,
    port: &'a Port,
    shape: &'a [Formula],
    sizes: &'b Sizes,
}

impl<'a> Axes<'a, '_> {
    fn constraints(&self, lengths: &[usize], is_line: bool) -> Result<Vec<Constraint<'a>>> {
        let count: u64 = lengths.iter().product::<usize>() as u64;
        let flat: Constraint = Constraint {
            port: &self.port.name,
            factors: self.shape,
            relation: Relation::Count,
            target: count,
        };
        let contradicts = |constraint: &Constraint| {
            constraint.compare(&|name| self.sizes.get(name).cloned()).is_some_and(|order| order.is_ne())
        };
        match self.nested(lengths) {
            Ok(found) if !(lengths.len() == 1 || is_line) || !found.iter().any(contradicts) => Ok(found),
            _ if lengths.len() == 1 => Ok(vec![flat]),
            _ if is_line => self.constraints(&[count as usize], false),
            failed => failed,
        }
    }

    fn nested(&self, lengths: &[usize]) -> Result<Vec<Constraint<'a>>> {
        let axes = || self.shape.iter().enumerate().filter(|(_, axis)| is_optional(self.signature, axis));
        let known = |axis: &Formula| self.sizes.value(axis).ok();
        let unit: Vec<usize> =
            axes().filter(|(_, axis)| known(axis) == Some(1.into())).map(|(at, _)| at).collect();
        let open: Vec<usize> = axes().filter(|(_, axis)| known(axis).is_none()).map(|(at, _)| at).collect();
        let spare: Option<usize> = self.shape.len().checked_sub(lengths.len());
        let left_out: Vec<usize> = match spare.filter(|&spare| spare <= unit.len() + open.len()) {
            None => return Err(wrong_nesting(self.port, lengths)),
            Some(0) => Vec::new(),
            Some(spare) if spare == unit.len() + open.len() => [unit, open].concat(),
            Some(spare) if spare == unit.len() => unit,
            Some(_) => {
                let names: Vec<String> = axes().map(|(_, axis)| format!("`{}`", axis.text())).collect();
                let (name, shape): (&str, String) = (&self.port.name, shape_text(self.shape));
                return Err(Diagnostic::error(format!(
                    "`{name}` leaves out some axes of {shape}, and it is not clear which"
                ))
                .hint(format!("give {}, or write every axis", names.join(" and ")))
                .into());
            }
        };
        let mut written = lengths.iter().enumerate();
        let constraint = |(at, axis): (usize, &'a Formula)| {
            let next: Option<(usize, &usize)> = if left_out.contains(&at) { None } else { written.next() };
            let (relation, target): (Relation, u64) = next
                .map_or((Relation::LeftOut, 1), |(depth, &length)| (Relation::Axis(depth), length as u64));
            Constraint { port: &self.port.name, factors: slice::from_ref(axis), relation, target }
        };
        Ok(self.shape.iter().enumerate().map(constraint).collect())
    }
}
