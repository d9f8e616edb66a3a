//! The O(n lg n) multiplier: its products against num-bigint, and its stages against their definitions.

use std::f64::consts::TAU;

use num_bigint::BigInt;
use serde_json::json;
use tmc::Machine;

use crate::common::{Folder, machine, tmc};
use crate::harness::{Given, Run, bundled, from_source, list, random_bits, run};
use crate::interpreter::interpret;

/// A machine whose ledger shows the calls to `M_base`. Its tapes start with x, y and z.
fn source(d: u32, force: u32) -> String {
    format!(
        "use std.harvey_van_der_hoeven.{{harvey_van_der_hoeven}};
         use std.mul.{{Multiplier}};
         use std.schonhage_strassen.{{schonhage_strassen}};
         machine probe[M_base: Multiplier = schonhage_strassen] {{
             input x: nat, y: nat;
             output x: nat, y: nat, z: nat;
             harvey_van_der_hoeven[{d}, {force}, 3 * {d}, M_base](x, y, z);
         }}"
    )
}

/// Checks every promise of a `Multiplier`, with no oracle.
fn multiply(machine: &Machine, x: &BigInt, y: &BigInt) -> Run {
    let run = run(machine, &[("x", x), ("y", y)]);
    assert!(run.number("z") == x * y, "wrong product of {x} and {y}");
    assert!(run.number("x") == *x && run.number("y") == *y, "{x} or {y} was changed");
    let tapes = &run.outcome.tapes;
    assert!(tapes.iter().all(|tape| tape.head() == 0), "a head has drifted on {x} and {y}");
    assert!(tapes[3..].iter().all(|tape| tape.content().1.is_empty()), "scratch left by {x} and {y}");
    run
}

fn ones(bits: usize) -> BigInt {
    (BigInt::from(1) << bits) - 1
}

/// A number of exactly `bits` bits.
fn random(bits: usize, seed: u64) -> BigInt {
    random_bits(&mut fastrand::Rng::with_seed(seed), bits) | BigInt::from(1) << (bits - 1)
}

/// Random, all-ones and unequal operands. The longest inner operand must be a little short of r * w bits.
fn forced_step(d: u32, bits: usize, inner_bits: u64) {
    let machine = machine(&source(d, 1));
    let pairs = [
        (random(bits, 1), random(bits, 2)),
        (ones(bits), ones(bits)),
        (random(bits / 3, 3), random(bits, 4)),
    ];
    for (x, y) in pairs {
        let longest = multiply(&machine, &x, &y).row("M_base").max_bits;
        assert!(inner_bits * 9 / 10 < longest && longest <= inner_bits, "{longest} bits");
    }
}

#[test]
fn a_forced_step_on_77_bits() {
    forced_step(2, 77, 968);
}

#[test]
fn a_forced_step_on_414_bits() {
    forced_step(2, 414, 2272);
}

#[test]
fn a_forced_step_in_three_dimensions() {
    forced_step(3, 477, 1304);
}

#[test]
fn a_forced_step_on_the_least_operands() {
    let machine = from_source(&source(2, 1));
    for (x, y) in [(0, 0), (1, 1), (5, 0), (1, 255)] {
        assert!(multiply(&machine, &x.into(), &y.into()).row("M_base").calls > 48);
    }
}

#[test]
fn a_step_within_a_step() {
    let run = multiply(&machine(&source(2, 2)), &random(77, 1), &random(77, 2));
    // Only the inner step has operands this long.
    assert!((4600..=5152).contains(&run.row("M_base").max_bits));
}

#[test]
#[ignore = "takes 10^10 steps"]
fn an_unforced_step() {
    let run = multiply(&machine(&source(3, 0)), &random(3137, 1), &random(3137, 2));
    assert!(run.row("M_base").calls > 1536 && run.row("M_base").max_bits < 3137);
}

#[test]
fn no_step_is_taken_that_would_not_shorten_the_operands() {
    for (d, bits) in [(2, 64), (2, 65), (2, 12544), (3, 3136), (1729, 1), (1729, 20000)] {
        let run = multiply(&machine(&source(d, 0)), &random(bits, 1), &ones(bits.min(70)));
        assert_eq!(run.row("M_base").calls, 1, "D = {d} on {bits} bits");
        assert!(run.outcome.steps_outside < 10 * bits as u64 + 30000);
    }
}

#[test]
fn the_table_grows_only_by_the_digits_of_d() {
    let size = |d: u32| {
        let json = tmc(&format!("run multiply --with M=harvey_van_der_hoeven[{d}] --json")).ok().json();
        (json["machine"]["states"].as_u64().unwrap(), json["machine"]["tapes"].clone())
    };
    let (small, large) = (size(2), size(1729));
    assert!(large.0 <= small.0 + 100, "{small:?} against {large:?}");
    assert_eq!(small.1, large.1);
}

#[test]
fn a_second_interpreter_gets_the_same_product_and_count() {
    let (x, y) = (random(77, 5), random(77, 6));
    let spell = |number: &BigInt| format!("{number:b}").chars().rev().collect::<String>();
    let (folder, program) = (Folder::new(), "multiply --with M=harvey_van_der_hoeven[2,1]");
    folder.tmc(&format!("build {program} -o machine.json")).ok();
    let direct = folder.tmc(&format!("run {program} x={x} y={y} --json")).ok().json();
    let end = interpret(&folder.read("machine.json"), &[("x", &spell(&x)), ("y", &spell(&y))]);
    assert_eq!((end.verdict.as_str(), &end.outputs["z"]), ("accept", &spell(&(x * y))));
    assert_eq!(json!(end.steps), direct["steps"]);
}

#[test]
fn it_serves_theorem_1_2_as_the_small_multiplier() {
    let machine = bundled("transpose_lglg", &[("M_small", "harvey_van_der_hoeven")]);
    let run = run(&machine, &[("a", &"[[1,0,1],[0,1,1],[0,0,1]]")]);
    assert_eq!(run.numbers("t"), [1, 0, 0, 0, 1, 0, 1, 1, 1].map(BigInt::from));
    assert!(run.row("M_small").calls > 0 && !run.row("M_small").oracle);
}

#[test]
fn every_stage_keeps_its_contract() {
    let test = "test \"checked\" { oracle M_base; given x = ones:77, y = random:77; expect z == x * y; }";
    let folder = Folder::with(&[("probe.tm", &format!("{}\n{test}", source(2, 1)))]);
    assert_eq!(folder.tmc("test probe.tm").ok().prints("1 passed").stderr, "");
}

fn lg(n: u64) -> u64 {
    n.next_power_of_two().ilog2().max(1).into()
}

/// The s_i and the t_i from the last axis to the first, straight from the rule in docs/multipliers.md.
fn shape(d: u64, needed: u64) -> (Vec<u64>, Vec<u64>) {
    let is_odd_prime = |n: &u64| *n > 2 && (2..*n).all(|factor| !n.is_multiple_of(factor));
    let attempt = |k: u64| {
        let ts: Vec<u64> = (0..d).rev().map(|i| 1 << ((k + i) / d)).collect();
        let mut ss: Vec<u64> = Vec::new();
        for t in &ts {
            let fits = |s: &u64| ss.last().is_none_or(|above| s < above);
            ss.push((0..=t - t.div_ceil(4 * d)).rev().filter(fits).find(is_odd_prime)?);
        }
        (ss.iter().product::<u64>() >= needed).then_some((ss, ts))
    };
    ((d * lg(d) + 1).max(lg(needed))..).find_map(attempt).unwrap()
}

#[test]
fn plans_follow_the_rule_far_beyond_what_can_be_multiplied() {
    let machine = from_source(
        "use std.{ruler, word};
         use std.nlogn.plan.{Plan, make};
         machine probe {
             input d: nat, n: nat;
             output s: list of nat, t: list of nat, alpha: nat, p: nat, w: nat;
             scratch plan: Plan;
             make(d, n, plan);
             word.copy(plan.shape.s, s);
             word.copy(plan.shape.t, t);
             word.copy(plan.alpha, alpha);
             ruler.to_nat(plan.p, p);
             ruler.to_nat(plan.w, w);
         }",
    );
    for d in 2..=9_u64 {
        for n in [1, 2, 77, 78, 414, 415, 477, 478, 3137, 12545, 1 << 16, (1 << 16) + 1, 1 << 40] {
            let b = lg(n);
            let (s, t) = shape(d, 2 * n.div_ceil(b) - 1);
            let k = lg(t.iter().product());
            let alpha = (2_u64..).find(|alpha| alpha.pow(4) >= b.max(d * d)).unwrap();
            let p = 2 * b + 2 * d * alpha * alpha + 3 * k + lg(k) + 10;
            let w = 2 * p + lg(t[0]) + 2;
            let run = run(&machine, &[("d", &d), ("n", &n)]);
            let found = ["s", "t", "alpha", "p", "w"].map(|name| run.numbers(name)).concat();
            let wanted = [s, t, vec![alpha, p, w]].concat().into_iter().map(BigInt::from);
            assert_eq!(found, wanted.collect::<Vec<_>>(), "d = {d}, n = {n}");
        }
    }
}

/// The bits after the point in the direct sums.
const POINT: usize = 200;

type Complex = (BigInt, BigInt);

fn times(u: &Complex, v: &Complex) -> Complex {
    ((&u.0 * &v.0 - &u.1 * &v.1) >> POINT, (&u.0 * &v.1 + &u.1 * &v.0) >> POINT)
}

/// The powers of e^(-2 pi i / n), which Newton's iteration on z^n = 1 refines from floating point.
fn roots(n: usize) -> Vec<Complex> {
    let one = (BigInt::from(1) << POINT, BigInt::ZERO);
    let powers = |z: &Complex| -> Vec<Complex> {
        std::iter::successors(Some(one.clone()), |power| Some(times(power, z))).take(n + 1).collect()
    };
    let fixed = |x: f64| BigInt::from((x * 2f64.powi(52)) as i64) << (POINT - 52);
    let (sin, cos) = (-TAU / n as f64).sin_cos();
    let mut z = (fixed(cos), fixed(sin));
    for _ in 0..3 {
        let last = &powers(&z)[n];
        let excess = times(&z, &(&last.0 - &one.0, last.1.clone()));
        z = (z.0 - excess.0 / n, z.1 - excess.1 / n);
    }
    powers(&z)
}

/// The mean transform of shape `s`, last axis first, as a direct sum.
fn direct_transform(s: &[usize], u: &[Complex]) -> Vec<Complex> {
    let roots = roots(u.len());
    let exponent = |mut j: usize, mut k: usize| {
        let mut total = 0;
        for length in s {
            total += (j % length) * (k % length) * (u.len() / length);
            (j, k) = (j / length, k / length);
        }
        total % u.len()
    };
    let entry = |j: usize| {
        let terms = u.iter().enumerate().map(|(k, u)| times(u, &roots[exponent(j, k)]));
        let sum = terms.fold(Complex::default(), |sum, term| (sum.0 + term.0, sum.1 + term.1));
        (sum.0 / u.len(), sum.1 / u.len())
    };
    (0..u.len()).map(entry).collect()
}

/// F alone. Its plan is that for `n` bits, but with the given alpha, and a gamma and p to match.
const TRANSFORM: &str = "
    use std.{ruler, word};
    use std.mul.{Multiplier, Whole, schoolbook};
    use std.nlogn.plan.{Plan, make};
    use std.nlogn.transform.{Tables, tabulate, transform};
    use std.nlogn.vector.{Vector};
    machine probe[M: Multiplier = schoolbook] {
        input d: nat, n: nat, alpha: nat, more_bits: nat, re: list of int, im: list of int;
        output re: list of int, im: list of int, t: list of nat;
        scratch plan: Plan, tables: Tables, more;
        make(d, n, plan);
        word.transfer(alpha, plan.alpha);
        ruler.from_nat(more_bits, more);
        ruler.add(more, plan.gamma);
        ruler.add(more, plan.p);
        ruler.add(more, plan.w);
        ruler.add(more, plan.w);
        tabulate(plan, tables);
        transform[M](Whole[M](), plan, tables, Vector(re, im));
        word.copy(plan.shape.t, t);
    }";

/// `p` is the precision of the plan for `n` bits, in which alpha is 2.
fn check_transform(n: usize, s: &[usize], t: &[usize], p: usize, alpha: usize) {
    let (d, size, padded) = (s.len(), s.iter().product::<usize>(), t.iter().product::<usize>());
    let gamma = 2 * d * alpha * alpha;
    let more_bits = gamma - 8 * d;
    let p = p + more_bits;
    let budget = BigInt::from(padded * padded.ilog2() as usize + 2 * d * p) << gamma;

    let mut rng = fastrand::Rng::with_seed(7);
    let mut part = || random_bits(&mut rng, p) - (BigInt::from(1) << (p - 1));
    let noise: Vec<Complex> = (0..size).map(|_| (part(), part())).collect();
    // A pure tone on the edge of the disc. Its transform is a single 1, in a place that no axis leaves alone.
    let mut impulse = vec![Complex::default(); size];
    impulse[s[0] + 2].0 = BigInt::from(size) << p;
    let tone = direct_transform(s, &impulse);

    let machine = machine(TRANSFORM);
    for u in [noise, tone] {
        let (re, im): (Vec<BigInt>, Vec<BigInt>) = u.iter().cloned().unzip();
        let (re, im) = (list(&re), list(&im));
        let given: &Given =
            &[("d", &d), ("n", &n), ("alpha", &alpha), ("more_bits", &more_bits), ("re", &re), ("im", &im)];
        let run = run(&machine, given);
        assert_eq!(run.numbers("t"), t.iter().map(|&t| BigInt::from(t)).collect::<Vec<_>>());
        let found: Vec<Complex> = run.numbers("re").into_iter().zip(run.numbers("im")).collect();
        assert_eq!(found.len(), size);
        let errors = found.iter().zip(direct_transform(s, &u));
        let squares = errors.map(|(found, exact)| (&found.0 - exact.0).pow(2) + (&found.1 - exact.1).pow(2));
        let worst = squares.max().unwrap().sqrt();
        assert!(worst < budget, "off by {worst} units");
        // The budget could hide a fault. In fact the error is little more than that of the last rounding.
        assert!(worst < BigInt::from(2) << gamma, "off by {worst} units");
    }
}

#[test]
fn the_transform_of_prime_lengths_is_within_its_budget() {
    // This is the least shape on which P_t is not its own inverse, and P_s is not the identity.
    check_transform(414, &[13, 7], &[16, 8], 68, 2);
}

#[test]
fn so_it_is_with_wider_gaussians() {
    // A product needs more than 2^16 bits for its alpha to be 3.
    check_transform(77, &[7, 3], &[8, 4], 58, 3);
}
