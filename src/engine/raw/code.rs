//! Holds generated code, and calls it.
//!
//! The functions come from [`native`](crate::engine::native), which is thus part of the argument
//! for safety: they take no more steps than their fuel, and touch nothing but the tapes, the
//! tables kept here and the sweeps, which outlive them.

use std::mem::ManuallyDrop;

use cranelift_codegen::Context;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};

use crate::engine::{Configuration, Tape};
use crate::machine::{Machine, StateId};

/// Takes the first tape, the fuel, and the position of a state in the region. Gives the state that
/// it ends in, [`Code::STOPPED`] if that applies, and the fuel left at [`Code::FUEL_SHIFT`].
type Compiled = unsafe extern "C" fn(*mut Tape, u64, u64) -> u64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// The fuel is spent, no rule matches, or the rule is hooked.
    Stopped,
    /// There is no code for the state.
    Uncovered,
}

pub struct Code {
    module: ManuallyDrop<JITModule>,
    /// For each state that has code.
    entries: Vec<Option<Entry>>,
    pub regions: Vec<Region>,
    tables: Vec<Box<[u16]>>,
    tape_count: usize,
}

/// States that were compiled together.
pub struct Region {
    pub states: Vec<StateId>,
    /// How often another region has led straight to this one.
    pub crossings: u64,
}

#[derive(Clone, Copy)]
struct Entry {
    function: Compiled,
    region: u32,
    position: u32,
}

impl Code {
    pub const STOPPED: u64 = 1 << 32;
    pub const FUEL_SHIFT: u32 = 33;

    /// `None` on a processor that Cranelift or the generator does not know.
    pub fn new(machine: &Machine) -> Option<Code> {
        if !cfg!(any(target_arch = "x86_64", target_arch = "aarch64")) || size_of::<usize>() != 8 {
            return None;
        }
        let mut flags: settings::Builder = settings::builder();
        flags.set("enable_verifier", if cfg!(test) { "true" } else { "false" }).ok()?;
        flags.set("unwind_info", "false").ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        Some(Code {
            module: ManuallyDrop::new(JITModule::new(JITBuilder::with_isa(isa, default_libcall_names()))),
            entries: vec![None; machine.states.len()],
            tables: Vec::new(),
            tape_count: machine.tapes.len(),
            regions: Vec::new(),
        })
    }

    pub fn covers(&self, state: StateId) -> bool {
        self.entries[state.index()].is_some()
    }

    pub fn target(&self) -> TargetFrontendConfig {
        self.module.target_config()
    }

    /// Keeps a table for the code to read, and gives its address.
    pub fn keep(&mut self, table: Vec<u16>) -> usize {
        self.tables.push(table.into_boxed_slice());
        self.tables[self.tables.len() - 1].as_ptr().expose_provenance()
    }

    /// Compiles a function for a region of these states. `None` if the system refuses executable memory.
    pub(in crate::engine) fn add(&mut self, states: &[StateId], function: Function) -> Option<()> {
        let id: FuncId = self.module.declare_anonymous_function(&function.signature).ok()?;
        let defined = self.module.define_function(id, &mut Context::for_function(function));
        debug_assert!(!matches!(defined, Err(cranelift_module::ModuleError::Compilation(_))), "{defined:?}");
        defined.ok()?;
        self.module.finalize_definitions().ok()?;
        // SAFETY: the generator gave the function this signature.
        let function: Compiled = unsafe { std::mem::transmute(self.module.get_finalized_function(id)) };
        for (position, state) in states.iter().enumerate() {
            self.entries[state.index()] =
                Some(Entry { function, region: self.regions.len() as u32, position: position as u32 });
        }
        self.regions.push(Region { states: states.to_vec(), crossings: 0 });
        Some(())
    }

    /// Takes at most `fuel` steps, for as long as there is code for the state.
    #[inline(always)]
    pub fn run(&mut self, now: &mut Configuration, fuel: u64) -> Exit {
        assert!(self.tape_count == now.tapes.len());
        let mut fuel: u64 = fuel.min(now.room());
        let mut crossed: u64 = 0;
        while let Some(Entry { function, region, position }) = self.entries[now.state.index()] {
            // SAFETY: see the top of this file and of its parent.
            let result: u64 = unsafe { function(now.tapes.as_mut_ptr(), fuel, u64::from(position)) };
            now.state = StateId(result as u32);
            now.steps += fuel - (result >> Code::FUEL_SHIFT);
            fuel = result >> Code::FUEL_SHIFT;
            self.regions[region as usize].crossings += crossed;
            crossed = 1;
            if result & Code::STOPPED != 0 {
                return Exit::Stopped;
            }
        }
        Exit::Uncovered
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: the only pointers to the code are in `entries`, and the module is not used again.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
