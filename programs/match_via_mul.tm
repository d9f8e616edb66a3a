use std.{int, kronecker, list, ruler, word};
use std.list.{comma};
use std.mul.{Multiplier, Whole, schoolbook};

/// Finds a pattern with wildcards in a binary text with one call to M, after Fischer and Paterson.
///
/// `?` matches either bit, in the pattern or the text. `hits` has a symbol for each offset at which
/// the pattern fits: 1 where it matches. For a text of n symbols and a pattern of k <= n, M is given
/// O(n lg k) bits.
machine match_via_mul[M: Multiplier = schoolbook] {
    input text: word of bit | '?', pattern: word of bit | '?';
    output hits: word of bit;
    computes len(hits) == max(len(text) - len(pattern) + 1, 0),
        all(
            i < len(hits): hits[i]
                == all(
                    j < len(pattern): text[i + j] == pattern[j] or text[i + j] == '?' or pattern[j] == '?',
                ),
        );
    cost 100 * (len(text) + len(pattern) + 2) * (lg(len(pattern) + 1) + 2), calls(M) == 1;
    example text = "0110100110", pattern = "1?0";

    scratch backwards, f, g, length, width, clashes;
    word.reverse(pattern, backwards);
    indicators(text, f);
    indicators(backwards, g);
    ruler.to_nat(pattern, length);
    ruler.add(length, width);
    ruler.grow(1, width);
    // Coefficient 2j + 1 counts the 0s that meet a 1, and the 1s that meet a 0, when the pattern ends
    // j symbols into the text.
    kronecker.multiply(Whole[M](), width, f, g, clashes);
    loop {
        scratch count;
        list.skip(clashes);
        list.next(clashes, count);
        if pattern is blank {
            let matches = int.is_zero(count);
            step hits <- if matches { 1 } else { 0 }, right(hits);
        } else {
            step right(pattern);
        }
        if text is blank {
            break;
        }
        step right(text);
    }
    word.rewind(hits);
}

/// Lists two coefficients for each symbol: whether it is 0, and whether it is 1. A zero at each end
/// lets the word be empty.
proc indicators(x: word, out f: list) {
    step f <- comma, right(f);
    while x is not blank {
        step f <- if x is 0 { 1 } else { 0 }, right(f);
        step f <- comma, right(f);
        step f <- bit(x), right(f, x);
        step f <- comma, right(f);
    }
    step f <- comma;
    word.rewind(f);
    word.rewind(x);
}

test "a wildcard in the pattern" {
    given text = "0110100110", pattern = "1?0";
    expect hits = "01001001", calls(M) == 1;
}

test "wildcards in the text" {
    given text = "1?0?", pattern = "10";
    expect hits = "110";
}

test "a pattern longer than its text fits nowhere" {
    given text = "10", pattern = "1??";
    expect hits = "";
}

test "the empty pattern matches at every offset" {
    given text = "10", pattern = "";
    expect hits = "111";
}

test "any text and pattern" {
    oracle M;
    given n = 0..256, k = 0..4:+1, 16, 100, text = random:n, pattern = random:k;
    cases 100;
    expect max_bits(M) <= (2 * max(n, k) + 2) * (lg(k + 1) + 1);
}
