//! The reductions beyond the paper's own, against direct computation.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use tmc::{Arguments, LedgerRow, Machine, Outcome, Value};

use crate::common::{bundled, machine, run};

const BOTH: &[&str] = &["M", "M_small"];

fn row<'a>(outcome: &'a Outcome, name: &str) -> &'a LedgerRow {
    outcome.ledger.iter().find(|row| row.name == name).unwrap()
}

fn random_bits(rng: &mut Rng, bits: usize) -> BigUint {
    (0..bits).fold(BigUint::zero(), |number, _| number * 2u8 + u8::from(rng.bool()))
}

fn all_ones(bits: usize) -> BigUint {
    (BigUint::one() << bits) - 1u8
}

type Matrix = Vec<Vec<BigUint>>;

fn random_matrix(rng: &mut Rng, n1: usize, n2: usize, b: usize) -> Matrix {
    (0..n1).map(|_| (0..n2).map(|_| random_bits(rng, b)).collect()).collect()
}

fn transposed(a: &Matrix) -> Value {
    Value::from((0..a[0].len()).map(|j| a.iter().map(|row| row[j].clone()).collect()).collect::<Matrix>())
}

#[track_caller]
fn transpose(machine: &Machine, a: &Matrix, b: usize, oracles: &[&str]) -> Outcome {
    let (outputs, outcome) =
        run(machine, Arguments::new().set("a", Value::from(a.clone())).set("b", b), oracles);
    assert_eq!(outputs, [transposed(a)], "b = {b}, a = {a:?}");
    outcome
}

#[track_caller]
fn transpose_in_chunks(machine: &Machine, a: &Matrix, b: usize, oracles: &[&str]) {
    let outcome = transpose(machine, a, b, oracles);
    assert!(row(&outcome, "M").max_bits as usize <= a.len() * a[0].len() * b);
    assert!(row(&outcome, "M_small").max_bits as usize <= b);
}

#[test]
fn ntt_transposes_every_small_shape() {
    let ntt = bundled("transpose_via_ntt", &[]);
    let mut rng = Rng::with_seed(1);
    for n1 in 1..=5 {
        for n2 in 1..=5 {
            let b = rng.usize(2..=16);
            transpose_in_chunks(&ntt, &random_matrix(&mut rng, n1, n2, b), b, &[]);
        }
    }
    for (n1, n2) in [(2, 17), (19, 2), (7, 9)] {
        transpose_in_chunks(&ntt, &random_matrix(&mut rng, n1, n2, 9), 9, BOTH);
    }
}

#[test]
fn ntt_transposes_narrow_wide_empty_and_full_entries() {
    let ntt = bundled("transpose_via_ntt", &[]);
    let mut rng = Rng::with_seed(2);
    for (n1, n2, b) in [(1, 1, 1), (2, 2, 1), (3, 4, 1), (4, 4, 4), (4, 4, 8), (2, 3, 40), (2, 2, 70)] {
        transpose_in_chunks(&ntt, &random_matrix(&mut rng, n1, n2, b), b, &[]);
        transpose_in_chunks(&ntt, &vec![vec![BigUint::zero(); n2]; n1], b, &[]);
        transpose_in_chunks(&ntt, &vec![vec![all_ones(b); n2]; n1], b, &[]);
    }
}

#[test]
fn ntt_on_whole_operands_makes_three_large_products() {
    let ntt = bundled("transpose_via_ntt", &[("WHOLE", "1")]);
    let mut rng = Rng::with_seed(3);
    for (n1, n2, b) in [(2, 2, 3), (5, 3, 12), (16, 13, 1)] {
        let outcome = transpose(&ntt, &random_matrix(&mut rng, n1, n2, b), b, BOTH);
        assert_eq!(row(&outcome, "M").calls, 3);
    }
}

#[test]
fn ntt_serves_as_the_transposer_of_another_machine() {
    let binary = bundled("transpose_binary", &[("T", "ntt")]);
    let a = random_matrix(&mut Rng::with_seed(4), 3, 3, 1);
    let (outputs, outcome) =
        run(&binary, Arguments::new().set("m", 11).set("a", Value::from(a.clone())), BOTH);
    assert_eq!(outputs, [transposed(&a)]);
    assert_eq!(row(&outcome, "M").max_bits, 11);
}

#[test]
fn ntt_makes_a_tenth_of_the_papers_calls() {
    let a = random_matrix(&mut Rng::with_seed(5), 16, 16, 8);
    let calls = |name| row(&transpose(&bundled(name, &[]), &a, 8, BOTH), "M").calls;
    let (field, complex) = (calls("transpose_via_ntt"), calls("transpose_via_mul"));
    assert!(field >= 3 && 10 * field <= complex, "{field} against {complex}");
}

const SEARCH: &str = "
    use std.ruler;
    use std.field.prime;
    machine search {
        input b: nat, n: nat;
        output q: nat, zeta: nat;
        scratch width;
        ruler.from_nat(b, width);
        prime.find(width, n, q, zeta);
    }";

/// The prime, the root, and the steps that finding them took.
fn search(machine: &Machine, b: usize, n: usize) -> (BigInt, BigInt, u64) {
    let (outputs, outcome) = run(machine, Arguments::new().set("b", b).set("n", n), &[]);
    let [Value::Integer(q), Value::Integer(zeta)] = &outputs[..] else { panic!("{outputs:?}") };
    (q.clone(), zeta.clone(), outcome.steps)
}

/// Miller and Rabin's test, with bases that are known to settle every odd number below 2^81.
fn is_prime(q: &BigInt) -> bool {
    let minus_one: BigInt = q - 1;
    let twos = minus_one.trailing_zeros().unwrap();
    [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41].map(BigInt::from).iter().all(|base| {
        let power = |halvings: u64| base.modpow(&(&minus_one >> halvings), q);
        base == q || power(twos).is_one() || (1..=twos).any(|halvings| power(halvings) == minus_one)
    })
}

#[test]
fn the_search_finds_a_short_prime_and_a_primitive_root() {
    let machine = machine(SEARCH);
    let narrow = (1..=20).flat_map(|b| (2..=12).map(move |lg_n| (b, lg_n)));
    for (b, lg_n) in narrow.chain([(1, 30), (39, 2), (40, 8), (70, 2)]) {
        let n = 1 << lg_n;
        let (q, zeta, _) = search(&machine, b, n);
        assert!(is_prime(&q) && q > BigInt::one() << b, "b = {b}, n = {n}, q = {q}");
        assert!(q.bits() as usize <= b.max(lg_n) + 6, "b = {b}, n = {n}, q = {q}");
        assert_eq!(zeta.modpow(&BigInt::from(n / 2), &q), &q - 1, "b = {b}, n = {n}");
    }
}

/// Entries of 8 bits and roots of order 16 make the prime 257.
const CONVOLVE: &str = "
    use std.{nat, ruler};
    use std.dft.convolution.{convolve};
    use std.dft.ring.{Slices};
    use std.divisor.{Divisor};
    use std.field.ring.{Field};
    use std.mul.{schoolbook};
    machine field_convolution {
        input n: nat, g: list of nat, f: list of nat;
        output f: list of nat;
        scratch order, m, b, modulus: Divisor, generator, l1, l2;
        nat.set(16, order);
        nat.set(50, m);
        ruler.grow(8, b);
        nat.set(1, l1);
        nat.set(1, l2);
        let field = Field[schoolbook, schoolbook, 0](order, m, b, modulus, generator);
        field.prepare();
        convolve(field, Slices(l1, n, l2), g, f);
    }";

#[test]
fn the_field_convolves_random_and_largest_residues() {
    let machine = machine(CONVOLVE);
    let mut rng = Rng::with_seed(10);
    for (n, least) in [1, 2, 4, 8, 16].into_iter().flat_map(|n| [(n, 0), (n, 256)]) {
        let [f, g] =
            [n, 2 * n - 1].map(|length| (0..length).map(|_| rng.usize(least..257)).collect::<Vec<_>>());
        let sum = |t: usize| (0..n).map(|s| f[s] * g[t + n - 1 - s]).sum::<usize>() % 257;
        let means: Vec<usize> =
            (0..n).map(|t| (0..257).find(|mean| mean * n % 257 == sum(t)).unwrap()).collect();
        let arguments = Arguments::new().set("n", n).set("f", Value::from(f)).set("g", Value::from(g));
        assert_eq!(run(&machine, arguments, &[]).0, [Value::from(means)], "n = {n}");
    }
}

/// The constant depends on lg q / b, so b grows with lg n, or is far above it, as the bound supposes.
#[test]
fn ntt_is_linear_outside_the_multipliers_and_the_search() {
    let (ntt, searcher) = (bundled("transpose_via_ntt", &[]), machine(SEARCH));
    let mut rng = Rng::with_seed(6);
    let mut for_each_bit = |n1: usize, n2: usize, b: usize| {
        let outcome = transpose(&ntt, &random_matrix(&mut rng, n1, n2, b), b, BOTH);
        (outcome.steps_outside - search(&searcher, b, n1 * n2).2) as usize / (n1 * n2 * b)
    };
    let small = for_each_bit(4, 4, 8);
    for (n1, n2, b) in [(8, 8, 12), (32, 32, 20), (2, 256, 18), (256, 2, 18), (4, 4, 60)] {
        let large = for_each_bit(n1, n2, b);
        assert!(large <= small, "{large} steps a bit for {n1} x {n2} x {b}, against {small}");
    }
}

#[test]
fn two_squares_make_a_product() {
    let machine = bundled("mul_via_square", &[]);
    let mut rng = Rng::with_seed(7);
    let mut numbers: Vec<BigUint> = [0, 1, 2, 40].map(all_ones).into();
    numbers.push(BigUint::one() << 40);
    numbers.extend([3, 8, 31, 40, 64, 65, 200].map(|bits| random_bits(&mut rng, bits)));
    for x in &numbers {
        for y in &numbers {
            let (outputs, outcome) = run(&machine, Arguments::new().set("x", x).set("y", y), &[]);
            assert_eq!(outputs, [Value::from(x * y)]);
            let bits = x.bits().max(y.bits());
            assert_eq!(row(&outcome, "S").calls, 2);
            assert!(row(&outcome, "S").max_bits <= bits + 1);
            // The documented costs of its library calls, and of clearing three tapes, add up to this.
            assert!(outcome.steps_outside <= 34 * bits + 100);
        }
    }
}

#[track_caller]
fn multiply_polynomials(machine: &Machine, f: &[BigInt], g: &[BigInt]) {
    let mut h = vec![BigInt::zero(); if f.is_empty() || g.is_empty() { 0 } else { f.len() + g.len() - 1 }];
    for (i, x) in f.iter().enumerate() {
        for (j, y) in g.iter().enumerate() {
            h[i + j] += x * y;
        }
    }
    let arguments = Arguments::new().set("f", Value::from(f.to_vec())).set("g", Value::from(g.to_vec()));
    let (outputs, outcome) = run(machine, arguments, &[]);
    assert_eq!(row(&outcome, "M").calls, u64::from(!h.is_empty()));
    assert_eq!(outputs, [Value::from(h)], "f = {f:?}, g = {g:?}");
}

#[test]
fn one_product_multiplies_random_polynomials() {
    let machine = bundled("polymul_via_mul", &[]);
    let mut rng = Rng::with_seed(8);
    let mut polynomial = || {
        let bits = rng.choice([1, 2, 7, 40, 70]).unwrap();
        let length = rng.usize(1..=12);
        (0..length).map(|_| BigInt::from(random_bits(&mut rng, bits)) * rng.i8(-1..=1)).collect::<Vec<_>>()
    };
    for _ in 0..200 {
        multiply_polynomials(&machine, &polynomial(), &polynomial());
    }
}

/// Equal coefficients of the greatest magnitude fill the fields as far as any can.
#[test]
fn one_product_multiplies_empty_zero_and_extreme_polynomials() {
    let machine = bundled("polymul_via_mul", &[]);
    let mut polynomials = vec![Vec::new()];
    for size in [0, 1, 40].map(|bits| BigInt::from(all_ones(bits))) {
        polynomials.extend([1, 4, 5].iter().flat_map(|&n| [vec![size.clone(); n], vec![-&size; n]]));
    }
    for f in &polynomials {
        for g in &polynomials {
            multiply_polynomials(&machine, f, g);
        }
    }
}

#[track_caller]
fn find_matches(machine: &Machine, text: &str, pattern: &str) -> Outcome {
    let fits = |offset: usize| {
        text[offset..].chars().zip(pattern.chars()).all(|(t, p)| t == p || t == '?' || p == '?')
    };
    let offsets = 0..(text.len() + 1).saturating_sub(pattern.len());
    let hits: String = offsets.map(|offset| if fits(offset) { '1' } else { '0' }).collect();
    let word = |symbols: &str| Value::Word(symbols.to_owned());
    let (outputs, outcome) =
        run(machine, Arguments::new().set("text", word(text)).set("pattern", word(pattern)), &[]);
    assert_eq!(outputs, [word(&hits)], "text = {text:?}, pattern = {pattern:?}");
    assert_eq!(row(&outcome, "M").calls, 1);
    outcome
}

fn random_word(rng: &mut Rng, symbols: &str, length: usize) -> String {
    (0..length).map(|_| char::from(*rng.choice(symbols.as_bytes()).unwrap())).collect()
}

#[test]
fn one_product_matches_all_words_of_up_to_three_symbols() {
    let machine = bundled("match_via_mul", &[]);
    let mut words = vec![String::new()];
    for shorter in 0..1 + 3 + 9 {
        words.extend(["0", "1", "?"].map(|symbol| words[shorter].clone() + symbol));
    }
    for text in &words {
        for pattern in &words {
            find_matches(&machine, text, pattern);
        }
    }
}

#[test]
fn one_product_matches_long_words() {
    let machine = bundled("match_via_mul", &[]);
    let mut rng = Rng::with_seed(9);
    for _ in 0..100 {
        let (symbols, n, k) = (rng.choice(["01", "01?"]).unwrap(), rng.usize(1..=80), rng.usize(1..=20));
        find_matches(&machine, &random_word(&mut rng, symbols, n), &random_word(&mut rng, "01????", k));
    }
    // Every symbol clashes, which makes the counts as large as they can be.
    for k in [7, 8, 15, 16, 40] {
        find_matches(&machine, &("0".repeat(k) + &"1".repeat(k)), &"1".repeat(k));
    }
}

#[test]
fn matching_is_linear_in_the_text_outside_the_product() {
    let machine = bundled("match_via_mul", &[]);
    let steps = |n: usize| find_matches(&machine, &"0110".repeat(n), "1?0?1").steps_outside;
    assert!(steps(1000) <= 100 * steps(10));
}
