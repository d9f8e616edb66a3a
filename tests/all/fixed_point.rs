//! Sections 2 and 3 of the paper: exact values where rounding fixes them, and the error bounds.

use std::f64::consts::TAU;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::harness::{Run, bundled, from_source, list, run, signed};

type Gaussian = (BigInt, BigInt);

fn times(u: &Gaussian, v: &Gaussian) -> Gaussian {
    (&u.0 * &v.0 - &u.1 * &v.1, &u.0 * &v.1 + &u.1 * &v.0)
}

fn norm(u: &Gaussian) -> BigInt {
    &u.0 * &u.0 + &u.1 * &u.1
}

/// A point of the unit disc, sometimes on its edge.
fn point(rng: &mut fastrand::Rng, p: usize) -> Gaussian {
    let one = BigInt::from(1) << p;
    loop {
        let u = match rng.u8(0..10) {
            0 => (-one.clone(), BigInt::ZERO),
            1 => (BigInt::ZERO, one.clone()),
            2..=4 => (signed(rng, p), signed(rng, p)),
            _ => (
                crate::harness::random_bits(rng, p + 1) - &one,
                crate::harness::random_bits(rng, p + 1) - &one,
            ),
        };
        if norm(&u) <= &one * &one {
            return u;
        }
    }
}

fn spell(u: &Gaussian) -> String {
    format!("[{},{}]", u.0, u.1)
}

fn spell_all(us: &[Gaussian]) -> String {
    list(&us.iter().map(spell).collect::<Vec<_>>())
}

fn points(run: &Run, name: &str) -> Vec<Gaussian> {
    run.numbers(name).chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect()
}

fn float(number: &BigInt) -> f64 {
    number.to_f64().unwrap()
}

#[test]
fn a_product_is_rounded_toward_zero() {
    let machine = from_source(
        "use std.{mul, ruler}; use std.fixed.complex;
         machine product {
             input p: nat, u: complex(p), v: complex(p); output w: complex(p);
             scratch precision; ruler.from_nat(p, precision);
             complex.times(mul.Whole[mul.schoolbook](), precision, u, v, w);
         }",
    );
    let mut rng = fastrand::Rng::with_seed(21);
    for _ in 0..200 {
        let p = rng.usize(1..70);
        let (u, v) = (point(&mut rng, p), point(&mut rng, p));
        let (exact, one) = (times(&u, &v), BigInt::from(1) << p);
        let run = run(&machine, &[("p", &p), ("u", &spell(&u)), ("v", &spell(&v))]);
        // num-bigint's division rounds toward zero.
        assert_eq!(points(&run, "w"), [(exact.0 / &one, exact.1 / &one)]);
    }
}

#[test]
fn a_root_of_unity_is_in_the_disc_and_less_than_two_units_off() {
    let machine = bundled("root_of_unity", &[]);
    for p in [1, 2, 3, 5, 8, 15, 16, 31, 40] {
        for n in [1u64, 2, 3, 4, 5, 6, 7, 8, 12, 100, 4096, 1 << 45] {
            let z = points(&run(&machine, &[("p", &p), ("n", &n)]), "z").remove(0);
            let (scale, angle) = (2f64.powi(p), TAU / n as f64);
            let error = (float(&z.0) - scale * angle.cos()).hypot(float(&z.1) - scale * angle.sin());
            assert!(error < 2.0 && norm(&z) <= BigInt::from(1) << (2 * p), "p = {p}, n = {n}: {z:?}");
        }
    }
}

/// The index of entry s of the slice through entry `index`, and that entry's own place in it.
fn along(index: usize, s: usize, n: usize, l2: usize) -> (usize, usize) {
    let t = index / l2 % n;
    (index - t * l2 + s * l2, t)
}

#[test]
fn a_convolution_is_the_exact_mean_rounded_toward_zero() {
    let machine = bundled("convolve", &[]);
    let mut rng = fastrand::Rng::with_seed(37);
    for round in 0..40 {
        let (p, l1, n, l2) = (rng.usize(1..24), rng.usize(1..4), rng.usize(1..8), rng.usize(1..4));
        // Constant inputs on the edge of the disc make the largest coefficients.
        let mut draw = |count: usize| match round % 8 {
            0 => vec![(BigInt::from(-1) << p, BigInt::ZERO); count],
            _ => (0..count).map(|_| point(&mut rng, p)).collect(),
        };
        let (f, g) = (draw(l1 * n * l2), draw(2 * n - 1));
        let mean = |index: usize| {
            let terms = (0..n)
                .map(|s| (along(index, s, n, l2), s))
                .map(|((at, t), s)| times(&f[at], &g[t + n - 1 - s]));
            let sum = terms.reduce(|sum, term| (sum.0 + term.0, sum.1 + term.1)).unwrap();
            (sum.0 / (BigInt::from(n) << p), sum.1 / (BigInt::from(n) << p))
        };
        let run = run(
            &machine,
            &[("p", &p), ("l1", &l1), ("n", &n), ("l2", &l2), ("f", &spell_all(&f)), ("g", &spell_all(&g))],
        );
        assert_eq!(points(&run, "h"), (0..f.len()).map(mean).collect::<Vec<_>>());
        assert!(run.row("M").max_bits as usize <= f.len() * p && run.row("M_small").max_bits as usize <= p);
    }
}

#[test]
fn a_transform_is_within_twelve_n_squared_units() {
    let machine = bundled("dft", &[]);
    let mut rng = fastrand::Rng::with_seed(38);
    for n in 1..=13 {
        let (p, l1, l2) = (rng.usize(16..40), rng.usize(1..3), rng.usize(1..3));
        let x: Vec<_> = (0..l1 * n * l2).map(|_| point(&mut rng, p)).collect();
        let run = run(&machine, &[("p", &p), ("l1", &l1), ("n", &n), ("l2", &l2), ("x", &spell_all(&x))]);
        let y = points(&run, "y");
        assert_eq!(y.len(), x.len());
        for (index, found) in y.iter().enumerate() {
            let (mut re, mut im) = (0.0, 0.0);
            for s in 0..n {
                let (at, t) = along(index, s, n, l2);
                let (sin, cos) = (-TAU * (s * t) as f64 / n as f64).sin_cos();
                re += (float(&x[at].0) * cos - float(&x[at].1) * sin) / n as f64;
                im += (float(&x[at].0) * sin + float(&x[at].1) * cos) / n as f64;
            }
            let error = (float(&found.0) - re).hypot(float(&found.1) - im);
            assert!(error < (12 * n * n) as f64, "n = {n}, entry {index}: off by {error}");
        }
    }
}
