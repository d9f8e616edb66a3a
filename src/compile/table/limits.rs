//! The limits on a table: those that were asked for, as far as there is memory for them.

use crate::compile::CompileOptions;

/// Over twice what the stages together hold for one state, and for one rule, as a table may reach both limits.
const STATE_BYTES: usize = 2000;
const RULE_BYTES: usize = 1100;

#[derive(Clone, Copy)]
pub struct Limit {
    pub most: usize,
    /// Whether it is lower than what was asked for.
    pub is_of_memory: bool,
}

impl Limit {
    pub fn of_states(options: &CompileOptions) -> Limit {
        Limit::new(
            options.max_states.min(u32::MAX as usize),
            CompileOptions::default().max_states,
            STATE_BYTES,
        )
    }

    pub fn of_rules(options: &CompileOptions) -> Limit {
        Limit::new(options.max_rules, CompileOptions::default().max_rules, RULE_BYTES)
    }

    /// An allocation that fails half way through would end the process, so a limit that has been raised
    /// is tried on the system first. The memory is only reserved, and never touched.
    fn new(asked: usize, default: usize, bytes: usize) -> Limit {
        let fits = |count: usize| {
            let mut trial: Vec<u8> = Vec::new();
            let is_granted = trial.try_reserve_exact(count.saturating_mul(bytes)).is_ok();
            std::hint::black_box(trial);
            is_granted
        };
        let mut most = asked;
        while most > default && !fits(most) {
            most = (most - most / 8).max(default);
        }
        Limit { most, is_of_memory: most < asked }
    }

    /// What to tell a user who has reached it.
    pub fn hint(self, flag: &str) -> String {
        match self.is_of_memory {
            true => format!("that is less than `{flag}` allows, as the system has no memory for more"),
            false => format!("`{flag}` raises the limit"),
        }
    }
}
