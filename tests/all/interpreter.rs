//! A second interpreter, which shares no code with tmc and knows only the keys of a machine file's
//! table. It is the evidence that a step count is that of the table in the file.

use std::collections::HashMap;

use serde_json::Value;

pub struct End {
    /// `accept`, `reject` or `stuck`.
    pub verdict: String,
    pub steps: u64,
    pub outputs: HashMap<String, String>,
}

struct Rule {
    read: Vec<(usize, usize)>,
    write: Vec<(usize, usize)>,
    moves: Vec<(usize, bool)>,
    next: usize,
}

/// The cells left of the head, and those from the head on. The nearest is last in each.
#[derive(Clone, Default)]
struct Tape(Vec<usize>, Vec<usize>);

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn index(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// Each input is a word of one-character symbols.
pub fn interpret(file: &str, inputs: &[(&str, &str)]) -> End {
    let machine: Value = serde_json::from_str(file).unwrap();
    let alphabet = list(&machine["alphabet"]);
    let symbol = |name: &Value| alphabet.iter().position(|known| known == name).unwrap();
    let rule = |state: &Value, rule: &Value| Rule {
        read: std::iter::zip(list(&state["reads"]), list(&rule["read"]))
            .filter(|(_, name)| !name.is_null())
            .map(|(tape, name)| (index(tape), symbol(name)))
            .collect(),
        write: list(&rule["write"]).iter().map(|pair| (index(&pair[0]), symbol(&pair[1]))).collect(),
        moves: list(&rule["move"]).iter().map(|pair| (index(&pair[0]), pair[1] == "R")).collect(),
        next: index(&rule["next"]),
    };
    let rules = |state: &Value| list(&state["rules"]).iter().map(|each| rule(state, each)).collect();
    let table: Vec<Vec<Rule>> = list(&machine["states"]).iter().map(rules).collect();

    let mut tapes = vec![Tape::default(); list(&machine["tapes"]).len()];
    for input in list(&machine["inputs"]) {
        let (_, word) = inputs.iter().find(|(name, _)| input["name"] == *name).unwrap();
        tapes[index(&input["tape"])].1 = word.chars().rev().map(|c| symbol(&c.to_string().into())).collect();
    }
    let (mut state, mut steps) = (index(&machine["start"]), 0);
    let under = |tape: &Tape| tape.1.last().copied().unwrap_or(0);
    while let Some(rule) =
        table[state].iter().find(|rule| rule.read.iter().all(|&(t, s)| under(&tapes[t]) == s))
    {
        for &(tape, symbol) in &rule.write {
            tapes[tape].1.pop();
            tapes[tape].1.push(symbol);
        }
        for &(tape, rightwards) in &rule.moves {
            let Tape(left, right) = &mut tapes[tape];
            let (from, to) = if rightwards { (right, left) } else { (left, right) };
            to.push(from.pop().unwrap_or(0));
        }
        (state, steps) = (rule.next, steps + 1);
    }

    let output = |port: &Value| {
        let word = tapes[index(&port["tape"])].1.iter().rev().take_while(|&&cell| cell != 0);
        (
            port["name"].as_str().unwrap().to_owned(),
            word.map(|&cell| alphabet[cell].as_str().unwrap()).collect(),
        )
    };
    let verdict = machine["states"][state]["halt"].as_str().unwrap_or("stuck").to_owned();
    End { verdict, steps, outputs: list(&machine["outputs"]).iter().map(output).collect() }
}
