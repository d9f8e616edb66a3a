//! The values that random ones almost never are, and small changes to a value.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::open::Open;

/// How to fill an open input, which starts with random entries.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fill {
    Random,
    Zero,
    One,
    AllOnes,
    TopBit,
    /// One bit in all the entries together.
    OneBit,
    /// Each entry has a length of its own.
    Short,
    /// Long runs of ones and of zeros, which carries go through.
    Runs,
    /// Only two or three different entries.
    Few,
    Ascending,
    Descending,
    Mirrored,
    /// The entries of the input before it.
    Same,
}

impl Fill {
    const ALL: [Fill; 13] = [
        Fill::Random,
        Fill::Zero,
        Fill::One,
        Fill::AllOnes,
        Fill::TopBit,
        Fill::OneBit,
        Fill::Short,
        Fill::Runs,
        Fill::Few,
        Fill::Ascending,
        Fill::Descending,
        Fill::Mirrored,
        Fill::Same,
    ];

    /// Any that can change this input.
    pub fn any(open: &Open, rng: &mut Rng) -> Fill {
        let is_order =
            |fill: &Fill| matches!(fill, Fill::Few | Fill::Ascending | Fill::Descending | Fill::Mirrored);
        let fills: Vec<Fill> =
            Fill::ALL.into_iter().filter(|fill| open.entries().len() > 1 || !is_order(fill)).collect();
        fills[rng.usize(..fills.len())]
    }

    pub fn apply(self, open: &mut Open, previous: Option<&Open>, rng: &mut Rng) {
        let (largest, width, count) = (open.largest(), open.width(), open.entries().len());
        if count == 0 || width == 0 {
            return;
        }
        if let (Fill::Same, Some(previous)) = (self, previous) {
            return open.take_after(previous, 1.0);
        }
        let is_signed = open.is_signed();
        open.edit(|entries| {
            match self {
                Fill::Random | Fill::Same => return,
                Fill::Ascending => return entries.sort(),
                Fill::Descending => return entries.sort_by(|a, b| b.cmp(a)),
                Fill::Mirrored => {
                    return (0..count / 2).for_each(|at| entries[count - 1 - at] = entries[at].clone());
                }
                Fill::Few => {
                    let few = entries[..count.min(rng.usize(2..=3))].to_vec();
                    return entries.fill_with(|| few[rng.usize(..few.len())].clone());
                }
                Fill::Zero => entries.fill(BigInt::ZERO),
                Fill::One => entries.fill(BigInt::one()),
                Fill::AllOnes => entries.fill(largest),
                Fill::TopBit => entries.fill(BigInt::one() << (width - 1)),
                Fill::OneBit => {
                    entries.fill(BigInt::ZERO);
                    entries[rng.usize(..count)] = BigInt::one() << rng.u64(..width);
                }
                Fill::Short => entries.iter_mut().for_each(|entry| *entry >>= rng.u64(..width)),
                Fill::Runs => {
                    let (mean, mut bit) = (4 << rng.u32(..4), rng.bool());
                    paint(entries, width, 0..count as u64 * width, |_| {
                        bit ^= rng.u32(..mean) == 0;
                        bit
                    });
                }
            }
            if is_signed {
                // None are negative, some, or all.
                let halves = rng.u8(0..=2);
                entries.iter_mut().filter(|_| rng.u8(..2) < halves).for_each(|entry| *entry = -&*entry);
            }
        });
    }
}

/// Changes a random part of an input: most often a short one.
pub fn nudge(open: &mut Open, rng: &mut Rng) {
    let (width, count) = (open.width(), open.entries().len());
    let bits = count as u64 * width;
    if bits == 0 {
        return;
    }
    let longest = bits >> rng.u32(..=bits.ilog2());
    let length = rng.u64(1..=longest);
    let start = rng.u64(..=bits - length);
    let (one, other) = (rng.usize(..count), rng.usize(..count));
    match rng.u8(..8) {
        0 if open.is_signed() => open.edit(|entries| entries[one] = -&entries[one]),
        1 | 2 if count > 1 => open.edit(|entries| entries.swap(one, other)),
        3 => open.edit(|entries| paint(entries, width, start..start + length, |bit| !bit)),
        kind => {
            // A pattern that repeats, such as 0101..., over the part or over all.
            let pattern: Vec<bool> = (0..rng.usize(1..=4)).map(|_| rng.bool()).collect();
            let mut pattern = pattern.into_iter().cycle();
            let part = if kind == 4 { 0..bits } else { start..start + length };
            open.edit(|entries| paint(entries, width, part, |_| pattern.next() == Some(true)));
        }
    }
}

/// Rewrites some of the bits of all the entries laid end to end.
fn paint(entries: &mut [BigInt], width: u64, part: std::ops::Range<u64>, mut new: impl FnMut(bool) -> bool) {
    for index in part.start / width..part.end.div_ceil(width) {
        let entry = &mut entries[index as usize];
        let mut magnitude: BigUint = entry.magnitude().clone();
        for place in part.start.max(index * width)..part.end.min((index + 1) * width) {
            magnitude.set_bit(place % width, new(magnitude.bit(place % width)));
        }
        *entry = if *entry < BigInt::ZERO { -BigInt::from(magnitude) } else { magnitude.into() };
    }
}
