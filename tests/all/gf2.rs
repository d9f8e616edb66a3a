//! Section 7.4: polynomials over F_2, the field that the machine finds, and transposition from them.

use num_bigint::BigInt;
use num_traits::Zero;
use tmc::Machine;

use crate::harness::{Run, bundled, from_source, list, natural, random_bits, run, run_with};

fn carryless(x: &BigInt, y: &BigInt) -> BigInt {
    (0..y.bits()).filter(|&i| y.bit(i)).fold(BigInt::zero(), |sum, i| sum ^ (x << i))
}

#[test]
fn a_product_is_the_same_in_chunks_of_any_size() {
    let machine = from_source(
        "use std.gf2.{chunks, polynomial};
         machine product[P: polynomial.PolynomialMultiplier = polynomial.schoolbook] {
             input m: nat, x: nat, y: nat; output z: nat; chunks.multiply[P](m, x, y, z);
         }",
    );
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let (x, y) = (natural(&mut rng, 90), natural(&mut rng, 90));
        let m = if round % 4 == 0 { 1 << 60 } else { rng.u64(1..40) };
        let run = run(&machine, &[("m", &m), ("x", &x), ("y", &y)]);
        assert_eq!(run.number("z"), carryless(&x, &y), "{x} and {y}, in chunks of {m}");
        assert!(run.row("P").max_bits <= m);
    }
}

/// Steps through the powers of x, which the machine does not.
fn is_primitive(f: u32, k: u32) -> bool {
    let times_x = |&u: &u32| Some(if u >> (k - 1) == 1 { (u << 1) ^ f } else { u << 1 });
    let order = (1 << k) - 1;
    std::iter::successors(Some(2), times_x).take(order).position(|u| u == 1) == Some(order - 1)
}

#[test]
fn the_machine_finds_the_least_primitive_polynomial() {
    let machine = from_source(
        "use std.ruler; use std.gf2.primitive;
         machine find { input k: nat; output f: nat; scratch size; ruler.from_nat(k, size); primitive.find(size, f); }",
    );
    for k in 2..=18 {
        let least = ((1 << k)..).find(|&f| is_primitive(f, k)).unwrap();
        assert_eq!(run(&machine, &[("k", &k)]).number("f"), least.into(), "k = {k}");
    }
}

#[track_caller]
fn transposes(machine: &Machine, n1: usize, n2: usize, b: usize) -> Run {
    let mut rng = fastrand::Rng::with_seed((n1 * n2 + b) as u64);
    let a: Vec<BigInt> = (0..n1 * n2).map(|_| random_bits(&mut rng, b)).collect();
    let run = run_with(machine, &[("n1", &n1), ("n2", &n2), ("b", &b), ("a", &list(&a))], &[]);
    let t: Vec<BigInt> = (0..n1 * n2).map(|k| a[k % n1 * n2 + k / n1].clone()).collect();
    assert!(run.numbers("t") == t, "{n1} x {n2}, b = {b}");
    assert!(run.row("P").max_bits as usize <= n1 * n2 * b);
    run
}

#[test]
fn seeded_shapes_are_transposed() {
    let machine = bundled("transpose_via_gf2", &[]);
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let b = [1, 1, 2, 3, 6, 8, 13][rng.usize(..7)];
        transposes(&machine, rng.usize(1..18), rng.usize(1..18), b);
    }
    for (n1, n2, b) in [(2, 2, 1), (3, 5, 4), (7, 9, 6), (15, 17, 8), (2, 200, 3), (200, 2, 3), (3, 3, 100)] {
        transposes(&machine, n1, n2, b);
    }
}

#[test]
fn wide_entries_take_a_few_dozen_calls() {
    let calls = transposes(&bundled("transpose_via_gf2", &[]), 31, 31, 10).row("P").calls;
    assert!((3..=60).contains(&calls), "{calls} calls");
}

fn assert_level_on_bits(sides: &[usize]) {
    let machine = bundled("transpose_via_gf2", &[]);
    let calls: Vec<_> = sides.iter().map(|&n| transposes(&machine, n, n, 1).row("P").calls).collect();
    let (least, most) = (*calls.iter().min().unwrap(), *calls.iter().max().unwrap());
    assert!(least > 0 && most <= 2 * least, "{calls:?}");
}

#[test]
fn calls_do_not_grow_on_binary_matrices() {
    assert_level_on_bits(&[32, 45, 64, 100]);
}

#[test]
#[ignore = "takes some ten billion steps"]
fn calls_do_not_grow_up_to_256_by_256_bits() {
    assert_level_on_bits(&[32, 128, 256]);
}
