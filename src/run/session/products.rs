//! Finds the calls to oracles that the engine can answer by itself.

use crate::engine::{ACCOUNTS, Product};
use crate::machine::{BoxCall, Machine};
use crate::run::bits::Bits;

/// What an oracle would do for this call, if that is just to multiply two of its operands.
pub fn product(machine: &Machine, call: &BoxCall) -> Option<Product> {
    let black_box = &machine.signature.black_boxes[call.row];
    let (result, formula) = black_box.contract.as_arithmetic()?;
    let (x, y) = formula.as_product()?;
    let position = |name: &str| black_box.parameters.iter().position(|parameter| parameter == name);
    let (factors, Bits { zero, one }) = ([position(x)?, position(y)?], Bits::of(machine)?);
    // The size of a call is that of its longest operand, so there must be no other.
    let is_whole = (0..call.tapes.len()).all(|index| (index == result) != factors.contains(&index));
    (is_whole && call.row < ACCOUNTS).then_some(Product {
        factors: factors.map(|index| call.tapes[index].0),
        result: call.tapes[result].0,
        zero,
        one,
        next: call.resume?,
        account: call.row,
    })
}
