//! Newton's reciprocal, quotient and square root, and the reductions between dividing and multiplying.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use tmc::Machine;

use crate::harness::{bundled, from_source, natural, run, run_with};

fn machine_of(call: &str) -> Machine {
    from_source(&format!(
        "use std.{{division, sizes, square_root, stack}}; machine probe {{ input x: nat; output y: nat; {call} }}"
    ))
}

/// The smallest numbers, the first that recurse, and then longer ones that are often awkward.
fn operands(seed: u64) -> impl Iterator<Item = BigInt> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..20).chain(250..300).map(BigInt::from).chain((0..150).map(move |_| natural(&mut rng, 200)))
}

#[test]
fn a_reciprocal_is_less_than_one_off() {
    let machine = machine_of("division.reciprocal(x, y);");
    for d in operands(1).filter(|d| !d.is_zero()) {
        let y = run(&machine, &[("x", &d)]).number("y");
        assert!((&y * &d - (BigInt::one() << (2 * d.bits()))).abs() < d, "{y} for {d}");
    }
}

#[test]
fn a_square_root_is_less_than_one_off() {
    let machine = machine_of("square_root.square_root(x, y);");
    for x in operands(2) {
        let (y, floor) = (run(&machine, &[("x", &x)]).number("y"), x.sqrt());
        assert!(y == floor || (y == &floor + 1 && floor.pow(2) != x), "{y} for {x}");
    }
}

#[test]
fn a_short_square_root_does_not_read_the_word_below() {
    let machine = machine_of(
        "scratch s; stack.push(x, s); stack.push(x, s); sizes.sqrt(s, y); stack.drop(s); stack.drop(s);",
    );
    for x in 0..40u32 {
        assert_eq!(run(&machine, &[("x", &x)]).number("y"), x.isqrt().into());
    }
}

#[test]
fn newtons_division_is_exact() {
    let machine = bundled("divide", &[]);
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..240 {
        let d: BigInt = natural(&mut rng, 150) + 1;
        // The estimate is most easily wrong next to a multiple of d.
        let x = match round % 3 {
            0 => natural(&mut rng, 300),
            1 => natural(&mut rng, 150) * &d,
            _ => natural(&mut rng, 150) * &d + &d - 1,
        };
        let run = run(&machine, &[("x", &x), ("d", &d)]);
        assert_eq!([run.number("q"), run.number("r")], [&x / &d, &x % &d], "{x} / {d}");
    }
}

#[test]
fn division_takes_linear_work_and_two_more_products_for_each_doubling() {
    let machine = bundled("divide", &[]);
    let [small, large] = [1000, 16000].map(|n| {
        let (x, d) = (format!("random:{}", 2 * n), format!("random:{n}"));
        run_with(&machine, &[("x", &x), ("d", &d)], &["M"])
    });
    assert_eq!(large.row("M").calls, small.row("M").calls + 8);
    assert!(large.outcome.steps <= 16 * small.outcome.steps);
}

#[test]
fn one_division_gives_a_product() {
    let mut rng = fastrand::Rng::with_seed(4);
    for divider in ["long_division", "newton", "newton[schoolbook]"] {
        let machine = bundled("mul_via_divide", &[("D", divider)]);
        for _ in 0..50 {
            let (x, y) = (natural(&mut rng, 60), natural(&mut rng, 60));
            let run = run(&machine, &[("x", &x), ("y", &y)]);
            assert_eq!((run.number("z"), run.row("D").calls), (x * y, 1));
        }
    }
}
