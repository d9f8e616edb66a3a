//! Gives each scratch tape a real tape.
//!
//! An owner's scratch tapes start just above those that any of its callers has in use, so the
//! machine needs as many as its most demanding chain of calls. That is a longest path, and it is
//! finite unless a scratch tape is in use across a recursive call. Locals have tapes to themselves.

use super::call_graph::CallGraph;
use super::faults::too_many_tapes;
use super::flow::{Expr, Flow, MAX_TAPES, Op, Owner, OwnerCall, Tape};
use super::modules::Modules;
use crate::error::{Diagnostic, Error, Result};
use crate::machine::{Probe, TapeId};

/// Renumbers the tapes all through `flow`, and returns the names of the real ones.
pub fn allocate(flow: &mut Flow, modules: &Modules) -> Result<Vec<String>> {
    let bases: Vec<usize> = bases(flow, modules)?;
    let mut names: Vec<String> = Vec::new();
    let mut real: Vec<usize> = vec![0; flow.tapes.len()];
    let mut locals = 1..;
    for (index, tape) in flow.tapes.iter().enumerate() {
        real[index] = names.len();
        match tape {
            Tape::Port(name) => names.push(name.clone()),
            Tape::Control => names.push("call.stack".to_owned()),
            Tape::Local(..) => names.extend(locals.next().map(|nth| format!("local.{nth}"))),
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
        return Err(too_many_tapes(modules, None));
    }
    names.extend((1..=count - fixed).map(|nth| format!("scratch.{nth}")));
    renumber(flow, |tape| *tape = TapeId::new(real[tape.index()]));
    Ok(names)
}

fn bases(flow: &Flow, modules: &Modules) -> Result<Vec<usize>> {
    let calls: &[OwnerCall] = &flow.calls;
    let owners: usize = calls.iter().map(|call| call.callee + 1).max().unwrap_or(1);
    let graph = CallGraph::new(calls);
    let mut bases: Vec<usize> = vec![0; owners];
    let mut raised: Vec<Owner> = (0..owners).rev().collect();
    while let Some(owner) = raised.pop() {
        for call in graph.made_by(owner) {
            let base: usize = bases[owner] + call.scratch_in_use;
            if base > MAX_TAPES {
                return Err(
                    held_across_recursion(flow, modules).unwrap_or_else(|| too_many_tapes(modules, None))
                );
            }
            if base > bases[call.callee] {
                bases[call.callee] = base;
                raised.push(call.callee);
            }
        }
    }
    Ok(bases)
}

/// The error, if a call holds a scratch tape and leads back to its caller.
pub fn held_across_recursion(flow: &Flow, modules: &Modules) -> Option<Error> {
    let mut graph = CallGraph::new(&flow.calls);
    let leads_back = |call: &&OwnerCall| {
        call.last_scratch.is_some() && graph.reached_from(call.callee).contains(&call.caller)
    };
    let call: &OwnerCall = flow.calls.iter().find(leads_back)?;
    let (scratch, name) = call.last_scratch.map(|place| (place, modules.text(place)))?;
    let title: String = format!("the scratch tape `{name}` is in use across a recursive call");
    let error: Diagnostic = modules.error(title, call.place, "this call leads back here");
    let hint: String = match modules[scratch.module].is_bundled && scratch.module != call.place.module {
        true => "the block that holds this call runs while that tape is in use: write the loop with `while` and a `local`".into(),
        false => format!("declare it with `local {name}` to give each level its own, or end its block before the call"),
    };
    Some(modules.label(error, scratch, "every level would need a tape of its own").hint(hint).into())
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
    flow.places.sites.iter_mut().flat_map(|site| &mut site.types).for_each(|(tape, _)| change(tape));
}
