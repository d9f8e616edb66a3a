//! Finds the variables that may still be read at each node. Only those make states differ.

use crate::compile::flow::{Expr, Instance, Op};

/// For each node and one past the last, the mask of the slots that are live on entering it.
pub fn live_slots(instance: &mut Instance) -> Vec<u128> {
    let mut read: Vec<u128> = vec![0; instance.nodes.len()];
    for (mask, node) in read.iter_mut().zip(&mut instance.nodes) {
        for expr in node.op.expressions() {
            expr.leaves(&mut |leaf| {
                if let Expr::Var(slot) = *leaf {
                    *mask |= 1 << slot;
                }
            });
        }
    }
    let mut live: Vec<u128> = vec![0; instance.nodes.len() + 1];
    let mut changed: bool = true;
    while std::mem::take(&mut changed) {
        for (at, node) in instance.nodes.iter().enumerate().rev() {
            let after: u128 = match &node.op {
                Op::Return { .. } | Op::Halt { .. } | Op::Stuck { .. } => 0,
                Op::Jump { target } => live[*target],
                Op::Unless { target, .. } => live[*target] | live[at + 1],
                Op::Assign { slot, .. } => live[at + 1] & !(1 << slot),
                Op::Call(call) => live[at + 1] & !call.result.map_or(0, |slot| 1 << slot),
                Op::Step { .. } | Op::Probe(_) => live[at + 1],
            };
            changed |= live[at] != after | read[at];
            live[at] = after | read[at];
        }
    }
    live
}
