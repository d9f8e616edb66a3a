//! The failures of a test, and the commands that run it again and look closer.

use super::listing::spelled;
use crate::cli::console;
use crate::cli::flags::{CompileFlags, RunFlags};
use crate::cli::shell::quoted;
use crate::cli::watched;
use crate::compile::Test;
use crate::inspect::{Effort, Pairs, Report};
use crate::measure::layout::plain;

/// How many steps before a failure the suggested trace starts.
const LEAD_IN: u64 = 20;
/// A longer value is cut short where the input is shown.
const LONGEST_VALUE: usize = 200;
/// A longer input is not put in a command.
const LONGEST_INPUT: usize = 4000;

/// What the command that ran the tests was given.
pub struct Invocation<'a> {
    pub compile: &'a CompileFlags,
    pub run: &'a RunFlags,
    pub effort: Effort,
    pub values: &'a Pairs,
}

impl Invocation<'_> {
    pub fn explain(&self, program: &str, test: &Test, report: &Report) -> String {
        let mut text =
            format!("\n{}\n", console::bold(&plain(&format!("---- {program}: {} ----", test.name))));
        let refuted =
            report.search.as_ref().and_then(|search| Some((search.refutation.as_ref()?, search.is_shrunk)));
        if let Some((input, is_shrunk)) = refuted {
            let how = if is_shrunk { ", after shrinking," } else { "" };
            text += &format!("refuted{how} by {}\n\n", console::bold(&plain(&spelled(input, LONGEST_VALUE))));
        }
        text +=
            &report.failures.iter().map(|failure| failure.render(true)).collect::<Vec<String>>().join("\n");

        let program = if program.starts_with('-') { format!("./{program}") } else { program.to_owned() };
        let target = format!("{} --test {}", quoted(&program), quoted(&test.name));
        let input = refuted.map(|(input, _)| input);
        let is_short =
            |input: &&Pairs| input.iter().map(|(_, value)| value.len()).sum::<usize>() <= LONGEST_INPUT;
        let values = self.values(input.filter(is_short));
        let choices = self.choices();
        if let Some(input) = input {
            let effort = if is_short(&input) { String::new() } else { self.effort() };
            text += &format!(
                "\n  to run it again:\n    tmc test {target}{values}{choices}{}{effort}\n",
                self.limits(0)
            );
        }
        let views = views(report);
        if !views.is_empty() && input.as_ref().is_none_or(is_short) {
            text += "\n  to look closer:\n";
            let limits = self.limits(watched::DEFAULT_MAX_STEPS);
            text.extend(
                views.iter().map(|view| format!("    tmc trace {target}{values}{choices}{limits} {view}\n")),
            );
        }
        text
    }

    /// Those of the input, and those of the command line that it does not replace.
    fn values(&self, input: Option<&Pairs>) -> String {
        let input = input.map_or(&[][..], Vec::as_slice);
        let kept = self.values.iter().filter(|(name, _)| input.iter().all(|(other, _)| other != name));
        input
            .iter()
            .chain(kept)
            .map(|(name, value)| format!(" {}", quoted(&format!("{name}={value}"))))
            .collect()
    }

    fn choices(&self) -> String {
        let with = self.compile.with.iter().map(|(name, choice)| ("with", format!("{name}={choice}")));
        let oracles = self.run.oracle.iter().map(|name| ("oracle", name.clone()));
        with.chain(oracles).map(|(flag, value)| format!(" --{flag} {}", quoted(&value))).collect()
    }

    /// A step limit that is above this.
    fn limits(&self, above: u64) -> String {
        let limit = self.run.max_steps.filter(|&steps| steps > above);
        limit.map(|steps| format!(" --max-steps {steps}")).unwrap_or_default()
    }

    fn effort(&self) -> String {
        let cases = self.effort.cases.map(|cases| format!(" --cases {cases}")).unwrap_or_default();
        format!(" --seed {}{cases}", self.effort.seed)
    }
}

/// The flags of the traces that show most of what went wrong.
fn views(report: &Report) -> Vec<String> {
    let failure = &report.failures[0];
    let window = match (failure.step, report.steps) {
        (Some(step), _) => Some(format!("--start {} --count {LEAD_IN}", step.saturating_sub(LEAD_IN))),
        (None, Some(_)) if report.has_calls => Some("--calls --depth 1".to_owned()),
        (None, Some(steps)) => Some(format!("--count {}", steps.min(5 * LEAD_IN))),
        (None, None) => None,
    };
    failure.own_depth.map(|depth| format!("--calls --depth {depth}")).into_iter().chain(window).collect()
}
