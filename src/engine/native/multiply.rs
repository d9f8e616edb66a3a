//! Emits the product of two short numbers, so that an oracle's commonest call need not leave the code.

use super::constants::Constants;
use super::emit::{Emitter, FUEL, IMAGE, RCX, RDX, SPARE};

use super::x86::{
    Alu, BELOW, BZHI, Count, EQUAL, Label, Mem, NOT_BELOW, NOT_EQUAL, Shift, VMOVDQU, VMOVDQU_STORE, VPAND,
    VPCMPEQB, VPOR, Ymm,
};
use crate::engine::product::{Product, SIZES};

/// The cells that a product may take. It is written only with as much fuel left, so they are cells
/// that the head could have come to. That keeps them within its room, and within any limit on memory.
const CELLS: i32 = 2 * SIZES as i32;

/// Goes to `refuse`, with nothing changed, unless the factors are short and the result's cells blank.
pub fn emit(out: &mut Emitter, product: &Product, refuse: Label) {
    let (cells, ones, symbols) = (Ymm(0), Ymm(1), Ymm(2));
    let [blank, zero, one] =
        [0, product.zero, product.one].map(|symbol| Constants::default().get(&mut out.x86, |_| symbol));
    let [value, other, size, length] = SPARE;
    out.x86.alu_constant(Alu::Cmp, FUEL, CELLS);
    out.x86.jump_if(BELOW, refuse);
    out.allow_call(refuse);
    for (tape, value, length) in [(product.factors[0], value, size), (product.factors[1], other, length)] {
        let head = out.cell(tape);
        let x86 = &mut out.x86;
        x86.vector_move(VMOVDQU, cells, head);
        x86.vector(VPCMPEQB, ones, cells, one);
        x86.vector(VPCMPEQB, cells, cells, zero);
        x86.vector(VPOR, cells, cells, ones);
        x86.signs(length, cells);
        x86.signs(value, ones);
        x86.not32(length);
        x86.count32(Count::TrailingZeros, length);
        x86.bits(BZHI, value, length, value);
    }
    out.x86.alu(Alu::Cmp, size, length);
    out.x86.load_if(BELOW, size, length);
    out.x86.alu_constant(Alu::Cmp, size, SIZES as i32);
    out.x86.jump_if(NOT_BELOW, refuse);

    let head = out.cell(product.result);
    let halves = [0, 32].map(|distance| Mem(head.0, None, distance));
    let x86 = &mut out.x86;
    x86.vector_move(VMOVDQU, cells, halves[0]);
    x86.vector(VPOR, cells, cells, halves[1]);
    x86.vector(VPCMPEQB, cells, cells, blank);
    x86.signs(RDX, cells);
    x86.not32(RDX);
    x86.alu_constant(Alu::Cmp, RDX, 0);
    x86.jump_if(NOT_EQUAL, refuse);

    // Zero takes one cell.
    x86.multiply(value, other);
    x86.load(RCX, value);
    x86.alu_constant(Alu::Or, RCX, 1);
    x86.leading_zeros(RCX);
    x86.set(length, CELLS as u64);
    x86.alu(Alu::Sub, length, RCX);
    let bands = x86.table([[0xff; CELLS as usize], [0; CELLS as usize]].as_flattened());
    let written = x86.label();
    for half in halves {
        if half.2 > 0 {
            x86.shift(Shift::Right, value, 32);
            x86.jump_if(EQUAL, written);
        }
        Constants::default().spread(x86, ones, value);
        x86.vector_move(VMOVDQU, symbols, zero);
        x86.blend(symbols, one, ones);
        x86.vector(VPAND, symbols, symbols, Mem(IMAGE, Some((RCX, 0)), bands + half.2));
        x86.vector_move(VMOVDQU_STORE, symbols, half);
    }
    x86.bind(written);
    out.use_word(product.result, length);
    product.factors.iter().for_each(|&tape| out.see(tape, size));
    out.count_product(product.account, size);
}
