use std.word;

machine join {
    input u: word of bit, v: word of bit;
    output uv: word of bit;

    word.append(u, uv);
    word.append(v, uv);
}

test "two words" {
    given u = "10", v = "011";
    expect uv = "10011";
}
