use std.{nat, word};

machine ones {
    input w: word of bit;
    output n: nat;

    count(w, n);
}

proc count(x, n) {
    nat.set(0, n);
    while x is bit {
        if x is 1 {
            nat.increment(n);
        } else {
            step right(x);
        }
    }
    word.rewind(x);
}

test "two ones" {
    given w = "0101";
    expect n = 2;
}
