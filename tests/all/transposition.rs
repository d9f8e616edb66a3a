//! The paper's transposition machines, against swapping indices directly.

use num_bigint::BigInt;
use tmc::{Engine, Machine, RunOptions};

use crate::harness::{Given, Run, bundled, list, random_bits, run, run_with, try_run};

const BOTH: &[&str] = &["M", "M_small"];

fn swapped(a: &[BigInt], [l1, n1, n2, l2]: [usize; 4]) -> Vec<BigInt> {
    let mut t = Vec::new();
    for i1 in 0..l1 {
        for j2 in 0..n2 {
            for j1 in 0..n1 {
                t.extend_from_slice(&a[((i1 * n1 + j1) * n2 + j2) * l2..][..l2]);
            }
        }
    }
    t
}

fn entries(count: usize, b: usize) -> Vec<BigInt> {
    let mut rng = fastrand::Rng::with_seed((count * 100 + b) as u64);
    (0..count).map(|_| random_bits(&mut rng, b)).collect()
}

/// Transposes a seeded random matrix, and checks the result and that no operand exceeds m.
fn transposes(machine: &Machine, n1: usize, n2: usize, b: usize, oracles: &[&str]) -> Run {
    let a = entries(n1 * n2, b);
    let run = run_with(machine, &[("n1", &n1), ("n2", &n2), ("b", &b), ("a", &list(&a))], oracles);
    assert_eq!(run.numbers("t"), swapped(&a, [1, n1, n2, 1]), "{n1} x {n2}, b = {b}");
    assert!(run.outcome.ledger.iter().all(|row| row.max_bits as usize <= n1 * n2 * b));
    run
}

fn lg(n: usize) -> usize {
    (n.next_power_of_two().ilog2() as usize).max(1)
}

#[test]
fn theorem_4_1_swaps_the_middle_axes_of_any_array() {
    let machine = bundled("transpose_via_mul", &[]);
    let mut rng = fastrand::Rng::with_seed(41);
    let mut cases =
        vec![([1, 1, 1, 1], 1), ([1, 1, 9, 1], 4), ([2, 7, 1, 3], 2), ([1, 5, 7, 1], 9), ([1, 2, 2, 1], 1)];
    cases.extend([([1, 3, 4, 1], 1), ([1, 2, 3, 1], 70), ([3, 2, 3, 2], 5)]);
    cases.extend(
        (0..8).map(|_| {
            ([rng.usize(1..3), rng.usize(2..6), rng.usize(2..6), rng.usize(1..3)], rng.usize(2..14))
        }),
    );
    for (axes @ [l1, n1, n2, l2], b) in cases {
        let count = l1 * n1 * n2 * l2;
        for a in [entries(count, b), vec![BigInt::ZERO; count], vec![(BigInt::from(1) << b) - 1; count]] {
            let given: &Given =
                &[("l1", &l1), ("n1", &n1), ("n2", &n2), ("l2", &l2), ("b", &b), ("a", &list(&a))];
            let run = run(&machine, given);
            assert_eq!(run.numbers("t"), swapped(&a, axes), "{axes:?}, b = {b}");
            assert!(run.row("M").max_bits as usize <= count * b && run.row("M_small").max_bits as usize <= b);
        }
    }
}

#[test]
fn the_main_machine_is_small_and_calls_m_a_few_thousand_times() {
    let machine = bundled("transpose_via_mul", &[]);
    assert!(machine.tape_count() <= 64 && machine.state_count() <= 50_000);
    for (n, b) in [(4, 4), (8, 6), (16, 8)] {
        let calls = transposes(&machine, n, n, b, BOTH).row("M").calls;
        assert!((1000..=3000).contains(&calls), "{calls} calls at {n} x {n}");
    }
}

#[test]
fn a_vast_m_costs_nothing_and_leaves_operands_whole() {
    let run = run(&bundled("transpose_via_mul", &[]), &[("m", &(1u64 << 60)), ("a", &"[[1,2,3],[4,5,6]]")]);
    assert_eq!(run.output("t").to_string(), "[[1, 4], [2, 5], [3, 6]]");
    assert_eq!(run.row("M").calls, 3 * 4);
}

#[test]
fn work_for_each_bit_and_calls_to_m_do_not_grow_with_the_matrix() {
    let machine = bundled("transpose_via_mul", &[]);
    let measure = |n1: usize, n2: usize| {
        let run = transposes(&machine, n1, n2, lg(n1 * n2), BOTH);
        (run.outcome.steps as f64 / (n1 * n2 * lg(n1 * n2)) as f64, run.row("M").calls as f64)
    };
    let (first_steps, first_calls) = measure(12, 12);
    for (n1, n2) in [(16, 16), (23, 23), (33, 31), (3, 500), (500, 3), (50, 50), (80, 80)] {
        let (steps, calls) = measure(n1, n2);
        assert!(steps <= 1.25 * first_steps, "{steps} steps a bit at {n1} x {n2}, {first_steps} at 12 x 12");
        assert!(calls <= 1.25 * first_calls, "{calls} calls at {n1} x {n2}, {first_calls} at 12 x 12");
    }
}

#[test]
fn steps_outside_are_the_same_whatever_multiplies() {
    let reference = transposes(&bundled("transpose_via_mul", &[]), 3, 4, 9, BOTH).outcome.steps;
    for choice in ["schoolbook", "karatsuba[4]", "schonhage_strassen"] {
        let machine = bundled("transpose_via_mul", &[("M", choice)]);
        assert!(machine.tape_count() <= 64 && machine.state_count() <= 50_000);
        for oracles in [&[][..], &["M"], &["M_small"]] {
            let outcome = transposes(&machine, 3, 4, 9, oracles).outcome;
            assert_eq!(outcome.steps_outside, reference, "{choice} with oracles {oracles:?}");
            assert_eq!(
                outcome.steps_outside + outcome.ledger.iter().map(|row| row.steps).sum::<u64>(),
                outcome.steps
            );
        }
    }
}

#[test]
fn the_engines_agree_on_every_bundled_example() {
    let programs = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/programs")).unwrap();
    for path in programs.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let machine = bundled(path.file_stem().unwrap().to_str().unwrap(), &[]);
        let [fast, plain] = [Engine::Fast, Engine::Plain].map(|engine| {
            let mut options = RunOptions::default();
            options.engine = engine;
            try_run(&machine, &[], &options).outcome
        });
        assert!(fast == plain && fast.status == tmc::Status::Halted, "{path:?}");
    }
}

#[test]
fn folklore_transposes_every_shape() {
    let machine = bundled("transpose_folklore", &[]);
    for (n1, n2) in (1..=9).flat_map(|n1| (1..=9).map(move |n2| (n1, n2))).chain([(3, 17), (17, 3), (33, 40)])
    {
        for b in [1, 3, 8] {
            transposes(&machine, n1, n2, b, &[]);
        }
    }
}

#[test]
fn folklore_takes_the_logarithm_of_the_shorter_side() {
    let machine = bundled("transpose_folklore", &[]);
    let steps = |n1, n2| transposes(&machine, n1, n2, 1, &[]).outcome.steps as f64;
    let ratios = [64, 128, 256, 512].map(|n| steps(n, n) / (n * n * lg(n)) as f64);
    assert!(ratios[3] <= 30.0 && ratios.is_sorted_by(|smaller, larger| smaller >= larger), "{ratios:?}");
    let half_of_square = ratios[3] * (512 * 512 * 9) as f64 / 2.0;
    assert!(steps(2, 131_072) < half_of_square && steps(131_072, 2) < half_of_square);
}

const SMALL: [(usize, usize, usize); 8] =
    [(1, 1, 1), (1, 1, 5), (2, 2, 1), (1, 6, 1), (5, 1, 3), (3, 17, 1), (4, 3, 3), (2, 2, 9)];

fn reduces(program: &str, with: &[(&str, &str)]) {
    let machine = bundled(program, with);
    let mut rng = fastrand::Rng::with_seed(program.len() as u64);
    for (n1, n2, b) in SMALL {
        transposes(&machine, n1, n2, b, &[]);
    }
    for _ in 0..3 {
        transposes(&machine, rng.usize(1..20), rng.usize(1..20), rng.usize(1..4), BOTH);
    }
}

#[test]
fn lg_lg_transposes() {
    reduces("transpose_lglg", &[]);
}

#[test]
fn levels_transpose() {
    reduces("transpose_levels", &[]);
    for levels in ["2", "4", "9"] {
        transposes(&bundled("transpose_levels", &[("L", levels), ("WHOLE", "0")]), 9, 5, 1, BOTH);
    }
}

#[test]
fn lg_star_transposes() {
    reduces("transpose_lgstar", &[]);
}

#[test]
fn two_levels_are_the_lg_lg_machine() {
    let calls = |program, with| transposes(&bundled(program, with), 8, 8, 1, BOTH).row("M").sizes.clone();
    assert_eq!(calls("transpose_levels", &[("L", "2")]), calls("transpose_lglg", &[]));
}

#[test]
fn lg_star_goes_deeper_for_narrower_entries() {
    // With whole operands, each use of Theorem 4.1 is twelve calls. A side of 8 needs entries of 4
    // bits. Below that it is cut into 4 blocks of 4 x 4, and for single bits those into 2 x 2.
    let machine = bundled("transpose_lgstar", &[("WHOLE", "1")]);
    let uses = |b: usize| {
        let a = entries(64, b);
        let run = run_with(&machine, &[("n1", &8), ("n2", &8), ("b", &b), ("a", &list(&a))], BOTH);
        assert_eq!(run.numbers("t"), swapped(&a, [1, 8, 8, 1]));
        run.row("M").calls / 12
    };
    assert_eq!([uses(4), uses(2), uses(1)], [1, 2 + 4, 2 + 4 * (2 + 4)]);
}

fn square(machine: &Machine, m: usize, n: usize, b: usize, oracles: &[&str]) {
    let a = entries(n * n, b);
    let run = run_with(machine, &[("m", &m), ("a", &list(&a))], oracles);
    assert_eq!(run.numbers("t"), swapped(&a, [1, n, n, 1]), "m = {m}");
    assert!(run.row("M").max_bits as usize <= m);
}

#[test]
fn the_binary_machine_finds_its_own_side() {
    for choice in ["folklore", "lglg", "levels[3]", "lgstar"] {
        let machine = bundled("transpose_binary", &[("T", choice)]);
        for m in [1usize, 3, 4, 8, 9, 24, 25] {
            square(&machine, m, m.isqrt(), 1, &[]);
        }
    }
}

#[test]
fn a_binary_matrix_of_256_by_256_is_transposed() {
    square(&bundled("transpose_binary", &[]), 256 * 256 + 300, 256, 1, BOTH);
}

#[test]
fn the_logarithmic_machine_finds_its_own_sizes() {
    for levels in 1..=3 {
        let machine = bundled("transpose_logarithmic", &[("L", &levels.to_string())]);
        for m in [1, 2, 5, 16, 17, 60, 300] {
            let b = (0..levels).fold(m, |b, _| lg(b));
            square(&machine, m, (m / b).isqrt(), b, if m > 60 { BOTH } else { &[] });
        }
    }
}
