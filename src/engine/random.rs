//! Tables for tests: written out by hand, or random and full of sweeps.

use fastrand::Rng;

use crate::machine::*;

/// A machine over `_ 0 1 2 ...` with a last state that accepts. A line is a state, and `;` parts
/// its rules. A rule is what it reads, writes and moves on each tape (`*` for any or none), then
/// the next state: `1* *0 RR 2`.
pub fn table(text: &str) -> Machine {
    let symbol = |c: char| "_0123456789".find(c).map(Symbol::new);
    let tapes = text.split_whitespace().next().unwrap().len();
    let rule = |text: &str| {
        let [read, write, moves, next] = text.split_whitespace().collect::<Vec<_>>()[..] else {
            panic!("{text}")
        };
        let each = |text: &str| (0..).map(TapeId).zip(text.chars()).collect::<Vec<_>>();
        let direction = |c| [('L', Move::Left), ('R', Move::Right)].into_iter().find(|way| way.0 == c);
        Rule::new(
            read.chars().map(symbol).collect(),
            each(write).into_iter().filter_map(|(tape, c)| Some((tape, symbol(c)?))).collect(),
            each(moves).into_iter().filter_map(|(tape, c)| Some((tape, direction(c)?.1))).collect(),
            StateId(next.parse().unwrap()),
        )
    };
    let state = |line: &str| State {
        reads: (0..tapes).map(TapeId::new).collect(),
        rules: line.split(';').map(rule).collect(),
        ..State::default()
    };
    finish(text.trim().lines().map(state).collect(), tapes, 11)
}

pub fn word(text: &str) -> Vec<Symbol> {
    text.chars().map(|c| Symbol::new("_0123456789".find(c).unwrap())).collect()
}

fn finish(mut states: Vec<State>, tapes: usize, symbols: usize) -> Machine {
    states.push(State { halt: Some(Verdict::Accept), ..State::default() });
    states.iter_mut().enumerate().for_each(|(index, state)| state.name = format!("q{index}"));
    let frame = |index: u32| Frame::new(format!("p{index}"), SiteId(index), None, Vec::new());
    let site = |index: u32| Site::new(FrameId(index), 0, index + 1, Vec::new());
    let black_box = |name: &str| BlackBox {
        name: name.to_owned(),
        choice: String::new(),
        parameters: vec!["x".to_owned()],
        contract: Default::default(),
    };
    Machine {
        name: "test".to_owned(),
        alphabet: std::iter::once("_".to_owned()).chain((0..symbols - 1).map(|n| n.to_string())).collect(),
        tapes: (0..tapes).map(|tape| format!("t{tape}")).collect(),
        start: StateId(0),
        states,
        signature: Signature { black_boxes: vec![black_box("M"), black_box("S")], ..Signature::default() },
        references: Vec::new(),
        places: Places {
            files: vec![File { name: "test.tm".to_owned(), source: None }],
            frames: (0..4).map(frame).collect(),
            sites: (0..4).map(site).collect(),
        },
    }
}

/// A machine of a few loops that lead to one another, and a word for each of its tapes.
pub fn loops(seed: u64) -> (Machine, Vec<Vec<Symbol>>) {
    let mut rng = Rng::with_seed(seed);
    let symbols: &[u8] = match rng.u8(..8) {
        0 => &[0, 1],
        1..=4 => &[0, 1, 2],
        5 => &[0, 1, 2, 3, 4],
        6 => &[0, 2, 15, 16, 33],
        _ => &[0, 1, 128, 254, 255],
    };
    let sizes: Vec<usize> =
        (0..rng.usize(2..6)).map(|_| [1, 1, 1, 2, 2, 3, 4, 4, 5][rng.usize(..9)]).collect();
    let mut maker = Maker { tapes: rng.usize(1..6), states: sizes.iter().sum(), symbols, rng };
    let mut states = Vec::new();
    for size in sizes {
        states.extend(maker.one_loop(states.len(), size));
    }
    let words = (0..maker.tapes).map(|_| maker.word()).collect();
    (finish(states, maker.tapes, usize::from(symbols[symbols.len() - 1]) + 1), words)
}

/// One loop on four tapes that reads and writes just so many of them, and moves them as `moves` says.
/// Its states carry as a sum does, or also invert if it `flips`.
pub fn shaped(rng: &mut Rng, [states, reads, writes]: [usize; 3], moves: &str, flips: bool) -> Machine {
    let mut lines = vec![String::new(); states];
    for case in 0..1 << reads {
        let (keep, invert) = (rng.usize(..states), rng.usize(..states));
        let keep = if flips { keep } else { keep & !invert };
        for (state, line) in lines.iter_mut().enumerate() {
            let bits = |count: usize, bits: usize| format!("{:*<4}", &format!("{bits:04b}")[4 - count..]);
            let (read, write) = (bits(reads, case), bits(writes, rng.usize(..16)));
            *line += &format!("{read} {write} {moves} {};", (state & keep) ^ invert);
        }
    }
    table(&lines.iter().map(|line| format!("{line} **** **** **** {states}\n")).collect::<String>())
}

struct Maker {
    rng: Rng,
    tapes: usize,
    states: usize,
    symbols: &'static [u8],
}

impl Maker {
    fn one_loop(&mut self, first: usize, size: usize) -> Vec<State> {
        let moves = self.moves();
        let mut reads: Vec<TapeId> =
            moves.iter().map(|&(tape, _)| tape).filter(|_| self.rng.u8(..4) > 0).collect();
        let still = TapeId::new(self.rng.usize(..self.tapes));
        if !reads.contains(&still) && (reads.is_empty() || self.rng.u8(..6) == 0) {
            reads.push(still);
        }
        reads.truncate(if self.symbols.len() > 3 { 2 } else { 4 });
        let written: Vec<TapeId> = moves.iter().map(|&(tape, _)| tape).filter(|_| self.rng.bool()).collect();
        let (flips, tangled, events) = (self.rng.u8(..4) == 0, self.rng.u8(..8) == 0, self.rng.bool());

        let mut states = vec![State { reads: reads.clone(), ..State::default() }; size];
        // Half of the loops name only the first few symbols, and have a wildcard for the others.
        let named = if self.rng.bool() { self.symbols.len() } else { self.rng.usize(1..self.symbols.len()) };
        let count = self.symbols.len().min(named + 1);
        for combination in 0..count.pow(reads.len() as u32) {
            let digit = |column: usize| combination / count.pow(column as u32) % count;
            let read: Vec<Option<Symbol>> = (0..reads.len())
                .map(|column| self.symbols[..named].get(digit(column)).copied().map(Symbol))
                .collect();
            let ends = if digit(0) == 0 { self.rng.u8(..8) > 0 } else { self.rng.u8(..24) == 0 };
            // Each bit of the state is kept, cleared, set or inverted.
            let (mut keep, invert) = (self.rng.usize(..4), self.rng.usize(..4));
            keep &= if flips { 3 } else { !invert };
            for (number, state) in states.iter_mut().enumerate() {
                let next = if tangled { self.rng.usize(..size) } else { (number & keep) ^ invert };
                let mut rule = Rule::new(read.clone(), self.writes(&written), moves.clone(), StateId(0));
                rule.next = StateId::new(first + if next < size { next } else { number });
                rule.site = (self.rng.u8(..4) > 0).then(|| SiteId(self.rng.u32(..4)));
                if ends && self.rng.u8(..8) > 0 {
                    rule = self.exit(read.clone(), events);
                }
                if self.rng.u8(..12) == 0 {
                    rule.read[reads.len() - 1] = None;
                }
                state.rules.extend((self.rng.u16(..400) > 0).then_some(rule));
            }
        }
        states
    }

    fn exit(&mut self, read: Vec<Option<Symbol>>, events: bool) -> Rule {
        let written: Vec<TapeId> = (0..self.tapes).map(TapeId::new).filter(|_| self.rng.bool()).collect();
        let moves = if self.rng.u8(..4) == 0 { Vec::new() } else { self.moves() };
        let next = if self.rng.u8(..100) == 0 { self.states } else { self.rng.usize(..self.states) };
        let call = BoxCall { row: self.rng.usize(..2), tapes: vec![TapeId(0)], resume: None };
        let event = match self.rng.u8(..8) {
            0 => Some(Event::Call {
                from: SiteId(self.rng.u32(..4)),
                black_box: self.rng.bool().then_some(call),
            }),
            1 => Some(Event::Return { black_box: self.rng.bool() }),
            _ => None,
        };
        let rule = Rule::new(read, self.writes(&written), moves, StateId::new(next));
        Rule { event: event.filter(|_| events), site: Some(SiteId(self.rng.u32(..4))), ..rule }
    }

    fn moves(&mut self) -> Vec<(TapeId, Move)> {
        let (way, mixed, sure) = (self.rng.bool(), self.rng.u8(..3) == 0, self.rng.usize(..self.tapes));
        let mut moves = Vec::new();
        for tape in 0..self.tapes {
            if tape == sure || self.rng.u8(..3) > 0 {
                let left = if mixed { self.rng.bool() } else { way };
                moves.push((TapeId::new(tape), if left { Move::Left } else { Move::Right }));
            }
        }
        self.rng.shuffle(&mut moves);
        moves
    }

    fn writes(&mut self, tapes: &[TapeId]) -> Vec<(TapeId, Symbol)> {
        let mut writes: Vec<_> = tapes.iter().map(|&tape| (tape, self.symbol(12))).collect();
        writes.retain(|_| self.rng.u8(..4) > 0);
        writes
    }

    /// A blank about one time in `rarity`.
    fn symbol(&mut self, rarity: u8) -> Symbol {
        let index = if self.rng.u8(..rarity) == 0 { 0 } else { self.rng.usize(1..self.symbols.len()) };
        Symbol(self.symbols[index])
    }

    fn word(&mut self) -> Vec<Symbol> {
        let rarity = [8, 60, 255][self.rng.usize(..3)];
        (0..self.rng.usize(..600)).map(|_| self.symbol(rarity)).collect()
    }
}
