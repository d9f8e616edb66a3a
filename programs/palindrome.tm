use std.word;

symbols letter = 'a' | 'b';

/// Accepts a word of a and b that reads the same backwards. A second tape makes it linear.
machine palindrome {
    input w: word of letter;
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
