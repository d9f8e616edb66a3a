use std.word;

machine repeat {
    input w: word of bit;
    output ww: word of bit;

    twice(w, ww);
}

proc twice(x, y) {
    word.append(x, y);
    word.rewind(x);
    word.append(x, y);
    word.rewind(x);
}

test "three bits" {
    given w = "101";
    expect ww = "101101";
}
