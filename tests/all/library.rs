//! Each layer of the library below the transforms, against num-bigint or a direct computation.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use serde_json::json;
use tmc::{Machine, Value};

use crate::common::Folder;
use crate::harness::{from_source, list, natural, run, signed};

const ROUNDS: usize = 150;

/// A machine around `body`, with the library imported. A `nat` output is refused if it has high zeros.
fn machine(signature: &str, body: &str) -> Machine {
    from_source(&format!(
        "use std.{{array, chunks, counter, divisor, int, kronecker, list, mul, nat, ruler, sizes, stack, word}};
         machine probe[M: mul.Multiplier = mul.schoolbook] {{ {signature} {body} }}"
    ))
}

/// Checks the word that `body` leaves on `z`, and that `x` and `y` survive, for the pairs on which
/// `expected` gives something.
fn agrees(kind: &str, body: &str, expected: impl Fn(&BigInt, &BigInt) -> Option<BigInt>) {
    let machine =
        machine(&format!("input x: {kind}, y: {kind}; output x: {kind}, y: {kind}, z: {kind};"), body);
    let mut rng = fastrand::Rng::with_seed(body.len() as u64);
    let draw = if kind == "int" { signed } else { natural };
    let mut checked = 0;
    for round in 0..ROUNDS {
        let bits = if round % 3 == 0 { 3 } else { 90 };
        let (x, y) = (draw(&mut rng, bits), draw(&mut rng, bits));
        let Some(z) = expected(&x, &y) else { continue };
        let run = run(&machine, &[("x", &x), ("y", &y)]);
        assert_eq!([run.number("z"), run.number("x"), run.number("y")], [z, x, y], "{body}");
        checked += 1;
    }
    assert!(checked >= ROUNDS / 8, "{body} was hardly tried");
}

fn small(number: &BigInt) -> Option<usize> {
    usize::try_from(number).ok().filter(|&number| number < 200)
}

fn lg(number: &BigInt) -> u64 {
    (number - 1u8).bits().max(1)
}

#[test]
fn naturals_add_subtract_and_compare() {
    agrees("nat", "word.copy(y, z); nat.add(x, z);", |x, y| Some(x + y));
    agrees("nat", "word.copy(y, z); nat.subtract(x, z);", |x, y| (x <= y).then(|| y - x));
    agrees("nat", "word.copy(y, z); nat.shift_in(if nat.distance(x, z) { 1 } else { 0 }, z);", |x, y| {
        Some((x - y).abs() * 2 + u8::from(x > y))
    });
    agrees("nat", "nat.set(nat.compare(x, y) + 1, z);", |x, y| Some((x.cmp(y) as i32 + 1).into()));
    agrees("nat", "nat.min(x, y, z);", |x, y| Some(x.min(y).clone()));
    agrees("nat", "nat.max(x, y, z);", |x, y| Some(x.max(y).clone()));
    agrees("nat", "word.copy(x, z); nat.increment(z);", |x, _| Some(x + 1));
    agrees("nat", "word.copy(x, z); nat.decrement(z);", |x, _| (!x.is_zero()).then(|| x - 1));
    agrees("nat", "step z <- 0; if nat.is_digit(x, 1) { step z <- 1; }", |x, _| {
        Some(u8::from(x.is_one()).into())
    });
}

#[test]
fn naturals_shift() {
    let by = "scratch by; ruler.from_nat(y, by);";
    agrees("nat", &format!("{by} nat.shift_left(x, by, z);"), |x, y| Some(x << small(y)?));
    agrees("nat", &format!("{by} nat.shift_right(x, by, z);"), |x, y| Some(x >> small(y)?));
    agrees("nat", "word.copy(x, z); nat.halve(z);", |x, _| Some(x / 2));
}

#[test]
fn sizes_divide_and_take_roots_and_logarithms() {
    agrees("nat", "sizes.quotient(x, y, z);", |x, y| x.checked_div(y));
    agrees("nat", "scratch q; sizes.divide(x, y, q, z);", |x, y| (!y.is_zero()).then(|| x % y));
    agrees("nat", "sizes.sqrt(x, z);", |x, _| Some(x.sqrt()));
    agrees("nat", "word.copy(x, z); sizes.lg(z);", |x, _| (!x.is_zero()).then(|| lg(x).into()));
    agrees("nat", "sizes.round_up(x, z);", |x, _| (!x.is_zero()).then(|| BigInt::one() << (x - 1u8).bits()));
}

#[test]
fn rulers_counters_and_stacks_count() {
    let rulers = "scratch a, b; ruler.from_nat(x, a); ruler.from_nat(y, b);";
    let both = |x: &BigInt, y: &BigInt| small(x).zip(small(y));
    agrees("nat", &format!("{rulers} ruler.add(a, b); ruler.grow(3, b); ruler.to_nat(b, z);"), |x, y| {
        both(x, y).map(|(x, y)| (x + y + 3).into())
    });
    agrees("nat", &format!("{rulers} ruler.subtract(a, b); ruler.to_nat(b, z);"), |x, y| {
        both(x, y).and_then(|(x, y)| y.checked_sub(x)).map(BigInt::from)
    });
    agrees("nat", "nat.set(0, z); counter.times(x) { counter.times(y) { nat.increment(z); } }", |x, y| {
        both(x, y).map(|(x, y)| (x * y).into())
    });
    let stacked = "scratch s, top; stack.push(x, s); stack.push(y, s); stack.push(x, s); stack.drop(s);
                   stack.pop(s, z); nat.shift_in(0, z); stack.pop(s, top); nat.add(top, z);";
    agrees("nat", stacked, |x, y| Some(y * 2 + x));
}

#[test]
fn a_counted_loop_takes_constant_time_for_each_round() {
    let machine = machine("input n: nat;", "counter.times(n) {}");
    for n in [1000u64, 100_000] {
        let steps = run(&machine, &[("n", &n)]).outcome.steps;
        assert!(steps <= 5 * n + 200, "{steps} steps for {n} rounds");
    }
}

#[test]
fn integers_keep_their_signs() {
    agrees("int", "word.copy(y, z); int.add(x, z);", |x, y| Some(x + y));
    agrees("int", "word.copy(y, z); int.subtract(x, z);", |x, y| Some(y - x));
    agrees("int", "int.multiply(mul.Whole[M](), x, y, z);", |x, y| Some(x * y));
    agrees("int", "scratch by; ruler.grow(2, by); int.shift_right(x, by, z);", |x, _| Some(x / 4));
    let compare = "let order = int.compare(x, y); scratch size; nat.set(order * order, size); int.from_nat(order < 0, size, z);";
    agrees("int", compare, |x, y| Some((x.cmp(y) as i32).into()));
}

#[test]
fn chunks_give_the_black_box_only_short_operands() {
    let signature = "input x: nat, y: nat, size: nat; output z: nat;";
    let by_ruler =
        "scratch cells; ruler.from_nat(size, cells); let by = chunks.Chunks[M](cells); by.multiply(x, y, z);";
    let mut rng = fastrand::Rng::with_seed(32);
    for body in [by_ruler, "let by = chunks.UpTo[M](size); by.multiply(x, y, z);"] {
        let machine = machine(signature, body);
        for _ in 0..ROUNDS {
            let (x, y, size) =
                (natural(&mut rng, 70), natural(&mut rng, 70), rng.u64(1..=80).min(rng.u64(1..=80)));
            let run = run(&machine, &[("x", &x), ("y", &y), ("size", &size)]);
            assert_eq!(run.number("z"), &x * &y);
            assert!(run.row("M").max_bits <= size);
            assert_eq!(run.row("M").calls, x.bits().max(1).div_ceil(size) * y.bits().max(1).div_ceil(size));
        }
    }
}

#[test]
fn a_prepared_divisor_is_exact() {
    let machine = machine(
        "input x: nat, d: nat, bits: nat; output q: nat, r: nat;",
        "scratch width, reciprocal; ruler.from_nat(bits, width);
         let by = divisor.Divisor(d, width, reciprocal); by.prepare(); by.divide(mul.Whole[M](), x, q, r);",
    );
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..ROUNDS {
        let bits = rng.usize(1..80);
        let (x, d) = (natural(&mut rng, bits), natural(&mut rng, 40) + 1);
        let run = run(&machine, &[("x", &x), ("d", &d), ("bits", &bits)]);
        assert_eq!((run.number("q"), run.number("r")), x.div_rem(&d));
    }
}

#[test]
fn kronecker_packing_carries_borrows_between_fields() {
    let machine = machine(
        "input f: list of int, bits: nat; output value: int, back: list of int;",
        "scratch width, count; ruler.from_nat(bits, width); nat.set(0, count); list.count(f, count);
         kronecker.pack(width, f, value); kronecker.unpack(width, count, value, back);",
    );
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..ROUNDS {
        let bits = rng.usize(2..12);
        let f: Vec<_> = (0..rng.usize(1..9)).map(|_| signed(&mut rng, bits - 1)).collect();
        let run = run(&machine, &[("f", &list(&f)), ("bits", &bits)]);
        assert_eq!(run.number("value"), f.iter().rev().fold(BigInt::ZERO, |value, c| (value << bits) + c));
        assert_eq!(run.numbers("back"), f);
    }
}

#[test]
fn arrays_change_width() {
    let machine = machine(
        "input n: nat, from: nat, to: nat, a: [n] of bits(from); output b: [n] of bits(to);",
        "word.copy(a, b); array.resize(from, to, b);",
    );
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..ROUNDS {
        let (from, to) = (rng.usize(1..9), rng.usize(1..9));
        let a: Vec<_> = (0..rng.usize(1..6)).map(|_| natural(&mut rng, from)).collect();
        let run = run(&machine, &[("a", &list(&a)), ("from", &from), ("to", &to)]);
        assert_eq!(run.numbers("b"), a.iter().map(|entry| entry % (1 << to)).collect::<Vec<_>>());
    }
}

#[test]
fn words_reverse_and_move() {
    let machine = machine(
        "input x: word of bit, y: word of bit; output x: word of bit, y: word of bit, z: word of bit;",
        "word.reverse(x, z); word.transfer(x, y);",
    );
    for (x, y) in [("0010", "1"), ("1", "01101"), ("110", "000")] {
        let run = run(&machine, &[("x", &x), ("y", &y)]);
        let word = |text: &str| Value::Word(text.to_owned());
        let reversed: String = x.chars().rev().collect();
        assert_eq!(
            [run.output("x"), run.output("y"), run.output("z")],
            [&word(""), &word(x), &word(&reversed)]
        );
    }
}

#[test]
fn list_entries_compare_where_they_lie() {
    for kind in ["nat", "int"] {
        let machine = machine(
            &format!("input xs: list of {kind}, ys: list of {kind}; output orders: list of nat;"),
            "while xs is not blank {
                 scratch order; nat.set(list.compare(xs, ys) + 1, order); list.put(order, orders);
                 list.skip(xs); list.skip(ys);
             }
             word.rewind(orders);",
        );
        let mut rng = fastrand::Rng::with_seed(12);
        let draw = if kind == "int" { signed } else { natural };
        for bits in [2, 5, 70] {
            let [xs, ys] = [(); 2].map(|()| (0..ROUNDS).map(|_| draw(&mut rng, bits)).collect::<Vec<_>>());
            let wanted: Vec<BigInt> = xs.iter().zip(&ys).map(|(x, y)| (x.cmp(y) as i32 + 1).into()).collect();
            assert_eq!(run(&machine, &[("xs", &list(&xs)), ("ys", &list(&ys))]).numbers("orders"), wanted);
        }
    }
}

/// Walks down each column in turn.
const OWN_TRANSPOSER: &str = "
    use std.{counter, ruler, word};
    use std.transpose.machine.{Transposer};

    pub proc by_columns(n1, n2, b, _m, a, t) is Transposer {
        scratch width, offset;
        ruler.from_nat(b, width);
        counter.times(n2) {
            ruler.forward(offset, a);
            counter.times(n1) {
                ruler.take(width, a, t);
                ruler.back(width, a);
                counter.times(n2) { ruler.forward(width, a); }
            }
            ruler.back(offset, a);
            word.rewind(a);
            ruler.add(width, offset);
        }
        word.rewind(t);
    }";

#[test]
fn a_users_transposer_can_be_the_inner_machine_of_a_decomposition() {
    let copier = "use std.word; pub proc copier(_n1, _n2, _b, _m, a, t) { word.copy(a, t); }";
    let folder = Folder::with(&[("mine.tm", OWN_TRANSPOSER), ("copier.tm", copier)]);
    let command = "run transpose_blocks a=[[0,1,2],[3,2,1],[1,0,3]] --oracle M,M_small --json";

    let result = folder.tmc(&format!("{command} --with T=mine.tm")).ok().json();
    assert_eq!(result["outputs"]["t"], json!([[0, 3, 1], [1, 2, 0], [2, 1, 3]]));
    // Padded to 4 x 4, and cut into blocks of 2 x 2.
    assert_eq!(result["ledger"]["T"]["calls"], 4);

    folder.tmc(&format!("{command} --with T=copier.tm --checked")).exits(1).says("t[j, i] = a[i, j]");
}
