//! A sweep as independent commands, for a scheduler to run.

use super::args::{Args, Scheduler};
use crate::cli::flags::is_standard_input;
use crate::cli::shell::quoted;
use crate::compile::CompileOptions;
use crate::error::{Error, Result};
use crate::run::RunOptions;

/// The highest index that Slurm's default `MaxArraySize` allows.
const SLURM_TASKS: usize = 1000;

/// Each command prints one line of results.
pub fn print(args: &Args, scheduler: Scheduler, points: usize) -> Result<String> {
    let words: Vec<String> = words(args);
    if words.iter().any(|word| {
        word.contains(char::is_control)
            || word == "-"
            || word.split_once('=').is_some_and(|(_, value)| is_standard_input(value))
    }) {
        return Err(Error::invalid(
            "a printed command cannot have a line break in it, or read standard input",
        ));
    }
    let command: String = words.iter().map(|word| quoted(word)).collect::<Vec<String>>().join(" ");
    Ok(match scheduler {
        Scheduler::Parallel => (1..=points).map(|point| format!("{command} --point {point}\n")).collect(),
        Scheduler::Slurm => slurm(&command, points),
    })
}

/// A job array. With more points than tasks, each task takes several in turn.
fn slurm(command: &str, points: usize) -> String {
    let tasks = points.min(SLURM_TASKS);
    let head = format!(
        "#!/bin/sh\n#SBATCH --array=1-{tasks}\n#SBATCH --output=sweep-%A-%a.jsonl\n#SBATCH --error=sweep-%A-%a.log\n"
    );
    if tasks == points {
        return format!("{head}exec {command} --point \"$SLURM_ARRAY_TASK_ID\"\n");
    }
    format!(
        "{head}status=0\npoint=$SLURM_ARRAY_TASK_ID\nwhile [ \"$point\" -le {points} ]; do\n    \
         {command} --point \"$point\" || status=$?\n    point=$((point + {tasks}))\ndone\nexit \"$status\"\n"
    )
}

/// This sweep's command, less what only concerns how results are written.
fn words(args: &Args) -> Vec<String> {
    let binary: String =
        std::env::args_os().next().map_or("tmc".into(), |name| name.to_string_lossy().into_owned());
    let mut words: Vec<String> = vec![binary, "sweep".to_owned()];
    let is_results = |item: &&String| !item.contains('=') && item.ends_with(".jsonl");
    words.extend(args.items.iter().filter(|item| !is_results(item)).map(|item| {
        match item.starts_with('-') && item != "-" {
            true => format!("./{item}"),
            false => item.clone(),
        }
    }));
    let mut flag =
        |name: &str, value: Option<String>| words.extend(value.map(|value| format!("--{name}={value}")));
    let unless = |value: u64, default: u64| (value != default).then(|| value.to_string());
    args.compile.with.iter().for_each(|(name, choice)| flag("with", Some(format!("{name}={choice}"))));
    args.run.oracle.iter().for_each(|name| flag("oracle", Some(name.clone())));
    args.run.cost.iter().for_each(|(name, cost)| flag("cost", Some(format!("{name}={cost}"))));
    flag("engine", Some(args.run.engine.clone()).filter(|engine| engine != "fast"));
    flag("max-steps", args.run.max_steps.map(|steps| steps.to_string()));
    flag("max-memory", unless(args.run.max_memory, RunOptions::default().max_memory));
    flag("max-states", unless(args.compile.max_states, CompileOptions::default().max_states as u64));
    flag("max-rules", unless(args.compile.max_rules, CompileOptions::default().max_rules as u64));
    flag("seed", unless(args.seed, 0));
    flag("label", args.label.clone());
    // A name may be there only for one of these to use.
    flag("x", args.x.clone());
    flag("y", Some(args.y.clone()).filter(|y| y != "steps"));
    flag("per", args.per.clone());
    words.extend(args.checked.then(|| "--checked".to_owned()));
    words.extend(["--format", "jsonl"].map(str::to_owned));
    words
}
