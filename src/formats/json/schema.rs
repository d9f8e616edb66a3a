//! The keys of the machine file. This layout is permanent: add optional keys, and change none.

use serde::{Deserialize, Serialize};

pub const FORMAT: &str = "tmc-machine";
pub const VERSION: u64 = 1;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The keys that say how to read the others.
#[derive(Deserialize)]
#[serde(expecting = "an object with the keys `format` and `version`")]
pub struct Header {
    pub format: String,
    pub version: u64,
}

#[derive(Deserialize)]
pub struct Document {
    pub name: Option<String>,
    #[serde(default)]
    pub summary: String,
    pub alphabet: Vec<String>,
    pub tapes: Vec<String>,
    #[serde(default)]
    pub inputs: Vec<Port>,
    #[serde(default)]
    pub outputs: Vec<Port>,
    #[serde(default)]
    pub numbers: Vec<Named<i64>>,
    #[serde(default)]
    pub black_boxes: Vec<BlackBox>,
    #[serde(default)]
    pub requires: Vec<Condition>,
    #[serde(default)]
    pub assumes: Vec<Condition>,
    #[serde(default)]
    pub example: Vec<Named<String>>,
    #[serde(default)]
    pub conventions: Conventions,
    pub contract: Option<Contract>,
    #[serde(default)]
    pub references: Vec<Document>,
    pub start: usize,
    pub states: Vec<State>,
    #[serde(default)]
    pub files: Vec<File>,
    #[serde(default)]
    pub frames: Vec<Frame>,
    #[serde(default)]
    pub sites: Vec<Site>,
}

#[derive(Serialize, Deserialize)]
#[serde(expecting = "an object with the keys `name` and `value`")]
pub struct Named<T> {
    pub name: String,
    pub value: T,
}

#[derive(Serialize, Deserialize, Default)]
#[serde(expecting = "an object with the keys `name` and `tape`")]
pub struct Port {
    pub name: String,
    pub tape: usize,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub kind: Option<Type>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default: Option<String>,
    /// With `parts`, the word is several values with this symbol between them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub separator: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Port>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", expecting = "an object with the key `kind`")]
pub enum Type {
    Nat,
    Int,
    Bits {
        width: String,
    },
    Complex {
        precision: String,
    },
    Array {
        shape: Vec<String>,
        entry: Box<Type>,
    },
    List {
        entry: Box<Type>,
    },
    Word {
        #[serde(skip_serializing_if = "Option::is_none")]
        symbols: Option<Vec<String>>,
    },
}

#[derive(Serialize, Deserialize)]
pub struct BlackBox {
    pub name: String,
    pub choice: String,
    pub parameters: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub computes: Option<Computes>,
    /// Only if there is more to say than `computes` can.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contract: Option<Contract>,
}

#[derive(Serialize, Deserialize)]
pub struct Contract {
    #[serde(default, skip_serializing_if = "is_default")]
    pub bundled: bool,
    /// One for each parameter of a black box. Those of a machine are its inputs and outputs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub tapes: Vec<TapeContract>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub numbers: Vec<Named<i64>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requires: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub computes: Vec<Claim>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub costs: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub struct TapeContract {
    pub before: TapeState,
    pub after: TapeState,
    #[serde(default, skip_serializing_if = "is_default")]
    pub moving: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TapeState {
    Any,
    Blank,
    Start,
    Inside,
    End,
    Holds(TapeType),
    Like(usize),
}

/// As [`Type`], but a size may be left out, and there are rulers.
#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", expecting = "an object with the key `kind`")]
pub enum TapeType {
    Nat,
    Int,
    Ruler,
    Bits { width: Option<String> },
    Complex { precision: Option<String> },
    Array { shape: Vec<String>, entry: Box<TapeType> },
    List { entry: Box<TapeType> },
    Word { symbols: Option<Vec<char>> },
}

/// Without a `result`, the formula is a condition.
#[derive(Serialize, Deserialize)]
pub struct Claim {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub indices: Vec<String>,
    pub formula: String,
}

#[derive(Serialize, Deserialize)]
pub struct Computes {
    pub result: usize,
    pub formula: String,
}

#[derive(Serialize, Deserialize)]
pub struct Condition {
    pub formula: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
}

#[derive(Serialize, Deserialize, Default, PartialEq)]
pub struct Conventions {
    #[serde(default, skip_serializing_if = "is_default")]
    pub open_alphabet: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blank_alias: Option<char>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub head_marker: Option<char>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accepting: Option<Vec<usize>>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub no_verdicts: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoded_alphabet: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(expecting = "a state: an object with `name`, and either `rules` or `halt`")]
pub struct State {
    pub name: String,
    pub halt: Option<Verdict>,
    #[serde(default)]
    pub reads: Vec<usize>,
    pub rules: Option<Box<[Rule]>>,
    #[serde(default)]
    pub gaps: Vec<Gap>,
}

#[derive(Serialize, Deserialize, Clone, Copy)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Accept,
    Reject,
}

/// There may be millions, so its lists are boxed and keep no spare room.
#[derive(Serialize, Deserialize)]
#[serde(expecting = "a rule: an object with `read`, `write`, `move` and `next`")]
pub struct Rule {
    pub read: Box<[Option<String>]>,
    pub write: Box<[(usize, String)]>,
    #[serde(rename = "move")]
    pub moves: Box<[(usize, Move)]>,
    pub next: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub site: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event: Option<Box<Event>>,
}

#[derive(Serialize, Deserialize, Clone, Copy)]
pub enum Move {
    L,
    R,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase", expecting = "an object with the key `kind`")]
pub enum Event {
    Call {
        from: usize,
        #[serde(skip_serializing_if = "Option::is_none")]
        black_box: Option<BoxCall>,
    },
    Return {
        #[serde(default, skip_serializing_if = "is_default")]
        black_box: bool,
    },
}

#[derive(Serialize, Deserialize)]
pub struct BoxCall {
    pub row: usize,
    pub tapes: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resume: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Gap {
    pub read: Box<[Option<String>]>,
    pub site: usize,
    pub reason: String,
}

#[derive(Serialize, Deserialize)]
pub struct File {
    pub name: String,
}

#[derive(Serialize, Deserialize)]
pub struct Frame {
    pub procedure: String,
    pub header: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inlined_at: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<NamedTape>,
}

#[derive(Serialize, Deserialize)]
pub struct NamedTape {
    pub name: String,
    pub tape: usize,
    #[serde(default, skip_serializing_if = "is_default")]
    pub moving: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Site {
    pub frame: usize,
    pub file: usize,
    pub line: u32,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scratch: Vec<NamedTape>,
}
