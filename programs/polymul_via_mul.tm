use std.{kronecker, list, nat, ruler};
use std.mul.{Multiplier, Whole, schoolbook};

/// Multiplies two integer polynomials with one call to M, by Kronecker substitution.
///
/// Coefficients go lowest first, and h has one fewer than f and g together, high zeros included. An
/// empty list is the zero polynomial, and its product with anything is the empty list.
machine polymul_via_mul[M: Multiplier = schoolbook] {
    input f: list of int, g: list of int;
    output h: list of int;
    computes count(h) == if count(f) * count(g) == 0 { 0 } else { count(f) + count(g) - 1 },
        all(k < count(h): h[k] == sum(i < count(f): if 0 <= k - i < count(g) { f[i] * g[k - i] } else { 0 }));
    cost 60 * (count(f) + count(g)) * (widest(f) + widest(g) + lg(min(count(f), count(g)))) + 100,
        calls(M) <= 1;
    example f = [1, -2, 3], g = [4, 5];

    if f is blank or g is blank {
        accept;
    }
    scratch width;
    coefficient_width(f, g, width);
    kronecker.multiply(Whole[M](), width, f, g, h);
}

/// Writes a ruler that is long enough for any coefficient of the product, and its sign. That is a
/// sum of at most as many products as the shorter list has entries.
proc coefficient_width(f: list of int, g: list of int, out width: ruler) {
    scratch f_count, g_count, terms, f_width, g_width;
    nat.set(0, f_count);
    nat.set(0, g_count);
    list.count(f, f_count);
    list.count(g, g_count);
    nat.min(f_count, g_count, terms);
    ruler.ceil_log2(terms, width);
    list.longest(f, f_width);
    list.longest(g, g_width);
    ruler.add(f_width, width);
    ruler.add(g_width, width);
}

test "signed coefficients" {
    given f = [1, -2, 3], g = [4, 5];
    expect h = [4, -3, 2, 15], calls(M) == 1;
}

test "terms cancel" {
    given f = [1, 1, 1], g = [-1, 1];
    expect h = [-1, 0, 0, 1];
}

test "high zeros stay" {
    given f = [0], g = [3, -4, 0];
    expect h = [0, 0, 0];
}

test "an empty list gives an empty list" {
    given f = [], g = [1, 2];
    expect h = [], calls(M) == 0;
}

test "any polynomials" {
    oracle M;
    given j = 0..64, k = 0..64, b = 1..64:x4, f = random:j:b, g = random:k:b;
    cases 100;
    expect max_bits(M) <= max(j, k) * (2 * b + lg(min(j, k)) + 2);
}
