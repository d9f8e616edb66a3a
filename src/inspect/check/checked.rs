//! The loop of a checked run.

use super::black_boxes::BlackBoxes;
use super::endless::Watch;
use super::findings::Findings;
use super::guards::Checks;
use super::messages::stuck;
use super::probes::Probes;
use super::run::Run;
use super::script::Script;
use super::whole;
use crate::error::Result;
use crate::inspect::backtrace::Backtrace;
use crate::inspect::failure::Failure;
use crate::machine::{Event, Probe};
use crate::run::{Outcome, Session, Status, Stop, Stuck};

pub enum Checked {
    /// It accepted or rejected, by a step at this place.
    Halted(Outcome, Backtrace, Findings),
    Failed(Failure),
}

impl Run<'_> {
    /// Runs to the end or to the first check that fails.
    pub fn checked(&self) -> Result<Checked> {
        let mut session: Session = self.session()?;
        let mut checks = Checks {
            script: Script::new(self.machine),
            probes: Probes::new(*self),
            black_boxes: BlackBoxes::new(*self),
        };
        let mut watch: Watch = Watch::new(self.options.max_steps);
        let mut findings: Findings = Findings::default();
        let mut last: Backtrace = Backtrace::default();
        session.set_guarded_hooks(|rule| checks.script.matters(rule));

        let failure: Failure = loop {
            let stop: Stop = session.advance_guarded(watch.next_sample(), Some(&mut checks))?;
            let Checks { script, probes, black_boxes } = &mut checks;
            let checked: Result<(), Box<Failure>> = match stop {
                Stop::Reached => {
                    if let Some(failure) = watch.look_ahead(*self, session.steps()) {
                        return Ok(Checked::Failed(findings.add_context(failure)));
                    }
                    watch.sample(&session);
                    continue;
                }
                Stop::Hook(rule) => {
                    #[cfg(test)]
                    {
                        findings.stops += 1;
                    }
                    let mut scene = script.scene(session.hooked_rule(), rule);
                    if scene.skip(probes.board.take_passed()) {
                        continue;
                    }
                    let passed = probes.pass(script, &scene, &mut session, &mut findings);
                    if passed.is_ok() && !scene.is_eventful {
                        continue;
                    }
                    let passed = passed.and_then(|()| match &rule.event {
                        Some(Event::Call { from, black_box: Some(call) }) => {
                            let is_vouched = probes.is_vouched(black_boxes.is_oracle(call));
                            black_boxes.call(call, *from, is_vouched, &mut session, &mut findings)
                        }
                        Some(Event::Return { black_box: true }) => {
                            black_boxes.finish(&session, &mut findings)
                        }
                        _ => Ok(()),
                    });
                    passed.and_then(|()| {
                        let Some(verdict) = self.machine.state(rule.next).halt else { return Ok(()) };
                        last = Backtrace::now(&session);
                        black_boxes.halt(verdict, &last, &session)
                    })
                }
                Stop::End(Status::Halted | Status::Rejected) => {
                    findings.shares = probes.shares();
                    let outcome: Outcome = session.finish()?;
                    match whole::judge(*self, &outcome, &mut findings) {
                        Ok(()) => return Ok(Checked::Halted(outcome, last, findings)),
                        Err(failure) => break *failure,
                    }
                }
                Stop::End(Status::Stuck) => {
                    let seen: Stuck = session.stuck().expect("a stuck machine has no rule");
                    let passed: &[Probe] = seen.gap.as_ref().map_or(&[], |gap| &gap.probes);
                    let scene = script.write(passed);
                    probes
                        .pass(script, &scene, &mut session, &mut findings)
                        .and_then(|()| Err(stuck(&session, &seen).into()))
                }
                Stop::End(status) => break watch.explain(&session, status, self.options),
            };
            if let Err(failure) = checked {
                break *failure;
            }
        };
        Ok(Checked::Failed(findings.add_context(checks.black_boxes.add_context(failure))))
    }
}
