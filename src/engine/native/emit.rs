//! Writes the plans of a region's states as one Cranelift function.
//!
//! The heads stay in memory, since there are more tapes than registers. The fuel is the one value
//! that passes from state to state.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, BlockCall, Function, Inst, InstBuilder, JumpTable, JumpTableData,
    MemFlagsData, SigRef, Signature, UserFuncName, Value,
};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use rustc_hash::FxHashMap;

use super::Generator;
use super::plan::{Branch, Plan, Way};
use crate::engine::Tape;
use crate::engine::raw::{Code, Kernel};
use crate::engine::sweep::Swept;
use crate::machine::StateId;

pub const MEMORY: MemFlagsData = MemFlagsData::new().with_notrap();

pub(super) struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub code: &'a mut Code,

    tapes: Value,
    routine: SigRef,
    /// Each takes the fuel.
    states: FxHashMap<StateId, Block>,
    /// Each takes the fuel and the number of a state.
    sweeps: FxHashMap<usize, Block>,
    /// The number of the state that the sweep being emitted has ended in.
    pub sweep_state: Value,
    /// The blocks of sweeps, and of states outside the region, that are still to be filled.
    pending_sweeps: Vec<usize>,
    outside: Vec<StateId>,
    /// Takes the fuel, and the rest of the result.
    exit: Block,
}

/// A function of the type that [`Code`] calls.
pub fn region(code: &mut Code, states: &[StateId], generator: &mut Generator) -> Option<Function> {
    let target: TargetFrontendConfig = code.target();
    let signature = |parameters: usize| Signature {
        params: vec![AbiParam::new(I64); parameters],
        returns: vec![AbiParam::new(I64)],
        call_conv: target.default_call_conv,
    };
    let mut function: Function = Function::with_name_signature(UserFuncName::default(), signature(3));
    let mut context: FunctionBuilderContext = FunctionBuilderContext::new();
    let mut builder: FunctionBuilder = FunctionBuilder::new(&mut function, &mut context);
    let (entry, exit): (Block, Block) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(entry);
    builder.switch_to_block(entry);
    let [tapes, fuel, position]: [Value; 3] = std::array::from_fn(|index| builder.block_params(entry)[index]);
    let routine: SigRef = builder.import_signature(signature(4));
    let mut emitter: Emitter = Emitter {
        builder,
        code,
        tapes,
        sweep_state: position,
        routine,
        states: FxHashMap::default(),
        sweeps: FxHashMap::default(),
        pending_sweeps: Vec::new(),
        outside: Vec::new(),
        exit,
    };
    let blocks: Vec<Block> = states.iter().map(|&state| emitter.state_block(state)).collect();
    emitter.outside.clear();
    emitter.switch(position, &blocks, &[fuel.into()]);
    for &state in states {
        emitter.state(&generator.plan_state(state)?);
        while let Some(index) = emitter.pending_sweeps.pop() {
            emitter.sweep(index, &generator.plan_exit(index)?, &generator.sweeps.all[index]);
        }
    }
    emitter.exits();
    emitter.builder.seal_all_blocks();
    emitter.builder.finalize(target);
    Some(function)
}

impl Emitter<'_> {
    fn state(&mut self, plan: &Plan) {
        let fuel: Value = self.open(self.states[&plan.states[0]]);
        self.step(plan, fuel);
    }

    /// Takes a step or starts a sweep, unless it has to stop.
    fn step(&mut self, plan: &Plan, fuel: Value) {
        let (body, stop): (Block, Block) = (self.builder.create_block(), self.builder.create_block());
        self.builder.ins().brif(fuel, body, &[], stop, &[]);
        self.builder.set_cold_block(stop);
        self.builder.switch_to_block(stop);
        self.stop(plan, fuel);

        self.builder.switch_to_block(body);
        let block =
            |branch: &Branch| if branch.way == Way::Stop { stop } else { self.builder.create_block() };
        let blocks: Vec<Block> = plan.branches.iter().map(block).collect();
        // Keeps the code that does run close together.
        for (_, &block) in plan.branches.iter().zip(&blocks).filter(|(branch, _)| branch.visits == 0) {
            self.builder.set_cold_block(block);
        }
        match blocks[..] {
            // After a sweep that only the fuel can end.
            [] => _ = self.builder.ins().jump(stop, &[]),
            _ => self.decide(plan, &blocks),
        }
        for (branch, block) in plan.branches.iter().zip(blocks) {
            let (next, left): (Block, Value) = match &branch.way {
                Way::Stop => continue,
                Way::Step { moves, next } => {
                    self.builder.switch_to_block(block);
                    self.write(plan, branch);
                    let one: Value = self.number(1);
                    (self.state_block(*next), self.advance(moves, one, fuel))
                }
                &Way::Sweep((index, state)) => {
                    self.builder.switch_to_block(block);
                    let (sweep, state): (Block, Value) = (self.sweep_block(index), self.number(state as u64));
                    self.builder.ins().jump(sweep, &[fuel.into(), state.into()]);
                    continue;
                }
            };
            self.builder.ins().jump(next, &[left.into()]);
        }
    }

    fn stop(&mut self, plan: &Plan, fuel: Value) {
        let mut rest: Value = self.number(Code::STOPPED | u64::from(plan.states[0].0));
        for (index, state) in (0..).zip(&plan.states).skip(1) {
            let other: Value = self.number(Code::STOPPED | u64::from(state.0));
            let is_this: Value = self.builder.ins().icmp_imm_u(IntCC::Equal, self.sweep_state, index);
            rest = self.builder.ins().select(is_this, other, rest);
        }
        self.builder.ins().jump(self.exit, &[fuel.into(), rest.into()]);
    }

    /// Calls a sweep's routine, and takes the step after it.
    fn sweep(&mut self, index: usize, exit: &Plan, kernel: &Kernel) {
        let fuel: Value = self.open(self.sweeps[&index]);
        let state: Value = self.builder.block_params(self.sweeps[&index])[1];
        let [routine, sweep]: [Value; 2] = kernel.addresses().map(|address| self.number(address as u64));
        let call: Inst =
            self.builder.ins().call_indirect(self.routine, routine, &[sweep, self.tapes, fuel, state]);
        let packed: Value = self.builder.inst_results(call)[0];
        let steps: Value = self.builder.ins().ushr_imm_u(packed, i64::from(Swept::STATE_BITS));
        let left: Value = self.advance(&kernel.sweep().moves, steps, fuel);
        self.sweep_state = self.builder.ins().band_imm_u(packed, (1 << Swept::STATE_BITS) - 1);
        self.step(exit, left);
    }

    /// Moves the heads by so many steps, as [`Tape::shift`] does, and gives the fuel left.
    fn advance(&mut self, moves: &[(u16, i8)], steps: Value, fuel: Value) -> Value {
        for &(tape, shift) in moves {
            let old: Value = self.field(tape, offset_of!(Tape, head));
            let edge: usize = if shift < 0 { offset_of!(Tape, low) } else { offset_of!(Tape, high) };
            let furthest: Value = self.field(tape, edge);
            let ins = self.builder.ins();
            let head: Value = if shift < 0 { ins.isub(old, steps) } else { ins.iadd(old, steps) };
            let ins = self.builder.ins();
            let furthest: Value = if shift < 0 { ins.umin(furthest, head) } else { ins.umax(furthest, head) };
            self.builder.ins().store(MEMORY, head, self.tapes, place(tape, offset_of!(Tape, head)));
            self.builder.ins().store(MEMORY, furthest, self.tapes, place(tape, edge));
        }
        self.builder.ins().isub(fuel, steps)
    }

    fn exits(&mut self) {
        for state in std::mem::take(&mut self.outside) {
            let fuel: Value = self.open(self.states[&state]);
            let rest: Value = self.number(u64::from(state.0));
            self.builder.ins().jump(self.exit, &[fuel.into(), rest.into()]);
        }
        let [fuel, rest]: [Value; 2] = [I64; 2].map(|kind| self.builder.append_block_param(self.exit, kind));
        self.builder.switch_to_block(self.exit);
        let fuel: Value = self.builder.ins().ishl_imm_u(fuel, i64::from(Code::FUEL_SHIFT));
        let result: Value = self.builder.ins().bor(fuel, rest);
        self.builder.ins().return_(&[result]);
    }

    /// Jumps to the block at this index.
    pub fn switch(&mut self, index: Value, blocks: &[Block], arguments: &[BlockArg]) {
        match *blocks {
            [only] => self.builder.ins().jump(only, arguments),
            [zero, one] => self.builder.ins().brif(index, one, arguments, zero, arguments),
            _ => {
                let call = |&block: &Block| self.builder.func.dfg.block_call(block, arguments);
                let calls: Vec<BlockCall> = blocks.iter().map(call).collect();
                let (&last, others): (&BlockCall, &[BlockCall]) =
                    calls.split_last().expect("there is a block");
                let table: JumpTable = self.builder.create_jump_table(JumpTableData::new(last, others));
                let index: Value = self.builder.ins().ireduce(I32, index);
                self.builder.ins().br_table(index, table)
            }
        };
    }

    fn state_block(&mut self, state: StateId) -> Block {
        *self.states.entry(state).or_insert_with(|| {
            self.outside.push(state);
            fuelled_block(&mut self.builder)
        })
    }

    fn sweep_block(&mut self, index: usize) -> Block {
        *self.sweeps.entry(index).or_insert_with(|| {
            self.pending_sweeps.push(index);
            let block: Block = fuelled_block(&mut self.builder);
            self.builder.append_block_param(block, I64);
            block
        })
    }

    /// Starts to fill a block, and gives its fuel.
    fn open(&mut self, block: Block) -> Value {
        self.builder.switch_to_block(block);
        self.builder.block_params(block)[0]
    }

    pub fn read(&mut self, tape: u16) -> Value {
        let cell: Value = self.under_head(tape);
        self.builder.ins().uload8(I64, MEMORY, cell, 0)
    }

    pub fn under_head(&mut self, tape: u16) -> Value {
        let address: Value = self.field(tape, offset_of!(Tape, address));
        let head: Value = self.field(tape, offset_of!(Tape, head));
        self.builder.ins().iadd(address, head)
    }

    fn field(&mut self, tape: u16, offset: usize) -> Value {
        self.builder.ins().load(I64, MEMORY, self.tapes, place(tape, offset))
    }

    pub fn number(&mut self, value: u64) -> Value {
        self.builder.ins().iconst(I64, value as i64)
    }
}

fn fuelled_block(builder: &mut FunctionBuilder) -> Block {
    let block: Block = builder.create_block();
    builder.append_block_param(block, I64);
    block
}

/// Where a field of a tape is, from the first tape.
fn place(tape: u16, offset: usize) -> i32 {
    (usize::from(tape) * size_of::<Tape>() + offset) as i32
}
