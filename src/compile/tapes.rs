//! Gives each scratch tape a real tape.
//!
//! An owner's scratch tapes start just above those that any of its callers has in use, so the
//! machine needs as many as its most demanding chain of calls. That is a longest path, and it is
//! finite unless a scratch tape is in use across a recursive call.

use rustc_hash::FxHashSet;

use super::flow::{Expr, Flow, Op, Owner, OwnerCall, Tape};
use super::load::{Modules, Place};
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Probe, TapeId};

pub const MAX_TAPES: usize = 1024;

/// Renumbers the tapes all through `flow`, and returns the names of the real ones.
pub fn allocate(flow: &mut Flow, modules: &Modules) -> Result<Vec<String>> {
    let bases: Vec<usize> = bases(&flow.calls, modules)?;
    let mut names: Vec<String> = Vec::new();
    let mut real: Vec<usize> = vec![0; flow.tapes.len()];
    for (index, tape) in flow.tapes.iter().enumerate() {
        real[index] = names.len();
        match tape {
            Tape::Port(name) => names.push(name.clone()),
            Tape::Control => names.push("call.stack".to_owned()),
            Tape::Scratch(..) => {}
        }
    }
    let fixed: usize = names.len();
    for (index, tape) in flow.tapes.iter().enumerate() {
        if let Tape::Scratch(owner, nth) = *tape {
            real[index] = fixed + bases[owner] + nth;
        }
    }
    let count: usize = real.iter().map(|index| index + 1).max().unwrap_or(0);
    if count > MAX_TAPES {
        return Err(too_many_tapes());
    }
    names.extend((1..=count - fixed).map(|nth| format!("scratch.{nth}")));
    renumber(flow, |tape| *tape = TapeId::new(real[tape.index()]));
    Ok(names)
}

fn bases(calls: &[OwnerCall], modules: &Modules) -> Result<Vec<usize>> {
    let owners: usize = calls.iter().map(|call| call.callee + 1).max().unwrap_or(1);
    let mut made_by: Vec<Vec<&OwnerCall>> = vec![Vec::new(); owners];
    for call in calls {
        made_by[call.caller].push(call);
    }
    let mut bases: Vec<usize> = vec![0; owners];
    let mut raised: Vec<Owner> = (0..owners).rev().collect();
    while let Some(owner) = raised.pop() {
        for call in &made_by[owner] {
            let base: usize = bases[owner] + call.scratch_in_use;
            if base > MAX_TAPES {
                return Err(calls
                    .iter()
                    .find_map(|call| held_across(call, &made_by, modules))
                    .unwrap_or_else(too_many_tapes));
            }
            if base > bases[call.callee] {
                bases[call.callee] = base;
                raised.push(call.callee);
            }
        }
    }
    Ok(bases)
}

/// The error, if this call holds a scratch tape and leads back to its caller.
fn held_across(call: &OwnerCall, made_by: &[Vec<&OwnerCall>], modules: &Modules) -> Option<Error> {
    let scratch: Place = call.last_scratch?;
    let mut seen: FxHashSet<Owner> = FxHashSet::from_iter([call.callee]);
    let mut open: Vec<Owner> = vec![call.callee];
    while let Some(owner) = open.pop() {
        open.extend(made_by[owner].iter().map(|next| next.callee).filter(|&next| seen.insert(next)));
    }
    seen.contains(&call.caller).then(|| {
        let title: String = format!("scratch tape `{}` is in use across a recursive call", modules.text(scratch));
        let diagnostic: Diagnostic = modules.error(title, call.place, "this call leads back here");
        modules
            .label(diagnostic, scratch, "every level would need a tape of its own")
            .hint("end the scratch tape's block before the call, and keep what must survive on a stack tape (`std.stack`) that is passed as a parameter")
            .into()
    })
}

fn too_many_tapes() -> Error {
    Diagnostic::error(format!("the machine needs more than the limit of {MAX_TAPES} tapes"))
        .hint("declare scratch tapes in the smallest block that needs them")
        .into_limit()
}

fn renumber(flow: &mut Flow, change: impl Fn(&mut TapeId)) {
    for node in flow.instances.iter_mut().flat_map(|instance| &mut instance.nodes) {
        for expr in node.op.expressions() {
            expr.leaves(&mut |leaf| {
                if let Expr::Read(tape) = leaf {
                    change(tape);
                }
            });
        }
        match &mut node.op {
            Op::Step { writes, moves, .. } => {
                writes.iter_mut().for_each(|(tape, _)| change(tape));
                moves.iter_mut().for_each(|(tape, _)| change(tape));
            }
            Op::Call(call) => call.black_box.iter_mut().flat_map(|(_, tapes)| tapes).for_each(&change),
            Op::Probe(Probe::Blank(tape, _) | Probe::Vacant(tape, _)) => change(tape),
            _ => {}
        }
    }
    flow.control.iter_mut().for_each(&change);
    let ports = flow.signature.inputs.iter_mut().chain(&mut flow.signature.outputs);
    ports.for_each(|port| change(&mut port.tape));
    let parameters = flow.places.frames.iter_mut().flat_map(|frame| &mut frame.parameters);
    parameters.for_each(|parameter| change(&mut parameter.tape));
    flow.places.sites.iter_mut().flat_map(|site| &mut site.scratch).for_each(|(_, tape)| change(tape));
}
