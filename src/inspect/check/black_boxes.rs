//! Holds each call of a black box to what its interface says that it computes.
//!
//! The caller owes natural numbers and a blank tape. The callee owes the exact result, and the
//! operands as they were. Each message says which of the two is at fault.

use num_bigint::{BigInt, BigUint};

use super::{Run, failed, located};
use crate::error::Diagnostic;
use crate::inspect::backtrace::{self, Backtrace};
use crate::inspect::failure::Failure;
use crate::inspect::show;
use crate::machine::{BlackBox, BoxCall, Computes, Event, Machine, Rule, SiteId};
use crate::run::{Session, Tape};

const NOT_REWOUND: &str = "the head is not on the first cell of the word";

pub struct BlackBoxes<'a> {
    run: Run<'a>,
    /// The calls that have not returned, innermost last.
    open: Vec<Open<'a>>,
}

struct Open<'a> {
    call: &'a BoxCall,
    /// Empty if the black box promises nothing.
    operands: Vec<Operand>,
}

struct Operand {
    /// An index into [`BlackBox::parameters`].
    parameter: usize,
    value: BigInt,
    /// All that was on its tape, as [`Tape::content`] gives it.
    content: (i64, Vec<u8>),
}

impl<'a> BlackBoxes<'a> {
    pub fn new(run: Run<'a>) -> BlackBoxes<'a> {
        BlackBoxes { run, open: Vec::new() }
    }

    pub fn matter(rule: &Rule) -> bool {
        matches!(rule.event, Some(Event::Call { black_box: Some(_), .. } | Event::Return { black_box: true }))
    }

    /// Before the first step of a call.
    pub fn call(
        &mut self,
        call: &'a BoxCall,
        from: SiteId,
        session: &mut Session,
    ) -> Result<(), Box<Failure>> {
        let machine: &Machine = self.run.machine;
        let black_box: &BlackBox = self.black_box(call);
        let mut operands: Vec<Operand> = Vec::new();
        for (parameter, &id) in call.tapes.iter().enumerate() {
            let Some(computes) = &black_box.computes else { break };
            let fault: &str = if parameter == computes.result {
                if session.is_blank(id) {
                    continue;
                }
                "the tape for its result must be blank"
            } else {
                let (tape, (first, cells)): (&Tape, (i64, &[u8])) =
                    (session.tape(id), session.tape(id).content());
                match number(machine, tape) {
                    Ok(value) => {
                        operands.push(Operand {
                            parameter,
                            value: value.into(),
                            content: (first, cells.to_vec()),
                        });
                        continue;
                    }
                    Err(fault) => fault,
                }
            };
            let backtrace: Backtrace = Backtrace::at(session, from);
            let (name, own): (&str, &str) =
                (&black_box.parameters[parameter], backtrace.tape_name(machine, id));
            let title: String =
                format!("`{}` is called wrongly: its `{name}` is given `{own}`, but {fault}", black_box.name);
            let text: String = format!("`{own}` is {}", show::operand(machine, session.tape(id)));
            let hint: &str =
                "a black box that `computes` is owed natural numbers, and a blank tape for its result";
            let mut message: Diagnostic = located(machine, title, &backtrace, &text).hint(hint);
            if fault == NOT_REWOUND {
                message = self.run.with_last_move(message, id, session.steps());
            }
            return Err(failed(message, &backtrace, session).into());
        }
        if !self.run.is_oracle(call.row) {
            self.open.push(Open { call, operands });
        }
        Ok(())
    }

    /// Before the last step of a call, which touches only the control tape.
    pub fn finish(&mut self, session: &Session) -> Result<(), Box<Failure>> {
        let Some(open) = self.open.pop() else { return Ok(()) };
        let black_box: &BlackBox = self.black_box(open.call);
        let Some(computes) = &black_box.computes else { return Ok(()) };
        let Err(fault) = self.judge(&open, computes, session) else { return Ok(()) };

        let (machine, backtrace): (&Machine, Backtrace) = (self.run.machine, Backtrace::now(session));
        let title: String =
            format!("`{}`, plugged in as `{}`, is wrong: {fault}", black_box.choice, black_box.name);
        let mut message: Diagnostic = Diagnostic::error(title);
        if let Some(&site) = backtrace.sites.first() {
            let header: SiteId = machine.places.frame(machine.places.site(site).frame).header;
            message = backtrace::label(
                message,
                &machine.places,
                header,
                &format!("called with {}", self.operands(&open)),
            );
        }
        let promise: String =
            format!("`{} = {}`", black_box.parameters[computes.result], computes.formula.text());
        let hint: String =
            format!("it must compute {promise} with no high zeros, and leave its operands as they were");
        Err(failed(message.hint(hint), &backtrace, session).into())
    }

    fn judge(&self, open: &Open, computes: &Computes, session: &Session) -> Result<(), String> {
        let names: &[String] = &self.black_box(open.call).parameters;
        for Operand { parameter, content: (first, cells), .. } in &open.operands {
            if session.tape(open.call.tapes[*parameter]).content() != (*first, cells.as_slice()) {
                return Err(format!("it changes its operand `{}`", names[*parameter]));
            }
        }
        let (name, tape): (&str, &Tape) =
            (&names[computes.result], session.tape(open.call.tapes[computes.result]));
        let found: BigInt = number(self.run.machine, tape)
            .map_err(|fault| format!("it returns `{name}`, but {fault}"))?
            .into();
        if tape.content() != (tape.head(), tape.word()) {
            return Err(format!("it leaves more than its result on `{name}`"));
        }
        let value = |name: &str| {
            open.operands
                .iter()
                .find(|operand| names[operand.parameter] == name)
                .map(|operand| &operand.value)
        };
        // A product is no longer than its factors together, so it needs no limit on its size.
        let product: Option<BigInt> =
            computes.formula.as_product().and_then(|(x, y)| Some(value(x)? * value(y)?));
        let formula: &str = computes.formula.text();
        match product.map_or_else(|| computes.formula.exact(|name| value(name).cloned()), Ok) {
            Ok(wanted) if wanted == found => Ok(()),
            Ok(wanted) if wanted.bits().max(found.bits()) > 256 => {
                let bit: u64 = (wanted ^ found).trailing_zeros().unwrap_or(0);
                Err(format!("`{name}` first differs from `{formula}` at bit {bit}"))
            }
            Ok(wanted) => Err(format!("it gives {name} = {found}, but {formula} = {wanted}")),
            Err(error) => Err(format!("`{formula}` has no value to compare with, as {error}")),
        }
    }

    /// Says which call of a black box a failure happened in, if any.
    pub fn add_context(&self, mut failure: Failure) -> Failure {
        if let Some(open) = self.open.last() {
            let black_box: &BlackBox = self.black_box(open.call);
            let with: String = if open.operands.is_empty() {
                String::new()
            } else {
                format!(", with {}", self.operands(open))
            };
            let hint: String =
                format!("this is inside `{}`, plugged in as `{}`{with}", black_box.choice, black_box.name);
            failure.message.hints.push(hint);
        }
        failure
    }

    fn black_box(&self, call: &BoxCall) -> &'a BlackBox {
        &self.run.machine.signature.black_boxes[call.row]
    }

    /// Such as `x = 3, y = 5`.
    fn operands(&self, open: &Open) -> String {
        let names: &[String] = &self.black_box(open.call).parameters;
        let pair =
            |operand: &Operand| format!("{} = {}", names[operand.parameter], show::brief(&operand.value));
        open.operands.iter().map(pair).collect::<Vec<String>>().join(", ")
    }
}

/// The natural number under a head, or what keeps it from being one.
fn number(machine: &Machine, tape: &Tape) -> Result<BigUint, &'static str> {
    let word: &[u8] = tape.word();
    if !tape.is_rewound() {
        return Err(NOT_REWOUND);
    }
    let is_bit = |&cell: &u8| matches!(machine.alphabet[usize::from(cell)].as_str(), "0" | "1");
    show::natural(machine, word).ok_or_else(|| match word {
        [] => "there is no number under the head (zero is `0`)",
        _ if word.iter().all(is_bit) => "the number has a high zero",
        _ => "the word has symbols other than bits",
    })
}
