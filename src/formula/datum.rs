//! The values that formulas work on.

use std::fmt;
use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::Signed;

/// A longer number is not worth reading in a message.
const MOST_BITS: u64 = 256;
const MOST_ENTRIES: usize = 12;

#[derive(Clone)]
pub enum Datum {
    Number(BigInt),
    Complex(BigInt, BigInt),
    Array(Rc<Array>),
}

/// An array, a list or a word. An entry is made when it is asked for, so a long one takes little room.
pub struct Array {
    pub shape: Vec<usize>,
    /// About how many bits it holds. Larger data may take more work.
    pub bits: u64,
    /// By position in row-major order.
    pub entry: Box<dyn Fn(usize) -> Datum>,
}

/// Where two values of one sort first differ.
pub struct Difference {
    /// Such as `[1, 0]`. Empty if it is the values themselves.
    pub place: String,
    /// Two numbers, or two arrays of different shapes.
    pub left: Datum,
    pub right: Datum,
}

impl Array {
    pub fn count(&self) -> usize {
        self.shape.iter().product()
    }

    /// The part with this shape that starts at a position, while `room` for entries lasts.
    fn write(
        &self,
        f: &mut fmt::Formatter<'_>,
        shape: &[usize],
        position: usize,
        room: &mut usize,
    ) -> fmt::Result {
        let Some((&length, inner)) = shape.split_first() else {
            *room -= 1;
            return write!(f, "{}", (self.entry)(position));
        };
        f.write_str("[")?;
        for index in 0..length {
            f.write_str(if index == 0 { "" } else { ", " })?;
            if *room == 0 || index == MOST_ENTRIES {
                return write!(f, "… {length} in all]");
            }
            self.write(f, inner, position + index * inner.iter().product::<usize>(), room)?;
        }
        *room = room.saturating_sub(usize::from(length == 0));
        f.write_str("]")
    }

    /// Such as `length 3` or `shape [2, 3]`.
    pub fn extent(&self) -> String {
        match self.shape[..] {
            [length] => format!("length {length}"),
            _ => format!("shape {}", subscript(&self.shape)),
        }
    }
}

/// The indices of an entry, given its position in row-major order.
pub fn indices_at(shape: &[usize], mut position: usize, indices: &mut [usize]) {
    for (index, &length) in indices.iter_mut().zip(shape).rev() {
        *index = position % length;
        position /= length;
    }
}

/// Such as `[1, 0]`.
pub fn subscript(indices: &[usize]) -> String {
    format!("{indices:?}")
}

impl Datum {
    pub(super) fn bits(&self) -> u64 {
        match self {
            Datum::Number(number) => number.bits(),
            Datum::Complex(re, im) => re.bits() + im.bits(),
            Datum::Array(array) => array.bits,
        }
    }

    /// Whether it is a number that is too long to show.
    pub fn is_long(&self) -> bool {
        !matches!(self, Datum::Array(_)) && self.bits() > MOST_BITS
    }

    pub fn difference(&self, other: &Datum) -> Option<Difference> {
        let (left, right) = match (self, other) {
            (Datum::Array(left), Datum::Array(right)) if left.shape == right.shape => (left, right),
            _ if self == other => return None,
            _ => return Some(Difference { place: String::new(), left: self.clone(), right: other.clone() }),
        };
        (0..left.count()).find_map(|position| {
            let inner = (left.entry)(position).difference(&(right.entry)(position))?;
            let mut indices = vec![0; left.shape.len()];
            indices_at(&left.shape, position, &mut indices);
            Some(Difference { place: subscript(&indices) + &inner.place, ..inner })
        })
    }
}

/// A number equals a complex one whose imaginary part is zero.
impl PartialEq for Datum {
    fn eq(&self, other: &Datum) -> bool {
        match (self, other) {
            (Datum::Number(x), Datum::Number(y)) => x == y,
            (Datum::Complex(a, b), Datum::Complex(c, d)) => a == c && b == d,
            (Datum::Number(x), Datum::Complex(re, im)) | (Datum::Complex(re, im), Datum::Number(x)) => {
                x == re && im.bits() == 0
            }
            (Datum::Array(x), Datum::Array(y)) => {
                x.shape == y.shape && (0..x.count()).all(|at| (x.entry)(at) == (y.entry)(at))
            }
            _ => false,
        }
    }
}

impl<T: Into<BigInt>> From<T> for Datum {
    fn from(number: T) -> Datum {
        Datum::Number(number.into())
    }
}

/// Short enough for a message. An array gives its first entries.
impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Datum::Array(array) => array.write(f, &array.shape, 0, &mut { MOST_ENTRIES }),
            _ if self.is_long() => write!(f, "a number of {} bits", self.bits()),
            Datum::Number(number) => write!(f, "{number}"),
            Datum::Complex(re, im) => write!(f, "{re}{}{im}i", if im.is_negative() { "" } else { "+" }),
        }
    }
}
