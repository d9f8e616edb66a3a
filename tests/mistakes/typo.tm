use std.word;

machine duplicate {
    input w: word of bit;
    output twin: word of bit;

    word.cpoy(w, twin);
}

test "three bits" {
    given w = "101";
    expect twin = "101";
}
