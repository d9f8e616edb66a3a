use std.word;

machine pair {
    input u: word of bit, v: word of bit;
    output last: word of bit;

    scratch both;
    word.append(u, both);
    step right(both);
    word.copy(v, both);
    word.copy(both, last);
}

test "two words" {
    given u = "10", v = "011";
    expect last = "011";
}
