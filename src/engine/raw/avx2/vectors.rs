//! The operations on 32 cells that a sweep is made of.

use std::arch::x86_64::*;

use super::{LEFT, MIXED, RIGHT, Shape, WIDTH};
use crate::engine::sweep::{Bank, Lane, Sweep};

/// Entries of a table whose last index is `last`. An index with its top bit set gives 0.
#[inline(always)]
pub(super) unsafe fn look_up(
    sweep: &Sweep,
    shape: Shape,
    last: usize,
    indices: __m256i,
    pick: impl Fn(&Bank) -> &[u8; 16],
) -> __m256i {
    if shape.simple || last < 16 {
        return _mm256_shuffle_epi8(twice(pick(&sweep.first)), indices);
    }
    let mut entries: __m256i = _mm256_setzero_si256();
    for bank in 0..=last / 16 {
        let within: __m256i = _mm256_sub_epi8(indices, _mm256_set1_epi8((16 * bank) as i8));
        // This sets the top bit of all but 0 to 15.
        let within: __m256i = _mm256_adds_epu8(within, _mm256_set1_epi8(0x70));
        entries = _mm256_or_si256(entries, _mm256_shuffle_epi8(twice(pick(sweep.bank(bank))), within));
    }
    entries
}

#[inline(always)]
unsafe fn twice(table: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast()))
}

#[inline(always)]
pub(super) unsafe fn bit_of_each(bytes: __m256i, place: u32) -> u32 {
    _mm256_movemask_epi8(_mm256_sll_epi16(bytes, _mm_cvtsi32_si128(7 - place as i32))) as u32
}

/// A byte of ones for each bit that is set.
#[inline(always)]
pub(super) unsafe fn spread(bits: u32) -> __m256i {
    const EACH: i64 = 0x0101_0101_0101_0101;
    let owners: __m256i = _mm256_setr_epi64x(0, EACH, 2 * EACH, 3 * EACH);
    let own_bit: __m256i = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    _mm256_cmpeq_epi8(
        _mm256_and_si256(_mm256_shuffle_epi8(_mm256_set1_epi32(bits as i32), owners), own_bit),
        own_bit,
    )
}

/// A byte of ones for each step after the first `taken`.
#[inline(always)]
pub(super) unsafe fn not_taken(taken: u64, shape: Shape) -> __m256i {
    static BANDS: [[u8; 32]; 3] = [[0xff; 32], [0; 32], [0xff; 32]];
    let start: u64 = if shape.heading == LEFT { taken } else { 2 * WIDTH - taken };
    _mm256_loadu_si256(BANDS.as_ptr().cast::<u8>().add(start as usize).cast())
}

/// The cells of 32 steps, in the order of the steps, or against it if the heading is `LEFT`.
#[inline(always)]
pub(super) unsafe fn load(head: *mut u8, steps: u64, lane: Lane, shape: Shape) -> __m256i {
    match (shape.heading, lane.shift) {
        (RIGHT, _) | (MIXED, RIGHT) => _mm256_loadu_si256(head.add(steps as usize).cast()),
        (LEFT, _) => _mm256_loadu_si256(head.sub((steps + WIDTH - 1) as usize).cast()),
        (_, LEFT) => reverse(_mm256_loadu_si256(head.sub((steps + WIDTH - 1) as usize).cast())),
        _ => _mm256_set1_epi8(*head as i8),
    }
}

#[inline(always)]
pub(super) unsafe fn store(head: *mut u8, steps: u64, lane: Lane, shape: Shape, cells: __m256i) {
    match (shape.heading, lane.shift) {
        (RIGHT, _) | (MIXED, RIGHT) => _mm256_storeu_si256(head.add(steps as usize).cast(), cells),
        (LEFT, _) => _mm256_storeu_si256(head.sub((steps + WIDTH - 1) as usize).cast(), cells),
        _ => _mm256_storeu_si256(head.sub((steps + WIDTH - 1) as usize).cast(), reverse(cells)),
    }
}

#[inline(always)]
unsafe fn reverse(bytes: __m256i) -> __m256i {
    let halves: __m256i =
        _mm256_shuffle_epi8(bytes, twice(&[15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0]));
    _mm256_permute2x128_si256::<1>(halves, halves)
}
