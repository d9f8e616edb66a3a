//! Every way that a run can end.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{all_engines, inputs};
use crate::engine::random::{table, word};
use crate::machine::{Event, Gap, SiteId, Symbol, TapeId, Verdict};
use crate::run::{Limit, OnProgress, RunOptions, Session, Status, Stop, run};

const INCREMENT: &str = "1 0 R 0; * 1 * 1";

#[test]
fn halting_on_the_last_step_allowed_is_halting() {
    for options in all_engines() {
        let at = |steps| {
            run(
                &table(INCREMENT),
                &inputs(&["111"]),
                &RunOptions { max_steps: Some(steps), ..options.clone() },
            )
            .unwrap()
        };
        assert_eq!((at(4).status, at(4).steps, at(4).cells), (Status::Halted, 4, 4));
        assert_eq!((at(3).status, at(3).steps), (Status::Limit(Limit::Steps), 3));
        assert_eq!((at(0).status, at(0).steps), (Status::Limit(Limit::Steps), 0));
    }
}

#[test]
fn a_rejecting_state_rejects() {
    let mut machine = table(INCREMENT);
    machine.states[1].halt = Some(Verdict::Reject);
    assert_eq!(run(&machine, &inputs(&["1"]), &RunOptions::default()).unwrap().status, Status::Rejected);
}

#[test]
fn a_stuck_machine_tells_what_it_read_and_the_first_gap_that_matches() {
    let mut machine = table("1 0 R 0");
    let gap =
        |read, site| Gap { read: vec![read], site: SiteId(site), reason: String::new(), probes: Vec::new() };
    machine.states[0].gaps = vec![gap(Some(Symbol::BLANK), 1), gap(Some(Symbol(1)), 2), gap(None, 3)];
    for options in all_engines() {
        let outcome = run(&machine, &inputs(&["110"]), &options).unwrap();
        assert_eq!((outcome.status, outcome.steps, outcome.site), (Status::Stuck, 2, Some(SiteId(2))));
        assert_eq!(outcome.stuck.unwrap().read, [(TapeId(0), Symbol(1))]);
    }
}

#[test]
fn the_memory_limit_stops_after_the_step_that_passes_it() {
    for options in all_engines() {
        let options = RunOptions { max_memory: 100_000, ..options };
        let outcome = run(&table("*** 11* LR* 0"), &inputs(&[]), &options).unwrap();
        assert_eq!(
            (outcome.status, outcome.steps, outcome.cells),
            (Status::Limit(Limit::Memory), 49_999, 100_001)
        );
        assert_eq!(outcome.tapes[0].used(), -49_999..=0);
    }
}

#[test]
fn calls_that_never_return_meet_a_limit() {
    let mut machine = table("* * * 0");
    machine.states[0].rules[0].event = Some(Event::Call { from: SiteId(0), black_box: None });
    let options = RunOptions { max_steps: Some(1 << 60), ..RunOptions::default() };
    let session = Session::new(&machine, &inputs(&[]), &options).unwrap();
    let outcome = session.with_call_stack().finish().unwrap();
    assert_eq!(
        (outcome.status, outcome.steps),
        (Status::Limit(Limit::CallDepth), Limit::MAX_CALL_DEPTH as u64)
    );
}

#[test]
fn the_progress_callback_can_end_an_endless_run() {
    let progress: OnProgress = Arc::new(|progress| {
        assert!(progress.steps > 0 && progress.procedure == "q0");
        ControlFlow::Break(())
    });
    let options = RunOptions { progress: Some(progress), max_steps: Some(1 << 60), ..RunOptions::default() };
    assert_eq!(run(&table("* * * 0"), &inputs(&[]), &options).unwrap().status, Status::Interrupted);
}

#[test]
fn a_run_that_repeats_a_configuration_ends_unless_it_has_a_limit() {
    // To the end of the word and back, which is 2n + 2 steps. The second inverts it on the way.
    let pace = "_ * L 1; * * R 0 \n _ * R 0; * * L 1";
    let invert = "_ * L 1; 0 1 R 0; 1 0 R 0 \n _ * R 0; * * L 1";
    for (text, length, period) in [("* * * 0", 1, 1), (pace, 10, 22), (invert, 10, 44), (pace, 200, 402)] {
        let (machine, inputs) = (table(text), inputs(&[&"1".repeat(length)]));
        let outcomes = all_engines().map(|options| run(&machine, &inputs, &options).unwrap());
        assert_eq!(outcomes[0].status, Status::Limit(Limit::Repeats { period }));
        assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
    }
    let options = RunOptions { max_steps: Some(1 << 20), ..RunOptions::default() };
    assert_eq!(run(&table(pace), &inputs(&["1"]), &options).unwrap().status, Status::Limit(Limit::Steps));
}

#[test]
fn a_counter_comes_back_to_its_state_and_head_but_does_not_repeat() {
    let counter = table("1 0 R 0; 0 1 L 1; _ * * 2 \n _ * R 0; * * L 1");
    let outcome = run(&counter, &inputs(&[&"0".repeat(18)]), &RunOptions::default()).unwrap();
    assert!(outcome.status == Status::Halted && outcome.steps > 1 << 19);
}

#[test]
fn inputs_for_another_machine_are_refused() {
    let error = run(&table(INCREMENT), &inputs(&["1", "1"]), &RunOptions::default()).unwrap_err();
    assert!(error.to_string().contains("another machine"));
}

#[test]
fn a_session_stops_once_before_a_hook_and_sees_when_a_tape_is_blank() {
    let machine = table("1 _ R 0; _ * L 1 \n * 1 L 2");
    for options in all_engines() {
        let mut session = Session::new(&machine, &inputs(&["111"]), &options).unwrap();
        session.set_hooks(|rule| rule.next.0 == 1);
        assert_eq!(session.advance(2).unwrap(), Stop::Reached);
        assert_eq!(Vec::from_iter((-1..=3).map(|cell| session.tapes()[0].symbol(cell))), word("___1_"));
        assert!(!session.is_blank(TapeId(0)));
        assert_eq!(session.advance(9).unwrap(), Stop::Hook(&machine.states[0].rules[1]));
        assert!(session.is_blank(TapeId(0)) && session.steps() == 3);
        assert_eq!(session.advance(9).unwrap(), Stop::End(Status::Halted));
        assert!(!session.is_blank(TapeId(0)));
        assert_eq!((session.steps(), session.tapes()[0].used()), (5, 0..=3));
    }
}
