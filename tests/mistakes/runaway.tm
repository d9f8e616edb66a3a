machine first_one {
    input w: word of bit;

    while w is not 1 {
        step right(w);
    }
}

test "no ones" {
    given w = "000";
    expect reject;
}
