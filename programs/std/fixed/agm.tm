//! Pi and the angle of a complex number, by the arithmetic-geometric mean (AGM).
//!
//! Each takes O(lg q) rounds at a precision of O(q) bits, and a round takes O(1) products, as its square
//! roots and quotients are by Newton's iteration. A real number is its value times 2^q.

use std.{counter, division, int, mul, nat, ruler, sizes, word};
use std.fixed.{complex, plane};
use std.fixed.complex.{Parts};
use std.fixed.plane.{Plane};
use std.mul.{Multiplier};
use std.square_root.{square_root};

/// Writes pi by the iteration of Gauss and Legendre, less than 8 lg q units off.
pub proc pi[M: Multiplier](q: ruler, out value: nat)
    require len(q) >= 8
    cost 700 * (len(q) + 24) * lg(len(q)), calls(M) <= 2 * lg(len(q))^3
{
    scratch a, b, t, weight, rounds;
    // a = 1 and b = sqrt(1/2). t = 1 is at twice the precision.
    ruler.power_of_two(q, a);
    nat.shift_left(a, q, t);
    {
        scratch half;
        word.copy(t, half);
        nat.halve(half);
        square_root[M](half, b);
    }
    lg_precision(q, rounds);
    counter.times(rounds) {
        scratch gap, loss, product;
        word.copy(b, gap);
        nat.distance(a, gap);
        scaled_square[M](gap, weight, loss);
        nat.subtract(loss, t);
        ruler.grow(1, weight);

        M(a, b, product);
        nat.add(b, a);
        nat.halve(a);
        word.clear(b);
        square_root[M](product, b);
    }
    // pi = (a + b)^2 / t.
    scratch above;
    nat.add(b, a);
    scaled_square[M](a, q, above);
    division.quotient[M](above, t, value);
}

/// Writes arg(z) / pi as an integer, less than 2 units off. `z` is near the unit circle, and at most a
/// third of a turn from 1.
///
/// For a tiny b, AGM(1, b) is pi / (2 log(4 / b)) to within O(b^2). With b = z / 2^m the imaginary part
/// of that logarithm is -arg(z). So arg(z) / pi is Im(g) / 2|g|^2, where g is the mean.
pub proc half_turns[M: Multiplier](q: ruler, z: complex, out angle: int)
    require len(q) >= 8
    cost 5000 * (len(q) + 16) * lg(len(q)), calls(M) <= 9 * lg(len(q))^3
{
    scratch w, rounds, g: Parts;
    // At a precision of w = q + m bits, b is written just as z is. m is q/2 + lg q + 2.
    lg_precision(q, rounds);
    {
        scratch lg;
        ruler.from_nat(rounds, lg);
        ruler.half(q, w);
        ruler.add(lg, w);
        ruler.grow(2, w);
        ruler.add(q, w);
    }
    // It takes lg q rounds for the two to come close, and as many for all their bits to agree.
    nat.shift_in(0, rounds);
    mean_with_one[M](w, rounds, z, g);
    scratch below;
    plane.norm[M](g, below);
    nat.shift_in(0, below);
    ruler.add(q, w);
    scaled_quotient[M](g.im, w, below, angle);
}

proc mean_with_one[M: Multiplier](w: ruler, rounds: nat, start: complex, out g: Parts) {
    scratch a, b;
    let numbers = Plane[M](w);
    numbers.unit(false, a);
    word.copy(start, b);
    counter.times(rounds) {
        scratch product;
        numbers.times(a, b, product);
        complex.add(a, b);
        word.clear(a);
        complex.map_parts(b, a) |x, y| {
            halve(x, y);
        }
        word.clear(b);
        principal_root[M](w, product, b);
    }
    complex.split(a, g);
}

/// The square root of x + iy in the right half-plane is s + iy / 2s, where s^2 = (|x + iy| + x) / 2.
proc principal_root[M: Multiplier](w: ruler, u: complex, out root: complex) {
    scratch parts: Parts, sum, s, result: Parts;
    complex.split(u, parts);
    {
        scratch norm, modulus;
        plane.norm[M](parts, norm);
        square_root[M](norm, modulus);
        int.from_nat(false, modulus, sum);
        int.add(parts.re, sum);
    }
    scratch size, square;
    int.magnitude(sum, size);
    nat.shift_left(size, w, square);
    nat.halve(square);
    square_root[M](square, s);
    int.from_nat(false, s, result.re);
    nat.shift_in(0, s);
    scaled_quotient[M](parts.im, w, s, result.im);
    complex.join(result, root);
}

/// Writes x * 2^k / d, rounded toward zero.
proc scaled_quotient[M: Multiplier](x: int, k: ruler, d: nat, out y: int) {
    int.on_magnitude(x, y) |from, to| {
        scratch scaled;
        nat.shift_left(from, k, scaled);
        division.quotient[M](scaled, d, to);
    }
}

/// Writes x^2 * 2^k.
proc scaled_square[M: Multiplier](x: nat, k: ruler, out y: nat) {
    scratch square;
    mul.square[M](x, square);
    nat.shift_left(square, k, y);
}

/// Writes x / 2, rounded toward zero.
proc halve(x: int, out y: int) {
    int.on_magnitude(x, y) |from, to| {
        word.copy(from, to);
        nat.halve(to);
    }
}

proc lg_precision(q: ruler, out lg: nat) {
    ruler.to_nat(q, lg);
    sizes.lg(lg);
}
