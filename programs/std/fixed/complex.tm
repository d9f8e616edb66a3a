//! Complex numbers in fixed point, and Lemma 2.1.
//!
//! A number is its two parts times 2^p, each an integer. As one word they stand side by side, as in
//! `+101-11`. To be worked on they are split onto two tapes.

use std.{int, list, word};
use std.int.{sign};
use std.list.{comma};
use std.mul.{Product};

/// A Gaussian integer, or a list of them, with a tape for each part.
pub record Parts(re: word, im: word);

/// Copies the integer under the head of `x`, if there is one, and passes it on both tapes.
inline proc pass_integer(moving x, moving y) {
    if x is sign {
        step y <- x, right(x, y);
    }
    while x is bit {
        step y <- x, right(x, y);
    }
}

/// Splits the word `u` into its parts.
pub proc split(u: complex, out parts: Parts)
    cost 3 * len(u) + 9
{
    pass_integer(u, parts.re);
    pass_integer(u, parts.im);
    word.rewind(u);
    word.rewind(parts.re);
    word.rewind(parts.im);
}

/// Writes two parts as one word.
pub proc join(parts: Parts, out u: complex)
    cost 3 * len(u) + 9
{
    word.append(parts.re, u);
    word.append(parts.im, u);
    word.rewind(parts.re);
    word.rewind(parts.im);
    word.rewind(u);
}

/// Splits a list of numbers into the list of each part. An empty entry stays empty.
pub proc split_all(us: list, out parts: Parts)
    cost 3 * len(us) + count(us) + 9
{
    while us is not blank {
        pass_integer(us, parts.re);
        pass_integer(us, parts.im);
        step parts.re <- comma, parts.im <- comma, right(us, parts.re, parts.im);
    }
    word.rewind(us);
    word.rewind(parts.re);
    word.rewind(parts.im);
}

/// Joins the lists of the two parts into a list of numbers.
pub proc join_all(parts: Parts, out us: list)
    cost 3 * len(us) + 2 * count(us) + 9
{
    while parts.re is not blank {
        pass_integer(parts.re, us);
        step right(parts.re);
        list.pass(parts.im, us);
    }
    word.rewind(parts.re);
    word.rewind(parts.im);
    word.rewind(us);
}

/// Writes the complex conjugate of `u`.
pub proc conjugate(u: complex, out v: complex)
    computes re(v) == re(u), im(v) == -im(u)
    cost 8 * len(u) + 30
{
    scratch parts: Parts;
    split(u, parts);
    int.negate(parts.im);
    join(parts, v);
}

/// Runs the block on each part of `u` and a blank tape. What it writes there are the parts of `v`.
pub inline proc map_parts(u: complex, out v: complex, body: block(x: int, out y: int))
    cost 6 * len(u) + 4 * len(v) + 16, calls(body) <= 2
{
    while u is sign {
        scratch x, y;
        pass_integer(u, x);
        word.rewind(x);
        body(x, y);
        word.append(y, v);
    }
    word.rewind(u);
    word.rewind(v);
}

/// Adds `u` to `sum`.
pub proc add(u: complex, sum: complex)
    cost 16 * (len(u) + len(sum)) + 100
{
    scratch total;
    map_parts(sum, total) |x, y| {
        pass_integer(u, y);
        word.rewind(y);
        int.add(x, y);
    }
    word.rewind(u);
    word.transfer(total, sum);
}

/// Writes the exact product of two Gaussian integers.
pub proc gaussian_product(by: Product, u: Parts, v: Parts, out w: Parts)
    cost 12 * (max(len(u.re), len(u.im)) + max(len(v.re), len(v.im))) + 140, calls(by.multiply) <= 4
{
    scratch term;
    int.multiply(by, u.re, v.re, w.re);
    int.multiply(by, u.im, v.im, term);
    int.subtract(term, w.re);
    word.clear(term);
    int.multiply(by, u.re, v.im, w.im);
    int.multiply(by, u.im, v.re, term);
    int.add(term, w.im);
}

/// Lemma 2.1: writes u * v rounded toward zero. Its error is less than those of `u` and `v`, plus 2, in
/// units of 2^-p.
pub proc times(by: Product, p: ruler, u: complex, v: complex, out w: complex)
    cost 30 * (len(u) + len(v)) + 300, calls(by.multiply) <= 4
{
    scratch exact: Parts;
    {
        scratch first: Parts, second: Parts;
        split(u, first);
        split(v, second);
        gaussian_product(by, first, second, exact);
    }
    scratch rounded: Parts;
    int.shift_right(exact.re, p, rounded.re);
    int.shift_right(exact.im, p, rounded.im);
    join(rounded, w);
}
