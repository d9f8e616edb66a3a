use std.word;

symbols letter = 'a' | 'b';

/// Accepts a word of a and b that reads the same backwards. A second tape makes it linear.
machine palindrome {
    input w: word of letter;
    cost 3 * len(w) + 6;
    example w = "abba";

    scratch mirror;
    word.append(w, mirror);
    word.rewind(w);
    step left(mirror);
    while w is letter {
        if w != mirror {
            reject;
        }
        step mirror <- blank, right(w), left(mirror);
    }
}

test "a palindrome" {
    given w = "abbba";
    expect steps == 3 * len(w) + 6;
}

test "not a palindrome" {
    given w = "abab";
    expect reject;
}

test "it accepts the palindromes, and nothing else" {
    given n = 0..24:+1, w = random:n;
    expect accepted == all(i < n: w[i] == w[n - 1 - i]), steps <= 3 * n + 6;
}
