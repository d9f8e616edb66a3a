//! Lemma 2.2: each method for roots of unity against Machin's formula and Taylor's series, and its cost.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use tmc::Machine;

use crate::harness::{bundled, from_source, random_bits, run, run_with};

/// The bits that the reference keeps beyond the machine's.
const GUARD: usize = 40;

/// arctan(1 / k) times 2^q.
fn arccot(k: u32, q: usize) -> BigInt {
    let (mut sum, mut power, mut odd) = (BigInt::zero(), (BigInt::one() << q) / k, 1);
    while !power.is_zero() {
        sum += &power / odd;
        power /= -i64::from(k * k);
        odd += 2;
    }
    sum
}

fn pi(q: usize) -> BigInt {
    arccot(5, q) * 16 - arccot(239, q) * 4
}

/// e^(2 pi i / n) times 2^q.
fn root(n: &BigInt, q: usize) -> [BigInt; 2] {
    let angle = pi(q) * 2 / n;
    let (mut parts, mut term, mut k) = ([BigInt::zero(), BigInt::zero()], BigInt::one() << q, 0);
    while !term.is_zero() {
        parts[k % 2] += if k % 4 < 2 { term.clone() } else { -&term };
        k += 1;
        term = ((term * &angle) >> q) / k;
    }
    parts
}

/// Checks that the root is in the disc and less than two units off, and gives the steps.
#[track_caller]
fn steps_for_root(machine: &Machine, p: usize, n: impl Into<BigInt>) -> u64 {
    let n = n.into();
    let run = run(machine, &[("p", &p), ("n", &n)]);
    let z = run.numbers("z");
    assert!(z[0].pow(2) + z[1].pow(2) <= BigInt::one() << (2 * p), "p = {p}, n = {n}: outside the disc");
    let exact = root(&n, p + GUARD);
    let error: BigInt = z.iter().zip(exact).map(|(found, exact)| ((found << GUARD) - exact).pow(2)).sum();
    assert!(error < BigInt::from(4) << (2 * GUARD), "p = {p}, n = {n}: two units off or more");
    run.outcome.steps
}

fn two_to(k: usize) -> BigInt {
    BigInt::one() << k
}

#[test]
fn a_root_is_right_on_both_sides_of_newtons_threshold() {
    let machine = bundled("root_of_unity", &[]);
    for n in [1u64, 2, 3, 4, 6, 7, 8, 12, 100, 4096, 1 << 20] {
        let w = (n.ilog2() + 1 + n.count_ones()) as usize;
        let last_by_series = 24 + w * (w + 12) / 2;
        let [series, newton] = [0, 1].map(|more| steps_for_root(&machine, last_by_series + more, n));
        assert!(newton < series, "n = {n}: Newton takes over before it is cheaper");
        steps_for_root(&machine, 700, n);
    }
    for p in [1, 30, 99, 100, 101, 300] {
        steps_for_root(&machine, p, two_to(100) - 1);
    }
}

#[test]
fn newton_is_right_from_its_lowest_threshold() {
    let machine = bundled("root_of_unity", &[("NEWTON", "8")]);
    let mut rng = fastrand::Rng::with_seed(22);
    for _ in 0..150 {
        steps_for_root(&machine, rng.usize(20..200), rng.u32(1..70));
    }
}

#[test]
fn the_agm_is_right_for_small_and_huge_n() {
    let machine = bundled("root_of_unity", &[("AGM", "24"), ("RATIO", "0")]);
    let by_default = bundled("root_of_unity", &[]);
    let mut rng = fastrand::Rng::with_seed(23);
    let huge = random_bits(&mut rng, 90) + two_to(90);
    let cases =
        [(25, 3.into()), (60, 4.into()), (41, 8.into()), (200, 7.into()), (200, huge), (70, two_to(300))];
    for (p, n) in cases {
        // At these sizes it is far dearer, which shows that it ran.
        assert!(steps_for_root(&machine, p, n.clone()) > 5 * steps_for_root(&by_default, p, n));
    }
    // A half turn and a whole one are beyond its reach, and are left to the other methods.
    for n in [1, 2] {
        assert!(steps_for_root(&machine, 100, n) < 2 * steps_for_root(&by_default, 100, n));
    }
}

#[test]
fn the_agm_takes_over_past_both_of_its_thresholds() {
    let machine = bundled("root_of_unity", &[("AGM", "60"), ("RATIO", "2")]);
    // lg 61 = 6, so lg n must exceed 13.
    let agm = steps_for_root(&machine, 61, 8193);
    assert!(agm > 5 * steps_for_root(&machine, 60, 8193));
    assert!(agm > 5 * steps_for_root(&machine, 61, 8192));
}

#[test]
fn pi_by_the_agm_agrees_with_machins_formula() {
    let machine = from_source(
        "use std.{mul, ruler}; use std.fixed.agm;
         machine pi { input q: nat; output z: nat; scratch size; ruler.from_nat(q, size);
                      agm.pi[mul.schoolbook](size, z); }",
    );
    for q in [8usize, 9, 16, 33, 64, 100, 256, 500] {
        let error = run(&machine, &[("q", &q)]).number("z") - (pi(q + GUARD) >> GUARD);
        assert!(error.abs() < BigInt::from(8 * q.next_power_of_two().ilog2()), "q = {q}: off by {error}");
    }
}

#[test]
fn no_root_is_dearer_than_in_the_first_release() {
    let machine = bundled("root_of_unity", &[]);
    for (p, n, released) in [
        (1, 1.into(), 47_382),
        (1, two_to(40), 12_896),
        (16, 12.into(), 66_793),
        (30, two_to(3000), 399_873),
        (79, 7.into(), 629_868),
        (169, 63.into(), 2_068_553),
        (457, 4095.into(), 14_127_634),
    ] {
        assert!(steps_for_root(&machine, p, n) <= released, "p = {p}");
    }
}

#[test]
#[ignore = "takes some ten billion steps"]
fn the_steps_of_a_root_grow_more_slowly_than_p_to_the_1_6() {
    let machine = bundled("root_of_unity", &[]);
    let [small, large] = [1 << 12, 1 << 16].map(|p| steps_for_root(&machine, p, 7) as f64);
    assert!((large / small).log2() / 4.0 <= 1.6, "{small} and {large} steps");
}

fn assert_linear_on_wide_entries(widths: &[usize]) {
    let machine = bundled("transpose_via_mul", &[]);
    let mut rng = fastrand::Rng::with_seed(41);
    for &b in widths {
        let a: Vec<BigInt> = (0..64).map(|_| random_bits(&mut rng, b)).collect();
        let given = crate::harness::list(&a);
        let run = run_with(&machine, &[("n1", &8), ("n2", &8), ("b", &b), ("a", &given)], &["M", "M_small"]);
        assert_eq!(run.numbers("t"), (0..64).map(|k| a[k % 8 * 8 + k / 8].clone()).collect::<Vec<_>>());
        assert!(run.outcome.steps <= 20_000 * 64 * b as u64, "b = {b}: {} steps", run.outcome.steps);
    }
}

#[test]
fn theorem_4_1_is_linear_on_wide_entries() {
    assert_linear_on_wide_entries(&[64, 2048]);
}

#[test]
#[ignore = "takes some ten billion steps"]
fn theorem_4_1_is_linear_on_very_wide_entries() {
    assert_linear_on_wide_entries(&[4096, 16384]);
}
