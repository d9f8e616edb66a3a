/// Says whether a word has an odd number of ones. The count so far lives in the state.
machine parity {
    input w: word of bit;
    output odd: nat;
    computes odd = sum(i < len(w): w[i]) % 2;
    cost len(w) + 2;
    example w = "10110";

    var count: 0..=1 = 0;
    while w is bit {
        count = (count + bit(w)) % 2;
        step right(w);
    }
    step odd <- count;
}

test "three ones" {
    given w = "10110";
    expect odd = 1, steps == len(w) + 2;
}

test "none" {
    given w = "00";
    expect odd = 0;
}

test "any word" {
    given n = 0..64:+1, w = random:n;
}
