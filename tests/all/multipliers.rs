//! The three multiplication machines: their products against num-bigint, their promises and their costs.

use num_bigint::BigInt;
use tmc::{Machine, Outcome};

use crate::harness::{bundled, from_source, list, natural, random_bits, run};

/// A machine with assertions kept. Its tapes are x, y, z, and then the scratch tapes and `call.stack`.
fn multiplier(choice: &str) -> Machine {
    from_source(&format!(
        "use std.karatsuba.{{karatsuba}};
         use std.mul.{{Multiplier, schoolbook}};
         use std.schonhage_strassen.{{schonhage_strassen}};
         machine probe[M: Multiplier = {choice}] {{
             input x: nat, y: nat;
             output x: nat, y: nat, z: nat;
             M(x, y, z);
         }}"
    ))
}

/// Checks every promise of a `Multiplier`. A `nat` output is refused if it has high zeros.
fn multiply(machine: &Machine, x: &BigInt, y: &BigInt) -> Outcome {
    let run = run(machine, &[("x", x), ("y", y)]);
    assert!(run.number("z") == x * y, "wrong product of {x} and {y}");
    assert!(run.number("x") == *x && run.number("y") == *y, "{x} or {y} was changed");
    let tapes = &run.outcome.tapes;
    assert!(tapes.iter().all(|tape| tape.head() == 0), "a head has drifted on {x} and {y}");
    assert!(tapes[..3].iter().all(|tape| tape.content() == (0, tape.word())), "litter from {x} and {y}");
    assert!(tapes[3..].iter().all(|tape| tape.content().1.is_empty()), "scratch left by {x} and {y}");
    run.outcome
}

fn power(exponent: usize) -> BigInt {
    BigInt::from(1) << exponent
}

fn ones(bits: usize) -> BigInt {
    power(bits) - 1
}

/// A number of exactly `bits` bits.
fn random(bits: usize, seed: u64) -> BigInt {
    let mut rng = fastrand::Rng::with_seed(seed);
    let bytes: Vec<u8> = (0..bits.div_ceil(8)).map(|_| rng.u8(..)).collect();
    BigInt::from_bytes_le(num_bigint::Sign::Plus, &bytes) & ones(bits) | power(bits - 1)
}

fn steps_on_random(machine: &Machine, x_bits: usize, y_bits: usize) -> u64 {
    multiply(machine, &random(x_bits, 1), &random(y_bits, 2)).steps
}

fn steps_on_ones(machine: &Machine, bits: usize) -> u64 {
    multiply(machine, &ones(bits), &ones(bits)).steps
}

/// Numbers of `bits` bits that are hard on carries, borrows and zeros, and a random one.
fn awkward(bits: usize) -> [BigInt; 4] {
    [ones(bits), power(bits - 1), power(bits - 1) | BigInt::from(1), random(bits, bits as u64)]
}

fn multiply_awkward(machine: &Machine, x_bits: usize, y_bits: usize) {
    for x in &awkward(x_bits) {
        for y in &awkward(y_bits) {
            multiply(machine, x, y);
        }
    }
}

const LOWERED: [&str; 5] =
    ["schoolbook", "karatsuba[4]", "karatsuba[9]", "schonhage_strassen[4]", "schonhage_strassen[8, 40]"];

#[test]
fn zero_and_one_times_anything() {
    for choice in LOWERED.into_iter().chain(["karatsuba", "schonhage_strassen"]) {
        let machine = multiplier(choice);
        for small in [BigInt::ZERO, BigInt::from(1)] {
            for other in [BigInt::ZERO, BigInt::from(1), ones(7), random(1000, 1)] {
                multiply(&machine, &small, &other);
                multiply(&machine, &other, &small);
            }
        }
    }
}

#[test]
fn seeded_operands_of_any_lengths() {
    for choice in LOWERED {
        let machine = multiplier(choice);
        let mut rng = fastrand::Rng::with_seed(4);
        for round in 0..120 {
            let bits = if round % 8 == 0 { 200 } else { 40 };
            multiply(&machine, &natural(&mut rng, bits), &natural(&mut rng, bits));
        }
    }
}

#[test]
fn every_short_length_at_the_lowest_thresholds() {
    for choice in ["karatsuba[4]", "schonhage_strassen[4, 12]"] {
        let machine = multiplier(choice);
        for bits in 1..=26 {
            multiply_awkward(&machine, bits, bits);
        }
    }
}

#[test]
fn lengths_around_the_default_thresholds() {
    for (choice, threshold) in [("karatsuba", 64), ("schonhage_strassen", 768)] {
        let machine = multiplier(choice);
        for (x_bits, y_bits) in [(0, 0), (0, 1), (1, 0), (1, 1), (1, 2)] {
            multiply_awkward(&machine, threshold + x_bits, threshold + y_bits);
        }
    }
    // Where Karatsuba starts a second level, and where residues go from 256 bits to 320.
    for (choice, lengths) in [("karatsuba", 126..=130), ("schonhage_strassen", 3968..=3969)] {
        let machine = multiplier(choice);
        for bits in lengths {
            steps_on_ones(&machine, bits);
            steps_on_random(&machine, bits, bits);
        }
    }
}

#[test]
fn very_unequal_lengths() {
    for choice in ["karatsuba[4]", "schonhage_strassen[4, 24]"] {
        let machine = multiplier(choice);
        // A piece has twice the short length: 20 bits, and then a stub of each kind.
        for long in [19, 20, 21, 24, 25, 40, 41, 300] {
            multiply_awkward(&machine, long, 10);
            multiply_awkward(&machine, 10, long);
        }
    }
}

#[test]
fn a_long_operand_costs_no_more_than_its_pieces() {
    for (choice, short) in [("karatsuba", 256), ("schonhage_strassen", 1024)] {
        let machine = multiplier(choice);
        let square = steps_on_random(&machine, short, short);
        for (x_bits, y_bits) in [(32 * short, short), (short, 32 * short)] {
            assert!(steps_on_random(&machine, x_bits, y_bits) < 35 * square, "{choice}");
        }
        assert!(steps_on_random(&machine, 2 * short + 1, short) < square * 22 / 10, "{choice}");
    }
}

/// Each level of a recursion holds one more label on `call.stack`.
fn call_depth(choice: &str, bits: usize) -> u64 {
    let arguments = format!("build multiply --with 'M={choice}'");
    let file = crate::common::tmc(&arguments).ok().json();
    let tape = file["tapes"].as_array().unwrap().iter().position(|name| name == "call.stack").unwrap();
    let run = run(&bundled("multiply", &[("M", choice)]), &[("x", &ones(bits)), ("y", &ones(bits))]);
    assert_eq!(run.number("z"), ones(bits) * ones(bits));
    run.outcome.tapes[tape].cells()
}

#[test]
fn karatsuba_recurses() {
    // The halves of 64 ones have 32, 16, 8 and 4 bits, and their sums at most one more.
    let one_level = call_depth("karatsuba[63]", 64);
    assert_eq!(call_depth("karatsuba[20]", 64), one_level + 1);
    assert_eq!(call_depth("karatsuba[6]", 64), one_level + 3);
}

#[test]
fn schonhage_strassen_recurses() {
    // By the rule in std/fermat/plan.tm, 512 bits make residues of 80, those of 24, and those of 16.
    let one_level = call_depth("schonhage_strassen[4, 80]", 256);
    assert_eq!(call_depth("schonhage_strassen[4, 79]", 256), one_level + 1);
    assert_eq!(call_depth("schonhage_strassen[4, 23]", 256), one_level + 2);
}

/// Products inside the transform are seldom 0 or -1, and the outermost never wraps round.
#[test]
fn products_modulo_a_fermat_number() {
    let machine = from_source(
        "use std.word;
         use std.fermat.{product, residue};
         use std.fermat.plan.{Plan};
         machine probe {
             input x: word of bit | ',' | '+', y: word of bit | ',' | '+';
             output z: nat;
             scratch sizes: Plan;
             word.to_end(x);
             word.to_end(y);
             product.multiply[12](x, y, z, sizes);
             residue.to_nat(z);
         }",
    );
    let mut rng = fastrand::Rng::with_seed(5);
    for bits in [12, 16, 48, 64] {
        let numbers =
            [BigInt::ZERO, ones(bits), power(bits / 2), ones(bits / 2), random_bits(&mut rng, bits)];
        let residues = numbers.iter().flat_map(|number| {
            let digits: String = (0..bits as u64).map(|at| if number.bit(at) { '1' } else { '0' }).collect();
            [(format!("{digits},"), number.clone()), (format!("{digits}+"), number + 1)]
        });
        let residues: Vec<(String, BigInt)> = residues.collect();
        for (x_word, x) in &residues {
            for (y_word, y) in &residues {
                let z = run(&machine, &[("x", x_word), ("y", y_word)]).number("z");
                assert_eq!(z, x * y % (power(bits) + 1), "{x_word} {y_word}");
            }
        }
    }
}

#[test]
fn short_operands_cost_little_more_than_schoolbook() {
    let schoolbook = multiplier("schoolbook");
    for choice in ["karatsuba", "schonhage_strassen"] {
        let machine = multiplier(choice);
        for (x_bits, y_bits) in [(1, 1), (3, 3), (64, 64), (5, 900), (900, 5)] {
            let extra = 2 * x_bits.min(y_bits) as u64 + 5;
            let expected = steps_on_random(&schoolbook, x_bits, y_bits) + extra;
            assert_eq!(steps_on_random(&machine, x_bits, y_bits), expected, "{choice}");
        }
    }
}

#[test]
fn schoolbook_is_within_the_published_count() {
    let machine = multiplier("schoolbook");
    for bits in [64, 65, 100, 1000] {
        let n = bits as u64;
        assert!(steps_on_ones(&machine, bits) <= 2 * n * n + 6 * n + 4);
    }
}

#[test]
fn karatsuba_beats_schoolbook_at_4096_bits() {
    let (karatsuba, schoolbook, bits) = (multiplier("karatsuba"), multiplier("schoolbook"), 1 << 12);
    assert!(steps_on_random(&karatsuba, bits, bits) < steps_on_random(&schoolbook, bits, bits));
    assert!(steps_on_ones(&karatsuba, bits) < steps_on_ones(&schoolbook, bits));
}

/// Karatsuba's exponent from 2^12 to 2^`lg` bits is at most 1.67, and there it has been overtaken.
fn karatsuba_grows_slowly_and_is_overtaken(lg: u32) {
    let (karatsuba, schonhage_strassen) = (multiplier("karatsuba"), multiplier("schonhage_strassen"));
    let kinds: [fn(&Machine, usize) -> u64; 2] =
        [|machine, bits| steps_on_random(machine, bits, bits), steps_on_ones];
    for steps in kinds {
        let (first, last) = (steps(&karatsuba, 1 << 12), steps(&karatsuba, 1 << lg));
        let exponent = (last as f64 / first as f64).log2() / f64::from(lg - 12);
        assert!(exponent <= 1.67, "{exponent}");
        assert!(steps(&schonhage_strassen, 1 << lg) < last);
    }
}

#[test]
fn growth_up_to_2_to_the_15() {
    karatsuba_grows_slowly_and_is_overtaken(15);
}

#[test]
#[ignore = "takes 11 billion steps"]
fn growth_up_to_2_to_the_18() {
    karatsuba_grows_slowly_and_is_overtaken(18);
}

#[test]
#[ignore = "takes 4 billion steps"]
fn schonhage_strassen_is_nearly_linear_up_to_2_to_the_20() {
    let machine = multiplier("schonhage_strassen");
    assert!(steps_on_random(&machine, 1 << 20, 1 << 20) <= 40 * steps_on_random(&machine, 1 << 16, 1 << 16));
}

#[test]
fn each_transposes_within_the_limits_on_size() {
    let a = list(&[1, 2, 3, 4, 5, 6]);
    // The defaults, and thresholds so low that the reduction's operands are above them.
    for choice in ["karatsuba", "schonhage_strassen", "karatsuba[4]", "schonhage_strassen[16, 24]"] {
        let machine = bundled("transpose_via_mul", &[("M", choice)]);
        assert!(machine.tape_count() <= 64 && machine.state_count() <= 50_000, "{choice}");
        let run = run(&machine, &[("n1", &2), ("n2", &3), ("b", &3), ("a", &a)]);
        assert_eq!(run.numbers("t"), [1, 4, 2, 5, 3, 6].map(BigInt::from), "{choice}");
        assert!(run.row("M").max_bits > 16);
    }
}
