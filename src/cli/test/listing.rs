//! The line that each test gets, and below it how near each bound came to being broken.

use anstyle::{AnsiColor, Style};

use crate::cli::console;
use crate::compile::Test;
use crate::inspect::{Owner, Pairs, Report, Search, Use};
use crate::measure::layout::{counted, grouped, plain};
use crate::source::cut;

/// A longer value loses its end.
const LONGEST_VALUE: usize = 40;
const INDENT: &str = "         ";

/// `oracles` are those of the command line. With `all_bounds` the library's are listed too.
pub fn lines(test: &Test, report: &Report, oracles: &[String], all_bounds: bool) -> String {
    let search = report.search.as_ref().filter(|search| search.refutation.is_none());
    let (colour, verdict) = match search {
        _ if !report.failures.is_empty() => (AnsiColor::Red, "FAILED"),
        Some(search) if search.is_interrupted => (AnsiColor::Yellow, "so far"),
        _ => (AnsiColor::Green, "ok    "),
    };
    let mut facts: Vec<String> = match search {
        Some(search) => tried(search),
        None if report.search.is_some() => Vec::new(),
        None => Vec::from_iter(report.steps.map(|steps| counted(steps, "step"))),
    };
    let oracles: Vec<&str> = test.oracles.iter().chain(oracles).map(String::as_str).collect();
    if !facts.is_empty() && !oracles.is_empty() {
        facts.push(format!("oracle for {}", oracles.join(" and ")));
    }
    let facts = if facts.is_empty() { String::new() } else { format!(" ({})", plain(&facts.join(", "))) };
    let verdict = console::styled(Style::new().fg_color(Some(colour.into())), verdict);
    let mut text = format!("  {verdict} {}{}\n", plain(&test.name), console::dim(&facts));

    if let Some(search) = search {
        text.extend(left_out(search).map(|line| format!("{INDENT}{}\n", console::dim(&line))));
        let is_listed = |used: &Use| all_bounds || !matches!(used.bound.owner, Owner::Library(_));
        text.extend(
            search.closest.iter().filter(|(used, _)| is_listed(used)).map(|(used, input)| bound(used, input)),
        );
    }
    text
}

fn tried(search: &Search) -> Vec<String> {
    let steps = search.steps.map(|(fewest, most)| match fewest == most {
        true => counted(most, "step"),
        false => format!("{} to {} steps", grouped(fewest), grouped(most)),
    });
    std::iter::once(counted(search.tried, "input")).chain(steps).collect()
}

fn left_out(search: &Search) -> impl Iterator<Item = String> {
    let refused = format!("not run, as `require` refuses them: {}", counted(search.refused, "more input"));
    let unassumed =
        format!("not held to the counts, as `assume` is false: {}", counted(search.unassumed, "input"));
    [(search.refused, refused), (search.unassumed, unassumed)]
        .into_iter()
        .filter_map(|(count, line)| (count > 0).then_some(line))
}

fn bound(used: &Use, input: &Pairs) -> String {
    let text = used.bound.text.split_whitespace().collect::<Vec<&str>>().join(" ");
    let name = match &used.bound.owner {
        Owner::Test(_) => text,
        Owner::Machine => format!("the machine's cost {text}"),
        Owner::Procedure(name) | Owner::Library(name) => format!("{name}: cost {text}"),
    };
    // Rounded down, so that 100% means that the bound is met.
    let percent = (100.0 * used.share).floor();
    let place = format!("{}, at {}", used.amounts, spelled(input, LONGEST_VALUE));
    format!("{INDENT}{percent:3}% of {}\n{INDENT}     {}\n", plain(&name), console::dim(&plain(&place)))
}

/// Such as `n = 3, x = 5`.
pub fn spelled(input: &Pairs, longest: usize) -> String {
    let pairs = input.iter().map(|(name, value)| format!("{name} = {}", cut(value, longest)));
    pairs.collect::<Vec<String>>().join(", ")
}
