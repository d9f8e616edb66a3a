//! The engines on compiled programs, whose calls nest and recur.

use super::engines::{Shares, compare};
use super::{EVERYTHING, plain, tuned};
use crate::engine::Tuning;
use crate::run::{Limit, RunOptions, Session, Status};
use crate::{Arguments, CompileOptions, Machine, Program, compile};

fn bundled(name: &str) -> Machine {
    compile(&Program::bundled(name).unwrap(), &CompileOptions::default()).unwrap()
}

fn matrix(side: u32, bits: u32) -> Arguments {
    Arguments::new().set("n1", side).set("n2", side).set("b", bits).set("a", "random")
}

/// Most stops are inside a call that is remembered, and must then be made step by step.
#[test]
fn runs_agree_wherever_they_stop() {
    let machine = bundled("transpose_lgstar");
    let binding = matrix(4, 1).bind(&machine).unwrap();
    let small = Tuning { recall: 1 << 17, ..EVERYTHING };
    for (seed, tuning, oracles) in
        [(0, Tuning::default(), &["M", "M_small"][..]), (1, small, &["M_small"]), (2, EVERYTHING, &[])]
    {
        let start = |options| {
            let oracles = oracles.iter().map(|name| name.to_string()).collect();
            let options = RunOptions { oracles, max_steps: Some(4_000_003), ..options };
            Session::new(&machine, binding.inputs(), &options).unwrap()
        };
        let mut shares = Shares::default();
        compare(start(plain()), start(tuned(tuning)), &[50, 5_000, 100_000], seed, &mut shares);
        assert!(shares.replayed > shares.steps / 20, "{shares:?}");
    }
}

#[test]
fn call_stacks_and_profiles_agree_wherever_they_stop() {
    let machine = bundled("transpose_via_mul");
    let binding = matrix(3, 4).bind(&machine).unwrap();
    let watches: [fn(Session) -> Session; 2] =
        [|session| session.with_call_stack(), |session| session.with_profile()];
    for watch in watches {
        let start = |options| {
            let options =
                RunOptions { oracles: vec!["M_small".to_owned()], max_steps: Some(1_500_000), ..options };
            watch(Session::new(&machine, binding.inputs(), &options).unwrap())
        };
        let mut shares = Shares::default();
        compare(start(plain()), start(tuned(EVERYTHING)), &[50, 20_000], 0, &mut shares);
        assert!(!cfg!(target_arch = "x86_64") || shares.by.generated > shares.steps / 2, "{shares:?}");
    }
}

/// Each call leaves a word further along the tape, so replaying it takes new cells.
#[test]
fn a_remembered_call_does_not_pass_the_memory_limit() {
    let source = "machine grow { output x: nat; loop { mark(x); } }
        proc mark(moving x) { var left: 0..=50 = 50; while left > 0 { step x <- 1, right(x); left = left - 1; } }";
    let machine = compile(&Program::from_source(source).unwrap(), &CompileOptions::default()).unwrap();
    for max_memory in [5000, 5001, 5025, 5049] {
        let start = |options| {
            Session::new(&machine, &Default::default(), &RunOptions { max_memory, ..options }).unwrap()
        };
        let mut shares = Shares::default();
        compare(start(plain()), start(tuned(EVERYTHING)), &[1 << 40], 0, &mut shares);
        assert!(shares.replayed > shares.steps / 2, "{shares:?}");
        let outcome = start(tuned(EVERYTHING)).finish().unwrap();
        assert_eq!((outcome.status, outcome.cells), (Status::Limit(Limit::Memory), max_memory + 1));
    }
}
